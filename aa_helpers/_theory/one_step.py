"""The angle and length ratio of successive AA(1) residuals, and the bounds of Theorem 3.7."""

from functools import cache

import numpy as np

from .._least_squares import norm
from .._solver.run import Run
from .plane import direction
from .statements.window_one import angles_and_ratios, gain


def projected_norms(run: Run) -> np.ndarray:
    """‖z_0‖, ‖z_1‖, …, from the β that the run used."""
    r, steps = run.residuals, enumerate(run.betas)
    return np.array([norm(r[k] + b @ (r[k] - r[k - len(b) : k][::-1])) for k, b in steps])


@cache
def band(c: float) -> np.ndarray:
    """The outline of √B ≥ c, which is y = cos φ ± sin φ √(1/c² − 1), as degrees and ratios."""
    degrees = 180 * np.linspace(0, 1, 61) ** 1.5
    cos, sin = direction(degrees).T
    spread = sin * np.sqrt(1 / c**2 - 1)
    return np.c_[[degrees, cos + spread], [degrees[::-1], (cos - spread)[::-1]]]


def shapes_of(run: Run) -> np.ndarray:
    """(φ_k in degrees, y_k) for k = 1, 2, …"""
    phi, y = angles_and_ratios(run)
    return np.c_[np.degrees(phi), y]


def bounds(M: np.ndarray, run: Run) -> np.ndarray:
    """The least, the true and the greatest ‖r_{k+1}‖ / ‖r_k‖, in a column for each k = 1, 2, …"""
    norms, (high, low) = run.residual_norms, np.linalg.svdvals(M)
    ratios = norms[2:] / norms[1:-1]
    gains = gain(*angles_and_ratios(run))[: len(ratios)]
    return np.array([low * gains, ratios, high * gains])
