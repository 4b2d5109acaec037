"""The exercises of lesson 12."""

import numpy as np

from .. import anderson
from .._applications import practice
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, numbers


@slider_exercise("damp-jacobi", "poisson")
def _damp_jacobi(
    side: int, splitting: str, m: int, damping: float, restart: bool, k: int
) -> Feedback:
    if (side, splitting, m) != (16, "jacobi", 1):
        return wrong("Choose Jacobi and m = 1, and keep the grid side at 16.")
    problem = practice.poisson(side, splitting)
    run = anderson(
        problem.q, problem.x0, m, max_iter=299, rtol=1e-5, damping=damping, restart=restart
    )
    if run.status == "converged":
        return right(
            "Damping moves the eigenvalues near −1 towards 0, so their modes shrink quickly."
        )
    if damping > 1:
        return wrong("Damping above 1 moves the eigenvalues near −1 to values below −1.")
    slow = "The residual stays above 10⁻⁵."
    if damping < 0.5:
        return wrong(f"{slow} Such a small d moves every eigenvalue towards 1.")
    if restart and damping <= 0.7:
        return wrong(f"{slow} Restarting discards the only earlier step that AA(1) has.")
    if damping < 1:
        return wrong(f"{slow} The idea is right: damp a little more, with a smaller d.")
    return wrong(f"{slow} What does damping d do to an eigenvalue near −1?")


def _sor_step(
    A: np.ndarray,
    b: np.ndarray,
    x: np.ndarray,
    omega: float,
    used: Part = lambda A: np.tril(A, -1),
    diagonal: Part = np.diag,
) -> np.ndarray:
    return x + np.linalg.solve(np.diag(diagonal(A)) / omega + used(A), b - A @ x)


def _without_the_old_entry(A: np.ndarray, b: np.ndarray, x: np.ndarray, omega: float) -> np.ndarray:
    return np.linalg.solve(np.diag(np.diag(A)) / omega + np.tril(A, -1), b - np.triu(A, 1) @ x)


_B = code_exercise(
    "sor-step",
    _sor_step,
    lambda rng, case: (
        (numbers(rng, 2 + case, 2 + case) + 3 * np.eye(2 + case)).round(2),
        numbers(rng, 2 + case),
        numbers(rng, 2 + case),
        round(0.5 + 0.22 * case, 2),
    ),
    "the next iterate, an array shaped like x",
)
_B.mistake(
    "Check the sign of the residual: each correction follows b − Ax.",
    lambda A, b, x, omega: _sor_step(A, b, x, -omega),
)
_B.mistake("That is Gauss–Seidel: ω is missing.", lambda A, b, x, _: _sor_step(A, b, x, 1))
_B.mistake(
    "That is Gauss–Seidel, damped afterwards. Apply ω inside the sweep.",
    lambda A, b, x, omega: x + omega * (_sor_step(A, b, x, 1) - x),
)
_B.mistake(
    "ω multiplies the correction, not the new value: keep 1 − ω of the old entry.",
    _without_the_old_entry,
)
_B.mistake("That is damped Jacobi. Use each new entry as soon as you have it.", used=np.zeros_like)
_B.mistake("Sweep from the first unknown to the last.", used=lambda A: np.triu(A, 1))
_B.mistake(
    "Divide each correction by the diagonal entry A[i, i].", diagonal=lambda A: np.ones(len(A))
)
