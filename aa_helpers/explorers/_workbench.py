"""The workbench: a small linear problem of the reader's own, with a slider for every entry."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require, anderson
from .._figures.controls import Step
from .._figures.explorer import Explorer
from .._figures.figure import Effort, Figure
from .._figures.numerals import counted
from .._figures.scene import ACROSS, Axis, Chart, Drawing
from .._least_squares import row_norms
from .._memo import memo
from .._polynomials import roots
from .._solver.run import Run
from .._theory.gmres import gmres_residuals
from .._theory.statements import STATEMENTS
from .._theory.statements.report import check_statements
from . import _drawing as draw, _styles as s
from ._controls import Entries, Window
from ._histories import history_panel, method, relative, steps_to
from ._race import Race
from ._spectrum import spectrum_remark

_M = ((0.9, 0.2, 0, 0), (0, 0.4, 0.3, 0), (0, -0.3, 0.4, 0.2), (0.1, 0, 0, -0.4))
_STEPS, _LAST_POLYNOMIAL, _GOAL, _LARGEST_ENTRY = 60, 12, 1e-8, 3000
_ROOTS = s.AA.but(hollow=True).dots(9)
_TOPICS = {
    **{"2.1": "recurrence", "2.2": "Krylov", "2.3": "memory", "2.4": "GMRES"},
    **{"2.6": "orthogonal", "2.7": "projection", "A.1": "guesses"},
    **{"3.1": "no β", "3.2": "Krylov", "3.3": "memory", "3.4": "rank two", "3.5": "β > −1"},
    **{"3.7": "bounds", "3.8": "tight", "3.9": "scaling", "3.10": "factor", "3.11": "two steps"},
}
_SIGNS = {"holds": ("✓", s.GREEN), "violated": ("✗", s.VERMILION)}


def workbench(M: ArrayLike = _M, x0: ArrayLike | None = None, m: int = 2, k: int = 4) -> Explorer:
    """The playground for q(x) = Mx with 2 to 5 unknowns. Every entry of M and x0 has a slider.

    It shows the eigenvalues of M with the roots of the residual polynomial p_k, the residuals of
    AA(m), the plain iteration and GMRES, and which of the paper's statements hold.

    Args:
        M: A real square matrix with 2 to 5 rows. For other sizes, use `own_matrix`.
        x0: The initial guess. The solution is 0. By default, all ones.
        m: The window size, from 1 to 5.
        k: The step whose polynomial is shown, from 1 to 12.
    """
    matrix = require.square_matrix("M", M)
    if not 2 <= (n := len(matrix)) <= 5:
        raise ValueError(
            f"M has {counted(n, 'row')}, and the workbench takes 2 to 5: use own_matrix"
        )
    start = np.ones(n) if x0 is None else require.vector("x0", x0, n)
    controls = {
        "m": Window(2, 5, least=1, most=5),
        "k": Step(4, _LAST_POLYNOMIAL, pause_ms=900),
        "M": _entries("M", matrix),
        "x0": _entries("x₀", start),
    }
    return Explorer(Figure("workbench", _view, controls), {"m": m, "k": k})


def _entries(label: str, given: np.ndarray) -> Entries:
    """Their sliders reach 3, or 30, or as far as these entries need."""
    size = min(max(np.abs(given).max(), 3), _LARGEST_ENTRY)
    control = Entries(label, given, scale=10 ** math.ceil(math.log10(size / 3)))
    control.required = True
    return control


@memo
def _run(M: np.ndarray, x0: np.ndarray, m: int) -> Run:
    return anderson(M.dot, x0, m, max_iter=_STEPS, rtol=_GOAL)


def _plain_norms(M: np.ndarray, r0: np.ndarray) -> np.ndarray:
    rs = [r0]
    for _ in range(_STEPS):
        rs.append(M.dot(rs[-1]))
    return row_norms(np.array(rs))


def _spectrum_panel(lam: np.ndarray, zeros: np.ndarray, k: int) -> Chart:
    reach = 1.1 * draw.ceiling(rho) if (rho := np.abs(lam).max()) < 8 else 1.2 * rho
    x, y = Axis("real part", -reach, reach), Axis("imaginary part", -reach, reach)
    panel = Chart(f"Eigenvalues, and roots at step {k}", x, y, equal=True)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 121))
    panel.plot(circle.real, circle.imag, s.GUIDE)
    panel.plot(zeros.real, zeros.imag, _ROOTS.named("roots of pₖ"))
    return panel.plot(lam.real, lam.imag, s.EIGENVALUES)


def _statements_panel(outcomes: dict[str, str], m: int) -> Chart:
    """Those about any window on the left, and those about AA(1) on the right."""
    x, y = Axis("✓ holds   ○ does not apply", 0, 2, ticks=()), Axis("", -0.7, 10.7, ticks=())
    panel = Chart("The paper's statements", x, y, width=1.25)
    for column, name in enumerate((method(m), "AA(1)")):
        panel.text(column + 0.03, 10, f"For {name}:", s.Style(s.INK), 9, (1, 0))
        numbers = [number for number in STATEMENTS if number.startswith("3") == bool(column)]
        for row, number in enumerate(numbers):
            outcome = outcomes.get(number)
            sign, colour = _SIGNS.get(
                outcome or "", ("○" if outcome == "does not apply" else "?", s.SLATE)
            )
            style, words = s.Style(colour, answer=True), f"{sign} {number} {_TOPICS[number]}"
            panel.text(column + 0.03, 9 - row, words, style, 9, (1, 0))
    return panel


@memo
def _statements(M: np.ndarray, x0: np.ndarray, m: int) -> tuple[dict[str, str], str]:
    """Each outcome, and sentences on those that are not "holds"."""
    findings = check_statements(M, x0, m)
    others: dict[str, list[str]] = {}
    for number, found in findings.items():
        if found.outcome != "holds":
            why = found.hypotheses if found.outcome == "does not apply" else ""
            others.setdefault(f"{found.outcome} ({why})" if why else found.outcome, []).append(
                number
            )
    held = len(findings) - sum(map(len, others.values()))
    sentences = [f"Of the paper's {len(findings)} statements, {held} hold here."]
    sentences += [f"{', '.join(numbers)}: {why}." for why, numbers in others.items()]
    return {number: found.outcome for number, found in findings.items()}, " ".join(sentences)


def _view(m: int, k: int, M: np.ndarray, x0: np.ndarray, effort: Effort) -> Drawing:
    """A small linear problem.

    The eigenvalues of M with the roots of the residual polynomial, the residual histories of the
    plain iteration, AA and GMRES, and a list of the paper's statements with a tick for each that
    holds.
    """
    run, lam = _run(M, x0, m), np.linalg.eigvals(M)
    r0, shown = run.residuals[0], min(k, len(run.betas))
    zeros = roots(run.betas[:shown])
    field = {
        s.PLAIN: relative(_plain_norms(M, r0)),
        s.GMRES: relative(row_norms(gmres_residuals(M, r0, _STEPS))),
        s.AA.but(label=method(m), marker="o", size=2.5): relative(run.residual_norms),
    }
    history = history_panel("Size of the residual", _STEPS, _GOAL, 1e2, width=1.2)
    for style, norms in field.items():
        history.series(norms, style)
    plain, best, ours = (steps_to(norms, _GOAL) for norms in field.values())
    history.handle((k, relative(run.residual_norms)[shown]), s.HANDLE.but(answer=True), k=ACROSS)

    verdict = f"Steps to divide the residual by 10⁸: {ours} for {method(m)}, {best} for GMRES, "
    verdict += f"{plain} for the plain iteration."
    if not r0.any():
        verdict = "x₀ is a fixed point, so there is nothing to do."
    elif field[s.GMRES][-1] > _GOAL and len(field[s.GMRES]) <= _STEPS:
        verdict = verdict.replace(f"GMRES {best}", "GMRES never")
    if shown < k:
        verdict += f" The run ends at step {shown}, so the roots are those of that step."
    verdict += f" pₖ has {counted(int(np.sum(zeros == 0)), 'root')} at 0.{spectrum_remark(lam)}"
    # The statements take longer than all the rest, so they wait until a drag pauses.
    outcomes, words = ({}, "") if effort.draft else _statements(M, x0, m)
    return Drawing(
        [_spectrum_panel(lam, zeros, shown), history, _statements_panel(outcomes, m)],
        f"{verdict} {words}".strip(),
        coarse=effort.draft,
        race=Race(history, M.dot, x0, _GOAL),
    )
