"""The exercises of lesson 03."""

from .._theory.statements.any_window import promised_power
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part


@slider_exercise("widest-window", "staircase")
def _widest_window(m: int, k: int) -> Feedback:
    if k != 20:
        return wrong("Set k = 20.")
    if promised_power(k, m) < 4:
        return wrong("This window promises less than λ⁴, so narrow it. The tread is m + 1, not m.")
    if promised_power(k, m + 1) >= 4:
        return wrong("This window promises λ⁴ or more, but so does a wider one.")
    return right("The fourth tread begins at step 3(m + 1) + 1, which must not be after 20.")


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
_B.mistake("The window is off by one: w differences involve w + 1 polynomials.", slip=-1)
_B.mistake("The window is off by one: you look one step too far back.", slip=1)
_B.mistake("A blend has only the power that all its terms share: take the least.", pick=max)
_B.mistake(
    "The oldest term need not have the lowest power, once the window has been short.",
    pick=lambda powers: powers[0],
)
_B.mistake("Each step multiplies the blend by λ, which adds 1 to the power.", gain=0)
_B.mistake("Begin the list with the 0 that belongs to p₀.", lambda w: _lowest_powers(w)[1:])
