"""Two problems on which AA fails: a convex one where AA(1) cycles, and a map with noise."""

from typing import Any

import numpy as np

from .._least_squares import row_norms
from .._memo import memo
from .._solver import anderson
from .._solver.run import Run
from ..problems import with_spectrum
from .practice import guarded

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


@memo
def valley_run(start: float, m: int, guard: str = "none") -> tuple[Run, dict[int, float]]:
    """A run, and the point that was rejected at each step at which it fell back."""
    tried: list[float] = []

    def objective(x: np.ndarray) -> np.ndarray:
        tried.append(float(x))
        return convex_objective(x)

    run = anderson(gradient_step, start, m, max_iter=60, **guarded(guard, objective))
    rejected = [x for x in tried if x not in run.iterates]
    return run, dict(zip(run.rejected, rejected, strict=False))


NOISY_STEPS = 120
_NOISELESS = with_spectrum(50, largest=0.9)


@memo
def _errors_of_size_one() -> np.ndarray:
    draws = np.random.default_rng(0).standard_normal((NOISY_STEPS + 1, 50))
    return draws / row_norms(draws)[:, None]


@memo
def noisy_run(noise: float, m: int, atol: float) -> Run:
    errors = iter(noise * _errors_of_size_one())
    limits: dict[str, Any] = {"max_iter": NOISY_STEPS, "rtol": 0, "atol": atol}
    return anderson(lambda x: _NOISELESS.q(x) + next(errors), _NOISELESS.x0, m, **limits)
