"""Running a reader's own method on the problem of a figure, for `Explorer.compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from .. import _arguments as require
from .._figures.numerals import counted
from .._figures.rivals import MethodFailed, their_frames
from .._figures.scene import Chart, Drawing
from .._least_squares import norm
from . import _styles as s

_MOST_CALLS = 100  # of q for each step, after which a method is taken to be in an endless loop
_MOST_CALLS_AT_REST = 10  # different points, by a method that has arrived in two steps

Method = Callable[[Any, np.ndarray, int], Any]


class _CountedMap:
    """The q that a method gets. It notes where it was called, and the residual there."""

    def __init__(self, q: Callable[[np.ndarray], Any], shape: tuple[int, ...], most: int) -> None:
        self._q, self._shape, self._most = q, shape, most
        self.norms: list[float] = []  # of the residual, at each call
        self.calls_at: dict[int, list[int]] = defaultdict(list)  # by the hash of the point

    def __call__(self, x: Any) -> np.ndarray:
        if len(self.norms) == self._most:
            raise MethodFailed(f"was stopped after {self._most:,} evaluations of q")
        point = require.as_floats("the argument of q", x)
        if point.shape != self._shape:
            raise ValueError(f"q takes an array of the shape {self._shape}, not {point.shape}")
        value = self.value_at(point)
        self.calls_at[_key(point)].append(len(self.norms))
        self.norms.append(norm((point - value).ravel()))
        return value

    def value_at(self, point: np.ndarray) -> np.ndarray:
        """Not counted."""
        return require.as_floats("the result of q", self._q(point.copy())).reshape(self._shape)


def _is_one_array(iterates: Any) -> bool:
    """After the first few, as when a loop changes x in place."""
    return isinstance(iterates, list) and len(iterates) > 3 and iterates[2] is iterates[-1]


def _key(point: np.ndarray) -> int:
    return hash(point.tobytes())


@dataclass
class Race:
    """A problem, and the panel that shows the residuals of methods on it."""

    panel: Chart
    q: Callable[[np.ndarray], Any]
    x0: np.ndarray
    goal: float  # the share of ‖r_0‖ at which a run has arrived
    by_evaluations: bool = True  # the figure compares costs, so a step may count more than once
    relative: bool = True  # the panel shows ‖r_k‖ / ‖r_0‖
    steps: int = 0  # by default, as many as the panel shows
    # Draws the same run in the other panels, given its costs, iterates and style.
    also: Callable[[np.ndarray, np.ndarray, s.Style], Any] | None = None

    @property
    def _budget(self) -> int:
        return self.steps or int(self.panel.x.high)

    def run(self, drawing: Drawing, method: Method, style: s.Style) -> str:
        """Draw the method's curve, and say how it fared. Or raise MethodFailed."""
        with np.errstate(all="ignore"):
            xs, q = self._iterates(method)
            costs, norms = _costs_and_norms(xs, q)
            shares = norms / norms[0] if 0 < norms[0] < np.inf else norms
        ends = np.flatnonzero((shares <= self.goal) | ~np.isfinite(shares))
        last = int(ends[0]) if ends.size else len(shares) - 1
        if self.by_evaluations:  # it gets no more of them than ours do
            last = min(last, int(np.searchsorted(costs, self._budget, side="right")) - 1)
        kept = slice(last + 1 if np.isfinite(shares[last]) else last)

        steps = np.arange(len(xs))
        places = (costs if self.by_evaluations else steps)[kept]
        if not np.array_equal(places, steps[kept]):
            self.panel.x = replace(self.panel.x, label="evaluations of q")
        if places.size and places[-1] > self.panel.x.high and self.panel.x.high < self._budget:
            self.panel.x = replace(self.panel.x, high=self._budget)
        self.panel.plot(places, (shares if self.relative else norms)[kept], style, steps[kept])
        if self.also:
            self.also(places, xs[kept], style)
        if drawing.table is not None:
            columns = {style.label: norms[kept], f"{style.label} evaluations": costs[kept] + 1}
            drawing.table = {**drawing.table, **columns}

        if not np.isfinite(shares[last]):
            raise MethodFailed(f"gave NaN or overflow at step {last}, so its curve ends there")
        # Ours are counted with the call of q that finds the last residual, and so is theirs.
        spent = f"{counted(last, 'step')} ({counted(int(costs[last]) + 1, 'evaluation')} of q)"
        if shares[last] <= self.goal:
            return f"reaches {self.goal:.0e} of ‖r₀‖ in {spent}"
        return f"is at {shares[last]:.1e} of ‖r₀‖ after {spent}"

    def _iterates(self, method: Method) -> tuple[np.ndarray, _CountedMap]:
        """A method with no stopping test may break down once it has arrived, which is no fault.

        It is then run again, with no more steps than it needed.
        """
        steps = self._budget
        q = _CountedMap(self.q, self.x0.shape, _MOST_CALLS * (steps + 1))
        try:
            return self._attempt(method, q, steps), q
        except MethodFailed as failure:
            arrivals = [n for n, size in enumerate(q.norms) if size <= self.goal * q.norms[0]]
            for calls_per_step in (1, 2, 3) if arrivals else ():
                q = _CountedMap(self.q, self.x0.shape, _MOST_CALLS * (steps + 1))
                try:
                    return self._attempt(method, q, -(-arrivals[0] // calls_per_step)), q
                except MethodFailed:
                    continue
            raise failure

    def _attempt(self, method: Method, q: _CountedMap, steps: int) -> np.ndarray:
        try:
            result = method(q, self.x0.copy(), steps)
            result = getattr(result, "iterates", result)  # a Run will do
            if isinstance(result, Iterator):  # so will a generator, even one that reuses its array
                result = [np.array(x) for x in islice(result, steps + 1)]
        except MethodFailed:
            raise
        except Exception as error:
            frames = their_frames(error)
            where = (
                f" at line {frames.tb_lineno} of {frames.tb_frame.f_code.co_name}" if frames else ""
            )
            raise MethodFailed(f"raised {type(error).__name__}{where}: {error}") from error
        if _is_one_array(result) and len(q.calls_at) > _MOST_CALLS_AT_REST:
            raise MethodFailed("returned the same array for every step: store x.copy() instead")
        try:
            xs = require.as_floats("its result", result)
        except ValueError:
            advice = "is a return missing?" if result is None else "return them, and nothing else"
            raise MethodFailed(
                f"did not return the iterates as arrays of one shape: {advice}"
            ) from None
        if xs.shape[1:] != self.x0.shape or xs.shape == self.x0.shape or not len(xs):
            raise MethodFailed(
                f"returned the shape {xs.shape}, where {(steps + 1, *self.x0.shape)} is expected: "
                "the iterates x₀, x₁, …, one in each row"
            )
        if np.abs(xs[0] - self.x0).max() > 1e-6 * np.abs(self.x0).max():
            raise MethodFailed("returned iterates that do not begin with x₀")
        if len(xs) > 1 and not q.norms:
            raise MethodFailed(
                "never called q, so the controls cannot affect it: use q(x) in place of M @ x"
            )
        return xs[: steps + 1]


def _costs_and_norms(xs: np.ndarray, q: _CountedMap) -> tuple[np.ndarray, np.ndarray]:
    """For each iterate, the calls of q that it took to make, and the norm of its residual.

    An iterate is taken as made when q is first called at it. One at which q is never called, such
    as the last, gets its place by interpolation.
    """
    known, norms, reached = {0: 0}, np.full(len(xs), np.nan), -1
    for k, x in enumerate(xs):
        call = next((n for n in q.calls_at.get(_key(x), ()) if n > reached), None)
        if call is not None:
            norms[k], reached = q.norms[call], call
            known.setdefault(k, call)
        elif np.isfinite(x).all():
            try:
                norms[k] = norm((x - q.value_at(x)).ravel())
            except (ArithmeticError, ValueError):  # outside the domain of q, like NaN
                break
    known.setdefault(len(xs) - 1, len(q.norms))
    costs = np.interp(np.arange(len(xs)), list(known), list(known.values()))
    return np.ceil(costs).astype(int), norms
