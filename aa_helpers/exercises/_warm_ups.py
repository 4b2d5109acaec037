"""Warm-ups: one number that the student computes by hand. They are checked, and never marked."""

from dataclasses import dataclass, field
from numbers import Real

from .._figures.feedback import Feedback, right, wrong
from .._figures.numerals import typed

TOLERANCE = 0.0051  # two decimals are enough
UNTOUCHED = Feedback("untouched", "Type your number between the quotes, and run this cell.")
OTHERWISE = wrong("Check each step of your calculation, or open the worked answer below.")


@dataclass(frozen=True)
class WarmUp:
    answer: float
    reason: str  # shown with the right answer
    mistakes: dict[float, str] = field(default_factory=dict)  # likely wrong answers, with hints

    def replies(self) -> list[tuple[float, Feedback]]:
        hints = [(number, wrong(hint)) for number, hint in self.mistakes.items()]
        return [(self.answer, right(self.reason)), *hints]


WARM_UPS: dict[str, WarmUp] = {}  # each lesson's file adds its own


def warm_up(name: str, number: str | float) -> Feedback:
    """Check the answer to a lesson's warm-up. `aa-mark` does not mark it.

    `number` is a number, or text such as ``"2/3"`` or ``"0,5"``. Two decimals are enough.
    """
    if name not in WARM_UPS:
        raise ValueError(f"no warm-up is called {name!r}; there are {', '.join(WARM_UPS)}")
    if not isinstance(number, str | Real):
        return wrong('Give one number, such as "0.25" or "2/3".')
    if isinstance(number, str) and not number.strip():
        return UNTOUCHED
    try:
        value = typed(number) if isinstance(number, str) else float(number)
    except ValueError as error:
        return wrong(f"{error}.")
    for known, reply in WARM_UPS[name].replies():
        if abs(value - known) <= TOLERANCE:
            return reply
    return OTHERWISE
