"""All of the paper's statements, checked on one problem."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _arguments as require
from ..._least_squares import norm
from . import STATEMENTS, judge, title
from .finding import Finding
from .trial import Trial

SECTIONS = "2", "3", "A"
_LARGE = 20_000  # above this n, the runs are shorter and the window is narrower


class Findings(Mapping[str, Finding]):
    """A finding for each statement, by its number. A notebook shows it as a table."""

    def __init__(self, *sections: tuple[int | None, dict[str, Finding]]) -> None:
        """Each section comes with the window size at which it was checked."""
        self._findings = {number: found for _, part in sections for number, found in part.items()}
        self._windows = {number: m for m, part in sections for number in part}

    def __getitem__(self, number: str) -> Finding:
        if number not in self._findings:
            raise KeyError(f"{number!r} is not one of the strings {', '.join(self._findings)}")
        return self._findings[number]

    def __iter__(self) -> Iterator[str]:
        return iter(self._findings)

    def __len__(self) -> int:
        return len(self._findings)

    def table(self) -> list[list[str]]:
        """Rows of plain text, the header first."""
        rows = [["Statement", "Outcome", "Why", "Measured"]]
        for number, found in self.items():
            m = self._windows[number]
            name = f"{number} {STATEMENTS[number].claim} (m = {'∞' if m is None else m})"
            rows.append([name, found.outcome, found.hypotheses, found.measured])
        return rows

    def __repr__(self) -> str:
        return "\n".join(map(str, self.values()))

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            left = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(left)}</tr>"

        header, *rows = self.table()
        body = "".join(row("td", cells) for cells in rows)
        return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"


def check_statements(M: ArrayLike, x0: ArrayLike, m: int | None = 1) -> Mapping[str, Finding]:
    """Check the paper's 17 statements on 12 steps of AA(m) for q(x) = Mx, from x0.

    The result maps a number such as ``"2.3"`` to a finding, and shows in a notebook as a table.
    A finding's `outcome` is ``"holds"``, ``"violated"``, ``"does not apply"``, ``"rounding level
    reached"`` or ``"not measured"``. Its `hypotheses` and `measured` say why, in words.

    Section 3 is about AA(1), so it is checked with m = 1 whatever m is. Proposition A.1 gets m
    further guesses, at random but the same each time. For q(x) = Mx + b, pass the error x0 - x*.
    Above 20,000 unknowns it takes 5 steps, with a window of at most 2.

    Args:
        M: A square matrix, dense or sparse. It is converted to doubles.
        x0: The initial guess.
        m: The window size, 1 or more. None is AA(∞).

    Raises:
        ValueError: For a wrong argument.
    """
    matrix = require.dense_or_sparse_square("M", M)
    start = require.vector("x0", x0, matrix.shape[0])
    window = None if m is None else require.count("m", m, least=1)
    return Findings(*(check_section(section, matrix, start, window) for section in SECTIONS))


def check_section(
    section: str, M: Any, x0: np.ndarray, m: int | None
) -> tuple[int | None, dict[str, Finding]]:
    """The window size that was used, and the findings for one section of the paper."""
    steps = 12
    if len(x0) > _LARGE:
        steps, m = 5, min(m or 2, 2)
    if section == "3":
        m = 1
    if size := norm(x0):  # a power of two changes no digit, and keeps the run clear of underflow
        x0 = x0 * 2.0 ** -np.frexp(size / len(x0) ** 0.5)[1].clip(-1000, 1000)
    extra = min(m or 2, steps) if section == "A" else 0
    guesses = list(np.random.default_rng(1).standard_normal((extra, len(x0))))
    trial = Trial(M, x0, m, steps + extra, guesses=guesses)
    with np.errstate(all="ignore"):  # a step that overflows is not counted
        return m, {n: _finding(n, trial) for n in STATEMENTS if n.startswith(section)}


def _finding(number: str, trial: Trial) -> Finding:
    if "c" in (trial.M.dtype.kind, trial.x0.dtype.kind):
        return Finding(title(number), "does not apply", "the paper treats real matrices", "")
    if not trial.norm_M < 1e12:
        return Finding(title(number), "rounding level reached", "‖M‖ is above 1e12", "")
    return judge(number, trial)
