"""The checkers for the lessons' exercises."""

from typing import Any

from ._code import CODE as _CODE
from ._feedback import Feedback
from ._sliders import SLIDERS as _SLIDERS

__all__ = ["Feedback", "check"]


def check(name: str, answer: Any) -> Any:
    """Check an answer to the exercise with this name.

    For a code exercise, pass your function; the result is a `Feedback`. For a slider exercise,
    pass its explorer; you get it back, with a line of feedback that follows the sliders.
    """
    if name in _CODE:
        return _CODE[name].mark(answer)
    if name not in _SLIDERS:
        raise ValueError(
            f"no exercise is called {name!r}; there are {', '.join([*_CODE, *_SLIDERS])}"
        )
    explorer_name, judge = _SLIDERS[name]
    if getattr(answer, "_name", None) != explorer_name:
        raise ValueError(f"the exercise {name!r} takes explorers.{explorer_name}()")

    def comment(values: dict[str, Any]) -> str:
        if answer._is_at(answer._defaults):
            return str(Feedback("untouched", "Move the controls; this line will follow."))
        return str(judge(**values))

    answer._set_task(comment)
    return answer
