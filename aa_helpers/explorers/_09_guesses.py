"""Lesson 09: several initial guesses."""

import numpy as np

from .. import anderson, convergence_factors
from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.figure import Effort
from .._figures.scene import ACROSS, OUTWARD, Axis, Chart, ColourScale, Drawing, along
from .._theory import starts
from .._theory.plane import angle_of, direction, eigen_angles, planar_run, until_arrival
from ..problems import PROBLEM_1
from . import _drawing as draw, _presets as presets, _styles as s
from ._controls import Angle, Matrix, Window
from ._histories import history_panel
from ._remarks import remark

_GUESSES = [
    s.Style(s.SLATE, "r₀", "--", 1.8),
    s.Style(s.WINE, "r₁", "-.", 1.8),
    s.Style(s.SKY, "r₂", "-", 1.8),
    s.Style(s.BROWN, "r₃", (6, 2), 1.8),
    s.Style(s.PURPLE, "r₄", ":", 1.8),
]


def _stack(panel: Chart, shares: np.ndarray, first: int, answer: bool) -> None:
    """A bar for each step, with a segment for each guess."""
    x = first + np.arange(len(shares))[:, None] + [-0.42, 0.42, 0.42, -0.42, np.nan]
    tops = 100 * shares.cumsum(axis=1)
    for top, bottom, style in zip(tops.T, (tops - 100 * shares).T, _GUESSES, strict=False):
        y = np.column_stack([bottom, bottom, top, top, np.full(len(top), np.nan)])
        panel.area(x.ravel(), y.ravel(), s.Style(style.colour, answer=answer))


@with_controls(m=Window(2, 4, least=1, most=4), k=Step(10, starts.LAST, first=0))
def several_guesses(m: int, k: int) -> Drawing:
    """Proposition A.1: the residual is a sum of m + 1 pieces, each with its own polynomial.

    One polynomial for each initial guess. Beside them, a bar for each step, divided into the
    fractions of the residual that come from each guess.
    """
    polynomials, shares, check = starts.pieces_of(m)
    size = Axis("size of the polynomial", 1e-8, 10, log=True)
    curves = Chart(f"What multiplies each guess at step {k}", Axis("λ", 0, 1), size, inline=True)
    for values, style in zip(polynomials[k], _GUESSES, strict=False):
        if values.any():
            curves.plot(starts.GRID_OF_LAMBDA, np.abs(values), style)

    steps = Axis(
        "step k", -0.6, starts.LAST + 0.6, ticks=tuple(range(0, starts.LAST + 1, 4)), steps=True
    )
    bars = Chart("Where rₖ comes from", steps, Axis("fraction of rₖ (%)", 0, 112))
    _stack(bars, shares[: m + 1], 0, answer=False)
    _stack(bars, shares[m + 1 :], m + 1, answer=True)
    for style in _GUESSES[: m + 1]:
        bars.path([], style.dots(9, "s").named(f"from {style.label}"))
    bars.handle((k, 106), k=ACROSS)

    if k <= m:
        result = f"Iterate {k} is a guess: its own polynomial is 1, and the others are 0."
    else:
        parts = ", ".join(f"{round(100 * share)}%" for share in shares[k])
        result = f"At step {k} the guesses supply {parts} of the residual."
    return Drawing(
        [curves, bars],
        f"{result} At λ = 1 the polynomials add up to {polynomials[k, :, -1].sum():.6g}. {check}",
    )


