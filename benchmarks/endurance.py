"""Measure memory, in the kernel and the browser, over many slider moves and runs of one cell."""

from collections.abc import Iterator

from tools import browser, drive_controls

from .sliders import lab

_CELL = "from aa_helpers import explorers as ex\nex.playground()"
_KERNEL = "__import__('psutil').Process().memory_info().rss / 1e6"


def _megabytes(tab: browser.Tab) -> str:
    tools = tab.page.context.new_cdp_session(tab.page)
    tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")
    used = sum(heap[part] for part in ("usedSize", "embedderHeapUsedSize", "backingStorageSize"))
    return f"kernel {float(tab.ask(_KERNEL)):.0f} MB, browser {used / 1e6:.0f} MB"


def memory() -> Iterator[str]:
    with lab() as (folder, server), browser.browser_tab() as tab:
        tab.open(server.opened, browser.write_notebook(folder / "class.ipynb", _CELL))
        (explorer,) = tab.run_all(1)
        for turn in range(30):  # the angle and M₁₁ by turns, so that the scenes are new
            slider = drive_controls.slider(explorer, "M11" if turn % 2 else "angle")
            now, last = drive_controls.position(slider)
            slider.focus()
            for _ in range(99 + turn % 3):
                drive_controls.press(slider, 1 if now < last / 2 else -1)
            if turn % 10 == 9:
                yield f"after {100 * (turn + 1):,} moves: {_megabytes(tab)}"
        for runs in (50, 100):
            for _ in range(50):
                tab.run_all(1)
            yield f"then {runs} runs of the cell: {_megabytes(tab)}"
