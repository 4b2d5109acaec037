"""The paper's test problems, and a family of larger ones.

Each has a map ``q``, an initial guess ``x0`` and a ``solution``, ready for
``anderson(problem.q, problem.x0)``.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as require

__all__ = [
    "EXAMPLE_1",
    "PROBLEM_1",
    "PROBLEM_2",
    "PROBLEM_3",
    "REGULARISATION_EXAMPLE",
    "LinearProblem",
    "Problem",
    "with_spectrum",
]


@dataclass(frozen=True, eq=False)
class Problem:
    """A map q, an initial guess x0, and a solution of x = q(x). The arrays are read-only."""

    q: Callable[[np.ndarray], np.ndarray]
    x0: np.ndarray
    solution: np.ndarray


@dataclass(frozen=True, eq=False)
class LinearProblem(Problem):
    """A problem with q(x) = M (x - solution) + solution."""

    M: np.ndarray


def _frozen(values: ArrayLike) -> np.ndarray:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def _linear(M: ArrayLike, x0: ArrayLike, solution: ArrayLike | None = None) -> LinearProblem:
    matrix, start = _frozen(M), _frozen(x0)
    if solution is None:
        return LinearProblem(matrix.dot, start, _frozen(np.zeros_like(start)), matrix)
    point = _frozen(solution)
    return LinearProblem(lambda x: matrix @ (x - point) + point, start, point, matrix)


def _problem_3(x: np.ndarray) -> np.ndarray:
    return np.array([x[0] + x[0] ** 2 + x[1] ** 2, x[1] + x[0] ** 2]) / 2


PROBLEM_1 = _linear([[2 / 3, 1 / 4], [0, 1 / 3]], [0.2, 0.3])
"""M = [[2/3, 1/4], [0, 1/3]], from (0.2, 0.3). The speed of AA(1) depends on the start."""

PROBLEM_2 = _linear([[0.5784, 0], [0, 0.999]], [0.0001, 0.3023])
"""M = diag(0.5784, 0.999), from (0.0001, 0.3023). AA(1) is almost periodic."""

PROBLEM_3 = Problem(_problem_3, _frozen([0.2, 0.1]), _frozen([0, 0]))
"""The paper's nonlinear problem. The paper starts it at random; x0 = (0.2, 0.1) is our choice."""

EXAMPLE_1 = _linear([[1.5, 0], [0, 0.5]], [-2, 2])
"""M = diag(3/2, 1/2), from (-2, 2). AA(1) stalls for one step, then converges."""

REGULARISATION_EXAMPLE = _linear([[8 / 9, 1 / 4], [0, 2 / 3]], [1.2, 1.3], solution=[1, 1])
"""M = [[8/9, 1/4], [0, 2/3]], from (1.2, 1.3), with solution (1, 1)."""


def with_spectrum(
    n: int = 40, *, smallest: float = 0.0, largest: float = 0.95, height: float = 0.0
) -> LinearProblem:
    """A dense, normal n × n problem (2 ≤ n ≤ 100) with eigenvalues where you put them.

    With ``height=0`` they are evenly spaced from `smallest` to `largest`, and M is symmetric.
    Otherwise they lie on the ellipse through those two points that rises to ±height·i
    (`smallest` itself is then an eigenvalue only for even n).
    The solution is 0, and x0 has length 1 with an equal share of every mode.
    """
    if require.count("n", n, least=2) > 100:
        raise ValueError(f"n must be at most 100, not {n}")
    ends = require.finite_array("smallest and largest", [smallest, largest])
    if ends.dtype != float or smallest > largest:
        raise ValueError(f"need real smallest ≤ largest, not {smallest} and {largest}")
    modes = np.diag(np.linspace(smallest, largest, n))
    if require.non_negative("height", height) > 0:
        for i in range(1 - n % 2, n - 2, 2):
            angle = np.pi * (i + 1) / n
            real, imaginary = ends.mean() - np.ptp(ends) / 2 * np.cos(angle), height * np.sin(angle)
            modes[i : i + 2, i : i + 2] = [[real, imaginary], [-imaginary, real]]
    # The discrete sine transform: an orthogonal basis that is the same on every machine.
    index = np.arange(1, n + 1)
    basis = np.sqrt(2 / (n + 1)) * np.sin(np.pi * np.outer(index, index) / (n + 1))
    return _linear(basis @ modes @ basis, basis.sum(axis=1) / np.sqrt(n))
