"""Measure the solver's time and memory, and compare it with SciPy's, set to the same method."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy.optimize

import aa_helpers as aa
from aa_helpers._applications import death_notices

Map = Callable[[np.ndarray], np.ndarray]


def seconds(*tasks: Callable[[], object], repeats: int) -> np.ndarray:
    """The median time of each task. They take turns, so that they meet the same conditions."""
    times = np.empty((repeats, len(tasks)))
    for repeat, task in np.ndindex(times.shape):
        start = time.perf_counter()
        tasks[task]()
        times[repeat, task] = time.perf_counter() - start
    return np.median(times, axis=0)


def theirs(q: Map, x0: np.ndarray, m: int, steps: int) -> None:
    scipy.optimize.anderson(
        lambda x: q(x) - x, x0, M=m, alpha=1, w0=0, line_search=None, iter=steps
    )


def ours(q: Map, x0: np.ndarray, m: int, steps: int) -> None:
    run = aa.anderson(q, x0, m, max_iter=steps, rtol=0, keep_history=len(x0) == 2)
    assert run.status == "max_iter"  # it did all the steps


def diagonal_problem(n: int) -> tuple[Map, np.ndarray]:
    """A q so cheap that the solver's own work is what is timed."""
    eigenvalues = np.linspace(0, 0.999, n)
    return (lambda x: eigenvalues * x + 1), np.zeros(n)


def against_scipy() -> Iterator[str]:
    small = aa.problems.PROBLEM_1
    cases = [((small.q, small.x0, 1, 100), 200)]
    cases += [((*diagonal_problem(100_000), m, 60), 9) for m in (5, 20)]
    for case, repeats in cases:
        peer, own = seconds(partial(theirs, *case), partial(ours, *case), repeats=repeats)
        yield (
            f"n = {len(case[1]):,}, m = {case[2]}: {peer / own:.2f}× SciPy's speed; "
            f"{own * 1e3:.2f} ms against {peer * 1e3:.2f} ms"
        )

    starts = np.random.default_rng(0).uniform(-1, 1, (125_000, 2))
    loop, batch = seconds(
        lambda: [theirs(small.q, x0, 1, 100) for x0 in starts[:25]],  # type: ignore[func-returns-value]
        lambda: aa.convergence_factors(small.M, starts),
        repeats=15,
    )
    yield f"125,000 starts: {loop * 5000 / batch:,.0f}× a loop's speed; {batch * 1e3:.0f} ms"


def growth() -> Iterator[str]:
    for m in (5, 20):
        tasks = [partial(ours, *diagonal_problem(n), m, 40) for n in (100_000, 1_000_000)]
        times, peaks = seconds(*tasks, repeats=3), []
        for task in tasks:
            tracemalloc.start()
            task()
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        yield (
            f"m = {m}, n from 100,000 to 1,000,000: time ×{times[1] / times[0]:.1f}, "
            f"memory ×{peaks[1] / peaks[0]:.1f} (to {peaks[1] / 1e6:.0f} MB)"
        )


def two_poissons() -> Iterator[str]:
    """Counts, not times: AA(3) from 40 random starts, to ‖r‖ ≤ 1e-8."""
    solve = partial(aa.anderson, death_notices.em_step, m=3, rtol=0, atol=1e-8)
    for name, method in (
        ("unguarded", solve),
        ("safeguard", partial(solve, safeguard=True)),
        ("objective", partial(solve, objective=death_notices.misfit)),
    ):
        runs = [method(x0) for x0 in random_starts()]
        found = [r.evaluations for r in runs if death_notices.fate(r) == death_notices.BEST]
        yield (
            f"{name}: the best fit from {len(found)} of {len(runs)} starts, in a median of "
            f"{np.median(found):g} evaluations; "
            f"{method(death_notices.PUBLISHED_START).evaluations} from the published start"
        )


def random_starts(count: int = 40, seed: int = 0) -> np.ndarray:
    """One start in each row, with p between 0.05 and 0.95 and the means between 0.2 and 6."""
    return np.random.default_rng(seed).uniform([0.05, 0.2, 0.2], [0.95, 6, 6], (count, 3))
