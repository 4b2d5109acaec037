import json
import re
from pathlib import Path

import numpy as np
import pytest
from lessons import drawn, panels
from running import run_cell

from aa_helpers._figures import service, still, wire
from aa_helpers.figures import Panel, Picture, Slider, explorer

GUIDE = (Path(__file__).parents[2] / "docs" / "figures.md").read_text(encoding="utf-8")


def showing(panel):
    return explorer(a=Slider(0, 1, 0.5))(lambda a: Picture(panel))()


def test_the_guide(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    examples = re.findall(
        r"```python\n(.*?)```", GUIDE.split("## Figures of your own")[1], re.DOTALL
    )
    opening, _, slide = (run_cell(code, names)[0] for code in examples)
    assert opening.verdict.startswith("After 5 steps, x = -1.7692")
    assert (tmp_path / "cycle.pdf").read_bytes().startswith(b"%PDF")
    slide.set(**slide._state.demonstration[-1])
    assert drawn(slide, "Newton")[0][::2].tolist() == [0, 1] * 4 + [0]
    graph, left = panels(slide)
    assert graph.x.ends == (-2.5, 2.5) and list(graph.handles[0].rails) == ["x0"]
    assert graph.legend[1].colour == left.legend[0].colour != graph.legend[0].colour
    assert [style.answer for style in graph.legend] == [False, True]
    assert slide._state.scene.code == "newton(x0=0, steps=8)"
    assert eval(slide._state.scene.code, names).values == slide.values
    for x0 in np.linspace(-2.5, 2.5, 101):
        opening.set(x0=x0, steps=12)
        assert bytes(wire.Batch(opening._state.figure).add(opening._state.scene))


def test_a_mistake_shows_its_traceback_and_keeps_the_last_picture(tmp_path):
    @explorer(n=Slider(0, 5, 2))
    def inverse(n):
        return Picture(Panel("One dot").dots(n, 1 / n), verdict="Fine.")

    with pytest.raises(ZeroDivisionError):
        inverse(n=0)
    figure, sent = inverse(), []
    good = panels(figure)
    page = service.Service(figure._state, lambda *message: sent.append(message))
    page.receive({"kind": "move", "id": "1", "changes": {"n": 0}})
    data = sent[-1][1]
    (scene,) = json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])["scenes"]
    assert panels(figure) is good and "inverse raised ZeroDivisionError" in scene["lead"]
    assert "1 / n" in scene["traceback"] and "aa_helpers" not in scene["traceback"]
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        figure.save(tmp_path / "stale.pdf")
    figure.set(n=1)
    assert figure.verdict == "Fine." and not figure._state.scene.picture.traceback


@pytest.mark.parametrize(
    ("slider", "first", "count"),
    [
        (Slider(0, 1, 0.5), [0.0, 0.005, 0.01], 201),
        (Slider(1, 12, 5), [1, 2, 3], 12),
        (Slider(0, 10_000, 5), [0, 5, 50], 202),
        (Slider(0, 1, 1, step=0.3), [0.0, 0.3, 0.6], 5),
        (Slider(1e-14, 3e-14, 2e-14), [1e-14, 1.01e-14, 1.02e-14], 201),
        (Slider(1e-3, 10, 1, log=True), [1e-3, 1.3e-3, 1.6e-3], 41),
    ],
)
def test_notches(slider, first, count):
    stops = slider._control("a").stops
    assert list(map(repr, stops[:3])) == list(map(repr, first)) and len(stops) == count


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values",
    [
        [],
        [0],
        [3, 3],
        [np.nan],
        [np.inf, 1],
        [-1e308, 1e308],
        [1e-320, 1e-20],
        [1, 1 + 1e-15],
        [-5, 0],
    ],
    ids=str,
)
def test_axes_fit_anything(values, log):
    figure = showing(Panel(log=log).line(np.arange(len(values)), values))
    y = panels(figure)[0].y
    assert y.low < y.high
    assert all(y.low <= v <= y.high for v in values if (1e-300 if log else -1e300) < v < 1e300)
    assert bytes(wire.Batch(figure._state.figure).add(figure._state.scene))
    assert still.png(figure._state.scene.picture)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: Slider(0, 1, 2), "low ≤ start ≤ high"),
        (lambda: Slider("x", 1, 2), "must be a number"),
        (lambda: Slider(0, 1, 0, log=True), "needs low > 0"),
        (lambda: Slider(0, 1, 0, step=1e-9), "at least 0.0005"),
        (lambda: explorer(a=(0, 1)), "a must be a Slider"),
        (lambda: explorer(a=Slider(0, 1, 0))(lambda b: None), "do not fit"),
        (lambda: explorer(a=Slider(0, 1, 0))(lambda a: None)(), "must return a Picture, not None"),
        (lambda: Picture([Panel()]), "one to three Panels"),
        (lambda: Panel(ylim=(0, 1), log=True), "ylim must be two increasing numbers above 0"),
        (lambda: Panel().line([1, 2], [1, 2, 3]), "need the same length"),
        (lambda: Panel().dots(1, 1j), "must be real"),
        (lambda: Panel().dots(np.zeros(10**6), 0), "at most 100,000"),
        (lambda: Panel().handle(0, 0), "name the slider"),
        (lambda: showing(Panel().handle(0, 0, up="b")), "'b', which is not one of the sliders"),
    ],
)
def test_a_wrong_call_names_its_cause(mistake, words):
    with pytest.raises((TypeError, ValueError), match=re.escape(words)):
        mistake()
