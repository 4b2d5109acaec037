"""Convergence factors of many runs at once, for q(x) = Mx.

The iteration is scale-invariant (Proposition 3.9), so each run is rescaled to a norm near 1, and
the logarithm of its true norm is stored separately. Nothing underflows, however large k is.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from .._least_squares import STALL, TINY, row_norms
from .many_runs import Planar, Point, best_betas, blend, plane_step, point, windows

_BLOCK = 8192  # starts per pass: few enough for the processor's cache


@np.errstate(under="ignore")
def convergence_factors(
    M: ArrayLike,
    x0s: ArrayLike,
    m: int | None = 1,
    k: int = 100,
    x1s: ArrayLike | None = None,
    *,
    damping: float = 1.0,
    restart: bool = False,
) -> np.ndarray:
    """σ_k = ‖x_k‖^(1/k) for AA(m) on q(x) = Mx, one value for each row of x0s.

    A run that reaches the solution exactly gives 0, and one that diverges gives more than 1.
    It works in doubles, so two kinds of result are decided by rounding error. A factor below 1e-3
    only says "about 0" (below 1e-7, if M is 2 × 2 and m = 1). And if an eigenvalue is within 1e-7
    of 1, a run may stagnate because of rounding error, which gives a factor near 1.
    The manual's "Accuracy" has the details, and computes such factors with `Accelerator`.

    Args:
        M: A square matrix, dense or sparse, with no entry above 1e100 in size.
        x0s: The initial guesses, one per row. A single vector counts as one row.
        m: The window size. 0 is the plain iteration and None is AA(∞).
        k: The step at which to measure.
        x1s: Second guesses, one per row, to use in place of x_1 = q(x_0).
        damping: As for `anderson`.
        restart: As for `anderson`.

    Raises:
        ValueError: For a wrong argument.
    """
    matrix = require.dense_or_sparse_square("M", M)
    n, m, k = matrix.shape[0], require.window_size(m), require.count("k", k, least=1)
    if abs(matrix).max() > 1e100:
        raise ValueError("M has an entry above 1e100 in size, where its square could overflow")
    if (damping := require.damping(damping)) != 1:  # the same β, on a blend of M and I
        matrix = damping * matrix + (1 - damping) * _identity_like(matrix)
    restarts = range(0, k, m + 1) if require.flag("restart", restart) and m is not None else ()
    guesses = [np.atleast_2d(require.finite_array("x0s", x0s))]
    if guesses[0].shape[1:] != (n,):
        raise ValueError(f"x0s must have rows of length {n}, not shape {np.shape(x0s)}")
    if x1s is not None:
        guesses.append(np.atleast_2d(require.finite_array("x1s", x1s)))
        if guesses[1].shape != guesses[0].shape:
            raise ValueError(f"x1s must have the shape of x0s, not {np.shape(x1s)}")
        if m == 0:
            raise ValueError("x1s needs m of 1 or more: the plain iteration takes one guess")

    starts = np.array(guesses, dtype=np.result_type(matrix.dtype, *guesses)).mT
    planar = m == 1 and n == 2 and starts.dtype == float and k > 1
    block = _BLOCK if planar else max(1, 64 * _BLOCK // (n * (k if m is None else m + 1)))
    blocks = np.split(starts, range(block, starts.shape[2], block), axis=2)
    if planar:
        return np.concatenate([planar_factors(matrix, xs, k, restarts) for xs in blocks])
    window = k if m is None else m
    return np.concatenate([_factors(matrix, xs, window, k, restarts) for xs in blocks])


def planar_steps(M: np.ndarray, xs: np.ndarray, plain: Container[int] = ()) -> Iterator[Planar]:
    """AA(1) in the plane, from guesses indexed [step, entry, run]. M may be a stack."""
    xs, scale = _near_one(xs)
    guesses = [(x, y, x * x + y * y, scale) for x, y in xs]
    return (window[0] for window in windows(plane_step(M), guesses, 1, plain))


def planar_factors(M: np.ndarray, xs: np.ndarray, k: int, plain: Container[int] = ()) -> np.ndarray:
    *_, square, scale = next(islice(planar_steps(M, xs, plain), k, None))
    return _root(square**0.5, scale, k)


def smooth_factor(log_sizes: np.ndarray) -> np.ndarray:
    """The geometric mean of a run's ratios, with weights that fade out at both of its ends.

    The error of σ_k comes from those ends. On a run that keeps to a curve, this gains many digits.
    """
    u = (np.arange(len(log_sizes) - 1) + 0.5) / (len(log_sizes) - 1)
    weights = np.exp(-1 / (u * (1 - u)))
    return np.exp(weights @ np.diff(log_sizes, axis=0) / weights.sum())


def smooth_factors(M: np.ndarray, x0s: np.ndarray, steps: int) -> np.ndarray:
    """`smooth_factor` of AA(1) in the plane, from the starts in rows. 0 if a run has ended."""
    table = np.array([*islice(planar_steps(M, x0s.T[None]), steps + 1)])
    squares, log_scales = table[:, 2], table[:, 3]
    return np.where(squares[-1] > 0, smooth_factor(np.log(squares + TINY) / 2 + log_scales), 0)


def planar_histories(M: np.ndarray, x0s: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """σ_k and β_k of AA(1) on a 2 × 2 problem: one row for each k = 1 … steps."""
    table = np.array([*islice(planar_steps(M, x0s.T[None]), steps + 1)]).swapaxes(0, 1)
    A, sigmas = _direction_of_A(M), _roots(table[2], table[3])
    pair = table[:2, 1:], table[:2, :-1] * np.exp(-np.diff(table[3], axis=0))
    window = [point(x, x, A @ x) for x in np.reshape(pair, (2, 2, -1))]
    return sigmas, np.where(sigmas > 0, best_betas(window)[0].reshape(steps, -1), np.nan)


def plain_histories(M: np.ndarray, x0s: np.ndarray, steps: int) -> np.ndarray:
    """σ_k of the plain iteration: one row for each k = 1 … steps."""
    table = np.array([*islice(planar_steps(M, x0s.T[None], range(steps)), steps + 1)])
    return _roots(table[:, 2], table[:, 3])


def _roots(squares: np.ndarray, scales: np.ndarray) -> np.ndarray:
    return _root(squares[1:] ** 0.5, scales[1:], np.arange(1, len(squares))[:, None])


def _root(size: np.ndarray, log_scale: np.ndarray, k: int | np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):  # log 0 = -inf is the right answer
        return np.exp((np.log(size) + log_scale) / k)


def _near_one(xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each run scaled by a power of two, which is exact, and the logarithm of what it lost."""
    exponents = np.frexp(np.abs(xs).max(axis=(0, 1)))[1].clip(-1000, 1000)
    return xs * 2.0**-exponents, exponents * np.log(2)


