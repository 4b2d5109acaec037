"""Lesson 08: how the convergence factor of AA(1) depends on the initial guess."""

import numpy as np

from .._figures.controls import Choice, SliderControl, powers_of_ten
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing, along
from .._least_squares import norm, row_norms
from .._recurrence import nearest_on_line
from .._theory import plane, regimes
from .._theory.factors import plain_histories, planar_histories
from .._theory.starts import factors_nearby, grid_factors, random_starts, turned
from .._theory.statements import Trial
from . import _drawing as draw, _ensembles as ensembles, _presets as presets, _styles as s
from ._controls import Matrix, Window
from ._histories import beta_panel, findings, history_panel, method, relative, step_axis
from ._remarks import remark, speed

_M = Matrix(presets.PROBLEM_1["M"])


@with_controls(presets.MATRIX_PRESETS, M=_M, count=ensembles.COUNT)
def monte_carlo(M: np.ndarray, count: int, effort: Effort) -> Drawing:
    """Figure 3: σ_k and β_k from many random starts.

    The root-averaged errors from many starts. Those of the plain iteration approach one value, and
    those of AA(1) approach many smaller values. Beside them are a histogram of the final values,
    and the coefficients β, which do not converge.
    """
    starts = random_starts(count, effort.draft)
    sigmas, betas = planar_histories(M, starts, ensembles.STEPS)
    plain, rho = plain_histories(M, starts, ensembles.STEPS), plane.spectral_radius(M)
    top = draw.ceiling(rho)
    curves, steps = ensembles.sigma_panel(plain, top, (sigmas, s.AA1)), np.arange(len(betas)) + 1
    coefficients = beta_panel("The coefficients of AA(1)", 100).level(-1, s.LIMIT.named("β = −1"))
    coefficients.curves(steps, betas.T, s.FAINT.but(label="all runs", alpha=0.5).dots(2, "s"))
    coefficients.plot(steps, betas[:, 0], s.AA.but(width=1, label="one run"))

    ends = Chart(
        "Where they end", Axis("fraction of starts", 0, 0.4), Axis("σ₁₀₀", 0, top), width=0.7
    )
    counts, edges = np.histogram(sigmas[-1], np.arange(0, top, top / 52.5))
    ends.area(np.r_[0, np.repeat(counts / len(starts), 2), 0], np.repeat(edges, 2), s.AA1)
    ends.level(rho, s.PLAIN.named("ρ(M)"))
    return Drawing(
        [curves, ends, coefficients],
        f"Over {len(starts)} starts, σ₁₀₀ of AA(1) ranges from {sigmas[-1].min():.3f} to "
        f"{sigmas[-1].max():.3f}. The plain iteration's factor is ρ(M) = {rho:.3f}."
        + remark(M, long_run=len(starts) == count),
        presets.if_paper(M, presets.PROBLEM_1, "The paper's Figure 3, with a histogram added."),
        coarse=len(starts) < count,
    )


def _grab_eigenvector(panel: Chart, M: np.ndarray, length: float) -> None:
    """In a triangular M, M₁₂ rotates one eigenvector and does not change the eigenvalues."""

    def tips(corners: np.ndarray) -> np.ndarray:
        vectors = np.c_[corners, np.full(len(corners), M[1, 1] - M[0, 0])]
        return length * vectors / np.hypot(*vectors.T)[:, None]

    if M[1, 0] == 0 and M[0, 0] != M[1, 1]:
        panel.handle(tip := tips(M[0, 1:])[0], M12=along(tips))
        x, y = tip + 0.24 * regimes.J @ tip / length  # to one side of the arrow
        panel.prompt(x, y, "M₁₂", s.Style(s.INK))


def _name(panel: Chart, handle: np.ndarray, name: str) -> None:
    """Write the name beside the diamond, on the side where there is room."""
    way = 1 if handle[0] < 0.65 else -1
    panel.text(handle[0] + 0.1 * way, handle[1], name, s.Style(s.INK), side=(way, 0))


