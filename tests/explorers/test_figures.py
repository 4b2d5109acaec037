import json
import subprocess
import sys
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest

from aa_helpers import explorers as ex
from aa_helpers._figures import bundle, cells, numerals, service, widget, wire
from aa_helpers._figures.axis import Axis, ticks_of
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.explorer import with_controls
from aa_helpers.exercises import check
from aa_helpers.problems import PROBLEM_1, PROBLEM_2


class Page:
    """Stands in for the browser."""

    def __init__(self, opened):
        self.explorer, self.replies = opened, []
        self.service = service.Service(opened._state, lambda *reply: self.replies.append(reply))
        self.plan = json.loads(json.dumps(wire.layout(opened._state)))

    def send(self, kind, **message):
        self.service.receive({"kind": kind, "id": "1", **message})
        return self.replies[-1][0]

    @property
    def scenes(self):
        data = self.replies[-1][1]
        return json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])["scenes"]

    def choose(self, preset):
        self.send("move", changes=dict(self.plan["presets"])[preset])


def test_a_scene_needs_no_drawing_library_and_no_thread():
    code = """
import sys, threading
from aa_helpers import exercises, explorers
from aa_helpers._figures.service import Service
for name in ("playground", "gain_map", "factor_plane", "own_matrix"):
    Service(getattr(explorers, name)()._state, lambda *_: None).announce()
print({"matplotlib", "ipywidgets", "IPython"} & set(sys.modules), threading.active_count())"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set() 1"


def test_presets_are_exact_and_reset_returns_to_the_arguments():
    page = Page(ex.playground(angle=12.345, m=3, M=[[0.123456, 0], [0, 0.5]]))
    for name, problem in (("Problem 1", PROBLEM_1), ("Problem 2", PROBLEM_2)):
        page.choose(name)
        assert page.explorer.values["M"].tolist() == problem.M.tolist()
    page.explorer.reset()
    assert (page.explorer.values["angle"], page.explorer.values["M"][0, 0]) == (12.345, 0.123456)


@pytest.mark.parametrize(
    ("preset", "words"),
    [
        ("M = 0", "first step gives the solution"),
        ("M = I", "nothing moves"),
        ("Singular A", "A is singular"),
        ("Singular M", "M is singular"),
        ("Complex eigenvalues", "complex"),
        ("Jordan block", "Jordan block"),
        ("Divergence", "does not converge"),
        ("Start on an eigenvector", "on an eigenvector"),
    ],
)
def test_bad_places_are_explained(preset, words):
    page = Page(ex.playground())
    assert words not in page.explorer.verdict
    page.choose(preset)
    assert words in page.explorer.verdict


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({"angel": 3}, TypeError, "no control 'angel'; it has angle, M, m"),
        ({"m": -1}, ValueError, "m must be"),
        ({"angle": np.nan}, ValueError, "angle must be"),
        ({"M": np.eye(3)}, ValueError, "2 × 2"),
    ],
)
def test_wrong_starting_values(values, error, message):
    with pytest.raises(error, match=message):
        ex.playground(**values)


@pytest.mark.parametrize(
    ("input_name", "text", "value"),
    [
        ("M11", "2/3", 2 / 3),
        ("M11", " −1 / 7 ", -1 / 7),
        ("M12", "0,125", 0.125),
        ("M21", "10^-8", 1e-8),
        ("angle", "-30°", 330),
        ("m", "∞", None),
        ("m", "3.0", 3),
    ],
)
def test_typed_values_are_exact(input_name, text, value):
    page = Page(ex.stagnation(m=1))
    assert page.send("type", texts={input_name: text})["kind"] == "rest"
    assert page.scenes[0]["setting"][input_name] == value


@pytest.mark.parametrize(
    ("input_name", "text", "words"),
    [
        ("M11", "4", "from -3 to 3"),
        ("M11", "1/0", "not a number"),
        ("M11", "__import__('os')", "not a number"),
        ("angle", "1,000", "not a number"),
        ("angle", "1e999999999", "from 0 to 360"),
        ("m", "2.5", "whole number"),
        ("<b>", "2", "no control “<b>”"),
    ],
)
def test_bad_typing_is_refused_and_changes_nothing(input_name, text, words):
    page = Page(ex.stagnation())
    before = page.explorer._state.scene
    assert words in page.send("type", texts={input_name: text})["words"]
    assert page.explorer._state.scene is before


def test_a_value_is_never_written_as_another():
    assert [numerals.written(x) for x in (2 / 3, 0.6666667, 90.000001)] == [
        "2/3",
        "0.6666667",
        "90.000001",
    ]
    for value in (*np.random.default_rng(0).normal(size=20).tolist(), 1 / 7, -0.0, 1e-25, 3.0):
        assert eval(numerals.as_code(value)) == value


def test_asking_ahead_moves_nothing_and_a_slow_batch_is_cut_short(monkeypatch):
    page = Page(ex.gain_map())
    before = page.explorer.values
    settings = [page.plan["start"] | {"phi": phi} for phi in (1, 2, 3)]
    for seconds, count in ((60, 3), (-1, 1)):
        monkeypatch.setattr(service, "BATCH_SECONDS", seconds)
        page.send("ask", settings=settings)
        assert [scene["setting"] for scene in page.scenes] == settings[:count]
    assert page.explorer.values == before


def test_what_scenes_share_is_sent_once():
    state = ex.basins()._state
    one = wire.Batch(state.figure).add(state.scene)
    two = wire.Batch(state.figure).add(state.scene).add(state.scene_at({"first": 0.5, "second": 0}))
    assert one.size < two.size < 1.2 * one.size


def test_a_bug_in_a_view_is_not_swallowed():
    picture = ex.playground()._state.scene.picture
    page = Page(with_controls(n=SliderControl("n", [0, 1], 1))(lambda n: 1 / n and picture)())
    with pytest.raises(ZeroDivisionError):
        page.send("move", changes={"n": 0})
    assert "ZeroDivisionError" in page.replies[-1][0]["words"]
    assert page.explorer.values == {"n": 1}


def test_feedback_follows_the_values_and_the_code_repeats_the_answer():
    assert ex.staircase().feedback is None
    page = Page(check("widest-window", ex.staircase()))
    assert page.explorer.feedback.state == "untouched"
    page.send("move", changes={"m": 5, "k": 20})
    assert page.explorer.feedback.state == page.scenes[0]["feedback"]["state"] == "right"
    assert page.scenes[0]["code"] == 'check("widest-window", ex.staircase(m=5, k=20))'


@pytest.mark.parametrize(
    ("axis", "labels"),
    [
        (Axis("", 0, 1.05), "0 0.2 0.4 0.6 0.8 1"),
        (Axis("", -1, 3), "−1 0 1 2 3"),
        (Axis("", 0, 3), "0 1 2 3"),
        (Axis("", 0, 3.0), "0 0.5 1 1.5 2 2.5 3"),
        (Axis("", 1e-10, 10, log=True), "10⁻¹⁰ 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 1"),
    ],
)
def test_ticks(axis, labels):
    assert " ".join(label for _, label in ticks_of(axis)) == labels


def test_a_demonstration_glides_or_goes_through_a_list():
    def frames(opened, **moves):
        return opened.demonstrate(**moves)._state.demonstration

    assert frames(ex.staircase(k=4), k=1) == [{"k": 3}, {"k": 2}, {"k": 1}]
    assert frames(ex.staircase(k=1), k=5, m=[3, 4]) == [
        {"k": k, "m": m} for k, m in ((2, 3), (3, 3), (4, 4), (5, 4))
    ]
    long = frames(ex.playground(angle=0), angle=300.5)
    assert len(long) == 40 and long[-1] == {"angle": 300.5}
    assert frames(ex.stagnation(m=5), m=None) == [{"m": 6}, {"m": None}]
    assert frames(ex.playground(), M=[[1, 2], [0, 1]]) == [{"M11": 1, "M12": 2, "M21": 0, "M22": 1}]
    for moves, words in (({"k": [1, 99]}, "k must be"), ({"k": []}, "at least one")):
        with pytest.raises(ValueError, match=words):
            frames(ex.staircase(), **moves)


def test_saving(tmp_path):
    factor_plane = ex.factor_plane(angle=77)
    factor_plane.save(tmp_path / "a.PDF")
    factor_plane.save(tmp_path / "a.svg")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")
    assert "angle of x₀ = 77°, M = [2/3 0.25; 0 1/3]" in (tmp_path / "a.svg").read_text("utf-8")
    with pytest.raises(ValueError, match=".pdf, .svg, .png or .csv"):
        factor_plane.save(tmp_path / "a.jpg")


def test_a_saved_picture_has_the_ghosts():
    page = Page(ex.gain_map())
    page.service.receive({"kind": "pin", "setting": page.plan["start"]})
    page.send("move", changes={"phi": 20})
    for pins in (0, 1):
        page.send("save", format="svg", pins=pins, covered=False)
        assert (b"stroke-opacity: 0.55;" in page.replies[-1][1]) == bool(pins)


@pytest.fixture
def outputs(monkeypatch):
    published = []
    monkeypatch.setattr(
        widget, "publish_display_data", lambda data, *_, **__: published.append(data)
    )
    return published


def test_a_stored_still_keeps_the_answer_covered_and_text_as_text(outputs):
    for opened in (ex.nearest_point(), ex.nearest_point().predict("Is <b> best?")):
        opened._ipython_display_()
    _, _, bare, _, _, covered = outputs
    assert bare["image/png"] != covered["image/png"]
    assert "Is &lt;b&gt; best?" in covered["text/html"] and "β =" not in covered["text/html"]


def test_running_a_cell_again_closes_what_it_showed(monkeypatch, outputs):
    def show(shown, cell, run):
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": run}}
        kernel = SimpleNamespace(get_parent=lambda: request)
        monkeypatch.setattr(cells, "get_ipython", lambda: SimpleNamespace(kernel=kernel))
        shown._ipython_display_()
        return len(ipywidgets.widgets.widget._instances)

    kept, neighbour = ex.staircase(m=4), ex.staircase()
    first = kept.widget
    show(neighbour, "b", "0")
    counts = [show(shown, "a", str(run)) for run, shown in enumerate([kept, kept])]
    counts += [show(ex.staircase(), "a", str(run)) for run in (2, 3)]
    assert len(set(counts)) == 1 and neighbour.widget.comm and first.comm is None
    show(kept, "c", "4")  # still wanted after all
    assert ipywidgets.VBox([kept.widget]).children[0].comm and kept.values["m"] == 4


def test_colab_is_told_to_use_its_manager_of_custom_widgets(monkeypatch):
    colab = SimpleNamespace(enable_custom_widget_manager=list)
    colab._widgets = SimpleNamespace(_installed_url="manager.js")
    monkeypatch.setitem(sys.modules, "google.colab.output", colab)
    shown = []
    monkeypatch.setattr(widget, "publish_display_data", lambda *output, **_: shown.append(output))
    ex.leap()._ipython_display_()
    (about,) = (output[1] for output in shown if widget.WIDGET_VIEW in output[0])
    assert about[widget.WIDGET_VIEW]["colab"]["custom_widget_manager"]["url"] == "manager.js"


def test_joining_scripts_drops_nothing_but_their_imports(tmp_path):
    code = "/** @type {X} */ (n).f();\nconst text = `\n// kept\n`; /** last */\n"
    (tmp_path / "part.js").write_text(code)
    (tmp_path / "whole.js").write_text('import { text } from "./part.js";\nuse(text);\n')
    assert bundle.script("whole", tmp_path) == f"{code}use(text);\n"
