"""The residual polynomials of Propositions 2.2 and A.1."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as require
from ._solver.run import Run


def residual_polynomial(run: Run, k: int) -> Callable[[ArrayLike], np.ndarray]:
    """The polynomial p_k with r_k = p_k(M) r_0, for a run on a linear problem.

    The result is a function of real or complex arrays, entry by entry. It evaluates by the
    recurrence of Proposition 2.2, since the coefficients of p_k lose all accuracy as k grows.
    Damping, restarts and the steps that a safeguard rejected are taken into account.

    Raises:
        ValueError: If the run has no step k, kept no history, or began with extra guesses.
    """
    k, steps = require.count("k", k), len(run.residual_norms) - 1
    if k > steps:
        raise ValueError(f"k = {k} is past the end of the run, which stopped at step {steps}")
    if len(run.betas) < steps:
        raise ValueError("run did not store its early β: solve again with keep_history=True")
    if run._extra_guesses:
        raise ValueError("run began with extra_guesses, so no single polynomial gives its r_k")

    @np.errstate(under="ignore")
    def p(values: ArrayLike) -> np.ndarray:
        lam = run._damping * require.as_floats("λ", values) + (1 - run._damping)
        return last(replay(run.betas[:k], partial(np.multiply, lam), [np.ones_like(lam)]))[()]

    return p


def replay(
    betas: Sequence[np.ndarray],
    multiply: Callable[[np.ndarray], np.ndarray],
    first: Sequence[np.ndarray],
) -> Iterator[np.ndarray]:
    """Yield `first`, then go on by p_{k+1} = multiply(p_k + Σ β_i (p_k - p_{k-i})).

    One recurrence serves values of p_k (multiply by λ), vectors p_k(M) r_0 (by M) and
    coefficients (shift by one place).
    """
    yield from first
    recent, reach = list(first), max(map(len, betas), default=0)
    for beta in betas[len(first) - 1 :]:
        p = recent[-1]
        mixed = p + sum(b * (p - recent[-1 - i]) for i, b in enumerate(beta, start=1))
        recent = [*recent, multiply(mixed)][-reach - 1 :]
        yield recent[-1]


def last(terms: Iterator[np.ndarray]) -> np.ndarray:
    return deque(terms, maxlen=1)[0]


def coefficients(betas: Sequence[np.ndarray]) -> np.ndarray:
    """Row k holds the coefficients of 1, λ, λ², … in p_k. Trust which are zero, not the digits."""
    one = np.eye(1, len(betas) + 1)[0]
    return np.array(list(replay(betas, partial(np.roll, shift=1), [one])))


def roots(betas: Sequence[np.ndarray]) -> np.ndarray:
    """Of the last p_k. Those at 0 are exact. The rest will do for a picture, up to k = 12."""
    return np.roots(coefficients(betas)[-1, ::-1]).astype(complex)


def guess_polynomials(betas: Sequence[np.ndarray], m: int, lam: np.ndarray) -> np.ndarray:
    """Entry [k, j] holds, at `lam`, the polynomial that carries r_j into r_k (Proposition A.1)."""
    first = [np.outer(unit, np.ones_like(lam)) for unit in np.eye(m + 1)]
    return np.array(list(replay(betas, partial(np.multiply, lam), first)))
