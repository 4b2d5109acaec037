"""Lesson 07: how much one step of AA(1) reduces the residual."""

from typing import Any

import numpy as np

from .. import Run
from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, OUTWARD, UP, Axis, Chart, Drawing, along
from .._least_squares import NEGLIGIBLE, norm
from .._memo import memo
from .._recurrence import nearest_on_line
from .._theory import plane, regimes
from .._theory.one_step import band, bounds, shapes_of
from .._theory.statements import Trial
from .._theory.statements.window_one import gain
from ..problems import PROBLEM_2
from . import _drawing as draw, _presets as presets, _steps as steps, _styles as s
from ._controls import Angle
from ._histories import findings, history_panel, relative, roots, step_axis
from ._remarks import remark

_SPAN = 28  # steps in one panel of error bars, as in the paper
_TRAIL = 10  # about one burst of Problem 2
_LATEST = s.Style(s.WINE, hollow=True, answer=True).dots(11)
_LEVELS = {0.2: 150, 0.4: 120, 0.6: 90, 0.8: 62, 0.95: 35}  # of √B, and the angle of each label
_NO_GAIN = s.LIMIT.named("no gain")


def _problem_2_controls() -> dict[str, Any]:
    """Problem 2 starts 0.02° from its slow eigenvector, so the slider has small steps there."""
    controls = presets.angle_and_M(presets.PROBLEM_2)
    offsets = (0.005, 0.01, 0.015, 0.025, 0.03, 0.04, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)
    near = [round(up + way * d, 3) for up in (90, 270) for way in (1, -1) for d in offsets]
    return controls | {"angle": Angle(presets.PROBLEM_2["angle"], *controls["angle"].stops, *near)}


def _in_this_half(angle: float, angles: np.ndarray) -> np.ndarray:
    """1 or NaN. x₀ and −x₀ give the same picture, and a handle must not jump between them."""
    return np.where((angles < 180) == (angle < 180), 1, np.nan)


def _shade(panel: Chart, outline: np.ndarray, answer: bool) -> None:
    """The bands overlap, so the map darkens towards √B = 1."""
    x, y = outline
    panel.area(x, y, s.Style(s.ORANGE, alpha=0.11, answer=answer))
    panel.plot(x, y, s.Style(s.BROWN, width=0.6, answer=answer))


def _portrait(
    title: str, top: float, right: int = 180, bottom: float = 0, answer: bool = False
) -> Chart:
    x = Axis("angle φₖ (degrees)", 0, right, ticks=tuple(np.linspace(0, right, 5)))
    panel, phi = Chart(title, x, Axis("ratio yₖ", bottom, top)), np.arange(0.0, 91, 2)
    for c in _LEVELS:
        _shade(panel, band(c), answer)
    for c, written_at in _LEVELS.items():
        degrees, ratios = band(c)[:, :61]
        place = float(written_at), float(np.interp(written_at, degrees, ratios))
        if right <= 60:  # where the lower edge crosses y = 0.38
            place = np.degrees(np.arccos(0.38 * c) - np.arccos(c)), 0.38
        elif top < 2:  # on the upper edge, each lower than the last
            place = np.degrees(np.arccos((1.05 - c) * c) + np.arccos(c)), 1.05 - c
        if c > 0.3 or right > 60:
            panel.text(*place, f"{c:g}", s.Style(s.BROWN, answer=answer), size=9.5)
    return panel.plot(phi, plane.direction(phi)[:, 0], _NO_GAIN.but(answer=answer))


