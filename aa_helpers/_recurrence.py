"""AA(1) with β eliminated: Propositions 3.1 and 3.4."""

from __future__ import annotations

from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as require
from ._least_squares import STALL


def aa1_recurrence(M: ArrayLike, r0: ArrayLike, steps: int) -> np.ndarray:
    """The AA(1) residuals r_0 … r_steps for q(x) = Mx + b, one per row, computed with no β.

    This is Proposition 3.1. If M or r0 holds a `fractions.Fraction` and neither holds a float,
    the result is exact, in Fractions. The number of digits can double with every step, so ask for
    only about 12 steps. M may be sparse; above 100 × 100 it is then taken in floating point.

    Raises:
        ValueError: For a wrong argument, or if the residuals overflow.
    """
    matrix = require.dense_or_sparse_square("M", M)
    start, steps = require.vector("r0", r0, matrix.shape[0]), require.count("steps", steps)
    if not require.is_sparse(matrix):
        matrix, start = _as_fractions(M, r0) or (matrix, start)

    rs = [start.ravel()]
    with np.errstate(all="ignore"):
        for k in range(steps):
            rs.append(matrix @ (nearest_on_line(rs[k], rs[k - 1]) if k else rs[0]))
            if start.dtype != object and not np.isfinite(rs[-1]).all():
                raise ValueError(f"the residuals overflow at step {k + 1}; ask for fewer steps")
    return np.array(rs)


def _as_fractions(*arrays: Any) -> list[np.ndarray] | None:
    """The arrays in Fractions, if they hold at least one and no float."""
    given = [np.array(a.toarray() if require.is_sparse(a) else a, dtype=object) for a in arrays]
    entries = [entry for array in given for entry in array.flat]
    if not all(isinstance(e, Rational) for e in entries) or Fraction not in map(type, entries):
        return None
    # Through int, because a Fraction of NumPy integers would wrap around.
    exact = np.frompyfunc(lambda e: Fraction(int(e.numerator), int(e.denominator)), 1, 1)
    return [exact(array) for array in given]


def nearest_on_line(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """(b aᵀ - a bᵀ)(a - b) / ‖a - b‖², or a itself if a = b to rounding."""
    exact = a.dtype == object
    scale = max(np.abs(a).max(), np.abs(b).max())
    if np.abs(a - b).max() <= (0 if exact else STALL * scale):
        return a
    a, b = a / scale, b / scale
    w = (a - b).conj()
    if len(a) == 2:  # the cross product does not cancel when a and b are nearly parallel
        skewed = (a[0] * b[1] - a[1] * b[0]) * np.array([-w[1], w[0]])
    else:
        skewed = b * (w @ a) - a * (w @ b)
    return skewed / (w @ (a - b)) * scale


def residual_matrices(M: np.ndarray, r0: np.ndarray, steps: int) -> list[np.ndarray]:
    """L_0 … L_steps of Proposition 3.4, or up to the first stall, where they are undefined."""
    Ls = [np.eye(len(M)), M]
    while len(Ls) <= steps:
        a, b = Ls[-1] @ r0, Ls[-2] @ r0
        scale = max(np.abs(a).max(), np.abs(b).max())
        if np.abs(a - b).max() <= STALL * scale:
            break
        a, b = a / scale, b / scale
        skew = np.outer(b, a) - np.outer(a, b)
        Ls.append(M @ skew @ (Ls[-1] - Ls[-2]) / ((a - b) @ (a - b)))
    return Ls[: steps + 1]
