"""The words of every figure can be read, and name the right things. legibility.py has the rules."""

import re
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from legibility import faults
from lessons import opened, read

from aa_helpers import explorers as ex
from aa_helpers._figures import labels, still, wire
from aa_helpers._figures.axis import Axis, ColourScale, ticks_of
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.explorer import state_of
from aa_helpers._figures.numerals import without_negative_zero
from aa_helpers._figures.scene import Chart, Drawing
from aa_helpers._figures.style import BLUE, COVERED, INK, VERMILION, Style
from tools import notebooks

ONE, TWO, WORDS = Style(BLUE, "one"), Style(VERMILION, "two"), Style(INK)


def faults_of(picture, ghosts=(), covered=False):
    return faults(still.Sheet(picture, ghosts, covered), picture, ghosts, covered)


def found_in(scenes, covered=False):
    """The faults, by the code that shows them."""
    found = {scene.code: faults_of(scene.picture, scene.earlier, covered) for scene in scenes}
    return {code: listed for code, listed in found.items() if listed}


def at(state, changes):
    return state.scene_at(state.figure.values(state.figure.setting(state.start) | changes))


@pytest.mark.parametrize("name", notebooks.explorer_names())
def test_each_explorer_as_it_opens_and_at_the_ends_of_its_sliders(name):
    state = state_of(opened(name))
    ends = [
        at(state, {key: stop})
        for key, control in state.figure.inputs.items()
        if isinstance(control, SliderControl)
        for stop in (control.stops[0], control.stops[-1])
    ]
    assert found_in([state.scene, *ends]) == {}


@pytest.mark.parametrize("lesson", notebooks.names())
def test_each_figure_as_a_lesson_opens_it_and_as_its_demonstration_ends(lesson):
    states = read(lesson)[1].values()
    ends = [at(state, state.demonstration[-1]) for state in states if state.demonstration]
    assert found_in([*(state.scene for state in states), *ends]) == {}
    assert found_in([state.scene for state in states if state.question], covered=True) == {}


def test_each_figure_of_the_handout():
    found = {}
    for state in read("lecture")[1].values():
        for scene, covered in ((state.scene, True), (at(state, state.demonstration[-1]), False)):
            shown = scene.picture, scene.earlier, covered
            sheet = still.slide_sheet(*shown, np.array([900, 330]), 18)
            found[scene.code] = faults(sheet, *shown)
    assert {code: listed for code, listed in found.items() if listed} == {}


def chart(title="A title", **more):
    return Chart(title, Axis("x", 0, 1), Axis("y", 0, 1), **more)


def two_levels(apart):
    return chart(inline=True).level(0.5, ONE).level(0.5 + apart, TWO)


def placed(panel, ghosts=()):
    content = labels.labelled(panel, labels.usual_size(panel, 1), ghosts)
    return content, {mark.words: mark for mark in content.marks if mark.kind == "text"}


@pytest.mark.parametrize(
    ("panel", "fault"),
    [
        (chart().text(0.5, 0.5, "a b", WORDS).text(0.51, 0.5, "c", WORDS), "“a b” overlaps “c”"),
        (chart("long " * 40), "is clipped"),
        (replace(chart(), y=Axis("long " * 20, 0, 1)), "is clipped"),
        (chart(colours=ColourScale("long " * 20, 0, 1)), "is clipped"),
        (chart().text(0.99, 0.5, "words", WORDS), "“words” crosses the frame"),
        (chart().level(0.5, ONE).text(0.5, 0.5, "a", WORDS), "lies on the line"),
        (chart().plot(0.5, 0.5, ONE.dots()).text(0.5, 0.5, "a", WORDS), "lies on the line"),
        (chart().arrow([0, 0], [1, 1], ONE).text(0.5, 0.5, "a", WORDS), "lies on the arrow"),
        (chart().area([0, 1, 1], [0, 0, 1], ONE).text(0.8, 0.2, "a", WORDS), "lies on the area"),
        (two_levels(0.03).text(0.5, 0.53, "one", ONE, side=(1, 1)), "“one” is not nearest"),
        (chart(inline=True).plot([0.5] * 2, [0.5] * 2, ONE).text(0.5, 0.5, "one", ONE), "nearest"),
        (two_levels(0.3), "“two” is not named"),
    ],
)
def test_the_measure_notices(monkeypatch, panel, fault):
    monkeypatch.setattr(still, "labelled", lambda panel, *_: labels.Labelled(panel.marks, []))
    assert any(fault in found for found in faults_of(Drawing([panel], "")))


