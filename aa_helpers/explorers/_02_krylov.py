"""Lesson 02: AA is a Krylov method."""

from itertools import pairwise

import numpy as np

from .. import residual_polynomial
from .._figures.controls import SliderControl, Step, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, UP, Axis, Chart, ColourScale, Drawing
from .._least_squares import norm
from .._polynomials import guess_polynomials
from .._theory import spectrum
from .._theory.plane import direction, eigenvalues, planar_run
from .._theory.spectrum import MODES, Polynomial, bent_run, four_steps
from .._theory.statements import Trial
from . import _drawing as draw, _presets as presets, _styles as s
from ._controls import Window
from ._histories import findings, history_panel, method, relative, step_axis, superscript
from ._remarks import ended, remark
from ._spectrum import HEIGHT, grab_ellipse, largest_slider, spectrum_remark

_AT_EIGENVALUES = s.EIGENVALUES.but(answer=True)


def _advantage_panel(p: Polynomial, k: int, lam: np.ndarray, x: Axis, top: float) -> Chart:
    """|p_k(λ)| against |λ^k| over the complex plane."""
    across = x.low + (np.arange(72) + 0.5) / 72 * (x.high - x.low)
    upper = across + 1j * top * (np.arange(28)[:, None] + 0.5) / 28
    digits = k * np.log10(np.abs(upper)) - np.log10(np.abs(p(upper)) + 1e-300)
    scale = ColourScale("digits gained on λᵏ", -3, 3, s.RED_TO_BLUE)
    y = Axis("imaginary part", -top, top)
    panel = Chart("Smaller here: pₖ (blue) or λᵏ (red)", x, y, equal=True, colours=scale)
    panel.image(np.vstack([digits[::-1], digits]))  # real coefficients: the halves mirror
    return panel.plot(lam.real, lam.imag, s.EIGENVALUES.but(size=5 if len(lam) == 2 else 2.5))


def _pair_of_curves(panel: Chart, x: np.ndarray, p: np.ndarray, power: np.ndarray, k: int) -> None:
    """AA's curve goes first, so that the dashes show where the two agree."""
    panel.plot(x, p, s.AA.named("|pₖ|" if panel.y.log else "pₖ"))
    panel.plot(x, power, s.PLAIN.named("λ" + superscript(k)))


@with_controls(**presets.angle_and_M(presets.PROBLEM_1), k=Step(5, 15, pause_ms=900))
def polynomials(angle: float, M: np.ndarray, k: int) -> Drawing:
    """Figure 7: the AA(1) polynomial p_k against the power of λ.

    The AA(1) residual polynomial and the plain power of λ with the eigenvalues marked, on a linear
    and on a log scale, and the residuals of both methods against the step.
    """
    x0, lam = direction(angle), eigenvalues(M)
    run = planar_run(M, x0, 1, 15)
    shown, rho = min(k, len(run.betas)), np.abs(lam).max()
    p, reach = residual_polynomial(run, shown), draw.ceiling(rho)

    if lam.imag.any():
        graph = _advantage_panel(p, shown, lam, Axis("real part", -reach, reach), reach)
        x, ray, places = Axis("|λ|, towards an eigenvalue", 0, reach), lam[0] / rho, np.abs(lam)
    else:
        x, ray, places = Axis("λ", 0 if lam.min() >= 0 else -reach, reach), 1, lam
    grid = np.unique(np.r_[np.linspace(x.low, x.high, 240), places])
    values = p(ray * grid)
    if not lam.imag.any():
        y = Axis("multiplier of the mode", -0.25 if lam.min() >= 0 else -1.05, 1.05)
        graph = Chart(f"The polynomial at step {shown}", x, y, inline=True).level(0, s.GUIDE)
        _pair_of_curves(graph, grid, values, grid**shown, shown)
        graph.plot(lam, lam**shown, s.PLAIN.dots().named("")).plot(lam, p(lam), _AT_EIGENVALUES)

    high = 5 if rho <= 1 else 1e4
    y = Axis("size", 1e-4 if shown <= 5 else 1e-8 if shown <= 10 else 1e-12, high, log=True)
    size = Chart("Its size, on a log scale", x, y, inline=True)
    size.curves(places[:, None], [y.low, y.high], s.GUIDE)
    _pair_of_curves(size, grid, np.abs(values), np.abs(grid) ** shown, shown)
    size.plot(places, np.abs(lam) ** shown, s.PLAIN.dots().named(""))
    size.plot(places, np.abs(p(lam)), _AT_EIGENVALUES.but(label="", size=6))
    size.off_scale(places, np.abs(p(lam)), _AT_EIGENVALUES)

    ours = np.abs(guess_polynomials(run.betas, 0, lam)).max(axis=(1, 2))
    left = relative(run.residual_norms)
    low = 1e-2 if left.min() > 1e-2 else 1e-8
    history = history_panel("What is left of the residual", 15, low, high)
    history.series(left, s.AA1)
    history.series(relative(planar_run(M, x0, 0, 15).residual_norms), s.PLAIN)
    history.series(ours, _AT_EIGENVALUES.but(label="larger |pₖ| at an eigenvalue", size=4))
    history.handle((k, left[shown]), s.HANDLE.but(answer=True), k=ACROSS)
    return Drawing(
        [graph, size, history],
        f"At the eigenvalues, AA(1)'s |pₖ| is at most {ours[shown]:.2g}, compared with "
        f"{rho**shown:.2g} for the plain iteration. It leaves {left[shown]:.2g} of the residual. "
        + findings(Trial(M, x0, 1, k), "3.2")
        + ended(k, shown)
        + remark(M, x0, long_run=False),
        presets.if_paper(
            M,
            presets.PROBLEM_1,
            "At k = 5 and k = 10, the first panel is the paper's Figure 7.",
            angle,
        ),
    )


