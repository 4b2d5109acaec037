"""Lesson 06: the AA(1) recurrence."""

import numpy as np

from .. import aa1_recurrence
from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.numerals import short
from .._figures.scene import ACROSS, Axis, Chart, Drawing
from .._least_squares import NEGLIGIBLE, norm, row_norms
from .._memo import memo
from .._polynomials import last, replay
from .._recurrence import residual_matrices
from .._theory import plane
from .._theory.factors import planar_histories
from .._theory.statements import Trial, judge
from .._theory.statements.window_one import first_stall
from ..problems import with_spectrum
from . import _drawing as draw, _presets as presets, _steps as steps, _styles as s
from ._controls import Angle
from ._histories import beta_panel, findings, history_panel, relative
from ._remarks import ended, remark

_LATE_STALL = {"The late stall": {"M": [[-1, -3], [1, 1]], "angle": 90}}
_BETA = s.AA1.but(marker="o", width=1.2)
_NOTE = s.Style(s.SLATE)
_SUBSCRIPTS = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")


def _quarter_turn(old: np.ndarray, r: np.ndarray) -> Chart:
    """z_k as Proposition 3.1 builds it."""
    w, side = r - old, s.Style(s.WINE, width=2)
    panel = draw.square("Turn w, and scale it to the line", 1.4, name=", rescaled")
    panel.area([0, old[0], r[0]], [0, old[1], r[1]], s.Style(s.ORANGE, alpha=0.15))
    steps.draw_triangle(panel, old, r)
    if norm(w) > NEGLIGIBLE:
        turn = 90 if old[1] * r[0] >= old[0] * r[1] else -90
        arc = norm(w) * plane.direction(plane.angle_of(w) + turn * np.linspace(0, 1, 19))
        panel.arrow(old, r, side.named("w")).arrow([0, 0], w, side)
        panel.path(np.r_[arc, [[0, 0]]], side.but(line=":", width=1.3))
        panel.arrow(arc[-4], arc[-1], side.but(width=1.3))
    steps.draw_height(panel, old, r)
    return panel


@with_controls(**presets.angle_and_M(presets.PROBLEM_1, **_LATE_STALL), k=Step(1, 29, pause_ms=900))
def beta_free(angle: float, M: np.ndarray, k: int) -> Drawing:
    """Proposition 3.1: the recurrence with no β, compared with the solver.

    The difference w of two residuals, rotated through 90°, points to the nearest point on the line
    through them. Beside it, the residual norms from the AA(1) solver and from the recurrence with
    no β. The third panel, if it is shown, gives their distance, which is rounding error.
    """
    x0 = plane.direction(angle)
    run = plane.planar_run(M, x0, 1, 30)
    shown, old, r, _ = plane.residual_pair(run, k)
    zoom = max(1, norm(r - old) / 1.35)
    turn = _quarter_turn(old / zoom, r / zoom)
    steps.grab_first_direction(turn, M, angle, norm(old) / zoom if shown == 1 else 1.3)

    formula = aa1_recurrence(M, run.residuals[0], len(run.betas))
    norms, theirs = relative(run.residual_norms), relative(row_norms(formula))
    low = next((low for low in (1e-4, 1e-8, 1e-16) if norms.min() >= low), 1e-32)
    high = next((high for high in (10, 1e4) if max(norms.max(), theirs.max()) <= high), 1e16)
    lengths = history_panel("Two separate runs", 30, low, high)
    lengths.series(theirs, s.FORMULA.but(size=7)).series(norms, s.AA1.dots(3))
    lengths.handle((shown, norms[: shown + 1][-1]), k=ACROSS)

    # At the solution only rounding error is left, so we divide by the previous norm instead.
    sizes = np.where(norms[1:] <= NEGLIGIBLE * norms[:-1], norms[:-1], np.fmax(norms, theirs)[1:])
    gaps = row_norms(formula - run.residuals)[1:] / sizes / run.residual_norms[0]
    apart = history_panel("How far apart they are", 30, 1e-17, 1e3, "relative distance")
    apart.level(0.01, s.GUIDE.named("1%"))
    apart.series(gaps.clip(3e-17, 3e2), s.Style(s.INK, width=1.2, marker="o", size=3), first=1)

    finding = judge("3.1", Trial(M, x0, 1, 30))
    largest = max(gaps.max(initial=0), 1e-16)
    lead = f"The formula agrees with AA(1), to a relative error of {largest:.1g}."
    if (gaps > 0.01).any():
        lead = (
            f"Rounding errors separate the two runs at step {1 + np.argmax(gaps > 0.01)}. In exact "
            "arithmetic they are equal, so the next test compares single steps."
        )
    return Drawing(
        [turn, lengths, apart], f"{lead} {finding}{ended(k, shown)}{remark(M, x0, long_run=False)}"
    )


