"""Precomputed scenes, which let a figure respond to its controls before Python has started."""

import gzip
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product, zip_longest
from typing import Any

import numpy as np

from aa_helpers._figures import wire
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.figure import Effort
from aa_helpers._figures.state import State

# For one figure: what the reader waits for, and what the browser keeps (see web/store.js).
PACKED_BYTES, PLAIN_BYTES = 250_000, 4_000_000
_MOST_SCENES = 200
Change = dict[str, Any]  # of the opening setting, by the name of the input


def stored(state: State, linked: Iterable[Change] = ()) -> bytes:
    """Gzipped: every first move and link, and then as much of each control's range as fits."""
    figure, batch = state.figure, wire.Batch(state.figure)
    start = figure.setting(state.values)
    seen = {tuple(start.values())}

    def add(change: Change) -> None:
        if (key := tuple((start | change).values())) not in seen:
            seen.add(key)
            batch.add(state.scene_at(figure.values(start | change), Effort(draft=True)))

    for change in chain(first_moves(state), linked):
        add(change)
    packed = gzip.compress(bytes(batch), mtime=0)
    for number, change in enumerate(_ever_finer(state), 1):
        add(change)
        if number % 8 == 0:
            more = gzip.compress(plain := bytes(batch), 6, mtime=0)
            if len(more) > PACKED_BYTES or len(plain) > PLAIN_BYTES or len(seen) > _MOST_SCENES:
                return packed
            packed = more
    return gzip.compress(bytes(batch), mtime=0)


def first_moves(state: State) -> Iterator[Change]:
    """Each preset and line of a menu; each slider's ends and neighbours; what handles catch on."""
    figure = state.figure
    start = figure.setting(state.values)
    for values in figure.presets.values():
        yield figure.setting(figure.checked(values))
    yield from (state.demonstration or [])[-1:]
    for name, control in figure.inputs.items():
        stops = control.layout["stops"]
        if isinstance(control, SliderControl):
            here = control.places[-1] if start[name] is None else start[name]
            below, above = (
                np.flatnonzero(control.places < here),
                np.flatnonzero(control.places > here),
            )
            stops = [stops[i] for i in (0, -1, *below[-1:], *above[:1])]
        yield from ({name: stop} for stop in stops)
    for handle in _handles(state):
        for name, rail in handle.rails.items():
            yield from ({name: snap} for snap in _slider(state, name).within(rail.snaps))


def _ever_finer(state: State) -> Iterator[Change]:
    """The sliders, the handles that move two, and the demonstration take turns."""
    sliders = [
        (name,)
        for name, control in state.figure.inputs.items()
        if isinstance(control, SliderControl)
    ]
    pairs = dict.fromkeys(tuple(h.rails) for h in _handles(state) if len(h.rails) == 2)
    turns = [_grid(state, names) for names in (*sliders, *pairs)]
    turns.append(iter(state.demonstration or []))
    return filter(None, chain.from_iterable(zip_longest(*turns)))


def _grid(state: State, names: Sequence[str]) -> Iterator[Change]:
    """Every combination of these sliders' stops, on grids of 2, 4, 8, … gaps a side."""
    stops, given = [_slider(state, name).stops for name in names], set()
    for level in range(1, max(map(len, stops)).bit_length() + 1):
        shares = np.linspace(0, 1, 2**level + 1)
        for values in product(*([s[round(t * (len(s) - 1))] for t in shares] for s in stops)):
            if values not in given:
                given.add(values)
                yield dict(zip(names, values, strict=True))


def _handles(state: State) -> list[Any]:
    return [handle for panel in state.scene.picture.panels for handle in panel.handles]


def _slider(state: State, name: str) -> SliderControl:
    slider = state.figure.inputs[name]
    assert isinstance(slider, SliderControl)
    return slider
