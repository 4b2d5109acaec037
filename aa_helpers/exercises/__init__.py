"""Checking the lessons' exercises, and setting your own.

See "A lesson of your own" in the manual.
"""

import importlib
import pkgutil
from typing import Any

from .._figures.explorer import Explorer as _Explorer, set_task as _set_task, state_of as _state_of
from .._figures.feedback import Feedback, right, wrong
from .._figures.state import Task as _Task
from . import _catalogue
from ._code import NOT_A_FUNCTION as _NOT_A_FUNCTION, CodeExercise
from ._setting import code_exercise, slider_exercise
from ._warm_ups import warm_up

__all__ = [
    "CodeExercise",
    "Feedback",
    "check",
    "code_exercise",
    "right",
    "slider_exercise",
    "warm_up",
    "wrong",
]

for _lesson in pkgutil.iter_modules(__path__):  # each sets its own exercises
    importlib.import_module(f".{_lesson.name}", __name__)
_catalogue.COURSE.update(_catalogue.exercise_names())

_LATER = "This will be marked when you hand it in."


def check(name: str, answer: Any) -> Any:
    """Check an answer to the exercise with this name.

    For a code exercise, pass your function; the result is a `Feedback`. For a slider exercise,
    pass its explorer; you get it back, with a line of feedback that updates as you drag.

    A teacher's exercise has a name such as ``"week3/cycle"``. If its file has not been imported,
    the feedback says that it will be marked when it is handed in.
    """
    if name in _catalogue.CODE:
        return _catalogue.CODE[name]._mark(answer)
    if name in _catalogue.SLIDERS:
        return _set_task(answer, _catalogue.SLIDERS[name])
    known = _catalogue.with_same_prefix(str(name))
    if _catalogue.is_own(name) and not known:
        return _kept_back(name, answer)
    raise ValueError(
        f"no exercise is called {name!r}; there are {', '.join(known or sorted(_catalogue.COURSE))}"
        ". A teacher's exercise has a prefix, such as 'week3/cycle'"
    )


def _kept_back(name: str, answer: Any) -> Any:
    """An explorer still becomes an exercise, so that the notebook keeps its setting."""
    unmarked = Feedback("unmarked", _LATER)
    if not isinstance(answer, _Explorer):
        return unmarked if callable(answer) else _NOT_A_FUNCTION
    figure = _state_of(answer).figure.name
    task = _Task(name, figure, lambda **values: unmarked, f"Move the controls. {_LATER}")
    return _set_task(answer, task)
