"""The figures of lesson 11: AA on nonlinear problems."""

import numpy as np

from .. import anderson
from .._applications import nonlinear
from .._figures.controls import SliderControl, evenly
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.scene import ACROSS, UP, Axis, Chart, ColourScale, Drawing, along
from .._least_squares import norm
from .._theory import gain
from .._theory.plane import direction, spectral_radius
from .._theory.starts import grid_starts, random_starts
from ..problems import PROBLEM_1, PROBLEM_3
from . import _drawing as draw, _ensembles as ensembles, _styles as s
from ._controls import Matrix, Window
from ._histories import beta_panel, history_panel, method, relative, step_axis
from ._race import Race
from ._remarks import remark

_RADIUS = SliderControl(
    "half-width", [1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.15, 0.25, 0.4, 0.6, 0.8, 1.0], 0.25
)
_BETAS = 40  # few enough steps for each oscillation of β to be seen


@with_controls(radius=_RADIUS, count=ensembles.COUNT)
def nonlinear_monte_carlo(radius: float, count: int, effort: Effort) -> Drawing:
    """Figure 12: Problem 3 from many random starts.

    Random starts on the nonlinear problem, their root-averaged errors, and their coefficients β.
    The errors of AA(1) differ from start to start, and lie below those of the plain iteration.
    """
    starts = radius * random_starts(count, effort.draft).T
    slow, fast, betas = nonlinear.problem_3_histories(starts)
    home = fast[-1] < 0.9

    where = draw.square("The starts", 1.1, width=0.85)
    where.path(radius * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]]), s.GUIDE)
    fans = (fast[:, ~home], s.Style(s.WINE, "AA(1), not to 0", answer=True)), (fast[:, home], s.AA1)
    factors = ensembles.sigma_panel(slow, 0.65 if home.all() else 1.05, *fans)
    low, high = (-1.5, 4) if np.nanmin(betas) < -1 else (-1.25, 2.5)
    swings = beta_panel("The coefficients", _BETAS, low, high).level(-1, s.LIMIT)
    steps = np.arange(1, _BETAS + 1)
    for runs, colour, dots in (
        (~home, s.WINE, s.FAINT.but(colour=s.WINE)),
        (home, s.BLUE, s.FAINT),
    ):
        if runs.any():
            where.path(starts.T[runs], s.Style(colour).dots(2.5))
            swings.curves(steps, betas[:_BETAS, runs].T, dots.but(alpha=0.5).dots(2, "s"))
    swing = np.where(home, np.fmax.reduce(betas[-20:]) - np.fmin.reduce(betas[-20:]), 0)
    swinging, example = np.count_nonzero(swing > 0.01), swing[:10].argmax()
    swings.plot(steps, betas[:_BETAS, example], s.AA.but(width=1.2, label="one run"))
    where.handle((radius, radius), radius=along(lambda radii: np.c_[radii, radii]))
    return Drawing(
        [where, factors, swings],
        f"{home.sum()} of {home.size} runs reach the origin, and in {swinging} of them β still "
        f"oscillates at step 100. Their σ₁₀₀ is at most {fast[-1, home].max():.3f}, against "
        f"about 1/2 for the plain iteration, and their lowest βₖ is "
        f"{np.nanmin(betas[:, home]):z.2f}.".replace("-", "−"),
        "The paper's Figure 12, with the starts added." if radius == _RADIUS.default else "",
        coarse=home.size < count,
    )


@with_controls(
    {"Problem 3": {"M": nonlinear.HALF}, "Problem 1, bent": {"M": PROBLEM_1.M}},
    radius=_RADIUS,
    curved=SliderControl("curved steps", [*range(13), nonlinear.STEPS], nonlinear.STEPS),
    M=Matrix(nonlinear.HALF),
)
def nonlinear_plane(radius: float, curved: int, M: np.ndarray, effort: Effort) -> Drawing:
    """Figure 13: the factor over the plane, for Mx plus the quadratic terms of Problem 3.

    The quadratic terms are dropped after the first `curved` steps.

    A map of the convergence factor of AA(1) over the starts of a nonlinear problem, and the factor
    around a circle beside that of the linearised problem.
    """
    angles, linear = nonlinear.linear_factors(M, 3 if effort.draft else 1)
    grid, circle = grid_starts(35 if effort.draft else 101), direction(angles)
    everywhere = nonlinear.bent_factors(M, radius * np.r_[grid, circle], nonlinear.STEPS, curved)
    # Without this scaling, σ would fall as we zoom in, only because the runs start closer.
    factors, around = np.split(everywhere / radius ** (1 / nonlinear.STEPS), [len(grid)])
    sides = Axis("first entry / half-width", -1, 1), Axis("second entry / half-width", -1, 1)
    colours = ensembles.factor_map("The factor for every start", factors, *sides)
    ring = direction(np.arange(0, 361, 5.0))
    colours.path(ring, s.GUIDE.but(width=2)).path(ring, s.Style(s.WHITE, width=1, answer=True))
    colours.path([0, 0], s.SOLUTION.but(size=9))

    rho = spectral_radius(M)
    top = 0.75 if max(rho, linear.max()) < 0.7 else draw.ceiling(max(rho, linear.max()))
    curve = Chart("Around the circle", draw.ANGLE_AXIS, Axis("factor σ₁₀₀", -0.04 * top, top))
    curve.level(rho, s.PLAIN.named("plain, ρ(M)"))
    curve.plot(angles, linear, s.GUIDE.but(width=4, label="AA(1), linear part alone"))
    curve.plot(angles, around, s.AA.dots(2.5).named("AA(1)"))
    as_paper = np.array_equal(M, nonlinear.HALF) and (radius, curved) == (
        _RADIUS.default,
        nonlinear.STEPS,
    )
    agree, typical = np.mean(np.abs(around - linear) < 0.01), np.median(np.fmin(around, np.inf))
    caption = "Errors are in units of the half-width."
    if as_paper:
        caption += " The map is the paper's Figure 13."
    return Drawing(
        [colours, curve],
        f"Around the circle the median factor is {typical:.3f}, and the linear part "
        f"predicts {agree:.0%} of the factors to within 0.01. "
        f"In the square, {np.mean(factors < 0.9):.0%} of the starts have a factor below 0.9."
        + (f" For the linear part alone:{note}" if (note := remark(M)) else ""),
        caption,
        coarse=effort.draft,
    )