@with_controls(
    phi=SliderControl("angle φₖ", evenly(0.0, 180, 1), 120.0),
    y=SliderControl("ratio yₖ", evenly(0.02, 3, 0.02), 0.6),
)
def gain_map(phi: float, y: float) -> Drawing:
    """Figure 1: the contours of the projection ratio √B, and the triangle that defines it.

    The triangle formed by two residuals, with its height. Beside it, a contour map of the
    projection ratio, against the angle and the length ratio. The projection ratio is 1 on the
    semicircle whose diameter is the older residual, and 0 where the two residuals are parallel.
    """
    old, r = np.array([1.0, 0]), y * plane.direction(phi)
    zoom = 1 if y <= 1.1 else 1.7 if y <= 1.9 else 2.65
    x_axis = Axis("along rₖ₋₁, in units of its length", -1.2 * zoom, 1.45 * zoom)
    y_axis = Axis("across it", -0.15 * zoom, 1.25 * zoom)
    triangle = Chart("The triangle, and its height", x_axis, y_axis, equal=True, width=1.4)
    for c in _LEVELS:
        degrees, ratios = band(c)
        _shade(triangle, np.maximum(ratios, 0) * plane.direction(degrees).T, answer=True)
    triangle.path((steps.CIRCLE[:46] + [1, 0]) / 2, _NO_GAIN.but(answer=True))
    triangle.path([old, r], s.Style(s.INK, width=1))
    steps.draw_triangle(triangle, old, r)
    foot = steps.draw_height(triangle, old, r, "height zₖ", s.Style(s.WINE, width=2.8))
    triangle.handle(
        r, phi=along(lambda angles: y * plane.direction(angles)), y=OUTWARD.snapping([1])
    )
    shapes = _portrait("The share that is left, √B", 3, answer=True)
    shapes.handle((phi, y), phi=ACROSS, y=UP.snapping([1]))
    ratio, formula = norm(foot) / y, float(gain(np.radians(phi), y))
    verdict = (
        f"The projection leaves {steps.percent(ratio)} of rₖ. The height is {ratio:.4f} ‖rₖ‖, and "
        f"the formula gives √B = {formula:.4f}."
    )
    if np.array_equal(r, old):
        verdict = "rₖ = rₖ₋₁: B is undefined here, and AA(1) takes a plain step."
    return Drawing([triangle, shapes], verdict, "On the right, the paper's Figure 1.")


def _start(angle: float) -> np.ndarray:
    return norm(PROBLEM_2.x0) * plane.direction(angle)


def _compass(M: np.ndarray, angle: float, run: Run) -> Chart:
    y = Axis("direction (degrees)", -12, 192, ticks=(0, 45, 90, 135, 180))
    panel = Chart("Which way it points", step_axis(78), y)
    panel.series(plane.line_angles(run.residuals[:61]), s.AA1.dots(3.5))
    for vector, name in plane.named_eigenvectors(M):
        for level in plane.line_angles(vector) + np.array([0, 180]):
            panel.plot([0, 60], [level] * 2, s.LIMIT.but(width=1.2))
            panel.text(61, level, name, s.Style(s.INK), 10, (1, 0))

    def first(angles: np.ndarray) -> np.ndarray:
        r0 = plane.direction(angles) @ (np.eye(2) - M).T
        return plane.line_angles(r0) * _in_this_half(angle, angles)

    return panel.handle(np.r_[0, first(np.array(angle))], s.HANDLE.named("r₀"), angle=UP.at(first))


