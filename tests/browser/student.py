"""A student at work on lesson 03 in JupyterLab, and what each of their copies must hold."""

import csv
import json
import random
import re
from dataclasses import dataclass
from functools import cache

from playwright.sync_api import expect

from aa_helpers import explorers as ex
from aa_helpers._commands.cells import read_cells
from aa_helpers._commands.lessons import student_copy
from aa_helpers._commands.mark import main as aa_mark
from aa_helpers._figures.explorer import state_of
from aa_helpers._figures.widget import still_output
from tools import browser, drive_controls, notebooks

FRESH = student_copy(notebooks.FOLDER / "03_memory_effect.ipynb", solutions=False)
MARKS = {(5, 20): "right", (6, 20): "wrong", (3, 20): "wrong", (5, 14): "wrong", None: "untouched"}
PANEL = "jupyterapp.shell.currentWidget"
TYPO = "pritn('oops')"


def in_words(setting):
    return "window m = {}, step k = {}".format(*setting)


@cache
def picture_of(setting):
    return still_output(state_of(ex.staircase(m=setting[0], k=setting[1])))[0]["image/png"]


@dataclass
class Copy:
    name: str
    answer: tuple | None = None  # in the open notebook
    saved: tuple | None = None  # in the file
    spare: tuple | None = None  # what this browser must offer
    live: bool = False  # the open notebook shows a figure that its kernel has
    saved_live: bool = False  # and so does the file


