import re
import tracemalloc
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from handed_in import (
    POWERS,
    RELEASED,
    cells_of,
    code,
    in_base64,
    notebook,
    photograph,
    tagged,
    text,
    zipped,
)

from aa_helpers._commands import mark as command
from aa_helpers._commands.cells import read_cells
from aa_helpers._commands.lessons import lessons
from aa_helpers._commands.marking.marks import Row
from aa_helpers._commands.marking.submissions import MAX_NOTEBOOK_MB, Submission
from aa_helpers._commands.marking.typesetting import typeset
from aa_helpers._commands.marking.written import written_answers

QUESTION = "**C. On paper.** Why is $a < b$?"
(MEMORY,) = (path for path in lessons() if path.stem == "03_memory_effect")


@pytest.fixture
def page_of(tmp_path, monkeypatch):
    """The page for a zip of these files. No notebook is run, since the page needs no marks."""
    monkeypatch.setattr(command, "mark", lambda each, *_: Row(each.name, {}, each.problem))

    def page(files):
        (tmp_path / "class.zip").write_bytes(zipped(files))
        assert command.main([str(tmp_path / "class.zip"), "--out", str(tmp_path / "a b.csv")]) == 0
        return (tmp_path / "a b-answers.html").read_text(encoding="utf-8")

    return page


def places(page):
    found = re.findall(r"<article><h2>(.*?)</h2>(.*?)</article>", page, re.S)
    assert len(found) == len(dict(found))
    return dict(found)


def answers(*cells):
    found = written_answers(Submission("", read_cells(notebook(*cells))))
    return {each.question.source: [cell.source for cell in each.cells] for each in found}


def questions(cells):
    return [cell for cell in tagged(cells, "exercise") if cell["cell_type"] == "markdown"]


@pytest.mark.parametrize(
    "path",
    [*lessons(), *sorted(RELEASED.glob("*.ipynb"))],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_every_question_is_found_and_only_the_students_words(path):
    cells = cells_of(path)
    asked = [question["source"].rstrip() for question in questions(cells)]
    assert answers(*cells) == {question: [] for question in asked}
    for question in questions(cells):
        cells.insert(cells.index(question) + 1, text("Mine."))
    assert answers(*cells) == {question: ["Mine."] for question in asked}


def test_an_old_copy_has_no_answer_cell():
    *cells, question, solution, last = cells_of(RELEASED / "03_memory_effect.ipynb")
    asked = question["source"]
    question["source"] += " On the same line.\n\nAnd below."
    solution["source"] += "\nUnder the solution."
    added = [code("print(2)"), code(POWERS), last, text("**A. My first step**"), code("")]
    assert answers(*cells, question, solution, *added) == {
        asked: [
            "On the same line.\n\nAnd below.",
            "Under the solution.",
            "print(2)",
            "**A. My first step**",
        ]
    }


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("*Your answer:*", []),
        ("*Your answer:* Because.", ["Because."]),
        ("Because.", ["Because."]),
    ],
)
def test_the_answer_cell(source, found):
    assert answers(text(QUESTION), text(source, "answer")) == {QUESTION: found}


def test_an_answer_outlives_its_question_and_ends_at_the_next_topic():
    heading = next(
        cell
        for cell in cells_of(RELEASED / "04_gmres.ipynb")
        if cell["source"].startswith("## What to remember")
    )
    found = answers(text("Because.", "answer"), heading, text("A note to myself."))
    assert list(found.values()) == [["Because."]]


def test_the_page_shows_markup_as_text_and_pasted_pictures_as_pictures(page_of):
    markup = "<script>alert(1)<u>"
    pictures = {"a": {"image/png": in_base64(photograph("red"))}, "b": {"image/svg+xml": "<svg/>"}}
    work = notebook(text(QUESTION + markup), text(markup, attachments=pictures))
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), words.append
    parser.feed(page_of({f"{markup}.ipynb": work}))
    assert {"script", "u", "svg"}.isdisjoint(tags) and tags.count("img") == 1
    assert "".join(words).count(markup) == 4 and "cannot be shown" in "".join(words)


def test_formulas_are_typeset_and_bring_no_markup():
    assert "<msup><mi>x</mi><mn>2</mn></msup>" in typeset("so $x^2$")
    assert "<script" not in typeset(r"$\text{<script>}$") and "$" not in typeset(r"$\text{<a>}$")
    assert "href" not in typeset(r"$\href{file.html}{x}$")
    assert typeset(r"$x^$ costs \$5") == r"$x^$ costs \$5"


def test_every_question_of_the_course_is_readable(page_of):
    page = page_of({path.name: path.read_bytes() for path in lessons()})
    asked = re.findall("<blockquote>(.*?)</blockquote>", page, re.S)
    assert len(asked) == 17 and not re.search(r"[$\\]|\*\*", "".join(asked))


def changed(change):
    cells = cells_of(MEMORY)
    (question,), (answer,) = questions(cells), tagged(cells, "answer")
    change(cells, question, answer)
    return notebook(*cells)


