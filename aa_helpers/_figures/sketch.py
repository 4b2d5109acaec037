"""The public classes of `aa_helpers.figures`: `Slider`, `Menu`, `Panel` and `Picture`.

They choose slider steps, axis limits and colours automatically.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from . import controls, scene, style as s
from .axis import Axis, ColourScale
from .scene import ACROSS, UP

_NOTCHES, _MOST_NOTCHES, _MOST_POINTS = 200, 2000, 100_000
_MOST_OPTIONS, _MOST_CELLS = 50, 250_000
_LINES, _MARKERS = ("-", "--", "-.", ":"), ("o", "s", "^", "v")
# Each colour, and the first of the _LINES that it takes: so colour is never the only difference.
_PENS = [
    *((s.BLUE, 0), (s.VERMILION, 1), (s.GREEN, 2), (s.PURPLE, 0)),
    *((s.INK, 3), (s.BROWN, 1), (s.SKY, 2), (s.WINE, 3)),
]
Limits = tuple[float, float]


class Slider:
    """A slider from `low` to `high`, with the initial value `start`.

    If all the numbers that you give are ints, its values are ints.

    Args:
        step: The gap between its values. By default, a round number that gives at most 200 steps.
        log: Space its values logarithmically, with ten steps for each factor of 10.
        label: By default, the name of the argument.
    """

    def __init__(
        self,
        low: float,
        high: float,
        start: float,
        *,
        step: float | None = None,
        log: bool = False,
        label: str = "",
    ) -> None:
        given = [low, high, start] if step is None else [low, high, start, step]
        if require.finite_array("a Slider's numbers", given).dtype != float:
            raise ValueError("a Slider's numbers must be real")
        if not low <= start <= high or low == high:
            raise ValueError(f"a Slider needs low ≤ start ≤ high, not {low}, {start} and {high}")
        if log and (low <= 0 or step is not None):
            raise ValueError("a Slider with log=True needs low > 0, and takes no step")
        kind = int if all(isinstance(v, int | np.integer) for v in given) else float
        if step is None:
            step = _round_size((high - low) / _NOTCHES)
            if kind is int:
                step = max(step, 1)
        if not (log or step >= (high - low) / _MOST_NOTCHES):
            raise ValueError(f"step must be at least {(high - low) / _MOST_NOTCHES:g}, not {step}")
        if log:
            stops = controls.powers_of_ten(
                math.floor(math.log10(low)), int(math.log10(high)) + 1, 10
            )
        else:  # rounded at the size of a notch, so that 0.1 + 0.2 is 0.3
            digits = 9 - math.floor(math.log10(step))
            stops = [round(low + i * step, digits) for i in range(int((high - low) / step) + 1)]
        self._stops = [kind(stop) for stop in (*stops, low, high) if low <= stop <= high]
        self._start, self._label = kind(start), str(label)

    def _control(self, name: str) -> controls.SliderControl:
        return controls.SliderControl(self._label or name, self._stops, self._start)


class Menu:
    """A choice among `options`, which are strings or numbers. The first is the default.

    Args:
        label: By default, the name of the argument.
    """

    def __init__(self, options: Iterable[str | float], *, label: str = "") -> None:
        example = 'as in Menu(["sliding", "restarted"])'
        if isinstance(options, str | Mapping) or not isinstance(options, Iterable):
            raise TypeError(f"a Menu takes a list of options, {example}")
        given = list(islice(options, _MOST_OPTIONS + 1))
        given = [option.item() if isinstance(option, np.generic) else option for option in given]
        if not all(option is None or isinstance(option, str | Real) for option in given):
            raise TypeError(f"a Menu's options must be strings or numbers, {example}")
        self._options, self._label = {str(option): option for option in given}, str(label)
        if not 1 < len({*given}) == len(self._options) == len(given) <= _MOST_OPTIONS:
            raise ValueError(f"a Menu needs 2 to {_MOST_OPTIONS} options, all different")

    def _control(self, name: str) -> controls.Choice:
        return controls.Choice(self._label or name, self._options)


class Panel:
    """A pair of axes, labelled `x` and `y`. Its methods return the panel, so calls can be chained.

    Args:
        xlim: The two ends of the x axis. By default they are round numbers that fit what is drawn,
            or the ends of the slider that a handle moves along this axis.
        ylim: The same, for the y axis.
        log: Make the y axis logarithmic.
        logx: Make the x axis logarithmic.
        equal: Make a unit as long on one axis as on the other.
    """

    def __init__(
        self,
        title: str = "",
        x: str = "",
        y: str = "",
        *,
        xlim: Limits | None = None,
        ylim: Limits | None = None,
        log: bool = False,
        logx: bool = False,
        equal: bool = False,
    ) -> None:
        self._title, self._names, self._equal = str(title), (str(x), str(y)), bool(equal)
        self._logs = bool(logx), bool(log)
        self._limits = [_limits("xlim", xlim, logx), _limits("ylim", ylim, log)]
        self._map: tuple[np.ndarray, ColourScale, bool] | None = None
        self._marks: list[tuple[np.ndarray, np.ndarray, str, bool, bool]] = []
        self._handles: list[tuple[np.ndarray, str | None, str | None]] = []

    def line(self, x: ArrayLike, y: ArrayLike, label: str = "", *, answer: bool = False) -> Self:
        """Draw a curve, with a gap at each NaN. A label has the same colour in every panel.

        With ``answer=True``, `Explorer.predict` hides the curve until the answer is shown.
        """
        self._marks.append((*_points(x, y), str(label), False, bool(answer)))
        return self

    def dots(self, x: ArrayLike, y: ArrayLike, label: str = "", *, answer: bool = False) -> Self:
        """Like `line`, but draw the points without joining them."""
        self._marks.append((*_points(x, y), str(label), True, bool(answer)))
        return self

    def colour_map(
        self,
        x: ArrayLike,
        y: ArrayLike,
        values: ArrayLike,
        label: str = "",
        *,
        limits: Limits | None = None,
        answer: bool = False,
    ) -> Self:
        """Fill the panel with colours: ``values[i, j]`` belongs to the point (x[j], y[i]).

        x and y must increase in equal steps, or by equal ratios on a log axis. `label` names the
        colour bar, and `limits` fixes the values at its two ends. NaN is left blank. The map sets
        xlim and ylim.
        """
        if any(self._limits):
            raise ValueError("a colour map fills its panel: give no xlim, ylim or second map")
        grid = require.as_floats("values", values)
        if grid.dtype != float:
            raise ValueError("values must be real: draw z.real, z.imag or abs(z)")
        if grid.size > _MOST_CELLS:
            raise ValueError(f"a colour map may have at most {_MOST_CELLS:,} values")
        edges = [_outer_edges("x", x, self._logs[0]), _outer_edges("y", y, self._logs[1])]
        if grid.shape != (due := (np.size(y), np.size(x))):
            raise ValueError(f"values needs a row for each y: the shape {due}, not {grid.shape}")
        low, high = _limits("limits", limits, log=False) or _fitted(grid, log=False)
        self._limits, self._map = [*edges], (grid, ColourScale(str(label), low, high), bool(answer))
        return self

    def handle(
        self, x: float, y: float, *, across: str | None = None, up: str | None = None
    ) -> Self:
        """Add a diamond to drag. Its x sets the slider named `across`, and its y sets `up`."""
        if across == up:
            raise ValueError('name the slider that the handle moves, as in across="x0"')
        self._handles.append((np.concatenate(_points(x, y)), across, up))
        return self

    def _axis(self, which: int, sliders: Mapping[str, Any], drawn: np.ndarray) -> Axis:
        """0 is the x axis, and 1 the y axis. With no limits given, a handle's slider decides."""
        limits, log = self._limits[which], self._logs[which]
        for name in filter(None, (names[which] for _, *names in self._handles)):
            if not isinstance(slider := sliders.get(name), controls.SliderControl):
                raise ValueError(f"a handle names {name!r}, which is not one of the sliders")
            if log and slider.stops[0] <= 0 and not limits:
                raise ValueError(
                    f"a log axis cannot show {slider.stops[0]:g}, where the slider {name} begins. "
                    f"Make the slider begin above 0, or give the panel {'xy'[which]}lim"
                )
            limits = limits or (slider.stops[0], slider.stops[-1])
        return Axis(self._names[which], *(limits or _fitted(drawn, log)), log)

    def _laid_out(self, sliders: Mapping[str, Any], looks: Mapping[str, s.Style]) -> scene.Chart:
        drawn = [np.array(mark[:2]) for mark in self._marks]
        drawn += [point[:, None] for point, *_ in self._handles]
        xs, ys = np.hstack([np.empty((2, 0)), *drawn])
        x = self._axis(0, sliders, xs)
        y = self._axis(1, sliders, ys[(x.low <= xs) & (xs <= x.high)])
        panel = scene.Chart(self._title, x, y, self._equal)
        if self._map:
            grid, panel.colours, answer = self._map
            panel.image(grid, answer=answer)
        for *points, label, dotted, answer in self._marks:
            look = looks[label].but(answer=answer)
            style = look.dots(marker=look.marker) if dotted else look.but(marker="")
            panel.plot(points[0], points[1], style)
        for point, *names in self._handles:
            rails = {name: rail for name, rail in zip(names, (ACROSS, UP), strict=True) if name}
            panel.handle(point, s.HANDLE, **rails)
        return panel