class Student:
    """Each public method is a step. Those that leave the page lose only what was called unsaved."""

    STEPS = (
        *("drag", "drag", "save", "save", "save", "reload", "restart", "run_all", "run_all"),
        *("break_a_cell", "rename", "duplicate", "fresh_copy", "new_browser", "other_copy"),
    )

    def __init__(self, tab, server, folder, seed, content=FRESH):
        self.tab, self.server, self.folder = tab, server, folder
        self.random, self.names = random.Random(seed), (f"work {n}.ipynb" for n in range(999))
        self.copies = [Copy(next(self.names))]
        self.copy = self.copies[0]
        folder.mkdir()
        self.file.write_bytes(content)
        self._open(self.copy)

    @property
    def file(self):
        return self.folder / self.copy.name

    @property
    def exercise(self):
        return self.tab.page.locator(".aa-explorer:has(.aa-feedback:not([hidden]))")

    @property
    def line(self):
        return self.exercise.locator(".aa-keeping")

    def take(self, *steps):
        for step in steps:
            print(step, self.copy)  # shown if the test fails
            getattr(self, step)()
            self.look()

    def wander(self, count):
        """At random, but never for long with no answer, since then there is nothing to lose."""
        for _ in range(count):
            idle = not self.copy.answer and self.random.random() < 0.5
            self.take("drag" if idle else self.random.choice(self.STEPS))

    def look(self):
        """The figure shows this copy's answer, and says truly whether it is saved."""
        copy = self.copy
        if not copy.live:
            return
        if copy.spare:
            expect(self.line).to_contain_text(f"not in this notebook: {in_words(copy.spare)}.")
        elif copy.answer:
            expect(self.line).to_contain_text(re.compile(f"Your answer .*{in_words(copy.answer)}"))
            if copy.answer != copy.saved:
                expect(self.line).to_contain_text("not saved yet")
        browser.await_rest(self.exercise)
        feedback = self.exercise.locator(".aa-feedback")
        expect(feedback).to_have_attribute("data-state", MARKS[copy.answer])
        if copy.answer:
            shows = self.exercise.locator(".aa-picture")
            self.exercise.scroll_into_view_if_needed()
            expect(shows).to_have_attribute("data-shows", "{},{}".format(*copy.answer))

    def drag(self):
        copy = self.copy
        if not copy.live:
            self.take("run_all")
        others = [s for s in MARKS if s not in (None, copy.answer, copy.saved, copy.spare)]
        self.drag_to(self.random.choice(others))

    def drag_to(self, setting):
        for name, share in (("m", setting[0] / 8), ("k", (setting[1] - 1) / 23)):
            slider = drive_controls.slider(self.exercise, name)
            drive_controls.drag(slider, drive_controls.on_track(slider, share), seconds=0.05)
        self.copy.answer, self.copy.spare = setting, None

    def save(self):
        copy = self.copy
        self.tab.command("docmanager:save")
        copy.saved, copy.saved_live = copy.answer, copy.live
        if copy.live and copy.answer and not copy.spare:
            if "not saved yet" in self.line.text_content():  # its picture was still being drawn
                drawn = self.tab.page.locator(".aa-answer")
                expect(drawn).to_contain_text(in_words(copy.answer))
                self.tab.command("docmanager:save")
            expect(self.line).to_contain_text("is saved in this notebook")
            (cell,) = (c for c in json.loads(self.file.read_bytes())["cells"] if is_exercise(c))
            pictures = [o["data"]["image/png"] for o in cell["outputs"] if "image/png" in o["data"]]
            assert [png.strip() for png in pictures] == [picture_of(copy.answer)]

    def reload(self):
        self._open(self.copy)

    def restart(self):
        self.tab.restart_kernel()
        self.copy.live = self.copy.saved_live = False

    def run_all(self):
        self._remove_typo()
        self._run()
        self.copy.live, self.copy.saved_live = True, False
        self.tab.explorers(3)

    def break_a_cell(self, places=(0, 6)):
        self._remove_typo()
        insert = f"""([place, source]) => {PANEL}.context.model.sharedModel
            .insertCell(place, {{cell_type: 'code', source}})"""
        self.tab.page.evaluate(insert, [self.random.choice(places), TYPO])
        self._run()
        expect(self.exercise).to_have_count(0)
        self.copy.live = False

    def rename(self):
        self.copy.name = next(self.names)
        self.tab.page.evaluate(f"name => {PANEL}.context.rename(name)", self.copy.name)

    def duplicate(self):
        twin = Copy(next(self.names), self.copy.saved, self.copy.saved)
        (self.folder / twin.name).write_bytes(self.file.read_bytes())
        self.copies.append(twin)
        self._open(twin)

    def fresh_copy(self):
        """Under the same name, while the old kernel runs on."""
        self._leave()
        self.file.write_bytes(FRESH)
        copy = self.copy
        copy.answer, copy.saved, copy.saved_live = None, None, False
        self._open(copy)

    def new_browser(self):
        self._leave()
        old = self.tab.page
        self.tab.page = old.context.browser.new_page(viewport=old.viewport_size)
        self.tab.__post_init__()
        old.context.close()
        for copy in self.copies:
            copy.spare = None
        self._open(self.copy, leave=False)

    def other_copy(self):
        self._open(self.random.choice(self.copies))

    def hand_in(self):
        """Every file holds what was last saved in it, and `aa-mark` marks that."""
        table = self.folder.with_suffix(".csv")
        assert aa_mark([str(self.folder), "--out", str(table)]) == 0
        with table.open(encoding="utf-8-sig") as rows:
            marks = {row["file"]: row["widest-window"] for row in csv.DictReader(rows)}
        assert marks == {copy.name: MARKS[copy.saved] for copy in self.copies}
        for copy in self.copies:
            cells = read_cells((self.folder / copy.name).read_bytes())
            settings = [record["setting"] for cell in cells for record in cell.kept]
            wanted = [copy.saved] if copy.saved else []
            assert [(int(s["m"]), int(s["k"])) for s in settings] == wanted

    def _leave(self):
        if self.copy.answer != self.copy.saved:
            self.copy.spare = self.copy.spare or self.copy.answer
        self.copy.live = False

    def _open(self, copy, leave=True):
        if leave:
            self._leave()
        self.copy, copy.live = copy, copy.saved_live
        if not copy.live:  # otherwise the kernel still has the last move, in the same figure
            copy.answer = copy.saved
        if copy.spare == copy.answer:
            copy.spare = None
        self.tab.open(self.server, f"{self.folder.name}/{copy.name}")

    def _run(self):
        self.tab.command("notebook:run-all-cells")
        self.tab.await_idle()

    def _remove_typo(self):
        remove = f"""typo => {{
            const notebook = {PANEL}.context.model.sharedModel;
            const place = notebook.cells.findIndex(cell => cell.getSource() === typo);
            if (place >= 0) notebook.deleteCell(place);
        }}"""
        self.tab.page.evaluate(remove, TYPO)


def is_exercise(cell):
    return cell["cell_type"] == "code" and 'check("widest-window"' in "".join(cell["source"])
