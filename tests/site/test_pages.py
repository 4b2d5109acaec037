"""The book, alive: served from a subfolder by a host that knows few file types."""

import re

import pytest
import walk
from playwright.sync_api import expect

from aa_helpers.exercises import warm_up
from aa_helpers.exercises._warm_ups import WARM_UPS
from tools import browser, drive_controls, notebooks, relay
from tools.rehearsal import (
    WATCH_CANVASES,
    current,
    hard_to_read,
    open_notes,
    overflowing,
    place,
    rehearse,
)
from tools.site import lite

FIRST = notebooks.names()[0]
PAGES = [
    "index",
    *(f"notebooks/{name}" for name in notebooks.lesson_names()),
    "notebooks/workbench",
]
NEED_SCIPY = {"04_gmres", "12_your_own_problem", "workbench"}  # it checks AA against SciPy's GMRES
PYTHON = "**/pyodide.asm.wasm.bin"


@pytest.fixture
def tab(site):
    with browser.browser_tab() as opened:
        opened.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        opened.page.on(
            "response", lambda r: r.status < 400 or opened.problems.append(f"no {r.url}")
        )
        yield opened
        assert opened.problems == []


def await_python(page):
    expect(page.locator(".aa-notice")).to_have_attribute("data-state", "ready")


def requests(page):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    return asked


def hold(page, pattern):
    """Keep a file from the page. Call the result to let it through."""
    held = []
    page.context.route(pattern, lambda route: held.append(route), times=1)

    def release():
        while not held:
            page.wait_for_timeout(50)
        held[0].continue_()

    return release


def shows(explorer):
    return explorer.locator(".aa-picture").get_attribute("data-shows")


def open_figures(tab, address, page_name):
    tab.page.goto(f"{address}{page_name}.html")
    name = page_name.split("/")[-1]
    found = tab.page.locator(".aa-explorer")
    expect(found).to_have_count(1 if name == "index" else notebooks.explorer_count(name))
    return name, found.all()


def choose_each_line(explorer, then=lambda: None):
    """Of each menu, and of the presets. All but the opening one must show something new."""
    for menu in explorer.locator(".aa-input select:visible, [aria-label=Presets]:visible").all():
        opening, seen = shows(explorer), set()
        lines = menu.evaluate("m => [...m.options].filter(o => !o.hidden).map(o => o.index)")
        for index in lines:
            menu.select_option(index=index)
            then()
            seen.add(shows(explorer).removesuffix(" draft"))
            explorer.get_by_role("button", name="Reset").click()
            then()
            assert shows(explorer) == opening
        assert len(seen - {opening}) >= len(lines) - 1 - len(lines) // 6  # some presets coincide


@pytest.mark.parametrize("page_name", PAGES)
def test_every_control_answers_before_python_and_with_it(site, address, tab, page_name):
    page, release, asked = tab.page, hold(tab.page, PYTHON), requests(tab.page)
    page.on("console", lambda line: line.type == "error" and tab.problems.append(line.text))
    name, explorers = open_figures(tab, address, page_name)
    for explorer in explorers:
        drive_controls.uncover(explorer)
        assert explorer.evaluate("node => probe.workAll(node, 5000)") == []
        choose_each_line(explorer)
    release()
    await_python(page)
    for explorer in explorers:
        explorer.scroll_into_view_if_needed()
        browser.await_rest(explorer)
        drive_controls.work_every_control(explorer)
        choose_each_line(explorer, lambda explorer=explorer: browser.await_rest(explorer))
        expect(explorer.locator(".aa-status")).to_be_empty()

    later = {found[1] for url in asked if (found := re.search(r"/(scipy|rest|matpl)\w*\.bin", url))}
    assert later == ({"scipy", "rest"} if name in NEED_SCIPY else set())
    words, code = page.inner_text("article"), page.locator("article .cell_input").all_inner_texts()
    assert "Run All" not in words and words.count("$") == "".join(code).count("$")
    assert lite.address(FIRST if name == "index" else name) in page.content()