class Picture:
    """One to three panels side by side.

    Args:
        verdict: Plain text to show below them. Everything after its first sentence is collapsed.
        description: The picture in words, for a screen reader. By default, the panels' titles.
    """

    def __init__(self, *panels: Panel, verdict: str = "", description: str = "") -> None:
        if not 1 <= len(panels) <= 3 or not all(isinstance(panel, Panel) for panel in panels):
            raise TypeError('give one to three Panels, as in Picture(left, right, verdict="…")')
        self._panels, self._verdict = panels, str(verdict)
        self._description = str(description) or "; ".join(panel._title for panel in panels)

    def _laid_out(self, sliders: Mapping[str, Any]) -> scene.Drawing:
        labels = dict.fromkeys(mark[2] for panel in self._panels for mark in panel._marks)
        looks = {label: _look(number, label) for number, label in enumerate(labels)}
        panels = [panel._laid_out(sliders, looks) for panel in self._panels]
        return scene.Drawing(panels, self._verdict, description=self._description)


def _look(number: int, label: str) -> s.Style:
    """When the colours run out they come round again, each with its next line and marker."""
    lap, pen = divmod(number, len(_PENS))
    colour, first_line = _PENS[pen]
    line, marker = _LINES[(first_line + lap) % len(_LINES)], _MARKERS[lap % len(_MARKERS)]
    return s.Style(colour, label, line, marker=marker)


