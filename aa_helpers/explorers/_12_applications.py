"""The figures of lesson 12: four problems from practice."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import Run
from .._applications import practice
from .._applications.practice import BUDGET
from .._figures.controls import Choice, SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, UP, Axis, Chart, ColourScale, Drawing
from ..problems import Problem
from . import _styles as s
from ._histories import history_panel, method, relative
from ._race import Race
from ._runs import GUARD, mark_fallbacks, outcome, solver_controls, steps_shown

_CHECK = s.GUIDE.but(width=6, alpha=0.6)


def _history(plain: Run, fast: Run, m: int, steps: int = BUDGET, high: float = 10) -> Chart:
    panel = history_panel("Size of the residual", steps, high=high)
    panel.series(relative(plain.residual_norms), s.PLAIN)
    return panel.series(relative(fast.residual_norms), s.AA.named(method(m)))


def _race(history: Chart, problem: Problem) -> Race:
    return Race(history, problem.q, problem.x0, 1e-10, steps=BUDGET - 1)


def _compared(problem: Problem, plain: Run, fast: Run, m: int, check: str) -> str:
    astray = compared = ""
    if np.isfinite(problem.solution).all() and fast.status != "diverged":
        error = np.abs(fast.x - problem.solution).max() / np.abs(problem.solution).max()
        compared = f" AA's answer differs from {check} by {error:.1g}, relatively."
        is_astray = fast.status == "converged" and error > 1e-3
        astray = ", to a different fixed point" if is_astray else ""
    return f"{method(m)} {outcome(fast)}{astray}; the plain iteration {outcome(plain)}.{compared}"


@with_controls(
    side=SliderControl("grid side", range(6, 41, 2), 16),
    splitting=Choice("splitting", {"Gauss–Seidel": "gauss-seidel", "Jacobi": "jacobi"}),
    **solver_controls(5),
    k=Step(12, 100, first=0, pause_ms=120),
)
def poisson(side: int, splitting: str, m: int, k: int, **options: Any) -> Drawing:
    """Jacobi and Gauss–Seidel on a sparse two-dimensional Poisson problem.

    The error on a square plate at step k, for the plain iteration and for AA on one colour scale,
    beside their residual histories.
    """
    problem, plates = practice.poisson(side, splitting), []
    plain, fast = practice.solved(problem), practice.solved(problem, m, **options)
    scale = ColourScale("", -0.3, 0.3, s.RED_TO_BLUE[::-1])
    for name, run in (("Plain", plain), (method(m), fast)):
        error = problem.solution - run.iterates[min(k, len(run.iterates) - 1)]
        left = float(np.abs(error).max() / np.abs(problem.solution).max())
        share = "error has grown" if left > 1.005 else f"{left:.0%} of the error left"
        share = "under 1% left" if left < 0.01 else share
        sides = Axis("", 0, 1, ticks=()), Axis("", 0, 1, ticks=())
        plate = Chart(f"{name}: {share}", *sides, equal=True, width=0.75)
        plates.append(plate.image(error.reshape(side, side), scale))
    history = _history(plain, fast, m).upright(k, s.GUIDE).handle((k, 1e-10), k=ACROSS)
    return Drawing(
        [*plates, history],
        f"{_compared(problem, plain, fast, m, 'sparse LU')} There are {side**2:,} unknowns.",
        "The error at step k: red where the iterate is too cold, blue where it is too hot",
        race=_race(history, problem),
    )


@with_controls(
    alpha=SliderControl("follow a link α", evenly(0.5, 0.99, 0.01, 0.999), 0.95),
    **solver_controls(5),
)
def pagerank(alpha: float, m: int, **options: Any) -> Drawing:
    """PageRank on an invented web of 400 pages.

    The eigenvalues of the iteration: most fill a disc around 0, and twenty lie close to α. Beside
    them, the residual histories of the plain iteration (the power method) and of AA.
    """
    problem, lam = practice.pagerank(alpha), alpha * practice.link_eigenvalues()
    plain, fast = practice.solved(problem), practice.solved(problem, m, **options)
    x, y = Axis("real part", -1.1, 1.1), Axis("imaginary part", -1.1, 1.1)
    spectrum = Chart("The eigenvalues of M = αL", x, y, equal=True, width=0.8)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 121))
    spectrum.plot(circle.real, circle.imag, s.GUIDE)
    slow = np.argsort(-lam.real)[: practice.GROUPS]
    for part, style in (
        (np.delete(lam, slow), s.EIGENVALUES.but(label="within the groups", size=2)),
        (lam[slow], s.Style(s.WINE, "one for each group").dots(4)),
    ):
        spectrum.plot(part.real, part.imag, style)
    spectrum.plot([alpha, alpha], [0, -0.25], s.GUIDE).handle((alpha, -0.25), alpha=ACROSS)
    history, verdict = _history(plain, fast, m), _compared(problem, plain, fast, m, "LU")
    return Drawing([spectrum, history], verdict, race=_race(history, problem))


@with_controls(
    separation=SliderControl("separation", evenly(0.5, 4, 0.1), 2.0),
    **solver_controls(2),
    guard=GUARD,
)
def mixture(separation: float, m: int, guard: str, **options: Any) -> Drawing:
    """The EM algorithm for a mixture of two normal distributions.

    A histogram of the data with the two fitted bell curves, on a log scale, beside the residuals
    and the log-likelihoods of plain and accelerated EM.
    """
    problem, style = practice.mixture(separation), s.AA.named(method(m))
    plain, plain_gaps = practice.mixture_run(separation, 0, "none")
    fast, gaps = practice.mixture_run(separation, m, guard, **options)

    # On a log axis, even a part that holds a few of the draws can be seen.
    x, y = Axis("value", -6, 6), Axis("density", 1e-4, 1, log=True)
    fit = Chart("The draws, and the two parts", x, y)
    heights, edges = np.histogram(practice.mixture_sample(separation), 30, (-6, 6), density=True)
    fit.bars(edges, heights.clip(1e-5), s.Style(s.GREY, alpha=0.2))
    grid = np.linspace(-6, 6, 120)
    for point, look in ((problem.solution, _CHECK.named("direct fit")), (fast.x, style)):
        parts = practice.mixture_log_parts(point.clip(-1e6, 1e6), grid)
        fit.curves(grid, np.exp(parts.clip(-12)), look)
    fit.handle((separation / 2, 1e-4), separation=ACROSS.at(lambda gaps: gaps / 2))

    steps = steps_shown(plain, fast, most=BUDGET)
    short = history_panel("Log-likelihood still to gain", steps, 1e-4, 1e3, "below the direct fit")
    short.series(plain_gaps, s.PLAIN.but(width=4.5, alpha=0.6)).series(gaps, style)
    history = mark_fallbacks(_history(plain, fast, m, steps), fast, relative(fast.residual_norms))
    if fast.x[1] > fast.x[2]:  # the same fit, with its parts named the other way round
        fast = replace(fast, x=np.array([-fast.x[0], fast.x[2], fast.x[1]]))
    aa_gap, plain_gap = (f"{round(each[-1], 2) + 0:.6g}" for each in (gaps, plain_gaps))
    return Drawing(
        [fit, history, short],
        f"{_compared(problem, plain, fast, m, 'the direct fit')} Log-likelihood below that fit's: "
        f"AA {aa_gap}, plain {plain_gap}.",
        race=_race(history, problem),
    )


def _bratu_diagram(strength: float, height: float, runs: list[tuple[Run, s.Style]]) -> Chart:
    """The peaks of the solutions, and an arrow for each run from its start to its end."""
    x, y = Axis("strength λ", 0.85, 3.8), Axis("highest u", -0.2, 4.3)
    panel = Chart("Every solution, by its peak", x, y, inline=True)
    for name, line, (low, high) in (("cool", "-", (0, 4.8)), ("hot", ":", (4.8, 12))):
        strengths, peaks = practice.bratu_branch(np.linspace(low, high, 40))
        panel.plot(strengths, peaks, s.Style(s.SLATE, name, line, 1.8))
    for (run, style), shift in zip(runs, (-0.04, 0.04), strict=True):
        peak = np.clip(run.x.max(), y.low, y.high)
        panel.arrow(
            (strength + shift, height), (strength + shift, peak), style.but(label="", line="-")
        )
    return panel.handle((strength, height), strength=ACROSS, height=UP)


@with_controls(
    strength=SliderControl("strength λ", evenly(1.0, 3.6, 0.05), 3.4),
    height=SliderControl("height of u₀", evenly(0.0, 4, 0.1), 0.0),
    **solver_controls(2),
)
def bratu(strength: float, height: float, m: int, **options: Any) -> Drawing:
    """Picard iteration for the Bratu problem, which has two solutions, or none.

    The initial guess, the lower solution and the last iterate of AA. The highest temperature of
    both solutions for each strength, with an arrow for each method. The residual histories.
    """
    problem, t = practice.bratu(strength, height), np.linspace(0, 1, 102)
    plain, fast = practice.solved(problem), practice.solved(problem, m, **options)
    style = s.AA.named(method(m))
    shape = Chart("Temperature along the rod", Axis("position", 0, 1), Axis("u", -0.2, 4.3))
    shape.plot(t, np.pad(problem.x0, 1), s.LIMIT.named("start"))
    shape.plot(t, np.pad(problem.solution, 1), _CHECK.named("cool"))
    shape.plot(t, np.pad(fast.x, 1), style).handle((0.5, height), height=UP)
    verdict = _compared(problem, plain, fast, m, "Newton's cool solution")
    if strength > practice.BRATU_LIMIT:
        verdict += " Above λ ≈ 3.51 there is no solution to find."
    history = _history(plain, fast, m, steps_shown(plain, fast, most=BUDGET), 1e4)
    return Drawing(
        [shape, _bratu_diagram(strength, height, [(plain, s.PLAIN), (fast, style)]), history],
        verdict,
        race=_race(history, problem),
    )
