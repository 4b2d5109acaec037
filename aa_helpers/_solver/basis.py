"""A window of long vectors, kept so that each step updates it and makes nothing afresh."""

import numpy as np

from .._least_squares import EPS, STALL, TINY, norm

_BLOCK = 2048  # entries at a time, which stay in the processor's cache


class Basis:
    """Orthonormal rows that span the latest vectors, and the coordinates of those vectors.

    Coordinates have the same lengths and angles as the vectors, so they give the same β. Adding a
    vector costs O(nm), where factorising the whole window would cost O(nm²).
    """

    def __init__(self, n: int) -> None:
        self._rows = np.empty((0, n))  # with room to spare
        self.coordinates = np.empty((0, 0))  # one row for each vector, newest first

    def add(self, vector: np.ndarray, length: float, keep: int) -> None:
        """Add a vector of the given 2-norm, and forget all but `keep` of the earlier ones."""
        self.coordinates = self.coordinates[:keep]
        dtype = np.result_type(vector, self._rows)
        if self.coordinates.shape[1] == len(self._rows) or dtype != self._rows.dtype:
            self._make_room(dtype)
        used, length = self.coordinates.shape[1], max(length, TINY)
        along = self._orthogonalise(used, np.divide(vector, length, out=self._rows[used]))
        earlier = np.zeros((len(self.coordinates), len(along)), dtype)
        earlier[:, :used] = self.coordinates
        self.coordinates = np.vstack([length * along, earlier])

    def _orthogonalise(self, used: int, rest: np.ndarray) -> np.ndarray:
        """The coordinates of a unit vector, by Gram–Schmidt. What is new in it becomes a row."""
        rows = self._rows[:used]
        along, left = np.zeros(used, rest.dtype), 1.0 if used else norm(rest)
        for again in (False, True) if used else ():
            parts = (rows @ rest.conj()).conj()
            if again and norm(parts) <= STALL * left:
                break
            rest -= parts @ rows
            along += parts
            before, left = left, norm(rest)
            # A second pass removes only rounding. If that is most of what was left, nothing is new.
            if left <= EPS**2 or (again and left <= before / 2):
                return along
        rest *= 1 / left
        return np.append(along, left)

    def _make_room(self, dtype: np.dtype) -> None:
        """Drop the directions that only forgotten vectors needed, and grow if need be."""
        turn, triangle = np.linalg.qr(self.coordinates.T)
        (used, needed), old = turn.shape, self._rows
        room = needed + needed // 4 + 3
        if room > len(old) or dtype != old.dtype:
            self._rows = np.empty((room, old.shape[1]), dtype)
        for first in range(0, old.shape[1], _BLOCK):
            block = slice(first, first + _BLOCK)
            self._rows[:needed, block] = turn.T @ old[:used, block]
        self.coordinates = triangle.T


class Trail:
    """The differences between successive vectors, each formed once, in the rows of a ring."""

    def __init__(self, n: int, most: int | None) -> None:
        self._rows, self._most = np.empty((0, n)), most
        self._order: list[int] = []  # newest first; always the first rows

    def add(self, new: np.ndarray, old: np.ndarray, keep: int) -> None:
        """Add new - old. `keep` of the earlier ones stay: all, all but the oldest, or none."""
        row = self._order[keep] if 0 < keep < len(self._order) else keep
        dtype = np.result_type(new, old, self._rows)
        if row == len(self._rows) or dtype != self._rows.dtype:
            room = 2 * keep + 8
            grown = np.empty((min(room, self._most or room), len(new)), dtype)
            used = len(self._order) if keep else 0
            grown[:used] = self._rows[:used]
            self._rows = grown
        np.subtract(new, old, out=self._rows[row])
        self._order = [row, *self._order[:keep]]

    def combination(self, beta: np.ndarray) -> np.ndarray:
        """Σ β_i (v_k - v_{k-i}). The j-th latest difference is part of every term with i ≥ j."""
        weights = np.empty_like(beta)
        weights[self._order] = beta[::-1].cumsum()[::-1]
        return weights @ self._rows[: len(weights)]
