"""The convergence factor of AA(1) for a symmetric 2 × 2 M, by lesson 15's formula (no iteration).

τ and δ are the trace and the determinant of M. c and d are the cotangents of the angles that r_k
makes with r_k - r_{k-1} and with r_{k+1} - r_k. With E = δd - τc, |E| is constant along a run.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from .._least_squares import EPS

_LARGEST_ENTRY = 1e6
_ON_EIGENVECTOR = 1e20  # a cotangent above this leaves a factor near 1e-10, which counts as 0
_ROUNDING = Fraction(8 * EPS)
_exact = np.vectorize(Fraction, otypes=[object])


@np.errstate(under="ignore")
def aa1_factor(M: ArrayLike, x0: ArrayLike | None = None) -> float:
    """The limit of σ_k for AA(1) on q(x) = Mx, from a formula, for a symmetric 2 × 2 M.

    Here σ_k = ‖x_k‖^(1/k), and its limit is the convergence factor. The result is 0 if AA(1)
    reaches the solution exactly: if x0 is an eigenvector (within rounding error), or M is singular.
    But if 1 is an eigenvalue (within rounding error), x usually does not tend to 0, and the result
    is then 1.

    σ_k approaches its limit slowly if the run is nearly periodic. If 1 lies between the
    eigenvalues, the factor has narrow peaks as a function of x0, and σ_k is slow there too. With
    such eigenvalues a run can also stagnate, which restarts it. The formula includes this only
    at step 2.

    Args:
        M: A real, symmetric 2 × 2 matrix, with no entry above 1e6 in size.
        x0: The initial guess. With None, and ρ(M) < 1, the result is the worst over all starts.
            It is taken at the start with the smallest invariant (see lesson 15). That this
            start is the worst is observed, not proved.

    Raises:
        ValueError: For a wrong argument. `convergence_factors` takes any other matrix.
    """
    Q = _exact(matrix := _symmetric(M))
    if x0 is None:
        *_, det_A, gap = _invariants(matrix)
        if abs(Q.trace()) >= min(2, 1 + _det(Q)) or _is_eigenvalue(1, Q) or _is_eigenvalue(-1, Q):
            raise ValueError("the worst factor needs ρ(M) < 1; give a start x0")
        return float(factors(matrix, np.array([2 * math.sqrt(det_A) / gap]))[0]) if gap else 0.0

    start = require.finite_array("x0", x0)
    if start.shape != (2,) or start.dtype != float:
        raise ValueError(f"x0 must be two real numbers, not {x0!r}")
    x = _exact(start)
    r = x - Q @ x
    det_A = 1 - Q.trace() + _det(Q)
    if _is_eigenvalue(1, Q):  # x stops at its part that M keeps
        gap = 2 - Q.trace()  # from 1 to the other eigenvalue
        if abs(gap) <= _ROUNDING:
            return float(start.any())
        kept = x - r / gap
        return float(np.abs(kept).max() > _ROUNDING * np.abs(x).max() / min(1, abs(gap)))
    turn = abs(_det(np.array([x, Q @ x])))
    on_eigenvector = turn <= _ROUNDING * (abs(x[::-1]) @ abs(Q) @ abs(x))
    if not _det(Q) or on_eigenvector:
        return 0.0
    if abs(r @ (r - Q @ r)) <= _ROUNDING * (abs(r) @ abs(r - Q @ r)):  # a stall: r_2 = r_1
        if not Q.trace():  # and so at every second step
            return abs(_det(Q)) ** 0.25
        x, r = Q @ x, Q @ r
    d = r @ (r - Q @ r) / (det_A * _det(np.array([Q @ x, x])))  # r × Ar = det A · (Mx × x)
    return float(factors(matrix, np.array([float(min(abs(d), 2 * _ON_EIGENVECTOR))]))[0])


def first_cotangents(first: float, second: float, x0s: np.ndarray) -> np.ndarray:
    """|d_0| for M = diag(first, second), from the starts in rows. ∞ on an eigenvector."""
    x, y = np.abs(x0s * [1 - first, 1 - second]).T
    with np.errstate(divide="ignore", invalid="ignore"):
        d = ((1 - first) * x**2 + (1 - second) * y**2) / ((first - second) * x * y)
    return np.abs(np.nan_to_num(d, nan=np.inf, posinf=np.inf, neginf=np.inf))


def slowest_angle(first: float, second: float) -> float:
    """The direction of x_0, in degrees, with the least |E|, for two eigenvalues below 1."""
    return math.degrees(math.atan(((1 - first) / (1 - second)) ** 1.5))


def curve(trace: float, det: float, E: float, u: np.ndarray) -> np.ndarray:
    """The two v with F(u, v) = 0, in rows: the curve on which the run stays. NaN where D < 0."""
    square, linear = det * (1 + u**2), trace * (E + (trace - det) * u)
    D = linear**2 - 4 * square * (det * u**2 + trace * E * u + E**2 + det * (1 - trace + det))
    return (np.outer([1, -1], np.sqrt(np.where(D >= 0, D, np.nan))) - linear) / (2 * square)


def _symmetric(M: ArrayLike) -> np.ndarray:
    matrix = require.square_matrix("M", M)
    size = np.abs(matrix).max()
    if size > _LARGEST_ENTRY:
        raise ValueError("M has an entry above 1e6 in size; convergence_factors accepts such an M")
    if (
        matrix.shape != (2, 2)
        or matrix.dtype != float
        or abs(matrix - matrix.T).max() > 8 * EPS * size
    ):
        raise ValueError(
            "the formula needs a real, symmetric 2 × 2 M; convergence_factors accepts any other"
        )
    return (matrix + matrix.T) / 2


def _det(Q: np.ndarray) -> Fraction:
    return Q[0, 0] * Q[1, 1] - Q[0, 1] * Q[1, 0]


def _is_eigenvalue(value: int, Q: np.ndarray) -> bool:
    """To within the rounding of the entries: 0.9 + 0.1 is not exactly 1 in doubles."""
    shifted = Q - value * np.eye(2, dtype=int)
    # How far the determinant can move if each entry moves by its own size.
    reach = (np.abs(Q) * np.abs(shifted[::-1, ::-1])).sum()
    return abs(_det(shifted)) <= Fraction(EPS) * reach


def _invariants(M: np.ndarray) -> tuple[float, float, float, float]:
    """τ, δ, det A and the gap between the eigenvalues, each free of cancellation."""
    Q = _exact(M)
    det, gap = _det(Q), math.hypot(M[0, 0] - M[1, 1], 2 * M[0, 1])
    if abs(det) <= _ROUNDING * Q[0, 1] ** 2:
        det = Fraction(0)
    return float(Q.trace()), float(det), float(1 - Q.trace() + _det(Q)), gap


def factors(M: np.ndarray, d0: np.ndarray, spacing: float = 0.3) -> np.ndarray:
    """For each first cotangent d_0 = E/δ, the eighth root of (E² + (τ - δ)²) / ⟨1 + d²⟩³.

    ⟨…⟩ is the geometric mean, with the weight du/√D(u), between the roots of D that enclose 0.
    """
    trace, det, det_A, gap = _invariants(M)
    if abs(det) <= EPS * trace**2 + _ON_EIGENVECTOR**-2:  # singular, to rounding
        return np.zeros(len(d0))
    d, slope = np.minimum(np.abs(d0), _ON_EIGENVECTOR)[:, None], trace / det
    # D(u) / -4δ², from u³ down.
    coefficients = [
        trace * d,
        1 + det_A + det * d**2 - (trace * (1 - slope)) ** 2 / 4,
        trace * d * (1 + trace * (1 - slope) / 2),
        det_A - (gap * d) ** 2 / 4,
    ]
    low, high, others = _interval(np.hstack(coefficients))
    # The integrand changes fast only where 1 + d² is least, and beside the other roots of D.
    cuts = np.hstack([low, high, others[:, :1].real, -d / slope if slope else low])
    u, above, below, weights = _nodes(np.sort(cuts.clip(low, high)), spacing)
    weights /= np.sqrt(
        above * below * np.abs(u - others[:, :1]) * np.abs(u - others[:, 1:]) + 1e-300
    )
    mean = (weights * np.log1p((d + slope * u) ** 2)).sum(axis=1) / weights.sum(axis=1)
    result = np.hypot(det * d[:, 0], trace - det) ** 0.25 * np.exp(-3 * mean / 8)
    return np.where(d[:, 0] < _ON_EIGENVECTOR, result, 0)


def _interval(quartics: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pair of real roots round 0 of each monic quartic, as columns, and the other two."""
    companions = np.tile(np.eye(4, k=-1), (len(quartics), 1, 1))
    companions[:, 0] = -quartics
    roots = np.linalg.eigvals(companions).astype(complex)
    roots = np.take_along_axis(roots, np.lexsort((roots.real, roots.imag != 0)), axis=1)
    # Rounding may leave 0 just outside its pair, or make a double root complex: take the nearest.
    left, right = roots[:, ::2], roots[:, 1::2]
    away = np.maximum(np.maximum(left.real, -right.real), 0) + np.abs(left.imag)
    second = away[:, 1] < away[:, 0]
    roots[second] = np.roll(roots[second], 2, axis=1)
    low, high = roots[:, :1].real, roots[:, 1:2].real
    return low, np.maximum(high, low + 1e-14 * np.abs(low) + 1e-100), roots[:, 2:]


def _nodes(cuts: np.ndarray, spacing: float) -> list[np.ndarray]:
    """Nodes, their distances from the two ends, and weights. They crowd towards every cut."""
    t = np.arange(-100, 100, spacing)
    share, rest = 1 / (1 + np.exp(-t)), 1 / (1 + np.exp(t))
    left, right = cuts[:, :-1, None], cuts[:, 1:, None]
    gone, to_go = (right - left) * share, (right - left) * rest
    u = np.where(t < 0, left + gone, right - to_go)
    parts = u, left - left[:, :1] + gone, right[:, -1:] - right + to_go, gone * rest
    return [part.reshape(len(cuts), -1) for part in parts]
