"""Solver controls and descriptions of how a run ended, for the explorers of applications."""

from typing import Any

import numpy as np

from .. import Run
from .._figures.controls import Choice, SliderControl, evenly
from .._figures.scene import Chart
from . import _styles as s
from ._controls import Window
from ._histories import relative

FELL_BACK = s.Style(s.WINE, "fell back on the plain step", hollow=True, answer=True).dots(7)
_MOST_RINGS = 25
GUARD = Choice("guard", {name: name for name in ("none", "safeguard", "objective")})


def solver_controls(m: int) -> dict[str, Any]:
    return {
        "m": Window(m),
        "damping": SliderControl("damping", evenly(0.1, 1.5, 0.05), 1.0),
        "restart": Choice("full window", {"slides": False, "restarts": True}),
    }


def mark_fallbacks(panel: Chart, run: Run, values: np.ndarray) -> Chart:
    """Ring the iterates that stand in for rejected ones, on a curve with a value for each step."""
    steps = np.array(run.rejected, int) + 1
    steps = steps[steps < len(values)]  # the plain step may have failed too
    if steps.size > _MOST_RINGS:  # they would bury the curve, so they go along the top
        return panel.plot(steps, np.full(steps.size, panel.y.high / 2), FELL_BACK.but(size=3))
    return panel.plot(steps, values[steps], FELL_BACK) if steps.size else panel


def steps_shown(*runs: Run, most: int) -> int:
    """The end of a step axis that these runs fill."""
    longest = max(len(run.residual_norms) for run in runs) - 1
    ends = (10, 25, 50, 100, 200, 500, 1000, 2000, 5000)
    return min(most, next((end for end in ends if end >= longest), most))


def outcome(run: Run) -> str:
    """How a run ended, to follow the name of its method."""
    noun = "evaluations" if run.evaluations > 1 else "evaluation"
    calls = f"{run.evaluations:,} {noun}"
    left = relative(run.residual_norms)[-1]
    match run._ending.reason:
        case "tolerance":
            return f"converges in {calls} of q"
        case "rounding":
            return f"converges to the rounding level of q in {calls}"
        case "ran away":
            return f"diverges: x has become huge after {calls}"
        case "not finite":
            return f"{'diverges to' if left > 1e3 else 'stops at'} NaN or overflow after {calls}"
    # However large, that may be a growth that passes. Only an overflow shows divergence.
    return f"{'has grown to' if left > 1e3 else 'is at'} {left:.1e} of ‖r₀‖ after {calls}"
