"""The window of AA in double precision: the last m + 1 iterates, and the step from them."""

from collections import deque

import numpy as np

from .. import _arguments as require, _method
from .._blas import daxpy, dscal
from .._least_squares import (
    DOUBLE,
    EPS,
    LONG,
    STALL,
    TINY,
    Solve,
    minimum_norm,
    minimum_norm_by_svd,
    one_coefficient,
)
from .basis import Basis, Differences
from .point import Point

NO_BETA = np.empty(0)
_ROUNDING, _HALF_STALL = 4 * EPS, STALL / 2


class Window:
    """A difference of residuals that is no larger than its own rounding error counts as zero."""

    def __init__(self, m: int | None, damping: float, solve: Solve | None = None) -> None:
        size = None if m is None else m + 1
        # Newest first: the damped values of q, the residuals, and the rounding error of each.
        self.qs: deque[np.ndarray] = deque(maxlen=size)
        self.rs: deque[np.ndarray] = deque(maxlen=size)
        self.noises: deque[float] = deque(maxlen=size)
        self.damping, self._solve = damping, solve

    @property
    def is_full(self) -> bool:
        return len(self.qs) == self.qs.maxlen

    def clear(self) -> None:
        for memory in (self.qs, self.rs, self.noises):
            memory.clear()

    def add(self, point: Point) -> None:
        self.qs.appendleft(point.qx if self.damping == 1 else point.x - self.damping * point.r)
        self.rs.appendleft(point.r)
        self.noises.appendleft(self.noise_in(point))

    def noise_in(self, point: Point) -> float:
        # Rounding in r comes from x and q(x). It is capped at 1% of r, so that the last
        # digits are still accelerated: a β below 100 does no harm there.
        noise, cap = _ROUNDING * point.x_norm, point.r_norm / 100
        return (noise if noise < cap else cap) + _HALF_STALL * point.r_norm + TINY

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        """The next iterate, and its β."""
        qs, rs = self.qs, self.rs
        if len(rs) != 2 or self._solve is not None:
            return _method.step(qs, rs, self.best_beta)
        # One difference needs no matrices.
        beta = one_coefficient(rs[0] - rs[1], rs[0], self.noises[0] + self.noises[1])
        change = qs[0] - qs[1]
        if type(beta) is float and change.dtype is DOUBLE and len(change) <= LONG:
            return daxpy(qs[0], dscal(beta, change)), np.array(beta, ndmin=1)
        return qs[0] + beta * change, np.array(beta, ndmin=1)

    def column_noises(self) -> np.ndarray:
        """The rounding error in each column of R."""
        return self.noises[0] + np.array(self.noises)[1:]

    def best_beta(self, R: np.ndarray, r: np.ndarray) -> np.ndarray:
        if self._solve is None:
            return minimum_norm(R, r, self.column_noises())
        beta = require.as_floats("the result of solve", self._solve(R, r.copy())).ravel()
        if len(beta) != R.shape[1]:
            raise ValueError(f"solve must return {R.shape[1]} coefficients, not {len(beta)}")
        return beta


class LongWindow(Window):
    """For long vectors. Each residual is kept as its few coordinates, which give the same β."""

    def __init__(self, n: int, m: int | None, damping: float) -> None:
        super().__init__(m, damping)
        self._basis, self._differences = Basis(n, m or 0), Differences(n, m)

    def add(self, point: Point) -> None:
        super().add(point)
        older = len(self.qs) - 1
        self._basis.add(point.r, point.r_norm, keep=older)
        self.rs = deque(self._basis.coordinates)
        self._differences.add(self.qs[0], keep=older)

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        if len(self.rs) <= 2:
            return super().step()
        rs = self._basis.coordinates
        beta = minimum_norm_by_svd((rs[0] - rs[1:]).T, rs[0], self.column_noises())
        return self._differences.combination(beta), beta
