"""Lesson 14: EM for a mixture of two Poisson distributions."""

from typing import Any

import numpy as np

from .. import Run
from .._applications import death_notices as em
from .._applications.death_notices import BEST, OTHER, OUTSIDE, STEPS, UNFINISHED, WINDOW
from .._figures.controls import SliderControl, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, UP, Axis, Chart, ColourScale, Drawing
from . import _styles as s
from ._controls import Window
from ._histories import history_panel, method
from ._runs import GUARD, mark_fallbacks

_PUBLISHED = dict(zip(("share", "first", "second"), em.PUBLISHED_START, strict=True))
_GUARDS = {"none": "No guard", "safeguard": "Safeguard", "objective": "Objective"}
_SHADES = {
    BEST: s.Style(s.PALE_BLUE, "best fit"),
    OTHER: s.Style(s.SAND, "other fixed point"),
    OUTSIDE: s.Style(s.GREY, "left the domain"),
    UNFINISHED: s.Style(s.PURPLE, "unfinished"),
}
_ENDINGS = {
    BEST: "finds the best fit in",
    OTHER: "converges to a worse fit in",
    OUTSIDE: "leaves the domain after",
    UNFINISHED: "has not finished after",
}


def _mean_sliders(first: float, second: float) -> dict[str, Any]:
    return {
        "first": SliderControl("start of μ₁", em.MEANS, first),
        "second": SliderControl("start of μ₂", em.MEANS, second),
    }


def _ending(run: Run) -> str:
    return f"{_ENDINGS[em.fate(run)]} {run.evaluations} evaluations"


def _means_panel(title: str) -> Chart:
    return Chart(title, Axis("μ₁", 0.15, 6.05), Axis("μ₂", 0.15, 6.05), equal=True)


def _with_run(panel: Chart, run: Run, first: float, second: float) -> Chart:
    best = em.PUBLISHED_FIT[1:]
    panel.path([best, best[::-1]], s.SOLUTION.but(size=11))
    panel.path(run.iterates[:, 1:], s.AA.but(label="", width=1.3, marker="o", size=2.5), first=0)
    if em.fate(run) == OUTSIDE:
        panel.path(run.x[1:], s.Style(s.WHITE).dots(15, "X"))
        panel.path(run.x[1:], s.AA.named("").dots(11, "X"))
    else:
        panel.path(run.x[1:], s.AA.but(label="", hollow=True).dots(11))
    return panel.handle((first, second), first=ACROSS, second=UP)


@with_controls(
    {"The published start": _PUBLISHED},
    **_mean_sliders(3.5, 4.5),
    share=SliderControl("start of p", evenly(0.05, 0.95, 0.05), 0.5),
    m=Window(WINDOW, 5, least=1),
    guard=GUARD,
)
def death_notices(first: float, second: float, share: float, m: int, guard: str) -> Drawing:
    """The EM algorithm fits two Poisson distributions to Hasselblad's counts of death notices.

    The paths of plain and accelerated EM in the plane of the two means, their misfits against the
    step, and the counts of death notices with the fit at which AA ends.
    """
    plain, run = em.fit_from(share, first, second, 0), em.fit_from(share, first, second, m, guard)
    fast, slow = s.AA.named(method(m)), s.PLAIN.named("plain EM")

    paths = _means_panel("The paths of the two means")
    paths.plot([0, 7], [0, 7], s.GUIDE).path(plain.iterates[:, 1:], slow.named(""), first=0)
    paths.path([], s.SOLUTION.but(label="best fit", size=11))
    _with_run(paths, run, first, second)

    height = history_panel("Misfit above the best", STEPS, 1e-6, 1e4, "f(xₖ) − least f")
    height.series(em.excess(plain), slow).series(em.excess(run), fast.but(marker="o", size=3))
    mark_fallbacks(height, run, em.excess(run))

    x = Axis("notices in a day", -0.5, 9.5, ticks=(0, 2, 4, 6, 8))
    counts = Chart("The counts, and where AA ends", x, Axis("days", 0, 320))
    counts.bars(np.arange(11) - 0.5, em.DAYS, s.Style(s.GREY, alpha=0.3))
    parts = em.DAYS.sum() * em.poisson_parts(run.x)
    counts.curves(em.DEATHS, parts, s.FAINT.but(label="its two parts", width=1.6))
    counts.plot(em.DEATHS, parts.sum(axis=0), fast.but(label="their sum", marker="o", size=4))
    p, one, other = run.x
    end = "A cross marks its last valid point," if em.fate(run) == OUTSIDE else "It ends at"
    return Drawing(
        [paths, height, counts],
        f"{method(m)} {_ending(run)}. {end} p = {p:.3f}, μ₁ = {one:.3f}, μ₂ = {other:.3f}, "
        f"with the misfit {em.misfit(run.x):.3f}. Plain EM {_ending(plain)}, with "
        f"{em.misfit(plain.x):.3f}. The published fit has {em.misfit(em.PUBLISHED_FIT):.3f}.",
        "Hasselblad's counts, from the vignette of the R package SQUAREM",
    )


@with_controls(**_mean_sliders(3.5, 5.5))
def map_of_starts(first: float, second: float) -> Drawing:
    """From which starts does AA(3) find the best fit to the death notices, with each safeguard?

    Three squares of starting means, coloured by how accelerated EM ends with no guard, with the
    safeguard and with the objective, each with the path from the chosen start.
    """
    colours = ColourScale("", 0, 3, tuple(shade.colour for shade in _SHADES.values()))
    panels, runs = [], {guard: em.fit_from(0.5, first, second, WINDOW, guard) for guard in _GUARDS}
    for guard, title in _GUARDS.items():
        panel = _means_panel(f"{title}: {np.mean(em.map_of_fates(guard) == BEST):.0%} succeed")
        panels.append(
            _with_run(panel.image(em.map_of_fates(guard), colours), runs[guard], first, second)
        )
    for fate, place in ((OUTSIDE, 0), (OTHER, 1), (UNFINISHED, 1), (BEST, 2)):
        panels[place].path([], _SHADES[fate].dots(11, "s"))
    lost, safe, downhill = map(_ending, runs.values())
    cell = np.outer(np.equal(em.MEANS, second), np.equal(em.MEANS, first))  # none, if typed between
    as_mapped = all(
        (em.map_of_fates(guard)[cell] == em.fate(run)).all() for guard, run in runs.items()
    )
    caveat = "" if as_mapped else " Here rounding decides the end, so the map's colour differs."
    return Drawing(
        panels,
        f"From here, unguarded AA({WINDOW}) {lost}; with the safeguard it {safe}, and with the "
        f"objective it {downhill}.{caveat}",
        f"{len(em.MEANS) ** 2:,} starts with p = 1/2, each for at most {STEPS} steps. "
        "A cross is the last point before a run leaves the domain.",
    )
