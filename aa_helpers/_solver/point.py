"""`Point`: an iterate x, stored with q(x), its residual and their norms."""

import numpy as np

from .._least_squares import norm


class Point:
    """A flat array x with q(x), r = x - q(x), and the 2-norms of x and r."""

    __slots__ = ("qx", "r", "r_norm", "x", "x_norm")

    def __init__(self, x: np.ndarray, x_norm: float, qx: np.ndarray) -> None:
        self.x, self.x_norm, self.qx = x, x_norm, qx
        self.r = x - qx
        self.r_norm = norm(self.r)


class PrecisePoint(Point):
    """For numbers other than doubles. Its norms are the largest entries, which need no root."""

    def __init__(self, x: np.ndarray, qx: np.ndarray) -> None:
        self.x, self.qx, self.r = x, qx, x - qx
        self.x_norm, self.r_norm = np.abs(x).max(), np.abs(self.r).max()
