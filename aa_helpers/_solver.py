"""Anderson acceleration, AA(m)."""

import math
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from ._least_squares import EPS, STALL, Solve, minimum_norm, norm, one_coefficient
from ._run import Run, Status, describe

# What a step needs from an earlier one: r, the (damped) value of q, and the rounding error in r.
Memory = tuple[np.ndarray, np.ndarray, float]

_BLOCK = 4096
_DOUBLE = np.dtype(float)
_SMALLEST = float(np.finfo(float).smallest_subnormal)


def anderson(
    q: Callable[[np.ndarray], ArrayLike],
    x0: ArrayLike,
    m: int | None = 1,
    *,
    max_iter: int = 100,
    rtol: float = 1e-10,
    atol: float = 0.0,
    damping: float = 1.0,
    restart: bool = False,
    solve: Solve | None = None,
    extra_guesses: Iterable[ArrayLike] = (),
    keep_history: bool = True,
) -> Run:
    """Look for x = q(x) by Anderson acceleration, calling q once per iterate.

    Each step is x_{k+1} = q(x_k) + Σ β_i (q(x_k) - q(x_{k-i})), where β makes ‖r_k + R_k β‖
    smallest, r_k = x_k - q(x_k) and R_k = [r_k - r_{k-1}, …, r_k - r_{k-m}].

    Args:
        q: The map. It gets an array shaped like x0, which it may overwrite.
        x0: The initial guess: a number or an array of any shape, real or complex.
        m: The window size. 0 is the plain iteration and None is AA(∞).
        max_iter: The largest number of steps.
        rtol: Stop at the first k with ‖r_k‖ ≤ atol + rtol ‖r_0‖.
        atol: See rtol.
        damping: Take this much of the combination of the q(x_i), and 1 - damping of that
            of the x_i.
        restart: Empty the window once it has been used full.
        solve: ``solve(R, r)`` returns β. The default is the minimum-norm solution by QR and SVD,
            in which differences at the rounding level of the iterates count as zero.
        extra_guesses: Up to m further initial guesses x_1, x_2, …, taken as they are.
        keep_history: If false, keep only the last window and the residual norms.

    Raises:
        ValueError: For a wrong argument, or if q changes the shape. NaN and overflow along the
            way are not errors: they give the status ``"diverged"``.
    """
    start = check.finite_array("x0", x0)
    m, max_iter = check.window_size(m), check.count("max_iter", max_iter)
    rtol, atol = check.non_negative("rtol", rtol), check.non_negative("atol", atol)
    if (damping := check.non_negative("damping", damping)) == 0:
        raise ValueError("damping must be above 0, or no step would bring anything new")
    for name, function in (("q", q), ("solve", solve or q)):
        if not callable(function):
            raise ValueError(f"{name} must be a function, not {type(function).__name__}")
    guesses = _flat_guesses(extra_guesses, start.shape, m)

    span = None if m is None else m + 1
    window: deque[Memory] = deque(maxlen=span)  # newest first
    kept = None if keep_history else span
    iterates: deque[np.ndarray] = deque(maxlen=kept)
    residuals: deque[np.ndarray] = deque(maxlen=kept)
    betas: deque[np.ndarray] = deque(maxlen=None if keep_history else m)
    norms: list[float] = []

    x, beta, shape = start.ravel(), np.empty(0), start.shape
    status: Status = "max_iter"
    with np.errstate(over="ignore", invalid="ignore"):  # the status reports these
        for k in range(max_iter + 1):
            qx = _evaluate(q, x, shape)
            r = x - qx
            size = norm(r)
            if k == 0:
                goal = atol + rtol * size
            elif size < math.inf:
                betas.append(beta)
            else:
                status = "diverged"
                break
            iterates.append(x)
            residuals.append(r)
            norms.append(size)
            if not goal < size < math.inf:
                status = "converged" if size < math.inf else "diverged"
                break
            if k == max_iter:
                break

            # Rounding in r comes from x and q(x). It is capped at 1% of r, so that the last
            # digits are still accelerated: a β below 100 does no harm there.
            noise = min(4 * EPS * norm(x), size / 100) + STALL / 2 * size + _SMALLEST
            window.appendleft((r, qx if damping == 1 else x - damping * r, noise))
            if k < len(guesses):
                x = guesses[k]
                continue
            x, beta = _step(window, solve)
            if restart and len(window) == span:
                window.clear()

    return Run(
        x=iterates[-1].reshape(shape)[()],
        iterates=np.array(iterates).reshape(-1, *shape),
        residuals=np.array(residuals).reshape(-1, *shape),
        residual_norms=np.array(norms),
        betas=list(betas),
        status=status,
        message=describe(status, norms),
        _damping=damping,
        _extra_guesses=len(guesses),
    )


