"""The memory of AA(m), and the step that it gives."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from . import _arguments as check
from ._basis import Basis, Trail
from ._blas import daxpy, dscal
from ._least_squares import DOUBLE, EPS, LONG, STALL, TINY, Solve, minimum_norm, one_coefficient
from ._map import Point

NO_BETA = np.empty(0)
_ROUNDING, _HALF_STALL = 4 * EPS, STALL / 2


class Window:
    def __init__(
        self, n: int, m: int | None, damping: float, restart: bool, solve: Solve | None
    ) -> None:
        self._damping, self._restart, self._solve = damping, restart, solve
        span = None if m is None else m + 1
        # Newest first: the residuals, the rounding error in each, and the plain steps.
        self._rs: deque[np.ndarray] = deque(maxlen=span)
        self._noises: deque[float] = deque(maxlen=span)
        self._qs: deque[np.ndarray] = deque(maxlen=span)
        long = n > LONG and m not in (0, 1) and solve is None
        self._long = (Basis(n), Trail(n, m)) if long else None

    def add(self, point: Point) -> None:
        if self._restart and len(self._qs) == self._qs.maxlen:
            self.clear()
        # Rounding in r comes from x and q(x). It is capped at 1% of r, so that the last
        # digits are still accelerated: a β below 100 does no harm there.
        noise, cap = _ROUNDING * point.length, point.size / 100
        self._noises.appendleft((noise if noise < cap else cap) + _HALF_STALL * point.size + TINY)
        self._qs.appendleft(self.plain_step(point))
        if self._long is None:
            self._rs.appendleft(point.r)
            return
        (basis, trail), older = self._long, len(self._qs) - 1
        basis.add(point.r, point.size, keep=older)
        self._rs = deque(basis.coordinates)
        if older:
            trail.add(self._qs[0], self._qs[1], keep=older - 1)

    def plain_step(self, point: Point) -> np.ndarray:
        return point.qx if self._damping == 1 else point.x - self._damping * point.r

    def clear(self) -> None:
        for memory in (self._rs, self._noises, self._qs):
            memory.clear()

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        """The next iterate, and the β that made it."""
        rs, noises, qs = self._rs, self._noises, self._qs
        if len(rs) == 1:
            return qs[0], NO_BETA
        if len(rs) == 2 and self._solve is None:  # one column needs no factorisation
            coefficient = one_coefficient(rs[0] - rs[1], rs[0], noises[0] + noises[1])
            return _extrapolate(qs[0], qs[1], coefficient), np.array(coefficient, ndmin=1)

        R_and_r = _differences(list(rs))
        if self._solve is None:
            beta = minimum_norm(R_and_r, noises[0] + np.array(noises)[1:])
        else:
            beta = self._solve(R_and_r[:, :-1], R_and_r[:, -1])
            beta = check.as_floats("the result of solve", beta).ravel()
            if len(beta) != len(rs) - 1:
                raise ValueError(f"solve must return {len(rs) - 1} coefficients, not {len(beta)}")
        if self._long is None:
            return qs[0] + _differences(list(qs))[:, :-1] @ beta, beta
        return qs[0] + self._long[1].combination(beta), beta


def _extrapolate(v: np.ndarray, old: np.ndarray, c: complex) -> np.ndarray:
    """v + c (v - old)."""
    change = v - old
    if type(c) is float and change.dtype is DOUBLE and len(v) <= LONG:
        return daxpy(v, dscal(c, change))
    return v + c * change


def _differences(vs: Sequence[np.ndarray]) -> np.ndarray:
    """The columns v_k - v_{k-1}, …, v_k - v_{k-m}, v_k, given v_k, …, v_{k-m}."""
    columns = np.array([*vs[1:], vs[0]])
    np.subtract(columns[-1], columns[:-1], out=columns[:-1])
    return columns.T
