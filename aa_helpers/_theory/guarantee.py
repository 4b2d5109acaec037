"""Convergence factors of AA for a symmetric M: the worst case, an example, and typical runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._least_squares import TINY
from .._solver import anderson
from .factors import smooth_factor
from .momentum import best_beta, norms_with_frozen

RHO, SMALLEST = 0.9, 0.3  # the ends of the spectrum, where the number of unknowns varies
STARTS, LAST_STEP = 20, 2000
MODES = 200  # of a typical problem


def worst_factor(rho: ArrayLike, m: int) -> np.ndarray:
    """The largest s for which T(s) is positive semidefinite, by bisection, for each ρ."""
    rhos = np.asarray(rho, dtype=float)
    distances = np.abs(np.subtract.outer(np.arange(m + 2), np.arange(m + 2)))
    low, high = np.zeros_like(rhos), rhos
    for _ in range(55):
        s = (low + high) / 2
        T = np.where(distances > 0, s[..., None, None] ** distances, rhos[..., None, None])
        is_semidefinite = np.linalg.eigvalsh(T)[..., 0] >= 0
        low, high = np.where(is_semidefinite, s, low), np.where(is_semidefinite, high, s)
    return low


def speed_up(factor: ArrayLike, rho: ArrayLike) -> np.ndarray:
    """How many plain steps one step of a method is worth, in the long run."""
    return np.log(factor) / np.log(rho)


@dataclass(frozen=True)
class Runs:
    """AA(1) on a diagonal M, with a run in each column."""

    log_sizes: np.ndarray  # log(‖r_k‖ / ‖r_0‖), in a row for each step
    shares: np.ndarray  # of ‖r_k‖² in each mode of the first run, in a row for each step

    @property
    def factors(self) -> np.ndarray:
        """Measured on the second half of each run, when its start has had time to fade."""
        return smooth_factor(self.log_sizes[len(self.log_sizes) // 2 :])


def aa1_runs(lam: np.ndarray, r0: np.ndarray, steps: int) -> Runs:
    """Each column of `lam` is a diagonal of M. A complex entry stands for a scaled rotation."""

    def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->j", a.conj(), b).real

    old = r0 / np.sqrt(dot(r0, r0))
    r, ratios, entries = lam * old, [], [old[:, 0]]
    for _ in range(steps):
        size = np.sqrt(dot(r, r))
        r, old = r / size, old / size  # this changes no β, and nothing underflows
        ratios.append(size)
        entries.append(r[:, 0].copy())
        w = r - old
        old, r = r, lam * (r - dot(w, r) / dot(w, w) * w)
    log_sizes = np.cumsum(np.log([np.ones_like(ratios[0]), *ratios]), axis=0)
    return Runs(log_sizes, np.abs(entries) ** 2)


def even_spectrum(n: int) -> np.ndarray:
    return np.linspace(SMALLEST, RHO, n)


@lru_cache(maxsize=24)
def random_runs(n: int) -> Runs:
    """From random starts, the same each time, with n evenly spaced eigenvalues."""
    lam = even_spectrum(n)[:, None]
    x0s = np.random.default_rng(0).standard_normal((n, STARTS))
    return aa1_runs(lam, (1 - lam) * x0s, LAST_STEP)


def spiral(rho: float, turn: float, steps: int) -> np.ndarray:
    """z_0 … z_steps of AA(1) for M = ρI, when z_1 is `turn` degrees from z_0 = (1, 0)."""
    theta = np.radians(turn)
    r0, r1 = rho * np.cos(theta) * np.array([np.cos(theta), np.sin(theta)]), np.array([rho, 0])
    x0, x1 = r0 / (1 - rho), r1 / (1 - rho)
    run = anderson(lambda x: rho * x, x0, extra_guesses=[x1], max_iter=steps + 1, rtol=0)
    return run.residuals[1:] / rho


def spiral_factor(rho: float, turn: ArrayLike) -> np.ndarray:
    """By the formula: the two turns have tangents whose product is 1 - ρ."""
    tangent = np.tan(np.radians(turn))
    return rho / ((1 + tangent**2) * (1 + ((1 - rho) / tangent) ** 2)) ** 0.25


def slowest_turn(rho: float) -> float:
    return float(np.degrees(np.arctan(np.sqrt(1 - rho))))


def typical_spectrum(rho: float) -> np.ndarray:
    """From 0 to ρ, and closer together at both ends, as for a discretised Laplacian."""
    return rho * (1 + np.cos(np.linspace(0, np.pi, MODES))) / 2


def _length_of_run(rho: float) -> int:
    """A run takes some multiple of 1 / (1 - ρ) steps to settle."""
    return max(200, round(20 / (1 - rho)))


@lru_cache(maxsize=64)
def typical_norms(rho: float, m: int) -> np.ndarray:
    """‖r_k‖ / ‖r_0‖ of AA(m), from an error of 1 in every mode."""
    lam = typical_spectrum(rho)
    steps = _length_of_run(rho)
    run = anderson(
        lambda x: lam * x, np.ones(MODES), m, max_iter=steps, rtol=1e-250, keep_history=False
    )
    return run.residual_norms / run.residual_norms[0]


def typical_factor(rho: float, m: int) -> float:
    logs = np.log(typical_norms(rho, m) + TINY)
    return float(smooth_factor(logs[len(logs) // 2 :]))


@lru_cache(maxsize=16)
def frozen_norms(rho: float, with_momentum: bool) -> np.ndarray:
    """The same for the plain iteration, or for the best frozen β, down to 1e-10."""
    beta = best_beta(rho) if with_momentum else 0
    return norms_with_frozen(beta, typical_spectrum(rho), 1e-10, _length_of_run(rho))
