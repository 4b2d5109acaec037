"""Lesson 15: the number that AA(1) remembers."""

from typing import Any

import numpy as np

from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, Axis, Chart, Drawing, along
from .._theory import reflection
from . import _presets as presets, _styles as s
from ._controls import Matrix
from ._histories import step_axis
from ._remarks import ended, remark

_STEPS, _DIAGONAL = 30, [[0.8, 0], [0, -0.5]]
_BEFORE, _AFTER = s.Style(s.GREEN, width=2.6), s.Style(s.WINE, width=2.6)
_CONTROLS: dict[str, Any] = {
    "presets": {
        "Diagonal": {"M": _DIAGONAL},
        "Symmetric, not diagonal": {"M": [[0.5, 0.4], [0.4, -0.3]]},
        "Problem 1": {"M": presets.PROBLEM_1["M"]},
    },
    "k": Step(3, _STEPS, pause_ms=500),
    "angle": SliderControl("angle of x₀", evenly(0.0, 180, 1), 5.0),
    "M": Matrix(_DIAGONAL),
}
_NO_POLYGON = "Two successive residuals are parallel, so there are no more angles to measure."


def _wedge(panel: Chart, tip: np.ndarray, side: np.ndarray, radius: float, style: s.Style) -> None:
    """The angle at `tip`, between the direction to the origin and the direction of `side`."""
    inward = -complex(*tip) / np.hypot(*tip)
    turns = np.exp(1j * np.linspace(0, np.angle(complex(*side) / inward), 25))
    corners = complex(*tip) + np.r_[0, radius * inward * turns]
    panel.area(corners.real, corners.imag, style.but(alpha=0.3))
    panel.plot(corners.real[1:], corners.imag[1:], style.but(width=1.2))


def _polygon_panel(tips: reflection.Polygon, k: int) -> Chart:
    """The view is centred and scaled to fit tip k, so the axes have no ticks."""
    rs = tips.zoomed(k) if k >= 1 else np.zeros((1, 2))
    framed = np.r_[[[0, 0]], rs[max(k - 1, 0) : k + 2].clip(-1, 1)]
    middle, reach = (framed.min(0) + framed.max(0)) / 2, 0.2 + np.ptp(framed, axis=0).max() / 2
    x, y = (Axis("", centre - reach, centre + reach, ticks=()) for centre in middle)
    panel = Chart("Two angles at the tip of rₖ", x, y, equal=True)
    if k >= 1:
        panel.path(rs, s.FAINT.but(answer=False, marker="o", size=3), first=0)
        sides = (k - 1, 0.3, _BEFORE, "from rₖ₋₁: cₖ"), (k + 1, 0.2, _AFTER, "to rₖ₊₁: dₖ")
        for other, radius, style, label in sides:
            _wedge(panel, rs[k], rs[other] - rs[k], radius, style)
            panel.path(rs[[k, other]], style.named(label))
        beyond = rs[k] * (1 + 0.11 / np.hypot(*rs[k]))
        panel.arrow([0, 0], rs[k], s.Style(s.BLUE)).text(
            beyond[0], beyond[1], "rₖ", s.Style(s.BLUE)
        )
    return panel.path([0, 0], s.SOLUTION)


def _reach(values: np.ndarray) -> float:
    """A round axis limit that includes most of these values."""
    most = 1.15 * np.quantile(np.abs(values), 0.9) if len(values) else 1
    unit = 10.0 ** np.floor(np.log10(max(most, 1e-3)))
    return next(unit * size for size in (1, 2, 3, 5, 10.001) if unit * size >= most)


def _by_step(title: str, label: str, values: np.ndarray, reach: float, k: int) -> Chart:
    panel, dots = Chart(title, step_axis(_STEPS), Axis(label, -reach, reach)), s.AA.named("")
    panel.level(0, s.GUIDE).series(values, s.FAINT).series(values, dots.dots(5))
    panel.off_scale(np.arange(len(values)), values, dots)
    return panel.handle((k, -0.9 * reach), k=ACROSS)


