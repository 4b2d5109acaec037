"""Compute a demonstration: the sequence of settings that an explorer plays automatically."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .controls import Control, SliderControl, Step
from .figure import Figure, Values

_MOST_FRAMES, _FRAMES_OF_A_LINK = 40, 8
_MOST_STAGES = 4  # as in web/demonstration.js: more frames than this are a glide


def frames(figure: Figure, start: Values, moves: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The settings of the inputs that move, in order. All the moves end together."""
    routes = {name: _route(figure, name, start, move) for name, move in moves.items()}
    count = max(map(len, routes.values()), default=0)
    return [
        figure.setting({name: _spread(route, count)[frame] for name, route in routes.items()})
        for frame in range(count)
    ]


def frames_between(figure: Figure, here: Values, there: Values) -> list[dict[str, Any]]:
    """A short glide of the inputs that differ. The two ends are given as values."""
    old, routes = figure.setting(here), {}
    for name, end in figure.setting(there).items():
        if end != old[name]:
            control = figure.inputs[name]
            routes[name] = (
                _glide(control, old[name], end) if isinstance(control, SliderControl) else [end]
            )
    count = min(max(map(len, routes.values()), default=0), _FRAMES_OF_A_LINK)
    return [{name: _spread(way, count)[i] for name, way in routes.items()} for i in range(count)]


def stages_before(
    figure: Figure, start: Values, settings: Sequence[Mapping[str, Any]], values: Values
) -> list[Values]:
    """If the demonstration stops at `values`, where it stopped before. A slide keeps those."""
    first, here = figure.setting(start), figure.setting(values)
    stops = settings if len(settings) <= _MOST_STAGES else settings[-1:]
    stages = [first, *({**first, **stop} for stop in stops)]
    moved = (name for stage in stages for name in stage if stage[name] != first[name])
    if here not in stages or all(isinstance(figure.inputs[name], Step) for name in moved):
        return []
    return [figure.values(stage) for stage in stages[: stages.index(here)]]


def _route(figure: Figure, name: str, start: Values, move: Any) -> list[Any]:
    control: Control | None = figure.controls.get(name)
    if isinstance(move, np.ndarray):
        move = move.tolist()
    is_sequence = isinstance(move, list | tuple | range)
    if not is_sequence or (control is not None and control.is_one_value(move)):
        end = figure.checked({name: move})[name]
        return _glide(control, start[name], end) if isinstance(control, SliderControl) else [end]
    if not move:
        raise ValueError(f"{name} needs at least one value to go to")
    return [figure.checked({name: value})[name] for value in move]


def _glide(slider: SliderControl, start: Any, end: Any) -> list[Any]:
    first, last = (np.inf if value is None else value for value in (start, end))
    between = [s for s in slider.stops if s is not None and min(first, last) < s < max(first, last)]
    route = [*(between if first < last else between[::-1]), end]
    return _spread(route, min(len(route), _MOST_FRAMES))


def _spread(route: Sequence[Any], count: int) -> list[Any]:
    """`count` values, evenly spaced along the route and ending at its end. Some may repeat."""
    reached = (math.ceil(len(route) * frame / count) for frame in range(1, count + 1))
    return [route[number - 1] for number in reached]
