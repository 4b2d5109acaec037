"""Lesson 04: AA and GMRES."""

import numpy as np

from .._figures.controls import SliderControl, evenly
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.numerals import counted
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing
from .._least_squares import norm, row_norms
from .._theory import gmres, plane, spectrum
from .._theory.statements import Trial
from . import _drawing as draw, _presets as presets, _steps as steps, _styles as s
from ._controls import Window
from ._histories import findings, history_panel, method, race, relative, step_axis, steps_to
from ._race import Race
from ._remarks import remark
from ._spectrum import HEIGHT, largest_slider, spectrum_panel, spectrum_remark

_SHADOW, _STALL = 14, 50  # the numbers of steps in `walker_ni` and in `stagnation`


def _winner(m: int, sliding: np.ndarray, restarting: np.ndarray) -> str:
    ours, theirs = (
        np.argmax(np.r_[relative(v) <= gmres.GOAL, True]) for v in (sliding, restarting)
    )
    if min(relative(sliding).min(), relative(restarting).min()) > gmres.GOAL:
        return f"Neither AA({m}) nor GMRES({m}) finishes."
    if ours == theirs:
        return f"AA({m}) and GMRES({m}) are equally fast."
    return f"AA({m}) beats GMRES({m})." if ours < theirs else f"GMRES({m}) beats AA({m})."


@with_controls(
    {
        "The restart wins": {"m": 5, "smallest": -0.95, "largest": 0.95, "height": 0},
        "The window wins": {"m": 2, "smallest": -0.2, "largest": 0.98, "height": 0},
        "An ellipse": {"m": 5, "smallest": -0.5, "largest": 0.9, "height": 0.6},
        "The plain iteration diverges": {"m": 5, "smallest": -1.5, "largest": 0.9, "height": 0},
        "Eigenvalues on both sides of 1": {"m": 5, "smallest": 0, "largest": 1.2, "height": 0},
    },
    m=Window(5, 12, least=1),
    smallest=SliderControl("smallest λ", evenly(-1.5, 0.45, 0.05), -0.95),
    largest=largest_slider(top=1.2),
    height=HEIGHT,
)
def gmres_race(m: int, smallest: float, largest: float, height: float, effort: Effort) -> Drawing:
    """Proposition 2.4: five methods on one problem with 50 unknowns.

    One panel shows the eigenvalues of M. The other shows the residual norms of the plain iteration,
    of AA with a limited and an unlimited window, and of GMRES with and without restarts. The curve
    of full GMRES is the lowest.
    """
    problem, lam = spectrum.shaped(smallest, largest, height)
    runs = (spectrum.shaped_run(problem, window, gmres.RACE, gmres.GOAL) for window in (m, None))
    sliding, full = (run.residual_norms for run in runs)
    restarting, best = (gmres.gmres_racer(problem, cycle) for cycle in (m, None))
    plain = spectrum.plain_norms(lam, gmres.RACE)
    halo = s.AA_FULL.but(line="-", width=5, alpha=0.7)
    field = [
        (full, halo),
        (best, s.GMRES),
        (sliding, s.AA.but(label=method(m), width=2.8)),
        (restarting, s.RESTARTED.named(f"GMRES({m})")),
        (plain, s.PLAIN),
    ]
    history = history_panel(
        "The race: one product with M per step", gmres.RACE, gmres.GOAL, 10, width=1.5
    )
    history.upright(n := spectrum.N, s.GUIDE).text(n, 3, f"n = {n}", s.Style(s.SLATE), 10.5, (1, 0))
    for norms, style in field:
        history.series(relative(norms), style)
    counts = (steps_to(relative(norms), gmres.GOAL) for norms in (best, restarting, sliding))
    verdict = "Full GMRES needs {} steps, restarted GMRES {}, and {name} {}. ".format(
        *counts, name=method(m)
    )
    verdict += f"{_winner(m, sliding, restarting)} "
    verdict += race({style.label: norms for norms, style in field})
    if not effort.draft:
        verdict += f" {findings(Trial(problem.M, problem.x0, m, 30), '2.4')}"
    panels = [spectrum_panel(lam, largest, height, smallest), history]
    track = Race(history, problem.q, problem.x0, gmres.GOAL)
    return Drawing(panels, verdict + spectrum_remark(lam), coarse=effort.draft, race=track)


