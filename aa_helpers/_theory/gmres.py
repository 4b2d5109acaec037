"""GMRES residuals for A = I - M, with steps counted as for AA so that the two can be compared."""

from collections.abc import Callable, Iterator

import numpy as np

from .._least_squares import STALL, norm, row_norms
from .._memo import memo
from .._solver import anderson
from ..problems import LinearProblem
from .plane import direction

GOAL, RACE, WINDOWS = 1e-8, 150, (1, 2, 3, 4, 5, 6, None)


def gmres_norms(
    multiply: Callable[[np.ndarray], np.ndarray],
    r0: np.ndarray,
    steps: int,
    restart: int | None = None,
) -> np.ndarray:
    """‖r_0‖, ‖r_1‖, … of SciPy's GMRES, where `multiply` applies M.

    There are `steps` steps, or fewer if the residual reaches rounding level.
    """
    from scipy.sparse.linalg import LinearOperator, gmres

    size, relative = norm(r0), [1.0]
    if size > 0 and steps > 0:
        cycle = min(restart or steps, steps, len(r0))
        gmres(
            LinearOperator((len(r0),) * 2, matvec=lambda v: v - multiply(v), dtype=r0.dtype),
            r0 / size,
            rtol=1e-15,
            restart=cycle,
            maxiter=-(-steps // cycle) if restart else 1,
            callback=relative.append,
            callback_type="pr_norm",  # with the default, maxiter would count something else
        )
    return size * np.array(relative[: steps + 1])


def gmres_steps(
    multiply: Callable[[np.ndarray], np.ndarray],
    r0: np.ndarray,
    steps: int,
    restart: int | None,
    rtol: float,
    noise: float = 0,
) -> Iterator[np.ndarray]:
    """The vectors r_0, r_1, …, where `multiply` applies A. SciPy gives only lengths, and slowly.

    r_k is r_0 less its projection onto A r_0, …, Aᵏ r_0. The run ends early once ‖r_k‖ is down to
    rtol ‖r_0‖, or those vectors bring nothing new.
    """
    yield (r := r0)
    goal, basis = rtol * norm(r0), np.empty((restart or min(steps, len(r0) + 1), len(r0)), r0.dtype)
    for k in range(steps):
        if (size := norm(r)) <= goal:
            return
        known = basis[: k % len(basis)]
        v = multiply(known[-1] if len(known) else r / size)
        least = max(noise, STALL * norm(v))
        for _ in range(2 if len(known) else 0):  # once is not enough in floating point
            v -= known.dot(v.conj()).conj().dot(known)
        if (length := norm(v)) <= least:
            return
        basis[len(known)] = v = v / length
        yield (r := r - np.vdot(v, r) * v)


def gmres_residuals(
    M: np.ndarray, r0: np.ndarray, steps: int, restart: int | None = None, rtol: float = STALL
) -> np.ndarray:
    """`gmres_steps` in rows, for a small M."""
    A = np.eye(len(M)) - M
    return np.array([*gmres_steps(A.dot, r0 + 0.0, steps, restart, rtol, STALL * np.abs(A).max())])


@memo
def gmres_racer(problem: LinearProblem, restart: int | None) -> np.ndarray:
    r0 = problem.x0 - problem.q(problem.x0)
    return row_norms(gmres_residuals(problem.M, r0, RACE, restart, GOAL))


@memo
def window_costs(M: np.ndarray, angle: float, steps: int) -> list[int | None]:
    """The steps that each window takes to the goal, or None if it does not get there."""
    costs: list[int | None] = []
    for m in WINDOWS:
        if m != 1 and costs[-1] is not None and costs[-1] <= len(costs) + 1:
            costs.append(costs[-1])  # the last window arrived before it forgot anything
            continue
        run = anderson(M.dot, direction(angle), m, max_iter=steps, rtol=GOAL)
        costs.append(len(run.betas) if run.status == "converged" else None)
    return costs
