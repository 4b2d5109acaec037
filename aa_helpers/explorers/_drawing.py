"""Panels, marks and handles for the 2 × 2 problems."""

from typing import Any

import numpy as np

from .._figures.scene import ACROSS, Axis, Chart, along
from .._least_squares import NEGLIGIBLE, norm
from .._theory import plane
from . import _styles as s
from ._histories import method

START = s.HANDLE.but(label="x₀", is_data=True)
ANGLE_AXIS = Axis("angle of x₀ (degrees)", 0, 360, ticks=(0, 90, 180, 270, 360))


def ceiling(value: float) -> float:
    """An upper limit for factors that changes in coarse steps, so the axes mostly stay put."""
    return next((top for top in (1.05, 2.1, 4.2) if value <= top), 8.4)


def factor_panel(title: str, M: np.ndarray, m: int | None, angle: float, count: int) -> Chart:
    angles, factors = plane.factors_by_angle(M, m, count)
    rho = plane.spectral_radius(M)
    top = ceiling(max(rho, factors.max()) + 0.04)
    panel = Chart(title, ANGLE_AXIS, Axis("factor σ₁₀₀", -0.04 * top, top), inline=True)
    panel.level(rho, s.PLAIN.named("plain: ρ(M)")).plot(angles, factors, s.AA.named(method(m)))
    here = angle, plane.factor(M, angle, m)
    return panel.handle(here, START.but(answer=True), angle=ACROSS.snapping(plane.eigen_angles(M)))


def grab_start(panel: Chart, M: np.ndarray, angle: float, radius: float = 1) -> Chart:
    """x₀ as a handle that goes round a circle, and catches on the eigenvectors."""
    rail = along(lambda angles: radius * plane.direction(angles)).snapping(plane.eigen_angles(M))
    return panel.handle(radius * plane.direction(angle), START, angle=rail)


def grab_residual(
    panel: Chart, M: np.ndarray, angle: float, length: float, name: str = "r₀", square: bool = False
) -> Chart:
    """r₀ = A x₀ as a handle for the angle, on a circle, or on a square that catches on stalls."""

    def tips(angles: np.ndarray) -> np.ndarray:
        rs = plane.direction(angles) @ (np.eye(2) - M).T
        sizes = np.linalg.norm(rs, np.inf if square else 2, axis=-1, keepdims=True)
        return length * rs / np.where(sizes > NEGLIGIBLE, sizes, 1)

    stalls = plane.stalling_angles(M) if square else []
    rail = along(tips).snapping([*stalls, *plane.eigen_angles(M)])
    return panel.handle(tips(np.array(angle)), s.HANDLE.named(name), angle=rail)


def square(title: str, reach: float = 1.25, wide: float = 1, name: str = "", **more: Any) -> Chart:
    x = Axis(f"first entry{name}", -reach * wide, reach * wide)
    return Chart(title, x, Axis(f"second entry{name}", -reach, reach), equal=True, **more)


def eigenlines(panel: Chart, M: np.ndarray, style: s.Style = s.GUIDE) -> None:
    lines = plane.eigenvectors(M)[..., None] * [-99, 99]
    panel.curves(lines[:, 0], lines[:, 1], style.named("eigenvectors"))


def line(panel: Chart, a: np.ndarray, b: np.ndarray, style: s.Style) -> None:
    """The whole line through two points, if they differ."""
    length = norm(a - b)
    panel.path(a + np.outer([-99, 99], (a - b) / length if length > NEGLIGIBLE else 0 * a), style)


def vector(panel: Chart, v: np.ndarray, name: str, style: s.Style, turn: float = 0) -> None:
    """An arrow from the origin, named beyond its tip or `turn` degrees to the side."""
    x, y = v + 0.16 * panel.y.high * plane.direction(plane.angle_of(v) + turn) * [1.3, 1]
    panel.arrow([0, 0], v, style.named("")).text(x, y, name, style)


def right_angle(panel: Chart, corner: np.ndarray, along: np.ndarray, size: float = 0.09) -> None:
    """Mark the angle at `corner` between the way to the origin and the direction `along`."""
    if norm(corner) > 0.02 and norm(along) > NEGLIGIBLE:
        side = min(size * panel.y.high, 0.8 * norm(corner))
        u, v = -side * corner / norm(corner), side * along / norm(along)
        panel.path(corner + np.array([u, u + v, v]), s.Style(s.INK, width=1.3))
