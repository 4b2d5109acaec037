"""A slider answer, whatever a student does next. SEEDS="1 2 3" STEPS=40 takes longer walks."""

import json
import os
from pathlib import Path
from zlib import crc32

import pytest
from playwright.sync_api import expect
from student import FRESH, Student, is_exercise

from aa_helpers._figures.saved_answers import MEDIA_TYPE
from tools import drive_controls

SEEDS, STEPS = os.environ.get("SEEDS", "1").split(), int(os.environ.get("STEPS", 4))
OLD_FILE = json.loads((Path(__file__).parents[1] / "data" / "kept_answer_1.ipynb").read_bytes())
OLD_OUTPUT = OLD_FILE["cells"][1]["outputs"][1]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_steps(tab, lab, folder, seed):
    student = Student(tab, lab.opened, folder / f"seed-{seed}", seed)
    student.take("drag", "save")
    student.wander(STEPS)
    student.take("run_all", "save")
    student.hand_in()


def test_the_orders_that_once_lost_an_answer_or_gave_one_away(tab, lab, folder):
    student = Student(tab, lab.opened, folder / "orders", 0)
    student.take("drag", "rename", "restart", "run_all", "save")
    student.take("reload", "drag", "save")
    student.take("drag", "restart", "reload", "run_all", "rename")  # the spare goes with it
    student.take("break_a_cell", "save", "duplicate")
    student.take("fresh_copy", "run_all", "save")
    student.hand_in()


def with_an_earlier_answer(tab, lab, folder):
    """A student whose answer is only in the cell's output."""
    notebook = json.loads(FRESH)
    next(filter(is_exercise, notebook["cells"]))["outputs"] = [OLD_OUTPUT]
    student = Student(tab, lab.opened, folder, 0, json.dumps(notebook).encode())
    student.copy.answer = student.copy.saved = (5, 20)
    return student


def test_an_earlier_answer_survives_a_run_that_fails_before_any_figure(tab, lab, folder):
    student = with_an_earlier_answer(tab, lab, folder / "no-figure")
    student.break_a_cell(places=[0])
    student.take("save")
    student.hand_in()


def test_answers_that_an_earlier_release_kept(tab, lab, folder):
    student = with_an_earlier_answer(tab, lab, folder / "earlier")
    copy = student.copy
    copy.spare = (6, 20)  # from the browser, where it may be someone else's
    later = OLD_OUTPUT["data"][MEDIA_TYPE] | {"setting": {"m": "6", "k": "20"}}
    later["time"] += 1
    key = f"aa-answer {crc32(bytes(student.file)):08x} widest-window ex.staircase()"
    tab.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(later)])
    student.take("run_all", "save")
    student.hand_in()

    student.line.get_by_role("button", name="It is mine").click()
    copy.answer, copy.spare = copy.spare, None
    student.look()
    student.take("save")
    assert tab.page.evaluate("key => localStorage.getItem(key)", key) is None

    # With the kernel gone, a move cannot be kept.
    student.restart()
    drive_controls.slider(student.exercise, "m").press("Home")
    expect(student.line).to_have_text("Your last move has not been recorded yet.")
