"""Time the loading of the web site at 10 Mbit/s, with an empty browser cache.

Set EARLIER=FOLDER to compare with another build of the site. The two are timed alternately.
"""

import json
import os
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from tools import book, browser, drive_controls, notebooks, relay
from tools.site.serve import served

_SITE = book.ROOT / "build" / "site"
_LESSON = notebooks.names()[0]


def _await_answer(page: Page) -> None:
    """Until Python has drawn the first figure at a value that no build stores."""
    explorer = page.locator(".aa-explorer").first
    field = explorer.locator("[data-input]:not([data-input=k], [data-input=m]) [type=text]").first
    before = field.input_value()
    field.fill(f"{float(before.rstrip('°')) * 0.9987:.4f}")
    field.press("Enter")
    page.wait_for_function("e => e.dataset.phase === 'rest'", arg=explorer.element_handle())
    assert field.input_value() != before and not explorer.locator(".aa-status").inner_text()


def _visit(address: str) -> dict[str, float]:
    with relay.relayed(address) as link, browser.browser_tab() as tab:
        link.slow_down(round_trip=0.04)
        page, start = tab.page, time.perf_counter()
        page.goto(f"{link.address}notebooks/{_LESSON}.html", wait_until="commit")
        drive_controls.press(page.locator(f".aa-explorer {drive_controls.SLIDERS}").first, 1)
        found = {"a slider moves, s": time.perf_counter() - start}
        _await_answer(page)
        found["Python answers, s"] = time.perf_counter() - start
        found["fetched by then, MB"] = link.down.carried / 1e6

        title, onward = page.title(), page.locator("a.right-next")
        onward.scroll_into_view_if_needed()
        page.wait_for_timeout(2000)
        start = time.perf_counter()
        onward.click()
        page.wait_for_function("old => document.title !== old", arg=title)
        _await_answer(page)
        return found | {"Python answers in the next lesson, s": time.perf_counter() - start}


def cold_start() -> Iterator[str]:
    if not _SITE.is_dir():
        yield "skipped: build the site first, with `python run.py site`"
        return
    sites = [_SITE, *map(Path, filter(None, [os.environ.get("EARLIER")]))]
    results: dict[str, dict[Path, list[float]]] = defaultdict(lambda: defaultdict(list))
    for site in sites * 4:
        with served(site, well_kept=True) as address:
            for name, value in _visit(address).items():
                results[name][site].append(value)
    for name, by_site in results.items():
        # The first visit waits for the server to gzip the files.
        now, *earlier = (median(values[1:]) for values in by_site.values())
        beside = "".join(f", {now / then:.2f} of the earlier {then:.1f}" for then in earlier)
        yield f"{name}: {now:.1f}{beside}"
    yield from _sizes()


def _sizes() -> Iterator[str]:
    """The sizes of the files that a page fetches only when it needs them."""
    scenes = sorted(file.stat().st_size / 1e6 for file in (_SITE / "_live").glob("*.bin"))
    yield f"a figure's scenes: median {median(scenes):.2f} MB, largest {scenes[-1]:.2f} MB"
    listed = json.loads((_SITE / "pyodide" / "files.json").read_bytes())
    for pack in ("scipy", "matplotlib", "rest"):
        yield f"the pack {pack}: {listed[pack]['size'] / 1e6:.1f} MB"
    wheels = sum(file["size"] for file in listed.values() if not file["packed"])
    yield f"all the wheels for JupyterLite: {wheels / 1e6:.0f} MB"
