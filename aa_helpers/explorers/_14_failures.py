"""Lesson 14: a cycle, a step that leaves the domain of q, and noise in q."""

import numpy as np

from .. import Run, anderson
from .._applications import failures
from .._figures.controls import Choice, SliderControl, Step, evenly, powers_of_ten
from .._figures.explorer import with_controls
from .._figures.numerals import counted, short
from .._figures.scene import ACROSS, UP, Axis, Chart, Drawing
from .._least_squares import row_norms
from . import _styles as s
from ._controls import Window
from ._histories import history_panel, method, step_axis
from ._runs import FELL_BACK, GUARD, mark_fallbacks, outcome

_CURVE = s.Style(s.INK, width=1.6)
_SECANT = s.AA.but(label="", width=1.8)
_REJECTED = FELL_BACK.named("rejected").but(size=9)
_CYCLE_STEPS = 26


def _secants(panel: Chart, xs: np.ndarray, rs: np.ndarray, betas: list[np.ndarray]) -> None:
    """Draw each accelerated step: along its line to r = 0, and then to the next residual."""
    for k in (k for k in range(len(xs) - 1) if len(betas[k])):
        panel.plot([xs[k], xs[k + 1], xs[k + 1]], [rs[k], 0, rs[k + 1]], s.FAINT)


def _secant(panel: Chart, xs: np.ndarray, rs: np.ndarray, root: float) -> None:
    """The line through some points of the residual, with an arrow to where it reaches 0."""
    panel.plot([*xs, root], [*rs, 0], _SECANT).arrow((xs[-1], rs[-1]), (root, 0), _SECANT)


def _steps_taken(run: Run) -> str:
    steps = len(run.iterates) - 1
    if run.status == "converged":
        return f"ends in {counted(steps, 'step')}"
    if np.allclose(np.sort(run.iterates[-4:]), np.sort(failures.CYCLE), rtol=1e-4):
        return "repeats a cycle"
    return f"has not ended after {steps} steps"


@with_controls(
    start=SliderControl("start x₀", evenly(-5.0, 5, 0.05), failures.CYCLE_START),
    k=Step(_CYCLE_STEPS, _CYCLE_STEPS, pause_ms=800),
    m=Window(1, 3, least=1, most=3),
    guard=GUARD,
)
def cycle(start: float, k: int, m: int, guard: str) -> Drawing:
    """A convex problem that gradient descent solves, and on which AA(1) enters a cycle.

    A convex function near its minimum, with the steps of both methods; its residual over a wide
    range, which consists of two straight pieces, with the secant lines of AA; and the iterates
    against the step.
    """
    plain, name = failures.valley_run(start, 0)[0], method(m)
    run, rejected = failures.valley_run(start, m, guard)
    xs, rs = run.iterates[: k + 1], run.residuals[: k + 1]
    slow, fast = s.PLAIN.but(marker="o", size=7), s.AA.but(label=name, marker="o", size=4)

    valley = Chart("The valley, close up", Axis("x", -5.4, 5.4), Axis("f(x)", -8, 125), width=0.9)
    grid = np.linspace(-5.4, 5.4, 109)
    valley.plot(grid, failures.convex_objective(grid), s.GUIDE.but(width=1.6))
    for points, style in ((plain.iterates[: k + 1], slow), (xs, fast.but(width=1.4))):
        valley.plot(points, failures.convex_objective(points), style, range(len(points)))
    if (gone := xs[np.abs(xs) > 5.4]).size:
        side = int(np.sign(gone[0]))
        words = ("← to {}" if side < 0 else "to {} →").format(short(gone[0]))
        valley.text(5.2 * side, -6, words, fast, 10.5, (-side, 1))
    valley.handle((start, float(failures.convex_objective(np.array(start)))), start=ACROSS)

    far = Axis("x", -300, 300, ticks=(-249, 0, 249))
    lines = Chart("AA aims where a line hits 0", far, Axis("r = x − q(x)", -2.4, 2.4), width=1.3)
    corners = np.array([-300.0, -1, 1, 300])
    lines.level(0, s.GUIDE).plot(
        corners, corners - failures.gradient_step(corners), _CURVE.named("r(x)")
    )
    _secants(lines, xs, rs, run.betas)
    if len(xs) > 2 and len(run.betas[len(xs) - 2]):
        through = slice(-3 if m == 1 else -2, -1)
        _secant(lines, xs[through], rs[through], xs[-1])
    for step in (step for step in rejected if step < k):
        lines.plot([xs[step], rejected[step]], [rs[step], 0], s.FAINT.but(line=":"))
        lines.plot(rejected[step], 0, _REJECTED)
    lines.plot(xs, rs, s.AA.named("").dots(5), range(len(xs)))

    swings = Chart("The iterates", step_axis(_CYCLE_STEPS), Axis("xₖ", -300, 300, ticks=far.ticks))
    swings.series(plain.iterates[: k + 1], slow.named("")).series(xs, fast.but(label="", width=1.4))
    words = f"The plain iteration {_steps_taken(plain)}, and {name} {_steps_taken(run)}."
    if "circles" in words:
        words += f" Its cycle is {', '.join(map(short, run.iterates[-4:]))}."
    if guard != "none":
        words += f" The guard rejected {len(run.rejected) or 'none'} of its steps."
    return Drawing(
        [valley, lines, swings.handle((k, -300), k=ACROSS)],
        words,
        "The example of Mai and Johansson, arXiv:1910.08590",
    )


