"""Late replies, crossing moves, and a kernel that goes away."""

import shutil
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tools import browser, drive_controls, relay, servers

OPEN = "from dial_and_dot import *\nfirst = dial_and_dot()\nfirst"
# At every frame: the verdict, the values beside the sliders, and where the dot is drawn.
RECORD = """node => {
  window.frames_seen = [];
  const look = () => {
    const [left, top, width] = node.querySelector('canvas').dataset.plot.split(',').map(Number);
    const [x, y] = node.querySelector('.aa-handle').style.translate.split(' ').map(parseFloat);
    const fields = [...node.querySelectorAll('[type=text]')].map(field => parseFloat(field.value));
    const size = Math.hypot(2 * (x - left) / width - 1, 2 * (y - top) / width - 1);
    frames_seen.push([node.querySelector('.aa-lead').textContent, ...fields, size]);
    requestAnimationFrame(look);
  };
  look();
}"""


@pytest.fixture
def notebook(folder, request):
    shutil.copy(Path(__file__).with_name("dial_and_dot.py"), folder)
    return browser.write_notebook(folder / f"{request.node.name[:30]}.ipynb", OPEN)


def agreed(tab, explorer):
    browser.await_rest(explorer)
    assert repr(explorer.locator(".aa-lead").inner_text()) == tab.ask("first.verdict")
    return eval(tab.ask("tuple(first.values.values())"))


def test_over_a_slow_link(lab, notebook):
    with relay.relayed(lab.opened) as link, browser.browser_tab() as tab:
        tab.open(link.address, notebook)
        (explorer,) = tab.run_all(1)
        link.slow_down(round_trip=0.4)
        explorer.evaluate(RECORD)
        angle, size = (
            drive_controls.slider(explorer, "angle"),
            drive_controls.slider(explorer, "size"),
        )

        # Two quick drags: the replies for the first arrive during the second.
        drive_controls.drag(angle, drive_controls.on_track(angle, 1.1))
        drive_controls.drag(
            size, drive_controls.on_track(size, 1.1), drive_controls.on_track(size, -0.1)
        )
        assert agreed(tab, explorer) == (360, 0.1, 2)

        # The hand keeps the input that it holds, and set() gets the others.
        tab.page.mouse.move(*drive_controls.on_track(size, 0))
        tab.page.mouse.down()
        drive_controls.sweep(
            size, [drive_controls.on_track(size, share) for share in (0, 1.1)], 0.6
        )
        tab.page.wait_for_timeout(300)
        tab.ask("first.set(angle=12.345, size=0.3)")
        expect(explorer.locator(".aa-lead")).to_have_text("At 12.345, 1, 2.")
        tab.page.mouse.up()
        assert agreed(tab, explorer) == (12.345, 1, 2)

        # A move that is still on its way does not undo a set() of something else.
        angle.press("Home")
        angle.blur()
        tab.ask("first.set(k=5)")
        assert agreed(tab, explorer) == (0, 1, 5)

        seen = explorer.evaluate("() => frames_seen")
        assert len({verdict for verdict, *_ in seen}) > 5
        for verdict, angle, size, k, drawn in seen:
            assert verdict == f"At {angle:g}, {size:g}, {k}."
            assert drawn == pytest.approx(size, abs=1e-3)

        # Typed text is on its way, and Reset comes after it.
        explorer.get_by_role("button", name="Reset").click()
        browser.await_rest(explorer)
        drive_controls.field(explorer, "size").fill("0.25")
        explorer.get_by_role("button", name="Reset").click()
        assert agreed(tab, explorer) == (30, 0.5, 2)
        assert tab.problems == []


