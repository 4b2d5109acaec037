"""Vectorised AA(m), which runs from many initial guesses at once.

There is a step for any size and window, and a faster step for AA(1) with a 2 × 2 matrix.
"""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._least_squares import EPS, STALL, TINY

P = TypeVar("P")
Step = Callable[[list[P], int], P]  # from the window at step k, and k, to the next point
J = np.array([[0.0, -1.0], [1.0, 0.0]])  # a quarter turn
# A stall: a difference of residuals counts as 0 if it is below this, times ‖(x_k, x_{k-i})‖.
_NOISE = STALL / 2**0.5


def windows(
    step: Step[P], guesses: Sequence[P], m: int, plain: Container[int] = ()
) -> Iterator[list[P]]:
    """For k = 0, 1, …: x_k and up to m points before it. Each k in `plain` empties the window."""
    window: list[P] = []
    for k in count():
        window = [guesses[k] if k < len(guesses) else step(window, k - 1), *window[:m]]
        if k in plain:
            del window[1:]
        yield window


class Point(NamedTuple):
    """One iterate of each run, in columns, with q and the residual there."""

    x: np.ndarray
    qx: np.ndarray
    r: np.ndarray
    size: np.ndarray  # ‖x‖


def point(x: np.ndarray, qx: np.ndarray, r: np.ndarray | None = None) -> Point:
    return Point(x, qx, x - qx if r is None else r, np.hypot.reduce(np.abs(x)))


def best_betas(window: list[Point], columns: Any = None) -> tuple[np.ndarray, np.ndarray]:
    """β = -R⁺r in a column for each run, and the rank of R. A run may use only a few `columns`."""
    new, *older = window
    noise = _NOISE * np.array([np.hypot(new.size, old.size) for old in older]) + TINY
    R = np.array([new.r - old.r for old in older]) / noise[:, None]  # in units of that rounding
    if columns is not None:
        R *= (np.arange(len(R))[:, None] < columns)[:, None]
    if len(R) == 1:
        square = (R[0].conj() * R[0]).real.sum(axis=0)
        beta = -(R[0].conj() * new.r).sum(axis=0) * (square > 1) / np.maximum(square, 1)
        return beta / noise, square > 1
    U, s, Vh = np.linalg.svd(R.T, full_matrices=False)
    kept = s > np.sqrt(len(R))
    target = -(U.conj().mT @ new.r.T[..., None]) * (kept / np.maximum(s, 1))[..., None]
    beta, rank = (Vh.conj().mT @ target)[..., 0].T / noise, kept.sum(axis=1)
    if (tied := rank < np.minimum(len(R), len(R) if columns is None else columns)).any():
        rows = kept[tied, :, None] * Vh[tied] * noise.T[tied, None]  # take the shortest β
        beta[:, tied] = (np.linalg.pinv(rows) @ target[tied])[..., 0].T
    return beta, rank


def blend(window: list[Point], beta: np.ndarray) -> np.ndarray:
    """x_{k+1} = q(x_k) + Σ β_i (q(x_k) - q(x_{k-i}))."""
    new, *older = window
    return new.qx + sum(b * (new.qx - old.qx) for b, old in zip(beta, older, strict=True))


# In the plane, a point is two entries, the sum of their squares, and the logarithm of their scale.
# They are arrays for many runs, and for one run Python's floats, which beat short arrays by far.
Planar = tuple[Any, Any, Any, Any]


def _entries(M: np.ndarray) -> Any:
    """The four entries, row by row: floats for one matrix, and columns for a stack."""
    return M.ravel().tolist() if M.ndim == 2 else M.reshape(-1, 4).T[..., None]


def plane_step(M: np.ndarray, many: bool = True) -> Step[Planar]:
    """AA(1) on q(x) = Mx, for a real 2 × 2 M or a stack of them.

    With w = r_k - r_{k-1}, Proposition 3.1 reads x_{k+1} = (x_k × x_{k-1}) / ‖w‖² · M J Aᵀ w.
    Unlike the form with β, this does not cancel near an eigenvector.
    """
    A = np.eye(2) - M
    A /= np.abs(A).max(axis=(-2, -1), keepdims=True) + TINY  # β does not depend on A's scale
    m11, m12, m21, m22 = _entries(M)
    a11, a12, a21, a22 = _entries(A)
    t11, t12, t21, t22 = _entries(M @ J @ A.mT)
    some: Any = np.ndarray.any if many else bool
    frexp: Any = np.frexp if many else math.frexp

    def step(window: list[Planar], k: int) -> Planar:
        x, y, size, scale = window[0]
        old_x, old_y, old_size, _ = window[-1]
        both = size + old_size
        far_from_one = (both > 1e60) | ((both < 1e-60) & (both > 0))
        if some(far_from_one):
            unit = 2.0 ** (frexp(both)[1] // 2)  # exact, and changes no β: Proposition 3.9
            x, y, old_x, old_y = x / unit, y / unit, old_x / unit, old_y / unit
            both, scale = both / unit**2, scale + np.log(unit)
            window[0] = x, y, size / unit**2, scale
        if len(window) == 1:
            x, y = m11 * x + m12 * y, m21 * x + m22 * y
            return x, y, x * x + y * y, scale
        # For one run these are floats, where np.where would be slow. So a choice is a product with
        # a condition, which counts as 1 or 0.
        cross = x * old_y - y * old_x
        if k <= 2:  # parallel guesses, M = cI or a singular M: rounding must not revive the run
            above_rounding = abs(cross) > 8 * EPS * abs(x * old_y)
            cross = cross * above_rounding
        dx, dy = x - old_x, y - old_y
        w1, w2 = a11 * dx + a12 * dy, a21 * dx + a22 * dy
        square = w1 * w1 + w2 * w2
        stalled = square <= _NOISE**2 * both
        any_stalled = some(stalled)
        if any_stalled:  # those runs get 0/1 from the formula, and then the plain step
            cross, square = cross * (1 - stalled), square + stalled
        cross /= square
        u, v = cross * (t11 * w1 + t12 * w2), cross * (t21 * w1 + t22 * w2)
        if any_stalled:
            u, v = u + stalled * (m11 * x + m12 * y), v + stalled * (m21 * x + m22 * y)
        return u, v, u * u + v * v, scale

    return step
