"""The exercises of lesson 11."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from .. import anderson, problems
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs, as_code
from ._shared import Formula, Part, numbers
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("far-fixed-point", "basins")
def _far_fixed_point(first: float, second: float) -> Feedback:
    x0 = np.array([first, second])
    run = anderson(problems.PROBLEM_3.q, x0, max_iter=200, rtol=0, atol=1e-12)
    if run.status != "converged":
        return wrong("From here AA(1) reaches neither fixed point. Try the sand-coloured starts.")
    if norm(run.x) < 0.1:
        return wrong("From here AA(1) reaches the origin. Try the sand-coloured starts.")
    if norm(x0) >= norm(x0 - run.x):
        return wrong(
            "AA(1) reaches the other fixed point, but that is the nearer one. "
            "Move the start down within the sand-coloured region."
        )
    return right("AA does not always converge to the solution that is nearest to the start.")


def _curved_inputs(rng: np.random.Generator, case: int) -> Inputs:
    # The first Jacobian has the eigenvalues −0.8 and 0.3, so that signs matter.
    J = numbers(rng, 2 + case, 2 + case) if case else np.array([[-0.7, 0.5], [0.2, 0.2]])
    x = numbers(rng, len(J))
    q = Formula(
        lambda v: x + J @ np.sin(v - x) + (v - x) ** 2 / 10,
        f"lambda v, x={as_code(x)}: x + {as_code(J)} @ np.sin(v - x) + (v - x) ** 2 / 10",
    )
    return (q, x.copy())


def _radius(J: np.ndarray) -> float:
    return np.abs(np.linalg.eigvals(J)).max()


def _local_factor(q: Part, x: np.ndarray, size: Part = _radius) -> Any:
    steps = 1e-20j * np.eye(len(x))  # a complex step has no cancellation
    return size(np.transpose([q(x + step).imag * 1e20 for step in steps]))


_B = code_exercise(
    "local-factor", _local_factor, _curved_inputs, "one number, right to five digits"
)
_B.mistake(
    "You differentiated the residual x − q(x). Differentiate q.",
    size=lambda J: _radius(np.eye(len(J)) - J),
)
_B.mistake(
    "That is the norm of the Jacobian. The factor is its spectral radius.",
    size=lambda J: norm(J, 2),
)
_B.mistake("That is the Frobenius norm. The factor is the spectral radius.", size=norm)
_B.mistake(
    "Take abs of the eigenvalues first: they may be negative, or complex.",
    size=lambda J: np.linalg.eigvals(J).max(),
)
_B.mistake(
    "That is the smallest eigenvalue in size. The factor is the largest.",
    size=lambda J: np.abs(np.linalg.eigvals(J)).min(),
)
_B.mistake("The entries of the Jacobian are not its eigenvalues.", size=lambda J: np.abs(J).max())
_B.mistake(
    "Twice too large: a central difference spans 2h, so divide by 2h.",
    size=lambda J: 2 * _radius(J),
)
_B.mistake(
    "Twice too small: a one-sided difference spans h, so divide by h.",
    size=lambda J: _radius(J) / 2,
)
_B.symptom(
    "Close, but not to five digits. A large h gives an error from curvature, and a tiny h gives "
    "an error from rounding. Try central differences with h near 1e-5.",
    lambda answer, q, x: answer.ndim == 0 and abs(answer / _local_factor(q, x) - 1) < 0.05,
)
_B.symptom(
    "Far too small. Divide the differences by h, and keep h well above 1e-16.",
    lambda answer, q, x: answer.ndim == 0 and abs(answer / _local_factor(q, x)) < 0.02,
)

WARM_UPS["jacobian-factor"] = WarmUp(
    0.5,
    "The Jacobian at (1, 1) has the eigenvalues 1/2 and 1/5, and the factor is the larger one.",
    {
        0.2: "That is the smaller eigenvalue of the Jacobian. The factor is the larger one.",
        0.25: "The derivative of u²/4 is u/2.",
        0.7: "That is the sum of the eigenvalues. The factor is the largest of them.",
        1: "That is an entry of q(1, 1). Find the eigenvalues of the matrix of derivatives.",
    },
)
