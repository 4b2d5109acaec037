"""Lesson 13: an atlas of AA(1) in the plane."""

from typing import Any

import numpy as np

from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.scene import ACROSS, UP, Axis, Chart, ColourScale, Drawing, along
from .._memo import drafted
from .._theory import atlas as surveys, plane, regimes
from .._theory.plane import line_angles
from .._theory.statements.trial import singular_A
from . import _drawing as draw, _presets as presets, _styles as s
from ._controls import Matrix
from ._histories import history_panel, step_axis
from ._remarks import remark, speed


def _sheared(corner: float) -> dict[str, Any]:
    return presets.PROBLEM_1 | presets.sheared(corner)


PLACES: dict[str, dict[str, Any]] = {
    "Problem 1": presets.PROBLEM_1,
    "Chaos": _sheared(0.8),
    "Superlinear": _sheared(1),
    "Symmetric": {"M": [[2 / 3, 0.7], [0.7, 1 / 3]], "angle": 100},
    "Beyond, but not caught": {"M": [[0.2, 1], [-0.6, -0.1]], "angle": 100},
}
_ON_MAP = s.Style(s.WHITE, width=1.6)


def _controls(start: dict[str, Any], **more_presets: dict[str, Any]) -> dict[str, Any]:
    return presets.angle_and_M(start) | {"presets": more_presets | PLACES}


def _map_panel(M: np.ndarray, worst: np.ndarray) -> Chart:
    sides = Axis("M₁₂", -surveys.REACH, surveys.REACH), Axis("M₂₁", -surveys.REACH, surveys.REACH)
    scale = ColourScale("worst σ₁₀₀ of 16 starts", 0, 1)
    panel = Chart("One matrix at each point", *sides, True, scale, width=1.4).image(worst)
    ends = np.array([-surveys.REACH, surveys.REACH])
    # Black between the white dots, to show on yellow as well as on the dark.
    panel.plot(ends, ends, _ON_MAP.but(colour="#000000")).plot(ends, ends, _ON_MAP.but(line=":"))
    if (product := M[0, 0] * M[1, 1]) >= 0:
        panel.curves(ends, 2 * np.sqrt(product) * np.c_[[1, -1]] - ends, _ON_MAP)
    return panel.handle((M[0, 1], M[1, 0]), M12=ACROSS.snapping([0]), M21=UP.snapping([0]))


def _outcome(M: np.ndarray, angle: float) -> str:
    x0, factor = plane.direction(angle), plane.factor(M, angle)
    if not regimes.superlinear_by(M, x0) and regimes.is_chaotic(M, x0):
        return f"This run is chaotic: σ₁₀₀ = {factor:.2f}, but a tiny change in x₀ alters it."
    return f"This run {speed(M, x0, factor)}."


def _criterion(M: np.ndarray) -> str:
    if found := regimes.attractor(M):
        return f" M is beyond the border (M + Mᵀ is indefinite), and |μ₂/μ₁| = {found[0]:.4g}."
    if (gap := regimes.indefiniteness(M)) < 0:
        return " M is inside the border (M + Mᵀ is definite)."
    if gap == 0:
        return " M is on the border (M + Mᵀ is singular)."
    exception = "symmetric, so that |μ₂| = |μ₁|" if M[0, 1] == M[1, 0] else "singular"
    return f" M is beyond the border, but it is {exception}."


def _errors(run: regimes.Track, steps: int) -> np.ndarray:
    """‖x_k‖, ending with 0 if the run has reached the solution exactly."""
    return np.r_[np.exp(run.log_sizes[: steps + 1].clip(max=700)), 0][: steps + 1]


def _error_panel(M: np.ndarray, x0: np.ndarray, sliding: s.Style = s.AA1) -> Chart:
    panel = history_panel("The run from x₀", 60, 1e-60, 1e5, "error ‖xₖ‖")
    panel.series(_errors(regimes.track(M, x0, 60, plain=range(60)), 60), s.PLAIN)
    return panel.series(_errors(regimes.track(M, x0, 60), 60), sliding)


