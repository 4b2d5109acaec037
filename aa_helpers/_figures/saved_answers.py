"""A slider exercise's answer, as notebooks and browsers store it. docs/marking.md has the format.

Whatever is read back is a stranger's text. It can name a setting, and nothing else.
"""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .figure import Figure, Values
from .state import State

MEDIA_TYPE, VERSION = "application/vnd.aa-helpers.answer+json", 1
_LARGEST_FILE, _LONGEST_TEXT = 50_000_000, 60


def record_of(state: State) -> dict[str, Any] | None:
    if state.task is None:
        return None
    figure, setting = state.figure, state.figure.setting(state.values)
    return {
        "version": VERSION,
        "exercise": state.task.name,
        "opened": figure.call(state.start),
        "time": state.moved_at,
        "setting": {
            name: control.as_text(state.values.get(name, setting[name]))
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


def records_in(cell: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Those among a saved cell's outputs."""
    outputs = cell.get("outputs")
    for output in outputs if isinstance(outputs, list) else ():
        with contextlib.suppress(TypeError, KeyError):
            if isinstance(output["data"][MEDIA_TYPE]["exercise"], str):
                yield output["data"][MEDIA_TYPE]


def recall(state: State, record: Any) -> None:
    """Go to a stored answer if it is this cell's, and later than the one that it has."""
    now = record_of(state)
    with contextlib.suppress(TypeError, KeyError, ValueError):
        ours = now and all(record[key] == now[key] for key in ("exercise", "opened"))
        if ours and state.moved_at < record["time"] < 2**53:
            state.move(values_in(record, state.figure))
            state.moved_at = int(record["time"])


def recall_from_text(state: State, text: str) -> None:
    with contextlib.suppress(ValueError, RecursionError):
        recall(state, json.loads(text))


def running_notebook() -> Path:
    """Its file, where the server tells the kernel. Otherwise its folder."""
    return Path(os.environ.get("JPY_SESSION_NAME", "")).absolute()


def recall_from_file(state: State) -> None:
    """Running a cell clears its outputs, but the file still has them as they were last saved."""
    with contextlib.suppress(OSError, ValueError, RecursionError, TypeError, KeyError):
        if (file := running_notebook()).is_file() and file.stat().st_size < _LARGEST_FILE:
            for cell in json.loads(file.read_bytes())["cells"]:
                for record in records_in(dict(cell)):
                    recall(state, record)
