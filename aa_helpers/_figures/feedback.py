"""`Feedback`, the result of checking an answer to an exercise: a state and a message."""

from dataclasses import dataclass
from typing import Literal

from .numerals import without_negative_zero

_LEADS = {
    "right": "✓ Right.",
    "wrong": "✗ Not yet.",
    "untouched": "○ Not started.",
    "unmarked": "○ Not marked yet.",
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """The result of checking an answer. It prints as one or two sentences."""

    state: Literal["right", "wrong", "untouched", "unmarked"]
    """``"right"``, ``"wrong"``, ``"untouched"``, or ``"unmarked"`` if a teacher has the checker."""
    text: str
    """Why the answer is right, or a hint."""

    def __repr__(self) -> str:
        return f"{_LEADS[self.state]} {without_negative_zero(self.text)}"


def right(text: str) -> Feedback:
    """The reply to a right answer. Say why it is right."""
    return Feedback("right", text)


def wrong(text: str) -> Feedback:
    """The reply to a wrong answer. Give a hint."""
    return Feedback("wrong", text)
