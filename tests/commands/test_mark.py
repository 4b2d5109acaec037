import signal
import subprocess
import sys
import threading
import time
import zipfile

import psutil
import pytest
from handed_in import (
    IMPORTS,
    POWERS,
    RELEASED,
    cells_of,
    code,
    notebook,
    solved,
    table,
    tagged,
    text,
)

from aa_helpers._commands import releases
from aa_helpers._commands.cells import read_cells
from aa_helpers._commands.mark import main
from aa_helpers._commands.marking import marks
from aa_helpers._commands.marking.marks import Row, lesson_of, mark, row_of
from aa_helpers._commands.marking.spreadsheet import spreadsheet
from aa_helpers._commands.marking.students import Student
from aa_helpers._commands.marking.submissions import Submission
from aa_helpers._commands.marking.summary import summary
from aa_helpers._figures import saved_answers
from tools.releases import versions_in

MEMORY = RELEASED / "03_memory_effect.ipynb"


@pytest.fixture(autouse=True)
def one_release(monkeypatch, tmp_path_factory):
    """So that these tests hold however later lessons share out the exercises."""
    (record := tmp_path_factory.mktemp("record") / "lines").write_text(
        "\n".join(versions_in(RELEASED))
    )
    monkeypatch.setattr(releases, "RECORD", record)
    versions = releases.releases.__wrapped__()
    monkeypatch.undo()
    monkeypatch.setattr(marks, "releases", lambda: versions)


def marked(*cells, timeout=30):
    return mark(Submission("x", read_cells(notebook(*cells))), timeout, threading.Event())