def _name_points(panel: Chart, points: np.ndarray, stalled: int | None) -> None:
    """r₀, r₁, … outside their points, leaving out those that would collide."""
    reach, taken = panel.y.high, np.zeros((1, 2))
    for k, point in enumerate(points):
        name = f"r{k}"
        if k + 1 < len(points) and norm(points[k + 1] - point) < 0.06 * norm(point):
            name += f" {'=' if k + 1 == stalled else '≈'} r{k + 1}"
        elif k and norm(points[k - 1] - point) < 0.06 * norm(points[k - 1]):
            continue
        place = point + reach * plane.direction(plane.angle_of(point)) * [
            0.07 + 0.03 * len(name),
            0.12,
        ]
        if (np.abs(taken - place) > [0.2 * reach, 0.13 * reach]).any(axis=1).all():
            steps.write(panel, place, name.translate(_SUBSCRIPTS))
            taken = np.r_[taken, [place]]


@with_controls(**presets.angle_and_M(presets.EXAMPLE_1, **_LATE_STALL))
def stall(angle: float, M: np.ndarray) -> Drawing:
    """Example 1, and a stall at a later step.

    The first seven residuals in the plane, with a ring around a residual that is repeated. Beside
    them, the coefficient β of each step, with a line at minus one.
    """
    x0 = plane.scaled_start(M, angle)
    trial = Trial(M, x0, 1, 6)
    run, k = plane.planar_run(M, x0, 1, 6), first_stall(trial)
    k = k if k and 1 < k < len(run.residuals) else None
    points, values = run.residuals, plane.betas_of(run)
    needed = (np.abs(points) / [1.8, 1]).max()
    reach = next((reach for reach in (1.6, 2.6) if needed <= 0.87 * reach), 6.0)
    path = draw.square("The residuals r₀ … r₆", reach, wide=1.8, width=1.5).path([0, 0], s.SOLUTION)
    if len(points) > 2:
        draw.line(path, points[1], points[0], s.GUIDE.named("line through r₀ and r₁"))
        steps.draw_height(path, points[0], points[1], "z₁")
    path.path(points, _BETA.but(label="", answer=False), first=0)
    if k:
        path.path(points[k], s.Style(s.INK, "visited twice running", hollow=True).dots(13))
    _name_points(path, points, k)
    draw.grab_residual(path, M, angle, 1, square=True)

    betas = beta_panel("The coefficient of each step", 6, -3, 3).level(-1, s.LIMIT.named("β = −1"))
    betas.inline, numbers = True, 1 + np.arange(len(values))
    betas.series(values, s.AA1.dots(7).named(""), first=1).off_scale(numbers, values, _BETA)
    for number, value in enumerate(values, start=1):
        if abs(value) > 3:
            betas.text(number, np.copysign(2.35, value), short(value, 4), s.AA1, 9.5)
    verdict = "No residual repeats in six steps."
    if k:
        verdict = f"A stall at step {k}: " + f"r{k} = r{k - 1}. ".translate(_SUBSCRIPTS)
        verdict += f"The step that caused it had β = {short(values[k - 2], 4)}."
    elif len(values) > 1:
        verdict = f"No stall, and β₂ = {short(values[1], 4)}. {verdict}"
    return Drawing([path, betas], verdict + remark(M, x0, long_run=False), steps.SCALED_START)


