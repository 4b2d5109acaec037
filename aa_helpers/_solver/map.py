"""A wrapper for the caller's q: it counts calls, checks results and flattens arrays."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _arguments as require
from .._least_squares import DOUBLE, EPS, norm
from .point import Point
from .precise import unit_of

# How a function says that its argument is outside its domain. LinAlgError is a ValueError.
DOMAIN_ERRORS = (ArithmeticError, ValueError)


class Map:
    def __init__(self, q: Callable[[np.ndarray], Any], x0: Any, shape: tuple[int, ...]) -> None:
        self._q, self._labels, self.shape = q, _labels(x0), shape
        self.evaluations = 0
        self.eps = EPS  # of the type that q returns
        self.lost_digits = _has_more_digits(x0)  # whether x0 or q was more precise than a double

    def at(self, x: np.ndarray, accelerated: bool = False, forgiven: Any = OverflowError) -> Point:
        """Call q at x. A `forgiven` error counts as NaN: Python's own floats overflow that way.

        Both sides are copied, since q may work in place or reuse a buffer.
        """
        x_norm, shape = norm(x), self.shape
        if not x_norm < math.inf:
            return Point(x, x_norm, x * np.nan)
        self.evaluations += 1
        try:
            value = self._q(x.copy() if len(shape) == 1 else x.reshape(shape).copy())
        except forgiven:
            return Point(x, x_norm, x * np.nan)
        except DOMAIN_ERRORS as error:
            if accelerated:
                error.add_note("q failed at an accelerated point. Try safeguard=True.")
            raise
        if type(value) is not np.ndarray or value.dtype is not DOUBLE or value.shape != shape:
            value = self._converted(value)
        return Point(x, x_norm, value.flatten())

    def require_same_order(self, name: str, value: Any) -> None:
        """Entries are matched by position, so labels in another order would pair the wrong ones."""
        labels = _labels(value)
        self._labels = self._labels or labels
        if labels != self._labels and Counter(labels) == Counter(self._labels):
            found, due = next((a, b) for a, b in zip(labels, self._labels, strict=True) if a != b)
            raise ValueError(
                f"{name} has its labels in another order, with {found!r} in the place of {due!r}. "
                "Entries are matched by position: keep the order of x0, as .reindex_like(x0) does"
            )

    def _converted(self, value: Any) -> np.ndarray:
        try:
            array = require.as_floats("the result of q", value)
            # A row or a column, as np.matrix gives, can only mean one thing.
            if array.squeeze().shape != tuple(n for n in self.shape if n != 1):
                raise ValueError(
                    f"q must keep the shape of x0, {self.shape}, but it returned {array.shape}"
                )
        except ValueError as error:
            if not isinstance(value, tuple):
                raise
            raise ValueError(
                f"q returned a tuple of {len(value)}, where the shape of x0, {self.shape}, is "
                "expected. If the first item is the new x, pass lambda x: q(x)[0]"
            ) from error
        self.require_same_order("the result of q", value)
        self.eps = require.precision(value)
        self.lost_digits = self.lost_digits or _has_more_digits(value)
        return array


def _has_more_digits(value: Any) -> bool:
    if require.is_mpmath_matrix(value):
        return True
    return not require.is_sparse(value) and unit_of(np.asarray(value)) is not None


def _labels(value: Any) -> list[Any]:
    """The labels along all the axes of a pandas or xarray object. Anything else has none."""
    axes = getattr(value, "axes", None) or getattr(value, "indexes", {}).values()
    return [label for axis in axes if len(axis) > 1 for label in axis]
