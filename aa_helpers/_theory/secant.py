"""AA(1), the secant method, and Aitken's and Steffensen's methods, for one unknown.

The map is q(x) = x - (x² - 2)/8, whose fixed point is √2. The runs use Decimals, because the
error would reach the rounding level of doubles after eight steps.
"""

from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from typing import TypeVar

import numpy as np

from .._memo import memo

STEPS, GOAL = 16, 50  # evaluations of q, and correct digits
_CONTEXT = Context(prec=200)
_ROOT = _CONTEXT.sqrt(2)
_ENOUGH = Decimal("1e-60")  # a run ends here, so that its last step is still clear of rounding

Number = TypeVar("Number", Decimal, np.ndarray)
Rule = Callable[[list[Decimal]], Decimal]  # from the iterates so far to the next


def residual(x: Number) -> Number:
    return (x * x - 2) / 8


def q(x: Decimal) -> Decimal:
    return x - residual(x)


def plain(xs: list[Decimal]) -> Decimal:
    return q(xs[-1])


def aa1(xs: list[Decimal]) -> Decimal:
    old, x = xs[-2:]
    beta = -residual(x) / (residual(x) - residual(old))
    return q(x) + beta * (q(x) - q(old))


def restarted_aa1(xs: list[Decimal]) -> Decimal:
    return plain(xs) if len(xs) % 2 else aa1(xs)


def secant(xs: list[Decimal]) -> Decimal:
    old, x = xs[-2:]
    return x - residual(x) * (x - old) / (residual(x) - residual(old))


def _delta_squared(x: Decimal) -> Decimal:
    once, twice = q(x), q(q(x))
    return x - (once - x) ** 2 / (twice - 2 * once + x)


def steffensen(xs: list[Decimal]) -> Decimal:
    return plain(xs) if len(xs) % 2 else _delta_squared(xs[-2])


def _iterates(rule: Rule, start: float) -> list[Decimal]:
    xs = [Decimal(start), q(Decimal(start))]
    while len(xs) <= STEPS and abs(xs[-1] - _ROOT) > _ENOUGH:
        xs.append(rule(xs))
    return xs


@memo
def errors(rule: Rule, start: float) -> np.ndarray:
    """x_k - √2. The first step is a plain one, and x_k costs k evaluations of q."""
    with localcontext(_CONTEXT):
        return np.array([float(x - _ROOT) for x in _iterates(rule, start)])


@memo
def aitken_errors(start: float) -> np.ndarray:
    """From k = 2 on, those of Aitken's Δ² on the plain iterates x_{k-2}, x_{k-1} and x_k."""
    with localcontext(_CONTEXT):
        return np.array([float(_delta_squared(x) - _ROOT) for x in _iterates(plain, start)[:-2]])


def residual_at_error(error: np.ndarray) -> np.ndarray:
    """r(√2 + error), with no cancellation."""
    return error * (2 * np.sqrt(2) + error) / 8


def digits(error: np.ndarray) -> np.ndarray:
    return -np.log10(np.maximum(np.abs(error), 1e-200))
