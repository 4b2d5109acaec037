"""The whole lecture, by keys alone."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools import browser, hands, notebooks, servers
from tools.rehearsal import current, overflowing, place, rehearse

SCREENS = [(1920, 1080), (1024, 768), (1280, 720)]


@pytest.fixture(scope="module")
def tab(folder):
    with servers.serve(folder, present=True) as voila, browser.browser_tab() as opened:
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
    for name in rehearse(tab.page):
        for width, height in SCREENS:
            tab.page.set_viewport_size({"width": width, "height": height})
            assert overflowing(tab.page) == [], (name, width)
            if shots := os.environ.get("SCREENSHOTS"):
                tab.page.screenshot(path=Path(shots) / f"{width}-{name}.png")
    assert "aa_helpers" not in tab.page.inner_text("body")


def test_a_control_keeps_the_arrows_but_not_the_page_keys(tab):
    page = tab.page
    explorer = go_to(page, "2", "Enter", "Space", "ArrowRight").locator(".aa-explorer")
    assert place(page) == "2.3"
    slider = explorer.locator(f"{hands.SLIDERS}:visible").first
    before = hands.position(slider)[0]
    slider.press("ArrowLeft")
    assert place(page) == "2.3" and hands.position(slider)[0] == before - 1
    slider.press("PageDown")
    assert place(page) == "3" and hands.position(explorer_slider(page))[0] == before - 1
    go_to(page, "PageUp", "PageUp", "ArrowLeft")
    assert place(page) == "2"
    expect(explorer.locator(".aa-lead")).to_contain_text("?")  # covered again


def explorer_slider(page):
    return (
        page.locator(".aa-slide").nth(1).locator(f".aa-dial:not(.aa-spare) {hands.SLIDERS}").first
    )


def test_every_control_is_there_for_a_what_if(tab):
    explorer = go_to(tab.page, "2", "Enter", "PageDown", "PageDown").locator(".aa-explorer")
    tab.page.get_by_role("button", name="All controls").click()
    hands.work_every_control(explorer)


def test_a_jump_and_a_reload(tab):
    page = tab.page
    page.get_by_label("Go to slide").select_option(index=2)
    title = go_to(page, "PageDown", "PageDown").locator("h2").inner_text()
    browser.await_rest(current(page).locator(".aa-explorer"))
    result = current(page).locator(".aa-lead").inner_text()
    page.reload()
    expect(current(page).locator(".aa-lead")).to_have_text(result)
    assert place(page) == "3.3" and current(page).locator("h2").inner_text() == title