def _factors(M: Any, xs: np.ndarray, m: int, k: int, plain: Container[int]) -> np.ndarray:
    """σ_k for any M and m, from guesses indexed [step, entry, run]."""
    A, (xs, scale) = _direction_of_A(M), _near_one(xs)

    def step(window: list[Point], k: int) -> Point:
        if (np.abs(np.frexp(np.max([old.size for old in window], axis=0))[1]) > 100).any():
            scaled, lost = _near_one(np.array([old.x for old in window]))
            window[:], scale[:] = [point(x, M @ x, A @ x) for x in scaled], scale + lost
        x = window[0].qx
        if len(window) > 1:
            beta, rank = best_betas(window)
            x = blend(window, beta)
            # Arrived: R spans the whole space, or what is left of x is rounding.
            x[:, (rank == len(x)) | (row_norms(x.T) <= STALL * row_norms(window[0].qx.T))] = 0
        return point(x, M @ x, A @ x)

    guesses = [point(x, M @ x, A @ x) for x in xs]
    for last, *_ in islice(windows(step, guesses, m, plain), len(xs) - 1, k + 1):
        if not last.size.any():
            break
    return _root(last.size, scale, k)


def _direction_of_A(M: Any) -> Any:
    """A = I - M, scaled to norm about one. β does not depend on that scale."""
    A = _identity_like(M) - M
    return A * 2.0 ** -np.frexp(abs(A).sum(axis=1).max())[1]


def _identity_like(M: Any) -> Any:
    if require.is_sparse(M):
        from scipy.sparse import eye_array

        return eye_array(M.shape[0])
    return np.eye(len(M))
