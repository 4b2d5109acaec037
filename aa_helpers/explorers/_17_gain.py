"""Lesson 17: how much faster AA is than the plain iteration when there are many unknowns."""

from functools import cache

import numpy as np

from .._figures.controls import SliderControl, evenly
from .._figures.explorer import with_controls
from .._figures.scene import ACROSS, Axis, Chart, Drawing, along
from .._least_squares import row_norms
from .._theory import guarantee, plane
from .._theory.guarantee import RHO
from . import _drawing as draw, _styles as s
from ._histories import method, step_axis

_SIZES = (2, 3, 4, 5, 7, 10, 20, 50, 100, 200)
_STEPS = sorted({0, *np.geomspace(1, guarantee.LAST_STEP, 34).round().astype(int).tolist(), 300})
_STEP = SliderControl("step k", _STEPS, 0)
_STEP.options = {"pause": 250}
_GUARANTEE = s.Style(s.WINE, "guarantee", line=(6, 1.5), answer=True)
_MOMENTUM = s.YOURS.but(label="momentum", line="-.", answer=False)
_BOUND = float(guarantee.worst_factor(RHO, 1))


@with_controls(n=SliderControl("unknowns n", _SIZES, 2), k=_STEP)
def many_unknowns(n: int, k: int) -> Drawing:
    """AA(1) from 20 random starts, with n eigenvalues evenly spaced from 0.3 to 0.9.

    The convergence factors of twenty runs against the number of unknowns. With two unknowns they
    differ widely. With more they are nearly equal, and rise towards a value below the factor of the
    plain iteration. Beside them is the fraction of one run's squared residual in each mode. After
    many steps, only the modes of the two largest eigenvalues are left.
    """
    # All the sizes are computed when the figure opens, so that the slider never waits for one.
    by_size = {size: guarantee.random_runs(size) for size in _SIZES}
    runs, lam = guarantee.random_runs(n), guarantee.even_spectrum(n)
    x = Axis("unknowns n", 1.6, 250, log=True, ticks=(10, 100))
    fan = Chart("The factor from 20 starts", x, Axis("factor", 0, 1), inline=True)
    fan.level(RHO, s.PLAIN.named("plain: ρ"))
    if smaller := [size for size in _SIZES if size < n]:
        factors = [by_size[size].factors for size in smaller]
        fan.curves(np.c_[smaller], factors, s.FAINT.but(label="fewer unknowns").dots(4))
    fan.plot(np.full(guarantee.STARTS, n), runs.factors, s.AA1.dots(5))
    fan.handle((n, 0.96), n=ACROSS)

    y = Axis("fraction of ‖rₖ‖²", 1e-6, 2, log=True)
    modes = Chart(f"The modes of one run, at step {k}", Axis("eigenvalue λ", 0.27, 0.93), y)
    shares, stems = runs.shares[k], s.AA.but(label="", width=min(8, 120 / n))
    modes.curves(lam[:, None], np.c_[np.full(n, y.low / 10), shares], stems)
    modes.plot(lam, shares, s.AA.named("modes").dots(6 if n <= 50 else 2))

    low, high = runs.factors.min(), runs.factors.max()
    alive = np.count_nonzero(shares > 1e-3)
    spread = f"from {low:.3f} to {high:.3f}" if high - low >= 1e-3 else f"all near {high:.3f}"
    return Drawing(
        [fan, modes],
        f"With {n} unknowns, the factors of AA(1) are {spread}. The slowest of these runs is "
        f"{guarantee.speed_up(high, RHO):.2f} times as fast as the plain iteration, whose factor "
        f"is {RHO}. At step {k}, the number of modes above 0.1% of ‖rₖ‖² is {alive}.",
    )


_TURNS = np.array(evenly(1.0, 80, 0.5))


