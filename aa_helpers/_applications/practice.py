"""Fixed-point problems from practice, each with a reference solution computed without AA.

The Poisson, PageRank and H-equation problems are written out in ../problems.py.
SciPy is imported where it is used, so that the web site fetches it only for those figures.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import problems
from .._memo import memo
from .._solver import anderson
from .._solver.run import Run
from ..problems import Problem

BRATU_LIMIT = 3.513  # just under the fold of the discrete problem, beyond which it has no solution
PAGES, GROUPS = 400, 20  # of the made-up web
BUDGET = 300  # evaluations of q


def h_equation_map(n: int, c: float) -> Callable[[np.ndarray], np.ndarray]:
    """The q of `problems.h_equation`, without the wait for its solution."""
    return problems._h_map(problems._h_kernel(n, c))


@memo
def poisson(side: int, method: str) -> Problem:
    return problems.poisson(side, method)


@memo
def pagerank(alpha: float) -> Problem:
    return problems.pagerank(PAGES, alpha)


def mixture_sample(separation: float, count: int = 1000) -> np.ndarray:
    """Draws from two unit normals, 35% of them from the left one."""
    centres = np.where(np.arange(count) < 0.35 * count, -0.5, 0.5) * separation
    return centres + np.random.default_rng(0).standard_normal(count)


def mixture_log_parts(x: np.ndarray, data: np.ndarray) -> np.ndarray:
    """log(weight × density) of each part, for x = (log-odds of the first part, two means).

    Log-odds rather than a weight, because an accelerated step could leave the interval [0, 1].
    """
    log_weights = -np.logaddexp(0, [[-x[0]], [x[0]]])
    return log_weights - (data - x[1:, None]) ** 2 / 2 - np.log(2 * np.pi) / 2


def mixture_misfit(separation: float) -> Callable[[np.ndarray], float]:
    """Minus the log-likelihood of the sample, which every EM step lowers."""
    data = mixture_sample(separation)

    def misfit(x: np.ndarray) -> float:
        left, right = mixture_log_parts(x, data)
        # This is logaddexp, which NumPy computes one number at a time.
        return -(np.maximum(left, right) + np.log1p(np.exp(-np.abs(left - right)))).sum()

    return misfit


@memo
def mixture(separation: float) -> Problem:
    """EM for a mixture of two unit normals. Checked by maximising the likelihood directly."""
    from scipy.optimize import minimize

    data, misfit = mixture_sample(separation), mixture_misfit(separation)

    def q(x: np.ndarray) -> np.ndarray:
        parts = mixture_log_parts(x, data)
        shares = np.exp(parts - parts.max(axis=0))
        shares /= shares.sum(axis=0)
        totals = shares.sum(axis=1)
        with np.errstate(divide="ignore"):  # an emptied part gives the status "diverged"
            return np.r_[np.log(totals[0] / totals[1]), shares @ data / totals]

    start = np.array([0.0, -1, 1])
    best = minimize(
        lambda x: misfit(x) / len(data),
        start,
        method="BFGS",
        jac="3-point",
        options={"gtol": 1e-10},
    )
    return Problem(q, start, best.x)


def bratu_branch(theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The strength and the peak of u = 2 log(cosh(θ/4) / cosh(θ(t - 1/2)/2)), an exact solution."""
    return theta**2 / (2 * np.cosh(theta / 4) ** 2), 2 * np.log(np.cosh(theta / 4))


@memo
def bratu(strength: float, height: float = 0, n: int = 100) -> Problem:
    """Picard iteration for -u'' = strength · exp(u) with u = 0 at both ends, from an arch.

    Checked by Newton's method from zero, which finds the lower of the two solutions.
    """
    from scipy.linalg import solve_banded

    t = np.arange(1, n + 1) / (n + 1)
    bands = np.outer([-1, 2, -1], np.full(n, (n + 1.0) ** 2))
    green = np.minimum.outer(t, t) * (1 - np.maximum.outer(t, t)) / (n + 1)  # inverse of the bands
    u = np.zeros(n)
    for _ in range(30 if strength <= BRATU_LIMIT else 0):
        source = strength * np.exp(u)
        defect = -np.diff(np.r_[0, u, 0], 2) * (n + 1) ** 2 - source
        u -= solve_banded((1, 1), bands - np.outer([0, 1, 0], source), defect)
    solution = u if strength <= BRATU_LIMIT else np.full(n, np.nan)
    return Problem(lambda u: green @ (strength * np.exp(u)), 4 * height * t * (1 - t), solution)


def guarded(guard: str, objective: Callable[[np.ndarray], Any]) -> dict[str, Any]:
    """The arguments of `anderson` for the guard "none", "safeguard" or "objective"."""
    return {"objective": objective} if guard == "objective" else {"safeguard": guard != "none"}


@memo
def solved(problem: Problem, m: int = 0, **options: Any) -> Run:
    return anderson(problem.q, problem.x0, m, max_iter=BUDGET - 1, **options)


@memo
def link_eigenvalues() -> np.ndarray:
    return np.linalg.eigvals(problems._web_links(PAGES).toarray())


@memo
def mixture_run(separation: float, m: int, guard: str, **options: Any) -> tuple[Run, np.ndarray]:
    """A run, and how far the log-likelihood of each iterate is below that of the direct fit."""
    problem, misfit = mixture(separation), mixture_misfit(separation)
    run = solved(problem, m, **options, **guarded(guard, misfit))
    return run, np.array([misfit(x) for x in run.iterates.clip(-1e6, 1e6)]) - misfit(
        problem.solution
    )
