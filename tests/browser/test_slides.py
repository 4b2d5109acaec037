"""The whole lecture, by keys alone."""

import os
import re
import shutil
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell as code, new_markdown_cell as text
from playwright.sync_api import expect

from tools import browser, drive_controls, notebooks, servers
from tools.rehearsal import (
    WATCH_CANVASES,
    current,
    hard_to_read,
    open_notes,
    overflowing,
    place,
    rehearse,
)

SCREENS = [(1920, 1080), (1024, 768), (1280, 720)]
RELEASED = Path(__file__).parents[1] / "data" / "released" / "444fa76" / "lecture.ipynb"
OWN_SLIDES = [
    text("# Mine"),
    code("from aa_helpers import explorers as ex\nex.slides()"),
    text("## A mistake"),
    code("x = 1\nex.leap(kk=1)"),
    text("## Another"),
    code("x = (1"),
    text("### Ten bullets\n" + "\n".join(f"- Point number {n}" for n in range(10))),
    text("## A plot"),
    code("import warnings, matplotlib.pyplot as plt\nwarnings.warn('Old')\nplt.plot([1, 3, 2])"),
    text("## No details"),
    code("ex.leap(k=1).predict('How many?', ['Few', 'Many'], answer='Few').demonstrate(k=3)"),
    text("## A number\n" + "\n".join(f"- Point number {n}" for n in range(10))),
    code("ex.speed_limit().predict('How many?', answer=32)"),
]
# From the first frame of the page, as it loads.
WATCH_NOTES = """(function look() {
  const notes = [...document.querySelectorAll(".celltag_notes")];
  window.notesWereSeen ||= notes.some((note) => note.checkVisibility({visibilityProperty: true}));
  if (!document.querySelector(".aa-deck")) requestAnimationFrame(look);
})()"""


@pytest.fixture(scope="module")
def voila(folder):
    shutil.copy(RELEASED, folder / "released.ipynb")
    own = nbformat.read(RELEASED, 4)
    own.cells = OWN_SLIDES
    nbformat.write(own, folder / "own.ipynb")
    with servers.serve(folder, present=True) as server:
        yield server


@pytest.fixture(scope="module")
def tab(voila):
    with browser.browser_tab() as opened:
        opened.page.add_init_script(f"{WATCH_CANVASES};{WATCH_NOTES}")
        opened.page.goto(voila.opened)
        opened.explorers(notebooks.explorer_count("lecture"))
        yield opened
        assert opened.problems == []


def go_to(page, *keys):
    page.evaluate("document.activeElement.blur()")
    for key in keys:
        page.keyboard.press(key)
    return current(page)


def test_page_down_gives_the_whole_lecture_on_every_screen(tab):
    """Set SCREENSHOTS to a folder, to look at them."""
    page = tab.page
    assert not page.evaluate("notesWereSeen")
    for name in rehearse(page):
        for width, height in SCREENS:
            page.set_viewport_size({"width": width, "height": height})
            assert overflowing(page) == [], (name, width)
            if shots := os.environ.get("SCREENSHOTS"):
                page.screenshot(path=Path(shots) / f"{width}-{name}.png")
        assert hard_to_read(page) == [], name
        assert "Likely wrong answer" not in page.inner_text("body")
    assert "aa_helpers" not in page.inner_text("body")


def test_small_type_is_noticed_on_the_page_and_on_a_canvas(tab):
    go_to(tab.page, "3", "Enter")
    assert overflowing(tab.page) == []
    assert {"Distance from the solution", "step k"} <= {*hard_to_read(tab.page, least=25)}


