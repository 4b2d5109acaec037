"""`aa-lessons --handout`, as a lecturer runs it."""

import base64
import io
import os
import re
import shutil
import subprocess
import sys

import mistune
import nbformat
import PIL.Image
import pytest
from nbformat.v4 import new_code_cell as code, new_markdown_cell as text, new_notebook
from pypdf import PdfReader

from aa_helpers._commands.handout.boxes import Look
from aa_helpers._commands.handout.formulas import formula
from tools import book, notebooks
from tools.site.__main__ import add_handout

RELEASED = book.ROOT / "tests" / "data" / "released"
OWN_FIGURE = """
from aa_helpers.figures import Panel, Picture, Slider, explorer

@explorer(power=Slider(1, 9, 2))
def powers(power):
    panel = Panel(f"Raised to {power}", "x", "y")
    panel.line([0, 1, 2], [0, 1, 2**power], "Secret", answer=True)
    return Picture(panel, verdict=f"It reaches {2**power}.")

figure = powers().predict("How high?", ["Low", "High", "Higher"], answer="High")
"""
PLOT = """
import matplotlib.pyplot as plt
from beside_the_lecture import TITLE

print("Printed", 6 * 7)
plt.plot([1, 3, 2])
plt.title(TITLE)
"""


def hand_out(folder, notebook=""):
    return subprocess.run(
        [
            sys.executable,
            "-m",
            "aa_helpers._commands.lessons",
            folder / notebook,
            "--handout",
            "out.pdf",
        ],
        cwd=folder.parent,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(book.ROOT), *sys.path])},
        capture_output=True,
        encoding="utf-8",
    )


def lecture_of(parent, *cells):
    (folder := parent / "my lessons é").mkdir()
    nbformat.write(new_notebook(cells=[*cells]), folder / "lecture.ipynb")
    return folder


class Words(str):
    """Whatever the spaces, which a PDF does not keep."""

    def __contains__(self, words):
        return "".join(words.split()) in "".join(self.split())


def pages_of(pdf):
    return [Words(page.extract_text()) for page in PdfReader(pdf).pages]


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    """A lecture that has never been run. The result, its PDF, and that as words."""
    PIL.Image.new("RGB", (30, 20), "teal").save(png := io.BytesIO(), "png")
    pasted = {"my photo.png": {"image/png": base64.b64encode(png.getvalue()).decode()}}
    folder = lecture_of(
        tmp_path_factory.mktemp("edited"),
        text(r"# Žofie's lecture" "\n" r"$\newcommand{\R}{\mathbb R}$ It costs \$5 or \$6 & `$x$`"),
        code("from aa_helpers import explorers as ex\nex.slides()"),
        text("## Powers\nThe set-up."),
        code(OWN_FIGURE + "figure.demonstrate(power=[3, 5])"),
        text("<details>\n<summary>Reveal</summary>\n\nBecause it doubles.\n\n</details>"),
        text("## Private\nWhisper this.", metadata={"tags": ["notes"]}),
        text(
            "## Things\n3. Third\n   - inner\n4. Fourth\n\n| Method | Norm |\n| - | - |\n"
            r"| mine | $|a| < \lVert b_1 \rVert_2$ |"
            "\n\n"
            r"$$\begin{pmatrix} 7 & 8 \\ 9 & 0 \end{pmatrix} \in \R$$"
        ),
        text("## Photo\n![](attachment:my%20photo.png) ![](gone.png)", attachments=pasted),
        text("### Plot"),
        code(PLOT),
        text("## Long\n" + "\n".join(f"- item {n};" for n in range(25))),
    )
    (folder / "beside_the_lecture.py").write_text("TITLE = 'An ordinary plot'")
    before = (folder / "lecture.ipynb").rename(folder / "talk.ipynb").read_bytes()
    result = hand_out(folder, "talk.ipynb")
    assert result.returncode == 0, result.stderr
    assert [path.read_bytes() for path in folder.glob("*.ipynb")] == [before]
    return result, PdfReader(folder.parent / "out.pdf"), pages_of(folder.parent / "out.pdf")


def test_each_slide_is_a_landscape_page_with_a_bookmark(edited):
    _, pdf, _ = edited
    marks = {mark.title: pdf.get_destination_page_number(mark) for mark in pdf.outline}
    assert marks == {
        "Žofie's lecture": 0,
        "Powers": 1,
        "Things": 3,
        "Photo": 4,
        "Plot": 5,
        "Long": 6,
    }
    assert {(page.mediabox.width, page.mediabox.height) for page in pdf.pages} == {(960, 540)}


def test_the_answer_is_covered_until_the_second_page(edited):
    _, question, answer, *_ = edited[2]
    for words in ("Powers", "The set-up.", "How high?", "A: Low", "B: High", "C: Higher"):
        assert words in question and words in answer
    for words in ("Secret", "Raised to 5", "✓ B: High", "Because it doubles.", "2 → 3 → 5"):
        assert words in answer and words not in question
    assert "covered" in question and "Raised to 2" in question and answer.count("✓") == 1


