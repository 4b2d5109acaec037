"""The figures of lesson 10: regularisation, normal equations and backward errors."""

import numpy as np

from .._figures.axis import Axis, power_of_ten
from .._figures.controls import Choice, SliderControl, evenly, powers_of_ten
from .._figures.explorer import with_controls
from .._figures.numerals import counted
from .._figures.scene import UP, Chart, Drawing, along
from .._least_squares import EPS
from .._theory import floating_point as rounding, spectrum
from .._theory.plane import direction
from . import _presets as presets, _styles as s
from ._controls import Window
from ._histories import history_panel, roots, step_axis, steps_to
from ._remarks import remark


@with_controls(
    shift=SliderControl("λ or ε", [0.0, *powers_of_ten(-32, 0)], 1e-16),
    scaled=Choice("add to RᵀR", {"a fixed λ": False, "λ = ε max diag RᵀR": True}),
)
def regularisation(shift: float, scaled: bool) -> Drawing:
    """Figure 10: a fixed regularisation stops the acceleration.

    Errors of AA(1) for several amounts of regularisation. A curve becomes parallel to that of the
    plain iteration at the step where the squared difference of residuals falls below λ.
    """
    ours, squares = rounding.regularised_run(1, shift, scaled)
    fast, plain = (rounding.regularised_run(m)[0] for m in (1, 0))
    history = history_panel("The error", rounding.LONGEST, 1e-15, 1, "‖xₖ − x*‖", width=1.35)
    steps = Axis("step k", 0, rounding.LONGEST, ticks=(0, 100, 200, 300), steps=True)
    factor = Chart("Root-averaged error", steps, Axis("σₖ", 0.3, 0.95), width=0.85)
    for other in (1e-24, 1e-16, 1e-8, 1e-4):
        ghost = rounding.regularised_run(1, other)[0]
        history.series(ghost, s.GUIDE.but(answer=True))
        factor.series(roots(ghost), s.GUIDE.but(answer=True), first=1)
    unregularised = s.AA.but(label="λ = 0", width=3.6, answer=False)
    for errors, style in ((plain, s.PLAIN), (fast, unregularised), (ours, s.YOURS)):
        history.series(errors, style)
        factor.series(roots(errors), style.but(label="", width=1.6), first=1)

    y = Axis("size", 1e-34, 10, log=True, ticks=(1e-32, 1e-24, 1e-16, 1e-8, 1))
    terms = Chart("The denominator, ‖w‖² + λ", step_axis(60), y, inline=True)
    terms.series(
        squares[:60], s.YOURS.but(label="‖w‖²", line="-", width=1.6, answer=False), first=1
    )
    added = shift * squares if scaled else np.full(len(ours) + 60, shift)
    terms.series(added[:60], s.Style(s.INK, "λ", width=1.6, answer=scaled), first=1)
    unit = squares[0] if scaled else 1
    rail = UP.at(lambda shifts: np.maximum(unit * shifts, y.low))
    terms.handle((1 if scaled else 52, unit * shift), shift=rail)

    above = np.flatnonzero(squares >= added[: len(squares)])
    bend = above[-1] + 2 if above.size else 1
    why = "λ does not stay above ‖w‖² before the run ends."
    if bend < np.argmax(np.r_[ours, 0] < 1e-14):
        why = (
            f"From step {bend} on, λ exceeds ‖w‖², so β is less than half its least-squares value."
        )
        for panel in (history, terms):
            panel.upright(bend, s.LIMIT.but(width=1.2, answer=True))
    counts = [steps_to(errors, 1e-12) for errors in (ours, fast, plain)]
    return Drawing(
        [history, terms, factor],
        "Twelve digits take {} steps with your setting, and {} with λ = 0. "
        "The plain iteration takes {}. ".format(*counts)
        + why,
        ("" if scaled else "The outer panels are the paper's Figure 10. ")
        + "Grey: λ = 10⁻²⁴, 10⁻¹⁶, 10⁻⁸ and 10⁻⁴.",
    )


_WAYS = s.AA.named("QR"), s.YOURS.named("normal eq.")


def _digits(error: float) -> int:
    return int(np.clip(-np.log10(error + 1e-17), 0, 16))


