"""The optional safeguard: it rejects an accelerated point if q fails or the objective rises."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _arguments as require
from .map import DOMAIN_ERRORS, Map
from .point import Point

# A sum of many terms is wrong by several units in its last place.
_ROUNDINGS = 16


class Safeguard:
    def __init__(self, q: Map, objective: Callable[[np.ndarray], Any] | None) -> None:
        self._q, self._objective = q, objective
        self._latest: tuple[np.ndarray | None, float] = None, math.nan  # x, and f there
        self._eps = 0.0  # of the type that the objective returns

    def attempt(self, x: np.ndarray, last: Point) -> Point | None:
        """The point at x, or None if it is no fit successor to `last`."""
        # The objective goes first, so that a point that it rejects costs no call of q.
        if self._objective is not None and not self._no_higher(self._objective, x, last.x):
            return None
        point = self._q.at(x, forgiven=DOMAIN_ERRORS)
        # Python's own (-1.0) ** 0.5 leaves the domain by turning complex.
        return point if point.r_norm < math.inf and point.r.dtype == last.r.dtype else None

    def _no_higher(self, f: Callable[[np.ndarray], Any], x: np.ndarray, last: np.ndarray) -> bool:
        known, before = self._latest
        if known is not last:  # a plain step, so an error here is the caller's to see
            before = self._number(f(last.reshape(self._q.shape).copy()))
        if not np.isfinite(x).all():
            return False
        try:
            result = f(x.reshape(self._q.shape).copy())
        except DOMAIN_ERRORS:
            return False
        value = self._number(result)
        self._latest = x, value
        return math.isfinite(value) and not value > before + _ROUNDINGS * self._eps * abs(before)

    def _number(self, result: Any) -> float:
        value = require.as_floats("the result of objective", result)
        if value.size != 1:
            raise ValueError(f"objective must return one number, not an array of {value.shape}")
        self._eps, number = require.precision(result), value.item()
        return number.real if abs(number.imag) <= self._eps**0.5 * abs(number) else math.nan
