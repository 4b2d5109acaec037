"""Finds every explorer, and takes each control to places that nbval never sees."""

import re

import numpy as np
import pytest
from lessons import opened

from aa_helpers import explorers
from aa_helpers._figures import wire
from aa_helpers._figures.controls import Choice, SliderControl
from aa_helpers.explorers._controls import Matrix
from tools import notebooks
from tools.site import scenes

NAMES = notebooks.explorer_names()


def choices(control):
    if isinstance(control, SliderControl):
        return control.stops
    return control.values if isinstance(control, Choice) else []


def settings(figure):
    """The presets, the ends of each control, and seeded random combinations."""
    yield from figure.presets.values()
    controls, rng = figure.controls, np.random.default_rng(0)
    for name, control in controls.items():
        if isinstance(control, Matrix):
            for entry in range(4):
                for end in (-3, 3):
                    M = control.default.copy()
                    M.flat[entry] = end
                    yield {name: M}
        stops = choices(control)
        yield from (
            {name: stop}
            for stop in (stops if isinstance(control, Choice) else stops[:1] + stops[-1:])
        )
    for trial in range(8):
        values = {}
        for name, control in controls.items():
            if isinstance(control, Matrix):  # round entries are the ones that hit special cases
                values[name] = rng.choice([-1, 0, 0.5, 1] if trial % 2 else control.stops, (2, 2))
            elif stops := choices(control):
                at_random = rng.integers(len(stops))
                ends_first = {0: 0, 1: -1}
                values[name] = stops[ends_first.get(trial, at_random)]
        yield values


@pytest.mark.parametrize("name", NAMES)
def test_survives_every_setting(name):
    explorer, batches = opened(name), set()
    state = explorer._state
    figure = state.figure
    for values in settings(figure):
        explorer.set(**state.start | values)
        batches.add(bytes(wire.Batch(figure).add(state.scene)._floats))
        assert not state.scene.picture.coarse and len(state.scene.picture.description) > 40
        assert explorer.verdict.endswith("."), values
        assert not re.search(r"\b(nan|inf)\b|violated|⚠", explorer.verdict), values
    assert len(batches) > 3
    if not figure.own:
        again = eval(state.scene.code, {"ex": explorers})  # what Copy as code gives
        assert figure.setting(again.values) == figure.setting(explorer.values)


@pytest.mark.parametrize("name", NAMES)
def test_each_first_move_that_the_site_stores_changes_the_picture(name):
    state = opened(name)._state
    figure, start = state.figure, state.figure.setting(state.values)

    def drawn(change):
        batch = wire.Batch(figure).add(state.scene_at(figure.values(start | change)))
        return bytes(batch._floats), str(batch._shared)

    opening, moves = drawn({}), list(scenes.first_moves(state))
    for input_name, slider in figure.inputs.items():
        if isinstance(slider, SliderControl):
            stops = slider.stops
            here = stops.index(start[input_name]) if start[input_name] in stops else 0
            notch = {input_name: stops[here + 1 if here + 1 < len(stops) else here - 1]}
            assert drawn(notch) != opening, input_name
            assert notch in moves or start[input_name] not in stops, input_name


@pytest.mark.parametrize("name", NAMES)
def test_each_handle_is_on_its_rails(name):
    state = opened(name)._state
    setting = state.figure.setting(state.values)
    for panel in state.scene.picture.panels:
        (left, right), (bottom, top) = panel.x.ends, panel.y.ends
        for handle in panel.handles:
            if handle.x in (left, right) or handle.y in (bottom, top):
                continue  # it may be waiting at the edge
            here = {"x": handle.x, "y": handle.y, "radius": np.hypot(handle.x, handle.y)}
            for input_name, rail in handle.rails.items():
                slider = state.figure.inputs[input_name]
                value = slider.places[-1] if setting[input_name] is None else setting[input_name]
                place = np.asarray(rail.place(np.r_[value, slider.places]))[0]
                if rail.measure == "point":
                    found = np.r_[panel.x.place(place[0]), panel.y.place(place[1])]
                    assert found == pytest.approx([handle.x, handle.y], abs=1e-9), input_name
                else:
                    axis = panel.y if rail.measure == "y" else panel.x
                    assert axis.place(place)[0] == pytest.approx(here[rail.measure]), input_name


@pytest.mark.parametrize("name", NAMES)
def test_is_used_in_a_lesson(name):
    sources = (notebooks.FOLDER / "sources").glob("*.md")
    assert any(f"ex.{name}(" in source.read_text(encoding="utf-8") for source in sources)
