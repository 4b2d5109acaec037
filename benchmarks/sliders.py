"""Measure the latency and the frame rate of the explorers' controls in JupyterLab."""

import json
import os
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from urllib.request import urlopen

import numpy as np
import websocket
from playwright.sync_api import Locator, Page

from aa_helpers._commands.lessons import copy_lessons
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.explorer import state_of
from aa_helpers._figures.state import State
from tools import browser, drive_controls, notebooks, relay, servers

# The usual way to write an explorer, at its plainest: no mathtext, and no layout engine.
_INTERACT = r"""
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact

import aa_helpers as aa

M, angles = aa.problems.PROBLEM_1.M, np.linspace(0, 2 * np.pi, 361)
factors = aa.convergence_factors(M, np.c_[np.cos(angles), np.sin(angles)])


@interact(angle=(0, 360))
def show(angle=56):
    x0 = [np.cos(np.radians(angle)), np.sin(np.radians(angle))]
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), dpi=100)
    for m, label in ((0, "plain"), (1, "AA(1)")):
        left.semilogy(aa.anderson(M.dot, x0, m, max_iter=40, rtol=0).residual_norms, label=label)
    left.set(title="Size of the residual", xlabel="step k", ylabel="residual")
    right.plot(np.degrees(angles), factors, label="AA(1)")
    right.axhline(2 / 3, linestyle="--", label="plain")
    right.plot(angle, factors[angle], "D", label="start")
    right.set(title="Speed from every start", xlabel="angle", ylabel="factor")
    for axes in (left, right):
        axes.grid()
        axes.legend()
    plt.show()
"""
_LONG = 60  # positions, that make a control worth dragging
_DEBUGGING = servers.free_port()  # where our own browser takes the moves of a drag
Results = dict[str, dict[str, float]]  # by the kind of move, then by the control


@contextmanager
def lab() -> Iterator[tuple[Path, servers.Server]]:
    with tempfile.TemporaryDirectory() as scratch:
        copy_lessons(Path(scratch), solutions=True)
        with servers.serve(Path(scratch)) as server:
            yield Path(scratch), server


def _key(control: Locator) -> float:
    """Milliseconds from a real key to the paint, 0.6 s after the control takes the focus."""
    now, last = drive_controls.position(control)
    control.focus()
    control.page.wait_for_timeout(600)
    clock = control.evaluate_handle("control => ({ reading: probe.keyToPaint(control) })")
    control.page.keyboard.press("ArrowLeft" if now == last else "ArrowRight")
    return clock.evaluate("clock => clock.reading")


def _sweep(page: Page, path: list[drive_controls.Point], seconds: float) -> None:
    """Sixty moves a second. Playwright's mouse waits for each to be painted, as no hand does."""
    with urlopen(f"http://127.0.0.1:{_DEBUGGING}/json") as reply:
        (tab,) = (target for target in json.load(reply) if target["type"] == "page")
    line = websocket.create_connection(tab["webSocketDebuggerUrl"], suppress_origin=True)
    times, start = np.linspace(0, seconds, int(60 * seconds)), time.perf_counter()
    xs, ys = (np.interp(times, np.linspace(0, seconds, len(path)), v) for v in np.transpose(path))
    for number, (due, x, y) in enumerate(zip(times, xs, ys, strict=True)):
        time.sleep(max(start + due - time.perf_counter(), 0))
        move = {"type": "mouseMoved", "button": "left", "buttons": 1, "x": x, "y": y}
        line.send(json.dumps({"id": number, "method": "Input.dispatchMouseEvent", "params": move}))
    line.close()
    page.mouse.move(*path[-1])


def _drag(control: Locator, start: drive_controls.Point, path: list[drive_controls.Point]) -> float:
    """Pictures a second in a two-second drag, which begins 0.3 s after the pointer arrives."""
    page = control.page
    page.mouse.move(*start)
    page.wait_for_timeout(300)
    page.mouse.down()
    stop = control.evaluate_handle("control => probe.countPictures(control)")
    _sweep(page, [start, *path], 2)
    rate = stop.evaluate("stop => stop()")
    page.mouse.up()
    return rate


def _drag_slider(slider: Locator) -> float:
    now, last = drive_controls.position(slider)
    far = 1 if now < last / 2 else 0
    return _drag(
        slider, drive_controls.on_track(slider, now / last), [drive_controls.on_track(slider, far)]
    )


