"""Add a reader's own methods, as extra curves, to a figure that compares methods (a race)."""

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import TracebackType
from typing import Any

from .code import Reference
from .scene import Drawing
from .style import INDIGO, OLIVE, WINE, Style

# No method of the course has one of these colours in a race.
PENS = (
    Style(WINE, line=(4, 1, 1, 1), answer=True),
    Style(OLIVE, line=(2, 1), answer=True),
    Style(INDIGO, line=(8, 1.5, 1, 1.5, 1, 1.5), answer=True),
)


class MethodFailed(Exception):
    """The message says what the method did, to follow its name."""


@dataclass(frozen=True)
class Rival:
    method: Callable[..., Any]
    label: str
    reference: Reference

    def given(self, values: Mapping[str, Any]) -> Callable[[Any, Any, int], Any]:
        """The method as a function of q, x0 and steps.

        If it needs more arguments than those three, any that is named after a control gets that
        control's value. So `method(q, x0, m, steps)` follows the window.
        """
        try:
            parameters = list(inspect.signature(self.method).parameters.values())
        except (TypeError, ValueError):  # a built-in may have no signature
            return self.method
        variadic = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD
        needed = [p.name for p in parameters if p.default is p.empty and p.kind not in variadic]
        controls = {
            name: values[name] for name in needed if name in values.keys() - {"x0", "steps"}
        }
        others = [name for name in needed if name not in controls]
        if len(needed) <= 3 or len(others) < 3:
            return self.method
        if len(others) > 3:
            unknown = [name for name in others if name not in ("q", "x0", "steps")]
            names = ", ".join(name for name in values if name not in ("x0", "steps"))
            raise MethodFailed(
                f"needs {unknown[-1]!r}, but the controls of this figure are {names}"
            )
        return lambda *three: self.method(**dict(zip(others, three, strict=True)), **controls)


def add_rivals(drawing: Drawing, rivals: Sequence[Rival], values: Mapping[str, Any]) -> None:
    """Draw each one, and add it to the verdict. One that fails costs only its own curve."""
    assert drawing.race is not None
    results, failures = [], []
    for rival, pen in zip(rivals, PENS, strict=False):
        try:
            outcome = drawing.race.run(drawing, rival.given(values), pen.named(rival.label))
            results.append(f"{rival.label} {outcome}")
        except MethodFailed as failure:
            failures.append(f"⚠ {rival.label} {str(failure).rstrip('.')}.")
            if failure.__cause__:
                error = failure.__cause__
                lines = traceback.format_exception(None, error, their_frames(error), chain=False)
                drawing.traceback += "".join(lines)
    lead, rest = drawing.lead, drawing.verdict.removeprefix(drawing.lead)
    lead = "; ".join([lead.removesuffix("."), *results]) + "."
    drawing.verdict = " ".join([*failures, lead + rest])


def their_frames(error: BaseException) -> TracebackType | None:
    """Its traceback, without the frames of this package that come before the reader's own."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("aa_helpers."):
        frames = frames.tb_next
    return frames
