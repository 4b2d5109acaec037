"""The exercises of lesson 07."""

import numpy as np
from numpy.linalg import norm

from .._recurrence import nearest_on_line
from .._theory.statements.window_one import gain
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import Part, matrix_and_two_vectors


@slider_exercise("parallel-but-poor", "gain_map")
def _parallel_but_poor(phi: float, y: float) -> Feedback:
    if not 1 <= phi <= 5:
        return wrong("Keep the angle from 1° to 5°.")
    if (share := gain(np.radians(phi), y)) >= 0.95:
        return right("With equal lengths the line through the tips runs across them, not along.")
    return wrong(
        f"√B = {share:.3f}. Which way does the line through the tips run, when one residual is "
        f"{'shorter' if y < 1 else 'longer'} than the one before?"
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
    "y is upside down: it is the newer norm over the older.",
    share=lambda r, old: norm(nearest_on_line(r, old)) / norm(old),
)
_B.mistake(
    "The bounds are on a ratio: divide by ‖r‖.", share=lambda r, old: norm(nearest_on_line(r, old))
)
_B.mistake(
    "Project away from r − r_old, not from r_old.",
    share=lambda r, old: norm(nearest_on_line(r, r - old)) / norm(r),
)
_B.mistake(
    "That is what M does alone. Multiply by the share √B that the projection leaves.",
    share=lambda r, old: 1,
)
_B.mistake(
    "M is missing: multiply √B by its least and its greatest stretch.", stretches=np.ones_like
)
_B.mistake(
    "Use the singular values of M, not its eigenvalues.",
    stretches=lambda M: np.abs(np.linalg.eigvals(M)),
)
_B.mistake(
    "Eigenvalues do not measure stretching. Use the singular values of M.",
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