def test_the_earlier_result_stays_and_so_does_the_choice_of_the_class(tab):
    page = tab.page
    slide = go_to(page, "3", "Enter")
    explorer, chosen = slide.locator(".aa-explorer"), slide.get_by_role("button", name="B About 45")
    chosen.click()
    page.keyboard.press("Space")
    expect(explorer).to_have_attribute("data-step", "demonstration")
    expect(explorer.locator(".aa-before")).to_contain_text("21.9 steps")
    expect(explorer.locator(".aa-lead")).to_contain_text("229.1 steps")
    expect(chosen).to_have_attribute("aria-pressed", "true")

    # Straight to an answer, with no demonstration on the way.
    explorer = go_to(page, "1", "2", "Enter", "PageUp").locator(".aa-explorer")
    expect(explorer.locator(".aa-before")).to_contain_text("the plain iteration needs 26")
    assert ghost_pixels(explorer) > 200
    go_to(page, "PageUp", "PageUp")
    assert ghost_pixels(explorer) < 50


def ghost_pixels(explorer):
    """Those of the plain iteration's colour, at a ghost's strength, in the last panel."""
    browser.await_rest(explorer)
    assert overflowing(explorer.page) == []
    return explorer.locator(".aa-stage > canvas").last.evaluate(
        """canvas => {
          const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          const faint = (i) => data[i] > 200 && data[i + 2] < 9 && Math.abs(data[i + 3] - 77) < 2;
          return data.filter((_, i) => i % 4 === 0 && faint(i)).length;
        }"""
    )


def test_blank_full_screen_and_the_list_of_keys(tab):
    page = tab.page
    slider = go_to(page, "3", "Enter").locator(f"{drive_controls.SLIDERS}:visible").first
    covered = "document.elementFromPoint(640, 360) === document.documentElement"
    for blank, back in (("b", "B"), (".", "."), (".", "PageDown")):
        slider.press(blank)
        assert page.evaluate(covered)
        page.keyboard.press(back)
        assert not page.evaluate(covered) and place(page) == "3"
    explorer = current(page).locator(".aa-explorer")
    drive_controls.field(explorer, "slow").select_text()
    page.keyboard.type("0.5\n")
    assert not page.evaluate(covered)
    page.keyboard.press("b")
    assert page.evaluate(covered)
    page.keyboard.press("b")
    expect(drive_controls.field(explorer, "slow")).to_have_value(re.compile(r"^0\.50*$"))

    for filled in ("document.fullscreenElement", "!document.fullscreenElement"):
        go_to(page, "f")
        page.wait_for_function(filled)
    go_to(page, "?")
    expect(page.get_by_text("Blank the screen")).to_be_visible()
    assert hard_to_read(page) == []
    go_to(page, "Escape")
    expect(page.get_by_text("Blank the screen")).to_have_count(0)


def test_a_control_keeps_the_arrows_but_not_the_page_keys(tab):
    page = tab.page
    explorer = go_to(page, "2", "Enter", "Space", "ArrowRight").locator(".aa-explorer")
    assert place(page) == "2.3"
    slider = explorer.locator(f"{drive_controls.SLIDERS}:visible").first
    before = drive_controls.position(slider)[0]
    slider.press("ArrowLeft")
    assert place(page) == "2.3" and drive_controls.position(slider)[0] == before - 1
    expect(current(page).locator("details:not(.aa-more)")).to_be_hidden()  # it no longer applies
    expect(explorer.locator(".aa-lead")).to_be_visible()
    slider.press("PageDown")
    assert place(page) == "3" and drive_controls.position(explorer_slider(page))[0] == before - 1
    go_to(page, "PageUp", "PageUp", "ArrowLeft")
    assert place(page) == "2"
    expect(explorer.locator(".aa-picture")).to_have_accessible_name(
        "The figure, with its answer covered."
    )


def explorer_slider(page):
    return page.locator(".aa-slide").nth(1).locator(".aa-input:not(.aa-spare) [type=range]").first


def test_every_control_is_there_for_a_what_if(tab):
    explorer = go_to(tab.page, "2", "Enter", "PageDown", "PageDown").locator(".aa-explorer")
    tab.page.get_by_role("button", name="All controls").click()
    drive_controls.work_every_control(explorer)


