"""The exercises of lesson 10."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from .. import anderson, problems
from .._least_squares import regularised
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, matrix_and_two_vectors
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("harmless-shift", "regularisation")
def _harmless_shift(shift: float, scaled: bool) -> Feedback:
    def harmless(lam: float) -> bool:
        example = problems.REGULARISATION_EXAMPLE
        run = anderson(example.q, example.x0, max_iter=45, rtol=0, solve=regularised(lam))
        return bool(norm(run.iterates - example.solution, axis=1).min() < 1e-12)

    if scaled:
        return wrong("Use a fixed λ.")
    if not harmless(shift):
        if harmless(shift / 1000):
            return wrong("Close, but this takes more than 45 steps. Make λ a little smaller.")
        return wrong("This takes more than 45 steps. Compare λ with ‖rₖ − rₖ₋₁‖², not its root.")
    if harmless(10 * shift):
        return wrong("This λ is harmless, but so is a larger one.")
    return right("λ must not be much larger than ‖rₖ − rₖ₋₁‖² at the last step.")


def _backward_error(
    A: np.ndarray,
    b: np.ndarray,
    x: np.ndarray,
    top: Part = lambda A, b, x: A @ x - b,
    bottom: Part = lambda A, b, x: b + A * x,
    kind: Any = 2,
) -> float:
    return float(norm(top(A, b, x)) / bottom(norm(A, kind), norm(b), norm(x)))


_B = code_exercise("backward-error", _backward_error, matrix_and_two_vectors, "one number")
_B.mistake("Check the sign in the residual: it is Ax − b.", top=lambda A, b, x: A @ x + b)
_B.mistake("A * x multiplies entry by entry. Write A @ x.", top=lambda A, b, x: A * x - b)
_B.mistake("np.linalg.norm(A) is the Frobenius norm. Use np.linalg.norm(A, 2).", kind="fro")
_B.mistake(
    "The denominator needs ‖A‖ ‖x‖, which is usually more than ‖Ax‖.",
    lambda A, b, x: norm(A @ x - b) / (norm(b) + norm(A @ x)),
)
_B.mistake(
    "The whole of ‖b‖ + ‖A‖ ‖x‖ is the denominator: put it in brackets.",
    lambda A, b, x: norm(A @ x - b) / norm(b) + norm(A, 2) * norm(x),
)
_B.mistake("The denominator lacks ‖b‖.", bottom=lambda A, b, x: A * x)
_B.mistake("The denominator lacks ‖A‖.", bottom=lambda A, b, x: b + x)
_B.mistake("The denominator lacks ‖x‖.", bottom=lambda A, b, x: b + A)
_B.mistake(
    "The denominator lacks ‖A‖ ‖x‖. It is needed because A may be changed as well as b.",
    bottom=lambda A, b, x: b,
)
_B.mistake("That is the residual alone. Divide by ‖b‖ + ‖A‖ ‖x‖.", bottom=lambda *_: 1)

WARM_UPS["regularised-beta"] = WarmUp(
    4 / 3,
    "Without λ the coefficient would be 2. Here ‖w‖² is only twice λ, so λ matters.",
    {
        2: "That is β without regularisation. Compute ‖w‖²: is λ really much smaller?",
        -4 / 3: "Check the signs: w = rₖ − rₖ₋₁, and the formula begins with a minus sign.",
        -2: "Add λ to the denominator, and remember the minus sign in front of the fraction.",
        0: "The numerator is tiny, but so is the denominator. Cancel 10⁻¹⁶ from both.",
    },
)
