"""Links, predictions and kept answers, on Python's side."""

import json

import pytest

from aa_helpers import explorers as ex
from aa_helpers._figures import saved_answers, widget
from aa_helpers._figures.service import Service
from aa_helpers.exercises import check
from aa_helpers.exercises._catalogue import SLIDERS


def answer_to(explorer, **message):
    sent = []
    Service(explorer._state, lambda reply, data: sent.append(reply)).receive({"id": "1", **message})
    return sent[-1]


def test_a_link_glides_from_anywhere_to_the_opening_values_with_its_changes():
    explorer = ex.playground(m=2)
    explorer.set(angle=300, m=0)
    frames = answer_to(explorer, kind="link", query="M11=0.99&M21=1/3")["frames"]
    opening = ex.playground().values["angle"]
    assert frames[-1] == {"angle": opening, "M11": 0.99, "M21": 1 / 3, "m": 2}
    assert len(frames) == 8 and sorted(f["M11"] for f in frames) == [f["M11"] for f in frames]
    assert answer_to(ex.playground(), kind="link", query="")["frames"] == []


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("M13=1", "no control “M13”"),
        ("m=1.5", "m must"),
        ("M11=7", "from -3 to 3"),
        ("angle=<b>", "is not a number"),
        ("angle", "is not a number"),
        ("preset=nothing", "no preset “nothing”"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(query, words):
    reply = answer_to(ex.playground(), kind="link", query=query)
    assert reply["kind"] == "refused" and words in reply["words"]


def test_an_explorer_can_be_cut_down_and_the_default_stays():
    part = ex.playground(panels=[3, 1], controls=["angle"], presets=["Jordan"])._state
    whole = ex.playground()._state
    titles = [[panel.title for panel in s.scene.picture.panels] for s in (part, whole)]
    assert titles[0] == titles[1][::-2] and part.figure.hidden == ["M", "m"]
    assert list(part.figure.presets) == ["Jordan block"] and len(whole.figure.presets) > 9


@pytest.mark.parametrize(
    ("cut", "words"),
    [
        ({"panels": [4]}, "from 1 to 3"),
        ({"panels": 1}, "must be a list"),
        ({"controls": ["x"]}, "no control 'x'"),
        ({"presets": ["x"]}, "no preset"),
    ],
)
def test_a_bad_cut(cut, words):
    with pytest.raises((TypeError, ValueError), match=words):
        ex.playground(**cut)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"options": ["a", "b"], "answer": "c"}, "one of the options"),
        ({"options": "ab", "answer": "a"}, "a list or a dict"),
        ({"options": ["a", "a"], "answer": "a"}, "different"),
        ({"answer": "45"}, "must be a number"),
        ({"answer": 1, "drag": "x"}, "name a slider"),
        ({"answer": 9, "drag": "M11"}, "from -3 to 3"),
        ({"options": ["a", "b"], "answer": "a", "drag": "m"}, "not both"),
    ],
)
def test_a_bad_prediction_covers_nothing(given, words):
    with pytest.raises(ValueError, match=words):
        (explorer := ex.playground()).predict("?", **given)
    assert explorer._state.question is None


def exercise(name="widest-window", **start):
    return check(name, getattr(ex, SLIDERS[name].figure)(**start))


@pytest.mark.parametrize("name", SLIDERS)
def test_every_exercise_comes_back_exactly(name):
    first, second = exercise(name), exercise(name)
    figure = first._state.figure
    changes = {
        input_name: control.layout["stops"][1] for input_name, control in figure.inputs.items()
    }
    record = answer_to(first, kind="move", changes=changes)["kept"]
    assert answer_to(second, kind="recall", record=json.dumps(record))["kept"] == record
    assert figure.setting(second.values) == changes and second.feedback == first.feedback


RECORD = {
    "version": 1,
    "exercise": "widest-window",
    "opened": "ex.staircase()",
    "time": 5,
    "setting": {"m": "5", "k": "20"},
}


@pytest.mark.parametrize(
    "text",
    [
        *("", "[" * 10**5, "null", "[]", '"x"'),
        *(json.dumps(RECORD | change) for change in ({"version": 2}, {"exercise": "no-better"})),
        *(json.dumps(RECORD | {"time": time}) for time in (0, "x", None, 1e999)),
        *(json.dumps(RECORD | {"setting": s}) for s in ([], {"m": 5}, {"m": "99"}, {"x": "1"})),
    ],
    ids=lambda text: text[-30:],
)
def test_what_is_not_this_cells_answer_is_ignored(text):
    explorer = exercise()
    assert answer_to(explorer, kind="recall", record=text)["kind"] == "rest"
    assert explorer.feedback.state == "untouched"


def test_the_later_answer_wins_and_a_move_is_later_on_any_clock():
    explorer, next_century = exercise(), 5 * 10**12
    for time, m, state in ((5, "5", "right"), (4, "1", "right"), (next_century, "1", "wrong")):
        other = RECORD | {"time": time, "setting": {"m": m, "k": "20"}}
        answer_to(explorer, kind="recall", record=json.dumps(other))
        assert explorer.feedback.state == state
    assert answer_to(explorer, kind="move", changes={"m": 2})["kept"]["time"] > next_century


def test_a_setting_written_in_the_cell_replaces_the_earlier_answer():
    kept = answer_to(exercise(m=1), kind="recall", record=json.dumps(RECORD))["kept"]
    assert kept["setting"]["m"] == "1" and kept["time"] > RECORD["time"]


def test_comparing_a_method_of_ones_own_leaves_the_answer():
    answered = exercise("tame-divergence")
    record = answer_to(answered, kind="move", changes={"m": 2})["kept"]
    compared = exercise("tame-divergence").compare(lambda q, x0, steps: [x0, q(x0)], "mine")
    assert answer_to(compared, kind="recall", record=json.dumps(record))["kept"] == record


def test_code_that_moves_the_controls_leaves_the_answer_and_its_picture(monkeypatch):
    outputs = []
    monkeypatch.setattr(widget, "publish_display_data", lambda data, *_, **__: outputs.append(data))
    answer_to(explorer := exercise(), kind="recall", record=json.dumps(RECORD))
    explorer.set(m=1)
    widget.show(explorer._state, explorer.widget)
    *_, still, answer = outputs
    assert answer[saved_answers.MEDIA_TYPE] == RECORD
    assert still["image/png"] == widget.still_output(exercise(m=5, k=20)._state)[0]["image/png"]


@pytest.mark.parametrize(("time", "m"), [(4, "5"), (5, "5"), (6, "1"), ("x", "5")])
def test_of_a_cells_metadata_and_its_output_the_later_counts(time, m):
    copy = RECORD | {"time": time, "setting": {"m": "1", "k": "3"}}
    outputs = [None, {"data": 3}, {"data": {saved_answers.MEDIA_TYPE: copy}}]
    cell = {"outputs": outputs, "metadata": {saved_answers.METADATA_KEY: [7, RECORD]}}
    assert [record["setting"]["m"] for record in saved_answers.records_in(cell)] == [m]


@pytest.mark.parametrize("name", SLIDERS)
def test_an_exercise_opens_by_the_call_that_stored_answers_name(name):
    opened = saved_answers.record_of(exercise(name)._state)["opened"]
    assert opened == f"ex.{SLIDERS[name].figure}()"


def test_a_number_names_the_option_that_equals_it():
    prediction = ex.playground().predict("?", [0.5, 1.0, 2.0], answer=2)._state.prediction
    assert prediction["answer"] == prediction["options"][2][0]
