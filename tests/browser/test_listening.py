"""A lesson that listens, at 1366 × 768. EVERY_LESSON=1 follows the links of them all."""

import os
import re

import pytest
from lessons import following, read
from playwright.sync_api import expect

from tools import browser, drive_controls, notebooks, relay, servers

LESSONS = notebooks.lesson_names()[: None if os.environ.get("EVERY_LESSON") else 1]
# The instructions with no link of their own, each with how far it overflows beside a picture.
TOO_FAR = """() => {
  const room = document.querySelector('.jp-WindowedPanel-outer').clientHeight;
  const box = node => node.getBoundingClientRect();
  const pictures = [...document.querySelectorAll('.aa-picture')].map(box);
  const bids = /(^|[.:?] |then |and )(drag|press|type|move) |^(Try it|Predict)/i;
  return [...document.querySelectorAll('.jp-RenderedMarkdown :is(p, li)')]
    .filter(p => bids.test(p.textContent))
    .filter(p => !p.querySelector('a[href*="?"], p') && !/Run All|^[ABC]\\. /.test(p.textContent))
    .filter(p => !/^Double-click|the next cell/.test(p.textContent)) // about no figure on show
    .filter(p => !/^(Solution|Hint|Proof)/.test(p.closest('details')?.children[0].textContent))
    .map(p => [p.textContent.slice(0, 60), box(p)])
    .map(([words, a]) => [words, Math.round(Math.min(...pictures.map(
      b => Math.max(a.bottom, b.bottom) - Math.min(a.top, b.top))) - room)])
    .filter(([, over]) => over > 0);
}"""


@pytest.fixture
def tab(lab):
    with browser.browser_tab(1366, 768) as opened:
        yield opened
        assert opened.problems == []


def started(tab, lab, name, classic=False):
    tab.open(lab.opened, f"{name}.ipynb", classic)
    return tab.run_all(notebooks.explorer_count(name))


def await_link(explorer, lesson, link):
    state = following(lesson, link)._state
    if state.figure.own:
        expect(explorer.locator(".aa-lead")).to_have_text(state.scene.picture.lead)
    else:
        shown = "node => node.dataset.shows.split(',').map(v => v ? Number(v) : null)"
        explorer.page.wait_for_function(
            f"([node, goal]) => JSON.stringify(({shown})(node)) === JSON.stringify(goal)",
            arg=[
                explorer.locator(".aa-picture").element_handle(),
                list(state.figure.setting(state.values).values()),
            ],
        )
    browser.await_rest(explorer)


@pytest.mark.parametrize("name", LESSONS)
def test_every_instruction_shares_the_screen_with_its_picture(name, lab, tab):
    page, (_, figures, links) = tab.page, read(name)
    for place, explorer in enumerate(started(tab, lab, name)):
        explorer.evaluate("(node, place) => node.id = `figure-${place}`", place)
        explorer.scroll_into_view_if_needed()
    page.evaluate(
        "for (const d of document.querySelectorAll('details:not(.aa-more)')) d.open = true"
    )
    for cell in page.locator(".jp-Cell").all():  # Jupyter lays out only what it has shown
        cell.scroll_into_view_if_needed()
    assert page.evaluate(TOO_FAR) == []
    anchors = page.locator(
        ".jp-RenderedMarkdown a[href^='#'][href*='?']:not(.jp-InternalAnchorLink)"
    )
    expect(anchors).to_have_count(len(links))
    for anchor, link in zip(anchors.all(), links, strict=True):
        explorer = page.locator(f"#figure-{sorted(figures).index(link.figure)}")
        anchor.click()
        await_link(explorer, name, link)
        expect(explorer.locator(".aa-picture")).to_be_in_viewport(ratio=0.99)
        expect(anchor).to_be_in_viewport(ratio=0.99)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name[:2]}-{links.index(link):02}.png")
    page.mouse.wheel(0, -1)
    page.locator(".aa-home").first.scroll_into_view_if_needed()
    expect(page.locator(".aa-home").first.locator(".aa-explorer")).to_have_count(1)


