"""The EM algorithm for a mixture of two Poisson distributions, fitted to death-notice counts."""

import math
from itertools import islice
from typing import Any

import numpy as np

from .._least_squares import EPS
from .._memo import memo
from .._solver import anderson
from .._solver.run import Run
from .._theory.many_runs import Point, best_betas, blend, point, windows
from .practice import guarded

# Hasselblad's counts of death notices in The Times. The counts, the start and the fit are as
# given in the vignette of the R package SQUAREM. The unknowns are x = (p, μ₁, μ₂): a share p of
# the days has a Poisson number of deaths with mean μ₁, and the others with mean μ₂.
DAYS = np.array([162, 267, 271, 185, 111, 61, 27, 8, 3, 1])
"""The number of days with 0, 1, …, 9 deaths."""
DEATHS = np.arange(len(DAYS))
_LOG_FACTORIALS = np.array([math.log(math.factorial(count)) for count in DEATHS])
PUBLISHED_START = np.array([0.4462944, 5.3433981, 0.8713513])
PUBLISHED_FIT = np.array([0.6401136, 2.6634056, 1.2560968])


def poisson_parts(x: np.ndarray) -> np.ndarray:
    """Weight × probability of 0 … 9 deaths, in a row for each part. NaN outside the domain.

    Here and below, x may hold many points, in columns.
    """
    inside = (x[0] > 0) & (x[0] < 1) & (x[1:].min(axis=0) > 0)
    p, *means = np.where(inside, x, np.nan)[..., None]
    return np.array([p, 1 - p]) * np.exp(DEATHS * np.log(means) - means - _LOG_FACTORIALS)


def em_step(x: np.ndarray) -> np.ndarray:
    """q for the two Poissons: share the days out between the parts, and fit each to its share."""
    parts = poisson_parts(x)
    shares = DAYS * parts / parts.sum(axis=0)
    totals = shares.sum(axis=-1)
    return np.array([totals[0] / DAYS.sum(), *(shares @ DEATHS / totals)])


def misfit(x: np.ndarray) -> np.ndarray:
    """Minus the log-likelihood of the counts, which every EM step lowers."""
    return -np.log(poisson_parts(x).sum(axis=0)) @ DAYS


WINDOW, STEPS, TOLERANCE = 3, 100, 1e-8
BEST, OTHER, OUTSIDE, UNFINISHED = range(4)
"""How a run ends: at the best fit, at another fixed point, outside the domain, or not at all."""


def fates(starts: np.ndarray, guard: str) -> np.ndarray:
    """How each run ends. `guard` is "none", "safeguard" or "objective"."""
    running: np.ndarray = np.arange(starts.shape[1])
    ends, held = np.full_like(running, UNFINISHED), np.zeros_like(running)  # points in the window

    def step(window: list[Point], k: int) -> Point:
        nonlocal held
        x = blend(window, best_betas(window, held)[0]) if k else window[0].qx
        fit = np.isfinite(qx := em_step(x)).all(axis=0)
        if guard == "objective":
            fit &= misfit(x) <= misfit(window[0].x) * (1 + 16 * EPS)
        back = ~fit & (held > 0) & (guard != "none")
        x, held = np.where(back, window[0].qx, x), np.where(back, 0, held + 1)
        qx[:, back] = em_step(x[:, back])
        return point(x, qx)

    with np.errstate(all="ignore"):
        for window in islice(windows(step, [point(starts, em_step(starts))], WINDOW), STEPS + 1):
            size = np.linalg.norm(window[0].r, axis=0)
            ends[running[~np.isfinite(size)]] = OUTSIDE
            ends[running[size <= TOLERANCE]] = _kinds(window[0].x[:, size <= TOLERANCE])
            going = np.isfinite(size) & (size > TOLERANCE)
            running, held = running[going], held[going]
            window[:] = [Point(*(part[..., going] for part in old)) for old in window]
    return ends


def _kinds(x: np.ndarray) -> np.ndarray:
    """BEST if x is the published fit to three decimals, with its parts in either order."""
    ordered = np.where(x[1] > x[2], x, [1 - x[0], x[2], x[1]])
    return np.where(np.abs(ordered.T - PUBLISHED_FIT).max(axis=1) < 1e-3, BEST, OTHER)


MEANS = (np.arange(2, 61) / 10).tolist()


@memo
def fit_from(share: float, first: float, second: float, m: int, guard: str = "none") -> Run:
    limits: dict[str, Any] = {"max_iter": STEPS, "rtol": 0, "atol": TOLERANCE}
    return anderson(em_step, [share, first, second], m, **limits, **guarded(guard, misfit))


def fate(run: Run) -> int:
    if run.status == "converged":
        return int(_kinds(run.x[:, None])[0])
    return OUTSIDE if run.status == "diverged" else UNFINISHED


def excess(run: Run) -> np.ndarray:
    return misfit(run.iterates.T) - misfit(PUBLISHED_FIT)


@memo
def map_of_fates(guard: str) -> np.ndarray:
    """For p = 1/2, swapping the means only renames the parts, so half of the square will do."""
    rows, columns = np.triu_indices(len(MEANS))
    starts = np.array([np.full(len(rows), 0.5), *np.take(MEANS, [columns, rows])])
    square = np.empty((len(MEANS),) * 2)
    square[rows, columns] = square[columns, rows] = fates(starts, guard)
    return square
