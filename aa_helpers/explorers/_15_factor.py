"""Lesson 15: a formula for the convergence factor, and the area that AA(1) preserves."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing, along
from .._memo import drafted
from .._theory import area, plane, reflection, regimes, symmetric
from .._theory.factors import smooth_factors
from . import _drawing as draw, _ensembles as ensembles, _presets as presets, _styles as s
from ._controls import Angle, Matrix
from ._histories import step_axis
from ._remarks import nearly_singular_A, remark

_EIGENVALUES = evenly(-1.5, 1.5, 0.01, 1 / 3, 2 / 3)
_MEASURED = np.arange(1.5, 90, 3)
_CURVE, _DOTS = s.Style(s.ORANGE, "formula", answer=True), s.AA.named("measured").dots(4.5)
_SLOWEST = s.Style(s.WINE, "slowest start", answer=True).dots(9, "v")
_ON_MAP = s.Style(s.WHITE, width=1.6)
_ASIDE = 11  # degrees from the patch to its handle, which would hide it
_QUARTERS = (0, 45, 90, 135, 180)


def _long_run(M: np.ndarray, angle: float) -> str:
    """The factor, to the digits on which both halves of the run agree."""
    factor, doubt = plane.long_factor(M, angle)
    digits = int(-np.log10(2 * doubt + 1e-9))
    if digits < 3:
        return f"roughly {factor:.2f}"
    return f"{factor:.{min(digits, 8)}f}" if factor else "0"


@drafted
def _every_start(first: float, second: float, draft: bool) -> tuple[np.ndarray, ...]:
    """Angles, |E| and the formula's factors; then |E| and the factors of real runs."""
    M, det = np.diag([first, second]), abs(first * second)
    near = np.geomspace(1e-3, 1, 8)[:-1]  # the curve falls steeply at the eigenvectors
    angles = np.r_[0, near, np.linspace(1, 89, 45 if draft else 177), 90 - near[::-1], 90]
    d0, dots = (
        symmetric.first_cotangents(first, second, plane.direction(a)).clip(max=1e300)
        for a in (angles, _MEASURED)
    )
    measured = smooth_factors(M, plane.direction(_MEASURED), 80 if draft else 300)
    return angles, det * d0, symmetric.factors(M, d0, 1.5), det * dots, measured


def _loop_panel(M: np.ndarray, angle: float) -> Chart:
    tips, (trace, det) = reflection.polygon(M, angle, 80), reflection.trace_and_det(M)
    u = tips.c * (-1) ** np.arange(len(tips.c))
    low, high = u.min(initial=0), u.max(initial=0)
    ends = low - 0.2 * (high - low) - 0.2, high + 0.2 * (high - low) + 0.2
    panel = Chart("The curve of this run", Axis("uₖ", *ends), Axis("uₖ₊₁", *ends))
    if len(u) < 2:
        panel.text(0, 0, "no curve", s.Style(s.SLATE))
    else:
        across = np.sort(np.r_[np.linspace(*ends, 600), u])
        vs = symmetric.curve(trace, det, det * tips.d[0], across)
        edges = np.flatnonzero(np.diff(np.r_[0, np.isfinite(vs[0]), 0])).reshape(-1, 2)
        for part in (slice(*edge) for edge in edges):
            x, y = np.r_[across[part], across[part][::-1]], np.r_[vs[0, part], vs[1, part][::-1]]
            panel.plot(np.r_[x, x[0]], np.r_[y, y[0]], _CURVE.but(width=1.4, label=""))
    return panel.plot(u[:-1], u[1:], _DOTS.but(size=3, label=""), np.arange(len(u[1:])))