@with_controls(**_problem_2_controls())
def slow_mode(angle: float, M: np.ndarray) -> Drawing:
    """Figure 8: the plain iteration and AA(1) on Problem 2.

    On Problem 2 the residual norm of the plain iteration is almost constant, and that of AA(1)
    looks like a staircase. It is flat while the residual points along the slow eigenvector, and it
    falls while the residual rotates past the fast one. The last panel shows the k-th roots of both
    norms.
    """
    x0, stretch = _start(angle), np.linalg.svdvals(M)[0]
    run = plane.planar_run(M, x0, 1, 240)
    plain, fast = plane.planar_run(M, x0, 0, 240).residual_norms, run.residual_norms
    ends = relative(plain)[:61][-1], relative(fast)[:61][-1]
    low = next((low for low in (1e-8, 1e-16, 1e-32) if ends[1] >= low), 1e-64)
    history = history_panel("The length of the residual", 60, low, 10 if ends[0] <= 10 else 1e16)
    y = Axis("k-th root of ‖rₖ‖", 0, draw.ceiling(stretch))
    average = Chart("Its average factor", step_axis(240), y, width=0.85)
    average.level(stretch, s.LIMIT.named("‖M‖"))
    for norms, style in ((plain, s.PLAIN), (fast, s.AA1)):
        history.series(relative(norms)[:61], style)
        average.series(roots(norms), style.named(""), first=1)
    verdict = "The start is a fixed point."
    if fast[0] > 0:
        verdict = f"Sixty steps multiply ‖r‖ by {ends[0]:.2g} (plain), or by {ends[1]:.2g} (AA(1))."
    if fast[0] > 0 and len(fast) <= 60:
        # Near an eigenvalue of 1, the step to the solution leaves more rounding error than usual.
        done = 1 + np.argmax(np.r_[fast[1:-1] <= 1e-9 * fast[:-2], True])
        verdict = f"AA(1) is done at step {done}. "
        if not regimes.lands(M, x0):
            verdict = f"At step {done}, AA(1) shrinks ‖r‖ too much for double precision. "
        verdict += f"Sixty plain steps multiply ‖r‖ by {ends[0]:.2g}."
    return Drawing(
        [history, _compass(M, angle, run), average],
        verdict + remark(M, x0),
        presets.if_paper(M, presets.PROBLEM_2, "The outer panels are the paper's Figure 8.", angle),
    )


def _error_bars(title: str, M: np.ndarray, run: Run, k: int, covered: bool = False) -> Chart:
    """The 28 steps up to k, each with the bounds of Theorem 3.7."""
    high, low = np.linalg.svdvals(M)
    k = min(k, len(run.betas) - 1)
    first = max(1, k - _SPAN + 1)
    taken = np.arange(first, k + 1)
    least, ratios, most = bounds(M, run)[:, taken - 1]
    # Once the window slides, the steps are numbered from k so that the axes do not change.
    x, places = (
        (Axis(f"steps before k = {k}", -_SPAN, 1), taken - k)
        if first > 1
        else (step_axis(_SPAN + 1), taken)
    )
    panel = Chart(title, x, Axis("‖rₖ₊₁‖ / ‖rₖ‖", 0, draw.ceiling(high)))
    panel.curves([x.low, x.high], [[low], [high]], s.LIMIT.named("σmin, σmax"))
    bars = s.Style(s.SKY, "bounds", marker="_", size=10, width=3, answer=covered)
    panel.curves(places[:, None], np.c_[least, most], bars)
    return panel.plot(places, ratios, s.AA1.dots(4.5), taken)


def _orbit(title: str, run: Run, k: int) -> Chart:
    """The shapes up to step k, on axes that suit the whole run."""
    shapes = shapes_of(run)
    phi, y = shapes.T
    top = min(draw.ceiling(y.max(initial=0)), 3)
    close = top < 2 and (phi < 60).all() and (y > 0.3).all()
    panel = _portrait(title, top, 60, 0.3) if close else _portrait(title, top)
    phi, y, taken = phi[:k], y[:k], 1 + np.arange(len(shapes[:k]))
    panel.plot(phi[0::2], y[0::2], s.AA.dots(2.6).named("odd k"), taken[0::2])
    even = s.Style(s.INK, "even k", answer=True).dots(2.6, "^")
    return panel.plot(phi[1::2], y[1::2], even, taken[1::2])


def _grab_first_shape(panel: Chart, M: np.ndarray, angle: float) -> Chart:
    """The first triangle, that of r₀ and M r₀, as a handle for the angle of x₀."""

    def shapes(angles: np.ndarray) -> np.ndarray:
        r0 = plane.direction(angles) @ (np.eye(2) - M).T
        old, new = r0 @ [1, 1j], r0 @ M.T @ [1, 1j]
        seen = np.divide(new, old, out=np.zeros_like(new), where=np.abs(old) > 1e-300)
        found = np.c_[np.abs(np.angle(seen, deg=True)), np.abs(seen)]
        return found * _in_this_half(angle, angles)[:, None]

    return panel.handle(shapes(np.array([angle]))[0], s.HANDLE.named("k = 1"), angle=along(shapes))


