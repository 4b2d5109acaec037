"""Runs on nonlinear problems: the paper's Problem 3, variants of it, and the H-equation."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import islice

import numpy as np

from .._memo import memo
from .._solver import anderson
from .._theory.factors import convergence_factors
from .._theory.many_runs import Point, best_betas, blend, point, windows
from .._theory.plane import direction
from .._theory.starts import grid_starts
from ..problems import PROBLEM_3
from .practice import h_equation_map

Map = Callable[[np.ndarray], np.ndarray]
HALF = np.eye(2) / 2
STEPS = 100
MOST_CALLS = 600  # evaluations


def bent(M: np.ndarray) -> Map:
    """Mx plus the quadratic terms of Problem 3, for x in columns. M = I/2 gives Problem 3."""
    return lambda x: M @ x + np.array([x[0] ** 2 + x[1] ** 2, x[0] ** 2]) / 2


def aa1_steps(q: Map, x: np.ndarray) -> Iterator[list[Point]]:
    """The windows of AA(1) for k = 1, 2, …, one run per column. Overflow leaves NaN."""

    def step(window: list[Point], k: int) -> Point:
        with np.errstate(over="ignore", invalid="ignore"):
            x = blend(window, best_betas(window)[0]) if k else window[0].qx
            return point(x, q(x))

    return islice(windows(step, [point(x, q(x))], 1), 1, None)


def bent_factors(M: np.ndarray, starts: np.ndarray, k: int, curved: int) -> np.ndarray:
    """σ_k of AA(1) for starts in rows, if the first `curved` steps use bent(M) and the rest Mx."""
    if not curved:
        return convergence_factors(M, starts, k=k)
    x, old = (p.x for p in next(islice(aa1_steps(bent(M), starts.T), min(curved, k) - 1, None)))
    if curved >= k:
        return np.hypot(*x) ** (1 / k)
    # What is left is a linear run from two guesses.
    factors, rest = np.full(len(starts), np.nan), k - curved + 1
    if (alive := np.isfinite([old, x]).all(axis=(0, 1))).any():
        linear = convergence_factors(M, old.T[alive], k=rest, x1s=x.T[alive])
        factors[alive] = linear ** (rest / k)
    return factors


def plain_border(q: Map, directions: np.ndarray) -> np.ndarray:
    """By bisection along each direction, a point where the plain iteration stops reaching 0."""
    inside, gap = np.zeros(len(directions)), 2.0
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(14):
            x = (inside + gap) * directions.T
            for _ in range(50):
                x = q(x)
            inside += gap * (np.hypot(*x) < 0.01)
            gap /= 2
    return inside[:, None] * directions


def _sizes(xs: np.ndarray) -> np.ndarray:
    """The lengths of vectors indexed [step, entry, run]."""
    return np.hypot(xs[:, 0], xs[:, 1])


def problem_3_histories(starts: np.ndarray) -> tuple[np.ndarray, ...]:
    """By step and start: σ_k of the plain iteration, and σ_k and β_k of AA(1)."""
    pairs, plain = list(islice(aa1_steps(PROBLEM_3.q, starts), STEPS)), [starts]
    xs = np.array([new.x for new, _ in pairs])
    with np.errstate(over="ignore", invalid="ignore"):  # far starts diverge, and leave the picture
        betas = np.concatenate([best_betas(pair)[0] for pair in pairs])
        for _ in range(STEPS):
            plain.append(PROBLEM_3.q(plain[-1]))
        roots = 1 / np.arange(1, STEPS + 1)[:, None]
        slow, fast = (_sizes(x) ** roots for x in (np.array(plain[1:]), xs))
        residuals = _sizes(np.array([new.r for new, _ in pairs]))
    # Once a run has arrived at a point other than 0, its β is made of rounding errors.
    betas[np.logical_or.accumulate(residuals <= 1e-12 * _sizes(xs))] = np.nan
    return slow, fast, betas


@memo
def linear_factors(M: np.ndarray, spacing: int) -> tuple[np.ndarray, np.ndarray]:
    angles = np.arange(0.5, 180, spacing)
    return np.r_[angles, angles + 180], np.tile(convergence_factors(M, direction(angles)), 2)


@cache
def basins_of_problem_3() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The second fixed point; each start's end (0, 1 or NaN); the plain iteration's border."""
    root = np.roots([1, 0, 1, -1])  # x_2 = x_1² turns the system into x_1 (x_1³ + x_1 - 1) = 0
    other = root[np.abs(root.imag).argmin()].real ** np.array([1, 2])
    steps = aa1_steps(bent(HALF), grid_starts(101).T)
    ends = next(islice(steps, STEPS - 1, None))[0].x
    near = [np.hypot(*(ends - point[:, None])) < 1e-6 for point in (np.zeros(2), other)]
    border = plain_border(PROBLEM_3.q, direction(np.arange(0, 361, 3.0)))
    return other, np.select(near, [0, 1], np.nan).reshape(101, 101), border


h_map = memo(h_equation_map)


@lru_cache(maxsize=400)  # every stop of both sliders
def h_run(c: float, m: int) -> tuple[np.ndarray, bool]:
    """The residual norms, and whether the run ends on the solution that is not the physical one."""
    run = anderson(h_map(512, c), np.ones(512), m, max_iter=MOST_CALLS - 1, rtol=1e-8, atol=1e-8)
    # The mean of a solution is (2 / c)(1 ± √(1 - c)), and the physical one has the minus.
    return run.residual_norms, c < 1 and run.x.mean() > 2 / c
