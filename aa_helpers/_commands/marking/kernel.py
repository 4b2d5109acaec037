"""The subprocess that runs one notebook's code, and logs the results of its calls to `check`.

It runs IPython without Jupyter. So it opens no port and needs no installed kernel, and it discards
the cells' output. It reads its job from a file in the folder that it is given, and writes its log
there.
"""

import ast
import builtins
import contextlib
import faulthandler
import inspect
import json
import os
import re
import sys
from collections.abc import Iterator
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

from traitlets.config import Config

from ... import exercises, explorers
from ..._figures import saved_answers
from ..._figures.explorer import Explorer, set_task, state_of
from ..._figures.figure import Figure
from ...exercises._catalogue import COURSE, is_code_exercise, slider_task
from ..shell import CellRunner
from . import own_exercises
from .running import ALARM, JOB, LOG, MEMORY_GB

# These would run the whole cell as one statement.
_WRAPPER = re.compile(r"\A\s*%%(time|timeit|capture|prun)\b.*\n")


class Shell(CellRunner):
    """Accepts the requests that need a screen, and does nothing."""

    def enable_matplotlib(self, gui: Any = None) -> tuple[None, str]:
        return None, "agg"

    def ask_exit(self) -> NoReturn:
        raise SystemExit("the cell calls exit()")


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_GB * 2**30,) * 2)


def _statements(shell: Shell, source: str) -> list[str]:
    """Run one by one, so that a line that fails takes no other with it."""
    try:
        code = shell.transform_cell(_WRAPPER.sub("", source))
        return [ast.unparse(node) for node in ast.parse(code).body]
    except (SyntaxError, ValueError, RecursionError):
        return [source]  # IPython will say what is wrong


def _judged_again(
    records: list[dict[str, Any]], figure: Figure | None = None
) -> Iterator[tuple[str, str, str]]:
    """Of a kept answer, only the setting is believed. A teacher's exercise needs its `figure`."""
    for record in records:
        if task := slider_task(record["exercise"]):
            opened = Explorer(figure, {}) if figure else getattr(explorers, task.figure)()
            explorer: Any = set_task(opened, task)
            try:
                explorer.set(**saved_answers.values_in(record, state_of(explorer).figure))
            except ValueError as error:
                yield task.name, "wrong", f"the saved answer cannot be read: {error}"
            else:
                yield task.name, *_said(explorer.feedback)


def _said(reply: exercises.Feedback) -> tuple[str, str]:
    return reply.state, reply.text[:500].partition("\n")[0] if reply.state == "wrong" else ""


def main(folder: Path) -> NoReturn:
    job = json.loads((folder / JOB).read_text())
    log_file, alarm = (folder / LOG).open("w", buffering=1), (folder / ALARM).open("w")
    real_check, number = exercises.check, 0
    logged: set[str] = set()
    answers: dict[str, Any] = {}  # by exercise, the last that was checked
    defined: dict[tuple[str, Any], int] = {}  # every function by its name, with its cell

    def log(event: str, *details: str) -> None:
        line = json.dumps([event, number, *details])
        if line not in logged:  # or an endless loop could fill the disk
            logged.add(line)
            print(line, file=log_file)

    def start_clock() -> None:
        log("start")
        # This alarm ends the process even inside compiled code, and even if aa-mark has gone.
        faulthandler.dump_traceback_later(job["timeout"], exit=True, file=alarm)

    @wraps(real_check)
    def check(name: str, answer: Any) -> Any:
        reply, answers[name] = real_check(name, answer), answer
        log("state", name, *_said(getattr(reply, "feedback", reply)))
        if name not in COURSE and isinstance(answer, Explorer):  # only the notebook has its figure
            kept = [record for record in job["kept"] if record["exercise"] == name]
            for judged in _judged_again(kept, state_of(answer).figure):
                log("state", *judged)
        return reply

    def no_input(prompt: object = "") -> NoReturn:
        log("error", "it waits for input()")
        raise EOFError("input() cannot be used during marking")

    start_clock()
    for file in job["own"]:
        own_exercises.load(Path(file))
    ours = [record for record in job["kept"] if record["exercise"] in COURSE]
    for judged in _judged_again(ours):  # before the student's code can meddle
        log("state", *judged)
    exercises.check, builtins.input = check, no_input
    no_stills = Config({"MimeBundleFormatter": {"enabled": False}})
    shell = Shell.instance(config=no_stills)
    # A notebook from Colab installs the course from git, which even a dry run would fetch.
    shell.register_magic_function(lambda line: None, magic_name="pip")
    _limit_memory()
    os.dup2(sys.stdout.fileno(), sys.stderr.fileno())  # only a failure to start is worth keeping

    for number, source in job["cells"]:
        start_clock()
        for statement in _statements(shell, source):
            error = shell.run(statement)
            if isinstance(error, MemoryError):  # what the cell took would starve the later ones
                log("memory")
                os._exit(1)
            if error is not None:
                log("error", f"{type(error).__name__}: {str(error)[:500]}")
            for label, value in list(shell.user_ns.items()):
                if inspect.isfunction(value):
                    defined.setdefault((label, value), number)
    start_clock()
    log("finished")
    for name, answer in answers.items():
        if isinstance(answer, explorers.Explorer) and answer.feedback:  # `set` may have moved it
            log("state", name, *_said(answer.feedback))
        for (label, function), cell in defined.items():
            if is_code_exercise(name) and label == getattr(answer, "__name__", None):
                state, hint = _said(real_check(name, function))
                where = f"taken from cell {cell}, although check was not run on that version"
                log("state", name, state, f"{where}. {hint}".removesuffix(". "))
    os._exit(0)  # without waiting for the notebook's threads


if __name__ == "__main__":
    main(Path(sys.argv[1]))
