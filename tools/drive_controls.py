"""Operate an explorer's controls in a browser, as a reader would, for tests and benchmarks."""

import math
import time
from collections.abc import Sequence

from playwright.sync_api import Locator

from .browser import PATIENCE_MS, await_rest

SLIDERS = "input[type=range]:visible"
HANDLES = ".aa-handle:visible"
Point = tuple[float, float]


def slider(explorer: Locator, input_name: str) -> Locator:
    return explorer.locator(f"[data-input={input_name}] {SLIDERS}")


def field(explorer: Locator, input_name: str) -> Locator:
    return explorer.locator(f"[data-input={input_name}] input[type=text]")


def handle(explorer: Locator, inputs: str) -> Locator:
    return explorer.locator(f"{HANDLES}[data-inputs='{inputs}']").first


def type_value(explorer: Locator, input_name: str, text: str) -> None:
    field(explorer, input_name).fill(text)
    field(explorer, input_name).press("Enter")
    await_rest(explorer)


def checksum(explorer: Locator) -> int:
    return explorer.evaluate("node => probe.checksum(node)")


def position(control: Locator) -> tuple[int, int]:
    """The index of a slider or a handle, and its last index."""
    script = "c => [c.ariaValueNow ?? c.value, c.ariaValueMax ?? c.max].map(Number)"
    now, last = control.evaluate(script)
    return now, last


def press(control: Locator, step: int) -> float:
    """Move one notch by key. Return the milliseconds until the new picture."""
    key = "ArrowRight" if step > 0 else "ArrowLeft"
    taken = control.evaluate("(c, given) => probe.press(c, ...given)", [key, PATIENCE_MS // 3])
    assert taken is not None, f"no new picture from {control.get_attribute('aria-label')}"
    return taken


def uncover(explorer: Locator) -> None:
    explorer.scroll_into_view_if_needed()
    explorer.locator(".aa-verdict button").dispatch_event("click")
    stop = "node => node.dispatchEvent(new CustomEvent('aa-step', {detail: 'away'}))"
    explorer.evaluate(stop)  # or a demonstration would play


def work_every_control(explorer: Locator) -> None:
    """Move each slider and handle one notch and back, and see that the pixels follow."""
    uncover(explorer)
    faults = explorer.evaluate("(node, patience) => probe.workAll(node, patience)", PATIENCE_MS / 3)
    assert not faults, f"{explorer.get_attribute('data-name')}: {'; '.join(faults)}"
    await_rest(explorer)


def centre(control: Locator) -> Point:
    control.scroll_into_view_if_needed()
    box = control.bounding_box()
    assert box
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def on_track(control: Locator, share: float) -> Point:
    """Where a slider's thumb is, this far along."""
    x, y = centre(control)
    return x + (share - 0.5) * (control.evaluate("c => c.offsetWidth") - 16), y


def in_plot(canvas: Locator, across: float, up: float) -> Point:
    """The point this far across and up a panel's axes."""
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    assert box
    left, top, width, height = map(float, (canvas.get_attribute("data-plot") or "").split(","))
    return box["x"] + left + across * width, box["y"] + top + (1 - up) * height


def round_the_panel(handle: Locator, turns: float) -> list[Point]:
    """A path from a handle along an ellipse that fills most of its axes."""
    canvas = handle.locator("xpath=../canvas")
    (x, y), (right, top) = in_plot(canvas, 0.5, 0.5), in_plot(canvas, 0.93, 0.9)
    start = centre(handle)
    first = math.atan2((start[1] - y) / (top - y), (start[0] - x) / (right - x))
    angles = (first + i * math.tau / 32 for i in range(1, round(32 * turns) + 1))
    return [(x + (right - x) * math.cos(a), y + (top - y) * math.sin(a)) for a in angles]


def sweep(control: Locator, points: Sequence[Point], seconds: float) -> None:
    """Move the mouse along a path at an even pace, as often as the browser takes events."""
    start, gaps = time.perf_counter(), len(points) - 1
    while (share := (time.perf_counter() - start) / seconds) < 1:
        index, part = divmod(share * gaps, 1)
        (x, y), (u, v) = points[int(index) : int(index) + 2]
        control.page.mouse.move(x + part * (u - x), y + part * (v - y))
    control.page.mouse.move(*points[-1])


def drag(control: Locator, *points: Point, seconds: float = 0.2) -> None:
    """Drag a handle, or a slider's thumb, through these points and let go."""
    now, last = position(control)
    start = centre(control) if control.get_attribute("role") else on_track(control, now / last)
    control.page.mouse.move(*start)
    control.page.mouse.down()
    sweep(control, [start, *points], seconds)
    control.page.mouse.up()
