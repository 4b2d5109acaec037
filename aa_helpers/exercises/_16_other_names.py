"""The exercises of lesson 16."""

import numpy as np

from .._theory.momentum import best_beta, mode_factor
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, numbers


@slider_exercise("too-much-momentum", "momentum")
def _too_much_momentum(beta: float, largest: float, m: int) -> Feedback:
    excess = mode_factor(beta, largest) - largest
    if beta <= best_beta(largest):
        return wrong("This β is not too large yet. Go on, past the bottom of the valley.")
    if excess < -0.002:
        return wrong("That factor is still below ρ. Raise β further.")
    if excess > 0.002:
        return wrong("That factor is above ρ. Come back a little.")
    return right("Past the best β the factor is √(βρ), which is ρ at β = ρ.")


def _betas(rs: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq((rs[0] - rs[1:]).T, -rs[0])[0]


def _weights(rs: np.ndarray) -> np.ndarray:
    beta = _betas(rs)
    return np.r_[1 + beta.sum(), -beta]


def _from_gram(rs: np.ndarray, scale: Part) -> np.ndarray:
    c = np.linalg.solve(rs @ rs.T, np.ones(len(rs)))
    return c / scale(c)


_B = code_exercise(
    "diis-weights",
    _weights,
    lambda rng, case: (numbers(rng, 2 + case // 2, 3 + case),),
    "one weight for each row of rs",
)
_B.mistake(
    "Those are the β. The weights are one more in number, and add up to 1.",
    lambda rs: _betas(rs).squeeze(),
)
_B.mistake(
    "Check the sign: an older residual has the weight −βᵢ.",
    lambda rs: np.r_[1 - _betas(rs).sum(), _betas(rs)],
)
_B.mistake("The direction is right. Scale it to add up to 1.", _from_gram, scale=lambda c: 1)
_B.mistake("Make their sum 1, not their length.", _from_gram, scale=np.linalg.norm)
_B.mistake("With no condition, α = 0 wins. The weights must add up to 1.", lambda rs: 0 * rs[:, 0])
_B.symptom(
    "One number too many. If it is the Lagrange multiplier, leave it off.",
    lambda answer, rs: answer.shape == (len(rs) + 1,) and np.allclose(answer[:-1], _weights(rs)),
)