def _step(window: deque[Memory], solve: Solve | None) -> tuple[np.ndarray, np.ndarray]:
    """The next iterate, and the β that made it."""
    r, qx, noise = window[0]
    if len(window) == 1:
        return qx, np.empty(0)
    if len(window) == 2 and solve is None:  # one column needs no factorisation
        r_old, q_old, noise_old = window[1]
        coefficient = one_coefficient(r - r_old, r, noise + noise_old)
        return qx + coefficient * (qx - q_old), np.array([coefficient])

    rs, qs, noises = zip(*window, strict=True)
    # Long vectors go a block of rows at a time, which stays in the processor's cache.
    blocks = [slice(first, first + _BLOCK) for first in range(0, len(r), _BLOCK)]
    if solve is None:
        pieces = (_differences(rs, rows) for rows in blocks)
        beta = minimum_norm(pieces, noise + np.array(noises[1:]))
    else:
        R_and_r = _differences(rs, slice(None))
        beta = check.as_floats(
            "the result of solve", solve(R_and_r[:, :-1], R_and_r[:, -1])
        ).ravel()
        if len(beta) != len(rs) - 1:
            raise ValueError(f"solve must return {len(rs) - 1} coefficients, not {len(beta)}")
    return qx + np.concatenate([_differences(qs, rows)[:, :-1] @ beta for rows in blocks]), beta


def _differences(vs: tuple[np.ndarray, ...], rows: slice) -> np.ndarray:
    """These rows of [v_k - v_{k-1}, …, v_k - v_{k-m}, v_k], given v_k, …, v_{k-m}."""
    columns = np.array([v[rows] for v in (*vs[1:], vs[0])])
    np.subtract(columns[-1], columns[:-1], out=columns[:-1])
    return columns.T


def _evaluate(q: Callable[[np.ndarray], Any], x: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """q at a flat x, flat. Both sides are copied: q may work in place or reuse a buffer."""
    if not norm(x) < math.inf:
        return np.full_like(x, np.nan)
    try:
        value = q(x.copy() if len(shape) == 1 else x.reshape(shape).copy())
    except OverflowError:  # how Python's own floats say infinity
        return np.full_like(x, np.inf)
    if type(value) is not np.ndarray or value.dtype is not _DOUBLE:
        value = check.as_floats("the result of q", value)
    if value.shape != shape:
        raise ValueError(f"q must keep the shape of x0, {shape}, but it returned {value.shape}")
    return value.flatten()


def _flat_guesses(
    extra_guesses: Iterable[ArrayLike], shape: tuple[int, ...], m: int | None
) -> list[np.ndarray]:
    if not isinstance(extra_guesses, Iterable):
        raise ValueError("extra_guesses must be a sequence of guesses, such as (x1,)")
    guesses = [check.finite_array("extra_guesses", guess) for guess in extra_guesses]
    for guess in guesses:
        if guess.shape != shape:
            raise ValueError(
                f"each of extra_guesses must have the shape of x0, {shape}, not {guess.shape}"
            )
    if m is not None and len(guesses) > m:
        raise ValueError(f"extra_guesses holds {len(guesses)} guesses, but m = {m} uses only {m}")
    return [guess.ravel() for guess in guesses]
