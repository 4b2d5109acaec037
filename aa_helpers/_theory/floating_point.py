"""Rounding error in β: regularisation, the normal equations against QR, and backward errors."""

from functools import lru_cache

import numpy as np

from .._least_squares import EPS, in_high_precision, norm, regularised, row_norms
from .._solver import anderson
from ..problems import REGULARISATION_EXAMPLE as EXAMPLE
from . import spectrum
from .plane import betas_of, direction

LONGEST = 300
WIDEST = 16


@lru_cache(maxsize=80)  # every stop of the slider
def regularised_run(
    m: int, shift: float = 0, scaled: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """‖x_k - x*‖ and ‖r_k - r_{k-1}‖² on the regularisation example, down to rounding level."""
    solve = (regularised(0, shift) if scaled else regularised(shift)) if shift else None
    run = anderson(EXAMPLE.q, EXAMPLE.x0, m, max_iter=LONGEST, rtol=0, solve=solve)
    errors = row_norms(run.iterates - EXAMPLE.solution)
    end = np.argmax(np.r_[errors, 0] < 2e-15) + 1
    squares = row_norms(np.diff(run.residuals[:end], axis=0)) ** 2
    return errors[:end], np.where(squares > 0, squares, np.nan)


def _by_qr(R: np.ndarray, r: np.ndarray) -> np.ndarray:
    """Plain QR, with no test of the rank."""
    Q, T = np.linalg.qr(R)
    return -np.linalg.solve(T, Q.T @ r)


SOLVES = _by_qr, regularised()


@lru_cache(maxsize=64)
def beta_errors(smallest: float) -> np.ndarray:
    """For each m, on the first full window: κ(R), and the error in β by QR and normal equations."""
    problem, _ = spectrum.shaped(smallest, 0.95, 0)
    run, rows = anderson(problem.q, problem.x0, None, max_iter=WIDEST, rtol=0, solve=_by_qr), []
    for m in range(1, WIDEST + 1):
        r = run.residuals[m]
        R = (r - run.residuals[m - 1 :: -1]).T
        truth = in_high_precision(R, r)
        errors = [norm(solve(R, r) - truth) / norm(truth) for solve in SOLVES]
        rows.append([np.linalg.cond(R / row_norms(R.T)), *errors])
    return np.transpose(rows)


def whole_runs(smallest: float, m: int) -> list[np.ndarray]:
    """‖r_k‖ / ‖r_0‖ with each of the two solves."""
    problem, _ = spectrum.shaped(smallest, 0.95, 0)
    runs = (anderson(problem.q, problem.x0, m, rtol=1e-12, solve=solve) for solve in SOLVES)
    return [run.residual_norms / run.residual_norms[0] for run in runs]


def backward_errors(M: np.ndarray, angle: float) -> tuple[np.ndarray, ...]:
    """The backward error and the error of each β_k, and then those of each x_k."""
    A, solution = np.eye(2) - M, EXAMPLE.solution
    error = norm(EXAMPLE.x0 - solution) * direction(angle)
    run = anderson(lambda x: M @ (x - solution) + solution, solution + error, max_iter=60, rtol=0)
    beta, errors, tiny = betas_of(run), run.iterates - solution, np.finfo(float).tiny

    def normal_equation(r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        columns = np.diff(r, axis=0)[:-1]
        return (columns**2).sum(axis=1), (columns * r[1:-1]).sum(axis=1)

    gram, right = normal_equation(run.residuals)
    of_beta = np.abs(gram * beta + right) / (np.abs(right) + gram * np.abs(beta) + tiny)
    # Unlike x - q(x), A (x - x*) keeps its digits near the solution.
    gram, right = normal_equation(errors @ A.T)
    off = np.abs(gram * beta + right) / (np.abs(right) + tiny + EPS * gram)
    sizes = norm(A @ solution) + np.linalg.norm(A, 2) * row_norms(run.iterates)
    of_x = row_norms(run.iterates @ A.T - A @ solution) / (sizes + tiny)
    return of_beta, off, of_x, row_norms(errors) / norm(solution)