@with_controls(
    angle=SliderControl("angle of x₀", evenly(0.0, 90, 0.5), 60.0),
    first=SliderControl("λ₁", _EIGENVALUES, 2 / 3),
    second=SliderControl("λ₂", _EIGENVALUES, 1 / 3),
)
def factor_formula(angle: float, first: float, second: float, effort: Effort) -> Drawing:
    """The convergence factor of AA(1) for a diagonal M, from runs and from the formula.

    On the left, the factor against the angle of the start. The formula's curve passes through the
    dots measured from runs, and a triangle marks the slowest start. In the middle, the same dots
    against the size of E lie on one decreasing curve. On the right is the chosen run's curve.
    """
    M, x0, rho = np.diag([first, second]), plane.direction(angle), max(abs(first), abs(second))
    (angles, E, curve, dots_E, measured), coarse = _every_start(first, second, effort.draft)
    here = symmetric.aa1_factor(M, x0)
    top = next(t for t in (0.5, 0.75, 1.05, 1.6, np.inf) if t > 1.1 * min(curve.max(), 1.4))
    factor = Axis("factor", -0.04 * top, top)
    starts = Axis("angle of x₀ (degrees)", 0, 90, ticks=(0, 30, 60, 90))
    by_angle = Chart("The factor from every start", starts, factor, width=1.3)
    by_number = Chart("The same, by its number", Axis("|E|", 1e-2, 1e3, True), factor)
    if not (applies := 1 not in (first, second)):
        curve = curve * np.nan
    if not (applies and curve.any()):
        by_number.text(3, top / 2, "no E", s.Style(s.SLATE))
    by_angle.plot(angles, curve, _CURVE).plot(_MEASURED, measured, _DOTS)
    by_number.plot(np.sort(E), curve[E.argsort()], _CURVE.named(""))
    by_number.plot(dots_E, measured, _DOTS.named(""))

    verdict = f"The formula gives {here:.{8 if here else 0}f}, "
    verdict += f"and a long run gives {_long_run(M, angle)}."
    if not applies:
        verdict = "The formula does not apply."
    elif here:
        E_here = abs(first * second) * symmetric.first_cotangents(first, second, x0)
        by_number.plot(E_here, here, s.Style(s.INK, hollow=True, answer=True).dots(11))
        verdict += f" This start has |E| = {E_here:.4g}."
        if abs(here - plane.long_factor(M, angle)[0]) > 1e-8:
            cause = "The run's 1,500 steps are too few to show every digit."
            verdict += " They differ because of rounding." if nearly_singular_A(M) else f" {cause}"
    snaps = []
    if rho < 1 and (worst := symmetric.aa1_factor(M)):
        snaps = [symmetric.slowest_angle(first, second)]
        by_angle.plot(snaps, [worst + 0.05 * top], _SLOWEST)
        verdict += f" The slowest start is at {snaps[0]:.2f}°, with the factor {worst:.8f}, "
        verdict += f"while ρ(M) = {rho:.4g}."
    elif (first - 1) * (second - 1) < 0:
        verdict += " 1 lies between the eigenvalues, so a run can stall, or σₖ can settle slowly."
    by_angle.handle((angle, here), s.HANDLE.but(answer=True), angle=ACROSS.snapping(snaps))
    panels = [by_angle, by_number, _loop_panel(M, angle)]
    return Drawing(panels, verdict + remark(M, x0, long_run=False), coarse=coarse)


_MATRICES = {
    "Problem 1": presets.sheared(1 / 4),
    "Islands": presets.sheared(0.53),
    "Sea": presets.sheared(0.8),
    "Trap": presets.sheared(1),
}
_M = Matrix(presets.PROBLEM_1["M"])


def _on_torus(panel: Chart, points: np.ndarray, style: s.Style) -> None:
    """A curve that leaves at one edge and comes back at the other."""
    jumps = np.flatnonzero(np.abs(np.diff(points, axis=0)).max(axis=1) > 90) + 1
    panel.path(np.insert(points, jumps, np.nan, axis=0), style)


def _map_panel(M: np.ndarray, effort: Effort) -> tuple[Chart, bool]:
    """With the walls and the ordinary starts, and whether it is only a draft."""
    x, y = (Axis(f"{name} (degrees)", 0, 180, ticks=_QUARTERS) for name in ("θ", "φ"))
    factors, draft = area.factor_map(M, effort.draft)
    panel = ensembles.factor_map("The factor from every pair of angles", factors, x, y, least=0.5)
    panel.marks[0] = replace(
        panel.marks[0], style=s.Style("")
    )  # it does not reveal a prediction's answer
    thetas, panel.width = np.linspace(0, 179.99, 181), 1.25
    for phis in area.walls(M, thetas):
        _on_torus(panel, np.c_[thetas, phis], _ON_MAP.but(line=":", width=1.2))
    _on_torus(panel, area.ordinary(M, plane.direction(thetas)), _ON_MAP)
    return panel, draft


