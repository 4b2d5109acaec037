"""The exercises of lesson 15."""

import numpy as np

from .._recurrence import nearest_on_line
from .._theory import plane
from .._theory.symmetric import aa1_factor
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs
from ._shared import Part, numbers

_SHARE = 0.99


@slider_exercise("no-gain", "factor_formula")
def _no_gain(angle: float, first: float, second: float) -> Feedback:
    M, rho = np.diag([first, second]), max(abs(first), abs(second))
    if not 0.5 <= rho <= 0.8:
        return wrong(f"Keep ρ(M) from 0.5 to 0.8. It is {rho:.3g}.")
    if plane.long_factor(M, angle)[0] >= _SHARE * rho:
        return right(
            "With eigenvalues ±λ, AA(1) from its slowest start is no faster than the plain "
            "iteration. Exercise C shows why."
        )
    if (worst := aa1_factor(M)) >= (_SHARE + 0.001) * rho:
        return wrong("This M is a good choice. Now drag the start to the triangle.")
    advice = "Give λ₁ and λ₂ opposite signs." if first * second >= 0 else "Make them equal in size."
    return wrong(f"Even the largest factor is only {worst / rho:.1%} of ρ(M). {advice}")


def _matrix_and_three_residuals(rng: np.random.Generator, case: int) -> Inputs:
    (a, b, c), old = numbers(rng, 3), numbers(rng, 2)
    M = np.array([[a, b], [b, c]])
    return M, old, M @ old, M @ nearest_on_line(M @ old, old)


def _cot(u: np.ndarray, v: np.ndarray) -> float:
    return u @ v / (u[0] * v[1] - u[1] * v[0])


def _kept(
    M: np.ndarray,
    old: np.ndarray,
    r: np.ndarray,
    new: np.ndarray,
    cot: Part = _cot,
    mix: Part = lambda trace, det, c, d: det * d - trace * c,
) -> float:
    return mix(np.trace(M), np.linalg.det(M), cot(r, r - old), cot(r, new - r))


_B = code_exercise("remembered-number", _kept, _matrix_and_three_residuals, "the number E_k")
_B.mistake(
    "That is the tangent. Divide the dot product by the cross product.",
    cot=lambda u, v: 1 / _cot(u, v),
)
_B.mistake(
    "An angle has a sign, so do not take an absolute value.", cot=lambda u, v: abs(_cot(u, v))
)
_B.mistake(
    "The sign is wrong. Check that you use u × v = u₁v₂ − u₂v₁, and E = δd − τc.",
    cot=lambda u, v: _cot(v, u),
)
_B.mistake(
    "δ must multiply d, the cotangent for the side after the tip.",
    mix=lambda trace, det, c, d: det * c - trace * d,
)
_B.mistake(
    "You have exchanged the trace τ and the determinant δ.",
    mix=lambda trace, det, c, d: trace * d - det * c,
)
_B.mistake("Subtract τc instead of adding it.", mix=lambda trace, det, c, d: det * d + trace * c)
_B.mistake(
    "That is the height above the ruler. Multiply it by δ.",
    mix=lambda t, det, c, d: d - t * c / det,
)
