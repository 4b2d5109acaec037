"""In JupyterLab, on one page that all these tests share."""

import io
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tools import browser, drive_controls

GUIDE = Path(__file__).parents[2] / "docs" / "figures.md"
CELLS = [
    "from dial_and_dot import *\nfirst = dial_and_dot()\nfirst",
    "dial_and_dot().predict('Where <b>is</b> it?')",
    "from aa_helpers import explorers as ex\nex.own_matrix('[1/2]')",
    "calls = []\nex.own_function(lambda x: calls.append(1) or np.cos(x), 1.0)",
    "from aa_helpers.exercises import check\ncheck('widest-window', ex.staircase(k=20))",
    re.search(r"```python\n(import numpy.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)[
        1
    ].replace("    t = ", "    assert steps < 12, '<b>many'\n    t = "),
]


@pytest.fixture(scope="module")
def tab(folder, lab):
    shutil.copy(Path(__file__).with_name("dial_and_dot.py"), folder)
    with browser.browser_tab(density=1.5, touch=True) as opened:
        opened.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        opened.open(lab.opened, browser.write_notebook(folder / "reader.ipynb", *CELLS))
        opened.run_all(len(CELLS))
        yield opened
        assert opened.problems == []


def nth(tab, number):
    explorer = tab.page.locator(".aa-explorer").nth(number)
    explorer.scroll_into_view_if_needed()
    return explorer


@pytest.fixture
def first(tab):
    explorer = nth(tab, 0)
    explorer.get_by_role("button", name="Reset").click()
    browser.await_rest(explorer)
    return explorer


def values(tab, explorer):
    browser.await_rest(explorer)
    return eval(tab.ask("tuple(first.values.values())"))


def canvas(explorer, number=0):
    return explorer.locator(".aa-stage > canvas").nth(number)


def test_a_handle_follows_the_mouse_and_the_slider_follows_the_handle(tab, first):
    drive_controls.drag(
        drive_controls.handle(first, "angle,size"), drive_controls.in_plot(canvas(first), 0.5, 0.1)
    )
    angle, size, _ = values(tab, first)
    assert (angle, size) == (pytest.approx(270, abs=1), pytest.approx(0.8, abs=0.011))
    assert drive_controls.position(drive_controls.slider(first, "angle"))[0] == angle
    drive_controls.drag(
        drive_controls.handle(first, "k"), drive_controls.in_plot(canvas(first, 1), 5.2 / 6, 0.3)
    )
    assert values(tab, first)[2] == 5


def test_a_handle_snaps_and_takes_keys(tab, first):
    tip = drive_controls.handle(first, "angle,size")
    drive_controls.drag(
        tip, drive_controls.in_plot(canvas(first), 0.5 - 0.229, 0.5 + 0.328)
    )  # 125°
    assert values(tab, first)[0] == 123.456
    size = values(tab, first)[1]
    for key in ("ArrowRight", "ArrowUp"):
        tip.press(key)
    assert values(tab, first)[:2] == (124, pytest.approx(size + 0.01))


def swipe(tab, start, end):
    touch = tab.page.context.new_cdp_session(tab.page)
    path = [np.add(start, share * np.subtract(end, start)) for share in np.linspace(0, 1, 8)]
    steps = [("touchStart", path[:1]), *(("touchMove", [p]) for p in path[1:]), ("touchEnd", [])]
    for kind, points in steps:
        fingers = [{"x": x, "y": y} for x, y in points]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    tab.page.wait_for_timeout(400)  # until a fling, or a tap, is over


def test_a_handle_follows_a_finger(tab, first):
    swipe(
        tab,
        drive_controls.centre(drive_controls.handle(first, "k")),
        drive_controls.in_plot(canvas(first, 1), 1, 0.5),
    )
    expect(first.locator(".aa-lead")).to_have_text("At 30, 0.5, 6.")


def test_a_finger_slides_or_taps_a_slider_but_may_scroll_from_it(tab, first):
    size = drive_controls.slider(first, "size")
    swipe(tab, drive_controls.on_track(size, 0.45), drive_controls.on_track(size, 1.1))
    assert values(tab, first)[1] == 1
    tab.page.touchscreen.tap(*drive_controls.on_track(size, 0))
    expect(first.locator(".aa-lead")).to_have_text("At 30, 0.1, 2.")
    x, y = drive_controls.on_track(size, 0.8)
    swipe(tab, (x, y), (x + 5, y - 90))
    assert size.bounding_box()["y"] < y - 50
    assert values(tab, first)[1] == 0.1 and drive_controls.position(size)[0] == 0


def test_on_paper_it_is_light_sharp_and_in_proportion(tab, first):
    look = """node => {
      const canvas = node.querySelector('.aa-stage > canvas');
      return [node.offsetWidth, Math.round(canvas.width / canvas.offsetWidth),
        Math.round(canvas.height / canvas.offsetHeight), node.matches('.aa-dark'),
        node.querySelector('.aa-handle').offsetWidth];
    }"""
    tab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(first).to_contain_class("aa-dark")
    before = first.evaluate(look)
    first.evaluate(f"n => addEventListener('beforeprint', () => window.printed = ({look})(n))")
    tab.page.pdf()
    assert tab.page.evaluate("printed") == [660, 3, 3, False, 0]
    assert first.evaluate(look) == before
    tab.command("apputils:change-theme", theme="JupyterLab Light")
    expect(first).not_to_contain_class("aa-dark")