@with_controls(
    first=SliderControl("first entry", evenly(-1, 1, 0.02), 0.9),
    second=SliderControl("second entry", evenly(-1, 1, 0.02), -0.1),
)
def basins(first: float, second: float) -> Drawing:
    """Which of the two fixed points of Problem 3 does AA(1) find?

    The square of starts coloured by which of two fixed points AA(1) reaches, with the paths of both
    methods from the chosen start, beside their residual histories.
    """
    other, owners, border = nonlinear.basins_of_problem_3()
    sides = Axis("first entry", -1, 1), Axis("second entry", -1, 1)
    where = Chart("Two fixed points, and a start", *sides, equal=True)
    shades = ColourScale("", 0, 1, (s.PALE_BLUE, s.SAND))
    where.image(owners, shades)
    for name, colour in (("AA(1) finds 0", s.PALE_BLUE), ("the other", s.SAND)):
        where.plot([], [], s.Style(colour, name, answer=True).dots(9, "s"))  # for the legend
    where.path(border, s.PLAIN.but(label="plain escapes beyond", line=":", width=1.6))
    history, fates = history_panel("Size of the residual", 50, 1e-12, 1e4, "‖rₖ‖"), []
    for m, style in ((0, s.PLAIN), (1, s.AA1)):
        run = anderson(PROBLEM_3.q, [first, second], m, max_iter=200, rtol=0, atol=1e-12)
        where.path(run.iterates, style.but(marker="o", size=3, width=1.3, label=""), first=0)
        history.series(run.residual_norms[:51], style)
        home = "reaches the origin" if norm(run.x) < 0.1 else "reaches the other fixed point"
        fates.append({"converged": home, "diverged": "diverges"}.get(run.status, "does not settle"))
    where.path([np.zeros(2), other], s.SOLUTION)
    where.handle((first, second), first=ACROSS, second=UP)
    return Drawing(
        [where, history],
        f"The plain iteration {fates[0]}, and AA(1) {fates[1]}. Of 101 × 101 starts, "
        f"{np.mean(owners == 1):.0%} take AA(1) to ({other[0]:.4f}, {other[1]:.4f}).",
    )


_SHARES = evenly(0.0, 1, 0.1, 0.95)


