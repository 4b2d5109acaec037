"""Finds every explorer, and takes each control to places that nbval never sees."""

import asyncio
import inspect
import io
import re

import numpy as np
import PIL.Image
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from aa_helpers import explorers
from aa_helpers.explorers._drawing import Choice, Matrix, Slider, render
from tools import notebooks

NAMES = [name for name in explorers.__all__ if name not in ("Explorer", "large_type")]


def opened(name):
    factory = getattr(explorers, name)
    return factory(np.cos, [0.5, 2]) if "q" in inspect.signature(factory).parameters else factory()


def choices(control):
    if isinstance(control, Slider):
        return control.stops
    return list(control.options.values()) if isinstance(control, Choice) else []


def settings(explorer):
    """The presets, the ends of each control, and seeded random combinations."""
    yield from explorer._presets.values()
    controls, rng = explorer._controls, np.random.default_rng(0)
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
                values[name] = stops[[0, -1, rng.integers(len(stops))][min(trial, 2)]]
        yield values


@pytest.mark.parametrize("name", NAMES)
def test_survives_every_setting(name, monkeypatch):
    draw = render.png  # at single density: the same code, in a quarter of the time
    monkeypatch.setattr(render, "png", lambda picture, density: draw(picture, 1))
    explorer, sizes, pictures = opened(name), set(), set()
    for values in settings(explorer):
        explorer.set(**explorer._start | values)
        image = bytes(explorer._page.image.value)
        pictures.add(image)
        sizes.add(PIL.Image.open(io.BytesIO(image)).size)
        assert explorer._is_at(values) and len(explorer._picture.description) > 40
        assert explorer.verdict.endswith("."), values
        assert not re.search(r"\b(nan|inf)\b|violated|⚠", explorer.verdict), (
            values,
            explorer.verdict,
        )
    assert len(sizes) == 1 and len(pictures) > 3


@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_clipped(name):
    picture = opened(name)._picture
    for panel in picture.panels:
        width = render.WIDTH * picture.rows // len(picture.panels)
        figure = render._figure(width, render.ROW_HEIGHT, 1)
        render.draw_frame(figure, panel.frame, 0, 0, width)
        ink = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
        room = figure.bbox_inches.padded(0.01)
        assert room.contains(*ink.p0) and room.contains(*ink.p1), panel.title


@pytest.mark.parametrize("name", NAMES)
def test_a_drag_ends_on_the_sharp_picture_for_its_last_value(name):
    dragged, direct = opened(name), opened(name)
    key, control = next((k, c) for k, c in dragged._controls.items() if isinstance(c, Slider))

    async def drag():
        for index in (0, len(control.stops) - 1, 1):
            control.slider.index = index
        assert PIL.Image.open(io.BytesIO(dragged._page.image.value)).width == render.WIDTH
        dragged._sharpen()  # what the timer calls

    asyncio.run(drag())
    direct.set(**{key: control.value})
    assert dragged._page.image.value == direct._page.image.value
    assert dragged.verdict == direct.verdict


@pytest.mark.parametrize("name", NAMES)
def test_is_used_in_a_lesson(name):
    sources = (notebooks.FOLDER / "sources").glob("*.md")
    assert any(f"ex.{name}(" in source.read_text(encoding="utf-8") for source in sources)
