"""AA(1) for 2 × 2 matrices: worst factors over a grid, residual directions, and restarts."""

import math

import numpy as np

from .._memo import drafted
from . import plane, regimes
from .factors import planar_factors

REACH, LAST_STEP = 2, 40


@drafted
def worst_map(diagonal: tuple[float, float], draft: bool) -> np.ndarray:
    """The worst factor over a grid of (M₁₂, M₂₁), row by row from the bottom."""
    side, starts = (20, 6) if draft else (64, 16)
    centres = REACH * (2 * np.arange(side) + 1 - side) / side
    x0s, rows = plane.direction((np.arange(starts) + 0.37) * 180 / starts), []
    for lower in np.array_split(centres[: side // 2], 1 + side**2 * starts // 16_000):
        entries = np.broadcast_arrays(diagonal[0], centres, lower[:, None], diagonal[1])
        rows.append(worst_factors(np.stack(entries, -1).reshape(-1, 2, 2), x0s, 100))
    # Negating both corners only mirrors the problem and its starts, so half the map will do.
    half = np.concatenate(rows)
    return np.r_[half, half[::-1]].reshape(side, side)


def directions_and_ratios(M: np.ndarray, x0: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their directions, and y_k, for as long as these are more than rounding."""
    run = regimes.track(M, x0, LAST_STEP + 1)
    rs = run.units @ (np.eye(2) - M).T
    lengths = np.hypot(*rs.T)
    with np.errstate(divide="ignore", invalid="ignore"):  # a singular A
        ratios = np.exp(np.diff(run.log_sizes)) * lengths[1:] / lengths[:-1]
    count = np.logical_and.accumulate((ratios > 1e-12) & (lengths[:-1] > 1e-12)).sum()
    return rs[: count + 1] / np.maximum(lengths[: count + 1, None], 1e-300), ratios[:count]


@drafted
def restarted_by_angle(M: np.ndarray, draft: bool) -> tuple[np.ndarray, np.ndarray]:
    """Over a half turn, and again around the peak, which can be sharp."""
    angles = np.linspace(0, 180, 361)
    factors = restarted_factors(M, plane.direction(angles), 100)
    if draft:
        return angles, factors
    closer = (angles[factors.argmax()] + np.linspace(-0.5, 0.5, 400)) % 180
    peak = restarted_factors(M, plane.direction(closer), 100)
    angles, factors = np.r_[angles, closer[peak.argmax()]], np.r_[factors, peak.max()]
    return np.sort(angles), factors[angles.argsort()]


def restarted_worst(a: float, b: float) -> float:
    """The worst factor of restarted AA(1) for a symmetric M with the eigenvalues a and b.

    The formula is Krzysik, De Sterck and Smith's (arXiv:2312.04776).
    """
    return math.sqrt(abs(a * b * (a - b)) / (abs(a * (a - 1)) + abs(b * (b - 1))))


def restarted_factors(M: np.ndarray, x0s: np.ndarray, k: int) -> np.ndarray:
    """σ_k of restarted AA(1), from the starts in rows."""
    return planar_factors(M, x0s.T[None], k, plain=range(0, k, 2))


def worst_factors(Ms: np.ndarray, x0s: np.ndarray, k: int) -> np.ndarray:
    """For each matrix of a stack, the largest σ_k of AA(1) over the starts in rows."""
    return planar_factors(Ms, x0s.T[None], k).max(axis=1)
