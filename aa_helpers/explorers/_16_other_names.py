"""Lesson 16: AA under other names."""

from dataclasses import replace

import numpy as np

from .._figures.axis import power_of_ten
from .._figures.controls import Choice, SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, Axis, Chart, ColourScale, Drawing, along
from .._least_squares import row_norms
from .._theory import momentum as frozen, multisecant, secant as scalar
from . import _styles as s
from ._controls import Window
from ._histories import history_panel, method, steps_to
from ._remarks import ended
from ._spectrum import largest_slider

_ROOT = np.sqrt(2)
_CURVE = s.Style(s.INK, width=1.8)
_PLAIN_STEP = s.PLAIN.but(label="plain step: slope 1", width=1.6)


def _draw_step(
    panel: Chart, x: np.ndarray, r: np.ndarray, k: int, plain: bool, style: s.Style
) -> None:
    """The line that meets the axis at iterate k, and the vertical from there to the curve."""
    used = slice(k - (1 if plain else 2), k)
    line = _PLAIN_STEP.but(alpha=style.alpha) if plain else style
    panel.plot(np.r_[x[used], x[k]], np.r_[r[used], 0], line)
    panel.plot([x[k], x[k]], [0, r[k]], s.GUIDE.but(line=":"))


def _close_up(errors: np.ndarray, k: int, plain: bool, chord: s.Style) -> Chart:
    first = k - (1 if plain else 2)
    unit = np.abs(errors[first : k + 1]).max()
    x, r = errors / unit, scalar.residual_at_error(errors) / unit
    low, high = min(x[first : k + 1].min(), 0) - 0.25, max(x[first : k + 1].max(), 0) + 0.25
    grid = np.linspace(low, high, 60)
    curve = scalar.residual_at_error(grid * unit) / unit
    power = int(np.floor(np.log10(unit)))
    width = f"{unit:.2g}" if power > -3 else f"{unit / 10.0**power:.1f} × {power_of_ten(power)}"
    y = Axis("", curve.min() - 0.1 * np.ptp(curve), curve.max(), ticks=(0,))
    panel = Chart(f"Step {k}, close up", Axis(f"x − √2, in units of {width}", low, high), y)
    panel.level(0, s.GUIDE).plot(grid, curve, _CURVE).path([0, 0], s.SOLUTION)
    _draw_step(panel, x, r, k, plain, chord)
    panel.plot(x[first:k], r[first:k], _CURVE.dots(), np.arange(first, k))
    panel.plot(x[k], 0, chord.named("").dots(8), [k])
    for j in range(first, k + 1):
        name = "x" + chr(ord("₀") + j)
        if j < k:
            panel.text(x[j], r[j], name, _CURVE, side=(-1, 1))
        else:
            clear = x[j] <= 0 and abs(x[j] - x[j - 1]) > 0.2  # of the name before
            panel.text(x[j], 0, name, chord, side=(-1, 1) if clear else (1, -1))
    return panel


