"""The exercises of lesson 06."""

import numpy as np
from numpy.linalg import norm

from .._theory.plane import betas_of, direction, planar_run
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("beta-minus-one", "beta_floor")
def _beta_minus_one(size: float, ratio: float, angle: float) -> Feedback:
    if abs(size) <= 1:
        return wrong("While ‖M‖ ≤ 1, β₁ cannot be −1: Proposition 3.5 forbids it.")
    betas = betas_of(planar_run(size * np.diag([1, ratio]), direction(angle), 1, 2))
    if not len(betas):
        return wrong("From this start, the run ends before it computes a β. Change the angle.")
    if abs(betas[0] + 1) <= 0.03:
        return right("Here r₀ᵀAr₀ ≈ 0: the nearest point on the line is r₀ itself.")
    if abs(betas[0] - 1) <= 0.03:
        return wrong("That is β₁ = +1. Check the sign.")
    need = f"β₁ = {betas[0]:.3f}. You need r₀ᵀAr₀ = 0"
    if (size - 1) * (size * ratio - 1) >= 0:
        return wrong(f"{need}, so the eigenvalues of M must lie on both sides of 1.")
    return wrong(f"{need}. That is possible with this A, so turn the start.")


def _indefinite(rng: np.random.Generator, case: int) -> Inputs:
    Q = np.linalg.qr(rng.normal(size=(3 + case, 3 + case)))[0]
    M = Q @ np.diag([rng.uniform(1.2, 3), *rng.uniform(-1, 0.8, 2 + case)]) @ Q.T
    return (((M + M.T) / 2).round(2),)


def _stalls(x0: np.ndarray, M: np.ndarray, power: int = 1) -> bool:
    """Whether r = A^power x0 has rᵀAr = 0."""
    if x0.shape != (len(M),) or not x0.any():
        return False
    A = np.eye(len(M)) - M
    r = np.linalg.matrix_power(A, power) @ x0
    return bool(abs(r @ A @ r) <= 1e-7 * abs(r @ r))


def _modes_in(x0: np.ndarray, M: np.ndarray) -> int:
    """How many eigenvectors of M have a nonzero component in x0."""
    if x0.shape != (len(M),):
        return 0
    return int(np.count_nonzero(np.abs(x0 @ np.linalg.eigh(M)[1]) > 1e-7 * norm(x0)))


_B = code_exercise(
    "stalling-start",
    _stalls,
    _indefinite,
    "a nonzero vector x0 whose residual r0 = A x0 has r0ᵀ A r0 = 0",
    unique=False,
)
_B.symptom(
    "That vector is a correct r₀. Return the x₀ whose residual it is.",
    lambda x0, M: _stalls(x0, M, power=0),
)
_B.symptom(
    "You multiplied r₀ by A. Solve A x₀ = r₀ instead.", lambda x0, M: _stalls(x0, M, power=-1)
)
_B.symptom(
    "The condition is on A = I − M, not on M.", lambda x0, M: _stalls(x0, np.eye(len(M)) - M)
)
_B.symptom("x₀ = 0 is the solution, not a stall.", lambda x0, M: not x0.any())
_B.symptom(
    "Did you take the square root of a negative eigenvalue? Use its absolute value.",
    lambda x0, M: not np.isfinite(x0).all(),
)
_B.symptom(
    "One eigenvector gives no stall. Mix two eigenvectors of A whose eigenvalues differ in sign.",
    lambda x0, M: _modes_in(x0, M) == 1,
)
_B.symptom(
    "Two eigenvectors are enough, but not with these weights. If r₀ = av + bw, where v and w are "
    "unit eigenvectors of A with eigenvalues μ and ν, you need a²μ + b²ν = 0.",
    lambda x0, M: _modes_in(x0, M) == 2,
)
_B.symptom(
    "r₀ᵀAr₀ is not 0. Build r₀ from eigenvectors of A, which are the columns of what eigh returns.",
    lambda x0, M: _modes_in(x0, M) > 2,
)

WARM_UPS["step-without-beta"] = WarmUp(
    0.4,
    "Sw = (4, 2) and ‖w‖² = 5, so z₁ = (0.8, 0.4). You did not need β.",
    {
        2: "That is the second entry of Sw. Now divide by ‖w‖².",
        2 / 5**0.5: "Divide by ‖w‖² = 5, not by ‖w‖.",
        -0.4: "Check the signs: r₀ᵀw = −1, and the term with it is subtracted.",
        0.8: "That is the first entry of z₁. Give the second.",
    },
)
