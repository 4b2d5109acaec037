"""Lesson 01: fixed points and Anderson's idea."""

import numpy as np

from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing, along
from .._least_squares import norm
from .._memo import memo
from .._theory import plane
from .._theory.factors import plain_histories, planar_histories
from .._theory.statements.window_one import is_eigenvector
from . import _drawing as draw, _presets as presets, _styles as s
from ._controls import Angle
from ._histories import beta_panel, history_panel, step_axis
from ._remarks import ended, remark

_INK = s.Style(s.INK)


@with_controls(
    slow=SliderControl("eigenvalue λ₁", evenly(0.4, 1.1, 0.01, 2 / 3), 0.9), angle=Angle(60.0)
)
def slow_iteration(slow: float, angle: float) -> Drawing:
    """The plain iteration for M = [[λ₁, 1/4], [0, 1/3]].

    The iterates quickly approach the line of the slow eigenvector, and then move slowly along it.
    On a log scale, the graph of their distance from the solution is a straight line.
    """
    M, x0 = np.array([[slow, 1 / 4], [0, 1 / 3]]), plane.direction(angle)
    run = plane.planar_run(M, x0, 0, 60)
    path = draw.square("Sixty steps towards the solution ★", wide=1.25).path([0, 0], s.SOLUTION)
    draw.eigenlines(path, M)
    across, up = plane.eigenvectors(M)[1]
    path.text(-1.5, 0, "slow: λ₁", s.Style(s.SLATE), 10.5, (1, -1))
    path.text(-0.7 * across / up, -0.7, "fast: 1/3", s.Style(s.SLATE), 10.5, (-1, -1))
    path.path(run.iterates, s.PLAIN.but(marker="o", size=4, width=1.2), first=0)
    draw.grab_start(path, M, angle)

    top = 1e3 if slow > 1 else 10
    history = history_panel("Distance from the solution", 60, 1e-8, top, "‖xₖ − x*‖")
    for name, rate in (("λ₁ᵏ", slow), ("(1/3)ᵏ", 1 / 3)):
        history.series(rate ** np.arange(61), s.Style(s.SLATE, name, width=5, alpha=0.25))
    history.series(np.hypot(*run.iterates.T), s.PLAIN)
    history.handle((20, slow**20), slow=UP.at(lambda slows: slows**20))
    if is_eigenvector(M, x0, norm(M.ravel())) and x0[1]:
        lead = "This start has no slow part, so each step leaves a third of the error."
    elif slow < 1:
        lead = f"One more correct digit takes {-1 / np.log10(slow):.1f} steps."
    else:
        lead = "The slow part of the error never shrinks."
    return Drawing(
        [path, history],
        f"{lead} Each step multiplies the slow part by {slow:.3g}, and the fast part by 1/3."
        + (remark(M) if slow >= 1 else ""),
    )


def _turned(vectors: np.ndarray) -> np.ndarray:
    """Rows, all turned and scaled alike so that the first is (1, 0)."""
    z = vectors @ [1, 1j]
    return np.c_[(z / z[0]).real, (z / z[0]).imag]


def _line_panel(title: str, name: str, old: np.ndarray, new: np.ndarray) -> Chart:
    """Two points, the line through them, and the origin."""
    x = Axis(f"along {name}ₖ₋₁, of length 1", -0.45, 1.25)
    panel = Chart(title, x, Axis("perpendicular", -0.75, 0.75), equal=True, width=1.2)
    draw.line(panel, new, old, s.GUIDE)
    return panel.path([0, 0], s.SOLUTION)


def _blends(panel: Chart, old: np.ndarray, new: np.ndarray, beta: float, best: float) -> None:
    """AA(1)'s point on the line through two points, and the reader's."""
    w = new - old
    panel.path(new + best * w, s.AA1.dots(9).named("AA(1)'s blend"))
    slide = along(lambda betas: new + np.outer(betas, w))
    panel.handle(new + beta * w, s.HANDLE.but(label="yours", size=8, is_data=True), beta=slide)


