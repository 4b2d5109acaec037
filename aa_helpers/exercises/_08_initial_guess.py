"""The exercises of lesson 08."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from .. import convergence_factors
from .._theory.plane import eigenvalues, spectral_radius, stalling_angles
from .._theory.starts import slowest_start
from ..problems import PROBLEM_1
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._01_idea import one_step
from ._shared import ROUNDING, Part
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("always-converges", "factor_plane")
def _always_converges(angle: float, M: np.ndarray, m: int) -> Feedback:
    if m != 1:
        return wrong("This exercise is about AA(1). Set the window size to 1.")
    if (rho := spectral_radius(M)) < 1.2 - ROUNDING:
        return wrong(f"ρ(M) = {rho:.3g}. Make it at least 1.2.")
    worst, where = slowest_start(M, 0.9)
    stalls = stalling_angles(M)
    if worst < 0.9:
        found = f"The slowest direction that a search finds has the factor {worst:.3f}."
        if stalls:
            found += (
                f" The run from {stalls[0] % 180:.1f}° stalls for a step (its residual repeats), "
                "but then it converges."
            )
        return right(found)
    found = f"The start at {where:.13g}° has the factor {worst:.3f}."
    if (lam := eigenvalues(M)).imag.any():
        return wrong(f"{found} This M has complex eigenvalues. Try real eigenvalues.")
    if slowest_start(np.diag(lam), 0.9)[0] < 0.9:
        return wrong(f"{found} A diagonal M with the same eigenvalues would work.")
    return wrong(f"{found} Keep the eigenvalues far from 1: try a negative one, and one near 0.")


def _sigma(M: np.ndarray, x0: np.ndarray, k: int) -> float:
    return convergence_factors(M, x0, k=k)[0]


def _short_run(
    M: np.ndarray, x0: np.ndarray, k: int, mix: Part | None = None, **slip: Any
) -> np.ndarray:
    """x_k with no rescaling. The first input is short, so that mistakes can be told apart."""
    old, x = x0, M @ x0
    for _ in range(min(k, 9) - 1):
        old, x = x, one_step(M.dot, x, old, mix=mix, **slip)
    return x


def _root_of(vector: Part, **slip: Any) -> Part:
    return lambda M, x0, k: norm(vector(M, x0, k, **slip)) ** (1 / k)


_B = code_exercise(
    "long-run",
    _sigma,
    lambda rng, case: (
        np.array(PROBLEM_1.M),
        rng.uniform(0.2, 1, 2).round(2),
        1500 + 100 * case if case else 3,
    ),
    "one number, σₖ",
)
_B.mistake(
    "You take one step too many: count Mx₀ as step 1.",
    _root_of(lambda M, x0, k: _short_run(M, x0, k + 1)),
)
_B.mistake(
    "You take one step too few: x₀ is step 0.", _root_of(lambda M, x0, k: _short_run(M, x0, k - 1))
)
_B.mistake(
    "Take the norm of xₖ, not the norm of its residual.",
    _root_of(lambda M, x0, k: (np.eye(2) - M) @ _short_run(M, x0, k)),
)
_B.mistake(
    "Check the sign of β: β must make ‖r + βw‖ smallest, where w = r − r_old.",
    _root_of(_short_run, beta=lambda r, w: r @ w / (w @ w)),
)
_B.mistake(
    "M is missing from the step: multiply the blend by M.", _root_of(_short_run, mix=np.asarray)
)
_B.mistake("That is the plain iteration, with no β.", _root_of(_short_run, beta=lambda r, w: 0))
_B.mistake("That is log σₖ. Take its exponential.", lambda *given: np.log(_sigma(*given)))
_B.mistake(
    "That is ‖xₖ‖. Take its k-th root, by dividing the logarithm by k.",
    lambda M, x0, k: _sigma(M, x0, k) ** k,
)
_B.symptom(
    "The iterates underflowed to 0. At every step, divide both by the same number, and add up "
    "the logarithms of these numbers.",
    lambda answer, *_: answer.ndim == 0 and (not abs(answer) > 0),
)
_B.symptom(
    "Check the rescaling: divide both iterates by the same number, and add the logarithm of "
    "every such number to one total.",
    lambda answer, *_: answer.ndim == 0,
)

WARM_UPS["scaled-start"] = WarmUp(
    0.5,
    "The numerator and the denominator of β₁ are both multiplied by 9, so β₁ does not change.",
    {
        -0.5: "Check the signs. The formula begins with a minus sign, and r₁ᵀw is negative.",
        -1.5: "The residuals are multiplied by −3, but β₁ is a ratio. Compute r₁ᵀw and wᵀw.",
        4.5: "The numerator is multiplied by 9. What happens to the denominator wᵀw?",
        1.5: "The numerator needs r₁, not r₀. Compute r₁ᵀw and wᵀw.",
    },
)
