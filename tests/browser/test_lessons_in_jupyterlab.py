import re

import pytest
from playwright.sync_api import expect

from tools import browser, notebooks


@pytest.mark.parametrize("name", notebooks.lesson_names())
def test_every_slider_changes_its_picture(name, lab, tab):
    page, count = tab.page, notebooks.explorer_count(name)
    tab.open(lab, f"{name}.ipynb")
    expect(page.locator(".jp-RenderedImage img")).to_have_count(count)  # before anything is run

    for number, explorer in enumerate(tab.run_all(count)):
        explorer.scroll_into_view_if_needed()
        height = explorer.evaluate("e => e.closest('.jp-Cell-outputArea').offsetHeight")
        for handle in explorer.locator(".noUi-handle").all():
            there, back = browser.there_and_back(handle)
            assert there["checksum"] != back["checksum"], (number, browser.label_of(handle))
            track = handle.evaluate("h => h.closest('.noUi-target').offsetWidth")
            assert track >= 70, (number, browser.label_of(handle))  # room to drag
            assert there["height"] == back["height"] == height

    broken = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"
    assert page.locator(f"{broken}, mjx-merror, .jp-RenderedMarkdown details[open]").count() == 0
    prose = page.locator(".jp-RenderedMarkdown").all_text_contents()
    assert [text for text in prose if re.search(r"\$|\\[a-z]+", text)] == []  # raw LaTeX
    tab.command("logconsole:open")  # where exceptions in a widget's callback end up
    assert "Error" not in page.locator(".jp-LogConsolePanel").inner_text()
    assert "Traceback" not in lab.log.read_text()
