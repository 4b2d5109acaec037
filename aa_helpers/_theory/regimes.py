"""What AA(1) does in the long run on a real 2 × 2 problem: lesson 13.

The step is that of `_factors._planar_steps`, which serves many starts of one matrix. Here it is
written for one start, in Python's own floats, which beat arrays of two entries many times over;
and for many matrices at once.
"""

import math
from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from .._least_squares import EPS, STALL

J = np.array([[0.0, -1.0], [1.0, 0.0]])  # a quarter turn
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
    A = np.eye(2) - M
    A /= np.abs(A).max() or 1
    (m11, m12, m21, m22), (a11, a12, a21, a22), (t11, t12, t21, t22) = (
        matrix.ravel().tolist() for matrix in (M, A, M @ J @ A.T)
    )
    x, y = map(float, x0)
    u = v = old_u = old_v = 0.0
    rows: list[float] = []
    for k in range(steps + 1):
        if not (ratio := math.hypot(x, y)):
            break
        old_u, old_v, u, v = u, v, x / ratio, y / ratio
        rows += u, v, ratio
        w, z = a11 * (x - old_u) + a12 * (y - old_v), a21 * (x - old_u) + a22 * (y - old_v)
        length = w * w + z * z
        if not k or k in plain or length <= STALL * STALL * ratio * ratio:
            x, y = m11 * u + m12 * v, m21 * u + m22 * v
            continue
        cross = u * old_v - v * old_u
        if k <= 2 and abs(cross) <= 8 * EPS * abs(u * old_v):
            break  # on an eigenvector: rounding must not revive the run
        cross /= length
        x, y = cross * (t11 * w + t12 * z), cross * (t21 * w + t22 * z)
    table = np.reshape(rows, (-1, 3))
    return Track(table[:, :2], np.log(table[:, 2]).cumsum())


def _many_steps(Ms: np.ndarray, x0s: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
    """For k = 1, 2, …: the entries of x_k / ‖x_k‖, and ‖x_k‖ / ‖x_{k-1}‖, by matrix and start.

    A run that lands on zero or stalls turns to NaN, so silence NumPy's warnings around this.
    """
    As = np.eye(2) - Ms
    M, A, T = (stack.reshape(-1, 4).T[..., None] for stack in (Ms, As, Ms @ J @ As.mT))
    old_u, old_v = x0s.T
    x, y = M[0] * old_u + M[1] * old_v, M[2] * old_u + M[3] * old_v
    while True:
        ratio = np.sqrt(x * x + y * y)
        u, v, x, y = x / ratio, y / ratio, x - old_u, y - old_v
        yield u, v, ratio
        w, z = A[0] * x + A[1] * y, A[2] * x + A[3] * y
        cross = (u * old_v - v * old_u) / (w * w + z * z)
        x, y, old_u, old_v = cross * (T[0] * w + T[1] * z), cross * (T[2] * w + T[3] * z), u, v


def worst_factors(Ms: np.ndarray, x0s: np.ndarray, k: int) -> np.ndarray:
    """For each matrix of a stack, the largest σ_k of AA(1) over the unit starts in rows."""
    with np.errstate(all="ignore"):
        log_sizes = sum(np.log(ratio) for *_, ratio in islice(_many_steps(Ms, x0s), k))
    return np.exp(np.fmax.reduce(log_sizes, axis=1, initial=-np.inf) / k)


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
    with np.errstate(all="ignore"):
        steps = np.array(list(islice(_many_steps(M, np.vstack([x0s, twin(x0s)])), 100)))
        (u, twin_u), (v, twin_v) = (np.split(steps[:, i, 0], 2, axis=1) for i in (0, 1))
        return float(np.mean(_part_exponentially(np.abs(u * twin_v - v * twin_u))))


def restarted_worst(a: float, b: float) -> float:
    """The worst factor of restarted AA(1) for a symmetric M with the eigenvalues a and b.

    The formula is Krzysik, De Sterck and Smith's (arXiv:2312.04776).
    """
    return math.sqrt(abs(a * b * (a - b)) / (abs(a * (a - 1)) + abs(b * (b - 1))))


def restarted_factors(M: np.ndarray, x0s: np.ndarray, k: int) -> np.ndarray:
    """σ_k of restarted AA(1) for an even k, from the unit starts in rows."""
    A, rounding = np.eye(2) - M, STALL * np.abs(M).max()
    x, log_size = x0s.T, np.zeros(len(x0s))
    for _ in range(k // 2):
        step = M @ x - x
        w = A @ step
        length = (w * w).sum(axis=0)
        x = M @ (x - step * (A @ x * w).sum(axis=0) / np.where(length > 0, length, 1))
        size = np.hypot(*x)
        arrived = size <= rounding
        x = x / np.where(arrived, np.inf, size)
        log_size += np.log(size, out=np.full_like(size, -np.inf), where=~arrived)
    return np.exp(log_size / k)