def _weights_panel(beta: np.ndarray, m: int) -> Chart:
    """The weights of a blend as arrows, each starting where the last one ended."""
    weights = np.r_[1 + beta.sum(), -beta]
    ends, steps = np.r_[0, weights.cumsum()], np.arange(len(weights))
    x = Axis("weight of rₖ₋ᵢ, for i =", -0.7, m + 0.7, ticks=tuple(range(m + 1)))
    top = next((top for top in (2.5, 5, 10) if np.abs(ends).max() < 0.9 * top), 40)
    y = Axis("running total", 0 if ends.min() >= 0 else -top, top)
    panel = Chart("The weights add up to 1", x, y, width=0.85).level(1, s.LIMIT)
    panel.curves(np.c_[steps[:-1], steps[1:]], ends[1:-1, None], s.GUIDE)
    for step, (start, end) in enumerate(pairwise(ends)):
        panel.arrow((step, start), (step, end), s.AA.named(""))
        if m <= 3:  # in a wider window the labels would collide
            words = f"{end - start:+.2f}".replace("-", "−")
            panel.text(step, max(start, end), words, s.AA, 9.5, (0, 1))
    return panel


@with_controls(
    m=Window(2, 6, least=1), k=Step(6, 19), bend=SliderControl("bend in q", evenly(0.0, 1, 0.05), 0)
)
def residual_recurrence(m: int, k: int, bend: float) -> Drawing:
    """Proposition 2.1 entry by entry, for q(x) = Mx + b + bend · (1 - cos(x - x*)) / 3.

    The weights of the blend, as a chain of arrows that ends at 1. Dots for the entries of the next
    residual, and rings for the entries that the formula gives. A third panel, if it is shown, has
    the difference between the two at each step.
    """
    run, formula, finding = bent_run(m, bend)
    r, size = run.residuals, run.residual_norms[k + 1]
    gaps = np.linalg.norm(formula - r[1:], axis=1) / run.residual_norms[1:]

    y = Axis("entry / ‖rₖ₊₁‖", -0.8, 0.8)
    entries = Chart("The 20 entries of rₖ₊₁", Axis("entry", 0, 21), y, width=1.2)
    both = np.c_[formula[k], r[k + 1]] / size
    entries.curves(np.arange(1, 21)[:, None], both, s.GUIDE.but(answer=True))
    entries.series(both[:, 0], s.FORMULA.but(label="M × blend", size=8), first=1)
    entries.series(both[:, 1], s.AA.dots(4).named(method(m)), first=1)
    errors = Chart("The gap between them", step_axis(20), Axis("gap / ‖rₖ₊₁‖", 1e-17, 10, log=True))
    errors.series(gaps, s.AA.but(marker="o", size=3.5, label=""))
    errors.handle((k, gaps[k]), s.HANDLE.but(answer=True), k=ACROSS)
    lead = "gives the next residual, apart from rounding error"
    if bend:
        lead = f"differs from the next residual by {gaps[k]:.2g} of its length"
    verdict = f"M times the blend {lead}. "
    if k < m:
        verdict += f"The window is not full until step {m}. "
    return Drawing([_weights_panel(run.betas[k], m), entries, errors], f"{verdict}{finding}")


_ROOTS = {"first": 0.0, "second": 0.1, "third": 0.2, "fourth": 0.3}


def _bars(panel: Chart, centres: np.ndarray, heights: np.ndarray, style: s.Style) -> None:
    x = centres[:, None] + 0.013 * np.array([-1, -1, 1, 1, np.nan])
    panel.area(x.ravel(), np.outer(heights, [0, 1, 1, 0, np.nan]).ravel(), style)


