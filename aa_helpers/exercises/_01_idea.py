"""The exercises of lesson 01."""

import numpy as np
from numpy.linalg import norm

from .._theory.plane import direction, planar_run
from ..problems import PROBLEM_1
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs, as_code
from ._shared import Formula, Map, Part, numbers
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("no-better", "nearest_point")
def _no_better(beta: float, k: int, angle: float) -> Feedback:
    betas = planar_run(PROBLEM_1.M, direction(angle), 1, k + 1).betas
    best = betas[min(k, len(betas) - 1)][0]
    if abs(best) < 0.05:
        return wrong("At this step the best β is almost 0. Choose another step or angle.")
    if abs(beta - 2 * best) <= 0.011:
        return right("The length is symmetric about its minimum, so this is twice the best β.")
    if abs(beta - best) <= 0.02:
        return wrong("That is the best β. Find one that gives the same length as β = 0.")
    if beta * best < 0:
        return wrong("Check the sign of β: on this side of 0 the length only grows.")
    if abs(beta) <= 0.011:
        return wrong("That is β = 0 itself. There is one other β with the same length.")
    if abs(beta) < abs(2 * best):
        return wrong("This β still gives a shorter residual than β = 0. Go further from 0.")
    return wrong("This β gives a longer residual than β = 0. Come back towards the best β.")


def _one_step_inputs(rng: np.random.Generator, case: int) -> Inputs:
    M, (x, x_old) = numbers(rng, 2 + case, 2 + case), numbers(rng, 2, 2 + case)
    q = Formula(lambda v: np.cos(M @ v), f"lambda v: np.cos({as_code(M)} @ v)")
    if case >= 3:  # the residuals are equal in one entry, or in all
        x, x_old = np.array([1.0, 2]), np.array([1.0, 2] if case == 4 else [4.0, 3])
        q = Formula(lambda v: v + 1, "lambda v: v + 1")
    if case == 3:
        q = Formula(lambda v: v * [1, 0.5] + [1, 0], "lambda v: v * [1, 0.5] + [1, 0]")
    return (q, x, x_old)


def one_step(
    q: Map,
    x: np.ndarray,
    old: np.ndarray,
    beta: Part = lambda r, w: -(r @ w) / (w @ w),
    r_sign: int = 1,
    mix: Part | None = None,
) -> np.ndarray:
    r, r_old, mix = x - r_sign * q(x), old - r_sign * q(old), mix or q
    return mix(x) + (beta(r, r - r_old) if (r != r_old).any() else 0) * (mix(x) - mix(old))


_B = code_exercise(
    "one-step", one_step, _one_step_inputs, "the next iterate, an array shaped like x"
)
_B.mistake(
    "Check the sign of β: it makes ‖r + βw‖ smallest, with w = r − r_old.",
    beta=lambda r, w: r @ w / (w @ w),
)
_B.mistake("β lacks its denominator, ‖r − r_old‖².", beta=lambda r, w: -(r @ w))
_B.mistake(
    "The denominator of β is the square of ‖r − r_old‖.", beta=lambda r, w: -(r @ w) / norm(w)
)
_B.mistake("Divide by ‖r − r_old‖², not by ‖r‖².", beta=lambda r, w: -(r @ w) / (r @ r))
_B.mistake("The numerator of β has r in it, not r_old.", beta=lambda r, w: (w - r) @ w / (w @ w))
_B.mistake("Start from q(x), not from q(x_old).", beta=lambda r, w: -(r @ w) / (w @ w) - 1)
_B.mistake("β is one number: use @ for the inner products, not *.", beta=lambda r, w: -r / w)
_B.mistake(
    "That is a plain step. That is right only if every entry of r − r_old is 0.",
    beta=lambda r, w: 0,
)
_B.mistake("With equal residuals, take a plain step: return q(x).", lambda q, x, old: x)
_B.mistake(
    "Applying q to the blend is right only if q is linear. Blend q(x) and q(x_old) instead.",
    lambda q, x, old: q(one_step(q, x, old, mix=np.asarray)),
)
_B.mistake("Check the sign in the residual: it is x − q(x).", r_sign=-1)
_B.mistake("You mixed x and x_old. Mix q(x) and q(x_old).", mix=np.asarray)
_B.symptom(
    "With equal residuals you divide by zero. Take β = 0 then.",
    lambda answer, q, x, old: (x == old).all() and np.isnan(answer).all(),
)
_B.symptom(
    "Different iterates can have equal residuals. Compare the residuals, not x and x_old.",
    lambda answer, q, x, old: (x - q(x) == old - q(old)).all() and np.isnan(answer).all(),
)

WARM_UPS["best-beta"] = WarmUp(
    0.2,
    "The blend is then (0.4, 1.2), which is perpendicular to w = r₁ − r₀ = (−3, 1).",
    {
        -0.2: "Check the sign: β = −r₁ᵀw / wᵀw, with w = r₁ − r₀.",
        2: "That is −r₁ᵀw. Now divide it by wᵀw.",
        1: "Divide by wᵀw, not by r₁ᵀr₁.",
        1.2: "The numerator uses the newer residual, r₁, and not r₀.",
        2 / 10**0.5: "Divide by the square of the length of w, not by the length.",
    },
)
