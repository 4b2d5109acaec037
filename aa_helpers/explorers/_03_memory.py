"""Lesson 03: the memory effect."""

import numpy as np

from .. import residual_polynomial
from .._figures.controls import Step
from .._figures.explorer import with_controls
from .._figures.numerals import counted
from .._figures.scene import ACROSS, Axis, Chart, Drawing
from .._polynomials import coefficients
from .._theory import spectrum
from .._theory.statements import Trial
from .._theory.statements.any_window import promised_power
from . import _styles as s
from ._controls import Window
from ._histories import findings, history_panel, method, relative, superscript
from ._spectrum import largest_slider

_FACTOR = s.Style(s.ORANGE, width=2.5, answer=True)
_SQUARE = 0.39 * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1), (np.nan, np.nan)])


def _powers_panel(present: np.ndarray, m: int, k: int) -> Chart:
    """A square for each power of λ in each p_j, with p_k and its window in stronger colours."""
    x, y = Axis("step k", -1, 26, steps=True), Axis("power of λ", -2, 26)
    panel = Chart("The powers of λ in each polynomial", x, y, equal=True)
    centres = np.argwhere(present)
    step = centres[:, 0]
    window = (k - m - 1 <= step) & (step < k)
    for chosen, style in (
        (~window & (step != k), s.Style(s.SKY, alpha=0.5, answer=True)),
        (window, s.Style(s.BLUE, "blend these, times λ,").dots(7, "s")),
        (step == k, s.Style(s.INK, "to get pₖ").dots(7, "s")),
    ):
        # Areas are measured on the axes, so the squares never run together as markers would.
        corners = (centres[chosen, None] + _SQUARE).reshape(-1, 2)
        panel.area(corners[:, 0], corners[:, 1], style)
    floor = np.array([promised_power(j, m) for j in range(25)]) - 0.5
    edges = np.repeat(np.arange(26) - 0.5, 2)[1:-1]
    panel.plot(edges, np.repeat(floor, 2), _FACTOR.but(width=2), np.repeat(np.arange(25), 2))
    panel.text(m + 2.5, -0.6, f"m + 1 = {m + 1}", s.Style(s.INK), 10.5, (1, 0))
    panel.handle((m + 1.5, -0.5), m=ACROSS.at(lambda windows: windows + 1.5))
    return panel.handle((k, k + 1.4), k=ACROSS)


@with_controls(m=Window(2, 8), k=Step(18, 24))
def staircase(m: int, k: int) -> Drawing:
    """Proposition 2.3: which powers of λ are present in p_k.

    A grid shows the powers of λ that are present at each step. Its lower edge is a staircase. The
    other panel shows the polynomial near zero, where its graph is parallel to that of its lowest
    power.
    """
    problem, _ = spectrum.shaped(0, 0.95, 0)
    run, power = spectrum.shaped_run(problem, m, 24), promised_power(k, m)

    lam = np.logspace(-6, 0, 200)
    y = Axis("size", 10.0 ** (-6 - 18 * np.ceil(power / 3)), 100, log=True)
    zoom = Chart("pₖ near 0, on log scales", Axis("λ", 1e-6, 1, log=True), y, inline=True)
    zoom.plot(lam, lam**power, _FACTOR.but(label=f"λᵗ = λ{superscript(power)}", width=6, alpha=0.5))
    zoom.plot(lam, np.abs(residual_polynomial(run, k)(lam)), s.AA.named(f"|pₖ| of {method(m)}"))
    zoom.plot(lam, lam**k, s.PLAIN.named(f"plain: λ{superscript(k)}"))
    pace = f"every {m + 1} steps" if m else "at every step"
    return Drawing(
        [_powers_panel(coefficients(run.betas) != 0, m, k), zoom],
        f"{method(m)} adds a factor λ {pace}, so at step {k} it has t = {power} of them. "
        + findings(Trial(problem.M, problem.x0, m, k), "2.3"),
    )


@with_controls(k=Step(12, 40), largest=largest_slider(0.9))
def memory_split(k: int, largest: float) -> Drawing:
    """Proposition 3.3: the AA(1) polynomial is a power of λ times a second factor, g.

    One panel shows the AA(1) polynomial and its two factors, with the spectrum shaded. The other
    compares the residual of AA(1) with the residual that the power alone would give.
    """
    problem, lam = spectrum.shaped(0, largest, 0)
    run, power = spectrum.shaped_run(problem, 1, 40), promised_power(k, 1)
    grid = np.linspace(0.002, 1, 400)
    size = np.abs(residual_polynomial(run, k)(grid))

    signs = np.sign(residual_polynomial(run, k)(np.linspace(largest / 2, largest, 2000)))
    crossings = int(np.count_nonzero(np.diff(signs)))

    y = Axis("size", 1e-8 if k <= 20 else 1e-12, 100, log=True)
    parts = Chart("The two factors of pₖ = λᵗ g", Axis("λ", 0, 1), y, inline=True)
    band = s.Style(s.GREY, "the spectrum", alpha=0.15).dots(9, "s")
    parts.area([0, largest, largest, 0], [y.low, y.low, y.high, y.high], band).level(1, s.GUIDE)
    parts.plot(grid, size, s.AA.named("|pₖ|"))
    parts.plot(grid, grid**power, _FACTOR.but(label=f"λᵗ = λ{superscript(power)}", answer=False))
    parts.plot(grid, size / grid**power, s.Style(s.INK, "|g|", line=":", answer=True))
    parts.handle((largest, y.high / 10), largest=ACROSS)

    plain, fast = spectrum.plain_norms(lam, 40), relative(run.residual_norms)
    history = history_panel("The residual, with g and without", 40, 1e-6, 2)
    alone = plain[[promised_power(j, 1) for j in range(41)]]
    history.series(alone, _FACTOR.but(label="Mᵗr₀ alone", answer=False))
    history.series(plain, s.PLAIN).series(fast, s.AA1).handle((k, alone[k]), k=ACROSS)
    return Drawing(
        [parts, history],
        f"On the slow half, g crosses zero {counted(crossings, 'time')}. "
        f"M{superscript(power)} alone leaves {alone[k]:.2g} of the residual; with g(M), "
        f"{fast[k]:.2g} is left. " + findings(Trial(problem.M, problem.x0, 1, k), "3.3"),
    )
