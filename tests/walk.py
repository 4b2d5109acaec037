"""A short walk for Firefox and WebKit, by real mouse and keys."""

from tools.other_browsers import ENTER, PAGE_DOWN, RIGHT

FIRST = "[data-name=leap]"  # in lesson 00
_STATE = """const root = document.querySelector(arguments[0]);
root?.scrollIntoView({block: "center", behavior: "instant"});
const canvas = root?.querySelector(".aa-stage > canvas[data-plot]");
return canvas && root.dataset.phase === "rest" && !root.querySelector(".aa-status").textContent
  && [root.querySelector(".aa-picture").dataset.shows, canvas.toDataURL()];"""


def changes(window, act):
    """Do something, and return the values of the new picture that it brings."""
    shows, pixels = window.wait_for(_STATE, FIRST)
    act()
    moved = "return document.querySelector(arguments[0]).dataset.shows !== arguments[1]"
    window.wait_for(moved, f"{FIRST} .aa-picture", shows)
    shows, repainted = window.wait_for(_STATE, FIRST)
    assert repainted != pixels
    return [float(value) for value in shows.split(",")]


def through_a_lesson(window):
    angle = f"{FIRST} [data-input=angle]"
    turned, _ = changes(window, lambda: window.drag(f"{angle} [type=range]", 80))
    assert turned > 190
    assert changes(window, lambda: window.type(RIGHT))[0] == turned + 1
    window.click(f"{angle} [type=text]")
    assert changes(window, lambda: window.type(f"246{ENTER}"))[0] == 246
    assert changes(window, lambda: window.drag(f"{FIRST} [data-inputs=angle]", 120, -20))[0] > 250


def through_the_slides(window):
    lead = "return document.querySelector('.aa-slide:not([hidden]) .aa-lead')?.textContent"
    window.wait_for("return document.querySelector('.aa-deck .aa-explorer')")
    window.type(PAGE_DOWN)
    window.wait_for(f"{lead}.includes('How many will AA take?')")
    window.type(PAGE_DOWN)
    window.wait_for(f"return document.querySelector('{FIRST}').dataset.step === 'demonstration'")
    window.wait_for(f"{lead}.includes('gets close to ★ in 10 steps')")
    window.type(PAGE_DOWN)
    shown = window.script("return document.querySelector('.aa-slide:not([hidden])').innerText")
    assert "Ten." in shown
    window.type(PAGE_DOWN)
    window.wait_for("return document.querySelector('.aa-slide:not([hidden]) mjx-container')")
