"""Storage for a window of long vectors, which each step updates in O(nm) operations."""

import math

import numpy as np

from .._least_squares import EPS, TINY

_BLOCK = 32_768  # entries at a time, so that rotating the basis needs little more memory


def _with_spare(rows: int) -> int:
    """With more spare rows each step costs more, but the basis is rotated less often."""
    return rows + rows // 2 + 3


class Basis:
    """An orthonormal basis for the latest vectors, and the coordinates of those vectors.

    Coordinates have the same lengths and angles as the vectors, so they give the same β. Adding a
    vector costs O(nm), where factorising the whole window would cost O(nm²).

    This is Gram–Schmidt with two passes. The long rows are kept as the first pass leaves them.
    The second pass and the scaling to length 1 go into a small triangular matrix, `_correction`,
    which saves reading the rows again: the basis is ``_correction @ _rows``.
    """

    def __init__(self, n: int, expected: int = 0) -> None:
        """For vectors of length n, of which about `expected` will be kept."""
        self._rows = np.empty((_with_spare(min(expected, 20)), n))
        self._correction = np.empty((0, 0))
        self.coordinates = np.empty((0, 0))  # one row for each vector, newest first

    def add(self, vector: np.ndarray, length: float, keep: int) -> None:
        """Add a vector of the given 2-norm, and forget all but `keep` of the earlier ones."""
        self.coordinates = self.coordinates[:keep]
        dtype = np.result_type(vector, self._rows)
        if len(self._correction) == len(self._rows) or dtype != self._rows.dtype:
            self._make_room(dtype)
        if 1e-100 < length < 1e100:
            along = self._orthogonalise(vector, length)
        else:  # its square could overflow or vanish
            length = max(length, TINY)
            along = length * self._orthogonalise(vector / length, 1.0)
        coordinates = np.zeros((len(self.coordinates) + 1, len(along)), dtype)
        coordinates[0] = along
        coordinates[1:, : self.coordinates.shape[1]] = self.coordinates
        self.coordinates = coordinates

    def _orthogonalise(self, vector: np.ndarray, length: float) -> np.ndarray:
        """The coordinates of a vector. What is new in it joins the basis."""
        correction, used = self._correction, len(self._correction)
        rows, rest = self._rows[:used], self._rows[used]
        along = (correction @ (rows @ vector.conj())).conj()
        np.matmul(along @ correction, rows, out=rest)
        np.subtract(vector, rest, out=rest)

        products = self._rows[: used + 1] @ rest.conj()
        missed = (correction @ products[:used]).conj()  # what rounding has left along the basis
        along += missed
        square, missed_square = products[used].real, np.vdot(missed, missed).real
        # If most of what is left is that rounding error, nothing is new.
        if square <= (EPS**2 * length) ** 2 or missed_square >= square / 2:
            return along
        left = math.sqrt(square - missed_square)
        self._correction = np.zeros((used + 1, used + 1), rest.dtype)
        self._correction[:used, :used] = correction
        self._correction[used, :used] = -(missed @ correction) / left
        self._correction[used, used] = 1 / left
        return np.append(along, left)

    def _make_room(self, dtype: np.dtype) -> None:
        """Drop the directions that only forgotten vectors needed, and grow if need be."""
        turn, triangle = np.linalg.qr(self.coordinates.T)
        (used, needed), old = turn.shape, self._rows
        room = _with_spare(needed)
        if room > len(old) or dtype != old.dtype:
            self._rows = np.empty((room, old.shape[1]), dtype)
        weights = turn.T @ self._correction
        for first in range(0, old.shape[1], _BLOCK):
            block = slice(first, first + _BLOCK)
            self._rows[:needed, block] = weights @ old[:used, block]
        self._correction, self.coordinates = np.eye(needed), triangle.T


class Differences:
    """The latest vector and the differences between successive ones, in the rows of one array.

    A new vector takes the row of the oldest difference, so no row is ever moved.
    """

    def __init__(self, n: int, most: int | None) -> None:
        """For vectors of length n, and at most `most` differences."""
        self._rows, self._most = np.empty((0, n)), most
        self._order: list[int] = []  # the row of the vector, then those of ever older differences

    def add(self, vector: np.ndarray, keep: int) -> None:
        """Add a vector, and keep `keep` differences: one more than before, as many, or none."""
        dtype = np.result_type(vector, self._rows)
        if keep == len(self._rows) or dtype != self._rows.dtype:
            room = 2 * keep + 20
            grown = np.empty((min(room, self._most or room) + 1, len(vector)), dtype)
            grown[: len(self._order)] = self._rows[: len(self._order)]
            self._rows = grown
        if keep:
            previous = self._rows[self._order[0]]
            np.subtract(vector, previous, out=previous)
        row = self._order[keep] if 0 < keep < len(self._order) else keep
        self._rows[row] = vector
        self._order = [row, *self._order[:keep]]

    def combination(self, beta: np.ndarray) -> np.ndarray:
        """v_k + Σ β_i (v_k - v_{k-i}). The j-th latest difference is in every term with i ≥ j."""
        weights = np.ones(len(self._order), beta.dtype)
        weights[self._order[1:]] = beta[::-1].cumsum()[::-1]
        return weights @ self._rows[: len(weights)]
