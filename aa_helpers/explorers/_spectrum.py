"""The eigenvalue panel, with its handles and remarks, for the explorers of larger problems."""

import numpy as np

from .._figures.controls import SliderControl, evenly
from .._figures.scene import ACROSS, UP, Axis, Chart
from .._theory.spectrum import N
from . import _styles as s


def largest_slider(default: float = 0.95, top: float = 0.99) -> SliderControl:
    return SliderControl("largest λ", evenly(0.5, top, 0.01), default)


HEIGHT = SliderControl("ellipse height", evenly(0.0, 1, 0.02), 0.0)


def spectrum_panel(
    lam: np.ndarray, largest: float, height: float, smallest: float | None = None
) -> Chart:
    """The eigenvalues, with handles for the ends and the height of their ellipse."""
    reach = 1.15 if smallest is None else 1.6
    x, y = Axis("real part", -reach, reach), Axis("imaginary part", -1.15, 1.15)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 121))
    panel = Chart(f"The {N} eigenvalues of M", x, y, equal=True)
    panel.plot(circle.real, circle.imag, s.GUIDE.named("unit circle"))
    panel.plot(lam.real, lam.imag, s.EIGENVALUES.but(size=3.5))
    return grab_ellipse(panel, largest, height, smallest)


def grab_ellipse(
    panel: Chart, largest: float, height: float, smallest: float | None = None
) -> Chart:
    """Without `smallest`, the left end is fixed at 0."""
    if smallest is not None:
        panel.handle((smallest, 0), smallest=ACROSS)
    panel.handle(((largest + (smallest or 0)) / 2, height), height=UP)
    return panel.handle((largest, 0), largest=ACROSS)


def spectrum_remark(lam: np.ndarray) -> str:
    if np.abs(lam - 1).min() < 1e-12:
        return " 1 is an eigenvalue: A is singular, and part of the error can never be removed."
    if (rho := np.abs(lam).max()) >= 1 - 1e-12:
        return f" ρ(M) = {rho:.3g}, so the plain iteration does not converge."
    return ""