@with_controls(
    start=SliderControl("start x₀", evenly(0.3, 2.6, 0.02), 0.4),
    k=Step(3, 8),
    restart=Choice("full window", {"slides": False, "restarts": True}),
)
def secant(start: float, k: int, restart: bool) -> Drawing:
    """AA(1) with one unknown, on q(x) = x − (x² − 2)/8.

    The graph of the residual, with a chord through each pair of points that meets the axis at the
    next iterate; one step magnified; and the correct digits against the evaluations of q, where
    rings from the textbook method coincide with the points of AA(1).
    """
    rules = (scalar.restarted_aa1, scalar.steffensen) if restart else (scalar.aa1, scalar.secant)
    errors, textbook = (scalar.errors(rule, start) for rule in rules)
    shown = min(k, len(errors) - 1)
    plain = [j == 1 or (restart and j % 2 == 1) for j in range(shown + 1)]
    ours = s.RESTARTED.but(label="restarted", line="-") if restart else s.AA1
    chord = ours.but(label="chord", width=1.8, answer=False)

    x, r, grid = _ROOT + errors, scalar.residual_at_error(errors), np.linspace(0, 2.7, 55)
    graph = Chart("The residual, and its zero ★", Axis("x", 0, 2.7), Axis("r(x)", -0.32, 0.66))
    graph.level(0, s.GUIDE).plot(grid, scalar.residual(grid), _CURVE).path([_ROOT, 0], s.SOLUTION)
    for j in range(1, shown + 1):
        _draw_step(graph, x, r, j, plain[j], chord.but(alpha=1 if j == shown else 0.45))
    graph.plot(x[: shown + 1], r[: shown + 1], _CURVE.dots(5), np.arange(shown + 1))
    on_curve = along(lambda starts: np.c_[starts, scalar.residual(starts)])
    graph.handle((start, r[0]), s.HANDLE.named("x₀"), start=on_curve)

    cost = Axis("evaluations of q", 0, scalar.STEPS, ticks=(0, 4, 8, 12, 16), steps=True)
    race = Chart("Correct digits", cost, Axis("−log₁₀ of the error", -9, 60), inline=True)
    race.level(scalar.GOAL, s.GUIDE).series(
        scalar.digits(scalar.errors(scalar.plain, start)), s.PLAIN
    )
    needs, sliding = (
        steps_to(np.abs(each), 10.0**-scalar.GOAL)
        for each in (errors, scalar.errors(scalar.aa1, start))
    )
    name = "Steffensen's method" if restart else "the secant method"
    verdict = f"AA(1) has {scalar.GOAL} digits after {sliding} evaluations of q."
    if restart:
        verdict = verdict[:-1] + f", and restarted AA(1) after {needs}."
        race.series(scalar.digits(scalar.aitken_errors(start)), s.Style(s.BROWN, "Aitken"), first=2)
        race.series(scalar.digits(scalar.errors(scalar.aa1, start)), s.AA1)
    # The staircase leaves no room for a name, so its dots go in the legend.
    race.series(scalar.digits(errors), ours.named("") if restart else ours)
    race.series(scalar.digits(errors), ours.dots(4) if restart else ours.named("").dots(4))
    race.series(scalar.digits(textbook), s.FORMULA.but(label="the textbook's method", size=9))
    race.handle((shown, -5.5), s.HANDLE.but(size=8), k=ACROSS)
    same = errors.shape == textbook.shape and np.allclose(errors, textbook, rtol=1e-12, atol=1e-100)
    agreement = "agree with" if same else "differ from"
    verdict += f" The dots {agreement} the rings of {name}, which come from its own formula."
    panels = [graph, _close_up(errors, shown, plain[shown], chord), race]
    return Drawing(panels, verdict + ended(k, shown))


def _matrix_panel(title: str, matrix: np.ndarray, scale: ColourScale, bar: bool = False) -> Chart:
    x, y = (Axis(label, 0, multisecant.N, ticks=()) for label in ("column", "row"))
    panel = Chart(title, x, y, equal=True, colours=scale if bar else None, width=1.25 if bar else 1)
    return panel.image(matrix[::-1], scale)


@with_controls(
    k=Step(6, multisecant.STEPS, first=0, pause_ms=400),
    m=Window(multisecant.N, least=1, most=multisecant.N),
    kind=Choice("type", {"II": "II", "I": "I"}),
    wind=SliderControl("wind", evenly(0.0, 0.9, 0.05), 0.0),
)
def learned_inverse(k: int, m: int, kind: str, wind: float) -> Drawing:
    """The matrix H with which AA takes its step x − Hr, beside the inverse that Newton would use.

    Two matrices as grids of colour: the one that AA has learned, which begins as the identity, and
    the true inverse of A. Beside them, the residual at each step, for types II and I.
    """
    A = np.eye(multisecant.N) - multisecant.chain(wind)
    inverse, Hs = np.linalg.inv(A), multisecant.run(wind, m, kind)[1]
    shown, top = min(k, len(Hs) - 1), np.ceil(inverse.max())
    scale = ColourScale("entry", -top, top, s.RED_TO_BLUE)
    learned = _matrix_panel(f"H at step {shown}, type {kind}", Hs[shown], scale)
    truth = _matrix_panel("The true inverse of A", inverse, scale, bar=True)
    truth.marks = [replace(mark, style=s.GUIDE) for mark in truth.marks]  # no answer to cover

    history = history_panel(
        "Size of the residual", multisecant.STEPS, multisecant.GOAL, 10, width=1.2
    )
    norms = {each: row_norms(multisecant.run(wind, m, each)[0]) for each in ("I", "II")}
    for each, style in (("I", s.YOURS), ("II", s.AA)):
        width = 2.6 if each == kind else 1.3
        history.series(norms[each], style.but(label=f"type {each}", width=width, answer=False))
    history.upright(shown, s.GUIDE).handle((shown, norms[kind][shown]), k=ACROSS)
    miss = np.linalg.norm(Hs[shown] - inverse) / np.linalg.norm(inverse)
    gained = -np.log10(norms[kind][shown])
    rises = [np.count_nonzero(np.diff(norms[each]) > 0) for each in ("I", "II")]
    return Drawing(
        [learned, truth, history],
        f"At step {shown}, H is {miss:.0%} away from the true inverse, and type {kind} has "
        f"gained {gained:z.1f} digits. The distance is in the Frobenius norm. Over the whole run, "
        f"the residual rises in {rises[0]} of type I's steps, and in {rises[1]} of type II's."
        + (f" The run ends at step {shown + 1}, so this is its last H." if shown < k else ""),
    )


