"""Lesson 12: the reader's own q."""

from __future__ import annotations

import copy
import math
import sysconfig
import traceback
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import Run, _arguments as require, anderson
from .._figures.code import Reference
from .._figures.controls import Choice, SliderControl, powers_of_ten
from .._figures.explorer import Explorer
from .._figures.figure import Effort, Figure, Refusal
from .._figures.scene import UP, Axis, Chart, Drawing
from . import _styles as s
from ._histories import history_panel, method, relative
from ._race import Race
from ._runs import mark_fallbacks, outcome, solver_controls, steps_shown

Function = Callable[[np.ndarray], ArrayLike]
_LIBRARIES = (
    sysconfig.get_path("stdlib"),
    str(Path(np.__file__).parents[1]),  # site-packages
    str(Path(__file__).parents[1]),
)


class _Theirs:
    """A reader's function. Results and errors are passed on unchanged: the solver checks them."""

    def __init__(self, role: str, function: Function, before: Callable[[], Any] = tuple) -> None:
        self._role, self._function, self._before = role, function, before
        self._raised: Exception | None = None

    def __call__(self, x: np.ndarray) -> ArrayLike:
        self._before()
        try:
            return self._function(x)
        except Exception as error:  # anything at all can come out of someone else's code
            self._raised = error
            raise

    def blame(self, error: Exception) -> None:
        """If the function raised this error, raise a Refusal that names the line."""
        if error is not self._raised:
            return
        frames = traceback.extract_tb(error.__traceback__)
        ours = max(i for i, frame in enumerate(frames) if frame.filename == __file__)
        called = frames[ours + 1 :]
        # The deepest line that the reader wrote, which may be in a function that q calls.
        theirs = [frame for frame in called if not frame.filename.startswith(_LIBRARIES)]
        where = "".join(
            f" at line {f.lineno} of {f.name} ({f.line or 'no source'})"
            for f in theirs[-1:] or called[:1]
        )
        words = f"Your {self._role} raised {type(error).__name__}{where}: {error}".rstrip(".")
        raise Refusal(" ".join([f"{words}.", *getattr(error, "__notes__", ())])) from error


class _Objective(Choice):
    """A menu that turns the reader's objective off, for comparison."""

    def __init__(self, objective: Function) -> None:
        super().__init__("your objective", {"is ignored": None, "is used": objective})
        self._reference = Reference(objective, "objective")

    def as_code(self, value: Function | None) -> str:
        return "None" if value is None else self._reference.code


def _solve(
    q: Function, x0: ArrayLike, effort: Effort, objective: Function | None = None, **options: Any
) -> Run:
    calls = count()
    their_q = _Theirs("function", q, lambda: effort.report(next(calls) / options["max_iter"]))
    their_objective = None if objective is None else _Theirs("objective", objective)
    try:
        return anderson(their_q, x0, objective=their_objective, keep_history=False, **options)
    except Exception as error:
        for suspect in filter(None, (their_q, their_objective)):
            suspect.blame(error)
        if not isinstance(error, ValueError):
            raise
        raise Refusal(f"The solver cannot go on: {error}.") from None  # it refused a result


