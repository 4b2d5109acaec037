"""The exercises of lesson 09."""

from typing import Any

import numpy as np

from .. import convergence_factors
from .._theory.plane import direction
from ..problems import PROBLEM_1
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._02_krylov import Betas, add_recurrence_slips, random_betas, recurrence
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("worse-than-usual", "second_guess")
def _worse_than_usual(angle: float, second: float, alpha: float) -> Feedback:
    x1s = np.vstack([alpha * direction(second), direction(angle + np.arange(-20, 21, 2))])
    factor, *near = convergence_factors(PROBLEM_1.M, [direction(angle)] * len(x1s), x1s=x1s)
    if factor > 0.42:
        return right(f"σ₁₀₀ = {factor:.4f}. No start that we tried with x₁ = q(x₀) is this slow.")
    if factor < 1e-7:
        return wrong("Two residuals are parallel, so AA(1) is exact. Change the angle of x₁.")
    if alpha > 3:
        return wrong(f"σ₁₀₀ = {factor:.3f}. A long x₁ usually gives a fast run. Try length 1.")
    if max(near) > 0.42:
        return wrong(f"σ₁₀₀ = {factor:.3f}. Try an x₁ that is near x₀, but not parallel to it.")
    return wrong(f"σ₁₀₀ = {factor:.3f}. Turn x₀ to about 90°, and then try an x₁ close to it.")


def _weights(betas: Betas, m: int, flip: int = 1, **slip: Any) -> np.ndarray:
    return recurrence(betas, list(np.eye(m + 1)[::flip]), 1, **slip)


_B = code_exercise(
    "weights",
    _weights,
    lambda rng, case: (random_betas(rng, (m := (2 + case % 2)), 4 + case, given=m), m),
    "m + 1 numbers, the one for r₀ first",
)
add_recurrence_slips(_B)
_B.mistake("The starting values are in reverse order. At k = 0 they are (1, 0, …).", flip=-1)
_B.mistake(
    "The guesses are given, so the first step is k = m, not k = 0.",
    lambda betas, m: _weights(betas[:m] + betas, m),
)
_B.symptom(
    "Each guess needs starting values of its own: 1 at k = j, and 0 at the other k ≤ m.",
    lambda answer, *_: np.allclose(answer, 1),
)

WARM_UPS["two-guesses"] = WarmUp(
    0.1,
    "β₁ = −0.2, so r₂ = 0.1 r₀ + 0.4 r₁: one piece comes from each guess.",
    {
        0.2: "That is the weight of r₀ in r₁ + β₁w. Now multiply by M.",
        -0.2: "That is β₁. Put it into r₁ + β₁w, and then multiply by M.",
        -0.1: "Check the sign: w = r₁ − r₀, so β₁w contains −β₁r₀.",
        0.4: "That is c₁, which multiplies r₁. Give c₀.",
    },
)
