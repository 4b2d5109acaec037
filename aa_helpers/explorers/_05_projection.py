"""Lesson 05: project, then multiply."""

import numpy as np

from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing
from .._least_squares import NEGLIGIBLE, norm, row_norms
from .._memo import memo
from .._theory import spectrum
from .._theory.one_step import projected_norms
from .._theory.plane import direction, planar_run, residual_pair
from .._theory.statements import Trial
from ..problems import LinearProblem
from . import _drawing as draw, _presets as presets, _steps as steps, _styles as s
from ._controls import Window
from ._histories import findings, history_panel, relative
from ._remarks import ended, remark


@with_controls(
    **presets.angle_and_M(presets.PRESETS["Complex eigenvalues"]), k=Step(1, 12, pause_ms=1000)
)
def project_then_multiply(angle: float, M: np.ndarray, k: int) -> Drawing:
    """Proposition 2.7: the geometry of one step of AA(1).

    The first panel shows two residuals, the line through them, and the perpendicular from the
    origin to that line. In the second, M maps the circle through the nearest point to an ellipse,
    on which the next residual lies. The third shows the residual norms, with each step split into
    its projection and its product with M.
    """
    x0 = direction(angle)
    run = planar_run(M, x0, 1, 13)
    shown, old, r, new = residual_pair(run, k)

    project = draw.square("First: drop a perpendicular", 1.4, name=", rescaled")
    steps.draw_triangle(project, old, r)
    foot = steps.draw_height(project, old, r)
    steps.grab_first_direction(project, M, angle, norm(old) if shown == 1 else 1.3)

    multiply = steps.stretch_panel("Then: multiply by M", M, foot, 1.65)
    multiply.handle(M[:, 0], M11=ACROSS, M21=UP).handle(M[:, 1], M12=ACROSS, M22=UP)

    norms = relative(run.residual_norms)
    low = next((low for low in (1e-1, 1e-3, 1e-5, 1e-8) if norms.min() >= low), 1e-14)
    high = next((high for high in (2, 1e2) if norms.max() <= high), 1e8)
    work = history_panel("The two halves, step by step", 13, low, high)
    steps.work_panel(work, run).handle((shown, norms[: shown + 1][-1]), k=ACROSS)

    lead = "zₖ is 0, up to rounding, and so is M zₖ. "
    if norm(foot) > NEGLIGIBLE:
        lead = (
            f"Step {shown} leaves {steps.percent(norm(new) / norm(r))} of the residual: "
            f"× {norm(foot) / norm(r):.3f} by projection, × {norm(new) / norm(foot):.3f} by M. "
        )
    return Drawing(
        [project, multiply, work],
        lead
        + findings(Trial(M, x0, 1, 13), "2.7")
        + ended(k, shown)
        + remark(M, x0, long_run=False),
        "The view zooms in as the residuals shrink. The diamonds on the ellipse are M's columns.",
    )


@memo
def _judged(problem: LinearProblem, m: int) -> tuple[Trial, str]:
    trial = Trial(problem.M, problem.x0, m, 21)
    return trial, findings(trial, "2.6", "2.7")


@memo
def _modes(problem: LinearProblem) -> tuple[np.ndarray, np.ndarray]:
    return np.linalg.eigh(problem.M)


@with_controls(
    m=Window(4, 8, least=1, most=8),
    k=Step(10, 20),
    smallest=SliderControl("smallest λ", evenly(0.0, 0.5, 0.02), 0.1),
)
def orthogonality(m: int, k: int, smallest: float) -> Drawing:
    """Proposition 2.6: M⁻¹rₖ₊₁ is perpendicular to the columns of R, but rₖ₊₁ is not.

    The first panel shows how far each angle is from 90°: up to several degrees for the next
    residual, but only rounding error after a product with the inverse of M. The second adds up an
    inner product one eigenvector at a time. Its terms cancel before the product with M, but not
    after it. The third shows the residual norms, split into projections and products with M.
    """
    problem, _ = spectrum.shaped(smallest, 0.95, 0)
    trial, judged = _judged(problem, m)
    run, R = trial.run, trial.R(k)
    columns, new = R / row_norms(R.T), run.residuals[k + 1]

    def misses(v: np.ndarray) -> np.ndarray:
        return np.maximum(np.degrees(np.arcsin(np.abs(v @ columns) / norm(v))), 1e-15)

    x = Axis("column i of Rₖ", 0.3, 8.7, ticks=tuple(range(1, 9)))
    corner = Chart("How far from a right angle?", x, Axis("degrees", 1e-17, 1e3, log=True))
    corner.area([0, 9, 9, 0], [1e-17, 1e-17, 1e-10, 1e-10], s.Style(s.GREY, alpha=0.15))
    corner.text(8.6, 1e-10, "rounding", s.Style(s.SLATE), 10.5, (-1, -1))
    corner.upright(m, s.GUIDE)
    z = run.residuals[k] + R @ run.betas[k]
    corner.series(misses(z), s.FORMULA.but(label="zₖ", size=12, answer=False), first=1)
    if smallest > 1e-12:
        squares = s.Style(s.INK, "M⁻¹rₖ₊₁", answer=True).dots(5, "s")
        corner.series(misses(np.linalg.solve(problem.M, new)), squares, first=1)
    corner.series(misses(new), s.AA.dots(8).named("rₖ₊₁"), first=1)
    corner.handle((m, 1e-6), s.HANDLE.named("m"), m=ACROSS)

    lam, V = _modes(problem)
    terms = [(v @ V) * (columns[:, 0] @ V) / norm(v) for v in (z, new)]
    sums = np.c_[np.zeros(2), np.cumsum(terms, axis=1)]
    low, high = (
        next((end for end in (0.2, 0.4) if (way * sums).max() <= end), 0.8) for way in (-1, 1)
    )
    x, y = Axis("eigenvalue λ", 0, 1.0), Axis("cosine so far", -low, high)
    tally = Chart("Column 1, summed mode by mode", x, y, inline=True).level(0, s.GUIDE)
    for total, style in zip(sums, (steps.PROJECTION.named("zₖ"), s.AA.named("rₖ₊₁")), strict=True):
        tally.plot(np.r_[smallest, lam], total, style).plot(
            lam[-1], total[-1], style.named("").dots()
        )
    tally.handle((smallest, 0), s.HANDLE.named("smallest λ"), smallest=ACROSS)

    norms = relative(run.residual_norms)
    share = np.log(projected_norms(run) / run.residual_norms[:-1]).sum() / np.log(norms[-1])
    work = history_panel(
        f"Projections do {share:.0%} of the work", 21, 1e-5 if norms[-1] > 1e-5 else 1e-8, 1
    )
    steps.work_panel(work, run).handle((k, norms[k]), k=ACROSS)
    return Drawing(
        [corner, tally, work],
        f"rₖ₊₁ is up to {misses(new).max():.2g}° from perpendicular. Projections give "
        f"{share:.0%} of the digits gained. {judged}",
    )
