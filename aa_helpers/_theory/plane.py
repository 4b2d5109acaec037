"""Helpers for 2 × 2 problems: angles in degrees, eigenvectors of M, runs and their factors."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._least_squares import NEGLIGIBLE, norm, row_norms
from .._memo import memo
from .._solver import anderson
from .._solver.run import Run
from . import regimes
from .factors import convergence_factors, smooth_factor

_CRAWL = np.array([0.98, 0.95])  # the diagonal of M in the race that opens the course


def direction(angle: float | np.ndarray) -> np.ndarray:
    """Unit vectors at angles in degrees, along the last axis. 90° gives exactly (0, 1)."""
    quarters, rest = np.divmod(angle, 90)
    turn = np.array([1, 1j, -1, -1j])[np.asarray(quarters, dtype=int) % 4]
    z = turn * np.where(rest == 45, (1 + 1j) * np.sqrt(0.5), np.exp(1j * np.radians(rest)))
    return np.stack([z.real, z.imag], axis=-1)


def angle_of(v: Any) -> float:
    return float(np.degrees(np.arctan2(v[1], v[0])) % 360)


def eigenvalues(M: np.ndarray) -> np.ndarray:
    """Of a 2 × 2 matrix, largest first. Rounding does not split a double eigenvalue."""
    half_gap, product = (M[0, 0] - M[1, 1]) / 2, M[0, 1] * M[1, 0]
    discriminant = half_gap**2 + product
    if abs(discriminant) <= NEGLIGIBLE * abs(product):
        discriminant = 0.0
    return np.trace(M) / 2 + np.array([1, -1]) * np.emath.sqrt(discriminant)


def spectral_radius(M: np.ndarray) -> float:
    return float(np.abs(eigenvalues(M)).max())


def is_scalar(M: np.ndarray) -> bool:
    return bool(np.array_equal(M, M[0, 0] * np.eye(2)))


def eigenvectors(M: np.ndarray) -> np.ndarray:
    """Unit eigenvectors as rows, the larger eigenvalue's first. There are none if λ is complex."""
    lam = eigenvalues(M)
    if lam.imag.any():
        return np.empty((0, 2))
    if is_scalar(M):
        return np.eye(2)
    rows = np.array([max(M - value * np.eye(2), key=norm) for value in lam])
    return rows[:, ::-1] * [1, -1] / np.hypot(*rows.T)[:, None]


def eigen_angles(M: np.ndarray) -> list[float]:
    """The directions of the eigenvectors, both ways, where they are special."""
    return [] if is_scalar(M) else [angle_of(way * v) for v in eigenvectors(M) for way in (1, -1)]


def named_eigenvectors(M: np.ndarray) -> list[tuple[np.ndarray, str]]:
    """The slow and the fast eigenvector, if M has two of different speeds."""
    vectors = eigenvectors(M)
    speeds = row_norms(vectors @ M.T)
    if len(speeds) < 2 or np.ptp(speeds) < 1e-6:
        return []
    return list(zip(vectors[np.argsort(-speeds)], ("slow", "fast"), strict=True))


def stalling_angles(M: np.ndarray) -> list[float]:
    """The directions of x₀ with r₀ᵀAr₀ = 0."""
    A = np.eye(2) - M
    form = A.T @ (A + A.T) @ A
    (low, high), V = np.linalg.eigh(form)
    if not low < 0 < high:
        return []
    starts = (V @ [one * np.sqrt(high), two * np.sqrt(-low)] for one in (1, -1) for two in (1, -1))
    return [round(a) if abs(a - round(a)) < 1e-9 else a for a in map(angle_of, starts)]


def scaled_start(M: np.ndarray, angle: float) -> np.ndarray:
    """The x₀ at this angle whose residual has ±1 as its larger entry, as in the examples."""
    x0 = direction(angle)
    size = np.abs(x0 - M @ x0).max()
    return x0 / size if size > NEGLIGIBLE else x0


@memo
def planar_run(M: np.ndarray, x0: np.ndarray, m: int | None, steps: int) -> Run:
    return until_arrival(anderson(M.dot, x0, m, max_iter=steps, rtol=1e-250))


def until_arrival(run: Run) -> Run:
    """Cut a run where one step leaves only rounding: whatever follows is an artefact."""
    norms = run.residual_norms
    arrivals = np.flatnonzero(norms[1:] <= NEGLIGIBLE * norms[:-1])
    if not arrivals.size:
        return run
    end = arrivals[0] + 2
    cut = {name: getattr(run, name)[:end] for name in ("iterates", "residuals", "residual_norms")}
    return replace(run, betas=run.betas[: end - 1], **cut)


def betas_of(run: Run) -> np.ndarray:
    """β_1, β_2, … of an AA(1) run."""
    return np.concatenate([np.empty(0), *run.betas])


def residual_pair(run: Run, k: int) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """Step k, or the last one taken, with r_{k-1}, r_k and r_{k+1} zoomed to unit size."""
    k = max(1, min(k, len(run.betas) - 1))
    r = np.vstack([run.residuals, np.zeros((2, 2))])[k - 1 : k + 2]
    old, current, new = r / (run.residual_norms[k - 1 : k + 1].max() or 1)
    return k, old, current, new


@memo
def factor(M: np.ndarray, angle: float, m: int | None = 1) -> float:
    """σ_100 of AA(m) from one start."""
    if m not in (0, 1):
        return float(convergence_factors(M, direction(angle), m)[0])
    return regimes.track(M, direction(angle), 100, plain=() if m else range(100)).factor(100)


@memo
def long_factor(M: np.ndarray, angle: float, steps: int = 1500) -> tuple[float, float]:
    """AA(1)'s factor by a smooth average, and how far the two halves of the run are from that."""
    logs = regimes.track(M, direction(angle), steps).log_sizes
    if len(logs) <= steps:
        return 0.0, 0.0
    whole, *halves = (float(smooth_factor(part)) for part in (logs, *np.array_split(logs, 2)))
    return whole, max(abs(half - whole) for half in halves)


@memo
def factors_by_angle(M: np.ndarray, m: int | None, count: int) -> tuple[np.ndarray, np.ndarray]:
    """σ_100 around the circle: `count` even steps per half turn, and the eigenvectors."""
    special = [angle_of(v) % 180 for v in eigenvectors(M)] if m else []
    angles = np.unique(np.r_[np.linspace(0, 180, count + 1), special])
    factors = convergence_factors(M, direction(angles), m)
    return np.r_[angles, angles + 180], np.tile(factors, 2)


def line_angles(vectors: np.ndarray) -> np.ndarray:
    """Directions in degrees, from 0 to 180, with v and −v counted as one."""
    return np.degrees(np.arctan2(vectors[..., 1], vectors[..., 0])).round(9) % 180


def on_track(angle: float | np.ndarray) -> np.ndarray:
    """A loop of starts. It is off centre, so that a run can take the width of the picture."""
    return direction(angle) - [0.7, 0]


@memo
def race_from(angle: float) -> list[np.ndarray]:
    """The iterates of the plain iteration and of AA(1), until 1% of the distance is left."""
    x0 = on_track(angle)
    plain = x0 * _CRAWL ** np.arange(240)[:, None]
    fast = anderson(lambda x: _CRAWL * x, x0, max_iter=16).iterates
    return [xs[: 1 + np.argmax(np.hypot(*xs.T) <= norm(x0) / 100)] for xs in (plain, fast)]
