"""Anderson acceleration, AA(m): the loop and the formula of lesson 01.

`anderson` runs this. The folder _solver stands behind it, with the checks, the endings, the care
about rounding, and quicker ways to take the same step.
"""

from collections import deque
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ._solver.map import Point
    from ._solver.referee import Referee

NO_BETA = np.empty(0)


def iterate(point: "Point", window: "Window", referee: "Referee") -> None:
    """A point is an iterate x_k, with q(x_k) and the residual r_k = x_k - q(x_k)."""
    while not referee.stops_at(point):
        window.add(point)
        x, beta = window.step()
        point = referee.visit(x, beta)  # the only call of q in this step


class Window:
    """The last m + 1 values of q and of r, newest first: qs[i] is q(x_{k-i}). None keeps all."""

    def __init__(self, m: int | None) -> None:
        self.qs: deque[np.ndarray] = deque(maxlen=None if m is None else m + 1)
        self.rs: deque[np.ndarray] = deque(maxlen=self.qs.maxlen)

    def add(self, point: "Point") -> None:
        self.qs.appendleft(point.qx)
        self.rs.appendleft(point.r)

    def step(self) -> tuple[np.ndarray, np.ndarray]:
        """x_{k+1} = q(x_k) + Σ β_i (q(x_k) - q(x_{k-i})), and its β."""
        qs, rs = self.qs, self.rs
        if len(rs) == 1:
            return qs[0], NO_BETA  # there is no past: a plain step
        R, Q = differences(rs), differences(qs)
        beta = self.best_beta(R, rs[0])
        return qs[0] + Q @ beta, beta

    def best_beta(self, R: np.ndarray, r: np.ndarray) -> np.ndarray:
        """β = -R⁺r: the shortest of the β that make ‖r + Rβ‖ smallest."""
        return np.linalg.lstsq(R, -r)[0]


def differences(vs: deque[np.ndarray]) -> np.ndarray:
    """The columns v_k - v_{k-1}, …, v_k - v_{k-m}."""
    newest, *older = vs
    return (newest - np.array(older)).T
