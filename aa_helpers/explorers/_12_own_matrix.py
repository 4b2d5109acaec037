"""Lesson 12: the reader's own matrix."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require, anderson
from .._arguments import is_sparse
from .._figures.code import Reference
from .._figures.controls import Choice, SliderControl
from .._figures.explorer import Explorer
from .._figures.figure import Effort, Figure, Refusal
from .._figures.scene import Axis, Chart, Drawing
from .._least_squares import norm, row_norms
from .._theory.gmres import gmres_steps
from .._theory.statements.finding import Finding
from .._theory.statements.report import SECTIONS, Findings, check_section
from . import _styles as s
from ._controls import Window
from ._histories import history_panel, method, relative, roots, step_axis
from ._race import Race
from ._runs import outcome

if TYPE_CHECKING:
    from ._matrix_source import Given

_ROLES = {
    "M itself": "M",
    "A: Richardson, I − A": "richardson",
    "A: scaled Richardson": "scaled-richardson",
    "A: Jacobi": "jacobi",
    "A: Gauss–Seidel": "gauss-seidel",
}
_MATRIX = "[2/3 1/4 0; 0 0.9 0.3; 0 -0.3 0.9]"
_STEPS = [10, 20, 50, 100, 200, 500, 1000]
_GMRES_ENTRIES = 2_000_000  # in the largest basis that full GMRES may store
_UNSOLVED = 1e-3  # with more of the error left, a run is not said to converge


def _iteration_matrix(given: Given, role: str) -> tuple[Any, str]:
    """M, and a sentence on what was read."""
    from .._applications.splittings import identity_minus, singular, split  # these load SciPy

    if given.problem:
        raise Refusal(given.problem)
    if abs(given.matrix).max() > 1e100:
        raise Refusal("The matrix has an entry above 1e100 in size. Rescale it first.")
    A = identity_minus(given.matrix) if role == "M" else given.matrix
    try:
        M = given.matrix if role == "M" else split(A, role).M
    except ValueError as error:
        raise Refusal(str(error)) from None
    if is_singular := singular(A):
        name = "A = I − M" if role == "M" else "A"
        raise Refusal(
            f"{name} is singular to working precision, so Ax = b has no unique solution. "
            + _way_on(given.matrix, role)
        )
    n, kind = A.shape[0], "Sparse" if is_sparse(A) else "Dense"
    unchecked = " (too large to test A for singularity)" if is_singular is None else ""
    return M, f"{kind}, {n:,} × {n:,}{unchecked}."


def _way_on(matrix: Any, role: str) -> str:
    """What to do with a singular problem. Which solution is found depends on the reader's start."""
    n = matrix.shape[0]
    if role == "M" and matrix.dtype == float and matrix.min() >= 0:
        for axis, lines, M in ((0, "columns", "M"), (1, "rows", "M.T")):
            if np.allclose(matrix.sum(axis=axis), 1):
                return (
                    f"Its {lines} add up to 1, as in a Markov chain. For a stationary "
                    f"distribution, use ex.own_function(lambda x: {M} @ x, np.full({n}, 1 / {n}))."
                )
    return "AA may still find one of them: give your q and your start to ex.own_function."


class _Histories(NamedTuple):
    residuals: np.ndarray
    errors: np.ndarray  # relative to the first
    words: str


def _error_left(share: float) -> str:
    if share > 1.005:
        return f"{share:.3g} times the first error"
    return f"{share:.0%} of the error left" if share >= 0.01 else f"{share:.1g} of the error left"