def test_a_class_from_zip_to_table(tmp_path, capsys):
    good, poor = solved(MEMORY), cells_of(MEMORY)
    good.insert(-1, text("Since $M^ν = 0$ and <b>t > ν</b>."))
    sliders, function, _ = tagged(poor, "exercise")
    sliders["source"] = 'check("widest-window", ex.staircase(m=6, k=20))'
    function["source"] = function["source"].replace("return ...", "return (")
    with zipfile.ZipFile(export := tmp_path / "export.zip", "w") as archive:
        archive.writestr("Zoë_1_assignsubmission_file_/07_one_step.ipynb", notebook(*good))
        archive.writestr("=Bo/work.ipynb", notebook(*poor))
        archive.writestr("Cy/blank.ipynb", MEMORY.read_bytes())
        archive.writestr("Di/cut.ipynb", MEMORY.read_bytes()[:900])
        archive.writestr("Ed/scan.pdf", "%PDF")
    before = export.read_bytes()

    assert main([str(export), "--out", str(tmp_path / "set 1.csv")]) == 0
    rows = table((tmp_path / "set 1.csv").read_bytes())
    assert list(rows[0]) == ["student", "file", "widest-window", "lowest-powers", "total", "note"]
    assert [list(row.values())[1:5] for row in rows] == [
        ["'=Bo/work.ipynb", "wrong", "wrong", "0"],
        ["Cy/blank.ipynb", "untouched", "untouched", "0"],
        ["Di/cut.ipynb", "", "", "0"],
        ["Ed/scan.pdf", "", "", "0"],
        ["Zoë_1_assignsubmission_file_/07_one_step.ipynb", "right", "right", "2"],
    ]
    assert [row["student"] for row in rows] == ["'=Bo", "Cy", "Di", "Ed", "Zoë"]
    assert "SyntaxError" in rows[0]["note"] and "damaged" in rows[2]["note"]
    assert rows[1]["note"] == rows[4]["note"] == "" and "no notebook" in rows[3]["note"]
    page = (tmp_path / "set 1-answers.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;t &gt; ν" in page and "1 of 3 answered" in page
    printed = capsys.readouterr().out
    assert (
        "your permissions" in printed and "[4/4]" in printed and "No notebook from: Ed" in printed
    )
    assert printed.endswith("lowest-powers  1 of 3 right, 1 wrong, 1 untouched\n")
    assert export.read_bytes() == before


def test_errors_cost_only_what_depends_on_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    row = marked(
        f"%matplotlib widget\n{IMPORTS}\nfrom aa_helpers import explorers as ex",
        "name = input('Name? ')",
        "exit()",
        "open('litter', 'w').close(); 1 / 0",
        f"%%time\nname = input(){POWERS}",
        'check("lowest-powers", lambda windows: [0])',  # the best try counts
        'stairs = check("widest-window", ex.staircase())',
        "stairs.set(m=5, k=20)",
        'check("one-step", lambda *inputs: ...)',
        'def one_step(q, x, x_old):\n    return name\nprint(name)\ncheck("one-step", one_step)',
    )
    assert row.states == {"lowest-powers": "right", "widest-window": "right", "one-step": "wrong"}
    assert row.note == (
        "cell 2: it waits for input(); cell 3: SystemExit: the cell calls exit(); "
        "cell 4: ZeroDivisionError: division by zero; 5 cells failed in all; "
        "one-step: Your function raised NameError: name 'name' is not defined"
    )
    assert list(tmp_path.iterdir()) == []


def test_a_loop_or_a_crash_costs_only_its_cell():
    loop = "while True:\n    try: print('again')\n    except BaseException: pass"
    row = marked(IMPORTS, "import os; os._exit(7)", loop, POWERS, timeout=1)
    assert row.states == {"widest-window": "untouched", "lowest-powers": "right"}
    assert row.note == (
        "cell 2: the kernel died (exit code 7); cell 3: timed out after 1 s; "
        "never checked: widest-window"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="memory is limited only on Linux")
def test_marks_so_far_are_kept_when_it_gives_up():
    row = marked(IMPORTS, POWERS, *["bytes(3 * 10**9)"] * 3, 'check("widest-window", None)')
    assert row.states == {"widest-window": "wrong", "lowest-powers": "right"}
    assert row.note.count("out of memory") == 3 and "marking ended" in row.note


def test_a_notebook_from_another_course_is_not_run(tmp_path):
    row = marked(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert (row.states, row.note) == ({}, "it has no exercise of this course")
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_interrupting_leaves_no_process(tmp_path):
    started = tmp_path / "started"
    cell = f"""import pathlib, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
pathlib.Path({str(started)!r}).touch()
child.wait()"""
    (tmp_path / "slow.ipynb").write_bytes(notebook(IMPORTS, cell, POWERS))
    entry = (  # a shell starts background jobs with SIGINT ignored
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from aa_helpers._commands.mark import main; sys.exit(main(['.']))"
    )
    with subprocess.Popen([sys.executable, "-c", entry], cwd=tmp_path) as command:
        while not started.exists() and command.poll() is None:
            time.sleep(0.05)
        children = psutil.Process(command.pid).children(recursive=True)
        command.send_signal(signal.SIGINT)
    assert command.returncode == 130 and len(children) == 2
    _, left = psutil.wait_procs(children, timeout=2)
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in left)


def test_the_lesson_is_told_by_what_is_left_of_it():
    def lesson(*cells):
        return getattr(lesson_of(read_cells(notebook(*cells))), "lesson", None)

    assert lesson(POWERS) == "03_memory_effect"
    assert lesson(*(c for c in cells_of(MEMORY) if "check(" not in c["source"])) == MEMORY.stem
    assert lesson(*cells_of(MEMORY), 'check("one-step", f)') == MEMORY.stem
    assert lesson(POWERS, 'check("one-step", f)') is None  # a worksheet of the teacher's own
    assert lesson('# check("one-step", f)') is None


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("=1+1.ipynb", "'=1+1.ipynb"),
        (" @a;-b", "' @a;'-b"),
        ("\t+1\n\x1b[2J", "\\t+1\\n\\x1b[2J"),
        ('O\'Neil, "Zoë" 李', 'O\'Neil, "Zoë" 李'),
        ("caf\udce9", "caf\\udce9"),
    ],
)
def test_names_and_notes_stay_text(name, shown):
    assert table(spreadsheet([Row(name, {}, name, name)])) == [
        {"student": shown, "file": shown, "total": "0", "note": shown}
    ]