def test_no_move_freezes_another_and_none_is_lost(address, tab):
    release = hold(tab.page, PYTHON)
    _, (_, explorer, _) = open_figures(tab, address, f"notebooks/{FIRST}")
    angle, entry = drive_controls.slider(explorer, "angle"), drive_controls.slider(explorer, "M11")
    explorer.scroll_into_view_if_needed()
    drive_controls.press(angle, 1)
    drive_controls.field(explorer, "M12").fill("1/7")  # which only Python can read
    drive_controls.field(explorer, "M12").press("Enter")
    for control, share in ((entry, 0.2), (angle, 0.6), (entry, 0.7)):
        before = drive_controls.checksum(explorer)
        drive_controls.drag(control, drive_controls.on_track(control, share))
        assert drive_controls.checksum(explorer) != before
    expect(explorer.locator(".aa-status")).to_contain_text("the stored picture")
    wanted = [drive_controls.position(angle), drive_controls.position(entry)]
    release()
    browser.await_rest(explorer)
    assert [drive_controls.position(angle), drive_controls.position(entry)] == wanted
    assert drive_controls.field(explorer, "angle").input_value() == angle.get_attribute(
        "aria-valuetext"
    )
    assert float(shows(explorer).split(",")[0]) == pytest.approx(216, abs=3)
    assert repr(1 / 7) in shows(explorer).split(",")


def test_python_fits_in_12_mb_and_each_download_shows_its_progress(address, tab):
    page, notice = tab.page, tab.page.locator(".aa-notice")
    with relay.relayed(address) as link:
        link.slow_down(round_trip=0, bits_per_second=40e6)
        _, (explorer, other, _) = open_figures(tab, link.address, f"notebooks/{FIRST}")
        expect(notice).to_contain_text(re.compile(r"Starting Python: [1-6]\.\d of \d+\.\d MB"))
        await_python(page)
        assert link.down.carried < 12e6 + 4e6  # this host does not gzip the page's own 4 MB
        link.slow_down(round_trip=0, bits_per_second=16e6)
        with page.expect_download() as download:
            explorer.get_by_label("Save").select_option("PDF")
            expect(explorer.locator(".aa-status")).to_contain_text(re.compile(r"[1-4]\.\d of 1\d"))
            drive_controls.type_value(other, "angle", "12.345")  # the others go on
            expect(explorer.locator(".aa-status")).to_contain_text(re.compile(r"[89]\.\d of 1\d"))
        assert download.value.path().read_bytes().startswith(b"%PDF")
        page.goto("about:blank")


def test_a_download_that_fails_can_be_tried_again(address, tab):
    tab.page.context.route("**/matplotlib.bin", lambda route: route.abort(), times=1)
    _, (explorer,) = open_figures(tab, address, "index")
    explorer.get_by_label("Save").select_option("SVG")
    expect(explorer.locator(".aa-status")).to_contain_text("did not arrive")
    with tab.page.expect_download() as download:
        explorer.get_by_label("Save").select_option("SVG")
    assert b"<svg" in download.value.path().read_bytes()


def test_a_figure_that_cannot_get_scipy_says_so_and_the_others_go_on(address, tab):
    tab.page.context.route("**/scipy.bin", lambda route: route.abort())
    _, (race, *_) = open_figures(tab, address, "notebooks/04_gmres")
    for input_name, key in (("m", "End"), ("height", "End")):
        drive_controls.slider(race, input_name).press(key)
    expect(race.locator(".aa-status")).to_contain_text("did not arrive. Reload this page")
    drive_controls.type_value(tab.page.locator("[data-name=stagnation]"), "angle", "12.345")


def test_a_lessons_figures_are_fetched_again_and_cost_no_other_lesson(address, tab):
    page = tab.page
    hold(page, PYTHON)
    page.context.route("**/_live/index.json", lambda route: route.abort())
    page.goto(f"{address}index.html")
    expect(page.locator(".aa-notice")).to_contain_text("index.json did not arrive")
    page.context.route(f"**/_live/{FIRST}.json", lambda route: route.abort(), times=1)
    page.get_by_role("link", name="Begin the course").click()
    expect(page.locator(".aa-explorer")).to_have_count(notebooks.explorer_count(FIRST))
    expect(page.locator(".aa-notice")).not_to_contain_text("stills")