@with_controls(
    presets={"The plain iteration": dict.fromkeys(_ROOTS, 0.0)},
    **{
        name: SliderControl(f"{name} root", evenly(0.0, 0.95, 0.01), at)
        for name, at in _ROOTS.items()
    },
    m=Window(1, 3),
)
def place_roots(first: float, second: float, third: float, fourth: float, m: int) -> Drawing:
    """Choose the four roots of a residual polynomial, and try to beat four steps of AA(m).

    Nine bars of height 1, one at each eigenvalue, and each bar multiplied by your polynomial and
    by that of AA. A second panel compares the lengths of the two residuals.
    """
    roots = np.array([first, second, third, fourth])

    def yours(lam: np.ndarray) -> np.ndarray:
        return np.prod((lam[:, None] - roots) / (1 - roots), axis=1)

    theirs, grid = four_steps(m), np.linspace(0, 1, 161)
    green, blue = s.YOURS.but(line="-", answer=False), s.AA.named(method(m))
    x, y = Axis("eigenvalue λ", -0.03, 1.03), Axis("mode of r₄ / mode of r₀", -0.6, 1.25)
    modes = Chart("Nine modes, each multiplied by p(λ)", x, y, inline=True, width=2.3)
    for shift in (-0.013, 0.013):
        _bars(modes, MODES + shift, np.ones(9), s.Style(s.GREY, "the modes of r₀", alpha=0.15))
    modes.level(0, s.GUIDE)
    left = [norm(p(MODES)) / norm(np.ones(9)) for p in (yours, theirs)]
    top = 0.32 if left[0] < 0.29 else 1.2 if left[0] < 1.2 else 12
    y = Axis("‖r₄‖ / ‖r₀‖", -0.18 * top, top)  # with room for the names below the bars
    score = Chart("What is left", Axis("", -0.026, 0.078, ticks=()), y)
    for i, (p, style) in enumerate(((yours, green), (theirs, blue))):
        _bars(modes, MODES + 0.013 * (2 * i - 1), p(MODES), style.named(""))
        modes.plot(grid, p(grid), style.but(width=1.6))
        _bars(score, np.array([0.052 * i]), np.array([left[i]]), style.named(""))
        cut = s.Style(s.INK, answer=style.answer)
        modes.off_scale(MODES + 0.013 * (2 * i - 1), p(MODES), cut)
        score.off_scale([0.052 * i], [left[i]], cut)
        score.text(0.052 * i, 0, style.label, cut, 11, (0, -1))
    modes.plot(1, 1, s.Style(s.INK).dots()).text(0.98, 1, "p(1) = 1", s.Style(s.INK), 10.5, (-1, 1))
    for name, root in zip(_ROOTS, roots, strict=True):
        modes.handle((root, 0), s.HANDLE, **{name: ACROSS.snapping(MODES)})

    result = "You lose" if left[0] > left[1] else "You win"
    if np.isclose(left[0], left[1], rtol=1e-9):
        result = "A tie"
    share = f"{left[0]:.1%} of" if left[0] < 2 else f"{left[0]:,.0f} times"
    return Drawing(
        [modes, score],
        f"{result}: your roots leave {share} the residual, and {method(m)} leaves "
        f"{left[1]:.1%}. Both polynomials have degree 4, so both need four steps.",
    )


@with_controls(m=Window(3, least=1), k=Step(12, 30), largest=largest_slider(), height=HEIGHT)
def polynomial_on_spectrum(m: int, k: int, largest: float, height: float) -> Drawing:
    """Proposition 2.2: p_k of AA(m) over 50 eigenvalues, real or complex.

    The size of the residual polynomial along the spectrum, and a map of where in the complex plane
    it is smaller than the plain power of λ, with the eigenvalues marked.
    """
    problem, lam = spectrum.shaped(0, largest, height)
    trial = Trial(problem.M, problem.x0, m, k)
    p, turn = residual_polynomial(trial.run, k), np.linspace(np.pi, 0, 300)
    ellipse = largest / 2 * (1 + np.cos(turn)) + 1j * height * np.sin(turn)
    path = np.r_[ellipse, np.linspace(largest, 1, 20)]

    x, y = Axis("real part of λ", 0, 1), Axis("size", 1e-6 if k <= 15 else 1e-10, 10, log=True)
    sizes = Chart("Size along the spectrum", x, y, inline=True, width=1.2)
    sizes.area([0, largest, largest, 0], [y.low, y.low, 10, 10], s.Style(s.GREY, alpha=0.12))
    sizes.plot(path.real, np.abs(p(path)), s.AA.but(label=f"|pₖ| of {method(m)}", width=1.8))
    sizes.plot(path.real, np.abs(path) ** k, s.PLAIN.named(f"|λ{superscript(k)}|"))
    held = path[np.abs(np.abs(path) - 0.7).argmin()]  # where each step moves λᵏ by a few pixels
    sizes.handle(
        (held.real, abs(held) ** k), s.HANDLE.named("k"), k=UP.at(lambda ks: abs(held) ** ks)
    )
    ours, theirs = np.abs(p(lam)), np.abs(lam) ** k
    sizes.plot(lam.real, ours, _AT_EIGENVALUES.but(size=3.5, label="at the eigenvalues"))
    around = _advantage_panel(p, k, lam, Axis("real part", -0.2, 1.2), 0.6 if height < 0.6 else 1.1)
    return Drawing(
        [sizes, grab_ellipse(around, largest, height)],
        f"{method(m)} is better at {np.sum(ours < theirs * (1 - 1e-9))} of the {len(lam)} "
        f"eigenvalues: it leaves at most {ours.max():.2g} of any mode, and the plain iteration "
        f"at most {theirs.max():.2g}. {findings(trial, '2.2')}{spectrum_remark(lam)}",
    )