def test_the_hardest_come_first_and_the_unset_are_not_ranked():
    states = {
        "no-better": ["untouched"] * 3,
        "one-step": ["right", "right", "wrong"],
        "polynomial": ["right", "wrong", "untouched"],
        "bounds": ["right"] * 3,
    }
    rows = [Row("", {name: states[name][i] for name in states}, "") for i in range(3)]
    assert summary(rows) == [
        "Nobody tried: no-better",
        "Hardest exercises:",
        "  polynomial  1 of 3 right, 1 wrong, 1 untouched",
        "  one-step    2 of 3 right, 1 wrong, 0 untouched",
    ]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["missing"], "there is no missing"),
        (["empty"], "no notebook"),
        ([".", "--out", "work.ipynb"], "must end in .csv"),
        ([".", "--out", "missing/marks.csv"], "cannot write"),
        ([".", "--out", "graded.csv"], "columns that are not"),
    ],
)
def test_refusals_write_nothing(tmp_path, monkeypatch, capsys, arguments, reason):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    files = {"work.ipynb": notebook("1"), "graded.csv": b"file,one-step,paper,total,note\r\n"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert main(arguments) == 1
    assert reason in capsys.readouterr().err
    assert {path.name: path.read_bytes() for path in tmp_path.glob("*.*")} == files


def test_marking_again_replaces_its_own_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "marks.csv").write_text("file,one-step,total,note\n")  # of an earlier release
    for name in ("a.ipynb", "b.ipynb"):
        (tmp_path / name).write_bytes(notebook("1"))
        assert main(["."]) == 0
    assert len(table((tmp_path / "marks.csv").read_bytes())) == 2


@pytest.mark.parametrize("seconds", ["0", "nan", "inf", "soon"])
def test_a_timeout_must_be_a_time(seconds, capsys):
    with pytest.raises(SystemExit):
        main([".", "--timeout", seconds])
    assert "is not a number from" in capsys.readouterr().err


def test_a_student_with_several_notebooks_has_one_total_and_their_best_tries():
    files = [Submission(name, []) for name in "abc"]
    rows = [
        Row("a", {"one-step": "right", "no-better": "untouched"}, ""),
        Row("b", {"one-step": "wrong", "no-better": "wrong"}, "a hint"),
        Row("c", {"bounds": "right"}, ""),
    ]
    row = row_of(Student("al", files), rows, {})
    assert row.states == {"one-step": "right", "no-better": "wrong", "bounds": "right"}
    assert (row.student, row.file, row.total) == ("al", "a; b; c", 2)
    assert row.note.startswith("b: a hint; in more") and row.note.endswith("one-step, no-better")


STUB = 'def lowest_powers(windows):\n    return ...\ncheck("lowest-powers", lowest_powers)'


def test_a_function_in_a_new_cell_counts_with_a_note():
    alone = POWERS.rpartition("\n")[0]
    for cells in ((STUB, alone), (alone, STUB)):
        row = marked(IMPORTS, *cells)
        assert row.states["lowest-powers"] == "right"
        assert f"lowest-powers: taken from cell {2 + cells.index(alone)}" in row.note


def test_a_line_that_fails_takes_no_other_with_it():
    again = 'if check("lowest-powers", lowest_powers).state == "right":\n    draw(lowest_powers)'
    row = marked(f"from google.colab import drive\ndrive.mount('x')\n{IMPORTS}", POWERS, again)
    assert "cell 3: NameError: name 'draw'" in row.note
    assert row.states["lowest-powers"] == "right" and "cell 1: ModuleNotFoundError" in row.note


def with_kept(record):
    opening = f"{IMPORTS}\nfrom aa_helpers import explorers as ex"
    cell = code('check("widest-window", ex.staircase())')
    cell["outputs"] = [{"output_type": "display_data", "data": {saved_answers.MEDIA_TYPE: record}}]
    return marked(opening, cell, POWERS)


KEPT = {"version": 1, "exercise": "widest-window", "time": 1, "setting": {"m": "5", "k": "20"}}


@pytest.mark.parametrize(
    ("changes", "state", "note"),
    [
        ({}, "right", ""),
        ({"setting": {"m": "6", "k": "20"}, "state": "right"}, "wrong", "does not guarantee λ⁴"),
        ({"setting": {"m": "__import__('os')._exit(3)"}}, "wrong", "is not a number"),
        ({"version": 2}, "wrong", "later release"),
        ({"time": 0}, "untouched", "no setting of its sliders is saved"),
    ],
)
def test_a_kept_answer_is_judged_again(changes, state, note):
    row = with_kept(KEPT | changes)
    assert row.states == {"widest-window": state, "lowest-powers": "right"}
    assert note in row.note and bool(note) == bool(row.note)


@pytest.mark.parametrize("name", ["kept_answer_1.ipynb", "answer_in_metadata_1.ipynb"])
def test_a_notebook_saved_with_a_kept_answer_of_version_1(name):
    cells = read_cells((RELEASED.parent / name).read_bytes())
    assert mark(Submission("x", cells), 30, threading.Event()).states["widest-window"] == "right"
