"""Vector norms, and solvers for the least-squares problem: find β to minimise ‖r + Rβ‖."""

import decimal
import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from ._blas import ddot, dnrm2, dznrm2, factorised

EPS = float(np.finfo(float).eps)
# Two residuals this close, relative to their size, are equal but for a few steps' rounding.
STALL = 64 * EPS
NEGLIGIBLE = 1e-13  # beside 1, this much may be what a short computation leaves of 0
TINY = float(np.finfo(float).tiny)  # complex division by anything smaller overflows
DOUBLE = np.dtype(float)
# Entries, above which passes over a vector cost more than the calls that make them. Long vectors go
# to NumPy's BLAS only: SciPy brings a second one, and their threads would fight for the cores.
LONG = 4096

Solve = Callable[[np.ndarray, np.ndarray], np.ndarray]


def norm(v: np.ndarray) -> float:
    """The 2-norm of a vector. BLAS scales first, so 1e±200 neither overflows nor vanishes."""
    if v.dtype is not DOUBLE:
        return dnrm2(v) if v.dtype.kind == "f" else dznrm2(v)
    if len(v) > LONG and 1e-200 < (square := v @ v) < 1e200:  # four times as fast
        return math.sqrt(square)
    return dnrm2(v)


def row_norms(rows: np.ndarray) -> np.ndarray:
    """The 2-norms along the last axis, as safe as `norm`."""
    return np.hypot.reduce(np.abs(rows), axis=-1)


def one_coefficient(w: np.ndarray, r: np.ndarray, noise: float) -> complex:
    """The minimum-norm β when R is the single column w, known only to within `noise`."""
    length = norm(w)
    if length <= noise:
        return 0.0
    dot = ddot if w.dtype is DOUBLE and len(w) <= LONG else np.vdot
    if 1e-100 < length < 1e100:
        return -dot(w, r) / length / length
    return -dot(w / length, r) / length


def minimum_norm(R: np.ndarray, r: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The shortest of the β that make ‖r + Rβ‖ smallest.

    Column i of R is known only to within noise[i]. Measured in those units, a singular
    value of order one is rounding, and counts as zero.
    """
    m = len(noise)
    triangle = np.triu(factorised(np.concatenate([R.T, r[None]]).T)[:m])
    return minimum_norm_by_svd(triangle[:, :m], triangle[:, m], noise)


def minimum_norm_by_svd(R: np.ndarray, r: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The same for an R with few rows, such as the triangle that QR leaves."""
    m = len(noise)
    if not (np.isfinite(R).all() and np.isfinite(r).all()):
        return np.full(m, np.nan)
    U, s, Vh = np.linalg.svd(R / noise, full_matrices=False)
    rank = np.count_nonzero(s > math.sqrt(m))
    target = -(U[:, :rank].conj().T @ r) / s[:rank]
    if rank == m:
        return Vh.conj().T @ target / noise
    # Many β are equally good. The paper takes the shortest, in the original units.
    unit = noise.max()
    return _shortest_solution(Vh[:rank] * (noise / unit), target / unit)


def _shortest_solution(C: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The shortest β with Cβ = target, for C of full row rank."""
    # Householder QR is accurate on rows of very different size if the large ones come first.
    order = np.argsort(-np.abs(C).sum(axis=0))
    Q, T = np.linalg.qr(C[:, order].conj().T)
    beta = np.empty(len(order), dtype=C.dtype)
    beta[order] = Q @ np.linalg.solve(T.conj().T, target)
    return beta


def regularised(shift: float = 0.0, relative_shift: float = 0.0) -> Solve:
    """The normal equations (RᵀR + λI)β = -Rᵀr, with λ = shift + relative_shift · max diag RᵀR.

    Lesson 10 shows what goes wrong with these. An exactly singular system gives β = 0.
    """

    def solve(R: np.ndarray, r: np.ndarray) -> np.ndarray:
        gram = R.T @ R
        lam = shift + relative_shift * gram.diagonal().max()
        try:
            return -np.linalg.solve(gram + lam * np.eye(len(gram)), R.T @ r)
        except np.linalg.LinAlgError:
            return np.zeros(len(gram))

    return solve


def in_high_precision(R: np.ndarray, r: np.ndarray) -> np.ndarray:
    """β for a real R of full column rank, worked out to 80 digits: a yardstick for the others."""
    with decimal.localcontext(prec=80):
        columns = np.vectorize(decimal.Decimal, otypes=[object])(np.c_[R, -r])
        m = R.shape[1]
        # Elimination on the normal equations. They are symmetric and positive definite, so row i
        # is kept only from its diagonal on, and there is no pivoting.
        rows = [columns[:, i] @ columns[:, i:] for i in range(m)]
        for i, j in combinations(range(m), 2):
            rows[j] -= rows[i][j - i] / rows[i][0] * rows[i][j - i :]
        beta = np.zeros(m, dtype=object)
        for i in reversed(range(m)):
            beta[i] = (rows[i][-1] - sum(rows[i][1:-1] * beta[i + 1 :])) / rows[i][0]
        return beta.astype(float)