@pytest.mark.parametrize(
    "change",
    [
        lambda cells, asked, answer: answer.update(source="**C. On paper.** Mine."),
        lambda cells, asked, answer: answer.update(source=f"{asked['source']}\nMine."),
        lambda cells, asked, answer: cells.insert(-2, text("**C. On paper.** Mine.")),
        lambda cells, asked, answer: asked.update(source=f"Mine.\n\n{asked['source']}"),
        lambda cells, asked, answer: asked.update(
            source=asked["source"].replace(". W", ". Mine. W")
        ),
        lambda cells, asked, answer: cells.insert(cells.index(asked), text("Mine.")),
    ],
)
def test_an_answer_in_or_near_the_question_is_listed_under_it(page_of, change):
    page = page_of({"al.ipynb": changed(change), "bo.ipynb": MEMORY.read_bytes()})
    assert page.count("<blockquote>") == 1 and "1 of 2 answered" in page
    assert "Mine." in places(page)["al"] and "No answer" in places(page)["bo"]


@pytest.mark.parametrize("label", ["**D. On paper.**", "**D.**", "### Question D\n"])
def test_a_question_that_the_teacher_added_is_one_of_its_own(page_of, label):
    def work(*typed):
        def change(cells, asked, answer):
            cells.insert(at := cells.index(answer) + 1, text(f"{label} And why?"))
            cells[at + 1 : at + 1] = map(text, typed)

        return changed(change)

    page = page_of({"al.ipynb": work("Mine."), "bo.ipynb": work()})
    assert "effect C: 0 of 2" in page and "effect D: 1 of 2" in page
    assert re.search(r"effect C<.*No answer.*effect D<.*Mine\.", places(page)["al"], re.S)


def test_a_teachers_own_text_is_no_students_answer(page_of):
    def work(question="Why?\n\nSay it in words.", typed=""):
        answer = text(f"*Your answer:* {typed}", "answer")
        return notebook(text("Read this."), text(question, "exercise"), answer, text("## The end"))

    inside = work("Why? Inside.\n\nSay it in words.")
    page = page_of({"al.ipynb": work(typed="Mine."), "bo.ipynb": work(), "cy.ipynb": inside})
    found = places(page)
    assert page.count("<blockquote>") == page.count("The end") == page.count("Read this.") == 1
    assert "Mine." in found["al"] and "No answer" in found["bo"] and "Inside." in found["cy"]


def test_whatever_was_handed_in_is_shown_or_named_in_the_students_place(page_of, tmp_path):
    def answered(**cell):
        return changed(lambda cells, asked, answer: answer.update(**cell))

    colours = ("red", "green", "blue", "white", "black")
    photos = dict(
        zip(("pasted", "address", "shown", "linked", "top"), map(photograph, colours), strict=True)
    )
    data = {name: {"image/jpeg": in_base64(content)} for name, content in photos.items()}
    shown = code("Image('p.jpg')") | {"outputs": [{"data": data["shown"]}]}
    address = f"![proof](data:image/jpeg;base64,{data['address']['image/jpeg']})"
    page = page_of(
        {
            "pasted/w.ipynb": answered(
                source="![](attachment:p)", attachments={"p": data["pasted"]}
            ),
            "address/w.ipynb": answered(source=address),
            "shown/w.ipynb": answered(**shown),
            "linked/w.ipynb": answered(source="![](p.jpg)"),
            "linked/p.jpg": photos["linked"],
            "top/w.ipynb": changed(
                lambda cells, *_: cells[0].update(attachments={"p": data["top"]})
            ),
            "pdf/w.ipynb": MEMORY.read_bytes(),
            "pdf/proof.pdf": "%PDF-1.7",
            "word/proof.docx": "PK",
            "cut/w.ipynb": MEMORY.read_bytes()[:900],
        }
    )
    found = places(page)

    def linked(attribute, student):
        (address,) = re.findall(f'{attribute}="(a%20b[^"]*)"', found[student])
        return (tmp_path / unquote(address)).read_bytes()

    assert {name: linked("src", name) for name in photos} == photos
    assert linked("href", "pdf") == b"%PDF-1.7" and "See the files below" in found["pdf"]
    assert "proof.docx" in found["word"] and "damaged" in found["cut"]
    assert [name for name in found if "No answer" in found[name]] == ["top"]
    assert "base64" not in page and "attachment:" not in page


def test_memory_and_the_page_do_not_grow_with_the_photographs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number in range(40):
        pasted = {"p": {"image/jpeg": in_base64(photograph("red") + bytes([number]) * 500_000)}}
        work = notebook(text(QUESTION), text("", "answer", attachments=pasted))
        (tmp_path / f"{number}.ipynb").write_bytes(work)
    tracemalloc.start()
    try:
        assert command.main(["."]) == 0
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    page = (tmp_path / "marks-answers.html").read_text(encoding="utf-8")
    assert page.count('loading="lazy" width="40" height="30"') == 40 and len(page) < 50_000
    assert peak - MAX_NOTEBOOK_MB * 10**6 < 10**7  # a read reserves that much
