"""The projection ratio θ of each step, on maps between a slow one and Newton's method."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .._solver import anderson
from .._solver.run import Run
from ..problems import with_spectrum
from .one_step import projected_norms

N, SLOWEST, GOAL = 20, 0.9, 1e-12
M = with_spectrum(N, largest=SLOWEST).M
_A, _BEND = np.eye(N) - M, 0.3


def towards_newton(share: float) -> Callable[[np.ndarray], np.ndarray]:
    """A blend of the slow map Mx - 0.3x² and Newton's step for its fixed point, 0.

    Newton's step has the Jacobian 0 there, so that of the blend is (1 - share) M.
    """

    def q(x: np.ndarray) -> np.ndarray:
        r = _A @ x + _BEND * x**2
        newton = np.linalg.solve(_A + np.diag(2 * _BEND * x), r) if share else 0
        return x - (1 - share) * r - share * newton

    return q


@lru_cache(maxsize=160)  # every stop of both sliders
def run_at(share: float, m: int) -> Run:
    return anderson(towards_newton(share), np.ones(N), m, max_iter=300, rtol=GOAL)


def gains(run: Run) -> np.ndarray:
    """θ_k = ‖z_k‖ / ‖r_k‖, the fraction of the residual that the blend of step k leaves."""
    return projected_norms(run) / run.residual_norms[:-1]