def _step_in_words(M: np.ndarray, run: Run, k: int) -> str:
    if k >= len(run.betas):
        return f"The run ends before step {k + 1}. "
    return "Step {}: {:.4f} ≤ {:.4f} ≤ {:.4f}. ".format(k, *bounds(M, run)[:, k - 1])


@memo
def _theorem(M: np.ndarray, x0: np.ndarray) -> str:
    return findings(Trial(M, x0, 1, _SPAN + 1), "3.7") + remark(M, x0, long_run=False)


def _room_used(M: np.ndarray, run: Run) -> str:
    """How far up their bars the first steps are."""
    (high, low), steps = np.linalg.svdvals(M), bounds(M, run)[:, :_SPAN]
    least, ratios, most = steps[:, steps[2] > 1e-10 * high]
    if high - low <= NEGLIGIBLE * high and steps.size:
        least, most = steps[1].min(), steps[1].max()
        return f"The bounds are equal. Steps multiply ‖r‖ by {least:.3f} to {most:.3f}. "
    if not len(ratios):
        return "There are no bars, because no step has bounds above rounding error. "
    places = ((ratios - least) / (most - least)).clip(0, 1)
    return f"The dots lie from {places.min():.0%} to {places.max():.0%} of the way up their bars. "


@with_controls(**_problem_2_controls(), later=SliderControl("later step k", range(29, 601), 466))
def step_bounds(angle: float, M: np.ndarray, later: int) -> Drawing:
    """Figure 9: the bounds of Theorem 3.7 early and late in a run.

    The fraction of the residual that each step leaves, on a bar between its two bounds, early and
    late in the run. Beside them, the angle and the length ratio of each step, on the contour map
    of the projection ratio.
    """
    x0 = _start(angle)
    run = plane.planar_run(M, x0, 1, 601)
    verdict = _room_used(M, run) + _step_in_words(M, run, _SPAN) + _step_in_words(M, run, later)
    if np.array_equal(M, PROBLEM_2.M) and angle == presets.PROBLEM_2["angle"]:
        verdict += "The paper has 0.459… at step 28 and 0.456… at step 466. "
    whole, shapes = _orbit("The shapes of all steps up to the later k", run, later), shapes_of(run)
    if later <= len(shapes):
        known = np.r_[shapes, np.full((601, 2), np.nan)]
        rail = along(lambda ks: known[ks.astype(int) - 1])
        whole.handle(shapes[later - 1], s.HANDLE.but(label="later k", answer=True), later=rail)
    return Drawing(
        [
            _error_bars("The first 28 steps, in their bounds", M, run, _SPAN),
            _grab_first_shape(_orbit("The shapes of their triangles", run, _SPAN), M, angle),
            _error_bars("28 steps, much later", M, run, later),
            whole,
        ],
        verdict + _theorem(M, x0),
        presets.if_paper(M, presets.PROBLEM_2, "The paper's Figure 9.", angle),
        rows=2,
    )


def _staircase(run: Run, k: int) -> Chart:
    """The page of 40 steps that holds step k."""
    first = (k - 1) // 40 * 40
    norms = relative(run.residual_norms)[first : first + 42]
    norms = np.maximum(norms, 1e-40 * norms[0] or 1e-40)
    powers = np.log10(norms)
    low, high = np.floor(powers.min() - 0.1), np.ceil(powers.max() - 0.1) + 0.3
    x = Axis("step k", first, first + 41, steps=True)
    y = Axis("‖rₖ‖ / ‖r₀‖", 10**low, 10**high, log=True)
    panel = Chart("The residual", x, y, width=0.9).series(norms, s.AA1.named(""), first=first)
    return panel.handle((k, norms[: k - first + 1][-1]), k=ACROSS)