def test_predictions_and_statements_in_notebook_7(lab, tab):
    page = tab.page
    stairs, split, _ = started(tab, lab, "03_memory_effect", classic=True)
    tab.problems.clear()  # Notebook 7 trips over its own settings as it starts
    fold = page.locator("details", has_text="What happens, and why")
    expect(split.locator(".aa-stage > canvas").first).to_have_attribute(
        "aria-label", re.compile("covered$")
    )
    split.get_by_role("button", name="This is my prediction").click()
    expect(fold).not_to_have_attribute("open", "")  # an empty field is no prediction
    split.get_by_label("Your prediction").fill("12,5")
    split.get_by_label("Your prediction").press("Enter")
    expect(split.locator(".aa-outcome")).to_contain_text("✗ Your prediction: 12,5Answer: 3")
    expect(fold).to_have_attribute("open", "")
    expect(split.locator(".aa-lead")).to_contain_text("crosses zero 3 times")
    expect(split.locator(".aa-rest")).to_be_hidden()
    split.get_by_text("✓ measurements").click()
    expect(split.locator(".aa-rest")).to_contain_text("Proposition 3.3 holds", use_inner_text=True)

    page.get_by_role("link", name="A window of 8 at step 9").click()
    expect(page.locator("[data-name=staircase] .aa-lead").first).to_contain_text("AA(8)")
    page.get_by_role("link", name="Proposition 2.3").click()
    expect(page.locator("blockquote", has_text="Proposition 2.3.")).to_be_in_viewport()


def test_a_link_wins_over_the_play_button(lab, tab):
    page = tab.page
    with relay.relayed(lab.opened) as line:
        tab.open(line.address, "03_memory_effect.ipynb")
        stairs = tab.run_all(3)[0]
        stairs.get_by_role("button", name="Play").click()
        browser.await_rest(stairs)
        line.slow_down(1.5, 1e12)  # so that the next step is due before the link is answered
        page.get_by_role("link", name="A window of 8 at step 9").click()
        expect(page.locator("[data-name=staircase] .aa-lead").first).to_contain_text("AA(8)")
        tab.page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")
    page.goto("about:blank")


def test_options_and_a_drag(lab, tab):
    _, nearest, _, errors, _ = started(tab, lab, "01_andersons_idea")
    drive_controls.type_value(nearest, "angle", "60")
    expect(nearest.locator(".aa-strayed")).to_contain_text("asked with angle of x₀ = 10°")
    expect(nearest.locator(".aa-prediction")).to_be_hidden()
    nearest.get_by_role("button", name="Go back to that setting").click()
    drive_controls.field(nearest, "beta").fill("1.6")  # with no Enter
    nearest.locator(".aa-prediction").click()
    expect(nearest.locator(".aa-outcome")).to_contain_text("✓ Your prediction: your β = 1.6")
    errors.get_by_role("button", name="One lower limit").click()
    expect(errors.locator(".aa-outcome")).to_contain_text("Answer: Three limitsThe eigenvalues")
    expect(errors.locator(".aa-choices")).to_be_hidden()

    nearest = tab.run_all(5)[1]
    expect(nearest.locator(".aa-choices")).to_be_visible()
    fold = tab.page.locator("summary", has_text="What happens").first
    for _ in range(2):  # shut, and open
        fold.click()
    expect(nearest.locator(".aa-lead")).to_contain_text("The residual of your blend is")


def test_a_lesson_under_voila(folder, tab):
    with servers.serve(folder, present=True) as server:
        tab.page.goto(server.opened.replace("lecture", "03_memory_effect"))
        split = tab.explorers(3)[1]
        split.get_by_role("button", name="Show the answer").click()
        expect(tab.page.get_by_text("The two factors multiply.")).to_be_visible()
        tab.page.get_by_role("link", name="At step 40").click()
        expect(drive_controls.field(split, "k")).to_have_value("40")
        expect(split.locator(".aa-picture")).to_be_in_viewport(ratio=0.99)
        exercise = tab.page.locator(
            ".aa-explorer"
        ).last  # here the page has no notebook to write in
        drive_controls.type_value(exercise, "m", "5")
        expect(exercise.locator(".aa-keeping")).to_contain_text("This page cannot save your answer")
        expect(exercise.locator(".aa-keeping code")).to_contain_text("ex.staircase(m=5)")
