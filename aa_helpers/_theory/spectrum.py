"""Test problems with many eigenvalues.

One has an adjustable spectrum, and one has an added nonlinear term. The third is for the figure
in which the reader chooses the roots of a residual polynomial.
"""

from collections.abc import Callable

import numpy as np

from .._memo import memo
from .._polynomials import residual_polynomial
from .._solver import anderson
from .._solver.run import Run
from ..problems import LinearProblem, with_spectrum
from .statements import Trial, judge
from .statements.finding import Finding

N = 50


@memo
def shaped(smallest: float, largest: float, height: float) -> tuple[LinearProblem, np.ndarray]:
    """The problem, and its eigenvalues."""
    problem = with_spectrum(N, smallest=smallest, largest=largest, height=height)
    return problem, np.linalg.eigvals(problem.M) if height else np.linalg.eigvalsh(problem.M)


@memo
def shaped_run(problem: LinearProblem, m: int | None, steps: int, rtol: float = 1e-250) -> Run:
    return anderson(problem.q, problem.x0, m, max_iter=steps, rtol=rtol)


def plain_norms(lam: np.ndarray, steps: int) -> np.ndarray:
    """‖r_k‖ / ‖r_0‖ of the plain iteration: M is normal, and x_0 has as much of every mode."""
    modes = np.abs(1 - lam) * np.abs(lam) ** np.arange(steps + 1)[:, None]
    return np.linalg.norm(modes, axis=1) / np.linalg.norm(modes[0])


Polynomial = Callable[[np.ndarray], np.ndarray]
MODES = np.arange(1, 10) / 10
_LINEAR = with_spectrum(20, smallest=-0.5, largest=0.85)
_B = np.cos(np.arange(20.0) ** 2)
_FIXED_POINT = np.linalg.solve(np.eye(20) - _LINEAR.M, _B)


@memo
def bent_run(m: int, bend: float) -> tuple[Run, np.ndarray, Finding]:
    """A run, the residuals r_1, r_2, … by the formula, and what that says of the proposition."""
    trial = Trial(_LINEAR.M, _LINEAR.x0, m, 20, _B)

    def q(x: np.ndarray) -> np.ndarray:
        # The bend keeps the fixed point and the slope there, so any gap is due to curvature.
        return trial.q(x) + bend * (1 - np.cos(x - _FIXED_POINT)) / 3

    run = anderson(q, _LINEAR.x0, m, max_iter=20, rtol=0) if bend else trial.run
    r = run.residuals
    blends = [
        (1 + beta.sum()) * r[j] - beta @ r[j - len(beta) : j][::-1]
        for j, beta in enumerate(run.betas)
    ]
    off = Finding("Proposition 2.1", "does not apply", "q is not linear", "")
    return run, blends @ _LINEAR.M.T, off if bend else judge("2.1", trial)


@memo
def four_steps(m: int) -> Polynomial:
    """p_4 of AA(m), from the start whose residual is 1 in every mode."""
    return residual_polynomial(anderson(lambda x: MODES * x, 1 / (1 - MODES), m, max_iter=4), 4)