def test_a_link_wakes_a_figure_that_the_reader_has_jumped_over(address, tab):
    page = tab.page
    open_figures(tab, address, "notebooks/15_what_is_remembered")
    await_python(page)
    link = page.get_by_role("link", name="λ₁ = 1.5 and λ₂ = 0.4")
    link.evaluate("node => node.scrollIntoView({behavior: 'instant', block: 'center'})")
    link.click()
    explorer = page.locator(":not(.aa-home) > .aa-explorer")
    expect(drive_controls.field(explorer, "first")).to_have_value("1.5")
    browser.await_rest(explorer)


def test_python_stays_from_one_lesson_to_the_next(address, tab):
    page = tab.page
    open_figures(tab, address, "index")
    await_python(page)
    asked = requests(page)
    page.get_by_role("link", name="Begin the course").click()
    expect(page.locator(".aa-explorer")).to_have_count(3)
    page.locator("article").get_by_role("link", name="02 A Krylov method").click()
    expect(page.locator("article h1")).to_contain_text("02")
    explorer = tab.explorers(notebooks.explorer_count("02_krylov"))[0]
    drive_controls.work_every_control(explorer)
    assert page.title().startswith("02") and page.evaluate("location.href").endswith("krylov.html")
    assert "\\(" not in page.inner_text("article") and explorer.bounding_box()["height"] < 700
    expect(page.locator("li.current .aa-contents")).to_contain_text("Exercises")

    page.go_back()
    expect(page.get_by_role("link", name="02 A Krylov method")).to_be_in_viewport()
    assert [url for url in asked if "/pyodide/" in url] == []
    page.get_by_role("link", name="Running the course").click()
    expect(page.locator("article h1")).to_contain_text("Running the course")


def test_an_exercise_and_a_link(address, tab):
    page = tab.page
    page.goto(f"{address}notebooks/03_memory_effect.html")
    exercise = page.locator(".tag_exercise .aa-explorer")
    for input_name, text in (("m", "5"), ("k", "20")):
        drive_controls.type_value(exercise, input_name, text)
    expect(exercise.locator(".aa-feedback")).to_contain_text("✓ Right.")

    exercise.get_by_text("Copy link").click()
    link = page.evaluate("location.href")
    assert link.endswith("03_memory_effect.html?figure=3&m=5&k=20")  # readers keep these
    page.goto(link.replace("m=5", "m=<b>"))
    expect(exercise.locator(".aa-status")).to_contain_text("“<b>” is not a number")
    page.goto(link)
    expect(exercise.locator(".aa-feedback")).to_contain_text("✓ Right.")
    expect(exercise).to_be_in_viewport()


def test_a_released_link_still_opens_the_same_figure(address, tab):
    tab.page.goto(f"{address}notebooks/01_andersons_idea.html?figure=3&angle=12")
    explorer = tab.page.locator("[data-name=root_averaged_error]")
    expect(drive_controls.field(explorer, "angle")).to_have_value("12°")


@pytest.mark.parametrize(
    "content",
    [
        b"%%MatrixMarket matrix coordinate real general\n4 4 2\n1 1 0.5\n2 4 0.25\n",
        ("0.1\t0\t0\t0.2\r\n" * 4).encode("utf-16"),
    ],
    ids=["Matrix Market", "UTF-16"],
)
def test_an_upload(address, tab, content):
    tab.page.goto(f"{address}notebooks/12_your_own_problem.html")
    own = tab.page.locator("[data-name=own_matrix]").first
    file = {"name": "M.txt", "mimeType": "text/plain", "buffer": content}
    own.locator("input[type=file]").set_input_files(file)
    expect(own.locator(".aa-verdict")).to_contain_text("4 × 4")


