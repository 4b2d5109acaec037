"""Getting results out, as a file."""

import csv
import io
from collections.abc import Mapping
from itertools import zip_longest

import numpy as np

from .state import State


def saved(state: State, kind: str, pins: int = 0, covered: bool = False) -> bytes:
    """The present picture with the latest `pins` as ghosts, or its histories."""
    picture = state.scene.picture
    if kind not in state.figure.formats:
        endings = " or ".join(f".{known}" for known in state.figure.formats)
        raise ValueError(f"the file name must end in {endings}")
    if state.scene.refusal:
        raise ValueError(f"there is nothing to save yet. {picture.verdict}")
    if kind == "csv":
        return _csv_table(picture.table or {})
    from . import still  # matplotlib is loaded only when a still is wanted

    ghosts = list(state.pins)[-pins:] if pins else []
    return still.vector(picture, kind, state.figure.in_words(state.values), ghosts, covered)


def _csv_table(histories: Mapping[str, np.ndarray]) -> bytes:
    """One row per step, every digit kept. A history that ends early leaves empty cells."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["k", *histories])
    rows = zip_longest(*(values.tolist() for values in histories.values()))
    writer.writerows([k, *row] for k, row in enumerate(rows))
    return text.getvalue().encode()