@with_controls(
    turn=SliderControl("first turn θ₁", _TURNS.tolist(), 45.0),
    rho=SliderControl("ρ", evenly(0.5, 0.99, 0.01), RHO),
)
def spiral(turn: float, rho: float) -> Drawing:
    """AA(1) for M = ρI in the plane, from two guesses that set the first turn.

    The vectors z approach the origin along a spiral. The turn, which is the angle from one z to the
    next, alternates between two values. The factor is largest when those two values are equal.
    """
    zs = guarantee.spiral(rho, turn, 24)
    x, y = Axis("first entry", -0.7, 1.1), Axis("second entry", -0.45, 0.95)
    path = Chart("The spiral of the zₖ", x, y, equal=True, width=1.3).path([0, 0], s.SOLUTION)
    for z in zs[:3]:
        path.path([[0, 0], z], s.GUIDE)
    path.path(zs, s.AA1.but(label="", marker="o", size=4, width=1.6, answer=False), first=0)
    path.text(1, 0, "z₀", s.Style(s.INK), side=(0, -1))

    def second_point(turns: np.ndarray) -> np.ndarray:
        return rho * np.cos(np.radians(turns))[..., None] * plane.direction(turns)

    slowest = guarantee.slowest_turn(rho)
    path.path(second_point(_TURNS), s.GUIDE.but(line=":"))
    path.handle(zs[1], s.HANDLE.named("z₁"), turn=along(second_point))

    as_complex = zs @ [1, 1j]
    turns = np.angle(as_complex[1:] / as_complex[:-1], deg=True)
    each = Chart("The turn of each step", step_axis(12), Axis("θₖ (degrees)", 0, 90), width=0.9)
    each.series(turns[:12], s.AA1.but(label="", marker="o", width=1.2, answer=False), first=1)

    sizes = row_norms(zs)
    measured = (sizes[-1] / sizes[0]) ** (1 / 24)
    low = 0.3 if rho >= 0.85 else 0.0
    x, y = Axis("first turn θ₁ (degrees)", 0, 80), Axis("factor", low, 1.02)
    speeds = Chart("The factor of each spiral", x, y, inline=True)
    speeds.level(rho, s.PLAIN.named("plain: ρ"))
    speeds.plot(_TURNS, guarantee.spiral_factor(rho, _TURNS), s.FORMULA.but(line="-", marker=""))
    speeds.plot(turn, measured, s.AA1.named("this run").dots(7))
    return Drawing(
        [path, each, speeds],
        f"The turns alternate between {turns[0]:.1f}° and {turns[1]:.1f}°, and the factor is "
        f"{measured:.4f}. That is {guarantee.speed_up(measured, rho):.2f} times as fast as the "
        f"plain iteration. The slowest spiral has both turns at {slowest:.1f}°, and the factor "
        f"{guarantee.spiral_factor(rho, slowest):.4f}.",
    )


_WINDOWS = (1, 2, 3, 5, 10)
_HARDNESS = np.array([3, 10, 30, 100, 300])  # 1 / (1 - ρ)
_RHOS = (1 - 1 / _HARDNESS).tolist()


@cache
def _prepare_every_window() -> None:
    """Compute the long runs once, when the figure opens, so that no slider has to wait for them."""
    for m in _WINDOWS:
        for rho in _RHOS:
            guarantee.typical_norms(rho, m)


@cache
def _guaranteed_speed_ups(m: int) -> tuple[np.ndarray, np.ndarray]:
    hardness = np.geomspace(_HARDNESS[0], _HARDNESS[-1], 20)
    rhos = 1 - 1 / hardness
    return hardness, guarantee.speed_up(guarantee.worst_factor(rhos, m), rhos)


@with_controls(
    m=SliderControl("window m", _WINDOWS, 1), digits=SliderControl("digits wanted", range(2, 11), 4)
)
def speed_up(m: int, digits: int) -> Drawing:
    """The speed-up of AA(m) as ρ approaches 1, for 200 eigenvalues from 0 to ρ.

    The speed-up in the long run against 1/(1 − ρ). The guaranteed speed-up stays below 2. That of
    a typical run of AA is larger, and becomes nearly constant. That of momentum keeps rising.
    Beside it are the steps that each method needs to gain a few digits of the residual. By that
    measure, AA is much nearer to momentum.
    """
    _prepare_every_window()
    x, ours = Axis("1 / (1 − ρ)", 2.5, 360, log=True), s.AA.but(label=method(m), marker="o")
    y = Axis("speed-up", 1, 25, log=True)
    in_the_end = Chart("In the long run", x, y, inline=True)
    in_the_end.level(2, s.GUIDE.named("twice as fast"))
    hardness, promised = _guaranteed_speed_ups(m)
    momentum = guarantee.speed_up(1 - hardness**-0.5, 1 - 1 / hardness)
    typical = [guarantee.speed_up(guarantee.typical_factor(rho, m), rho) for rho in _RHOS]
    in_the_end.plot(hardness, momentum, _MOMENTUM).plot(hardness, promised, _GUARANTEE)
    in_the_end.plot(_HARDNESS, typical, ours)

    y = Axis("steps", 1, 1e4, log=True)
    at_first = Chart(f"To gain {digits} digits of the residual", x, y, inline=True)
    needed = []
    for style, history in (
        (s.PLAIN, lambda rho: guarantee.frozen_norms(rho, False)),
        (_MOMENTUM, lambda rho: guarantee.frozen_norms(rho, True)),
        (ours, lambda rho: guarantee.typical_norms(rho, m)),
    ):
        steps = [int(np.argmax(history(rho) <= 10.0**-digits)) for rho in _RHOS]
        at_first.plot(_HARDNESS, steps, style)
        needed.append(steps[-1])
    plain, frozen, accelerated = needed
    return Drawing(
        [in_the_end, at_first],
        f"At 1/(1 − ρ) = 300, the speed-up of {method(m)} is {typical[-1]:.1f} in the long run, "
        f"and {plain / accelerated:.1f} over the first {digits} digits. Its guarantee is "
        f"{promised[-1]:.2f}. Momentum has {momentum[-1]:.1f}. Those digits take {accelerated} "
        f"steps of {method(m)}, {frozen} of momentum, and {plain} plain steps.",
    )


