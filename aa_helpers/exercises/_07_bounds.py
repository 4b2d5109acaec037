"""The exercises of lesson 07."""

import numpy as np
from numpy.linalg import norm

from .._recurrence import nearest_on_line
from .._theory.statements.window_one import gain
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, matrix_and_two_vectors
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("parallel-but-poor", "gain_map")
def _parallel_but_poor(phi: float, y: float) -> Feedback:
    if not 1 <= phi <= 5:
        return wrong("Keep the angle from 1° to 5°.")
    if (ratio := gain(np.radians(phi), y)) >= 0.95:
        return right("With equal lengths, the line through the tips is almost perpendicular to rₖ.")
    return wrong(
        f"√B = {ratio:.3f}. How near to the origin is the line through the tips, when rₖ is "
        f"{'shorter' if y < 1 else 'longer'} than rₖ₋₁?"
    )


def _bounds(
    M: np.ndarray,
    r: np.ndarray,
    old: np.ndarray,
    share: Part = lambda r, old: norm(nearest_on_line(r, old)) / norm(r),
    stretches: Part = np.linalg.svdvals,
) -> np.ndarray:
    return share(r, old) * np.array([stretches(M).min(), stretches(M).max()])


_B = code_exercise("bounds", _bounds, matrix_and_two_vectors, "two numbers, the lower bound first")
_B.mistake(
    "The bounds use √B, not B.", share=lambda r, old: (norm(nearest_on_line(r, old)) / norm(r)) ** 2
)
_B.mistake(
    "Your y is inverted. It must be the newer norm divided by the older norm.",
    share=lambda r, old: norm(nearest_on_line(r, old)) / norm(old),
)
_B.mistake(
    "The bounds are on a ratio: divide by ‖r‖.", share=lambda r, old: norm(nearest_on_line(r, old))
)
_B.mistake(
    "The direction of the line comes from r − r_old, not from r_old.",
    share=lambda r, old: norm(nearest_on_line(r, r - old)) / norm(r),
)
_B.mistake(
    "That is what M does alone. Multiply by the projection ratio √B.",
    share=lambda r, old: 1,
)
_B.mistake(
    "M is missing: multiply √B by the smallest and the largest singular value of M.",
    stretches=np.ones_like,
)
_B.mistake(
    "Use the singular values of M, not its eigenvalues.",
    stretches=lambda M: np.abs(np.linalg.eigvals(M)),
)
_B.mistake(
    "Eigenvalues do not give bounds on ‖Mz‖. Use the singular values of M.",
    stretches=np.linalg.eigvals,
)
_B.mistake(
    "The eigenvalues of MᵀM are the squares of the singular values.",
    stretches=lambda M: np.linalg.svdvals(M) ** 2,
)
_B.mistake(
    "Use the singular values of M, not of A = I − M.",
    stretches=lambda M: np.linalg.svdvals(np.eye(len(M)) - M),
)

WARM_UPS["projection-ratio"] = WarmUp(
    0.8,
    "φ = 90° and y = 3/4, so B = 16/25. The projection leaves 80% of the residual.",
    {
        0.64: "That is B. The projection ratio is its square root.",
        0.6: "y is the newer norm divided by the older norm, so it is 3/4.",
        0.75: "That is the length ratio y. Put it into the formula for B.",
        2.4: "That is the height ‖zₖ‖. Divide it by ‖rₖ‖.",
    },
)
