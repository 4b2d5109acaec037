"""Sets of initial guesses and their factors: random, on a grid, near an eigenvector, in pairs."""

from collections.abc import Callable

import numpy as np

from .._memo import drafted, memo
from .._polynomials import guess_polynomials
from ..problems import PROBLEM_1
from . import regimes, spectrum
from .factors import convergence_factors
from .plane import direction, factors_by_angle, line_angles, stalling_angles
from .statements import Trial, judge
from .statements.finding import Finding


def random_starts(count: int, draft: bool) -> np.ndarray:
    """The same points of the square [-1, 1]² every time. A draft takes only the first few."""
    count = min(count, 20 + count // 20) if draft else count
    return np.random.default_rng(0).uniform(-1, 1, (count, 2))


def grid_starts(side: int) -> np.ndarray:
    """A grid over [-1, 1]², row by row from the bottom."""
    ticks = (2 * np.arange(side) - (side - 1)) / (side - 1)
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)


@drafted
def grid_factors(M: np.ndarray, m: int, draft: bool) -> np.ndarray:
    """A draft runs nothing: each start takes the factor of its ray."""
    starts = grid_starts(50)
    if draft:
        return np.interp(line_angles(starts), *factors_by_angle(M, m, 360))
    return convergence_factors(M, starts, m)


def turned(v: np.ndarray, offset: float) -> np.ndarray:
    """Unlike an angle added to that of v, this keeps every digit of a tiny offset."""
    return direction(offset) @ [v, [-v[1], v[0]]]


@memo
def factors_nearby(M: np.ndarray, v: np.ndarray, offsets: tuple[float, ...]) -> list[float]:
    return [regimes.track(M, turned(v, offset), 100).factor(100) for offset in offsets]


@memo
def slowest_start(M: np.ndarray, enough: float) -> tuple[float, float]:
    """The largest σ₁₀₀ that a search finds, and its angle. It stops at one that is slow enough.

    A slow direction can be far narrower than any grid. So the search also tries the starts that
    stall, and zooms in on the slowest directions for as long as that finds slower ones.
    """
    gap, worst = 1 / 16, (0.0, 0.0)
    angles = np.r_[stalling_angles(M), np.arange(0, 180, gap)]
    for _ in range(5):
        factors = convergence_factors(M, direction(angles))
        order = np.argsort(factors)
        before, worst = worst[0], max(worst, (factors[order[-1]], angles[order[-1]] % 180))
        if not 1.0001 * before < worst[0] < enough:
            break
        angles = (angles[order[-8:], None] + np.linspace(-gap, gap, 101)).ravel()
        gap /= 50
    return worst


LAST = 24
GRID_OF_LAMBDA = np.linspace(0, 1, 200)
WIDE, ROWS = 1.5, 72  # the shape of the map, and its pixels from bottom to top
LENGTHS = np.arange(1, 51) / 5


@memo
def pieces_of(m: int) -> tuple[np.ndarray, np.ndarray, Finding]:
    """By step and guess: the polynomial, and its piece's share of r_k. And a check."""
    problem, _ = spectrum.shaped(0, 0.9, 0)
    x0, *guesses = np.random.default_rng(1).normal(size=(5, spectrum.N))[: m + 1] / 4
    trial = Trial(problem.M, x0, m, LAST, guesses=guesses)
    lam, V = np.linalg.eigh(problem.M)
    # In the eigenvector basis, applying a polynomial is multiplying entry by entry.
    rs, betas = trial.run.residuals @ V, trial.run.betas
    pieces = guess_polynomials(betas, m, lam) * rs[: m + 1]
    shares = np.einsum("kji,ki->kj", pieces, rs) / (rs**2).sum(axis=1, keepdims=True)
    return guess_polynomials(betas, m, GRID_OF_LAMBDA), shares, judge("A.1", trial)


_sharp_map: dict[tuple[float, float], np.ndarray] = {}  # the last one


def map_of_second_guesses(angle: float, reach: float, draft: bool) -> np.ndarray:
    """A draft is coarse only if the sharp map is not in hand, so a drag across it stays sharp."""
    if (angle, reach) in _sharp_map:
        return _sharp_map[angle, reach]
    rows = ROWS // 2 if draft else ROWS
    across, up = ((np.arange(n) + 0.5 - n / 2) * 2 * reach / rows for n in (int(WIDE * rows), rows))
    x1s = np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2)
    x0s = np.broadcast_to(direction(angle), x1s.shape)
    factors = convergence_factors(PROBLEM_1.M, x0s, x1s=x1s).reshape(rows, -1)
    if not draft:
        _sharp_map.clear()
        _sharp_map[angle, reach] = factors
    return factors


def pair_factors(M: np.ndarray, k: int, draft: bool, report: Callable[[float], None]) -> np.ndarray:
    """A row for each length of x_1. Negating both guesses changes nothing, so half will do."""
    angles = np.arange(50) * 360 / 50
    first, second = (a.ravel()[:: 43 if draft else 1] for a in np.meshgrid(angles[:25], angles))
    rows: list[np.ndarray] = []
    for lengths in np.split(LENGTHS, 1 if draft else 5):
        report(len(rows) / 5)
        x1s = (lengths[:, None, None] * direction(second)).reshape(-1, 2)
        x0s = np.tile(direction(first), (len(lengths), 1))
        rows.append(convergence_factors(M, x0s, k=k, x1s=x1s).reshape(len(lengths), -1))
    return np.vstack(rows)