def _drag_handle(handle: Locator, state: State) -> float | None:
    """Along its rail to the further end, or round the panel if it moves two sliders."""
    inputs = (handle.get_attribute("data-inputs") or "").split(",")
    path = drive_controls.round_the_panel(handle, 0.75)  # first, since it may scroll
    panel, drawn = next(
        (panel, h) for panel in state.scene.picture.panels for h in panel.handles
        if list(h.rails) == inputs
    )  # fmt: skip
    if len(inputs) == 1:
        rail, slider = drawn.rails[inputs[0]], state.figure.inputs[inputs[0]]
        assert isinstance(slider, SliderControl)
        places = np.asarray(rail.place(slider.places))
        x, y = places.T if rail.measure == "point" else (places, places)
        x = np.full(len(x), drawn.x) if rail.measure == "y" else panel.x.place(x)
        y = np.full(len(y), drawn.y) if rail.measure == "x" else panel.y.place(y)
        ends, now = np.array([panel.x.ends, panel.y.ends]), drive_controls.position(handle)[0]
        shares = ((np.c_[x, y] - ends[:, 0]) / np.ptp(ends, axis=1)).clip(0, 1)
        ways = (way[np.isfinite(way).all(axis=1)] for way in (shares[now:], shares[now::-1]))
        way, canvas = (
            max(ways, key=lambda w: len(np.unique(w, axis=0))),
            handle.locator("xpath=../canvas"),
        )
        low, high = (np.array(drive_controls.in_plot(canvas, share, share)) for share in (0, 1))
        pixels = low + way * (high - low)
        if len(np.unique(pixels.round(), axis=0)) < _LONG / 2:
            return None
        gone = np.r_[0, np.linalg.norm(np.diff(pixels, axis=0), axis=1).cumsum()]
        even = np.linspace(0, gone[-1], 200)
        path = list(zip(*(np.interp(even, gone, side) for side in pixels.T), strict=True))
    return _drag(handle, drive_controls.centre(handle), path)


def _long(controls: Locator) -> list[Locator]:
    """A second handle for the same inputs would find their pictures ready."""
    chosen = (
        control for control in controls.all() if drive_controls.position(control)[1] >= _LONG - 1
    )
    return list({c.get_attribute("data-inputs") or c: c for c in reversed(list(chosen))}.values())


def _measure_lesson(server: servers.Server, name: str, results: Results) -> None:
    """The lesson is run afresh for each round, so that no scene is in hand."""
    states = [state_of(explorer) for explorer in notebooks.explorers_of(name).values()]
    with relay.relayed(server.opened) as link, browser.browser_tab(debugging=_DEBUGGING) as tab:
        tab.open(link.address, f"{name}.ipynb")
        for kind in os.environ.get("ROUNDS", "key slider handle").split():
            link.slow_down(0, 1e12)
            tab.command("notebook:clear-all-cell-outputs")
            found = tab.run_all(len(states))
            tab.await_idle()
            link.slow_down()
            for place, (explorer, state) in enumerate(zip(found, states, strict=True), start=1):
                drive_controls.uncover(explorer)
                controls = explorer.locator(
                    drive_controls.HANDLES if kind == "handle" else drive_controls.SLIDERS
                )
                for control in controls.all() if kind == "key" else _long(controls):
                    label = f"{name[:2]}.{place} {state.figure.name}, "
                    label += control.get_attribute("aria-label") or ""
                    if kind == "key":
                        results["own" if state.figure.own else "key"][label] = _key(control)
                    elif kind == "slider":
                        results["drag"][label] = _drag_slider(control)
                    elif (rate := _drag_handle(control, state)) is not None:
                        results["drag"][label] = rate
                    tab.page.mouse.move(0, 0)
                    explorer.get_by_role("button", name="Reset").dispatch_event("click")
                    browser.await_rest(explorer)


def _measure_yardstick(folder: Path, server: servers.Server, results: Results, run: str) -> None:
    with relay.relayed(server.opened) as link, browser.browser_tab(debugging=_DEBUGGING) as tab:
        tab.open(link.address, browser.write_notebook(folder / "yardstick.ipynb", _INTERACT))
        tab.command("notebook:run-all-cells")
        tab.page.wait_for_selector(".jp-OutputArea img")
        link.slow_down()
        thumb = tab.page.locator(".noUi-handle")
        results["key"][run] = results["own"][run] = median(_key(thumb) for _ in range(7))
        x, y = drive_controls.centre(thumb)
        # Under a drag it can fall behind and show nothing. So it gets its pace for keys, if better.
        results["drag"][run] = max(_drag(thumb, (x, y), [(x + 110, y)]), 1000 / results["key"][run])


def latency() -> Iterator[str]:
    ours: Results = defaultdict(dict)
    theirs: Results = defaultdict(dict)
    every = [*notebooks.lesson_names(), "workbench"]
    names = [name for name in every if name[:2] in os.environ.get("LESSONS", name)]
    with lab() as (folder, server):
        for name in names:
            _measure_lesson(server, name, ours)
            print(f"  measured {name}", file=sys.stderr)

            if name in (names[0], names[len(names) // 2], names[-1]):
                _measure_yardstick(folder, server, theirs, name)
    for kind, measured in ours.items():
        baseline, unit = median(theirs[kind].values()), "a second" if kind == "drag" else "ms"
        ratios = {k: v / baseline if kind == "drag" else baseline / v for k, v in measured.items()}
        yield (
            f"{kind}: median of {len(ratios)} is {median(measured.values()):.1f} {unit}, against "
            f"{baseline:.1f}: {median(ratios.values()):.1f}×; "
            f"10th percentile {quantiles(ratios.values(), n=10)[0]:.1f}×"
        )
        for label in sorted(ratios, key=ratios.__getitem__)[:12]:
            yield f"  slow: {label}: {measured[label]:.1f} {unit}, {ratios[label]:.1f}×"
