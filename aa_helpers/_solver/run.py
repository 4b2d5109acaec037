"""The record of one run of the solver."""

from collections import deque
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .messages import Ending, describe
from .point import Point

Status = Literal["converged", "max_iter", "diverged"]

_STATUS: dict[str, Status] = {
    "max_iter": "max_iter",
    "not finite": "diverged",
    "ran away": "diverged",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """What `anderson` did in its K steps. Step k leads from x_k to x_{k+1}.

    With ``keep_history=False``, `iterates`, `residuals` and `betas` hold only the last window.
    A point that was rejected, or that gave NaN or overflow, is not an iterate.
    """

    x: np.ndarray
    """The last iterate x_K, in the shape of x0."""
    iterates: np.ndarray
    """x_0 … x_K, along the first axis."""
    residuals: np.ndarray
    """r_k = x_k - q(x_k), along the first axis."""
    residual_norms: np.ndarray
    """‖r_0‖ … ‖r_K‖ in the 2-norm."""
    betas: list[np.ndarray]
    """``betas[k]`` gives x_{k+1}; its entry i - 1 multiplies q(x_k) - q(x_{k-i})."""
    status: Status
    """``"converged"``, ``"max_iter"`` or ``"diverged"``."""
    evaluations: int
    """The number of calls of q, including those that gave no iterate."""
    rejected: list[int]
    """Each k at which the safeguard rejected a point: x_{k+1} is then the plain step."""
    _ending: Ending
    _damping: float
    _extra_guesses: int

    @property
    def message(self) -> str:
        """The outcome, the residual reached, and what to try if there is a problem."""
        norms, rejected = self.residual_norms, len(self.rejected)
        return describe(self._ending, norms, self.iterates, self.residuals, rejected)

    def __repr__(self) -> str:
        return f"<Run: {self.message}>"


class History:
    """A run in the making. `window` limits it to that many steps, but for the residual norms."""

    def __init__(self, first: Point, window: int | None) -> None:
        span = None if window is None else window + 1
        # The window holds q(x) anyway, so keeping that and not r saves a vector a step.
        self._iterates, self._values = deque([first.x], span), deque([first.qx], span)
        self._betas: deque[np.ndarray] = deque(maxlen=window)
        self._norms = [first.r_norm]
        self.rejected: list[int] = []

    def add(self, point: Point, beta: np.ndarray) -> None:
        self._iterates.append(point.x)
        self._values.append(point.qx)
        self._norms.append(point.r_norm)
        self._betas.append(beta)

    def reject(self) -> None:
        self.rejected.append(len(self._norms) - 1)

    def finish(self, ending: Ending, evaluations: int, damping: float, extra_guesses: int) -> Run:
        iterates, values = np.concatenate(self._iterates), np.concatenate(self._values)
        reusable = values if values.dtype == iterates.dtype else None
        residuals = np.subtract(iterates, values, out=reusable)
        return Run(
            x=self._iterates[-1].reshape(ending.shape).copy()[()],
            iterates=iterates.reshape(-1, *ending.shape),
            residuals=residuals.reshape(-1, *ending.shape),
            residual_norms=np.array(self._norms),
            betas=list(self._betas),
            status=_STATUS.get(ending.reason, "converged"),
            evaluations=evaluations,
            rejected=self.rejected,
            _ending=ending,
            _damping=damping,
            _extra_guesses=extra_guesses,
        )