def own_function(
    q: Function,
    x0: ArrayLike,
    *,
    m: int = 3,
    damping: float = 1.0,
    restart: bool = False,
    safeguard: bool = False,
    objective: Function | None = None,
    max_iter: int = 100,
    rtol: float = 1e-10,
    atol: float = 0.0,
) -> Explorer:
    """An explorer for your own map q, from x0. The arguments are those of `anderson`.

    All but `max_iter` and `rtol` get a control, the objective only if you give one. A ring marks
    each step at which the safeguard took the plain step. The histories can be saved as CSV.
    """
    require.function("q", q)
    start, steps = require.finite_array("x0", x0), require.count("max_iter", max_iter, least=1)
    rtol, atol = require.non_negative("rtol", rtol), require.non_negative("atol", atol)
    arguments = [Reference(q, "q"), Reference(x0, "x0")]
    x0 = copy.deepcopy(x0)  # as it was given, since the solver checks its labels

    def view(effort: Effort, atol: float, **options: Any) -> Drawing:
        limits: dict[str, Any] = {"max_iter": steps, "rtol": rtol, "atol": atol}
        fast = _solve(q, x0, effort, **limits, **options)
        plain: Run | str  # never kept from an earlier move, since the reader may have changed q
        try:
            plain = _solve(q, x0, effort, m=0, **limits)
        except Refusal as refusal:  # AA may work even where the plain iteration fails
            plain = f"failed. {refusal}".rstrip(".")
        picture = _picture(fast, plain, method(options["m"]), **limits)
        picture.race = Race(picture.panels[0], q, start, max(rtol, 1e-16), steps=steps)
        return picture

    values = {"m": m, "damping": damping, "restart": restart, "safeguard": safeguard, "atol": atol}
    off = "off" if objective is None else "only with the objective"
    controls = solver_controls(3) | {
        "atol": SliderControl("atol", [*powers_of_ten(-15, 0), atol], 0.0),
        "safeguard": Choice("safeguard", {off: False, "on": True}),
    }
    if objective is not None:
        require.function("objective", objective)
        controls["objective"] = _Objective(objective)
    keywords = {
        name: Reference(value, name)
        for name, value, default in (("max_iter", steps, 100), ("rtol", rtol, 1e-10))
        if value != default
    }
    figure = Figure(
        "own_function", view, controls, own=True, arguments=arguments, keywords=keywords
    )
    return Explorer(figure, values if objective is None else {**values, "objective": objective})


def _picture(
    fast: Run, plain: Run | str, name: str, max_iter: int, rtol: float, atol: float
) -> Drawing:
    runs = [fast, plain] if isinstance(plain, Run) else [fast]
    norms, first = fast.residual_norms, fast.residual_norms[0]
    plain_norms = plain.residual_norms if isinstance(plain, Run) else np.empty(0)
    shown = steps_shown(*runs, most=max_iter)
    history = history_panel("Size of the residual", shown, min(max(rtol, 1e-16), 1e-2))
    history.series(relative(plain_norms), s.PLAIN).series(relative(norms), s.AA.named(name))
    mark_fallbacks(history, fast, relative(norms))
    if atol and 1e-300 < first < np.inf:
        history.level(atol / first, s.LIMIT.named("atol"))
        history.handle((shown, atol / first), atol=UP.at(lambda atols: atols / first))

    table = {"plain": plain_norms, name.replace("AA(0)", "AA"): norms}
    if fast.rejected:
        table["fell back"] = np.isin(np.arange(len(norms)) - 1, fast.rejected).astype(int)
    answer = np.ravel(fast.x)
    written = np.array2string(answer, precision=10, threshold=4, edgeitems=2, max_line_width=999)
    return Drawing(
        [history, _entries_panel(answer)],
        f"{name} {outcome(fast)}; the plain iteration "
        f"{outcome(plain) if isinstance(plain, Run) else plain}. Last iterate of AA: {written}. "
        f"Its run.message: {fast.message}",
        description="Residual histories of the plain iteration and of AA on your function, "
        "beside the entries of the last iterate.",
        table=table,
    )


def _entries_panel(x: np.ndarray) -> Chart:
    label, values = ("value", x) if x.dtype == float else ("modulus", np.abs(x))
    exponent = int(np.ceil(np.log10(np.abs(values).max() or 1)).clip(-300, 300))
    if abs(exponent) > 2:
        label, values, exponent = f"{label} / 1e{exponent}", values / 10.0**exponent, 0
    reach = 1.05 * 10.0**exponent
    reach /= next(cut for cut in (5, 2, 1) if np.abs(values).max() <= reach / cut or cut == 1)
    stride = math.ceil(len(x) / 2000)
    panel = Chart("The last iterate of AA", Axis("entry", -1, len(x)), Axis(label, -reach, reach))
    return panel.plot(
        np.arange(len(x))[::stride], values[::stride], s.AA.named("").dots(7 if len(x) < 50 else 2)
    )