@memo
def _ranked(n: int) -> tuple[Trial, str]:
    problem = with_spectrum(n, smallest=0.2, largest=0.9)
    trial = Trial(problem.M, problem.x0, 1, 8)
    return trial, findings(trial, "3.4")


@with_controls(k=Step(4, 8), n=SliderControl("unknowns n", range(3, 21), 10))
def rank_two(k: int, n: int) -> Drawing:
    """Proposition 3.4: L_k has rank two, and it maps r_0 to r_k, as p_k(M) does.

    The singular values of L: two are of ordinary size, and the others are rounding error. Beside
    them, L maps random vectors into one plane, and the residual polynomial does not.
    """
    trial, judged = _ranked(n)
    M, r = trial.M, trial.run.residuals
    L = residual_matrices(M, r[0], k)[k]
    polynomial = last(replay(trial.run.betas[:k], M.dot, [np.eye(n)]))
    of_p, of_L = s.AA.dots().named("pₖ(M)"), s.FORMULA.but(label="Lₖ", size=8)

    # Axes 1 and 2 span the plane of M r_{k-1} and M r_{k-2}, with r_k along the first.
    frame = np.linalg.qr(np.c_[r[k], M @ r[k - 2 if k > 1 else 1]], "complete")[0]
    frame[:, 0] *= np.sign(frame[:, 0] @ r[k])
    vectors = np.random.default_rng(0).normal(size=(20, 40))[:n]
    x, y = Axis("along rₖ", -1.15, 1.15), Axis("distance from the plane", -0.15, 1.1)
    landing = Chart("40 random images, scaled to length 1", x, y, width=1.2)
    landing.level(0, s.GUIDE.named("a plane, seen edge on"))
    for matrix, style in ((L, of_L), (polynomial, of_p.but(size=4))):
        images = frame.T @ matrix @ vectors
        images /= row_norms(images.T)
        landing.plot(images[0], row_norms(images[2:].T), style)
    landing.path([1, 0], s.Style(s.INK).dots(7, "s")).text(
        1, -0.02, "rₖ", steps.RESIDUAL, 12, (0, -1)
    )

    values = Chart("Singular values", Axis("index", 0, 21), Axis("size", 1e-22, 1e2, log=True))
    values.area([0, 21, 21, 0], [1e-22, 1e-22, 1e-15, 1e-15], s.Style(s.GREY, alpha=0.15))
    values.text(20.8, 1e-15, "rounding", _NOTE, 10.5, (-1, 1))
    values.upright(n, s.GUIDE)
    sizes = np.linalg.svdvals(L), np.linalg.svdvals(polynomial)
    values.series(sizes[0].clip(1e-20), of_L, first=1).series(sizes[1], of_p.but(size=4), first=1)
    values.handle((n, 1e-10), s.HANDLE.named("n"), n=ACROSS)
    ranks = [np.sum(each > NEGLIGIBLE * each[0]) for each in sizes]
    verdict = f"Lₖ has rank {ranks[0]}, and pₖ(M) has rank {ranks[1]}. {judged}"
    if k == 1:
        verdict += " L₁ = M has full rank. The rank falls at k = 2."
    return Drawing([values, landing], verdict)


_ANGLES = np.arange(0.5, 180, 1)
_BEYOND = s.Style(s.GREY, alpha=0.25)