def test_the_slides(address, tab):
    page = tab.page
    page.add_init_script(WATCH_CANVASES)
    open_figures(tab, address, "notebooks/lecture")
    await_python(page)
    for name in rehearse(page):
        assert overflowing(page) == [] and hard_to_read(page) == [], name
        assert "Likely wrong answer" not in page.inner_text("body")
    notes = open_notes(page)
    for key in ("4", "Enter"):
        notes.keyboard.press(key)
    assert place(page) == "4"
    expect(notes.locator("article")).to_contain_text("This parabola is lowest")
    notes.wait_for_function(
        "document.querySelector('article div.math mjx-math')?.getBoundingClientRect().width > 50"
    )


def test_a_link_to_a_figure_of_the_lecture(address, tab):
    page, lecture = tab.page, f"{address}notebooks/lecture.html"
    page.goto(f"{lecture}#15.3")
    explorer = current(page).locator(".aa-explorer")
    page.get_by_role("button", name="All controls").click()
    drive_controls.type_value(explorer, "start", "3")
    expect(explorer.locator(".aa-picture")).to_have_attribute("data-shows", "3,26,1,2")
    explorer.get_by_text("Copy link").click()
    link = page.evaluate("location.href")
    assert link == f"{lecture}?figure=cycle&start=3&k=26&m=1&guard=objective#15.3"
    page.goto("about:blank")
    page.goto(link)
    expect(explorer.locator(".aa-picture")).to_have_attribute("data-shows", "3,26,1,2")
    assert shows(page.locator("[data-name=cycle]").first).startswith("2.1,")

    page.goto(f"{lecture}?figure=6&m=4")  # from when it counted its figures
    staircase = page.locator("[data-name=staircase] .aa-picture").first
    expect(staircase).to_have_attribute("data-shows", "4,3")
    page.goto(f"{lecture}#10.3")  # that slide has only one step now
    expect(current(page)).to_contain_text("A guarantee")


def test_in_other_browsers(address, window):
    window.visit(f"{address}notebooks/{FIRST}.html")
    walk.through_a_lesson(window)
    window.click("a.right-next")
    window.wait_for("return document.querySelector('[data-name=slow_iteration] canvas[data-plot]')")
    window.visit(f"{address}notebooks/lecture.html")
    walk.through_the_slides(window)


def test_with_only_what_safari_16_4_has(address, tab):
    tab.page.add_init_script(browser.AS_SAFARI_16_4)
    open_figures(tab, address, "notebooks/lecture")
    for name in rehearse(tab.page):
        if name == "3.3":
            break


@pytest.mark.parametrize("missing", ["worker.js", "pyodide.asm.wasm.bin", "course.bin", "scripts"])
def test_the_stills_remain_with_a_reason(address, tab, missing):
    context = tab.page.context.browser.new_context(java_script_enabled=missing != "scripts")
    context.route(f"**/{missing}", lambda route: route.abort())
    page = context.new_page()
    page.goto(f"{address}notebooks/{FIRST}.html")
    expect(page.locator(".aa-notice")).to_contain_text("The pictures are stills")
    for still in page.locator("figure img").all():
        still.evaluate("image => image.scrollIntoView()")
    expect(page.locator("figure img:visible")).to_have_count(notebooks.explorer_count(FIRST))
    assert page.locator(".aa-explorer").count() == 0


def test_an_old_browser_is_told_so(address, tab):
    tab.page.add_init_script("delete window.DecompressionStream")
    tab.page.goto(f"{address}notebooks/{FIRST}.html")
    expect(tab.page.get_by_role("alert")).to_contain_text("Safari 16.4")
    expect(tab.page.locator("figure img").first).to_be_visible()


# With the control just in sight or in mid-screen, how many pixels of panel show?
IN_SIGHT = """async (explorer) => {
  const found = [];
  for (const control of explorer.querySelectorAll('[type=range], .aa-input select')) {
    for (const block of ['end', 'center']) {
      control.scrollIntoView({block, behavior: 'instant'});
      const floor = explorer.querySelector('.aa-controls').getBoundingClientRect().top;
      const boxes = [...explorer.querySelectorAll('.aa-stage')].map(s => s.getBoundingClientRect());
      found.push(boxes.reduce((sum, b) =>
        sum + Math.max(Math.min(b.bottom, floor) - Math.max(b.top, 48), 0), 0));
    }
  }
  return Math.min(...found);
}"""