def test_hovering_reads_values_and_marks_the_step_everywhere(tab, first):
    tab.page.mouse.move(*drive_controls.in_plot(canvas(first, 1), 0.5, 0.2))
    expect(first.locator(".aa-reading")).to_have_text("step 3● powers: 0.125")
    ring = first.locator(".aa-panel").first.locator(".aa-ring")
    third = drive_controls.in_plot(canvas(first), 0.5 + 0.125 * 0.866 / 2, 0.5 + 0.125 / 4)
    assert drive_controls.centre(ring) == pytest.approx(third, abs=1)


def test_pinned_curves_stay_as_ghosts(first):
    first.get_by_text("Pin", exact=True).click()
    drive_controls.type_value(first, "size", "0.8")
    haunted = drive_controls.checksum(first)
    expect(first.locator(".aa-pinned")).to_have_text("Ghosts: size = 0.5")
    first.get_by_text("Unpin").click()
    expect(first.get_by_text("Pin", exact=True)).to_be_focused()
    assert drive_controls.checksum(first) != haunted


def test_typing_presets_and_copying(tab, first):
    first.get_by_label("Presets").select_option("Far")
    drive_controls.type_value(first, "size", "2/3")
    assert values(tab, first) == (200, 2 / 3, 2)
    first.get_by_text("Copy as code").click()
    expect(first.get_by_text("Copied")).to_be_visible()
    copied = tab.page.evaluate("navigator.clipboard.readText()")
    assert copied == "ex.dial_and_dot(angle=200, size=2/3)"
    drive_controls.type_value(first, "size", "7")
    expect(first.locator(".aa-status")).to_contain_text("from 0.1 to 1")
    expect(drive_controls.field(first, "size")).to_have_value("7")
    assert values(tab, first) == (200, 2 / 3, 2)


def test_play_shows_every_step_in_order(first):
    first.evaluate(
        """node => {
          const lead = node.querySelector('.aa-lead');
          window.seen = [];
          new MutationObserver(() => seen.push(lead.textContent)).observe(lead, {childList: true});
        }"""
    )
    first.get_by_label("Play step k").click()
    expect(first.locator(".aa-lead")).to_have_text("At 30, 0.5, 6.")
    assert first.evaluate("() => seen") == [f"At 30, 0.5, {k}." for k in range(1, 7)]


def test_saving(tab, first):
    with tab.page.expect_download() as download:
        first.get_by_label("Save").select_option("PDF")
    assert download.value.suggested_filename == "dial_and_dot.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_keys_on_the_closed_save_menu_download_nothing(tab, first):
    menu = first.get_by_label("Save")
    menu.evaluate("node => { window.chosen = 0; node.addEventListener('change', () => chosen++) }")
    for key in ("ArrowDown", "p", "End"):
        menu.press(key)
        assert menu.evaluate("node => node.matches(':open')")
        tab.page.keyboard.press("Escape")
    assert tab.page.evaluate("chosen") == 0


def test_plain_keys_stay_in_the_figure_and_shortcuts_reach_jupyter(tab, first):
    page, model = tab.page, "jupyterapp.shell.currentWidget.context.model"
    kinds = f"[...{model}.cells].map(cell => cell.type)"
    before = page.evaluate(kinds)
    page.mouse.click(*drive_controls.in_plot(canvas(first, 1), 0.9, 0.9))
    page.keyboard.press("m")
    drive_controls.slider(first, "size").press("x")
    assert page.evaluate(kinds) == before
    page.evaluate(f"{model}.dirty = true")
    page.keyboard.press("Control+s")
    page.wait_for_function(f"() => !{model}.dirty")

    box = nth(tab, 2).locator("textarea")
    box.fill("1 2")
    box.press("Enter")
    page.keyboard.type("3 4")
    expect(box).to_have_value("1 2\n3 4")