@with_controls(
    start=SliderControl("start x₀", evenly(0.01, 1.5, 0.01), 0.05),
    safeguard=Choice("safeguard", {"off": False, "on": True}),
)
def square_root(start: float, safeguard: bool) -> Drawing:
    """AA(1) on q(x) = √x, whose first accelerated point may be negative.

    The residual of the square root, which first decreases and then increases, with the secant line
    through the first two iterates. Beside it, the size of the residual at each step.
    """
    tried: list[float] = []

    def q(x: np.ndarray) -> np.ndarray:
        tried.append(float(x))
        return np.sqrt(x)

    run, plain = anderson(q, start, safeguard=safeguard), anderson(np.sqrt, start, 0)
    xs, rs = run.iterates, run.residuals
    x, r = Axis("x", -0.6, 1.6), Axis("r = x − √x", -0.32, 0.32)
    lines = Chart("The residual, and the first two points on it", x, r, width=1.4)
    lines.area([-0.6, 0, 0, -0.6], [-1, -1, 1, 1], s.Style(s.GREY, alpha=0.18))
    lines.text(-0.3, 0.25, "no √x here", s.Style(s.SLATE), 10.5).level(0, s.GUIDE)
    grid = np.linspace(0, 1.27, 60)
    lines.plot(grid**2, grid**2 - grid, _CURVE).plot(1, 0, s.SOLUTION)
    _secants(lines, xs, rs, run.betas)
    aim = ""
    if len(tried) > 2:
        _secant(lines, xs[:2], rs[:2], tried[2])
        lines.text(xs[1], rs[1], "x₁", _CURVE, side=(1, -1))
        aim = f" Its first accelerated point is {short(tried[2])}."
    if outside := [x for x in tried if x < 0]:
        lines.plot(outside, np.zeros(len(outside)), _REJECTED.named(""))
    lines.plot(xs, rs, s.AA.named("").dots(5), range(len(xs))).plot(xs[:2], rs[:2], _CURVE.dots(6))
    lines.handle((start, rs[0]), start=ACROSS)

    history = history_panel("Size of the residual", 40, 1e-10, 10, "|rₖ|")
    history.series(plain.residual_norms, s.PLAIN)
    history.series(run.residual_norms, s.AA1.but(marker="o", size=4))
    lead = "leaves the domain, and the run fails" if run.status == "diverged" else outcome(run)
    return Drawing(
        [lines, mark_fallbacks(history, run, run.residual_norms)],
        f"AA(1) {lead}.{aim} The plain iteration {outcome(plain)}.",
    )


@with_controls(
    noise=SliderControl("noise in q", powers_of_ten(-9, -3, 4), 1e-6),
    atol=SliderControl("atol", powers_of_ten(-10, -2, 4), 1e-10),
    m=Window(3, least=1),
)
def noise_floor(noise: float, atol: float, m: int) -> Drawing:
    """A linear q with a new random error, of a given size, in every evaluation.

    The residuals and the errors of the plain iteration and of AA on a noisy map, with horizontal
    lines at the size of the noise and at the tolerance.
    """
    plain, run = (failures.noisy_run(noise, window, atol) for window in (0, m))
    name, steps = method(m), failures.NOISY_STEPS
    residual = history_panel("The residual, which the solver sees", steps, 1e-11, 10, "‖rₖ‖")
    error = history_panel("The error, which it does not", steps, 1e-11, 10, "‖xₖ − x*‖")
    for panel in (residual, error):
        panel.level(noise, s.GUIDE.but(label="noise", width=5, alpha=0.55))
    residual.level(atol, s.LIMIT.named("atol"))
    for each, style in ((plain, s.PLAIN), (run, s.AA.named(name))):
        residual.series(each.residual_norms, style)
        error.series(row_norms(each.iterates), style)
    residual.handle((106, noise), noise=UP).handle((114, atol), atol=UP)

    if run.status == "converged":
        lead = f"{name} meets atol after {run.evaluations} evaluations of q."
    else:
        lead = f"{name} uses all {run.evaluations} evaluations of q without meeting atol."
    return Drawing(
        [residual, error],
        f"{lead} Its last residual is {run.residual_norms[-1] / noise:,.1f} times the noise, and "
        f"its last error {row_norms(run.x) / noise:,.1f} times.",
    )