def test_on_a_phone(address, site):
    with browser.browser_tab(375, 667, touch=True) as tab:
        page = tab.page
        hold(page, PYTHON)
        for page_name in PAGES:
            for explorer in open_figures(tab, address, page_name)[1]:
                assert explorer.evaluate(IN_SIGHT) >= 100, explorer.get_attribute("data-name")
                small = "parts => parts.filter(p => p.offsetHeight && p.offsetHeight < 36).length"
                assert explorer.locator("button, select").evaluate_all(small) == 0
            assert page.evaluate("document.documentElement.scrollWidth") <= 375
        page.mouse.wheel(0, -300)
        expect(page.locator("#pst-back-to-top")).to_have_css("display", "block")
        expect(page.locator("#pst-back-to-top")).to_be_hidden()  # it would lie on the sliders

        open_figures(tab, address, "notebooks/lecture")
        for title, reached in (("On", "2"), ("On", "2.2"), ("Back", "2")):
            expect(page.get_by_title(title, exact=True)).to_be_in_viewport(ratio=1)
            page.get_by_title(title, exact=True).tap()
            assert place(page) == reached
        assert tab.problems == []


def test_links_predictions_and_answers_before_python_and_with_it(address, tab):
    page, release = tab.page, hold(tab.page, PYTHON)
    page.goto(f"{address}notebooks/04_gmres.html")
    race, stall = (page.locator(f"[data-name={n}]").first for n in ("gmres_race", "stagnation"))
    race.scroll_into_view_if_needed()
    page.get_by_role("link", name="the preset The window wins").click()
    expect(race.locator(".aa-lead")).to_contain_text("AA(2) 97")
    expect(race.locator(".aa-picture")).to_be_in_viewport(ratio=0.99)
    stall.get_by_role("button", name="∞", exact=True).click()
    expect(stall.locator(".aa-outcome")).to_contain_text("✗ Your prediction: ∞")
    expect(page.get_by_text("Too much memory.")).to_be_visible()
    release()
    await_python(page)
    page.get_by_role("link", name="From 136°").click()
    expect(drive_controls.field(stall, "angle")).to_have_value("136°")

    exercise = page.locator(".tag_exercise .aa-explorer")
    for input_name, text in (("m", "2"), ("smallest", "-1.2"), ("largest", "0.5")):
        drive_controls.type_value(exercise, input_name, text)
    page.reload()
    expect(exercise.locator(".aa-feedback")).to_contain_text("✓ Right.")
    expect(exercise.get_by_text("This browser keeps your answer")).to_be_visible()
    page.get_by_role("link", name="Proposition 2.2").click()
    expect(page.locator("blockquote", has_text="Proposition 2.2.")).to_be_in_viewport()


def test_a_warm_up_checks_its_number_before_python_and_after_a_page_turn(address, tab):
    page = tab.page
    page.context.route(PYTHON, lambda route: None)  # it never comes
    page.goto(f"{address}notebooks/01_andersons_idea.html")
    field, reply = page.get_by_label("Your number"), page.locator(".aa-warm-up [role=status]")
    for text in ("1/5", "0,2", "7", *map(str, map(float, WARM_UPS["best-beta"].mistakes))):
        field.fill(text)
        field.press("Enter")
        expect(reply).to_have_text(repr(warm_up("best-beta", text)))
    page.locator("nav.bd-links").get_by_role("link", name="02 ·").click()
    expect(page.locator("article h1")).to_contain_text("02")
    for text, words in (("<b>", "Type a number"), ("−1/4", "✓ Right.")):
        field.fill(text)
        page.get_by_role("button", name="Check", exact=True).click()
        expect(reply).to_contain_text(words)