@with_controls(m=Window(2, infinite=True), largest=largest_slider())
def speed_limit(m: int | None, largest: float) -> Drawing:
    """AA with one window size compared with full GMRES, on the problem of `window_size`.

    The residual norms of the plain iteration, of AA and of GMRES. The curve of GMRES is the lowest.
    With no limit on its window size, the curve of AA is only slightly above it.
    """
    problem, lam = spectrum.shaped(0, largest, 0)
    ours = relative(spectrum.shaped_run(problem, m, 300, gmres.GOAL).residual_norms)
    best = relative(gmres.gmres_racer(problem, None))
    history = history_panel("Size of the residual", 100, gmres.GOAL, 10)
    history.series(ours, s.AA_FULL.but(line="-") if m is None else s.AA.named(method(m)))
    history.series(best, s.GMRES).series(spectrum.plain_norms(lam, 100), s.PLAIN)
    return Drawing(
        [history],
        f"{method(m)} needs {steps_to(ours, gmres.GOAL)} steps, and GMRES needs "
        f"{steps_to(best, gmres.GOAL)}. The goal is to divide the residual by 10⁸.",
        race=Race(history, problem.q, problem.x0, gmres.GOAL),
    )


def _last_match(windows: np.ndarray) -> np.ndarray:
    return np.r_[windows[:-1] + 1, _SHADOW]


@with_controls(m=Window(3, infinite=True), largest=largest_slider(0.9))
def walker_ni(m: int | None, largest: float) -> Drawing:
    """AA(∞) is GMRES followed by one plain step, and AA(m) has ‖rₖ₊₁‖ ≤ ‖M‖ ‖rₖ‖.

    Each arrow multiplies a GMRES residual by M, and ends at the next residual of AA with an
    unlimited window. AA(m) has the same residuals, up to rounding error, until the first residual
    leaves its window. The ratio of successive residual norms stays below the norm of M.
    """
    problem, _ = spectrum.shaped(-0.9, largest, 0)
    run, full = (spectrum.shaped_run(problem, window, _SHADOW) for window in (m, None))
    best = gmres.gmres_residuals(problem.M, run.residuals[0], _SHADOW)
    shadow, start = best[:-1] @ problem.M.T, run.residual_norms[0]
    lengths, pushed = row_norms(best) / start, row_norms(shadow) / start
    ours = s.AA.but(label=method(m), marker="o", size=3.5, width=1.4)
    rings = s.AA_FULL.but(hollow=True, answer=False).dots(9)

    history = history_panel("GMRES, then one plain step", 6, 1e-3 if largest < 0.8 else 5e-3, 1.3)
    history.inline, history.width = False, 1.2
    history.series(lengths[:7], s.GMRES.dots(5, "s"))
    for k in range(6):
        history.arrow((k, lengths[k]), (k + 1, pushed[k]), s.Style(s.SLATE, "times M", width=1.2))
    history.series(relative(full.residual_norms)[:7], rings)

    gaps, full_gaps = (
        np.maximum(row_norms(each.residuals[1:] - shadow) / row_norms(shadow), 2e-16)
        for each in (run, full)
    )
    agrees = int(np.argmax(np.r_[gaps > 1e-8, True]))
    apart = history_panel("Distance from M × GMRES", _SHADOW, 1e-18, 1e2, "relative distance")
    apart.series(full_gaps, rings.but(label="", size=7), first=1).series(gaps, ours, first=1)
    last = s.HANDLE.but(label="last match", answer=True)
    apart.upright(agrees, s.GUIDE.but(answer=True))
    apart.handle((agrees, 1e-8), last, m=ACROSS.at(_last_match))

    ratios, bound = run.residual_norms[1:] / run.residual_norms[:-1], max(0.9, largest)
    y = Axis("‖rₖ‖ / ‖rₖ₋₁‖", 0, 1.1)
    each = Chart("What each step leaves", step_axis(_SHADOW), y, inline=True)
    each.level(bound, s.LIMIT.named("‖M‖")).series(ratios, ours, first=1)
    each.handle((0, largest), s.HANDLE.named("largest λ"), largest=UP)
    reach = "at every step" if agrees == _SHADOW else f"up to step {agrees}"
    return Drawing(
        [history, apart, each],
        f"{method(m)} equals M × GMRES {reach}. For AA(∞) the two vectors differ by at most "
        f"{full_gaps.max():.1g} of their length. The largest ratio of {method(m)} is "
        f"{ratios.max():.3f}, and ‖M‖ = {bound:.3f}.",
    )