@with_controls(**presets.angle_and_M(presets.PROBLEM_1), m=Window(1, largest=2))
def factor_plane(angle: float, M: np.ndarray, m: int, effort: Effort) -> Drawing:
    """Figures 4 and 5: the factor of AA(m) over the plane, and against the angle.

    Each start in the plane is coloured by its convergence factor, which is constant along every
    ray. Beside it is the factor against the angle of the start. It is zero at the eigenvectors.
    """
    x0, (angles, factors) = plane.direction(angle), plane.factors_by_angle(M, m, 360)
    sides = Axis("first entry of x₀", -1, 1), Axis("second entry of x₀", -1, 1)
    grid, coarse = grid_factors(M, m, effort.draft)
    colours = ensembles.factor_map("The factor from each start", grid, *sides)
    curve = draw.factor_panel("The same, once round the circle", M, m, angle, 360)
    # Each arrow covers half of a line, and leaves the dark ray on the other half in view.
    for v in plane.eigenvectors(M):
        way = -1 if v[1] > 0 or (v[1] == 0 and v[0] < 0) else 1
        colours.arrow([0, 0], 0.95 * way * v, s.Style(s.WHITE, width=1.4))
    colours.path(0.8 * plane.direction(np.arange(0, 361, 5)), s.Style(s.WHITE, line=":", width=1.2))
    _grab_eigenvector(colours, M, 0.6)
    draw.grab_start(colours, M, angle, radius=0.8)
    _name(colours, 0.8 * x0, "x₀")
    eigen = plane.eigen_angles(M)
    curve.plot(eigen, np.zeros(len(eigen)), s.EIGENVALUES.named("eigenvectors"))
    arrows = "The white arrows are the eigenvectors of M."
    arrows = arrows if len(plane.eigenvectors(M)) else "This M has no real eigenvector."
    here = plane.factor(M, angle, m)
    if m == 1:
        outcome = speed(M, x0, here)
    else:
        outcome = f"has the factor σ₁₀₀ = {here:.3g}" if here else "reaches the solution exactly"
    worst = (
        f"The worst factor in 720 directions is {factors.max():.4f}, "
        f"at {angles[factors.argmax()]:.1f}°"
    )
    if m >= 2 and not factors.any():
        worst = "Two residual differences span the plane, so the factor is 0 from every start"
    paper = presets.if_paper(M, presets.PROBLEM_1, "The paper's Figures 4 and 5. ")
    return Drawing(
        [colours, curve],
        f"From this start {method(m)} {outcome}. {worst}, while ρ(M) = "
        f"{plane.spectral_radius(M):.4f}." + remark(M, long_run=m == 1 and not coarse),
        paper + arrows if m == 1 else arrows,
        coarse=coarse,
    )