@with_controls(**_problem_2_controls(), k=Step(160, 466, pause_ms=350))
def orbit(angle: float, M: np.ndarray, k: int) -> Drawing:
    """The pairs (φ_k, y_k) form two curves, while z_k rotates.

    The angle and length ratio of every step so far, with a line through the latest ones. Beside
    them, the projected residual, and the residual norm. On Problem 2 the norm falls quickly each
    time that the projected residual rotates from the slow eigenvector to the fast one.
    """
    x0 = _start(angle)
    run = plane.planar_run(M, x0, 1, 467)
    shown, old, r, new = plane.residual_pair(run, k)
    shapes, foot = shapes_of(run)[:shown], nearest_on_line(r, old)

    portrait = _orbit("The shape of the triangle", run, shown)
    portrait.width = 1.15
    for age in range(min(_TRAIL, len(shapes) - 1), 0, -1):
        trail = s.Style(s.WINE, width=2, alpha=round(1.05 - 0.08 * age, 2), answer=True)
        portrait.path(shapes[len(shapes) - age - 1 :][:2], trail)
    portrait.path(shapes[-1:], _LATEST)

    compass = steps.stretch_panel("Which way zₖ points", M, foot)
    for vector, name in plane.named_eigenvectors(M):
        vector = vector if 0 <= plane.angle_of(vector) < 180 else -vector
        draw.line(compass, vector, 0 * vector, s.LIMIT.but(width=1))
        steps.write(compass, -0.83 * compass.y.high * vector, name, 10)
    steps.grab_first_direction(compass, M, angle, 0.9 * compass.y.high)

    lead = "The projection gives zₖ = 0. "
    if norm(foot) > NEGLIGIBLE:
        lead = f"The projection leaves {steps.percent(norm(foot) / norm(r))}, and M leaves "
        lead += f"{steps.percent(norm(new) / norm(foot))} of that. "
    return Drawing(
        [portrait, compass, _staircase(run, shown)],
        lead + _step_in_words(M, run, k) + _theorem(M, x0),
    )


@with_controls(
    condition=SliderControl("σmax / σmin", evenly(1.0, 4, 0.05), 2.0),
    turn=SliderControl("M turns by", evenly(0.0, 180, 1), 30.0),
    angle=Angle(40.0),
)
def scaled_rotation(condition: float, turn: float, angle: float) -> Drawing:
    """Corollary 3.8: the two bounds become equal as M becomes a multiple of a rotation.

    The ellipse onto which M maps the unit circle. Beside it, a bar between the two bounds of each
    step. As the ellipse becomes a circle, the bars shrink to points.
    """
    cos, sin = plane.direction(turn)
    across = 0.95 * np.array([-sin, cos])
    M, x0 = np.c_[0.95 * plane.direction(turn), across / condition], plane.direction(angle)
    shape = draw.square("What M does to the unit circle", 1.45)
    shape.path(steps.CIRCLE, s.GUIDE.named("unit circle"))
    shape.path(steps.CIRCLE @ M.T, s.Style(s.SKY, "its image", width=2.5))
    shape.path([M[:, 0], [0, 0], M[:, 1]], s.Style(s.SKY, width=1.2))
    shape.path([[0, 0], 1.25 * x0], s.Style(s.INK, width=1))
    steps.write(shape, 1.25 * plane.direction(angle + 12), "x₀")
    steps.write(shape, 1.22 * plane.direction(turn), "turn", 10)
    steps.write(shape, across / condition - 0.3 * plane.direction(turn), "σmin", 10)
    shape.handle(1.25 * x0, angle=along(lambda angles: 1.25 * plane.direction(angles)))
    shape.handle(M[:, 0], turn=along(lambda turns: 0.95 * plane.direction(turns)))
    shape.handle(M[:, 1], condition=along(lambda ratios: across / ratios[:, None]))

    run = plane.planar_run(M, x0, 1, _SPAN + 1)
    bars = _error_bars("Each step, in its bounds", M, run, _SPAN, covered=True)
    bars.width = 1.5
    verdict = _room_used(M, run) + findings(Trial(M, x0, 1, _SPAN + 1), "3.8")
    return Drawing([shape, bars], verdict + remark(M, x0, long_run=False))