def _cost_panel(costs: list[int | None], m: int | None) -> Chart:
    x = Axis("window m", 0.4, 7.6, ticks=())
    y = Axis("steps to gain 8 digits", -9, _STALL + 8, ticks=(0, 10, 20, 30, 40, 50))
    panel = Chart("The cost of each window", x, y)
    for place, (window, cost) in enumerate(zip(gmres.WINDOWS, costs, strict=True), start=1):
        style = s.AA_FULL if window is None else s.AA
        top = _STALL if cost is None else cost
        bar = style.but(label="", alpha=0.9 if window == m else 0.35)
        panel.bars(place + np.array([-0.38, 0.38]), np.array([top]), bar)
        panel.text(place, top, f">{top}" if cost is None else str(cost), style, 9.5, (0, 1))
        panel.text(place, -5.5, str(window or "∞"), s.Style(s.INK), 10.5)
    return panel.handle((7 if m is None else min(m, 6.5), 0), m=ACROSS)


@with_controls(**presets.angle_and_M(presets.EXAMPLE_1), m=Window(None, 6, least=1, infinite=True))
def stagnation(angle: float, M: np.ndarray, m: int | None) -> Drawing:
    """GMRES stalls for one step, but AA(∞) stalls for ever.

    The panels show the first two residuals with their shortest affine combination, the residual
    norms of GMRES and AA, and the number of steps that each window size needs. On Example 1, the
    shortest combination is the first residual itself. A window of size 2 is then fastest, and AA
    with an unlimited window never converges.
    """
    x0 = plane.scaled_start(M, angle)
    run = plane.planar_run(M, x0, m, 12)
    r0, norms = run.residuals[0], relative(run.residual_norms)
    theirs = relative(row_norms(gmres.gmres_residuals(M, r0, 2)))

    reach = next((reach for reach in (2.0, 3.5) if np.abs(M @ r0).max() <= 0.85 * reach), 7.0)
    first = draw.square("The first choice", reach)
    steps.draw_triangle(first, r0, M @ r0, ("r₀", "r₁"))
    steps.draw_height(first, r0, M @ r0, "best blend", mark=0.18)  # clear of the handle
    draw.grab_residual(first, M, angle, 1, square=True)

    top = 1.7 if norms.max() <= 1.7 else draw.ceiling(norms.max())
    y = Axis("‖rₖ‖ / ‖r₀‖", -0.05 * top, top)
    history = Chart("The residual, step by step", step_axis(12), y, inline=True)
    history.series(theirs, s.GMRES.named("")).series(theirs, s.GMRES.but(hollow=True).dots(8, "s"))
    ours = (s.AA_FULL if m is None else s.AA).but(label=method(m), line="-", marker="o")
    history.series(norms, ours).off_scale(np.arange(len(norms)), norms, ours)

    costs = gmres.window_costs(M, angle, _STALL)
    repeats = np.sum(row_norms(np.diff(run.residuals, axis=0)) <= 1e-12 * run.residual_norms[1:])
    lead = f"{method(m)} stalls in {repeats} of its first {len(run.betas)} steps."
    if m is None and repeats == 11:
        lead = "AA(∞) is stuck at r₁."
    elif m in gmres.WINDOWS:
        cost = costs[gmres.WINDOWS.index(m)]
        needs = f"over {_STALL} steps" if cost is None else counted(cost, "step")
        on_repeats = f" {lead.replace(method(m), 'It')}" if repeats else ""
        lead = f"{method(m)} needs {needs}.{on_repeats}"
    gained = 1 - theirs[:2][-1] if norm(r0) else 1
    equivalence = f"GMRES does not stall: its first step removes {100 * gained:.3g}%."
    if gained < 1e-14:
        equivalence = "GMRES stalls at step 1, so the equivalence does not apply."
    return Drawing(
        [first, history, _cost_panel(costs, m)],
        f"{lead} {equivalence}{remark(M, x0, long_run=False)}",
        steps.SCALED_START,
    )