def _stands_still(values: np.ndarray) -> bool:
    return len(values) > 2 and np.ptp(np.abs(values)) <= 1e-6 * np.abs(values).max()


@with_controls(slope=SliderControl("slope t", evenly(-6.0, 6, 0.05), 0.0), **_CONTROLS)
def two_angles(slope: float, k: int, angle: float, M: np.ndarray) -> Drawing:
    """The cotangents of the two angles at each tip, and a line whose slope you choose.

    The polygon through the tips of the residuals, with two angles marked at one tip. Beside it, one
    dot for the two cotangents of each tip: for a symmetric M they lie on two parallel lines. On the
    right, the height of each dot above the ruler, a line that you can turn.
    """
    tips = reflection.polygon(M, angle, _STEPS)
    shown, wide, high = min(k, len(tips.c) - 1), _reach(tips.c), _reach(tips.d)
    pairs = Chart("One dot for each tip", Axis("cₖ", -wide, wide), Axis("dₖ", -high, high))
    pairs.plot([-wide, wide], [-slope * wide, slope * wide], s.Style(s.ORANGE, "ruler", width=1.6))
    pairs.plot(tips.c, tips.d, s.AA.named("").dots(5), np.arange(len(tips.c)))
    pairs.plot(tips.c[shown:][:1], tips.d[shown:][:1], s.Style(s.INK, hollow=True).dots(11))

    def end(t: np.ndarray) -> np.ndarray:
        return 0.8 * np.c_[t * 0 + 1, t] / np.hypot(1 / wide, t / high)[:, None]

    trace, det = reflection.trace_and_det(M)
    pairs.handle(end(np.array([slope])), slope=along(end).snapping([trace / det] if det else []))
    heights = tips.d - slope * tips.c
    sizes = np.abs(heights)
    if len(heights) < 2:
        verdict = _NO_POLYGON + remark(M, long_run=False)
    elif _stands_still(heights):
        verdict = f"With t = {slope:.4g} every height is ±{sizes[0]:.4g}."
    else:
        verdict = f"With t = {slope:.4g} the dots are from {sizes.min():.3g} to {sizes.max():.3g} "
        verdict += "above or below the ruler."
    verdict = verdict.replace("= -", "= −")
    above = _by_step("Its height above the ruler", "dₖ − t cₖ", heights, high, k)
    if shown > 0:
        verdict += ended(k, shown)
    return Drawing([_polygon_panel(tips, shown), pairs, above], verdict)


@with_controls(**_CONTROLS)
def remembered(k: int, angle: float, M: np.ndarray) -> Drawing:
    """The number E_k along a run, and the values that the law of reflection gives.

    The polygon through the tips of the residuals, with two angles marked at one tip. Beside it, the
    number E_k computed from those angles, at each step. For a symmetric M it only changes sign.
    For any M, each dot lies in a ring, which marks the value that the law of reflection gives.
    """
    tips = reflection.polygon(M, angle, _STEPS)
    shown, E = min(k, len(tips.c) - 1), reflection.kept(M, tips)
    numbers = _by_step("The number made from them", "Eₖ", E, _reach(1.3 * E), k)
    numbers.series(reflection.foretold(M, tips), s.FORMULA.named("by the law"), first=1)
    numbers.width, sizes = 1.5, np.abs(E)
    if len(E) < 2:
        verdict = _NO_POLYGON + remark(M, long_run=False)
    elif _stands_still(E):
        verdict = f"Eₖ only changes sign: it is ±{sizes[0]:.4g} at all {len(E)} tips."
    else:
        verdict = f"The size of Eₖ varies between {sizes.min():.3g} and {sizes.max():.3g}."
    if len(E) >= 2:
        verdict += f" {reflection.law(M, tips)}{ended(k, shown)}"
    return Drawing([_polygon_panel(tips, shown), numbers], verdict)
