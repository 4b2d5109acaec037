"""The paper's test problems, and larger ones of any size.

Each has a map ``q``, an initial guess ``x0`` and a ``solution``, ready for
``anderson(problem.q, problem.x0)``.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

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
    "h_equation",
    "pagerank",
    "poisson",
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
    The solution is 0, and x0 has length 1 with an equal component along every eigenvector.
    """
    n = require.count("n", n, least=2, most=100)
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


def poisson(side: int = 16, splitting: str = "gauss-seidel") -> Problem:
    """Lesson 12's -Δu = f on a side × side grid (side ≤ 500), with a heat source and a sink.

    q is one sweep of ``"gauss-seidel"`` or ``"jacobi"`` on the side² unknowns, and x0 is 0.
    The solution is computed by sparse LU.
    """
    side = require.count("side", side, least=2, most=500)
    if splitting not in ("gauss-seidel", "jacobi"):
        raise ValueError(f'splitting must be "gauss-seidel" or "jacobi", not {splitting!r}')
    from scipy import sparse  # here, so that the web site fetches SciPy only when it is needed
    from scipy.sparse.linalg import spsolve

    from ._applications.splittings import split

    line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    A = sparse.csr_array(sparse.kronsum(line, line) * (side + 1) ** 2)
    grid = np.arange(1, side + 1) / (side + 1)
    x, y = np.meshgrid(grid, grid)
    bumps = [np.exp(-60 * ((x - a) ** 2 + (y - b) ** 2)) for a, b in ((0.3, 0.35), (0.75, 0.7))]
    f, sweep = (60 * bumps[0] - 40 * bumps[1]).ravel(), split(A, splitting).solve
    start = np.zeros(side**2)
    return Problem(lambda u: u + sweep(f - A @ u), _frozen(start), _frozen(spsolve(A, f)))


def pagerank(pages: int = 400, alpha: float = 0.95) -> Problem:
    """Lesson 12's PageRank problem, on a randomly generated web (pages ≤ 10,000).

    The pages form groups of 20, with few links between groups.
    q is one step of the power method, where `alpha` < 1 is the chance of following a link.
    x0 gives every page the same rank. The solution is computed by sparse LU.
    """
    pages = require.count("pages", pages, least=2, most=10_000)
    if (alpha := require.non_negative("alpha", alpha)) >= 1:
        raise ValueError(f"alpha must be below 1, not {alpha}")
    return _ranking(_web_links(pages), alpha)


def _web_links(pages: int, group_size: int = 20) -> Any:
    """The sparse matrix of link probabilities. Of each page's five links, 4% go to any group."""
    from scipy import sparse

    rng, source = np.random.default_rng(0), np.repeat(np.arange(pages), 5)
    leaves = rng.random(source.size) < 0.04
    any_group = rng.integers(math.ceil(pages / group_size), size=source.size)
    group = np.where(leaves, any_group, source // group_size)
    member = (group_size * rng.random(source.size) ** 2).astype(int)
    target = (group * group_size + member) % pages
    return sparse.csr_array((np.full(source.size, 1 / 5), (target, source)), shape=(pages, pages))


def _ranking(links: Any, alpha: float) -> Problem:
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    pages = links.shape[0]
    even = _frozen(np.full(pages, 1 / pages))
    ranks = spsolve(sparse.eye_array(pages, format="csr") - alpha * links, (1 - alpha) * even)
    return Problem(lambda x: alpha * (links @ x) + (1 - alpha) * even, even, _frozen(ranks))


def h_equation(n: int = 512, c: float = 0.99) -> Problem:
    """Lesson 11's H-equation of Chandrasekhar, on n ≤ 1,000 points, with the albedo c ≤ 1.

    It is discretised by the midpoint rule, as C. T. Kelley does, and x0 is all ones. The solution
    is the physical one, computed by Newton's method. At c = 1 it is a double root, and is accurate
    to only about seven digits.
    """
    n = require.count("n", n, least=1, most=1000)
    if (c := require.non_negative("c", c)) > 1:
        raise ValueError(f"c must be at most 1, or there is no real solution, not {c}")
    kernel, h, last_change = _h_kernel(n, c), np.ones(n), math.inf
    q = _h_map(kernel)
    while True:
        change = np.linalg.solve(np.eye(n) - q(h)[:, None] ** 2 * kernel, q(h) - h)
        if not np.abs(change).max() < 0.9 * last_change:  # only rounding is left
            return Problem(q, _frozen(np.ones(n)), _frozen(h))
        h, last_change = h + change, np.abs(change).max()


def _h_kernel(n: int, c: float) -> np.ndarray:
    mu = (np.arange(n) + 0.5) / n
    return c / (2 * n) * mu[:, None] / (mu[:, None] + mu)


def _h_map(kernel: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    return lambda h: 1 / (1 - kernel @ h)
