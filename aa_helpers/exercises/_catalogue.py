"""The registry of exercises by name: the course's, and any that a teacher has defined."""

import re

from .._figures.state import Task
from ._code import CodeExercise

CODE: dict[str, CodeExercise] = {}
SLIDERS: dict[str, Task] = {}
COURSE: set[str] = set()  # filled once the course has set all its exercises

# The prefix keeps a teacher's names apart from ours, those of later releases included.
_OWN_NAME = re.compile(r"[\w-]+/[\w-]+")


def exercise_names() -> list[str]:
    return [*SLIDERS, *CODE]


def is_code_exercise(name: str) -> bool:
    return name in CODE


def slider_task(name: str) -> Task | None:
    """The slider exercise with this name, if there is one."""
    return SLIDERS.get(name)


def is_own(name: object) -> bool:
    """Whether it has the form of a teacher's name, such as week3/newton-step."""
    return isinstance(name, str) and bool(_OWN_NAME.fullmatch(name))


def with_same_prefix(name: str) -> list[str]:
    prefix = name.rpartition("/")[0]
    return [known for known in exercise_names() if known.rpartition("/")[0] == prefix]


def make_room_for(name: str) -> None:
    """A teacher may set their exercise again, as when they run its cell a second time."""
    if COURSE and not is_own(name):
        raise ValueError(
            "the name of your exercise needs a prefix and a slash, such as 'week3/newton-step', "
            f"and may hold letters, digits, - and _. It is {name!r}"
        )
    CODE.pop(name, None)
    SLIDERS.pop(name, None)