def test_the_earlier_results_stay_as_ghosts(edited):
    def faint(page):
        states = page["/Resources"]["/ExtGState"].items()
        names = [name for name, state in states if state.get_object().get("/CA") == 0.3]
        return sum(page.get_contents().get_data().count(f"{n} gs".encode()) for n in names)

    assert [bool(faint(page)) for page in edited[1].pages[1:3]] == [False, True]


def test_notes_and_code_stay_out(edited):
    everything = Words("".join(edited[2]))
    for words in ("Whisper", "Private", "import", "Reveal", "startSlides", "Text(", "\\"):
        assert words not in everything


def test_a_lecturers_own_matter_is_shown(edited):
    result, pdf, pages = edited
    assert "It costs $5 or $6 & $x$" in pages[0]
    assert "3. Third • inner 4. Fourth Method Norm mine |a| < ‖b1‖2 (7890) ∈ R" in pages[3]
    assert [found.image.size for found in pdf.pages[4].images] == [(30, 20)]
    assert "Not shown: gone.png" in pages[4] and "gone.png is left out" in result.stderr
    assert "Printed 42" in pages[5] and "An ordinary plot" in pages[5]
    assert len(pages) == 8
    assert "".join(f"• item {n};" for n in range(25)) in Words(
        re.sub(r"6\s*/\s*6", "", pages[6] + pages[7])
    )


def test_a_matrix_is_set_in_rows():
    row, column = (
        formula(rf"\begin{{pmatrix}} 1 {gap} 2 {gap} 3 \end{{pmatrix}}", "", Look(20), False)
        for gap in ("&", r"\\")
    )
    assert column.height > 2 * row.height and row.width > 1.5 * column.width


@pytest.mark.parametrize(
    ("tex", "letters"),
    [
        (r"\big\lVert x \big\rVert \le \left\lvert y \right\rvert", "‖x‖≤|y|"),
        (r"\begin{equation} a = b \label{one} \tag{3} \end{equation}", "a=b(3)"),
        (r"\begin{align} a &= b \\ &< c \nonumber \end{align}", "a=b<c"),
        (r"\text{if $x_{1} > 5$\%}", "if x1>5%"),
    ],
)
def test_ordinary_latex_leaves_only_its_symbols(tex, letters):
    inks = [box.ink for *_, box in formula(tex, "", Look(20), False).inked(0, 0, 1)]
    assert [ink for ink in inks if isinstance(ink, str)] == [letters]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (code("x = 1\nx / 0"), "cell 2, which begins “x = 1”, failed with ZeroDivisionError"),
        (code("import matplotlib.pyplot as p\np.title('$x^$');"), "failed with ValueError"),
        (text(r"$\norm{x}$"), r"slide 1, “Mine”, the formula $\norm{x}$ cannot be typeset: \norm"),
    ],
    ids=["as it runs", "as it is drawn", "in a formula"],
)
def test_a_mistake_is_named_and_the_earlier_pdf_stays(tmp_path, cell, message):
    (tmp_path / "out.pdf").write_text("earlier")
    result = hand_out(lecture_of(tmp_path, text("# Mine"), cell))
    assert result.returncode == 1 and message in result.stderr
    assert "Traceback" not in result.stderr
    assert (tmp_path / "out.pdf").read_text() == "earlier" and not [*tmp_path.glob(".*")]


def has_every_slide(pdf, lecture):
    """Each on its one page, or its two."""
    cells = nbformat.read(lecture, 4).cells
    shown = [c.source for c in cells if "notes" not in c.metadata.get("tags", [])]
    titles = []
    for source in shown:
        if heading := re.match(r"##? ([^$\n]+)", source) if "import" not in source else None:
            titles.append(heading[1])
        if source.startswith("<details>"):
            titles += titles[-1:]
    pages = pages_of(pdf)
    assert not re.search(r"[$\\]", "".join(pages))
    return len(pages) == len(titles) and all(map(Words.__contains__, pages, titles))


@pytest.mark.parametrize("version", ["", "444fa76"])
def test_a_released_lecture(tmp_path, version):
    (folder := tmp_path / "lessons").mkdir()
    shutil.copy(RELEASED / version / "lecture.ipynb", folder)
    result = hand_out(folder)
    assert (result.returncode, result.stderr) == (0, "")
    assert has_every_slide(tmp_path / "out.pdf", folder / "lecture.ipynb")


def test_the_site_has_the_present_lecture_from_a_new_folder(tmp_path):
    front = tmp_path / "index.html"
    front.write_text(mistune.html((book.SETTINGS / "front.md").read_text("utf-8")), "utf-8")
    add_handout(tmp_path)
    in_sight = re.sub(r"<!--.*?-->", "", front.read_text("utf-8"))
    (link,) = re.findall(r'href="(\w+\.pdf)"', in_sight)
    assert has_every_slide(tmp_path / link, notebooks.FOLDER / "lecture.ipynb")
    assert not any("drag me" in page for page in pages_of(tmp_path / link))
    assert not has_every_slide(tmp_path / link, RELEASED / "lecture.ipynb")
