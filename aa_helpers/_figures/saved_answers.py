"""Write and read the record of an answer to a slider exercise. docs/marking.md has the format.

Notebooks and browsers store these records. A record that is read back is untrusted input: it is
used only to choose values for the controls.
"""

import contextlib
import json
import os
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from zlib import crc32

from .figure import Figure, Values
from .state import Answer, State

MEDIA_TYPE, METADATA_KEY, VERSION = "application/vnd.aa-helpers.answer+json", "aa_answers", 1
_LONGEST_TEXT = 60


def record_of(state: State) -> dict[str, Any] | None:
    if state.task is None:
        return None
    answer = state.answer or Answer(state.start, 0)
    figure, setting = state.figure, state.figure.setting(answer.values)
    return {
        "version": VERSION,
        "exercise": state.task.name,
        "opened": replace(figure, rivals=()).call(state.start),  # a rival is no part of a setting
        "time": answer.time,
        "setting": {
            name: control.as_text(answer.values.get(name, setting[name]))
            for name, control in figure.inputs.items()
        },
    }


def values_in(record: dict[str, Any], figure: Figure) -> Values:
    """The checked values, or a ValueError that says why there are none."""
    if record.get("version") != VERSION:
        raise ValueError("it is damaged, or from a later release of the course")
    texts = record.get("setting")
    if not isinstance(texts, dict) or not all(
        isinstance(text, str) and len(text) <= _LONGEST_TEXT for text in texts.values()
    ):
        raise ValueError("its setting is damaged")
    return figure.typed(figure.defaults, texts)


def records_in(cell: dict[str, Any]) -> list[dict[str, Any]]:
    """A saved cell's latest answer to each exercise."""
    return list({r["exercise"]: r for r in sorted(_every_record(cell), key=_time_of)}.values())


def _every_record(cell: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Those in the outputs, which are all that some front ends can keep, and in the metadata."""
    found = []
    outputs = cell.get("outputs")
    for output in outputs if isinstance(outputs, list) else ():
        with contextlib.suppress(TypeError, KeyError):
            found.append(output["data"][MEDIA_TYPE])
    with contextlib.suppress(TypeError, KeyError):
        found.extend(cell["metadata"][METADATA_KEY])
    return (r for r in found if isinstance(r, dict) and isinstance(r.get("exercise"), str))


def _time_of(record: dict[str, Any]) -> int:
    """0 if it has none that a browser could hold."""
    stored = record.get("time")
    return stored if isinstance(stored, int) and 0 < stored < 2**53 else 0


def note_move(state: State, after: int = 0) -> None:
    """The present values are the reader's answer. It is later than the last, on any clock."""
    if state.task:
        last = max(after, state.answer.time if state.answer else 0)
        state.answer = Answer(state.values, max(round(1000 * time.time()), last + 1))


def recall(state: State, text: str) -> None:
    """Go to the answer that the page has stored, unless the reader has given a later one."""
    now = record_of(state)
    with contextlib.suppress(TypeError, KeyError, ValueError, RecursionError):
        record = json.loads(text)
        if not now or record["exercise"] != now["exercise"] or _time_of(record) <= now["time"]:
            return
        values = values_in(record, state.figure)
        if record["opened"] == now["opened"]:
            state.move(values)
            state.answer = Answer(state.values, record["time"])
        else:  # the reader has since written another setting in the cell
            note_move(state, after=record["time"])


def place_by_path() -> str:
    """The name under which earlier releases kept this notebook's answers in the browser."""
    return f"{crc32(bytes(Path(os.environ.get('JPY_SESSION_NAME', '')).absolute())):08x}"