def _limits(name: str, given: Any, log: bool) -> Limits | None:
    if given is None:
        return None
    ends, least = np.ravel(given).tolist(), 0 if log else -math.inf
    is_pair = len(ends) == 2 and all(isinstance(end, Real) for end in ends)
    if not (is_pair and least < ends[0] < ends[1] < math.inf):
        raise ValueError(f"{name} must be two increasing numbers above {least}, not {given!r}")
    return ends[0], ends[1]


def _outer_edges(name: str, centres: ArrayLike, log: bool) -> Limits:
    """Of a row of cells with these centres."""
    places = require.finite_array(name, centres)
    if (
        places.ndim == 1
        and places.dtype == float
        and len(places) > 1
        and (not log or places[0] > 0)
    ):
        with np.errstate(invalid="ignore", divide="ignore"):
            places = np.log10(places) if log else places
        gap = (places[-1] - places[0]) / (len(places) - 1)
        if gap > 0 and np.abs(np.diff(places) - gap).max() < 0.01 * gap:
            low, high = float(places[0] - gap / 2), float(places[-1] + gap / 2)
            return (10**low, 10**high) if log else (low, high)
    maker = "np.geomspace" if log else "np.linspace"
    raise ValueError(f"{name} of a colour map must increase evenly, as the result of {maker} does")


def _points(x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    xs, ys = require.as_floats("x", x).squeeze(), require.as_floats("y", y).squeeze()
    if complex in (xs.dtype, ys.dtype):
        raise ValueError("x and y must be real: draw z.real, z.imag or abs(z)")
    if max(xs.ndim, ys.ndim) > 1 or (xs.ndim == ys.ndim and xs.size != ys.size):
        raise ValueError(f"x and y need the same length, not shapes {xs.shape} and {ys.shape}")
    if max(xs.size, ys.size) > _MOST_POINTS:
        raise ValueError(f"a line may have at most {_MOST_POINTS:,} points")
    xs, ys = np.broadcast_arrays(np.atleast_1d(xs), ys)
    return xs, ys


def _round_size(least: float) -> float:
    """The next of …, 1, 2, 5, 10, …"""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(size * unit for size in (1, 2, 5, 10) if size * unit >= least * (1 - 1e-9))


def _fitted(values: np.ndarray, log: bool) -> Limits:
    """Ends that change in coarse steps, so that the axes do not shiver during a drag."""
    places = values[np.abs(values) < 1e300]
    places = np.log10(places[places > 1e-300]) if log else places
    low, high = (places.min(), places.max()) if places.size else (0, 1)
    quarter = (high - low) / 4 or abs(high) or 1
    least_gap = 2 if log else 1e-300
    gap = _round_size(max(quarter, abs(high) * 1e-5, least_gap))
    first, last = math.floor(low / gap), math.ceil(high / gap)
    if first == last:
        first, last = first - 1, last + 1
    low, high = gap * first, gap * last
    if log:
        return 10.0 ** max(low, -300), 10.0 ** min(high, 300)
    if (places == places.round()).all() and 3 <= high - low < 1e9:  # a count gets whole ticks
        return math.floor(low), math.ceil(high)
    return low, high