def test_the_play_button_shows_in_forced_colours(tab, first):
    tab.page.emulate_media(forced_colors="active")
    shot = Image.open(io.BytesIO(first.locator(".aa-play").screenshot())).convert("L")
    tab.page.emulate_media(forced_colors="none")
    assert shot.getpixel((shot.width // 2, shot.height // 2)) < 128


def test_names_for_a_screen_reader(first):
    angle = first.get_by_role("slider", name="angle of x₀", exact=True)
    expect(angle).to_have_attribute("aria-valuetext", "30°")
    expect(first.get_by_role("slider", name="Drag step k")).to_have_attribute("aria-valuetext", "2")
    expect(first.get_by_role("group", name="A dot, and its powers.")).to_be_visible()


def test_a_prediction_is_covered_until_asked(tab, first):
    bare, second = drive_controls.checksum(first), nth(tab, 1)
    expect(second.locator(".aa-lead")).to_have_text("Where <b>is</b> it?")
    tab.page.mouse.move(*drive_controls.in_plot(canvas(second, 1), 0.5, 0.2))
    expect(second.locator(".aa-reading")).to_have_text("step 3")
    assert drive_controls.checksum(second) != bare and "At 30" not in second.inner_html()
    second.get_by_text("Show the answer").click()
    expect(second.locator(".aa-lead")).to_have_text("At 30, 0.5, 2.")
    assert drive_controls.checksum(second) == bare


def test_typing_and_uploading_a_matrix(tab, tmp_path):
    own = nth(tab, 2)
    own.locator("textarea").fill("[1 2; 3 <b>]")
    own.get_by_text("Use what I typed").click()
    expect(own.locator(".aa-verdict")).to_contain_text("<b>")
    large = (b"#" + b"-" * 99 + b"\n") * 120_000 + b"0.5\n"  # more than one message can hold
    for content, place, words in (
        (b",0,1\n0,0.5,0.1\n1,0,0.2\n", ".aa-verdict", "2 × 2"),
        (large, ".aa-verdict", "1 × 1"),
        (2 * large, ".aa-status", "the limit is 20 MB"),
    ):
        file = tmp_path / words / "&amp;.csv"
        file.parent.mkdir()
        file.write_bytes(content)
        own.locator("input[type=file]").set_input_files(file)
        expect(own.locator(place)).to_contain_text(words)
    expect(own.locator(".aa-origin")).to_have_text("Read: &amp;.csv")
    expect(own.locator("textarea")).to_have_value("[1 2; 3 <b>]")

    menu = own.get_by_label("Which matrix of the file")
    expect(menu).to_be_hidden()
    np.savez(several := io.BytesIO(), **{"K": np.eye(3) / 2, "<b>  M": np.eye(4) / 2})
    file = {"name": "beam.npz", "mimeType": "application/zip", "buffer": several.getvalue()}
    own.locator("input[type=file]").set_input_files(file)
    expect(menu.locator("option")).to_have_text(["K", "<b> M"])
    expect(own.locator(".aa-verdict")).to_contain_text("3 × 3")
    menu.select_option(index=1)
    expect(own.locator(".aa-verdict")).to_contain_text("4 × 4")
    expect(own.locator(".aa-origin")).to_have_text("Read: <b> M in beam.npz")
    own.get_by_role("button", name="Reset").click()
    expect(menu).to_be_hidden()


def test_a_readers_function_is_called_only_on_release(tab):
    own, before = nth(tab, 3), tab.ask("len(calls)")
    window = drive_controls.slider(own, "m")
    tab.page.mouse.move(*drive_controls.on_track(window, 0.3))
    tab.page.mouse.down()
    drive_controls.sweep(
        window, [drive_controls.on_track(window, share) for share in (0.3, 1)], 0.3
    )
    tab.page.wait_for_timeout(500)
    expect(own.locator(".aa-status")).to_have_text("Release to set window m = 10")
    assert tab.ask("len(calls)") == before and drive_controls.field(own, "m").input_value() == "3"
    tab.page.mouse.up()
    expect(own.locator(".aa-verdict")).to_contain_text("AA(10)")


def test_a_right_answer_is_kept(tab):
    exercise = nth(tab, 4)
    drive_controls.type_value(exercise, "m", "5")
    expect(exercise.locator(".aa-feedback")).to_contain_text("✓ Right.")
    expect(exercise.locator(".aa-keeping")).to_contain_text("window m = 5, step k = 20")
    expect(exercise.locator(".aa-feedback code")).to_be_hidden()


def test_a_figure_of_your_own(tab):
    newton = nth(tab, 5)
    drive_controls.drag(
        drive_controls.handle(newton, "x0"), drive_controls.in_plot(canvas(newton), 0.9, 0.5)
    )
    browser.await_rest(newton)
    assert float(drive_controls.field(newton, "x0").input_value()) == pytest.approx(2, abs=0.06)
    before = drive_controls.checksum(newton)
    drive_controls.type_value(newton, "steps", "12")
    expect(newton.locator(".aa-traceback")).to_contain_text("assert steps < 12, '<b>many'")
    assert drive_controls.checksum(newton) == before
    drive_controls.type_value(newton, "steps", "3")
    expect(newton.locator(".aa-traceback")).to_be_hidden()


def test_it_is_sharp_follows_the_theme_and_stacks(tab, first):
    sharp = "c => Math.abs(c.width - c.getBoundingClientRect().width * devicePixelRatio) <= 1"
    assert canvas(first).evaluate(sharp)
    light = drive_controls.checksum(first)
    tab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(first).to_contain_class("aa-dark")
    assert drive_controls.checksum(first) != light
    tab.command("apputils:change-theme", theme="JupyterLab Light")
    tab.page.set_viewport_size({"width": 480, "height": 900})
    tab.page.wait_for_function(
        """() => {
          const [a, b] = document.querySelectorAll('.aa-panel');
          return a.offsetTop < b.offsetTop && a.offsetWidth > 0.95 * a.parentNode.offsetWidth;
        }"""
    )
    tab.page.set_viewport_size({"width": 1280, "height": 720})
