"""The exercises of lesson 03."""

from .._theory.statements.any_window import promised_power
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("widest-window", "staircase")
def _widest_window(m: int, k: int) -> Feedback:
    if k != 20:
        return wrong("Set k = 20.")
    if promised_power(k, m) < 4:
        return wrong("This window does not guarantee λ⁴, so narrow it. A stair has m + 1 steps.")
    if promised_power(k, m + 1) >= 4:
        return wrong("This window guarantees λ⁴ or more, but so does a wider one.")
    return right("The fourth stair begins at step 3(m + 1) + 1, which must be at most 20.")


def _lowest_powers(windows: list[int], slip: int = 0, pick: Part = min, gain: int = 1) -> list[int]:
    powers = [0]
    for window in windows:
        powers.append(gain + pick(powers[-max(1, window + 1 + slip) :]))
    return powers


_B = code_exercise(
    "lowest-powers",
    _lowest_powers,
    lambda rng, case: (
        [int(rng.integers(min(k, 2 + case) + 1)) for k in range(16)]
        if case
        else [0, 1, 0, 1, 2, 1],
    ),
    "a list one longer than windows, starting with 0",
)
_B.mistake("Your window is too small by one: w differences use w + 1 polynomials.", slip=-1)
_B.mistake("Your window is too large by one: you use one polynomial too many.", slip=1)
_B.mistake("A power must divide every term of the blend. So take the lowest power.", pick=max)
_B.mistake(
    "After a step with a small window, the oldest polynomial need not have the lowest power.",
    pick=lambda powers: powers[0],
)
_B.mistake("Each step multiplies the blend by λ, which adds 1 to the power.", gain=0)
_B.mistake("Begin the list with the 0 that belongs to p₀.", lambda w: _lowest_powers(w)[1:])

WARM_UPS["guaranteed-power"] = WarmUp(
    3,
    "Each stair has m + 1 = 4 steps, so step 10 is on the third stair.",
    {
        2: "That is s, the number of complete stairs before step 10. The power is t = s + 1.",
        2.5: "The power is a whole number. Round k / (m + 1) up.",
        4: "Each stair has m + 1 = 4 steps, not m = 3. On which stair is step 10?",
        7: "That is k − t, the largest possible degree of g. Give t.",
    },
)