@with_controls(
    share=SliderControl("share of Newton", evenly(0.0, 1, 0.05, 0.98, 0.99), 0.0),
    m=Window(3, 5, least=1, most=5),
)
def towards_newton(share: float, m: int) -> Drawing:
    """The projection ratio θ, on maps between a slow iteration and Newton's method.

    Residual histories with and without AA. The fraction of the residual that each step of AA
    leaves, beside its projection ratio and the first-order bound. The steps that both methods need
    as the fraction of Newton's step grows: the two curves cross close to Newton's method.
    """
    plain, run, ours = gain.run_at(share, 0), gain.run_at(share, m), s.AA.named(method(m))
    steps, size = len(run.betas), (1 - share) * gain.SLOWEST
    last = next(end for end in (15, 30, 50, 70, 300) if end >= steps)
    history = history_panel("Size of the residual", last, gain.GOAL, 10)
    history.series(relative(plain.residual_norms), s.PLAIN)
    history.series(relative(run.residual_norms), ours.but(marker="o", size=3))

    thetas, left = gain.gains(run), run.residual_norms[1:] / run.residual_norms[:-1]
    y = Axis("fraction of ‖rₖ‖", -0.05, 1.05)
    each = Chart("What each step leaves", step_axis(min(last, 20)), y, width=1.2)
    each.series(
        thetas,
        s.YOURS.but(label="ratio θₖ", data_name="gain θₖ", line="-", width=1.2, marker="s", size=3),
    )
    each.series(thetas * size, s.FORMULA.but(label="θₖ‖M‖", size=8))
    each.series(left, ours.dots(4).named("‖rₖ₊₁‖ / ‖rₖ‖")).off_scale(np.arange(steps), left, ours)

    x, y = Axis("share of Newton", -0.04, 1.04), Axis("steps for 12 digits", 3, 200, log=True)
    cost = Chart("From slow to Newton", x, y, inline=True)
    shares = sorted({*_SHARES, share})
    for window, style in ((0, s.PLAIN), (m, ours)):
        cost.plot(shares, [len(gain.run_at(t, window).betas) for t in shares], style)
        cost.plot(share, len(gain.run_at(share, window).betas), style.dots().named(""))
    cost.upright(share, s.GUIDE).handle((share, 3.6), share=ACROSS)
    return Drawing(
        [history, each, cost],
        f"{method(m)} needs {steps} steps; the plain iteration needs {len(plain.betas)}. "
        f"Here ‖M‖ = {size:.3g}, and the median θₖ is {np.median(thetas[1:]):.2f}. Because of "
        f"curvature, {np.count_nonzero(left > thetas * size)} of the steps leave more than θₖ‖M‖.",
    )


_KELLEY = [11, 10, 10, 11, 12, 12]  # evaluations for m = 1 … 6, from SIAMFANLEquations.jl
_ALBEDOS = np.array([0.5, 0.9, 0.99, 0.999, 0.9999])


@with_controls(
    m=Window(2, 6, most=6), c=SliderControl("albedo c", evenly(0.5, 1, 0.01, 0.999, 0.9999), 0.99)
)
def h_equation(m: int, c: float) -> Drawing:
    """Chandrasekhar's H-equation with 512 unknowns, beside Kelley's published counts.

    Residual histories for the H-equation, the number of evaluations for each window with rings at
    the published counts, and that number against the albedo.
    """
    histories, astray = zip(*(nonlinear.h_run(c, window) for window in range(7)), strict=True)
    counts, ours = np.array([len(norms) for norms in histories]), s.AA.named(method(m))
    history = history_panel("Size of the residual", 30, 1e-9, 10)
    history.series(relative(histories[0][:31]), s.PLAIN)
    history.series(relative(histories[m][:31]), ours.but(marker="o", size=3))

    y = Axis("evaluations of q", 0, 15 if counts[1:].max() < 15 else 30)
    cost = Chart("Window by window", Axis("window m", -0.5, 6.6, ticks=tuple(range(7))), y)
    cost.bars(np.array([-0.35, 0.35]), counts[:1], s.Style(s.VERMILION, alpha=0.35))
    cost.off_scale(0, counts[0], s.PLAIN)
    for window in range(1, 7):
        colour = s.WINE if astray[window] else s.BLUE if window == m else s.SKY
        cost.bars(window + np.array([-0.35, 0.35]), counts[[window]], s.Style(colour, answer=True))
    if any(astray):
        cost.path([], s.Style(s.WINE, "wrong solution", answer=True).dots(9, "s"))
    if c == 0.99:
        cost.series(_KELLEY, s.FORMULA.named("Kelley's counts"), first=1)
    cost.handle((m, 0.05 * y.high), m=ACROSS)

    x = Axis("light absorbed, 1 − c", 3e-5, 1, log=True, ticks=(1e-4, 1e-2, 1))
    trend = Chart("Albedo by albedo", x, Axis("evaluations of q", 3, 1e3, log=True), inline=True)
    for window, style in ((0, s.PLAIN), (m, ours)):
        spent = [len(nonlinear.h_run(albedo, window)[0]) for albedo in _ALBEDOS.tolist()]
        trend.plot(1 - _ALBEDOS, spent, style)
        trend.plot(max(1 - c, x.low), counts[window], style.dots(6).named(""))
    trend.upright(max(1 - c, x.low), s.GUIDE)
    rail = ACROSS.at(lambda albedos: np.maximum(1 - albedos, x.low))
    trend.handle((1 - c, 4), s.HANDLE.named("albedo c"), c=rail)

    words = [
        f"{nonlinear.MOST_CALLS} or more" if count == nonlinear.MOST_CALLS else str(count)
        for count in counts
    ]
    outcome = "reaches the wrong solution in" if astray[m] else "needs"
    verdict = f"{method(m)} {outcome} {words[m]} evaluations of q; "
    verdict += f"the plain iteration needs {words[0]}."
    verdict += f" For m = 1 … 6 we count {', '.join(words[1:])}."
    if c == 0.99:
        verdict += f" Kelley has {', '.join(map(str, _KELLEY))}."
    race = Race(history, lambda h: nonlinear.h_map(512, c)(h), np.ones(512), 1e-8)
    return Drawing([history, cost, trend], verdict, race=race)
