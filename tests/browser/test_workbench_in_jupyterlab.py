"""The workbench in JupyterLab at 1366 × 768, as a reader with a method of their own uses it."""

import nbformat
import pytest
from playwright.sync_api import expect

from tools import browser, drive_controls

FIRST = """import numpy as np
from aa_helpers import explorers as ex

def twice(q, x0, steps):
    xs = [x0]
    for _ in range(steps):
        xs.append(q(q(xs[-1])))
    return xs

bench = ex.workbench(np.eye(5) / 2 + np.eye(5, k=1) / 4).compare(twice, "twice")
bench"""


@pytest.fixture
def tab(lab):
    with browser.browser_tab(1366, 768) as opened:
        yield opened
        assert opened.problems == []


def test_it_fits_follows_each_entry_and_keeps_its_links(folder, lab, tab):
    name = browser.write_notebook(folder / "mine.ipynb", FIRST, "ex.workbench()", "bench.plot()")
    notebook = nbformat.read(folder / name, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("[A wide window](#workbench?m=5)"))
    nbformat.write(notebook, folder / name)
    tab.open(lab.opened, name)
    page, (bench, _) = tab.page, tab.run_all(2)
    bench.scroll_into_view_if_needed()
    expect(bench).to_be_in_viewport(ratio=0.999)
    expect(bench.locator(drive_controls.SLIDERS)).to_have_count(32)

    for entry, in_python in (("M53", "['M'][4, 2] > 0.2"), ("x0_2", "['x0'][1] > 1")):
        before, slider = tab.ask("bench.data['twice'][1, 3]"), drive_controls.slider(bench, entry)
        box = slider.bounding_box()
        assert box["width"] > 60
        drive_controls.drag(slider, (box["x"] + 0.95 * box["width"], box["y"] + box["height"] / 2))
        browser.await_rest(bench)
        assert tab.ask(f"bool(bench.values{in_python})") == "True"
        assert tab.ask("bench.data['twice'][1, 3]") != before

    for kind, start in (("PNG", b"\x89PNG"), ("CSV", b"name,x,y,value")):
        with page.expect_download() as download:
            bench.get_by_label("Save").select_option(kind)
        assert download.value.path().read_bytes().startswith(start)

    page.get_by_text("A wide window").last.click()
    expect(page.locator(".aa-lead", has_text="twice")).to_contain_text("AA(5)")
    expect(page.locator(".aa-lead", has_not_text="twice")).to_contain_text("AA(2)")
    expect(page.locator(".jp-RenderedImage img")).to_have_count(1)