@with_controls(
    _MATRICES,
    k=Step(0, area.LAST_STEP, first=0, pause_ms=450),
    theta=SliderControl("θ of the patch", evenly(0.0, 180, 1), 84.0),
    phi=SliderControl("φ of the patch", evenly(0.0, 180, 1), 52.0),
    M=_M,
)
def patch_of_starts(k: int, theta: float, phi: float, M: np.ndarray, effort: Effort) -> Drawing:
    """How the steps of AA(1) move a disc of starts, and what happens to its area.

    A colour map of the convergence factor over the angles of two successive projected residuals.
    On it, a disc of starts is stretched and folded step by step. Beside it, the disc's ordinary
    area goes up and down, while its weighted area stays at 1.
    """
    angles, on_page, weighted = area.patch(M, theta, phi)
    where, draft = _map_panel(M, effort)
    trail = angles[: k + 1, area.CENTRE]
    where.plot(trail[:-1], trail[1:], s.Style(s.WHITE, hollow=True).dots(5))
    where.plot(angles[k], angles[k + 1], s.Style(s.INK).dots(3.4))  # an outline, for any ground
    halves = np.array_split(angles[k : k + 2], 2, axis=1)
    for half, colour in zip(halves, (s.WHITE, "#FF3B30"), strict=True):
        where.plot(half[0], half[1], s.Style(colour).dots(1.6))
    beside = ACROSS.at(lambda thetas: thetas - _ASIDE)
    where.handle((theta - _ASIDE, phi), s.HANDLE.but(size=8), theta=beside, phi=UP)

    shares = Axis("area / area at step 0", 0.1, 10, True)
    areas = Chart("The area of the patch", step_axis(area.LAST_STEP), shares)
    areas.series(
        on_page, s.Style(s.SLATE, "on the page", width=1.4, marker="o", size=3, answer=True)
    )
    areas.series(weighted, s.AA.but(label="weighted", marker="o", size=3.5))
    areas.handle((k, 0.13), k=ACROSS)
    if k < len(weighted):
        verdict = f"At step {k} the patch's area is {on_page[k]:.3g} times its first value, "
        verdict += f"and its weighted area is {weighted[k]:.6f} times its first value."
        if area.is_split(M, theta, phi):
            verdict += " A wall crosses it, so its total weighted area is infinite; the small piece"
            verdict += " at each dot keeps its own."
    else:
        verdict = f"By step {k} part of the patch is too near a wall to compute its weight."
    return Drawing(
        [where, areas],
        verdict + remark(M, long_run=False),
        "The walls are dotted. Starts with x₁ = q(x₀) are on the solid line.",
        coarse=draft,
    )


@with_controls(_MATRICES, angle=Angle(80.0), M=_M)
def ordinary_starts(angle: float, M: np.ndarray, effort: Effort) -> Drawing:
    """The curve of the starts with x_1 = q(x_0), and the factor along it.

    A colour map of the convergence factor over the angles of two successive projected residuals.
    A solid curve marks the starts with x_1 = q(x_0). The dots of one run stay on the colour of its
    start. Beside it, the factor along that curve, which is the paper's Figure 4.
    """
    where, draft = _map_panel(M, effort)
    A, run = np.eye(2) - M, regimes.track(M, plane.direction(angle), 400)
    rs = run.units @ A.T
    sides = rs[1:] * np.exp(np.diff(run.log_sizes))[:, None] - rs[:-1]
    zs = plane.line_angles(np.r_[rs[:1], sides[:, ::-1] * [-1, 1]])
    where.plot(zs[:-1], zs[1:], s.Style("#FF3B30", answer=True).dots(2))

    def place(angles: Any) -> np.ndarray:
        return area.ordinary(M, plane.direction(angles) @ A.T)

    where.handle(place(angle), draw.START, angle=along(place))
    if regimes.superlinear_by(M, plane.direction(angle)):
        verdict = "This run is superlinear."
    else:
        verdict = f"A long run from this start has the factor {_long_run(M, angle)}."
    return Drawing(
        [where, draw.factor_panel("The colour along the solid line", M, 1, angle, 180)],
        verdict + remark(M, plane.direction(angle), not draft, see=""),
        presets.if_paper(M, presets.PROBLEM_1, "On the right is the paper's Figure 4."),
        coarse=draft,
    )
