"""AA(1) with a constant β (a momentum method), for 50 eigenvalues spread from 0 to ρ."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._least_squares import norm
from .._solver import anderson
from . import spectrum

GOAL, MOST_STEPS = 1e-8, 1500


def mode_factor(beta: ArrayLike, lam: ArrayLike) -> np.ndarray:
    """The larger modulus of the two roots of μ² = λ((1 + β)μ - β)."""
    product = np.multiply(beta, lam)
    half = np.add(lam, product) / 2
    gap = np.sqrt(half**2 - product + 0j)
    return np.maximum(np.abs(half + gap), np.abs(half - gap))


def best_beta(rho: float) -> float:
    """The β at which the roots of the slowest mode meet."""
    s = np.sqrt(1 - rho)
    return float((1 - s) / (1 + s))


@lru_cache(maxsize=64)
def frozen_norms(beta: float, rho: float) -> np.ndarray:
    """‖r_k‖ / ‖r_0‖, mode by mode. β = 0 is the plain iteration."""
    return norms_with_frozen(beta, np.linspace(0, rho, spectrum.N), GOAL, MOST_STEPS)


def norms_with_frozen(beta: float, lam: np.ndarray, goal: float, steps: int) -> np.ndarray:
    """The same for any eigenvalues, from an error of 1 in every mode."""
    old = (1 - lam) / norm(1 - lam)
    r, norms = lam * old, [1.0]
    while norms[-1] > goal and len(norms) <= steps:
        norms.append(norm(r))
        old, r = r, lam * (r + beta * (r - old))
    return np.array(norms)


@lru_cache(maxsize=256)
def aa_norms(m: int, rho: float) -> np.ndarray:
    """The same for AA(m), which is not told ρ."""
    lam = np.linspace(0, rho, spectrum.N)
    run = anderson(lambda x: lam * x, np.ones(spectrum.N), m, max_iter=MOST_STEPS, rtol=GOAL)
    return run.residual_norms / run.residual_norms[0]