@with_controls(
    **presets.angle_and_M(presets.PROBLEM_1),
    alpha=SliderControl("scale α", powers_of_ten(-6, 6, 2), 1000.0),
)
def scaling(angle: float, M: np.ndarray, alpha: float) -> Drawing:
    """Propositions 3.9 and 3.10: two separate runs, from x_0 and from α x_0.

    The two runs have the same coefficients. On a logarithmic scale, their errors are parallel
    curves. Their root-averaged errors differ at first, and then approach the same value.
    """
    x0 = plane.direction(angle)
    betas = beta_panel("The coefficients", 30, -1, 2.5)
    errors = history_panel("The error", 30, 1e-20, 1e8, "‖xₖ‖")
    top = draw.ceiling(plane.spectral_radius(M))
    sigmas = Chart("Its k-th root", step_axis(200), Axis("σₖ", 0, top), inline=True)
    found = []
    for scale, style, dots in (
        (alpha, s.YOURS.but(label="from αx₀", line="-"), s.YOURS.but(hollow=True).dots(9)),
        (1.0, s.AA.but(label="from x₀", answer=False), s.AA.but(answer=False).dots(4)),
    ):
        run = plane.planar_run(M, scale * x0, 1, 31)
        found.append(plane.betas_of(run)[:30])
        betas.series(found[-1], dots.named(style.label), first=1)
        betas.off_scale(1 + np.arange(len(found[-1])), found[-1], dots.but(hollow=False, size=4))
        errors.series(row_norms(run.iterates), style)
        logs = regimes.track(M, scale * x0, 200).log_sizes[1:]
        sigmas.series(np.exp(logs / np.arange(1, len(logs) + 1)), style, first=1)
    errors.handle((0, alpha), s.HANDLE.named("αx₀"), alpha=UP.snapping([1]))

    shared = min(map(len, found))
    if np.allclose(found[0][:shared], found[1][:shared], rtol=1e-4, atol=1e-4):
        result = f"The run from αx₀ is a copy of the run from x₀, {alpha:g} times the size. "
    else:
        result = "Rounding errors have grown, so the two runs no longer have the same β. "
    return Drawing(
        [betas, errors, sigmas],
        result + findings(Trial(M, x0, 1, 12), "3.9", "3.10", alpha=alpha) + remark(M, x0),
    )


_OFFSETS = tuple(powers_of_ten(-8, 1, 2))


def _first_step(M: np.ndarray, x0: np.ndarray) -> Chart:
    r0 = x0 - M @ x0
    r0, r1 = np.array([r0, M @ r0]) / (max(norm(r0), norm(M @ r0)) or 1)
    panel = draw.square("The line through r₀ and r₁", name=", rescaled").path([0, 0], s.SOLUTION)
    draw.line(panel, r0, r1, s.GUIDE)
    draw.vector(panel, r0, "r₀", s.Style(s.SLATE), turn=90)
    draw.vector(panel, r1, "r₁", s.Style(s.BLUE), turn=-90)
    return panel.path(nearest_on_line(r1, r0), s.Style(s.GREEN, "its nearest point to ★").dots(6))


@with_controls(
    presets.MATRIX_PRESETS,
    offset=SliderControl("degrees off it", [0.0, *_OFFSETS], 0.0),
    which=Choice("eigenvector", {"of the larger λ": 0, "of the smaller λ": 1}),
    M=_M,
)
def eigenvector_start(offset: float, which: int, M: np.ndarray) -> Drawing:
    """Proposition 3.11: a start on an eigenvector, or very near one.

    The line through the first two residuals passes through the origin if the start is an
    eigenvector. The residual is then zero at step two. From a start nearby, it drops sharply at
    every second step. The last panel shows the factor against the angle from the eigenvector.
    """
    vectors = plane.eigenvectors(M)
    v = vectors[which] if len(vectors) else np.eye(2)[which]
    x0 = turned(v, offset)
    factor = regimes.track(M, x0, 100).factor(100)

    history = history_panel("Size of the residual", 12, 1e-30, 1e5)
    for m, style in ((0, s.PLAIN), (1, s.AA1.but(marker="o"))):
        history.series(relative(plane.planar_run(M, x0, m, 12).residual_norms), style)
    x, y = Axis("degrees off it", 1e-8, 10, True), Axis("factor σ₁₀₀", 1e-6, 10, True)
    near = Chart("The factor nearby", x, y, inline=True)
    near.level(plane.spectral_radius(M), s.PLAIN.named("ρ(M)"))
    near.plot(_OFFSETS, factors_nearby(M, v, _OFFSETS), s.AA1)
    near.handle((offset, factor), draw.START.but(answer=True), offset=ACROSS)

    place = "the eigenvector" if len(vectors) else "an axis (there is no real eigenvector)"
    where = f"From {offset:g}° off {place}" if offset else f"On {place}"
    return Drawing(
        [_first_step(M, x0), history, near],
        f"{where}, AA(1) {speed(M, x0, factor)}. "
        + findings(Trial(M, x0, 1, 2), "3.11")
        + remark(M),
    )
