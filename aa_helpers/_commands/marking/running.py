"""Run a notebook's code in a subprocess, with a time limit for each cell.

If a cell times out, runs out of memory or ends the process, the notebook is run again without it.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..cells import Cell

JOB, LOG, ALARM = "job.json", "log.jsonl", "alarm.txt"
MEMORY_GB = 2
MAX_RUNS = 3
_START_SECONDS = 120

_SETTINGS = {
    "MPLBACKEND": "agg",
    "PYTHONUTF8": "1",
    # A `%pip install` left in a notebook must not change the teacher's environment.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
    # Notebooks run side by side.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


@dataclass
class Outcome:
    # An exercise, what check said of it, and anything that the teacher should know of that.
    states: list[tuple[str, str, str]] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)  # by cell
    stops: dict[int, str] = field(default_factory=dict)  # by cell: why a run ended there
    trouble: str = ""  # why no run reached the end


def run_cells(
    cells: list[Cell], timeout: float, cancelled: threading.Event, own: Sequence[Path]
) -> Outcome:
    """Run the code cells. If one stops the process, begin again without that cell."""
    outcome, code = Outcome(), {cell.number: cell.source for cell in cells if cell.kind == "code"}
    job = {"kept": [record for cell in cells for record in cell.kept], "timeout": timeout}
    job["own"] = [str(path) for path in own]
    for _ in range(MAX_RUNS):
        with tempfile.TemporaryDirectory(prefix="aa-mark-", ignore_cleanup_errors=True) as scratch:
            events, cause = _run_once(Path(scratch), job | {"cells": [*code.items()]}, cancelled)
        for event, number, *details in events:
            if event == "state":
                outcome.states.append((details[0], details[1], details[2]))
            elif event == "error":
                outcome.errors.setdefault(number, details[0])
            elif event == "memory":
                cause = "it ran out of memory"
        if cancelled.is_set() or any(event == "finished" for event, *_ in events):
            return outcome
        if not events:
            outcome.trouble = f"could not be run: {cause}"
            return outcome
        if (last_cell := events[-1][1]) not in code:
            outcome.trouble = f"stopped between cells: {cause}"
            return outcome
        outcome.stops[last_cell] = cause
        del code[last_cell]
    outcome.trouble = f"marking ended after {MAX_RUNS} cells had stopped the notebook"
    return outcome


def _run_once(
    folder: Path, job: dict[str, Any], cancelled: threading.Event
) -> tuple[list[Any], str]:
    """The log of one run, and the reason in case it ended early."""
    (folder / JOB).write_text(json.dumps(job))
    (folder / "work").mkdir()
    with (folder / "stderr").open("wb") as stderr:
        process = subprocess.Popen(
            [sys.executable, "-m", f"{__package__}.kernel", str(folder)],
            cwd=folder / "work",
            env={**os.environ, **_SETTINGS, "IPYTHONDIR": str(folder)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=stderr,
            start_new_session=True,
        )
    # The process times each cell itself. This is for one that has lost its alarm.
    deadline = time.monotonic() + _START_SECONDS + job["timeout"] * (len(job["cells"]) + 2)
    try:
        while process.poll() is None and time.monotonic() < deadline and not cancelled.wait(0.05):
            pass
        overdue = process.poll() is None
    finally:
        _end(process)

    events = []
    for line in _text(folder / LOG).splitlines():
        with contextlib.suppress(ValueError):  # the last line may be cut short
            events.append(json.loads(line))
    if overdue or _text(folder / ALARM):
        return events, f"timed out after {job['timeout']:g} s"
    if not events and (complaint := _text(folder / "stderr").strip()):
        return events, complaint.splitlines()[-1]
    return events, f"the kernel died (exit code {process.returncode})"


def _end(process: subprocess.Popen[bytes]) -> None:
    """End a process, and those that it started."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _text(path: Path) -> str:
    return path.read_text(errors="replace") if path.is_file() else ""
