"""Explorers in real JupyterLab: how soon and how often the picture follows the hand."""

import os
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Locator

from aa_helpers._commands.lessons import copy_lessons
from tools import browser, hands, notebooks, relay, servers

# The usual way to write an explorer: a two-panel 900 × 380 figure, made afresh for each value.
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
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), dpi=100, layout="constrained")
    for m, label in ((0, "plain"), (1, "AA(1)")):
        left.semilogy(aa.anderson(M.dot, x0, m, max_iter=40, rtol=0).residual_norms, label=label)
    left.set(title="Size of the residual", xlabel="step $k$", ylabel=r"$\|r_k\|$")
    right.plot(np.degrees(angles), factors, label="AA(1)")
    right.axhline(2 / 3, linestyle="--", label=r"$\rho(M)$")
    right.plot(angle, factors[angle], "D", label="$x_0$")
    right.set(title="Speed from every start", xlabel=r"angle $\theta$", ylabel=r"$\sigma_{100}$")
    for axes in (left, right):
        axes.grid()
        axes.legend()
    plt.show()
"""
_TARGETS = {"key": 20, "drag": 15, "jump": 8}
Results = dict[str, dict[str, float]]  # by the kind of move, then by the control


@contextmanager
def lab() -> Iterator[tuple[Path, servers.Server]]:
    with tempfile.TemporaryDirectory() as scratch:
        copy_lessons(Path(scratch), solutions=True)
        with servers.serve(Path(scratch)) as server:
            yield Path(scratch), server


def _key(control: Locator) -> float:
    """Milliseconds from a key to new pixels, 0.6 s after the control takes the focus."""
    now, last = hands.position(control)
    control.focus()
    control.page.wait_for_timeout(600)
    return hands.press(control, -1 if now == last else 1)


def _jump(slider: Locator) -> float:
    """The same for a far value, with neither hover nor focus to prepare it."""
    now, last = hands.position(slider)
    slider.page.wait_for_timeout(60 + 17 * random.random())  # a hand is not in step with frames
    goal = (now + max(2, last // 3)) % (last + 1)
    return slider.evaluate("(range, goal) => probe.jump(range, goal, 30000)", goal)


def _drag(control: Locator, start: hands.Point, path: list[hands.Point]) -> float:
    """Pictures a second in a two-second drag, which begins 0.3 s after the pointer arrives."""
    page = control.page
    page.mouse.move(*start)
    page.wait_for_timeout(300)
    page.mouse.down()
    stop = control.evaluate_handle("control => probe.countPictures(control)")
    hands.sweep(control, [start, *path], 2)
    rate = stop.evaluate("stop => stop()")
    page.mouse.up()
    return rate


def _drag_slider(slider: Locator) -> float:
    now, last = hands.position(slider)
    far = 1 if now < last / 2 else 0
    return _drag(slider, hands.on_track(slider, now / last), [hands.on_track(slider, far)])


def _drag_handle(handle: Locator) -> float:
    path = hands.round_the_panel(handle, 0.75)  # first, since it may scroll
    return _drag(handle, hands.centre(handle), path)


def _long(controls: Locator) -> list[Locator]:
    """Those with 60 or more positions. A second handle for the same dials would find them ready."""
    chosen = (control for control in controls.all() if hands.position(control)[1] >= 59)
    return list({c.get_attribute("data-dials") or c: c for c in reversed(list(chosen))}.values())


_ROUNDS: list[tuple[str, Callable[[Locator], list[Locator]], Callable[[Locator], float]]] = [
    ("jump", lambda explorer: explorer.locator(hands.SLIDERS).all(), _jump),
    ("key", lambda explorer: explorer.locator(hands.SLIDERS).all(), _key),
    ("drag", lambda explorer: _long(explorer.locator(hands.SLIDERS)), _drag_slider),
    ("drag", lambda explorer: _long(explorer.locator(hands.HANDLES)), _drag_handle),
]


def _measure_lesson(server: servers.Server, name: str, results: Results) -> None:
    """The lesson is run afresh for each round of drags, so that no scene is in hand."""
    count = notebooks.explorer_count(name)
    with relay.relayed(server.opened) as link, browser.browser_tab() as tab:
        tab.open(link.address, f"{name}.ipynb")
        for kind, controls, measure in _ROUNDS:
            link.slow_down(0, 1e12)
            if kind != "key":  # the jumps before it prepare nothing
                tab.command("notebook:clear-all-cell-outputs")
                found = tab.run_all(count)
                tab.await_idle()
            if kind != "jump":
                link.slow_down()
            for place, explorer in enumerate(found, start=1):
                hands.uncover(explorer)
                title = f"{name[:2]}.{place} {explorer.get_attribute('data-name')}"
                for control in controls(explorer):
                    results[kind][f"{title}, {control.get_attribute('aria-label')}"] = measure(
                        control
                    )
                    tab.page.mouse.move(0, 0)
                    explorer.get_by_role("button", name="Reset").dispatch_event("click")
                    browser.await_rest(explorer)


def _measure_yardstick(folder: Path, server: servers.Server, results: Results, run: str) -> None:
    with relay.relayed(server.opened) as link, browser.browser_tab() as tab:
        tab.open(link.address, browser.write_notebook(folder / "yardstick.ipynb", _INTERACT))
        tab.command("notebook:run-all-cells")
        tab.page.wait_for_selector(".jp-OutputArea img")
        for kind in ("jump", "key"):
            if kind == "key":
                link.slow_down()
            thumb, times = tab.page.locator(".noUi-handle"), []
            for _ in range(7):
                tab.page.wait_for_timeout(600)
                times.append(hands.press(thumb, 1))
            results[kind][run] = median(times)
        x, y = hands.centre(thumb)
        one_picture = 0.5
        results["drag"][run] = max(_drag(thumb, (x, y), [(x + 110, y)]), one_picture)


def latency() -> Iterator[str]:
    ours: Results = defaultdict(dict)
    theirs: Results = defaultdict(dict)
    names = [n for n in notebooks.lesson_names() if n[:2] in os.environ.get("LESSONS", n)]
    with lab() as (folder, server):
        for name in names:
            _measure_lesson(server, name, ours)
            print(f"  measured {name}", file=sys.stderr)

            if name in (names[0], names[len(names) // 2], names[-1]):
                _measure_yardstick(folder, server, theirs, name)
    for kind, target in _TARGETS.items():
        baseline, unit = median(theirs[kind].values()), "a second" if kind == "drag" else "ms"
        ratios = {
            label: value / baseline if kind == "drag" else baseline / value
            for label, value in ours[kind].items()
        }
        yield (
            f"{kind}: median of {len(ratios)} is {median(ours[kind].values()):.1f} {unit}, against "
            f"{baseline:.1f}: {median(ratios.values()):.1f}× (target {target}); "
            f"nine in ten reach {quantiles(ratios.values(), n=10)[0]:.1f}×"
        )
        for label in sorted(ratios, key=ratios.__getitem__)[:8]:
            yield f"  slow: {label}: {ours[kind][label]:.0f} {unit}, {ratios[label]:.1f}×"
