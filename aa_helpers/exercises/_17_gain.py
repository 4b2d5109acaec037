"""The exercises of lesson 17."""

import numpy as np

from .._theory.guarantee import RHO, slowest_turn, speed_up, spiral_factor
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part


@slider_exercise("twice-as-fast", "spiral")
def _twice_as_fast(turn: float, rho: float) -> Feedback:
    if rho != RHO:
        return wrong(f"Set ρ back to {RHO}.")
    gain = float(speed_up(spiral_factor(rho, turn), rho))
    if abs(gain - 2) <= 0.03:
        return right("A speed-up of 2 means the factor ρ². The second turn is the other answer.")
    if gain < 2:
        return wrong(f"The speed-up is only {gain:.2f}. Make the two turns less equal.")
    way = "Lower" if turn > slowest_turn(rho) else "Raise"
    return wrong(f"The speed-up is {gain:.2f}, which is above 2. {way} the first turn.")


def _steps(
    rho: float,
    tol: float,
    per_pair: Part = lambda rho: rho**2 / (2 - rho),
    count: Part = lambda pairs: 2 * np.ceil(pairs),
) -> float:
    return count(np.log(tol) / np.log(per_pair(rho)))


def _rho_and_tol(rng: np.random.Generator, case: int) -> tuple[float, float]:
    return (0.9, 0.5, 0.99, 0.8, 0.95, 0.999)[case], 10.0 ** -(3 + case)


_B = code_exercise("steps-needed", _steps, _rho_and_tol, "an even number of steps")
_B.mistake("Your number counts the pairs of steps. Multiply it by 2.", count=np.ceil)
_B.mistake("Round the number of pairs up to a whole number.", count=lambda pairs: 2 * pairs)
_B.mistake("Round up, not down: one pair fewer is not enough.", count=lambda p: 2 * np.floor(p))
_B.mistake(
    "That is odd, and k must be even. Round the number of pairs up, and then double it.",
    count=lambda p: np.ceil(2 * p),
)
_B.mistake(
    "That is the number of steps for the plain iteration. Use the guarantee.", per_pair=np.square
)
_B.mistake(
    "ρ/√(2 − ρ) is the factor of one step. For a pair of steps, use its square.",
    per_pair=lambda rho: rho / np.sqrt(2 - rho),
)
