"""Which exercises there are, for the commands."""

from .._figures.state import Task
from ._marking import CODE, SLIDERS


def exercise_names() -> set[str]:
    return {*CODE, *SLIDERS}


def is_code_exercise(name: str) -> bool:
    return name in CODE


def slider_exercise(name: str) -> Task | None:
    """The slider exercise with this name, if there is one."""
    return SLIDERS.get(name)
