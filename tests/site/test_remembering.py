"""What the site remembers of a reader. SEEDS="1 2 3" STEPS=40 takes longer random walks."""

import json
import os
import random
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from aa_helpers._figures.saved_answers import records_in
from tools import browser, drive_controls, notebooks

SEEDS, STEPS = os.environ.get("SEEDS", "1").split(), int(os.environ.get("STEPS", 6))
DATA = Path(__file__).parents[1] / "data"
LESSON, PYTHON = "notebooks/03_memory_effect.html", "**/pyodide.asm.wasm.bin"
MARKS = {(5, 20): "right", (6, 20): "wrong", (5, 14): "wrong", None: "untouched"}
STORE = "([key, value]) => localStorage.setItem(key, JSON.stringify(value))"


def exercise_on(page):
    return page.locator(".tag_exercise .aa-explorer")


def answer(page, m, k):
    for name, value in (("m", m), ("k", k)):
        drive_controls.type_value(exercise_on(page), name, str(value))


def expect_setting(page, m, k):
    exercise_on(page).scroll_into_view_if_needed()
    expect(exercise_on(page).locator(".aa-picture")).to_have_attribute("data-shows", f"{m},{k}")


@pytest.mark.parametrize("seed", SEEDS)
def test_links_in_any_order_leave_the_readers_answer_alone(address, tab, seed):
    page, dice = tab.page, random.Random(seed)
    exercise, line = exercise_on(page), exercise_on(page).locator(".aa-keeping")
    steps = ["answer", "link", "link", "reload", "away", "back to mine", "keep", "copy link"]
    own = shown = in_address = None
    visiting = False
    page.goto(address + LESSON)
    for step in ["answer", "link", *dice.choices(steps, k=STEPS)]:
        print(step, own, shown, visiting)
        if step == "answer":
            shown = dice.choice([s for s in MARKS if s not in (None, own, shown)])
            answer(page, *shown)
            if not visiting:
                own, in_address = shown, None
        elif step in ("link", "reload"):
            if step == "link":  # it names only what differs from the opening values
                m, k = dice.choice([(5, 20), (6, 20), (7, None)])
                page.goto(f"{address}{LESSON}?figure=3&m={m}" + (f"&k={k}" if k else ""))
                in_address = m, k or 18
            else:
                page.reload()
            shown, visiting = in_address or own, in_address not in (None, own)
            in_address = in_address if visiting else None
        elif step == "away":
            for name in ("04", "03"):
                page.locator("nav.bd-links").get_by_role("link", name=f"{name} ·").click()
                expect(page.locator("article h1")).to_contain_text(name)
            shown, visiting, in_address = own, False, None
        elif step == "copy link":
            exercise.get_by_text("Copy link").click()
            in_address = shown
        elif visiting:
            line.get_by_role("button", name="Keep" if step == "keep" else "Go back").click()
            own = shown = shown if step == "keep" else own
            visiting, in_address = False, None

        expect_setting(page, *shown)
        browser.await_rest(exercise)
        words = "Your own answer is safe" if visiting else "This browser keeps your answer"
        expect(line).to_contain_text("{}: window m = {}, step k = {}.".format(words, *own))
        mark = page.locator("nav.bd-links a.current .aa-mark")
        expect(mark).to_have_text("✓ exercise A solved" if MARKS.get(own) == "right" else "opened")


