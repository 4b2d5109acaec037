"""The pictures stored in the notebooks are those that the code draws today."""

import base64
import io
import re
from dataclasses import replace

import nbformat
import numpy as np
import PIL.Image
import pytest
from running import run_cell

from aa_helpers import explorers as ex
from aa_helpers._figures import widget
from tools import notebooks

# Marks at rounding level move from one machine to the next. They are thin, and few.
MOST_CHANGED = 0.004


def fault(stored, explorer):
    """Why a stored output is out of date, if it is."""
    data, metadata = widget.still_output(explorer._state)
    if stored["data"]["text/plain"] != data["text/plain"]:
        return "its settings have changed"
    old, new = (
        re.sub(r"[-−]?\d[\d.,]*(e[-+]\d+)?", "0", str(sorted(about["image/png"].items())))
        for about in (stored["metadata"], metadata)
    )
    if old != new:
        return "its words have changed"
    old, new = (
        np.array(PIL.Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB").reduce(4), int)
        for png in (stored["data"]["image/png"], data["image/png"])
    )
    if old.shape != new.shape or (np.abs(old - new).max(axis=2) > 40).mean() > MOST_CHANGED:
        return "its picture has changed"
    return None


@pytest.mark.parametrize("name", notebooks.names())
def test_every_explorer_has_a_still_that_is_up_to_date(name):
    names = {}
    for cell in nbformat.read(notebooks.FOLDER / f"{name}.ipynb", 4).cells:
        shown = run_cell(cell.source, names)[0] if cell.cell_type == "code" else None
        if isinstance(shown, ex.Explorer):
            (stored,) = (out for out in cell.outputs if "image/png" in out.get("data", {}))
            assert fault(stored, shown) is None, f"run `python run.py build`: {cell.source}"


def test_a_stale_still_is_noticed():
    explorer = ex.playground()
    stored = dict(zip(("data", "metadata"), widget.still_output(explorer._state), strict=True))
    assert fault(stored, explorer) is None
    assert fault(stored, ex.playground(angle=explorer.values["angle"] + 1)) is not None
    picture = explorer._state.scene.picture
    picture.panels[1].y = replace(picture.panels[1].y, low=1e-12)
    assert fault(stored, explorer) == "its picture has changed"
    picture.panels[0].title += " again"
    assert fault(stored, explorer) == "its words have changed"
