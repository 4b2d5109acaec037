"""The exercises of lesson 16."""

import numpy as np

from .._theory.momentum import best_beta, mode_factor
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, numbers


@slider_exercise("too-much-momentum", "momentum")
def _too_much_momentum(beta: float, largest: float, m: int) -> Feedback:
    excess = mode_factor(beta, largest) - largest
    if beta <= best_beta(largest):
        return wrong(
            "This β is not too large yet. Increase it beyond the minimum of the left curve."
        )
    if excess < -0.002:
        return wrong("That factor is still below ρ. Increase β further.")
    if excess > 0.002:
        return wrong("That factor is above ρ. Decrease β a little.")
    return right("Above the best β, the factor is √(βρ). This equals ρ when β = ρ.")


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
    "Those are the β coefficients. The weights add up to 1, and there is one more of them.",
    lambda rs: _betas(rs).squeeze(),
)
_B.mistake(
    "Check the sign: an older residual has the weight −βᵢ.",
    lambda rs: np.r_[1 - _betas(rs).sum(), _betas(rs)],
)
_B.mistake(
    "Your vector has the right direction. Scale it so that its entries add up to 1.",
    _from_gram,
    scale=lambda c: 1,
)
_B.mistake(
    "Divide the weights by their sum, not their length as a vector.",
    _from_gram,
    scale=np.linalg.norm,
)
_B.mistake(
    "α = 0 gives the shortest vector, but it is not allowed: the weights must add up to 1.",
    lambda rs: 0 * rs[:, 0],
)
_B.symptom(
    "You returned one number too many. If the last is a Lagrange multiplier, remove it.",
    lambda answer, rs: answer.shape == (len(rs) + 1,) and np.allclose(answer[:-1], _weights(rs)),
)
