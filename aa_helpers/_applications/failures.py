"""Two problems on which unguarded Anderson acceleration fails, each with its objective."""

import math

import numpy as np

# The convex problem of Mai and Johansson, arXiv:1910.08590. Its minimum is at 0.
CYCLE_START = 2.1
CYCLE = 249 * np.array([1, 5**0.5 - 2, -1, 2 - 5**0.5])
"""The four points that AA(1) comes to visit in turn, from CYCLE_START."""


def convex_objective(x: np.ndarray) -> np.ndarray:
    """A steep parabola inside (-1, 1), joined smoothly to shallow ones. Entry by entry."""
    return np.where(np.abs(x) < 1, 12.5 * x**2, x**2 / 20 + 24.9 * np.abs(x) - 12.45)


def gradient_step(x: np.ndarray) -> np.ndarray:
    """q = x - f′/25 for `convex_objective`. Entry by entry."""
    return x - np.where(np.abs(x) < 1, 25 * x, x / 10 + 24.9 * np.sign(x)) / 25


# Hasselblad's counts of death notices in The Times. The counts, the start and the fit are as
# given in the vignette of the R package SQUAREM. The unknowns are x = (p, μ₁, μ₂): a share p of
# the days has a Poisson number of deaths with mean μ₁, and the others with mean μ₂.
DAYS = np.array([162, 267, 271, 185, 111, 61, 27, 8, 3, 1])
"""The number of days with 0, 1, …, 9 deaths."""
DEATHS = np.arange(len(DAYS))
_LOG_FACTORIALS = np.array([math.log(math.factorial(count)) for count in DEATHS])
PUBLISHED_START = np.array([0.4462944, 5.3433981, 0.8713513])
PUBLISHED_FIT = np.array([0.6401136, 2.6634056, 1.2560968])
PUBLISHED_MISFIT = 1989.946
PUBLISHED_EVALUATIONS = {"EM": 2909, "SQUAREM": 72}
"""From PUBLISHED_START to ‖r‖ < 1e-8."""


def poisson_parts(x: np.ndarray) -> np.ndarray:
    """Weight × probability of 0 … 9 deaths, in a row for each part. NaN outside the domain."""
    p, means = x[0], x[1:, None]
    if not (0 < p < 1 and means.min() > 0):
        return np.full((2, len(DAYS)), np.nan)
    logs = [[math.log(mean)] for mean in x[1:]]
    return np.array([[p], [1 - p]]) * np.exp(DEATHS * logs - means - _LOG_FACTORIALS)


def em_step(x: np.ndarray) -> np.ndarray:
    """q for the two Poissons: share the days out between the parts, and fit each to its share."""
    parts = poisson_parts(x)
    shares = DAYS * parts / parts.sum(axis=0)
    totals = shares.sum(axis=1)
    return np.array([totals[0] / DAYS.sum(), *(shares @ DEATHS / totals)])


def misfit(x: np.ndarray) -> float:
    """Minus the log-likelihood of the counts, which every EM step lowers."""
    return float(-DAYS @ np.log(poisson_parts(x).sum(axis=0)))


def is_best_fit(x: np.ndarray) -> bool:
    """Whether x is the published fit to three decimals, with its parts in either order."""
    swapped = np.array([1 - x[0], x[2], x[1]])
    return any(np.abs(fit - PUBLISHED_FIT).max() < 1e-3 for fit in (x, swapped))


def random_starts(count: int = 40, seed: int = 0) -> np.ndarray:
    """One start in each row, with p between 0.05 and 0.95 and the means between 0.2 and 6."""
    return np.random.default_rng(seed).uniform([0.05, 0.2, 0.2], [0.95, 6, 6], (count, 3))
