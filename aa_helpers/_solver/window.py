"""The window of _method.py, with the options of `anderson` and with care about rounding."""

from collections import deque
from typing import Any

import numpy as np

from .. import _arguments as require
from .._blas import daxpy, dscal
from .._least_squares import DOUBLE, EPS, LONG, STALL, TINY, Solve, minimum_norm, one_coefficient
from .._method import NO_BETA, Window, differences
from .basis import Basis, Trail
from .map import Point

_ROUNDING, _HALF_STALL = 4 * EPS, STALL / 2


class CarefulWindow(Window):
    """A difference that is no larger than its own rounding error counts as zero."""

    def __init__(
        self,
        m: int | None,
        damping: float,
        restart: bool,
        solve: Solve | None,
        guesses: list[np.ndarray],
    ) -> None:
        super().__init__(m)
        self._damping, self._restart, self._solve = damping, restart, solve
        self._guesses = deque(guesses)
        self._noises: deque[float] = deque(maxlen=self.rs.maxlen)  # the rounding error in each r

    def add(self, point: Point) -> None:
        if self._restart and len(self.qs) == self.qs.maxlen:
            self.clear()
        self.qs.appendleft(point.qx if self._damping == 1 else self.plain_step(point))
        self.rs.appendleft(point.r)
        # Rounding in r comes from x and q(x). It is capped at 1% of r, so that the last
        # digits are still accelerated: a β below 100 does no harm there.
        noise, cap = _ROUNDING * point.x_norm, point.r_norm / 100
        self._noises.appendleft((noise if noise < cap else cap) + _HALF_STALL * point.r_norm + TINY)

    def plain_step(self, point: Point) -> np.ndarray:
        return point.qx if self._damping == 1 else point.x - self._damping * point.r

    def clear(self) -> None:
        for memory in (self.qs, self.rs, self._noises):
            memory.clear()

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        qs, rs = self.qs, self.rs
        if self._guesses:
            return self._guesses.popleft(), NO_BETA
        if len(rs) != 2 or self._solve is not None:
            return self._wide_step()
        # One column needs no matrices.
        beta = one_coefficient(rs[0] - rs[1], rs[0], self._noises[0] + self._noises[1])
        change = qs[0] - qs[1]
        if type(beta) is float and change.dtype is DOUBLE and len(change) <= LONG:
            return daxpy(qs[0], dscal(beta, change)), np.array(beta, ndmin=1)
        return qs[0] + beta * change, np.array(beta, ndmin=1)

    _wide_step = Window.step

    def best_beta(self, R: np.ndarray, r: np.ndarray) -> np.ndarray:
        if self._solve is None:
            return minimum_norm(R, r, self._noises[0] + np.array(self._noises)[1:])
        beta = require.as_floats("the result of solve", self._solve(R, r.copy())).ravel()
        if len(beta) != R.shape[1]:
            raise ValueError(f"solve must return {R.shape[1]} coefficients, not {len(beta)}")
        return beta


class LongWindow(CarefulWindow):
    """For long vectors. Each residual is kept as its few coordinates, which give the same β."""

    def __init__(self, n: int, m: int | None, *options: Any) -> None:
        super().__init__(m, *options)
        self._basis, self._trail = Basis(n), Trail(n, m)

    def add(self, point: Point) -> None:
        super().add(point)
        older = len(self.qs) - 1
        self._basis.add(point.r, point.r_norm, keep=older)
        self.rs = deque(self._basis.coordinates)
        if older:
            self._trail.add(self.qs[0], self.qs[1], keep=older - 1)

    def _wide_step(self) -> tuple[np.ndarray, np.ndarray]:
        if len(self.rs) == 1:
            return self.qs[0], NO_BETA
        beta = self.best_beta(differences(self.rs), self.rs[0])
        return self.qs[0] + self._trail.combination(beta), beta