@with_controls(
    m=Window(7, rounding.WIDEST, least=1, most=rounding.WIDEST),
    smallest=SliderControl("spectrum from", evenly(0.0, 0.84, 0.02), 0.7),
)
def normal_equations(m: int, smallest: float) -> Drawing:
    """The normal equations compared with QR, as the window size grows.

    The condition number κ of R for each window size. The error in β, which grows like κ for QR and
    like κ² for the normal equations. The residuals of a whole run with each method.
    """
    kappa, *errors = rounding.beta_errors(smallest)
    x = Axis("window m", 0, rounding.WIDEST + 1)
    columns = Chart("Condition of R", x, Axis("κ", 0.3, 1e18, log=True), width=0.8)
    columns.series(kappa, s.Style(s.INK, marker="o", size=3, width=1.4), first=1)
    columns.handle((m, kappa[m - 1]), m=along(lambda ms: np.c_[ms, kappa[ms.astype(int) - 1]]))

    y = Axis("relative error in β", 1e-17, 1e2, log=True)
    accuracy = Chart("One least-squares solve", x, y, inline=True, width=1.2)
    windows = np.arange(1, rounding.WIDEST + 1)
    for power, name, colour in ((1, "≈ 10⁻¹⁶ κ", s.PALE_BLUE), (2, "≈ 10⁻¹⁶ κ²", s.SAND)):
        middle = 1e-16 * kappa**power
        band = np.r_[windows, windows[::-1]], np.r_[8 * middle, middle[::-1] / 8]
        accuracy.area(*band, s.Style(colour, answer=True))
        accuracy.plot([], [], s.Style(colour, name, answer=True).dots(9, "s"))  # for the legend
    accuracy.upright(m, s.GUIDE)
    runs = rounding.whole_runs(smallest, m)
    history = history_panel("The whole run", 60 if max(map(len, runs)) <= 61 else 100, 1e-12, 10)
    for style, error, norms, width in zip(_WAYS, errors, runs, (3.6, 2), strict=True):
        accuracy.series(error.clip(2e-17), style.but(marker="o", size=4), first=1)
        history.series(norms, style.but(width=width))
    qr, normal = (_digits(error[m - 1]) for error in errors)
    return Drawing(
        [columns, accuracy, history],
        f"With m = {m}, β has {counted(qr, 'correct digit')} by QR, "
        f"and {normal} by the normal equations. "
        f"This is for the first full window, where κ is about "
        f"{power_of_ten(round(np.log10(kappa[m - 1])))}. Steps to divide the residual by 10¹²: "
        f"{steps_to(runs[0], 1e-12)} by QR, {steps_to(runs[1], 1e-12)} by the normal equations.",
        f"{spectrum.N} eigenvalues from {smallest:g} to 0.95. κ is for columns of length 1.",
    )


@with_controls(**presets.angle_and_M(presets.REGULARISED))
def backward_error(angle: float, M: np.ndarray) -> Drawing:
    """Figure 11: the backward errors of each β_k and of each x_k.

    The error in β grows as the run converges, while its backward error stays at machine precision.
    The error and the backward error of the iterates fall together.
    """
    of_beta, off, of_x, errors = rounding.backward_errors(M, angle)
    panels = []
    for title, backward, forward, first in (
        ("The coefficient βₖ", of_beta, off, 1),
        ("The iterate xₖ", of_x, errors, 0),
    ):
        y = Axis("relative error", 1e-18, 10, log=True)
        panel = Chart(title, step_axis(50 if len(of_x) <= 51 else 60), y)
        panel.level(EPS, s.LIMIT.named("precision"))
        panel.series(
            np.where(forward > 0, forward, np.nan), s.Style(s.SLATE, "error", width=1.6), first
        )
        panel.series(backward, s.AA.dots(5).named("backward error χ"), first)
        zeros = first + np.flatnonzero(backward == 0)
        marker = s.AA.dots(5, "v").named("χ = 0" if zeros.size else "")
        panels.append(panel.plot(zeros, np.full(len(zeros), 3e-18), marker))
    worst = of_beta.max(initial=0)
    if worst < 1e-14:
        result = "Every β solves its least-squares problem to rounding level."
    else:
        result = "A β that is set to 0 has χ = 1, but its column was only rounding error."
    return Drawing(
        panels,
        f"{result} The largest χ(βₖ) is {worst:.1g}, and the smallest χ(xₖ) is {of_x.min():.1g}."
        + remark(M, direction(angle), long_run=False),
        presets.if_paper(M, presets.REGULARISED, "The dots are the paper's Figure 11.", angle),
    )
