"""Long runs of AA(1) on a real 2 × 2 problem, with tests for chaos and superlinear convergence."""

import math
from collections.abc import Container
from dataclasses import dataclass
from itertools import islice

import numpy as np

from .._least_squares import EPS, TINY
from .._memo import memo
from .factors import planar_steps
from .many_runs import J, plane_step, windows

NUDGE = 1e-9  # how far the twin of a start is turned, in radians
PARTED = 1e-3  # the sine of the angle at which two runs count as different

_STREAK = 20
_GROWTH = 1000  # from about step 10 to about step 90, where growth in proportion to k gives 9


@dataclass(frozen=True)
class Track:
    """The iterates x_0, x_1, … as directions and sizes, so that nothing underflows."""

    units: np.ndarray
    log_sizes: np.ndarray  # shorter than was asked for, if the run landed on zero

    def factor(self, k: int) -> float:
        return math.exp(self.log_sizes[k] / k) if k < len(self.log_sizes) else 0.0


def track(M: np.ndarray, x0: np.ndarray, steps: int, plain: Container[int] = ()) -> Track:
    """AA(1) on q(x) = Mx, with a plain step from x_0 and from each x_k with k in `plain`."""
    (x, y), size = x0.tolist(), math.hypot(*x0)
    first = x / size, y / size, 1.0, math.log(size)
    run = islice(windows(plane_step(M, many=False), [first], 1, plain), steps + 1)
    table = np.reshape([entry for window in run for entry in window[0]], (-1, 4))
    table = table[np.logical_and.accumulate(table[:, 2] > 0)]
    return Track(table[:, :2] / table[:, 2:3] ** 0.5, np.log(table[:, 2]) / 2 + table[:, 3])


def indefiniteness(M: np.ndarray) -> float:
    """−det(M + Mᵀ), the discriminant of MJ. Within rounding of the border it is exactly 0."""
    square, product = (M[0, 1] + M[1, 0]) ** 2, 4 * M[0, 0] * M[1, 1]
    return 0.0 if abs(square - product) <= 8 * EPS * square else float(square - product)


def attractor(M: np.ndarray) -> tuple[float, np.ndarray] | None:
    """|μ₂/μ₁| and the unit eigenvector of μ₁, if MJ has real eigenvalues with |μ₁| > |μ₂| > 0."""
    trace, gap = M[0, 1] - M[1, 0], indefiniteness(M)
    det = M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]
    if gap <= 0 or not trace or abs(det) <= 8 * EPS * abs(M[0, 1] * M[1, 0]):
        return None
    larger = (trace + math.copysign(math.sqrt(gap), trace)) / 2
    columns = (M @ J - det / larger * np.eye(2)).T
    lengths = np.hypot(*columns.T)
    return float(abs(det / larger / larger)), columns[lengths.argmax()] / lengths.max()


def sines(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Of the angles between unit vectors, row by row, as far as both go."""
    n = min(len(a), len(b))
    return np.abs(a[:n, 0] * b[:n, 1] - a[:n, 1] * b[:n, 0])


def lands(M: np.ndarray, x0: np.ndarray) -> bool:
    """Whether AA(1) is exact by step 3. A later zero may be what rounding makes of a plunge."""
    return len(track(M, x0, 3).units) <= 3


def is_superlinear(M: np.ndarray, x0: np.ndarray, steps: int) -> bool:
    """Whether successive iterates have lined up by this step, and are still closing in.

    Just short of the border they do that for a long while and then part again. So the run
    decides only on the border and beyond it.
    """
    if indefiniteness(M) < 0 or M[0, 1] == M[1, 0]:
        return False
    units = track(M, x0, steps).units
    if len(units) <= 3:
        return False  # exact after two or three steps, which is another matter
    tail = sines(units[1:], units)[-_STREAK:]
    closing = tail.max() < 1e-2 and (tail[2:] < tail[:-2]).all()
    return bool(closing or tail[-2:].max() < 1e-9 or len(units) <= steps)


def twin(x0s: np.ndarray, nudge: float = NUDGE) -> np.ndarray:
    return x0s + nudge * x0s @ J.T


def is_led_by_rounding(M: np.ndarray, x0: np.ndarray, steps: int) -> bool:
    """Whether the computed run may have left the exact one by this step.

    It may if it stalls, since the next step divides by what rounding leaves of a difference, or
    if it parts from a twin that is only a rounding error away.
    """
    run = track(M, x0, steps)
    ratios = np.exp(np.diff(run.log_sizes))[:, None]
    if (np.hypot(*(ratios * run.units[1:] - run.units[:-1]).T) < 1e-12).any():
        return True
    return bool((sines(run.units, track(M, twin(x0, 4 * EPS), steps).units) > PARTED).any())


def _part_exponentially(gaps: np.ndarray) -> np.ndarray:
    """From the sines between twins over 100 steps, in a column for each pair.

    Twins on neighbouring curves part too, but in proportion to k, and in brief bursts near an
    eigenvector. So the typical gap must grow far more than that, from the first steps to the last.
    """
    early, late = np.median(gaps[:_STREAK], axis=0), np.median(gaps[-_STREAK:], axis=0)
    parted = gaps > PARTED
    return (late > _GROWTH * early) & parted.any(axis=0) & (parted.argmax(axis=0) > 10)


def is_chaotic(M: np.ndarray, x0: np.ndarray) -> bool:
    """Whether the twin parts exponentially within 100 steps, and not at once as after a stall."""
    gaps = sines(track(M, x0, 100).units, track(M, twin(x0), 100).units)
    return len(gaps) > 100 and bool(_part_exponentially(gaps))


def chaotic_share(M: np.ndarray, x0s: np.ndarray) -> float:
    """The share of these unit starts whose twins part from them exponentially."""
    steps = np.array([*islice(planar_steps(M, np.vstack([x0s, twin(x0s)]).T[None]), 1, 101)])
    units = steps[:, :2] / (steps[:, 2:3] ** 0.5 + TINY)
    (u, twin_u), (v, twin_v) = (np.split(units[:, i], 2, axis=1) for i in (0, 1))
    return float(np.mean(_part_exponentially(np.abs(u * twin_v - v * twin_u))))


@memo
def _collapse(M: np.ndarray, x0: np.ndarray) -> tuple[int | None, bool]:
    """By which step the computed run is superlinear, and whether that may be rounding's doing."""
    steps = next((steps for steps in (100, 1000) if is_superlinear(M, x0, steps)), None)
    return steps, steps is not None and is_led_by_rounding(M, x0, steps)


def superlinear_by(M: np.ndarray, x0: np.ndarray) -> int | None:
    """100 or 1000, if AA(1) is seen to be superlinear within so many steps."""
    steps, doubtful = _collapse(M, x0)
    return None if doubtful else steps


def is_in_doubt(M: np.ndarray, x0: np.ndarray) -> bool:
    """Whether the computed run is superlinear, but the exact one need not be."""
    return _collapse(M, x0)[1]