@with_controls(**_controls(presets.PROBLEM_1))
def atlas(angle: float, M: np.ndarray, effort: Effort) -> Drawing:
    """The worst factor of AA(1) over the off-diagonal entries of M, with the predicted border.

    A map of the worst factor of AA(1) over the two off-diagonal entries of M. It is dark beyond two
    straight lines, except in wedges around the symmetric matrices. Beside it, one run for the
    chosen matrix, and its factor against the angle of the start.
    """
    worst, coarse = surveys.worst_map((M[0, 0], M[1, 1]), effort.draft)
    return Drawing(
        [
            _map_panel(M, worst),
            _error_panel(M, plane.direction(angle)),
            draw.factor_panel("The factor from every start", M, 1, angle, 180),
        ],
        _outcome(M, angle) + _criterion(M),
        "On the map, the solid lines are the predicted border; on the dotted one M = Mᵀ.",
        coarse=coarse,
    )


_LONG, _OTHERS = 1000, (70.0, 80.0, 100.0, 140.0)


@drafted
def _other_runs(M: np.ndarray, draft: bool) -> list[regimes.Track]:
    return [regimes.track(M, plane.direction(angle), 100 if draft else _LONG) for angle in _OTHERS]


@with_controls(
    PLACES,
    angle=SliderControl("angle of x₀", evenly(0.0, 180, 1), presets.PROBLEM_1["angle"]),
    M=Matrix(presets.PROBLEM_1["M"]),
)
def long_runs(angle: float, M: np.ndarray, effort: Effort) -> Drawing:
    """A thousand steps of AA(1): the directions of its residuals, and its factor so far.

    The direction of each residual against that of the one before: the dots lie on curves, fill a
    region, or converge to a point. Beside it, the root-averaged errors of five runs, and the angle
    between one run and a second run that starts very close to it.
    """
    x0, A, ticks = plane.direction(angle), np.eye(2) - M, (0, 45, 90, 135, 180)
    x, y = (Axis(f"angle of {r} (degrees)", 0, 180, ticks=ticks) for r in ("rₖ", "rₖ₊₁"))
    portrait = Chart("One dot for each step", x, y, width=1.3)
    shown, run = np.geomspace(10, _LONG, 40).round().astype(int), regimes.track(M, x0, _LONG)
    others, coarse = _other_runs(M, effort.draft)
    highest = max(one.factor(100) for one in [*others, run])
    top = 0.6 if highest < 0.55 else draw.ceiling(highest)
    settling = Chart("The factor so far", Axis("step k", 10, _LONG, True), Axis("σₖ", 0, top))
    for one in [*others, run]:
        style = s.AA.named("from x₀") if one is run else s.Style(s.GREY, "other starts", width=1.2)
        turns = line_angles(one.units @ A.T)[: None if one is run else 300]
        portrait.plot(turns[:-1], turns[1:], style.dots(1.4 if one is run else 0.9).named(""))
        steps = shown[shown <= 100] if coarse and one is not run else shown
        settling.plot(steps, [one.factor(k) for k in steps], style)
    portrait.plot(turns[-2:-1], turns[1:][-1:], s.AA.but(label="last step", hollow=True).dots(11))

    def first_dots(angles: Any) -> np.ndarray:
        r0 = plane.direction(angles) @ A.T
        return np.stack([line_angles(r0), line_angles(r0 @ M.T)], axis=-1)

    portrait.handle(first_dots(angle), draw.START, angle=along(first_dots))
    twins = Chart(
        "A twin, started 10⁻⁹ away", step_axis(100), Axis("radians apart", 1e-12, 10, True)
    )
    gaps = regimes.sines(run.units, regimes.track(M, regimes.twin(x0), 100).units)
    return Drawing(
        [portrait, settling, twins.series(np.arcsin(gaps.clip(max=1)), s.AA.named(""))],
        f"{_outcome(M, angle)} After {_LONG:,} steps, σₖ = {run.factor(_LONG):.3f}."
        + _criterion(M),
        coarse=coarse,
    )


def _rays(panel: Chart, units: np.ndarray, k: int) -> None:
    """The lines of the residuals up to step k: earlier ones as ticks, the last two in full."""
    ticks = np.vstack([units[: k - 1], -units[: k - 1]])[..., None] * [0.88, 1]
    panel.curves(ticks[:, 0], ticks[:, 1], s.FAINT)
    for step, name, style in ((k - 1, "rₖ₋₁", s.FAINT.but(width=5)), (k, "rₖ", s.AA)):
        if step < len(units):
            x, y = np.outer(units[step], [-1, 1])
            panel.plot(x, y, style.named(name), [step, step])


