"""One page for all. tests/explorers moves every control, and so do the site's tests."""

import re

import pytest
from playwright.sync_api import expect

from tools import browser, hands, notebooks


@pytest.fixture(scope="module")
def tab(lab):
    with browser.browser_tab() as opened:
        opened.open(lab.opened, f"{notebooks.names()[0]}.ipynb")
        yield opened


@pytest.mark.parametrize("name", notebooks.lesson_names())
def test_it_runs_and_comes_to_life(name, lab, tab):
    page, count = tab.page, notebooks.explorer_count(name)
    page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")
    page.evaluate("() => [...jupyterapp.shell.widgets()].forEach(panel => panel.dispose())")
    tab.command("docmanager:open", path=f"{name}.ipynb")
    tab.await_idle()
    tab.problems.clear()  # Jupyter and its server can trip as they stop the last test's kernel
    earlier = len(lab.log.read_text())
    expect(page.locator(".jp-RenderedImage img[width='960']")).to_have_count(count)  # not yet run

    exercise = tab.run_all(count)[-1]
    hands.uncover(exercise)
    slider = exercise.locator(hands.SLIDERS).first
    hands.press(slider, -1 if hands.position(slider)[0] else 1)
    browser.await_rest(exercise)

    broken = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"
    assert page.locator(f"{broken}, mjx-merror, .jp-RenderedMarkdown details[open]").count() == 0
    prose = page.locator(".jp-RenderedMarkdown").all_text_contents()
    assert [text for text in prose if re.search(r"\$|\\[a-z]+", text)] == []  # raw LaTeX
    assert "Traceback" not in lab.log.read_text()[earlier:] and tab.problems == []
