"""The exercises of lesson 04."""

import numpy as np
from numpy.linalg import norm

from .. import anderson
from .._theory import spectrum
from .._theory.gmres import gmres_norms
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import ROUNDING, Part, numbers
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("tame-divergence", "gmres_race")
def _tame_divergence(m: int, smallest: float, largest: float, height: float) -> Feedback:
    problem, lam = spectrum.shaped(smallest, largest, height)
    if (rho := np.abs(lam).max()) < 1.2 - ROUNDING:
        return wrong(f"ρ(M) = {rho:.3g}. Move an eigenvalue until its modulus is 1.2 or more.")
    if m > 2:
        return wrong("Use a window of 1 or 2.")
    if anderson(problem.q, problem.x0, m, max_iter=60, rtol=1e-8).status == "converged":
        return right("For AA, the distance of the eigenvalues from 1 matters, not that from 0.")
    slow = "AA needs more than 60 steps."
    if largest > 0.6:
        return wrong(f"{slow} Remember that pₖ(1) = 1. So where should eigenvalues not be?")
    return wrong(
        f"{slow} It is harder to make a polynomial small on a tall ellipse than on a line."
    )


def _best_residual(
    M: np.ndarray, r0: np.ndarray, k: int, slip: int = 0, swap: bool = False
) -> float:
    return gmres_norms(lambda v: v - M @ v if swap else M @ v, r0, k + slip)[-1]


def _by_columns(
    M: np.ndarray, r0: np.ndarray, k: int, power: Part = np.linalg.matrix_power, share: int = 1
) -> float:
    K = np.column_stack([power(M, j) @ r0 - r0 for j in range(1, k + 1)])
    return float(norm(share * r0 - K @ np.linalg.lstsq(K, r0)[0]))


_B = code_exercise(
    "best-residual",
    _best_residual,
    lambda rng, case: (numbers(rng, n := 4 + case, n), numbers(rng, n), 1 + (case + 1) % 4),
    "one number, the smallest norm",
)
_B.mistake("Your degree is too low by one: k steps give k free coefficients.", slip=-1)
_B.mistake("Your degree is too high by one: you allow degree k + 1.", slip=1)
_B.mistake(
    "M**j raises each entry to the power j. Use np.linalg.matrix_power.",
    _by_columns,
    power=np.power,
)
_B.mistake(
    "That is the norm of the correction Kc alone. Add r₀ before you take the norm.",
    _by_columns,
    share=0,
)
_B.mistake(
    "Check the sign: lstsq(K, y) brings Kc near y, and you want it near −r₀.", _by_columns, share=-1
)
_B.mistake("Do not divide by ‖r₀‖.", lambda M, r0, k: _best_residual(M, r0, k) / norm(r0))
_B.mistake(
    "That is p(λ) = λᵏ, the plain iteration. Find the best p.",
    lambda M, r0, k: norm(np.linalg.matrix_power(M, k) @ r0),
)
_B.mistake(
    "Without the condition, the best polynomial is p = 0. Choose the columns so that p(1) = 1.",
    lambda *_: 0,
)
_B.mistake("You imposed p(0) = 1. For a polynomial in M the condition is p(1) = 1.", swap=True)

WARM_UPS["first-gmres-step"] = WarmUp(
    1,
    "With c = 1.4 the residual is (−0.6, 0.8). No other c gives a shorter one.",
    {
        1.4: "That is c. Now compute r₀ − c A r₀, and take its length.",
        5**0.5: "That is the plain step, c = 1. Find the c that makes the residual shortest.",
        50
        ** 0.5: "That is the length of r₀, for c = 0. Find the c that makes the residual shortest.",
        7: "That is the length of c A r₀. Subtract this vector from r₀, and then take the length.",
    },
)
