"""Record a drag in JupyterLab, for the README: `python -m tools.recording` in .venv-dev."""

import base64
import io
import tempfile
from pathlib import Path
from typing import Any

import PIL.Image

from aa_helpers._commands.lessons import copy_lessons
from aa_helpers._commands.server import FIRST_LESSON

from . import browser, drive_controls, notebooks, servers

TARGET = notebooks.FOLDER.parent / "docs" / "drag.gif"
SECONDS, FRAME_MS = 5, 80


def record(tab: browser.Tab) -> list[PIL.Image.Image]:
    """What the screen showed, at even times, while the start went once round its panel."""
    explorer = tab.run_all(notebooks.explorer_count(Path(FIRST_LESSON).stem))[0]
    tab.await_idle()
    explorer.evaluate("node => node.scrollIntoView({block: 'center'})")
    handle = drive_controls.handle(explorer, "angle")
    path = drive_controls.round_the_panel(handle, 1)
    box = explorer.bounding_box()
    assert box

    shots: list[tuple[float, str]] = []
    tools = tab.page.context.new_cdp_session(tab.page)

    def keep(frame: Any) -> None:
        shots.append((frame["metadata"]["timestamp"], frame["data"]))
        tools.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

    tools.on("Page.screencastFrame", keep)
    tools.send("Page.startScreencast", {"format": "png"})
    drive_controls.drag(handle, *path, seconds=SECONDS)
    tools.send("Page.stopScreencast")

    corners = box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]
    times = (shots[0][0] + ms / 1000 for ms in range(0, 1000 * SECONDS, FRAME_MS))
    latest = (max(shot for shot in shots if shot[0] <= time)[1] for time in times)
    return [PIL.Image.open(io.BytesIO(base64.b64decode(png))).crop(corners) for png in latest]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        copy_lessons(Path(scratch), solutions=True)
        with servers.serve(Path(scratch)) as lab, browser.browser_tab(1280, 900) as tab:
            tab.open(lab.opened, FIRST_LESSON)
            frames = [frame.convert("RGB") for frame in record(tab)]
    palette = frames[0].quantize(200, PIL.Image.Quantize.MAXCOVERAGE)
    first, *rest = (
        frame.quantize(palette=palette, dither=PIL.Image.Dither.NONE) for frame in frames
    )
    first.save(TARGET, save_all=True, append_images=rest, duration=FRAME_MS, loop=0)


if __name__ == "__main__":
    main()