_FROZEN = s.YOURS.but(label="frozen β", line="-")
_RADII = np.array([0.5, 0.75, 0.9, 0.96, 0.99])


def _law_panel(largest: float, m: int) -> Chart:
    x = Axis("1 − ρ", 0.008, 0.6, log=True, ticks=(0.01, 0.1))
    y = Axis("steps to gain 8 digits", 4, 2000, log=True)
    panel = Chart("Harder and harder", x, y, inline=True)
    radii = np.unique(np.r_[_RADII, largest]).tolist()
    for style, history in (
        (s.PLAIN, lambda rho: frozen.frozen_norms(0, rho)),
        (_FROZEN.named("best β"), lambda rho: frozen.frozen_norms(frozen.best_beta(rho), rho)),
        (s.AA.named(method(m)), lambda rho: frozen.aa_norms(m, rho)),
    ):
        panel.plot(1 - np.array(radii), [len(history(rho)) - 1 for rho in radii], style)
        panel.plot(1 - largest, len(history(largest)) - 1, style.named("").dots())
    rail = ACROSS.at(lambda rhos: 1 - rhos)
    return panel.upright(1 - largest, s.GUIDE).handle((1 - largest, 5.5), largest=rail)


@with_controls(
    beta=SliderControl("frozen β", evenly(0.0, 1, 0.01, 1 / 3, 2 / 3, 9 / 11), 0.2),
    largest=largest_slider(0.96),
    m=Window(5, least=1, most=10),
)
def momentum(beta: float, largest: float, m: int) -> Drawing:
    """AA(1) with a β that never changes, for 50 eigenvalues from 0 to the largest, ρ.

    The convergence factor against the frozen β, with a sharp minimum; the residual histories of
    that method, the plain iteration and AA; and the steps that each needs against 1 − ρ, on log
    scales, where the line of the best β has half the slope of the plain one.
    """
    best = frozen.best_beta(largest)
    betas = np.sort(np.r_[np.linspace(0, 1, 101), best * (1 - np.linspace(0, 0.3, 20) ** 2)])
    factor, least = frozen.mode_factor([beta, best], largest)
    low = 0.7 if largest >= 0.93 else 0.1
    valley = Chart("The slowest mode", Axis("frozen β", 0, 1), Axis("factor", low, 1.02))
    valley.inline = True
    valley.level(largest, s.PLAIN.named("plain: ρ"))
    valley.plot(betas, frozen.mode_factor(betas, largest), _FROZEN.named(""))
    valley.plot(best, least, s.FORMULA.named("1 − √(1 − ρ)"))
    valley.upright(beta, s.GUIDE).plot(beta, factor, _FROZEN.named("").dots(7))
    valley.handle((beta, low + 0.06 * (1 - low)), beta=ACROSS)

    yours, plain = frozen.frozen_norms(beta, largest), frozen.frozen_norms(0, largest)
    ours = frozen.aa_norms(m, largest)
    last = 250 if largest >= 0.93 else 100 if largest >= 0.75 else 40
    history = history_panel("Size of the residual", last, frozen.GOAL, 10)
    for norms, style in ((ours, s.AA.named(method(m))), (yours, _FROZEN), (plain, s.PLAIN)):
        history.series(norms[: last + 1], style)
    counts = [steps_to(norms, frozen.GOAL) for norms in (yours, ours, plain)]
    return Drawing(
        [valley, history, _law_panel(largest, m)],
        f"The frozen β needs {counts[0]} steps, {method(m)} needs {counts[1]}, and the plain "
        f"iteration {counts[2]}. The goal is to divide the residual by 10⁸. This β has the factor "
        f"{factor:.3f}. The best is β = {best:.3f}, with the factor {least:.3f}.",
    )
