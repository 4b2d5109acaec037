"""The result types for checking a statement, and the tolerances that decide the outcome.

A step is ignored if rounding error could decide whether the statement holds at that step.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

TOLERANCE = 1e-8  # a relative gap above this violates a statement
TRUSTED = 1e-10  # a step counts only if rounding could explain no more than this

Outcome = Literal["holds", "violated", "does not apply", "rounding level reached", "not measured"]


@dataclass(frozen=True)
class Measurement:
    agrees: bool | None  # None: there was nothing above rounding level to measure
    text: str


NOTHING = Measurement(None, "rounding error is too large at every step")


@dataclass(frozen=True)
class Finding:
    name: str
    outcome: Outcome
    hypotheses: str
    measured: str

    def __str__(self) -> str:
        headline = {
            "holds": f"✓ {self.name} holds",
            "violated": f"✗ {self.name} is violated",
            "does not apply": f"○ {self.name} does not apply",
        }.get(self.outcome, f"○ {self.name}: {self.outcome}")
        measured = f" Measured: {self.measured}." if self.measured else ""
        return f"{headline} ({self.hypotheses}).{measured}"


def largest_gap(what: str, gaps_and_noise: Iterable[tuple[float, float]]) -> Measurement:
    """Judge one relative gap per step, each beside the error that rounding could cause."""
    steps = list(gaps_and_noise)
    gaps = [gap for gap, noise in steps if noise <= TRUSTED]
    if not gaps:
        return NOTHING
    size = f"at most {max(gaps):.1g}" if any(gaps) else "0"
    text = f"{what} is {size} over {counted(len(gaps), len(steps))}"
    return Measurement(all(gap <= TOLERANCE for gap in gaps), text)


def counted(trusted: int, total: int) -> str:
    rest = f" (not counting {total - trusted} too near rounding level)" if trusted < total else ""
    return f"{trusted} {'step' if trusted == 1 else 'steps'}{rest}"
