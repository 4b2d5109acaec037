"""Lesson 12: the reader's own matrix."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from .. import anderson
from .._gmres import gmres_norms
from .._splittings import identity_minus, singular, split
from .._statements import STATEMENTS, Trial, judge
from ._12_applications import outcome
from ._drawing import Axis, Choice, Effort, Explorer, Panel, Picture, Refusal, Slider, Window
from ._drawing import style as s
from ._drawing.matrix_source import Given, MatrixSource
from ._histories import history_panel, method, relative, roots, step_axis

_ROLES = {
    "M itself": "M",
    "A: Richardson, I − A": "richardson",
    "A: scaled Richardson": "scaled-richardson",
    "A: Jacobi": "jacobi",
    "A: Gauss–Seidel": "gauss-seidel",
}
_MATRIX = "[2/3 1/4 0; 0 1/3 1/2; 0 -1/2 4/5]"
_LARGE = 20_000  # above this n, fewer vectors are kept


def _iteration_matrix(given: Given, role: str) -> tuple[Any, str]:
    """M, and a sentence on what was read."""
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
        raise Refusal(f"{name} is singular to working precision, so Ax = b has no unique solution.")
    n, kind = A.shape[0], "Sparse" if sparse.issparse(A) else "Dense"
    unchecked = " (too large to test A for singularity)" * (is_singular is None)
    return M, f"{kind}, {n:,} × {n:,}{unchecked}."


def _report(M: Any, x0: np.ndarray, m: int, effort: Effort) -> list[list[str]]:
    """One row for each statement of the paper."""
    steps, m = (12, m) if len(x0) <= _LARGE else (5, min(m, 2))
    rows = [["Statement", "Outcome", "Why", "Measured"]]
    guesses = list(np.random.default_rng(1).standard_normal((m, len(x0))))
    trial = Trial(M, x0, m, steps)
    with np.errstate(over="ignore", invalid="ignore"):
        usable = trial.norm_M < 1e12
    for number, statement in STATEMENTS.items():
        effort.report(len(rows) / len(STATEMENTS))
        if number == "3.1":
            trial = replace(trial, m=1)
        elif number == "A.1":
            trial = replace(trial, m=m, steps=steps + m, guesses=guesses)
        name = f"{number} {statement.claim} (m = {trial.m})"
        if M.dtype.kind == "c":
            rows.append([name, "does not apply", "the paper treats real matrices", ""])
        elif not usable:
            rows.append([name, "rounding level reached", "‖M‖ is above 1e12", ""])
        else:
            finding = judge(number, trial)
            rows.append([name, finding.outcome, finding.hypotheses, finding.measured])
    return rows


def _view(matrix: Given, role: str, m: int, steps: int, effort: Effort) -> Picture:
    M, read = _iteration_matrix(matrix, role)
    x0, calls = np.random.default_rng(0).standard_normal(M.shape[0]).astype(M.dtype), 0

    def q(x: np.ndarray) -> np.ndarray:
        nonlocal calls
        calls += 1
        effort.report(calls / (4 * steps))
        return M @ x

    plain, fast = (anderson(q, x0, window, max_iter=steps, keep_history=False) for window in (0, m))
    field = {"plain": (plain.residual_norms, s.PLAIN), method(m): (fast.residual_norms, s.AA)}
    if plain.residual_norms[0] < 1e100:
        field[f"GMRES({m})"] = _gmres(q, x0, steps, m), s.RESTARTED
        if len(x0) * min(steps, len(x0)) <= 100 * _LARGE:  # it stores a vector for every step
            field["GMRES"] = _gmres(q, x0, steps, None), s.GMRES

    history = history_panel("Size of the residual", steps)
    average = Panel(
        "Average factor per step", step_axis(steps), Axis("k-th root of ‖rₖ‖ / ‖r₀‖", 0, 1.2)
    )
    for norms, style in field.values():
        history.series(relative(norms), style)
        average.series(roots(relative(norms)), style, first=1)
    return Picture(
        [history, average],
        f"{read} From a random start, with b = 0: {method(m)} {outcome(fast)}. "
        f"The plain iteration {outcome(plain)}.",
        "Residual histories and average factors of the plain iteration, AA and GMRES on your "
        "matrix. A table of the paper's statements follows.",
        table={name: norms for name, (norms, _) in field.items()},
        report=_report(M, x0, m, effort),
    )


def _gmres(
    q: Callable[[np.ndarray], np.ndarray], x0: np.ndarray, steps: int, restart: int | None
) -> np.ndarray:
    norms = gmres_norms(q, x0 - q(x0), steps, restart)
    return norms[: np.argmax(np.r_[norms, 0] <= 1e-10 * norms[0]) + 1]


def own_matrix(matrix: Any = _MATRIX, *, role: str = "M", m: int = 2, steps: int = 100) -> Explorer:
    """An explorer for your own matrix, with a table of which statements apply to it.

    It iterates on the error, from a fixed random start: that is the same for every b.

    Args:
        matrix: Text for `parse_matrix`, a `pathlib.Path` for `read_matrix`, or a NumPy or SciPy
            sparse array. You can also type or upload one in the explorer.
        role: ``"M"``, or how to split an A: ``"richardson"`` (M = I - A),
            ``"scaled-richardson"`` (M = I - A / ‖A‖∞), ``"jacobi"`` or ``"gauss-seidel"``.
        m: The window size, from 1 to 20.
        steps: The largest number of steps, from 10 to 1000.
    """
    controls = {
        "matrix": MatrixSource(_MATRIX),
        "role": Choice("the matrix is", _ROLES),
        "m": Window(2, least=1, most=20, on_release=True),
        "steps": Slider("steps", [10, 20, 50, 100, 200, 500, 1000], 100, on_release=True),
    }
    start = {"matrix": matrix, "role": role, "m": m, "steps": steps}
    return Explorer(_view, controls, {}, start, name="own_matrix", formats=("pdf", "svg", "csv"))
