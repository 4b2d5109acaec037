"""Compute the marks and notes for each notebook, and combine them into one row per student."""

import textwrap
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...exercises._catalogue import COURSE, exercise_names, is_own, slider_task
from ..cells import Cell
from ..releases import Release, fingerprints, is_released, releases
from .running import Outcome, run_cells
from .students import Student
from .submissions import Submission

_RANKS = ("untouched", "wrong", "right")
_ERRORS_IN_A_NOTE, _FILES_IN_A_ROW = 3, 10


@dataclass(frozen=True)
class Row:
    file: str
    states: dict[str, str]  # by exercise, for those of its lesson
    note: str
    student: str = ""

    @property
    def total(self) -> int:
        return sum(state == "right" for state in self.states.values())


def lesson_of(cells: list[Cell]) -> Release | None:
    """Of the releases with one of these exercises, the one that shares most cells."""
    names, prints = {name for cell in cells for name in cell.checks}, set(fingerprints(cells))

    def shared(release: Release) -> int:
        return len(prints.intersection(release.cells))

    likely = [release for release in releases() if names.intersection(release.exercises)]
    if len({release.lesson for release in likely}) != 1:  # no exercise is left, or there is a mix
        likely = [r for r in likely or releases() if 2 * shared(r) > len(r.homework)]
    return max(likely, key=lambda r: (shared(r), len(names & {*r.exercises})), default=None)


def mark(
    submission: Submission, timeout: float, cancelled: threading.Event, own: Sequence[Path] = ()
) -> Row:
    """`own` are the teacher's files of exercises, which this process has loaded too."""
    if submission.problem:
        return Row(submission.name, {}, submission.problem)
    cells, lesson = submission.cells, lesson_of(submission.cells)
    named = [name for cell in cells for name in cell.checks]
    known = exercise_names()
    expected = [name for name in (*(lesson.exercises if lesson else ()), *named) if name in known]
    # A teacher's exercise is expected wherever another with its prefix is.
    prefixes = tuple(name.partition("/")[0] + "/" for name in expected if name not in COURSE)
    expected += [name for name in known if name.startswith(prefixes)]

    # Code that has nothing to do with the exercises is not run at all.
    runs = expected or any(cell.kind == "code" and "exercises" in cell.source for cell in cells)
    outcome = run_cells(cells, timeout, cancelled, own) if runs else Outcome()
    states = dict.fromkeys(expected, "untouched")
    remarks: dict[str, str] = {}
    for name, state, remark in outcome.states:  # the first of the best tries counts
        if name not in known:  # the notebook has set it itself, or its file was not given
            continue
        if name not in remarks or _RANKS.index(state) > _RANKS.index(states[name]):
            states[name], remarks[name] = state, remark

    checked = remarks.keys()
    for cell in cells:
        # An attempt that broke before its check is wrong, though a blank elsewhere may have run.
        if not is_released(cell):
            broke = cell.number in outcome.errors or cell.number in outcome.stops
            for name in cell.checks:
                if states.get(name) == "untouched" and (broke or name not in checked):
                    states[name] = "wrong"

    notes = [f"cell {number}: {cause}" for number, cause in outcome.stops.items()]
    notes += [outcome.trouble, *_error_notes(outcome.errors)]
    worked = any(cell.was_live for cell in cells) or {*states.values()} != {"untouched"}
    for name, remark in remarks.items():
        if worked and states[name] == "untouched" and slider_task(name):
            remark = "no setting of its sliders is saved in the file"
        notes.append(remark and f"{name}: {_short(remark)}")
    if unchecked := [name for name in states if name not in checked]:
        notes.append(f"never checked: {', '.join(unchecked)}")
    if unknown := dict.fromkeys(name for name in named if is_own(name) and name not in known):
        notes.append(f"not marked, as no file given with --exercises defines: {', '.join(unknown)}")
    elif not states:
        notes.append("it has no exercise of this course")
    return Row(submission.name, states, "; ".join(filter(None, notes)))


def row_of(student: Student, rows: list[Row], garbled: dict[str, str]) -> Row:
    """One row for a student, from those of their notebooks."""
    states: dict[str, str] = {}
    for row in rows:
        for name, state in row.states.items():
            states[name] = max(state, states.get(name, state), key=_RANKS.index)
    notes = [f"{row.file}: {row.note}" if len(rows) > 1 else row.note for row in rows if row.note]
    counts = Counter(name for row in rows for name in row.states)
    if repeated := [name for name in counts if counts[name] > 1]:
        notes.append(f"in more than one notebook, so the best result counts: {', '.join(repeated)}")
    if not rows:
        notes.append("no notebook was handed in")
    notes += [garbled[file.name] for file in student.files if file.name in garbled][:1]
    files = [file.name for file in student.notebooks or student.other_files]
    if len(files) > _FILES_IN_A_ROW:
        files[_FILES_IN_A_ROW:] = [f"{len(files)} files in all"]
    return Row("; ".join(files), states, "; ".join(notes), student.name)


def _short(words: str) -> str:
    return textwrap.shorten(words, 120, placeholder=" …")


def _error_notes(errors: dict[int, str]) -> list[str]:
    notes = [f"cell {n}: {_short(errors[n])}" for n in sorted(errors)]
    if len(notes) > _ERRORS_IN_A_NOTE:
        notes[_ERRORS_IN_A_NOTE:] = [f"{len(notes)} cells failed in all"]
    return notes


def columns(rows: list[Row]) -> list[str]:
    """The exercises in these rows, in the order of the course."""
    found = dict.fromkeys(name for row in rows for name in row.states)
    course = [name for release in releases() for name in release.exercises if name in found]
    return list(dict.fromkeys([*course, *found]))