_SMALLEST, _ANGLES = np.array(evenly(-0.9, 0.8, 0.02)), np.array(evenly(1.0, 90, 1))
_NO_GAIN = float(np.degrees(np.arccos(RHO)))


def _spread_factors(smallest: np.ndarray) -> np.ndarray:
    lam = np.linspace(smallest, RHO, 40)
    return guarantee.aa1_runs(lam, 1 - lam, 1500).factors


def _rotation_factors(angles: np.ndarray) -> np.ndarray:
    lam = RHO * np.exp(1j * np.radians(angles))[None]
    return guarantee.aa1_runs(lam, np.ones_like(lam), 400).factors


@cache
def _curves() -> tuple[dict[float, float], dict[float, float]]:
    """The factor for every value of each slider."""
    angles = np.sort(np.r_[_ANGLES, _NO_GAIN])
    return (
        dict(zip(_SMALLEST.tolist(), _spread_factors(_SMALLEST).tolist(), strict=True)),
        dict(zip(angles.tolist(), _rotation_factors(angles).tolist(), strict=True)),
    )


def _factor_panel(title: str, x: Axis, low: float, factors: dict[float, float]) -> Chart:
    panel = Chart(title, x, Axis("factor", low, 0.9 + (0.9 - low) / 5), inline=True)
    panel.level(RHO, s.PLAIN.named("plain: ρ")).level(_BOUND, _GUARANTEE.but(answer=False))
    return panel.plot([*factors], [*factors.values()], s.AA1)


@with_controls(
    smallest=SliderControl("smallest λ", _SMALLEST.tolist(), 0.0),
    angle=SliderControl("rotation (degrees)", [*_ANGLES.tolist(), _NO_GAIN], 80.0),
)
def no_guarantee(smallest: float, angle: float) -> Drawing:
    """Two matrices with ρ = 0.9 that do not satisfy the assumptions of the guarantee.

    The factor of AA(1) against the smallest of 40 evenly spaced eigenvalues, and against the angle
    of a scaled rotation. Both curves rise above the guarantee, and reach the plain iteration's
    factor. Beside them are the residuals of both methods for the rotation.
    """
    by_smallest, by_angle = _curves()
    spread = by_smallest.get(smallest) or _spread_factors(np.array([smallest]))[0]
    turned = by_angle.get(angle) or _rotation_factors(np.array([angle]))[0]
    left = _factor_panel("40 real eigenvalues", Axis("smallest λ", -0.95, 0.85), 0.5, by_smallest)
    left.upright(smallest, s.GUIDE).plot(smallest, spread, s.AA1.named("").dots(7))
    left.handle((smallest, 0.53), smallest=ACROSS)
    middle = _factor_panel("0.9 times a rotation", Axis("angle (degrees)", 0, 90), 0.5, by_angle)
    middle.upright(angle, s.GUIDE).plot(angle, turned, s.AA1.named("").dots(7))
    middle.handle((angle, 0.53), angle=ACROSS.snapping([_NO_GAIN]))

    M = RHO * plane.direction(np.array([angle, angle + 90])).T
    x0 = np.linalg.solve(np.eye(2) - M, [1, 0])
    path = draw.square("The residuals, for that rotation", 1.1).path([0, 0], s.SOLUTION)
    rings = s.PLAIN.but(marker="o", size=7, hollow=True, width=1)
    path.path(plane.planar_run(M, x0, 0, 20).residuals, rings, first=0)
    dots = s.AA1.but(marker="o", size=3.5, width=1.4)
    path.path(plane.planar_run(M, x0, 1, 20).residuals, dots, first=0)
    return Drawing(
        [left, middle, path],
        f"The factor of AA(1) is {spread:.3f} for the real eigenvalues, and {turned:.3f} for the "
        f"rotation. The plain iteration has {RHO}, and the guarantee's bound is {_BOUND:.3f}. "
        f"AA(1) is slowest at the angle {max(by_angle, key=by_angle.__getitem__):.2f}°.",
    )