class _Study:
    """One matrix in one role. It keeps the results that the next slider move may need again."""

    def __init__(self, given: Given, role: str, x0: np.ndarray | None) -> None:
        self.subject = given, role
        self.M, self.read = _iteration_matrix(given, role)
        self.n = self.M.shape[0]
        self.misfit, self.start = "", "The start is yours"
        if x0 is not None and len(x0) != self.n:
            self.misfit = f"⚠ x0 has {len(x0):,} entries, but the matrix has {self.n:,} rows. "
        if x0 is None or self.misfit:
            x0, self.start = np.random.default_rng(0).standard_normal(self.n), "The start is random"
        self.x0 = x0.astype(np.result_type(x0, self.M.dtype))
        self.report_progress: Callable[[float], None] = lambda fraction: None
        self.accelerated, self.gmres = lru_cache(3)(self._accelerated), lru_cache(3)(self._gmres)
        self.section = lru_cache(4)(self._section)

    def _watched_q(self, steps: int, lengths: list[float]) -> Callable[[np.ndarray], np.ndarray]:
        """It adds each ‖x‖ to `lengths`."""

        def q(x: np.ndarray) -> np.ndarray:
            self.report_progress(len(lengths) / steps)
            lengths.append(norm(x))
            return self.M @ x

        return q

    def _accelerated(self, m: int, steps: int) -> _Histories:
        lengths: list[float] = []  # the solution is 0, so these are the errors
        q = self._watched_q(steps, lengths)
        run = anderson(q, self.x0, m, max_iter=steps, keep_history=False)
        errors, words = relative(np.array(lengths[: len(run.residual_norms)])), outcome(run)
        if run.status == "converged" and errors[-1] > _UNSOLVED:
            words = f"has a tiny residual after {run.evaluations} evaluations of q, but"
        else:
            words += ","
        return _Histories(run.residual_norms, errors, f"{words} with {_error_left(errors[-1])}")

    def _gmres(self, restart: int | None, steps: int) -> np.ndarray:
        q = self._watched_q(steps, [])
        rs = gmres_steps(lambda v: v - q(v), self.x0 - q(self.x0), steps, restart, 1e-10)
        return np.array([norm(r) for r in rs])

    def _section(self, section: str, m: int) -> tuple[int | None, dict[str, Finding]]:
        self.report_progress(SECTIONS.index(section) / len(SECTIONS))
        return check_section(section, self.M, self.x0, m)

    def picture(self, m: int, steps: int) -> Drawing:
        plain, fast, name = self.accelerated(0, steps), self.accelerated(m, steps), method(m)
        field = {"plain": (plain.residuals, s.PLAIN), name: (fast.residuals, s.AA)}
        if plain.residuals[0] < 1e100:
            field[f"GMRES({m})"] = self.gmres(m, steps), s.RESTARTED
            if self.n * min(steps, self.n) <= _GMRES_ENTRIES:
                field["GMRES"] = self.gmres(None, steps), s.GMRES

        longest = max(len(norms) for norms, _ in field.values()) - 1
        shown = next(stop for stop in _STEPS if stop >= longest)
        history = history_panel("Size of the residual", shown)
        y = Axis("k-th root of ‖rₖ‖ / ‖r₀‖", 0, 1.2)
        average = Chart("Average factor per step", step_axis(shown), y)
        error = history_panel("Size of the error", shown, label="‖xₖ − x*‖ / ‖x₀ − x*‖")
        error.series(plain.errors, s.PLAIN).series(fast.errors, s.AA.named(name))
        for label, (norms, style) in field.items():
            history.series(relative(norms), style.named(label))
            average.series(roots(relative(norms)), style.named(""), first=1)
        # Section 3 is about AA(1), so its findings serve for every window.
        report = Findings(self.section("2", m), self.section("3", 1), self.section("A", m)).table()
        left, seen = float(fast.errors[-1]), float(relative(fast.residuals)[-1])
        hidden = left > _UNSOLVED and left > 1e4 * seen
        warning = ""
        if hidden:
            warning = " I − M is ill conditioned, so a small residual can hide a large error."

        def draw_error(costs: np.ndarray, xs: np.ndarray, style: s.Style) -> None:
            error.x = history.x
            error.plot(costs, relative(row_norms(xs)), style, np.arange(len(xs)))

        return Drawing(
            [history, error, average],
            f"{self.misfit}{name} {fast.words}; the plain iteration {plain.words}.{warning} "
            f"{self.read} {self.start}, and b = 0.",
            description="Residuals, errors and average factors of the plain iteration, AA and "
            "GMRES on your matrix. A table of the paper's statements follows.",
            table={label: norms for label, (norms, _) in field.items()}
            | {"plain relative error": plain.errors, f"{name} relative error": fast.errors},
            report=report,
            race=Race(history, lambda x: self.M @ x, self.x0, 1e-10, steps=steps, also=draw_error),
        )


def own_matrix(
    matrix: Any = _MATRIX,
    *,
    x0: ArrayLike | None = None,
    role: str = "M",
    m: int = 2,
    steps: int = 100,
) -> Explorer:
    """An explorer for your own matrix, with a table of which statements apply to it.

    It iterates on the error x - x*, which is the same for every b.

    Args:
        matrix: Text for `parse_matrix`, the name or path of a file for `read_matrix`, or a NumPy
            or SciPy sparse array. You can also type or upload one in the explorer. A file of
            several square matrices gets a menu.
        x0: The initial error. By default it is random, and the same each time.
        role: ``"M"``, or how to split an A: ``"richardson"`` (M = I - A),
            ``"scaled-richardson"`` (M = I - A / ‖A‖∞), ``"jacobi"`` or ``"gauss-seidel"``.
        m: The window size, from 1 to 20.
        steps: The largest number of steps, from 10 to 1000.
    """
    from ._matrix_source import MatrixSource  # this loads the matrix reader

    study: _Study | None = None
    vector = None if x0 is None else require.vector("x0", x0, np.size(x0))
    if vector is not None and not 1e-100 < np.abs(vector).max() < 1e100:
        raise ValueError("x0 is the initial error, so its size must be from 1e-100 to 1e100")

    def view(matrix: Given, role: str, m: int, steps: int, effort: Effort) -> Drawing:
        nonlocal study
        if study is None or study.subject != (matrix, role):
            study = _Study(matrix, role, vector)
        study.report_progress = effort.report
        return study.picture(m, steps)

    controls = {
        "matrix": MatrixSource(_MATRIX),
        "role": Choice("the matrix is", _ROLES),
        "m": Window(2, least=1, most=20),
        "steps": SliderControl("steps", _STEPS, 100),
    }
    start = {"matrix": matrix, "role": role, "m": m, "steps": steps}
    keywords = {} if x0 is None else {"x0": Reference(x0, "x0")}
    return Explorer(Figure("own_matrix", view, controls, own=True, keywords=keywords), start)
