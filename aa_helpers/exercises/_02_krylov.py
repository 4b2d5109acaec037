"""The exercises of lesson 02."""

from typing import Any

import numpy as np

from .. import residual_polynomial
from .._theory.plane import direction, planar_run
from ..problems import PROBLEM_1
from . import CodeExercise, Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs
from ._shared import Part, numbers
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("root-on-eigenvalue", "polynomials")
def _root_on_eigenvalue(angle: float, M: np.ndarray, k: int) -> Feedback:
    if not np.array_equal(M, PROBLEM_1.M):
        return wrong("Keep Problem 1's matrix. Press Reset to restore it.")
    if k != 2:
        return wrong("Set k = 2: the question is about p₂.")
    fast, slow = np.abs(
        residual_polynomial(planar_run(M, direction(angle), 1, 2), 2)([1 / 3, 2 / 3])
    )
    if fast < 0.002:
        return right("So r₂ has no mode for the eigenvalue 1/3. Two directions of x₀ do this.")
    if slow < 0.002:
        return wrong("The root is on 2/3, the other eigenvalue.")
    return wrong(f"|p₂(1/3)| = {fast:.3f}. Bring it under 0.002.")


Betas = list[np.ndarray]


def random_betas(rng: np.random.Generator, m: int, steps: int, given: int = 0) -> Betas:
    return [numbers(rng, min(k, m) if k >= given else 0) for k in range(steps)]


def recurrence(
    betas: Betas,
    first: list[np.ndarray],
    lam: Any,
    read: Part = np.asarray,
    column: Part = lambda p, i: p[-1] - p[-1 - i],
    back: int = 0,
    outside: bool = False,
) -> np.ndarray:
    p = list(first)
    for beta in betas[len(p) - 1 : len(betas) - back]:
        correction = sum(b * column(p, i) for i, b in enumerate(read(beta), start=1))
        p.append(lam * p[-1] + (1 if outside else lam) * correction)
    return p[-1]


def add_recurrence_slips(exercise: CodeExercise) -> None:
    exercise.mistake("Check the sign of β: βᵢ (pₖ − pₖ₋ᵢ) is added.", read=np.negative)
    exercise.mistake(
        "The coefficients are in reverse order: β[0] belongs to pₖ − pₖ₋₁.",
        read=np.flip,
    )
    exercise.mistake("The window is off by one: β[0] belongs to i = 1.", read=lambda beta: beta[1:])
    exercise.mistake(
        "The window is off by one: you leave out the oldest term.", read=lambda b: b[:-1]
    )
    exercise.mistake(
        "You use only the first β of each step. Sum over them all.", read=lambda b: b[:1]
    )
    exercise.mistake("Each β multiplies a difference, pₖ − pₖ₋ᵢ.", column=lambda p, i: p[-1 - i])
    exercise.mistake("The weight on pₖ is 1 + Σβᵢ, not 1.", column=lambda p, i: -p[-1 - i])
    exercise.mistake(
        "Every difference starts from the newest term: pₖ − pₖ₋ᵢ, not pₖ₋ᵢ₊₁ − pₖ₋ᵢ.",
        column=lambda p, i: p[-i] - p[-1 - i],
    )
    exercise.mistake("That is the result of one step earlier. Use all of betas.", back=1)


_LONG = 90  # steps: enough for the coefficients of the powers of λ to cancel every digit


def _polynomial_inputs(rng: np.random.Generator, case: int) -> Inputs:
    if case == 5:
        betas = [np.empty(0), *[np.array([0.9])] * (_LONG - 1)]
        return (betas, np.array([0.5, 0.9, 0.99]))
    return (random_betas(rng, 2 + case % 2, 3 + case), numbers(rng, 4 + case))


def _polynomial(betas: Betas, lam: np.ndarray, **slip: Any) -> np.ndarray:
    return recurrence(betas, [np.ones_like(lam)], lam, **slip)


_B = code_exercise(
    "polynomial",
    _polynomial,
    _polynomial_inputs,
    "the values of the last polynomial, an array shaped like lam",
)
add_recurrence_slips(_B)
_B.mistake("λ multiplies the whole blend, not only pₖ.", outside=True)
_B.mistake(
    "There is one factor λ too many: start from p₀ = 1.",
    lambda betas, lam: lam * _polynomial(betas, lam),
)
_B.symptom(
    "The factor λ is missing: each step multiplies the blend by it.",
    lambda answer, *_: np.allclose(answer, 1),
)
_B.symptom(
    "Short runs are right, but a long run is inaccurate. This happens if pₖ is expanded into "
    "powers of λ. Apply the recurrence to the values instead.",
    lambda _, betas, lam: len(betas) == _LONG,
)

WARM_UPS["mode-multiplier"] = WarmUp(
    -0.25,
    "p₂(λ) = 3λ² − 2λ, so the mode changes its sign and keeps a quarter of its size.",
    {
        0.25: "Check the sign. Use p₂(λ) = (1 + β₁)λ² − β₁λ, and not the plain iteration's λ².",
        -0.5: "That is the blend of p₁ and p₀. The step also multiplies it by λ.",
        1.75: "The weights must add up to 1, so the second weight is −β₁.",
        0.75: "The polynomial has two terms: p₂(λ) = (1 + β₁)λ² − β₁λ. Check both, with β₁ = 2.",
    },
)