@with_controls(
    beta=SliderControl("your β", evenly(-2, 3, 0.01), -0.5), k=Step(1, 10), angle=Angle(60.0)
)
def nearest_point(beta: float, k: int, angle: float) -> Drawing:
    """Choose β by hand on Problem 1, and compare it with the choice of AA(1).

    Three panels. The first shows two iterates, your blend on the line through them, and an arrow
    to its image under q. The second shows the same blend of the two residuals. The third shows the
    length of that blend against β, which has a single minimum.
    """
    M, x0 = presets.PROBLEM_1["M"], plane.direction(angle)
    run = plane.planar_run(M, x0, 1, 11)
    shown = min(k, len(run.betas) - 1)
    best, pair = run.betas[shown][0], slice(shown - 1, shown + 1)

    xs = run.iterates[pair]
    blends = xs[1] + np.outer([beta, best], xs[1] - xs[0])
    x_old, x, *ends = _turned(np.vstack([xs, blends, blends @ M.T]))
    jump = _line_panel("Iterates: blend, then apply q", "x", x_old, x).path(
        [x_old, x], _INK.dots(), first=shown - 1
    )
    side = 1 if x[1] >= 0 else -1
    for point, name, way in ((x_old, "xₖ₋₁", 1), (x, "xₖ", 1), (0 * x, "x*", -1)):
        jump.text(point[0], point[1] + 0.03 * side * way, name, _INK, side=(way, side * way))
    jump.arrow(ends[1], ends[3], s.AA1.named(""))
    yours = s.YOURS.but(label="", line="-", answer=False)
    jump.arrow(ends[0], ends[2], yours).path(ends[2], yours.dots(5).named("your xₖ₊₁"))
    _blends(jump, x_old, x, beta, best)

    old, r = _turned(run.residuals[pair])
    w, line = r - old, _line_panel("The blend of the residuals", "r", old, r)
    draw.vector(line, old, "rₖ₋₁", _INK, turn=-90 if r[1] > 0 else 90)
    draw.vector(line, r, "rₖ", _INK, turn=60 if r[1] > 0 else -60)
    line.path([old, r], _INK.dots(1), first=shown - 1)
    line.path([[0, 0], r + beta * w], s.Style(s.ORANGE, width=1.5))
    if abs(beta - best) <= 0.005:
        draw.right_angle(line, r + best * w, w)
    _blends(line, old, r, beta, best)

    betas = np.linspace(-2, 3, 126)
    left, least = (norm(r + b * w) for b in (beta, best))
    length = Chart(
        "The blend's residual", Axis("β", -2, 3), Axis("length / ‖rₖ₋₁‖", 0, 1.5), width=0.9
    )
    length.plot(betas, np.hypot(*(r + np.outer(betas, w)).T), s.GUIDE.but(width=2, answer=True))
    length.level(norm(r), s.LIMIT.named("‖rₖ‖")).plot(best, least, s.AA1.dots(9).named(""))
    length.handle((beta, left), beta=ACROSS)
    return Drawing(
        [jump, line, length],
        f"The residual of your blend is {left / norm(r):.0%} as long as rₖ, and the shortest is "
        f"{least / norm(r):.0%}. AA(1) takes the shortest, with β = {best:.3f}."
        + ended(k, shown)
        + remark(M, x0, long_run=False),
    )


_STARTS = {(0.2, 0.3): "-", (0.2, 1): "-.", (0.2, -0.2): ":"}
_aa_histories = memo(planar_histories)


@memo
def _plain_sigmas(M: np.ndarray, steps: int) -> np.ndarray:
    return plain_histories(M, np.array([*_STARTS]), steps)


@with_controls(
    **presets.angle_and_M(presets.PROBLEM_1 | {"angle": 100.0}),
    steps=SliderControl("steps shown", range(20, 401, 20), 100),
)
def root_averaged_error(angle: float, M: np.ndarray, steps: int) -> Drawing:
    """Figure 2: σ_k from the paper's three starts, and from one of your own.

    Four starts, the root-averaged error against the step for each, and the coefficients β. On
    Problem 1 the plain curves share one limit, and each AA(1) curve has its own, lower limit.
    """
    starts = np.array([*_STARTS, plane.direction(angle)])
    last = 100 if steps <= 100 else 400  # so that most moves of `steps` compute nothing
    sigmas, betas, plain = (
        rows[:steps] for rows in (*_aa_histories(M, starts, last), _plain_sigmas(M, last))
    )
    where = draw.square("Four starts", width=0.85).path([0, 0], s.SOLUTION)
    draw.eigenlines(where, M)

    rho = plane.spectral_radius(M)
    y = Axis("σₖ", 0, 0.8 if rho < 0.7 else draw.ceiling(rho + 0.04))
    speeds = Chart("The root-averaged error", step_axis(steps), y, inline=True, width=1.35)
    speeds.curves(np.arange(1, steps + 1), plain.T, s.PLAIN.but(width=1.4))
    for name, start, line, sigma in zip("abc", _STARTS, _STARTS.values(), sigmas.T, strict=False):
        where.path(start, s.Style(s.BLUE).dots()).text(*start, name, s.Style(s.BLUE), side=(1, -1))
        speeds.series(sigma, s.AA.but(line=line, label=f"AA(1), {name}"), first=1)
    yours = s.YOURS.but(line="-")
    speeds.series(sigmas[:, 3], yours, first=1)
    draw.grab_start(where, M, angle)

    title = "The coefficients of AA(1)" if steps <= 100 else "The first 100 coefficients"
    weights = beta_panel(title, min(steps, 100), -1, 3)
    for column, dots in ((0, s.AA.dots(3.5).named("from a")), (3, yours.dots(3.5, "s"))):
        values = betas[:100, column]
        weights.series(values, dots, first=1).off_scale(1 + np.arange(len(values)), values, dots)
    a, b, c, d = sigmas[-1]
    return Drawing(
        [where, speeds, weights],
        f"After {steps} steps AA(1) has σₖ = {a:.3f}, {b:.3f} and {c:.3f} from a, b and c, "
        f"and {d:.3f} from your start. The plain iteration has {plain[-1].min():.3f} to "
        f"{plain[-1].max():.3f}." + remark(M, starts[3]),
        presets.if_paper(M, presets.PROBLEM_1, "The paper's Figure 2: ")
        + "a = (0.2, 0.3), b = (0.2, 1), c = (0.2, −0.2).",
    )
