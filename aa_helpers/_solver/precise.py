"""The AA window for Fractions, and for number types with more digits than a double.

It solves the least-squares problem with only +, -, × and ÷, so Fractions stay exact.
"""

from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from .. import _method
from .point import Point
from .window import Window


class PreciseWindow(Window):
    def __init__(self, m: int | None, damping: Any, one: Any) -> None:
        """`one` is the number 1, in the type that the run uses."""
        if not isinstance(damping, type(one)):
            # As it was typed: 0.1 means 1/10, and not the double that is nearest to 1/10.
            damping = in_type_of(one, Fraction(str(damping)))
        super().__init__(m, damping)
        self._one = one

    def noise_in(self, point: Point) -> Any:
        # Only 4/3 is rounded here, so this is the ε of the type, and 0 for Fractions.
        one = self._one
        eps = abs((4 * one / 3 - one) * 3 - one)
        return eps * (4 * point.x_norm + 32 * point.r_norm)

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        return _method.step(self.qs, self.rs, self.best_beta)

    def best_beta(self, R: np.ndarray, r: np.ndarray) -> np.ndarray:
        # r + Rβ must be orthogonal to the columns of R: one equation for each direction they span.
        directions = _orthogonal_directions(R, self.column_noises())
        beta = np.full(R.shape[1], 0 * self._one)
        done: list[tuple[np.ndarray, Any]] = []
        for direction in reversed(directions):
            row, target = direction.conj() @ R, -(direction.conj() @ r)
            for earlier_row, earlier_target in done + done:  # the second pass removes rounding
                share = _share(row, earlier_row)
                row, target = row - share * earlier_row, target - share * earlier_target
            done.append((row, target))
            # The rows are now orthogonal, so the shortest solution is a sum with a term for each.
            beta = beta + row.conj() * (target / _square(row))
        return beta


def _orthogonal_directions(R: np.ndarray, noises: np.ndarray) -> list[np.ndarray]:
    """Gram–Schmidt on the columns of R. What is left of one counts only if it is above noise."""
    directions: list[np.ndarray] = []
    columns = list(zip(R.T, noises, strict=True))
    while columns := [(v, noise) for v, noise in columns if np.abs(v).max() > len(noises) * noise]:
        # The most accurate column goes first, so that its error does not swamp the others.
        columns.sort(key=lambda column: column[1] / np.abs(column[0]).max())
        (direction, _), *columns = columns
        directions.append(direction)
        for unwanted in [direction, *directions]:  # again the second pass removes rounding
            columns = [(v - _share(v, unwanted) * unwanted, noise) for v, noise in columns]
    return directions


def _square(v: np.ndarray) -> Any:
    return (v.conj() @ v).real


def _share(v: np.ndarray, along: np.ndarray) -> Any:
    """The multiple of `along` that is nearest to v."""
    return along.conj() @ v / _square(along)


def in_type_of(one: Any, number: Any) -> Any:
    """A number in the type of `one`."""
    if isinstance(number, Rational):  # through int, because NumPy's integers would wrap around
        return one * int(number.numerator) / int(number.denominator)
    return one * number


def unit_of(*arrays: np.ndarray) -> Any:
    """The number 1 in the type that these arrays ask for, or None if that is the double."""
    for array in arrays:
        if array.dtype.kind in "fc" and np.finfo(array.dtype).eps < np.finfo(float).eps:
            return np.longdouble(1)
    entries = [entry for array in arrays if array.dtype == object for entry in array.flat]
    for entry in entries:
        if not isinstance(entry, Rational | float | complex | np.number):
            return type(abs(entry))(1)
    return Fraction(1) if any(isinstance(entry, Fraction) for entry in entries) else None