@with_controls(
    **_controls(_sheared(1) | {"angle": 70}), k=Step(20, surveys.LAST_STEP, pause_ms=400)
)
def lining_up(angle: float, M: np.ndarray, k: int) -> Drawing:
    """The directions of the residuals, and the ratios y_k beside the predicted slope.

    The lines through the residuals of one run, beside the eigenvectors of M and the dominant
    eigenvector of MJ. On a log scale, the fraction of the residual that is left after each step.
    """
    x0 = plane.direction(angle)
    units, ratios = surveys.directions_and_ratios(M, x0)
    lines = draw.square("The line of each residual", name=", rescaled")
    ends = plane.eigenvectors(M)[..., None] * [-2, 2]
    lines.curves(ends[:, 0], ends[:, 1], s.GUIDE.named("eigenvectors of M"))
    history = history_panel(
        "What each step leaves", surveys.LAST_STEP, 1e-8, 1e2, "yₖ₊₁ = ‖rₖ₊₁‖ / ‖rₖ‖"
    )
    history.level(plane.spectral_radius(M), s.PLAIN.named("plain, in the end"))
    _rays(lines, units, k)
    if (found := regimes.attractor(M)) and len(ratios):
        (rate, line), guide = found, s.Style(s.ORANGE, line="--", width=1.6, answer=True)
        draw.line(lines, line, -line, guide)
        x, y = np.copysign(1.08, line[0]) * line
        lines.text(x, y, "e₁", guide, side=(-1, 1) if y >= 0 else (-1, -1))
        # Only the slope is predicted. The line is put above the run, to keep both in view.
        last = min(len(ratios) - 1, int(np.argmax(np.r_[ratios, 0] < 1e-8)))
        slope = 10 * ratios[last] * max(rate, 1e-12) ** np.array([-last / 2, 0])
        history.plot([0, last], slope, guide.named("predicted slope"))
    draw.grab_residual(lines, M, angle, 1.12)
    history.series(ratios, s.AA1.but(marker="o", size=3, width=1.4))
    history.handle((k, ratios[k] if k < len(ratios) else 0), s.HANDLE.but(answer=True), k=ACROSS)

    if k < len(ratios):
        apart = np.degrees(np.arcsin(regimes.sines(units[1:], units).clip(max=1)[k - 1]))
        result = f"At step {k}, the lines of rₖ₋₁ and rₖ are {apart:.2g}° apart."
        result += f" Here yₖ₊₁/yₖ₋₁ = {ratios[k] / ratios[k - 2]:.4g}." if k >= 2 else ""
    else:
        result = "By this step, the residual is only rounding error."
    return Drawing([lines, history], f"{result}{_criterion(M)} {_outcome(M, angle)}")


_DIAGONAL = {"M": [[0.9, 0], [0, 0.3]], "angle": 60}


@with_controls(**_controls(_DIAGONAL, Diagonal=_DIAGONAL))
def restarted(angle: float, M: np.ndarray, effort: Effort) -> Drawing:
    """Restarted AA(1) beside the sliding window, with the formula for its worst factor.

    The errors of AA(1) with a sliding window and with restarts, and their factors against the angle
    of the start. For a symmetric M, the largest factor with restarts equals the formula's value.
    """
    x0, style = plane.direction(angle), s.RESTARTED.but(label="restarted", line="-")
    run = regimes.track(M, x0, 100, plain=range(0, 100, 2))
    history = _error_panel(M, x0, s.AA1.but(answer=False)).series(_errors(run, 60), style)
    (angles, factors), coarse = surveys.restarted_by_angle(M, effort.draft)
    circle = draw.factor_panel("The factor from every start", M, 1, angle, 180)
    circle.plot(np.r_[angles, angles + 180], np.tile(factors, 2), style)
    circle.width, sliding = 1.4, plane.factors_by_angle(M, 1, 180)[1].max()

    verdict = (
        f"At worst, restarted AA(1) has the factor {factors.max():.4f}, and AA(1) {sliding:.4f}. "
    )
    if M[0, 1] != M[1, 0]:
        verdict += "M is not symmetric, so the formula does not apply."
    elif singular_A(M) or not M.any():
        verdict += "The formula does not apply."
    else:
        formula = surveys.restarted_worst(*plane.eigenvalues(M))
        circle.level(formula, s.LIMIT.but(label="formula", answer=True))
        verdict += f"The formula gives {formula:.4f}."
    return Drawing(
        [history, circle], verdict + remark(M, long_run=not coarse, see=""), coarse=coarse
    )
