"""Panels that show many runs at once (σ_k curves, factor maps), shared by several lessons."""

import numpy as np

from .._figures.controls import SliderControl
from .._figures.scene import Axis, Chart, ColourScale
from . import _styles as s
from ._histories import step_axis

STEPS = 100
COUNT = SliderControl("random starts", [10, 20, 50, 100, 200, 500, 1000], 200)
_SHOWN = np.r_[1:20, 20 : STEPS + 1 : 5]  # σ_k soon changes too slowly to need every step


def sigma_panel(plain: np.ndarray, top: float, *fans: tuple[np.ndarray, s.Style]) -> Chart:
    """σ_k of many runs, each given as a column."""
    panel = Chart("One curve for each start", step_axis(STEPS), Axis("σₖ", 0, top))
    for sigmas, style in ((plain, s.PLAIN.but(line="-")), *fans):
        if sigmas.size:
            panel.curves(_SHOWN, sigmas[_SHOWN - 1].T, style.but(width=0.5, alpha=0.7))
    return panel


def factor_map(
    title: str, factors: np.ndarray, x: Axis, y: Axis, equal: bool = True, least: float = 0.45
) -> Chart:
    """A square grid of factors as colours."""
    finite = factors[np.isfinite(factors)]
    most = np.quantile(finite, 0.9) if finite.size else 1  # the bar says if the rest run past it
    top = next((top for top in (least, 0.75, 1.0, 2.0) if most <= top), 4.0)
    scale = ColourScale("factor σ₁₀₀", 0, top)
    side = round(np.sqrt(factors.size))
    return Chart(title, x, y, equal, scale).image(factors.reshape(side, side))
