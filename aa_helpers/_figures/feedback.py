"""What a checker says."""

from dataclasses import dataclass
from typing import Literal

from .numerals import without_negative_zero


@dataclass(frozen=True, repr=False)
class Feedback:
    """A checker's reply. It prints as one or two sentences."""

    state: Literal["right", "wrong", "untouched"]
    """``"right"``, ``"wrong"`` or ``"untouched"``."""
    text: str
    """The praise, or the hint."""

    def __repr__(self) -> str:
        lead = {"right": "✓ Right.", "wrong": "✗ Not yet.", "untouched": "○ Not started."}
        return f"{lead[self.state]} {without_negative_zero(self.text)}"


def right(text: str) -> Feedback:
    return Feedback("right", text)


def wrong(text: str) -> Feedback:
    return Feedback("wrong", text)
