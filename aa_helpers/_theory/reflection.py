"""Lesson 15's law of reflection for AA(1) with a 2 × 2 matrix, and a numerical check of it.

The tips (end points) of the residual vectors form a polygon. The law relates the angles at one
vertex to those at the next.
"""

from dataclasses import dataclass

import numpy as np

from .._least_squares import EPS
from .._memo import memo
from . import regimes
from .plane import direction
from .statements.finding import Finding, largest_gap
from .statements.trial import singular_A

_PARALLEL = 1e-7  # below this sine, a cotangent keeps too few digits to draw


@dataclass(frozen=True)
class Polygon:
    """The tips of a run, for as long as no two successive residuals are parallel."""

    units: np.ndarray  # the direction of r_k, with one row more than there are tips
    log_sizes: np.ndarray
    c: np.ndarray  # cot(r_k, r_k - r_{k-1}), with c_0 = 0
    d: np.ndarray  # cot(r_k, r_{k+1} - r_k)
    noise: np.ndarray  # the relative error that rounding could cause in them

    def zoomed(self, k: int) -> np.ndarray:
        """The residuals, scaled to fit the three round tip k, unless r_{k-1} would dwarf r_k."""
        old, *near = self.log_sizes[k - 1 : k + 2]
        logs = self.log_sizes - max(*near, min(old, near[0] + 0.6))
        return self.units * np.exp(logs.clip(max=9))[:, None]


@memo
def polygon(M: np.ndarray, angle: float, steps: int) -> Polygon:
    A, run = np.eye(2) - M, regimes.track(M, direction(angle), 0 if singular_A(M) else steps + 1)
    rs = run.units @ A.T
    lengths = np.hypot(*rs.T).clip(min=1e-300)
    units, logs = rs / lengths[:, None], run.log_sizes + np.log(lengths)
    (x, y), (next_x, next_y) = units[:-1].T, units[1:].T
    sin, cos = x * next_y - y * next_x, x * next_x + y * next_y
    count = np.logical_and.accumulate(np.abs(sin) > _PARALLEL).sum()
    sin, cos, ratio = sin[:count], cos[:count], np.exp(np.diff(logs))[:count]
    c, d = np.r_[0, (ratio - cos) / sin][:count], (cos - 1 / ratio) / sin
    noise = 20 * EPS * np.abs(A).sum() / lengths[:count] / np.abs(sin)
    return Polygon(units[: count + 1], logs[: count + 1], c, d, noise)


def trace_and_det(M: np.ndarray) -> tuple[float, float]:
    return M[0, 0] + M[1, 1], M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]


def kept(M: np.ndarray, tips: Polygon) -> np.ndarray:
    """E_k = δ d_k - τ c_k."""
    trace, det = trace_and_det(M)
    return det * tips.d - trace * tips.c


def foretold(M: np.ndarray, tips: Polygon) -> np.ndarray:
    """E_1, E_2, … by the law, each from the one before and with no use of its own d_k."""
    return (M[0, 1] - M[1, 0]) * (1 - tips.c[:-1] * tips.c[1:]) - kept(M, tips)[:-1]


def law(M: np.ndarray, tips: Polygon) -> Finding:
    name, hypothesis = "The law of reflection", "no two successive residuals are parallel"
    sizes = 1 + np.abs(tips.c) + np.abs(tips.d)
    scale = np.abs(M).sum() * (1 + np.abs(M).sum()) * sizes[1:] * sizes[:-1]
    gaps = np.abs(kept(M, tips)[1:] - foretold(M, tips)) / scale
    found = largest_gap(
        "its relative gap", zip(gaps, tips.noise[1:] + tips.noise[:-1], strict=True)
    )
    if found.agrees is None:
        return Finding(name, "not measured", hypothesis, found.text)
    return Finding(name, "holds" if found.agrees else "violated", hypothesis, found.text)
