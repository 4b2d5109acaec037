"""Drawing helpers for the geometry of one step of AA(1), shared by lessons 04 to 07."""

import numpy as np

from .. import Run
from .._figures.scene import Chart
from .._least_squares import NEGLIGIBLE, norm, row_norms
from .._recurrence import nearest_on_line
from .._theory.one_step import projected_norms
from .._theory.plane import angle_of, direction
from . import _drawing as draw, _styles as s

RESIDUAL = s.Style(s.INK, width=1.6)
PROJECTION = s.Style(s.ORANGE, width=2.5)
CIRCLE = direction(np.linspace(0, 360, 91))
SCALED_START = "x₀ is scaled so that the larger entry of r₀ is ±1."


def percent(share: float) -> str:
    """With one more digit near 0% and 100%, so that neither is claimed by rounding."""
    return f"{share:.1%}" if 5e-4 < min(share, abs(share - 1)) < 0.01 else f"{share:.0%}"


def write(panel: Chart, point: np.ndarray, words: str, size: float = 11) -> None:
    panel.text(point[0], point[1], words, RESIDUAL, size)


def draw_triangle(
    panel: Chart, old: np.ndarray, r: np.ndarray, names: tuple[str, str] = ("rₖ₋₁", "rₖ")
) -> None:
    """Two residuals and their line. The names lean apart, so they never meet."""
    draw.line(panel, r, old, s.GUIDE)
    way = direction(angle_of(r - old))
    away = np.array([way[1], -way[0]])
    away = away if away @ r >= 0 else -away
    gap = 0.045 * (panel.y.high - panel.y.low)
    # The older residual often carries a handle, whose halo its name must clear.
    for v, name, lean, room in ((old, names[0], -1, 1.5), (r, names[1], 1, 1)):
        x, y = v + gap * (1.3 * room * away + lean * way) * [1 + 0.15 * len(name), 1]
        if abs(x) > (edge := panel.x.high - 0.6 * gap * len(name)) > abs(v[0]) - gap:
            x, y = np.copysign(edge, x), v[1] + np.copysign(1.8 * room * gap, y - v[1])
        panel.arrow([0, 0], v, RESIDUAL).text(x, y, name, RESIDUAL)


def draw_height(
    panel: Chart,
    old: np.ndarray,
    r: np.ndarray,
    name: str = "zₖ",
    style: s.Style = PROJECTION,
    mark: float = 0.09,
) -> np.ndarray:
    """The perpendicular from the origin to the line through two residuals. Returns its foot."""
    foot = nearest_on_line(r, old)
    draw.right_angle(panel, foot, r - old, mark)
    panel.arrow([0, 0], foot, style.named(name))
    return foot


def stretch_panel(title: str, M: np.ndarray, z: np.ndarray, least: float = 1.3) -> Chart:
    """What M does to every direction, and to that of z. Lengths are in units of ‖z‖."""
    image = CIRCLE @ M.T
    longest = row_norms(image).max()
    reach = next((reach for reach in (least, 3.3) if longest <= 0.93 * reach), 6.3)
    panel = draw.square(title, reach, name=" / ‖zₖ‖")
    panel.path(CIRCLE, PROJECTION.but(width=1)).path(image, s.FAINT.but(width=2))
    if longest > 1 + 1e-12:
        outside = np.where(row_norms(image)[:, None] > 1, image, np.nan)
        panel.path(outside, s.Style(s.WINE, "stretched", width=3, answer=True))
    unit = z / norm(z) if norm(z) > NEGLIGIBLE else np.zeros(2)
    panel.arrow([0, 0], unit, PROJECTION.named("zₖ"))
    return panel.arrow([0, 0], M @ unit, s.AA.named("rₖ₊₁"))


def work_panel(panel: Chart, run: Run) -> Chart:
    """A history, with each step split into its projection and its product with M."""
    size = run.residual_norms[0] or 1
    norms, feet = run.residual_norms / size, projected_norms(run) / size
    floor, steps = panel.y.low / 10, np.arange(len(feet))[:, None]
    norms, feet = np.maximum(norms, floor), np.maximum(feet, floor)
    panel.curves(steps + [0, 1], np.c_[feet, norms[1:]], s.AA.but(label="times M", answer=False))
    panel.inline = False
    return panel.curves(steps + [0, 0], np.c_[norms[:-1], feet], PROJECTION.named("projection"))


def grab_first_direction(panel: Chart, M: np.ndarray, angle: float, length: float) -> Chart:
    """The direction of r₀ as a handle on a ring, for a picture that may be of a later step."""
    panel.path(length * CIRCLE[::2], s.GUIDE.but(line=":", width=0.8))
    return draw.grab_residual(panel, M, angle, length, "direction of r₀")
