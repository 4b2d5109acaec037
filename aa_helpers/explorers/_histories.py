"""Panels and phrases about convergence histories."""

from typing import Any

import numpy as np

from .._figures.axis import Axis, power_of_ten
from .._figures.scene import Chart
from .._theory.statements import Trial, judge

_SHARE = "‖rₖ‖ / ‖r₀‖"


def step_axis(last: int) -> Axis:
    return Axis("step k", 0, last, steps=True)


def history_panel(
    title: str, steps: int, low: float = 1e-10, high: float = 1e2, label: str = _SHARE, **more: Any
) -> Chart:
    return Chart(title, step_axis(steps), Axis(label, low, high, log=True), inline=True, **more)


def beta_panel(title: str, steps: int, low: float = -1.5, high: float = 4) -> Chart:
    return Chart(title, step_axis(steps), Axis("βₖ", low, high))


def steps_to(norms: np.ndarray, goal: float) -> str:
    reached = np.flatnonzero(norms <= goal)
    return str(reached[0]) if reached.size else f"over {len(norms) - 1}"


def race(histories: dict[str, np.ndarray]) -> str:
    counts = (f"{name} {steps_to(relative(norms), 1e-8)}" for name, norms in histories.items())
    return f"Steps to divide the residual by 10⁸: {', '.join(counts)}."


def method(m: int | None) -> str:
    return "AA(∞)" if m is None else f"AA({m})"


def superscript(power: int) -> str:
    return power_of_ten(power)[2:] or "⁰"


def findings(trial: Trial, *numbers: str, **options: float) -> str:
    return " ".join(str(judge(number, trial, **options)) for number in numbers)


def relative(norms: np.ndarray) -> np.ndarray:
    return norms / norms[0] if len(norms) and 0 < norms[0] < np.inf else norms


def roots(sizes: np.ndarray) -> np.ndarray:
    """The k-th root of entry k, for k = 1, 2, …"""
    return (sizes[1:].T ** (1 / np.arange(1, len(sizes)))).T