def test_a_reload_a_duplicate_and_the_next_day(folder, lab, notebook, tab):
    page = tab.page
    tab.open(lab.opened, notebook)
    (explorer,) = tab.run_all(1)
    expect(page.locator(".aa-still")).to_be_hidden()
    drive_controls.type_value(explorer, "size", "0.25")
    tab.command("docmanager:save")
    page.reload()
    tab.await_idle()
    (explorer,) = tab.explorers(1)
    drive_controls.slider(explorer, "k").press("End")
    assert agreed(tab, explorer) == (30, 0.25, 6)

    tab.command("notebook:move-cursor-up")
    tab.command("notebook:duplicate-below")
    explorer, twin = tab.explorers(2)
    drive_controls.slider(twin, "angle").press("Home")
    assert agreed(tab, twin) == agreed(tab, explorer) == (0, 0.25, 6)
    tab.command("notebook:run-cell")  # now it has an explorer of its own
    expect(twin.locator(".aa-lead")).to_have_text("At 30, 0.5, 2.")
    drive_controls.slider(explorer, "k").press("Home")
    expect(explorer.locator(".aa-lead")).to_have_text("At 0, 0.25, 1.")

    tab.command("docmanager:save")
    browser.await_rest(explorer)
    before = drive_controls.checksum(explorer)
    page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")
    drive_controls.slider(explorer, "size").press("End")
    expect(explorer.locator(".aa-status")).to_contain_text("Restart Kernel and Run All Cells")
    assert drive_controls.checksum(explorer) == before
    assert drive_controls.position(drive_controls.slider(explorer, "size"))[0] == 15  # back at 0.25

    # Handed to someone else, a notebook is not trusted, and its HTML is cleaned.
    saved = nbformat.read(folder / notebook, 4)
    saved.cells[0].source += " "
    nbformat.write(saved, folder / "untrusted.ipynb")
    for name in (notebook, "untrusted.ipynb"):
        tab.open(lab.opened, name)
        for picture in (page.locator(".jp-OutputArea img").nth(i) for i in (0, 1)):
            expect(picture).to_be_visible()
            expect(picture).to_have_js_property("naturalWidth", 1920)
        expect(page.get_by_text("Error displaying widget").first).to_be_hidden()


def test_in_notebook_7_with_only_what_safari_16_4_has(lab, notebook, tab):
    tab.page.add_init_script(browser.AS_SAFARI_16_4)
    tab.open(lab.opened, notebook, classic=True)
    tab.problems.clear()  # Notebook 7.7 throws an error of its own as it starts
    (explorer,) = tab.run_all(1)
    drive_controls.handle(explorer, "k").press("ArrowRight")
    drive_controls.slider(explorer, "angle").press("ArrowLeft")
    assert agreed(tab, explorer) == (29, 0.5, 3)
    expect(tab.page.locator(".aa-still")).to_be_hidden()
    tab.restart_kernel()
    (explorer,) = tab.run_all(1)
    drive_controls.slider(explorer, "k").press("End")
    assert agreed(tab, explorer) == (30, 0.5, 6)


def test_on_a_machine_too_slow_for_the_libraries_time_limits(tmp_path, notebook, folder, tab):
    shutil.copy(folder / "dial_and_dot.py", tmp_path)
    shutil.copy(folder / notebook, tmp_path / "lecture.ipynb")
    tab.page.add_init_script(
        """AbortSignal.timeout = () => ({addEventListener: (_, late) => late()});
        const wait = setTimeout;
        window.setTimeout = (then, ms) => wait(then, ms === 100 ? 5000 : ms);"""
    )
    with servers.serve(tmp_path, present=True) as voila, relay.relayed(voila.opened) as link:
        tab.page.on("websocket", lambda _: link.slow_down(round_trip=0.3))
        tab.page.goto(link.address)
        (explorer,) = tab.explorers(1)
        assert tab.page.get_by_text("model not found").count() == 1
        drive_controls.type_value(explorer, "size", "0.25")
        expect(explorer.locator(".aa-lead")).to_have_text("At 30, 0.25, 2.")
        tab.page.goto("about:blank")
    assert len(tab.widget_timeouts) == 1
