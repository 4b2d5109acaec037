"""Every link of every lesson is followed, and the numbers of its sentence are looked for there."""

import re

import nbformat
import pytest
from lessons import following, read
from running import run_cell

from aa_helpers import explorers as ex
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.numerals import typed
from tools import notebooks, prose
from tools.site.live import counts_last

LESSONS = notebooks.lesson_names()
NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(/\d+)?")
# A digit in one of these is a name, and no quantity.
NAMES = re.compile(
    r"\]\([^)]*\)|(AA|GMRES)\(\d+\)|([Ll]esson|Problem|Example|Figure) \d+|^\d\. |[_^]\{?\w+\}?"
    rf"|{prose.STATEMENT.pattern}"
)
RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def numbers(text):
    """Each with half a unit of its last digit."""
    text = re.sub(r"10\^\{?(-?\d+)\}?", r"1e\1", re.sub("10([⁻⁰¹²³⁴-⁹]+)", r"1e\1", text))
    text = re.sub(r"(?<=[^e⁻⁰¹²³⁴-⁹])[⁻⁰¹²³⁴-⁹]+", "", text).translate(RAISED)
    for digits, under in NUMBER.findall(NAMES.sub(" ", re.sub(r"(?<=\d),(?=\d{3})", "", text))):
        value, decimals = float(digits), len(digits.partition(".")[2])
        if under or "e" in digits:
            value /= int(under[1:] or 1)
            yield value, 1e-3 * abs(value)
        else:
            yield value, 0.5001 * 10**-decimals


def shown_by(explorer):
    """All that a reader can read off: the words, the titles and the controls."""
    state = explorer._state
    picture, figure = state.scene.picture, state.figure
    notes = [control.note(state.values[name]) for name, control in figure.controls.items()]
    labels = [panel.title for panel in picture.panels]
    labels += [mark.words for panel in picture.panels for mark in panel.marks]
    return " ; ".join([picture.verdict, figure.in_words(state.values), *notes, *labels])


def missing(sentence, explorers):
    """The numbers of a sentence that none of these figures shows. "About" allows 3%."""
    seen = [value for explorer in explorers for value, _ in numbers(shown_by(explorer))]
    loose = 0.03 if "about" in sentence else 0
    return [
        value
        for value, unit in numbers(sentence)
        if not any(abs(value - other) <= max(unit, loose * value) for other in seen)
    ]


def sentence_of(cells, link):
    text = cells[link.cell].source
    ends = [0, *(end.end() for end in re.finditer(r"[.?!]\*{0,2} |\n", text)), len(text)]
    return text[max(e for e in ends if e <= link.place) : min(e for e in ends if e > link.place)]


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_numbers_of_a_sentence_are_where_its_links_lead(lesson):
    cells, _, links = read(lesson)
    sentences = {}
    for link in links:
        sentences.setdefault(sentence_of(cells, link), []).append(following(lesson, link))
    faults = {s: (missing(s, found), [e.verdict for e in found]) for s, found in sentences.items()}
    assert {sentence: fault for sentence, fault in faults.items() if fault[0]} == {}
    assert sum(bool(link.query) for link in links) >= 2


def test_a_wrong_number_is_noticed():
    slow = ex.playground(M=[[0.99, 0.25], [0, 1 / 3]])
    assert missing("At M₁₁ = 0.99, AA(1) has $\\sigma_{100}$ = 0.083.", [slow]) == []
    assert missing("At M₁₁ = 0.98 it is 0.084, or −0.083.", [slow]) == [0.98, 0.084, -0.083]


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_words_alone_are_enough(lesson):
    """What a link changes is named in its paragraph, and is on offer in the figure."""
    cells, figures, links = read(lesson)
    for link in links:
        figure, text = figures[link.figure].figure, cells[link.cell].source
        start = text.rfind("\n", 0, link.place) + 1
        paragraph = re.sub(r"\]\([^)]*\)", "", text[start:].partition("\n")[0])
        written = [value for value, _ in numbers(paragraph.replace("AA(", "window "))]
        for name, value in (pair.split("=") for pair in link.query.split("&") if pair):
            assert name not in figure.hidden
            if name == "preset":
                assert value.replace("-", " ") in paragraph
            elif isinstance(figure.inputs[name], SliderControl):
                assert typed(value) in written or (value == "inf" and "∞" in paragraph), link


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_prediction_has_an_answer_whose_numbers_are_true(lesson):
    cells, figures, _ = read(lesson)
    asked = {number: state for number, state in figures.items() if state.question}
    assert asked
    # The site finds a reader's stored prediction by the name of its figure.
    assert len({state.figure.name for state in asked.values()}) == len(asked)
    for number, state in asked.items():
        figure, prediction = state.figure, state.prediction
        end = figure.values(figure.setting(state.start) | (state.demonstration or [{}])[-1])
        truth = ex.Explorer(figure, end)
        if prediction["value"] is not None:
            said = truth.verdict if prediction["drag"] else truth._state.scene.picture.lead
            assert any(abs(value - prediction["value"]) < 0.005 for value, _ in numbers(said)), said
        assert all(
            reply for option, reply in prediction["options"] if option != prediction["answer"]
        )
        assert any(panel.has_answer for panel in state.scene.picture.panels)
        assert cells[number + 1].source.startswith("<details>\n<summary>What happens")


def test_every_mention_of_a_statement_leads_to_it():
    built = {
        f"{n}.ipynb": nbformat.read(notebooks.FOLDER / f"{n}.ipynb", 4) for n in notebooks.names()
    }
    anchors = {(name, cell.id) for name, book in built.items() for cell in book.cells}
    for name, book in built.items():
        for cell in (cell for cell in book.cells if cell.cell_type == "markdown"):
            # Not the statement itself, nor the label of the proof that stands under it.
            text = re.sub(r"^> \*\*.*?\*\*|<summary>Proof of .*", "", cell.source, flags=re.M)
            for mention in prose.STATEMENT.finditer(text):
                link = prose.STATEMENT_LINK.match(text, mention.end())
                assert link and link[2] == prose.anchor(*mention.groups()), (name, mention[0])
                assert (link[1] or name, link[2]) in anchors
    listed = "".join(cell.source for cell in built["notation.ipynb"].cells)
    assert all(f"={label})" in listed for _, label in anchors if not label.startswith("cell-"))


@pytest.mark.parametrize("lesson", LESSONS[:15])
def test_the_site_numbers_the_figures_as_it_did_when_readers_copied_links(lesson):
    old = nbformat.read(notebooks.FOLDER.parent / f"tests/data/released/444fa76/{lesson}.ipynb", 4)
    names, (cells, figures, _) = {}, read(lesson)
    code = [c.source for c in old.cells if c.cell_type == "code" and "@interact" not in c.source]
    shown = [run_cell(source, names)[0] for source in code]
    then = [value._state for value in shown if isinstance(value, ex.Explorer)]
    now = [s for n, s in figures.items() if not counts_last(cells[n])]
    assert [s.scene.code for s in then] == [s.scene.code for s in now[: len(then)]]