def test_a_name_goes_to_the_legend_only_if_its_curve_runs_with_another():
    content, names = placed(two_levels(0.2))
    assert (list(names), content.legend) == (["one", "two"], [])
    content, names = placed(two_levels(0))
    assert (names, content.legend) == ({}, [ONE, TWO])
    content, names = placed(two_levels(9))  # out of sight
    assert (list(names), content.legend) == (["one"], [])


def test_point_labels_stay_or_move_or_merge():
    panel = chart().level(0.2, ONE).text(0.5, 0.2, "moves", WORDS).text(0.2, 0.8, "stays", WORDS)
    panel.text(0.7, 0.6, "lower", WORDS).text(0.7, 0.61, "upper", WORDS)
    _, names = placed(panel)
    assert set(names) == {"stays", "moves", "upper, lower"}
    assert (names["stays"].x, names["stays"].y) == (0.2, 0.8)
    assert 0.03 < abs(names["moves"].y - 0.2) < 0.06


def test_an_answer_is_not_merged_with_a_label_that_is_never_covered():
    panel = chart().text(0.5, 0.5, "open", WORDS).text(0.5, 0.5, "secret", WORDS.but(answer=True))
    assert {words: m.style.answer for words, m in placed(panel)[1].items()} == {
        "open": False,
        "secret": True,
    }


def test_names_glide_during_a_drag():
    state = state_of(ex.window_size())
    stops = [stop for stop in state.figure.inputs["largest"].stops if 0.85 <= stop <= 0.95]
    names = [placed(at(state, {"largest": stop}).picture.panels[1])[1]["plain"] for stop in stops]
    heights = [name.y[0] for name in names]
    assert len(names) > 5 and len({name.side for name in names}) == 1 and np.ptp(heights) < 0.5


def test_the_browser_gets_the_names_of_a_slides_ghosts():
    state = state_of(ex.window_size(m=1, panels=[2]).demonstrate(m=[2, 4, 8]))

    def ghost_names(m):
        (panel,) = wire.Batch(state.figure).add(at(state, {"m": m}))._scenes[0]["panels"]
        return panel["ghostNames"] and [name["words"] for name in panel["ghostNames"]]

    assert ghost_names(4) == ["AA(1)", "AA(2)"]
    assert ghost_names(3) is None


def test_covered_stands_below_the_axes():
    picture = state_of(ex.gain_map()).scene.picture
    sheet = still.Sheet(picture, covered=True)
    notes = [text for text in sheet.figure.findobj(still.Text) if text.get_text() == COVERED.label]
    assert len(notes) == 2
    assert all(n.get_position()[1] < box.y0 for n, box in zip(notes, sheet.boxes, strict=True))


def test_long_ticks_are_shortened():
    def written(high):
        return [words for _, words in ticks_of(Axis("", -high, high))]

    assert written(1e6) == ["−1e6", "−5e5", "0", "5e5", "1e6"]
    assert written(1000) == ["−1000", "−500", "0", "500", "1000"]


def test_a_still_ignores_the_users_matplotlib_settings():
    picture = state_of(ex.playground()).scene.picture
    usual = still.png(picture)
    settings = {"text.usetex": True, "font.family": ["serif"], "lines.antialiased": False}
    with matplotlib.rc_context(settings | {"path.sketch": (1, 100, 2), "savefig.bbox": "tight"}):
        assert still.png(picture) == usual
        assert b"DejaVuSans" in still.for_slide(picture, [], False, np.array([900, 330]), 18)
        assert {key: matplotlib.rcParams[key] for key in settings} == settings


def test_no_zero_is_negative():
    assert "β = 0.000." in ex.nearest_point(k=10, angle=138).verdict
    assert without_negative_zero("-0, (−0.00, -0%) and -0.") == "0, (0.00, 0%) and 0."
    kept = "-0.001, −0.5, 1e-05, 2-0.0i, x − 0, -05"
    assert without_negative_zero(kept) == kept
    picture = Drawing([chart("at -0.0").text(0, 0, "−0.00", WORDS)], "", report=[["-0"]])
    (panel,) = picture.panels
    assert (panel.title, panel.marks[0].words, picture.report) == ("at 0.0", "0.00", [["0"]])


def test_the_learned_inverse_says_where_its_run_ends():
    explorer = ex.learned_inverse(k=12)
    history = state_of(explorer).scene.picture.panels[2]
    (run,) = (mark for mark in history.marks if mark.style.label == "type II")
    assert int(re.search(r"ends at step (\d+)", explorer.verdict)[1]) == run.x[-1] == 11
