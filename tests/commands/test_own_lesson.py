"""The manual's "A lesson of your own", from its own blocks of code."""

import copy
import os
import re
import subprocess
import sys

import nbformat
import pytest
from handed_in import table
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from aa_helpers import explorers as ex
from aa_helpers._commands.mark import main
from aa_helpers._figures.saved_answers import records_in
from aa_helpers.exercises import _catalogue, check, code_exercise, right, slider_exercise
from tools.book import ROOT

GUIDE = (ROOT / "docs" / "own-lesson.md").read_text(encoding="utf-8")
(_, KEY), *BLOCKS, (_, COMMAND) = re.findall(r"```(\w+)\n(.*?)\n```", GUIDE, re.S)
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


@pytest.fixture(autouse=True)
def only_the_course(monkeypatch):
    """A test's exercises end with it."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield
    for exercises in (_catalogue.CODE, _catalogue.SLIDERS):
        for name in exercises.keys() - _catalogue.COURSE:
            del exercises[name]


def lesson(**edits):
    cells = []
    for kind, source in BLOCKS:
        for old, new in edits.values():
            source = source.replace(old, new)
        cells.append(new_code_cell(source) if kind == "python" else new_markdown_cell(source))
    cells[-2].metadata.tags, cells[-1].metadata.tags = ["exercise"], ["answer"]
    return new_notebook(cells=cells)


def run_by_student(notebook, folder):
    """What its cells then say."""
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute(env=ENVIRONMENT)
    return str([cell.get("outputs") for cell in notebook.cells])


def test_from_an_empty_notebook_to_a_marked_class(tmp_path):
    work = tmp_path / "submissions"
    for name in ("al", "bo", "cy"):
        (work / name).mkdir(parents=True)
    for folder in (tmp_path, work / "bo"):
        (folder / "week3.py").write_text(KEY, encoding="utf-8")

    kept_back = lesson(key=("import week3", ""), b=("return ...", "return x / 2 + a / x / 2"))
    assert "Not marked yet. This will be marked when" in run_by_student(kept_back, work / "al")
    blank = copy.deepcopy(kept_back)
    blank.cells[5].source = lesson().cells[5].source
    (record,) = records_in(kept_back.cells[3])
    record.update(time=1, setting={"x0": "0"})  # as a drag leaves it
    kept_back.cells[-1].source += " By the inequality of the means."

    handed_out = lesson(b=("return ...", "return x + (x * x - a) / (2 * x)"))
    assert "Not yet. Subtract f(x)" in run_by_student(handed_out, work / "bo")
    (work / "bo" / "week3.py").write_text(KEY.replace("(x + a / x) / 2", "0"), encoding="utf-8")
    records_in(handed_out.cells[3])[0].update(time=1, setting={"x0": "2"})
    for name, notebook in {"al": kept_back, "bo": handed_out, "cy": blank}.items():
        nbformat.write(notebook, work / name / "week3.ipynb")

    arguments = COMMAND.replace(".zip", "").split()[1:]
    command = [sys.executable, "-m", "aa_helpers._commands.mark", *arguments]
    subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, check=True)
    rows = table((tmp_path / "marks.csv").read_bytes())
    assert [(r["student"], r["week3/cycle"], r["week3/root-step"], r["total"]) for r in rows] == [
        ("al", "right", "right", "2"),
        ("bo", "wrong", "wrong", "0"),
        ("cy", "untouched", "untouched", "0"),
    ]
    assert rows[0]["note"] == "" and "You added it" in rows[1]["note"]
    page = (tmp_path / "marks-answers.html").read_text(encoding="utf-8")
    assert "Question C: 1 of 3 answered" in page and "inequality of the means" in page


def test_marking_without_the_file_says_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nbformat.write(lesson(key=("import week3", "")), "al.ipynb")
    assert main(["."]) == 0
    (row,) = table((tmp_path / "marks.csv").read_bytes())
    assert row["note"].endswith("--exercises defines: week3/cycle, week3/root-step")


def test_a_kept_back_slider_exercise_says_what_will_happen():
    explorer = check("mine/stairs", ex.staircase())
    assert explorer.feedback.state == "untouched" and "hand it in" in explorer.feedback.text
    explorer.set(m=5)
    assert explorer.feedback.state == "unmarked"


def test_a_mistyped_name_is_an_error_wherever_that_can_be_known():
    with pytest.raises(ValueError, match="no exercise is called 'one-stp'.*one-step"):
        check("one-stp", abs)
    code_exercise("mine/size", abs, [(-1,)])
    with pytest.raises(ValueError, match=r"there are mine/size\."):
        check("mine/sise", abs)


def test_a_solution_may_change_its_input_and_return_a_column():
    def doubled(xs):
        xs[0] *= 2
        return [[x] for x in xs]

    code_exercise("mine/double", doubled, [([1, 5],)])
    assert check("mine/double", lambda xs: [2 * xs[0], xs[1]]).state == "right"
    assert check("mine/double", lambda xs: xs).state == "wrong"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("code_exercise('one-step', abs, [(1,)])", "line 2: ValueError: the name .* a prefix"),
        ("code_exercise('a/b', abs, [1, 2])", "a tuple of arguments"),
        ("code_exercise('a/b', str, [(1,)])", "must be a number or an array"),
        ("code_exercise('a/b', float, [('nan',)])", "gives nan for"),
        ("slider_exercise('a/b', abs)", "by its name in quotes"),
        ("x = (", "SyntaxError"),
        ("x = 1", "defines no exercise"),
    ],
)
def test_a_mistake_in_the_file_stops_the_marking(tmp_path, monkeypatch, capsys, source, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "faulty.py").write_text(f"from aa_helpers.exercises import *\n{source}")
    assert main([".", "--exercises", "faulty.py"]) == 1
    assert re.search(message, capsys.readouterr().err) and not (tmp_path / "marks.csv").exists()


@pytest.mark.parametrize(
    ("judge", "message"),
    [(lambda m: True, "must return right"), (lambda n: right(""), "asks for 'n', but staircase")],
)
def test_a_mistake_in_a_judge_is_named(judge, message):
    slider_exercise("mine/stairs", "staircase")(judge)
    with pytest.raises(TypeError, match=message):
        check("mine/stairs", ex.staircase(m=5))
