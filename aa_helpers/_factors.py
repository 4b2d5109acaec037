"""Convergence factors of many runs at once, for q(x) = Mx.

The iteration is scale-invariant (Proposition 3.9), so each run is kept near size one and the
logarithm of its true size is carried beside it. Nothing underflows, however large k is.
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as require
from ._least_squares import EPS, STALL, row_norms

_BLOCK = 8192  # starts per pass: few enough for the processor's cache


def convergence_factors(
    M: ArrayLike, x0s: ArrayLike, m: int | None = 1, k: int = 100, x1s: ArrayLike | None = None
) -> np.ndarray:
    """σ_k = ‖x_k‖^(1/k) for AA(m) on q(x) = Mx, one value for each row of x0s.

    A run that reaches the solution exactly gives 0, and one that diverges gives more than 1.
    Very fast runs, such as those that start near an eigenvector, have nearly parallel residuals
    and lose digits: a factor of 1e-4 has about seven, and one below 1e-7 only says "about 0".

    Args:
        M: A square matrix, dense or sparse, with no entry above 1e100 in size.
        x0s: The initial guesses, one per row. A single vector counts as one row.
        m: The window size. 0 is the plain iteration and None is AA(∞).
        k: The step at which to measure.
        x1s: Second guesses, one per row, to use in place of x_1 = q(x_0).

    Raises:
        ValueError: For a wrong argument.
    """
    matrix = require.dense_or_sparse_square("M", M)
    n, m, k = matrix.shape[0], require.window_size(m), require.count("k", k, least=1)
    if abs(matrix).max() > 1e100:
        raise ValueError("M has an entry above 1e100 in size, where its square could overflow")
    guesses = [np.atleast_2d(require.finite_array("x0s", x0s))]
    if guesses[0].shape[1:] != (n,):
        raise ValueError(f"x0s must have rows of length {n}, not shape {np.shape(x0s)}")
    if x1s is not None:
        guesses.append(np.atleast_2d(require.finite_array("x1s", x1s)))
        if guesses[1].shape != guesses[0].shape:
            raise ValueError(f"x1s must have the shape of x0s, not {np.shape(x1s)}")
        if m == 0:
            raise ValueError("x1s needs m of 1 or more: the plain iteration takes one guess")

    starts = np.array(guesses, dtype=np.result_type(matrix.dtype, *guesses))
    log_size = _rescale(starts, axis=(0, 2))
    planar = m == 1 and matrix.shape == (2, 2) and starts.dtype == float
    block = _BLOCK if planar else max(1, 64 * _BLOCK // (n * (k if m is None else m + 1)))
    for first in range(0, len(log_size), block):
        xs = starts[:, first : first + block]
        if planar:
            x, log_scale, _ = next(islice(_planar_steps(matrix, *xs), k - 1, None))
            x = x.T
        else:
            x, log_scale = _windowed_iterate(matrix, xs, k if m is None else m, k)
        log_size[first : first + block] += _log(row_norms(x)) + log_scale
    return np.exp(log_size / k)


def planar_histories(M: np.ndarray, x0s: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """σ_k and β_k of AA(1) on a 2 × 2 problem: one row for each k = 1 … steps."""
    A, sigmas, betas = _direction_of_A(M), [], []
    for k, (x, log_scale, w) in enumerate(islice(_planar_steps(M, x0s), steps), start=1):
        sigmas.append(np.exp((_log(np.hypot(*x)) + log_scale) / k))
        length = (w * w).sum(axis=0)
        moving = length > STALL**2 * (x * x).sum(axis=0)
        beta = np.divide(-(A @ x * w).sum(axis=0), length, out=np.zeros_like(length), where=moving)
        betas.append(np.where(sigmas[-1] > 0, beta, np.nan))
    return np.array(sigmas), np.array(betas)


def plain_histories(M: np.ndarray, x0s: np.ndarray, steps: int) -> np.ndarray:
    """σ_k of the plain iteration: one row for each k = 1 … steps."""
    xs, log_scale, sigmas = x0s.copy(), 0.0, []
    for k in range(1, steps + 1):
        xs = xs @ M.T
        log_scale = log_scale + _rescale(xs, axis=(1,))
        sigmas.append(np.exp((_log(row_norms(xs)) + log_scale) / k))
    return np.array(sigmas)


def _planar_steps(
    M: np.ndarray, x0s: np.ndarray, x1s: np.ndarray | None = None
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """AA(1) in the plane. For k = 1, 2, …: x_k, its log scale and r_k - r_{k-1}, in columns.

    With w = r_k - r_{k-1}, Proposition 3.1 reads x_{k+1} = (x_k × x_{k-1}) / ‖w‖² · M J Aᵀ w,
    where J is a quarter turn. Unlike the form with β, this does not cancel near an eigenvector.
    """
    A = _direction_of_A(M)
    turn = M @ np.array([[0.0, -1.0], [1.0, 0.0]]) @ A.T
    old = x0s.T.copy()
    x = M @ old if x1s is None else x1s.T.copy()
    log_scale = np.zeros(len(x0s))
    for k in count(1):
        size = np.einsum("ij,ij->j", x, x)
        if size.min() < 1e-80 or size.max() > 1e80:
            pair = np.array([x, old])
            log_scale = log_scale + _rescale(pair, axis=(0, 1))
            x, old = pair
            # A run that has arrived stays at log size -inf. It carries on from a made-up
            # point, so that it need not be rescaled again at every step.
            arrived = np.flatnonzero(~x.any(axis=0))
            log_scale[arrived], x[:, arrived], old[:, arrived] = -np.inf, [[3], [4]], [[7], [-1]]
            size = np.einsum("ij,ij->j", x, x)
        w = A @ (x - old)
        yield x, log_scale, w
        length = np.einsum("ij,ij->j", w, w)
        size *= STALL**2
        stalled = length <= size
        if any_stalled := stalled.any():
            length[stalled] = 1
        cross = x[0] * old[1]
        cross -= x[1] * old[0]
        if k <= 2:  # parallel guesses, M = cI or a singular M: rounding must not revive the run
            cross[np.abs(cross) <= 8 * EPS * np.abs(x[0] * old[1])] = 0
        cross /= length
        old, x = x, turn @ w
        x *= cross
        if any_stalled:
            x[:, stalled] = M @ old[:, stalled]


def _windowed_iterate(M: Any, xs: np.ndarray, m: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """x_k of AA(m) and its log scale, from guesses `xs` indexed [step, run, entry]."""
    n, A = M.shape[0], _direction_of_A(M)
    window, log_scale = xs[::-1].copy(), np.zeros(xs.shape[1])  # newest first
    for _ in range(len(xs) - 1, k):
        x = window[0]
        if not x.any():
            break
        if len(window) > 1:
            sizes = row_norms(window)
            noise = STALL / 2 * (sizes[0] + sizes[1:]).T[:, None, :] + np.finfo(float).tiny
            steps = (x - window[1:]).transpose(1, 2, 0)
            R = np.array([A @ run for run in steps]) if require.is_sparse(A) else A @ steps
            # The rank is judged in units of each column's rounding error, as in `anderson`.
            U, s, Vh = np.linalg.svd(R / noise, full_matrices=False)
            kept = s > np.sqrt(len(window) - 1)
            target = (U.conj().mT @ (x @ A.T)[..., None])[..., 0] * kept / np.maximum(s, 1)
            if kept.all() and s.shape[1] == len(window) - 1:
                beta = -(Vh.conj().mT @ target[..., None]) / noise.mT
            else:
                beta = -np.linalg.pinv(kept[..., None] * Vh * noise) @ target[..., None]
            x = x + (steps @ beta)[..., 0]
            # Arrived: R spans the whole space, or what is left of x is rounding.
            x[(kept.sum(axis=1) == n) | (row_norms(x) <= STALL * sizes[0])] = 0
        window = np.concatenate([(x @ M.T)[None], window[:m]])
        log_scale += _rescale(window, axis=(0, 2))
    return window[0], log_scale


def _direction_of_A(M: Any) -> Any:
    """A = I - M, scaled to norm about one. β does not depend on that scale."""
    if require.is_sparse(M):
        from scipy.sparse import eye_array

        A = eye_array(M.shape[0]) - M
    else:
        A = np.eye(len(M)) - M
    return A * 2.0 ** -np.frexp(abs(A).sum(axis=1).max())[1]


def _rescale(runs: np.ndarray, axis: tuple[int, ...]) -> np.ndarray:
    """Scale each run in place by a power of two, which is exact. Return the log of what it lost."""
    exponents = np.frexp(np.abs(runs).max(axis=axis, keepdims=True))[1].clip(-1000, 1000)
    runs *= np.ldexp(1.0, -exponents)
    return exponents.ravel() * np.log(2)


def _log(values: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):  # log 0 = -inf is the right answer
        return np.log(values)
