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
        return right("With eigenvalues ±λ, the slowest start gains nothing. Exercise C says why.")
    if (worst := aa1_factor(M)) >= (_SHARE + 0.001) * rho:
        return wrong("This M will do. Now drag the start to the triangle.")
    advice = "Give λ₁ and λ₂ opposite signs." if first * second >= 0 else "Make them equal in size."
    return wrong(f"Even the slowest start has only {worst / rho:.1%} of ρ(M). {advice}")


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
_B.mistake("That is the tangent. Put the dot product on top.", cot=lambda u, v: 1 / _cot(u, v))
_B.mistake("An angle has a sign: take no absolute value.", cot=lambda u, v: abs(_cot(u, v)))
_B.mistake("The sign is wrong. Is it u₁v₂ − u₂v₁, and δd − τc?", cot=lambda u, v: _cot(v, u))
_B.mistake("δ goes with the side after the tip.", mix=lambda trace, det, c, d: det * c - trace * d)
_B.mistake("τ and δ have changed places.", mix=lambda trace, det, c, d: trace * d - det * c)
_B.mistake("Subtract τc.", mix=lambda trace, det, c, d: det * d + trace * c)
_B.mistake(
    "That is the height above the ruler. Multiply it by δ.",
    mix=lambda t, det, c, d: d - t * c / det,
)