def test_the_presenters_window_keeps_in_step_both_ways_and_outlives_a_reload(tab, voila):
    page = tab.page
    page.get_by_label("Go to slide").select_option(index=3)
    notes = open_notes(page)
    where, coming = notes.locator("h1"), notes.locator(".aa-next")
    expect(where).to_contain_text("An affine combination · the question")
    expect(notes.locator("header")).to_contain_text("Leave by minute 11")
    expect(coming).to_contain_text("your β: from −0.5 to 1.69")
    formula = notes.locator("article mjx-container[display] mjx-math")
    assert "$" not in notes.inner_text("article") and formula.bounding_box()["width"] > 200

    page.keyboard.press("PageDown")
    expect(coming).to_contain_text("At the right angle")
    notes.keyboard.press("PageDown")
    assert place(page) == "4.3"
    notes.keyboard.press(".")
    expect(page.locator("html.aa-blank")).to_have_count(1)
    expect(notes.get_by_role("status")).to_contain_text("The screen is blank")
    notes.keyboard.press("?")
    expect(notes.get_by_text("Blank the screen")).to_be_visible()
    assert page.get_by_text("Blank the screen").count() == 0

    browser.await_rest(current(page).locator(".aa-explorer"))
    result = current(page).locator(".aa-lead").text_content()
    (old_kernel,) = kernels(voila)
    page.reload()
    expect(current(page).locator(".aa-lead")).to_have_text(result)
    expect(notes.get_by_role("status", include_hidden=True)).to_be_empty()
    assert place(page) == "4.3"
    assert psutil.wait_procs([old_kernel], timeout=browser.PATIENCE_MS / 1000)[1] == []
    notes.reload()
    expect(where).to_contain_text("An affine combination · the answer")
    notes.keyboard.press("PageDown")
    assert place(page) == "5"
    expect(notes.locator("article")).to_contain_text("Give them time to copy this")
    expect(notes.locator("time")).not_to_have_text(re.compile("^0:0[0-2]"))
    shown = notes.inner_text("time")
    popup = page.evaluate_handle("open('', 'aa-presenter')")
    notes.close()
    page.wait_for_function("popup => popup.closed", arg=popup)
    page.keyboard.press("PageDown")
    assert place(page) == "6"
    notes = open_notes(page)
    assert notes.inner_text("time").zfill(5) >= shown.zfill(5)  # the clock runs on
    notes.close()


def kernels(server):
    return [child for child in server.process.children() if "ipykernel" in str(child.cmdline())]


def test_a_released_lecture_still_plays(tab, voila):
    page = tab.page
    page.goto(voila.opened.replace("lecture", "released"))
    tab.explorers(12)
    shots = os.environ.get("SCREENSHOTS")
    for name in rehearse(page, only=() if shots else (4, 10, 13)):  # the most crowded
        assert overflowing(page) == [], name
        if shots:
            page.screenshot(path=Path(shots) / f"released-{name}.png")
    with open_notes(page) as notes:  # closed again, since the next test shares this tab
        expect(notes.locator("article")).to_have_text("This slide has no notes.")


def test_a_lecturers_own_slides(tab, voila):
    page = tab.page
    page.goto(voila.opened.replace("lecture", "own"))
    tab.explorers(2)
    screens = {}
    for _ in range(10):
        for explorer in current(page).locator(".aa-explorer").all():
            browser.await_rest(explorer)
        assert set(overflowing(page)) <= {"aa-stage"}  # ten bullets leave a small picture
        screens[place(page)] = " ".join(current(page).inner_text().split())
        if place(page) == "6.3":
            right = current(page).get_by_role("button", name="A Few")
            expect(right).to_have_css("background-color", "rgb(0, 121, 90)")
        if shots := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(shots) / f"own-{place(page)}.png")
        page.keyboard.press("PageDown")
    assert [*screens] == ["1", "2", "3", "4", "5", "6", "6.2", "6.3", "7", "7.2"]
    assert "in line 2. TypeError: leap has no control 'kk'" in screens["2"]
    assert "SyntaxError" in screens["3"] and screens["5"] == "A plot"
    assert "32" not in screens["7"]
    with open_notes(page) as notes:
        expect(notes.locator("footer")).to_contain_text("How many? Answer: 32")
