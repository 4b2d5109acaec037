"""One page for all. nbval runs every lesson, and tests/explorers moves every control."""

import re

import pytest
from playwright.sync_api import expect

from tools import browser, drive_controls, notebooks

# With a figure of one's own, and with a table and a box for typing. The ways in run lesson 00.
RUN = ["01_andersons_idea", "12_your_own_problem"]


@pytest.fixture(scope="module")
def tab(lab):
    with browser.browser_tab() as opened:
        opened.open(lab.opened, f"{notebooks.names()[0]}.ipynb")
        yield opened


@pytest.mark.parametrize("name", notebooks.lesson_names())
def test_it_opens_with_its_stills_and_its_formulas(name, lab, tab):
    page, count = tab.page, notebooks.explorer_count(name)
    page.evaluate("() => [...jupyterapp.shell.widgets()].forEach(panel => panel.dispose())")
    kernel = {"shouldStart": name in RUN, "canStart": name in RUN}
    tab.command("docmanager:open", path=f"{name}.ipynb", kernelPreference=kernel)
    expect(page.locator(".jp-RenderedImage img[width='960']")).to_have_count(count)
    raw = re.compile(r"\$|\\[a-z]+")
    expect(page.locator(".jp-RenderedMarkdown", has_text=raw)).to_have_count(0)
    assert page.locator("mjx-merror, .jp-RenderedMarkdown details[open]").count() == 0
    if name in RUN:
        tab.await_idle()
        tab.problems.clear()  # Jupyter can trip over a panel that was closed under it
        for explorer in tab.run_all(count):
            drive_controls.uncover(explorer)
            slider = explorer.locator(drive_controls.SLIDERS).first
            drive_controls.press(slider, -1 if drive_controls.position(slider)[0] else 1)
        broken = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"
        assert page.locator(broken).count() == 0 and tab.problems == []