@pytest.mark.parametrize("seed", SEEDS)
def test_guesses_after_other_moves_are_judged_as_asked_and_stay_made(address, tab, seed):
    page, dice = tab.page, random.Random(seed)
    page.goto(f"{address}notebooks/01_andersons_idea.html")
    nearest = page.locator("[data-name=nearest_point]").first
    errors = page.locator("[data-name=root_averaged_error]")
    asked = errors.locator(".aa-picture").get_attribute("data-shows")
    for explorer in (nearest, errors):
        sliders = explorer.locator(drive_controls.SLIDERS).all()
        for slider in dice.choices(sliders, k=STEPS // 2):
            drive_controls.drag(slider, drive_controls.on_track(slider, dice.random()))
    drive_controls.type_value(nearest, "angle", "60")
    expect(nearest.locator(".aa-prediction")).to_be_hidden()
    nearest.get_by_role("button", name="Go back to that setting").click()
    beta, sign = dice.choice([("1.69", "✓"), ("0.3", "✗")])
    drive_controls.type_value(nearest, "beta", beta)
    expect(nearest.locator(".aa-picture")).to_have_attribute("data-shows", f"{beta},1,10")
    nearest.locator(".aa-prediction").click()
    errors.get_by_role("button", name="One lower limit").click()
    expect(errors.locator(".aa-picture")).to_have_attribute("data-shows", asked)
    for _ in ("now", "after a reload"):
        expect(nearest.locator(".aa-outcome")).to_contain_text(
            f"{sign} Your prediction: your β = {beta}"
        )
        expect(errors.locator(".aa-outcome")).to_contain_text("✗ Your prediction: One lower limit")
        expect(page.get_by_text("The best blend is not between the two residuals.")).to_be_visible()
        page.reload()


def test_a_reader_returns_to_what_version_1_stored_and_can_forget_it(address, tab):
    page, folder = tab.page, urlsplit(address).path
    page.context.route(PYTHON, lambda route: None)  # it never comes
    page.goto(f"{address}index.html")
    expect(page.locator(".aa-explorer")).to_have_count(1)
    expect(page.locator(".aa-progress")).to_have_count(0)
    (record,) = records_in(json.loads((DATA / "kept_answer_1.ipynb").read_bytes())["cells"][1])
    stored = {
        f"aa-progress {folder}": json.loads((DATA / "site_progress_1.json").read_bytes()),
        f"aa-answer {folder}{LESSON} widest-window ex.staircase()": record,
        "aa-progress /another-site/": {},
    }
    for item in stored.items():
        page.evaluate(STORE, item)
    page.reload()
    progress = page.locator(".aa-progress")
    lessons = len(notebooks.lesson_names())
    expect(progress).to_contain_text(f"opened: 2 of {lessons}. Slider exercises solved: 1.")
    progress.get_by_role("link", name="Exercises").first.click()
    expect(page.locator("#exercises > h2")).to_be_in_viewport()
    feedback = exercise_on(page).locator(".aa-feedback")
    expect(feedback).to_have_text("Loading your answer: window m = 5, step k = 20.")
    page.goto(f"{address}{LESSON}?figure=1&m=7")
    expect(page.locator(".aa-status").first).to_contain_text("link's setting: window m = 7")

    page.goto(f"{address}notebooks/01_andersons_idea.html")
    expect(page.locator(".aa-outcome").nth(1)).to_contain_text("✓ Your prediction: your β = 1.6")
    page.locator("#a-longer-memory").evaluate("node => node.scrollIntoView({behavior: 'instant'})")
    page.wait_for_function("key => localStorage[key].includes('longer')", arg=next(iter(stored)))
    page.goto(f"{address}index.html")
    expect(progress.locator("p").first).to_contain_text("idea: A longer memory")

    page.on("dialog", lambda dialog: dialog.accept())
    progress.locator("summary").click()
    with page.expect_navigation():
        progress.get_by_role("button", name="Forget my progress").click()
    expect(page.locator(".aa-explorer")).to_have_count(1)
    expect(page.locator(".aa-progress, .aa-mark")).to_have_count(0)
    left = page.evaluate("Object.keys(localStorage).filter(key => key.startsWith('aa-'))")
    assert left == ["aa-progress /another-site/"]


@pytest.mark.parametrize("stored", [{"version": 2}, {"lessons": {"03_memory_effect": 7}}, "x"])
def test_a_later_record_is_left_alone_and_a_damaged_one_begins_again(address, tab, stored):
    page, key = tab.page, f"aa-progress {urlsplit(address).path}"
    page.context.route(PYTHON, lambda route: None)
    page.goto(f"{address}README.html")
    page.evaluate(STORE, [key, stored])
    page.goto(address + LESSON)
    expect(page.locator(".aa-explorer")).to_have_count(3)
    now = json.loads(page.evaluate("key => localStorage[key]", key))
    assert now == stored if stored == {"version": 2} else now["last"] == "03_memory_effect"


@pytest.mark.parametrize("fault", ["full", "blocked"])
def test_without_storage_the_lesson_works_and_says_so(address, tab, fault):
    page = tab.page
    refuse = "() => { throw new DOMException('no storage'); }"
    scripts = {
        "full": f"Storage.prototype.setItem = {refuse}",
        "blocked": f"Object.defineProperty(window, 'localStorage', {{get: {refuse}}})",
    }
    page.add_init_script(scripts[fault])
    page.goto(address + LESSON)
    split = page.locator(".aa-explorer").nth(1)
    split.get_by_label("Your prediction").fill("3,0")
    split.get_by_label("Your prediction").press("Enter")
    expect(split.locator(".aa-outcome")).to_contain_text("✓ Your prediction")
    answer(page, 5, 20)
    expect(exercise_on(page).locator(".aa-feedback")).to_contain_text("✓ Right.")
    expect(exercise_on(page).locator(".aa-keeping")).to_contain_text("This answer is not kept")
    tab.problems[:] = [p for p in tab.problems if "_live/" in p]  # the theme's scripts fail too