@memo
def _all_betas(M: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """β₁, and the lowest of 20, from each of the angles."""
    betas = planar_histories(M, plane.direction(_ANGLES), 20)[1]
    return betas[0], np.fmin.reduce(betas)


def _zones_of_the_plane(M: np.ndarray, residuals: np.ndarray) -> Chart:
    """r_1 in coordinates with r_0 = (1, 0). Its position there determines β_1."""
    x, y = Axis("along r₀", -2.15, 2.15), Axis("across it", -1.15, 1.35)
    panel = Chart("Where r₁ falls decides β₁", x, y, equal=True, width=1.45)
    panel.area([1, 3, 3, 1], [-2, -2, 2, 2], _BEYOND.but(answer=True))
    panel.text(1.6, -1.02, "β < −1", _NOTE.but(answer=True), 10.5)
    panel.path(steps.CIRCLE, s.GUIDE.but(line=":", label="as long as r₀"))
    # For a symmetric M, r₁ lies on the circle whose diameter joins the eigenvalues.
    centre, radius = np.trace(M) / 2, (M[0, 0] - M[1, 1]) / 2
    panel.path(radius * steps.CIRCLE + [centre, 0], s.Style(s.SKY, "r₁ from any start", width=1.6))
    old = np.array([1.0, 0])
    panel.arrow([0, 0], old, steps.RESIDUAL).text(1.03, 0.06, "r₀", steps.RESIDUAL, 12, (1, 1))
    if len(residuals) > 1:
        r0, r1 = residuals[:2] @ [1, 1j]
        tip = np.array([(r1 / r0).real, abs((r1 / r0).imag)])
        draw.line(panel, tip, old, s.GUIDE)
        panel.arrow([0, 0], tip, steps.RESIDUAL)
        steps.write(panel, tip + [-0.13, 0.12], "r₁", 12)
        steps.draw_height(panel, old, tip, "z₁")
        panel.path((old + tip) / 2, s.Style(s.INK, "half way", hollow=True).dots(6))
    return panel


@with_controls(
    size=SliderControl("λ₁ = ±‖M‖", evenly(-2, 2, 0.02), 0.9),
    ratio=SliderControl("λ₂ / λ₁", evenly(-1, 0.9, 0.05, 1 / 3), 1 / 3),
    angle=Angle(150.0),
)
def beta_floor(size: float, ratio: float, angle: float) -> Drawing:
    """Proposition 3.5: β_k compared with −1, for M = λ₁ · diag(1, ratio).

    The second residual, in coordinates in which the first is (1, 0). If it is inside the unit
    circle, β is at least minus a half. If its first coordinate is above 1, β is below minus one.
    Beside it, the first β and the lowest β for every direction of the start.
    """
    M, x0 = size * np.diag([1, ratio]), plane.direction(angle)
    run = plane.planar_run(M, x0, 1, 21)
    ours = plane.betas_of(run)
    first, lowest = _all_betas(M)

    y = Axis("β", -2, 1.5, ticks=(-2, -1, -0.5, 0, 1))
    every = Chart("β from every start", draw.ANGLE_AXIS, y)
    every.area([0, 360, 360, 0], [-9, -9, -1, -1], _BEYOND).level(-0.5, s.GUIDE.but(line=":"))
    circle, dots = np.r_[_ANGLES, _ANGLES + 180], s.AA1.dots(2).named("lowest βₖ")
    every.plot(circle, np.tile(first, 2), s.FAINT.but(label="β₁", width=1.6))
    every.plot(circle, np.tile(lowest, 2), dots)
    every.off_scale(circle[::15], np.tile(lowest, 2)[::15], dots.but(size=3))
    here = angle, ours[0] if len(ours) else 0
    every.handle(here, draw.START.but(answer=True), angle=ACROSS.snapping(plane.stalling_angles(M)))

    zones = _zones_of_the_plane(M, run.residuals)
    zones.handle((size * ratio, 0), ratio=ACROSS.at(lambda ratios: size * ratios))
    zones.handle((size, 0), size=ACROSS)
    for value, name in ((size, "λ₁"), (size * ratio, "λ₂")):
        zones.text(value, -0.08, name, steps.RESIDUAL, 11, (0, -1))

    found = np.fmin.reduce(np.r_[lowest, ours])
    lead = ""
    if np.isfinite(found):
        lead = f"The lowest β from {len(circle)} starts is {short(found, 4)}. "
    mine = f"From this start, β₁ = {short(ours[0], 4)}. " if len(ours) else ""
    return Drawing(
        [zones, every],
        lead + mine + findings(Trial(M, x0, 1, 21), "3.5") + remark(M, x0, long_run=False),
        "On the left, the plane is rotated and scaled so that r₀ is (1, 0).",
    )
