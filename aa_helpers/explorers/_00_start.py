"""Lesson 00: a first look."""

import numpy as np

from .._figures.controls import Step
from .._figures.explorer import with_controls
from .._figures.scene import Axis, Chart, Drawing, along
from .._least_squares import norm
from .._theory import plane, regimes, spectrum
from .._theory.plane import direction, on_track, planar_run, race_from, spectral_radius
from . import _drawing as draw, _presets as presets, _styles as s
from ._controls import Angle, Window
from ._histories import history_panel, method, relative, steps_to
from ._race import Race
from ._remarks import remark, speed
from ._spectrum import HEIGHT, largest_slider, spectrum_panel, spectrum_remark

_FIRST_START = 132.0


@with_controls(angle=Angle(_FIRST_START, label="start x₀"), k=Step(10, 30, pause_ms=400))
def leap(angle: float, k: int) -> Drawing:
    """The plain iteration and AA(1) from the same start, for M = diag(0.98, 0.95).

    Two paths from one start to the solution. The plain iteration follows a curve in a hundred or
    more very short steps. Anderson acceleration needs only a few long steps.
    """
    plain, fast = race_from(angle)
    x0, sofar = plain[0], fast[: k + 1]
    x, y = Axis("first entry", -1.8, 0.4), Axis("second entry", -1.25, 1.25, ticks=(-1, 0, 1))
    panel = Chart("Two ways from the start to the solution ★", x, y)
    panel.path(on_track(np.arange(0, 361, 4)), s.GUIDE.but(line=":"))
    crawl, jump = s.PLAIN.named(""), s.AA1.but(label="", width=3)
    panel.path(plain, crawl.dots(3).but(alpha=0.4), first=0)
    for here, there in zip(sofar[:-1], sofar[1:], strict=True):
        if norm(there - here) > 0.2:
            panel.arrow(here, there, jump)
    panel.path(sofar, jump.but(width=2, marker="o"), first=0)
    panel.path(plain[: k + 1], crawl.dots(6), first=0).path([0, 0], s.SOLUTION.but(size=17))

    # The plain path bends towards ★ and AA's is straighter, so their labels go on opposite sides.
    up = 1 if x0[1] >= 0 else -1
    side = (1, up) if x0[0] < -0.45 else (-1, 0) if abs(x0[1]) > 0.5 else (-1, up)
    across, height = plain[k] + np.multiply(side, [0.04, 0.11])
    panel.text(across, height, f"plain: step {k}", crawl, 13, side)
    words = f"Anderson: step {len(sofar) - 1}"
    below = min(sofar[-3:, 1] * up) * up - 0.14 * up
    panel.text(
        min(sofar[-1, 0] + 0.1, 0.3), below, words, jump, 13, (1 if sofar[-1, 0] < -1 else -1, -up)
    )
    if angle == _FIRST_START and k >= 8:  # earlier, the plain label is in the way
        panel.prompt(x0[0] - 0.04, x0[1] + 0.12, "drag me", s.Style(s.INK), 12, (0, 1))
    # The step's handle is drawn first, so that the start's is on top where they overlap.
    panel.handle(plain[k], s.HANDLE.but(size=8), k=along(lambda ks: plain[ks.astype(int)]))
    panel.handle(x0, s.HANDLE.but(size=14), angle=along(on_track).snapping([0, 180]))
    return Drawing(
        [panel],
        f"Anderson acceleration gets close to ★ in {len(fast) - 1} steps; the plain iteration "
        f"needs {len(plain) - 1}. Each dot is one step. Close means that at most 1% of the "
        "distance is left.",
    )


@with_controls(**presets.angle_and_M(presets.PROBLEM_1), m=Window(1, largest=2))
def playground(angle: float, M: np.ndarray, m: int) -> Drawing:
    """The path, the residuals and the convergence factor of AA(m) on a 2 × 2 problem.

    Three panels: the iterates of the plain iteration and of AA in the plane; their residuals on a
    log scale; and the convergence factor of AA against the angle of the initial guess.
    """
    x0, rho = direction(angle), spectral_radius(M)
    plain, fast = planar_run(M, x0, 0, 40), planar_run(M, x0, m, 40)

    path = draw.square("Path to the solution ★", 1.25 if rho <= 1 else 3).path([0, 0], s.SOLUTION)
    draw.eigenlines(path, M)
    top = 10 if rho <= 1 else 1e8
    history = history_panel("Size of the residual", 40, 1e-16, top, "‖rₖ‖")
    rings = s.PLAIN.but(marker="o", size=7, hollow=True, width=1.2, label="")
    path.path(plain.iterates, rings, first=0)
    path.path(fast.iterates, s.AA.but(marker="o", size=3.5, width=1.6, label=""), first=0)
    history.series(fast.residual_norms, s.AA.but(label=method(m), marker="o", size=2.5))
    history.series(plain.residual_norms, s.PLAIN)
    draw.grab_start(path, M, angle)

    speeds = draw.factor_panel("The factor from every start", M, m, angle, 360)
    factor = plane.factor(M, angle, m)
    outcome = f"multiplies the error by σ₁₀₀ = {factor:.3g} per step, on average over 100 steps"
    if special := m == 1 and (not factor or regimes.is_in_doubt(M, x0)):
        outcome = speed(M, x0, factor)
    elif not factor:
        outcome = "reaches the solution exactly"
        if len(fast.betas) <= 3:
            outcome += f" at step {len(fast.betas)}"
    verdict = f"From this start {method(m)} {outcome}."
    verdict += f" The plain iteration's factor is ρ(M) = {rho:.3f}."
    if m == 0:
        verdict += " A window of 0 is the plain iteration."
    elif m >= 2 and not factor and len(fast.betas) <= 3:  # a stall would delay it
        verdict += " Two differences span the plane, so a window of 2 is done at step 3 or sooner."

    def draw_path(_: np.ndarray, xs: np.ndarray, style: s.Style) -> None:
        path.path(xs.real, style.but(marker="s", size=3, width=1.4, label=""), first=0)

    race = Race(history, M.dot, x0, 1e-15, by_evaluations=False, relative=False, also=draw_path)
    verdict += remark(M, x0, long_run=not special)
    return Drawing([path, history, speeds], verdict, race=race)


@with_controls(m=Window(3, infinite=True), largest=largest_slider(), height=HEIGHT)
def window_size(m: int | None, largest: float, height: float) -> Drawing:
    """How the window size changes the number of steps, on a problem with 50 unknowns.

    The eigenvalues of M in the complex plane, beside the residual histories of the plain iteration,
    of AA with the chosen window and of AA with an unlimited window.
    """
    problem, lam = spectrum.shaped(0, largest, height)
    norms = {0: spectrum.plain_norms(lam, 300)} | {
        window: relative(spectrum.shaped_run(problem, window, 300, 1e-8).residual_norms)
        for window in {m, None} - {0}
    }
    steps = {window: steps_to(values, 1e-8) for window, values in norms.items()}
    history = history_panel("Size of the residual", 300, 1e-8, 10, width=1.5)
    if m is not None:
        history.series(norms[None], s.AA_FULL)
    history.series(norms[m], s.AA.named(method(m))).series(norms[0], s.PLAIN)
    return Drawing(
        [spectrum_panel(lam, largest, height), history],
        f"{method(m)} needs {steps[m]} steps; the plain iteration needs {steps[0]}. The goal is "
        f"to divide the residual by 10⁸. With no limit on the window, AA takes {steps[None]}."
        + spectrum_remark(lam),
        race=Race(history, problem.q, problem.x0, 1e-8, by_evaluations=False),
    )
