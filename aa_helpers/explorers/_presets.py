"""The controls and the presets of the 2 × 2 problems."""

from typing import Any

import numpy as np

from .. import problems
from .._theory.plane import angle_of
from ._controls import Angle, Matrix


def setting(problem: problems.LinearProblem) -> dict[str, Any]:
    return {"M": problem.M, "angle": angle_of(problem.x0 - problem.solution)}


def sheared(corner: float) -> dict[str, Any]:
    """Problem 1's matrix, with another M₁₂."""
    return {"M": [[2 / 3, corner], [0, 1 / 3]]}


PROBLEM_1, PROBLEM_2 = setting(problems.PROBLEM_1), setting(problems.PROBLEM_2)
EXAMPLE_1, REGULARISED = setting(problems.EXAMPLE_1), setting(problems.REGULARISATION_EXAMPLE)
_EIGENVECTOR = angle_of([-3, 4])
PRESETS: dict[str, dict[str, Any]] = {
    "Problem 1": PROBLEM_1,
    "Problem 2": PROBLEM_2,
    "Example 1 (a stall)": EXAMPLE_1,
    "Regularisation example": REGULARISED,
    "Start on an eigenvector": PROBLEM_1 | {"angle": _EIGENVECTOR},
    "Complex eigenvalues": {"M": [[0.6, -0.7], [0.7, 0.6]], "angle": 30},
    "Jordan block": {"M": [[0.8, 1], [0, 0.8]], "angle": 60},
    "Singular M": {"M": [[0.8, 0.5], [0, 0]], "angle": 60},
    "Singular A": {"M": [[1, 0.25], [0, 0.5]], "angle": 60},
    "M = 0": {"M": [[0, 0], [0, 0]]},
    "M = I": {"M": [[1, 0], [0, 1]]},
    "Divergence": {"M": [[1, -1.5], [1.5, 1]], "angle": 30},
}
MATRIX_PRESETS = {
    name: {"M": p["M"]} for name, p in PRESETS.items() if not name.startswith("Start")
}


def if_paper(M: np.ndarray, paper: dict[str, Any], words: str, angle: float | None = None) -> str:
    """Words that name a figure of the paper, but only at the paper's own matrix and start."""
    is_same = np.array_equal(M, paper["M"]) and angle in (None, paper["angle"])
    return words if is_same else ""


def angle_and_M(start: dict[str, Any], **more_presets: dict[str, Any]) -> dict[str, Any]:
    """The angle and the matrix, with the presets."""
    angle = Angle(start["angle"], PROBLEM_1["angle"], PROBLEM_2["angle"], _EIGENVECTOR)
    return {"presets": more_presets | PRESETS, "angle": angle, "M": Matrix(start["M"])}