@with_controls(
    angle=Angle(30.0),
    second=Angle(100.0, label="angle of x₁"),
    alpha=SliderControl("length of x₁", evenly(0.2, 10, 0.2, *evenly(0.2, 2, 0.05)), 1.0),
)
def second_guess(angle: float, second: float, alpha: float, effort: Effort) -> Drawing:
    """AA(1) on Problem 1 with a second guess x_1 that you choose.

    The plane of second guesses, coloured by the convergence factor that each gives with the chosen
    first guess. Beside it, the residuals with your second guess and the usual one.
    """
    M, x0, x1 = PROBLEM_1.M, direction(angle), alpha * direction(second)
    usual_x1, reach = M @ x0, 2.1 if alpha <= 4 else 10.5
    where = draw.square("The factor for every second guess", reach, starts.WIDE)
    where.colours, where.width = ColourScale("factor σ₁₀₀", 0, 0.45), 1.45
    where.image(factors := starts.map_of_second_guesses(angle, reach, effort.draft))
    where.path([0, 0], s.Style(s.WHITE).dots(13, "*")).path([0, 0], s.SOLUTION.but(size=9))
    where.path(usual_x1, s.Style(s.WHITE).dots(10))
    where.path(usual_x1, s.AA.dots(7).named("the usual x₁ = q(x₀)"))
    crowded = np.hypot(*(x1 - x0)) < 0.2 * reach
    for name, point, outward in (("x₀", x0, -1 if crowded else 1), ("x₁", x1, 1)):
        spot = point + 0.17 * reach * outward * point / np.hypot(*point)
        if (np.abs(spot) < 0.93 * reach * np.array([starts.WIDE, 1])).all():
            where.text(spot[0], spot[1], name, s.Style(s.INK), 11)
    where.handle(x0, angle=along(direction).snapping(eigen_angles(M)))
    telling = angle, (angle + 180) % 360, round(angle_of(usual_x1), 3)
    where.handle(
        x1,
        second=along(lambda angles: alpha * direction(angles)).snapping(telling),
        alpha=OUTWARD.snapping([round(np.hypot(*usual_x1), 4)]),
    )

    free = until_arrival(anderson(M.dot, x0, max_iter=40, rtol=0, extra_guesses=[x1]))
    history = history_panel("The two runs", 40, 1e-32, 1e2, "‖rₖ‖")
    history.series(planar_run(M, x0, 1, 40).residual_norms, s.AA.but(label="usual", width=3))
    history.series(free.residual_norms, s.YOURS)
    ours, usual = convergence_factors(M, [x0, x0], x1s=[x1, usual_x1])
    if ours < 1e-7:
        result = "Two residuals are parallel, so with your x₁ AA(1) is exact"
    elif abs(ours - usual) < 0.002:
        result = "Your x₁ is as fast as the usual one"
    else:
        result = f"Your x₁ is {'faster' if ours < usual else 'slower'} than the usual one"
    return Drawing(
        [where, history],
        f"{result}: σ₁₀₀ = {ours:.3f}, and {usual:.3f} with x₁ = q(x₀).",
        "Dark is fast. The star is the solution.",
        coarse=len(factors) < starts.ROWS,
    )


def _histogram(title: str, factors: np.ndarray, right: float, style: s.Style) -> Chart:
    counts, edges = np.histogram(factors.clip(0, right), 50, (0, right))
    shares = 100 * counts / factors.size
    y = Axis("% of starts", 0, 30 if shares.max() < 30 else 100)
    panel = Chart(title, Axis("factor σₖ", 0, right), y)
    panel.bars(edges, shares, style.named(""))
    panel.upright(factors.mean(), s.Style(s.INK, "mean", width=1.6, answer=style.answer))
    return panel.upright(factors.max(), s.LIMIT.but(label="largest", answer=style.answer))


@with_controls(
    presets.MATRIX_PRESETS,
    k=SliderControl("measured at k", range(20, 201, 10), 100),
    M=Matrix(PROBLEM_1.M),
)
def guess_histograms(k: int, M: np.ndarray, effort: Effort) -> Drawing:
    """Figure 6: the factors from 125,000 pairs of guesses, and from 5,000 single guesses.

    Histograms of the convergence factor with the usual second guess, and with a blind one, which
    is chosen with no knowledge of the solution. Beside them, the mean factor against the length of
    the blind guess.
    """
    pairs = starts.pair_factors(M, k, effort.draft, effort.report)
    angles = np.arange(0, 2500, 10 if effort.draft else 1) * 360 / 5000  # and -x_0, as for pairs
    singles = convergence_factors(M, direction(angles), k=k)
    worst = max(pairs.max(), singles.max())
    right = 0.5 if worst < 0.5 else draw.ceiling(worst)

    usual, means = s.AA.but(label="usual", answer=False), pairs.mean(axis=1)
    y = Axis("mean factor", 0, right)
    by_length = Chart("For each length", Axis("length of x₁", 0, 10), y, inline=True)
    by_length.level(singles.mean(), usual).plot(starts.LENGTHS, means, s.YOURS.named("blind"))
    verdict = (
        f"A blind x₁ gives a mean factor of {pairs.mean():.4f}, and the usual one "
        f"{singles.mean():.4f}. The largest are {pairs.max():.3f} and {singles.max():.3f}. "
        f"At length 1 the blind mean is {means[4]:.3f}, and at length 10 it is {means[-1]:.3f}."
    )
    return Drawing(
        [
            _histogram("A blind x₁", pairs, right, s.YOURS),
            _histogram("The usual x₁ = q(x₀)", singles, right, usual),
            by_length,
        ],
        verdict + remark(M),
        presets.if_paper(M, presets.PROBLEM_1, "The histograms are the paper's Figure 6."),
        coarse=effort.draft,
    )
