"""The record of one run of the solver."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Status = Literal["converged", "max_iter", "diverged"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """What `anderson` did in its K steps.

    With ``keep_history=False``, `iterates`, `residuals` and `betas` hold only the last window.
    """

    x: np.ndarray
    """The last iterate x_K, in the shape of x0."""
    iterates: np.ndarray
    """x_0 … x_K, along the first axis."""
    residuals: np.ndarray
    """r_k = x_k - q(x_k), along the first axis."""
    residual_norms: np.ndarray
    """‖r_0‖ … ‖r_K‖ in the 2-norm. Each cost one evaluation of q."""
    betas: list[np.ndarray]
    """``betas[k]`` made x_{k+1}; its entry i - 1 multiplies q(x_k) - q(x_{k-i})."""
    status: Status
    """``"converged"``, ``"max_iter"`` or ``"diverged"``."""
    message: str
    """The outcome in a sentence, and what to try if it is a bad one."""
    _damping: float
    _extra_guesses: int

    def __repr__(self) -> str:
        return f"<Run: {self.message}>"


def describe(status: Status, norms: list[float]) -> str:
    steps = len(norms) - 1
    if status == "converged":
        return f"Converged at step {steps}."
    if status == "diverged":
        if not np.isfinite(norms[0]):
            return "q(x0) is NaN or overflows. Check q, or try another x0."
        return (
            f"Diverged: NaN or overflow after step {steps}. "
            "Try damping below 1, or an x0 nearer to the solution."
        )
    if norms[-1] < norms[0]:
        advice = "Try a larger max_iter or m, or a looser tolerance."
    else:
        advice = "Try damping below 1, another m or another x0, and check that q has a fixed point."
    return f"Stopped at step {steps} with ‖r‖ = {norms[-1]:.2g}, from {norms[0]:.2g}. {advice}"
