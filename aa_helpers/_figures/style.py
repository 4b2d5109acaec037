"""Colours, dashes and markers, and the style of a mark.

The colours are from Okabe and Ito's palette for colour-blind readers. Sizes are in points.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, INK, GREY = "#E69F00", "#56B4E9", "#222222", "#999999"
SLATE, WINE, BROWN, WHITE = "#666666", "#882255", "#8A6D2F", "#FFFFFF"
OLIVE, INDIGO = "#999933", "#332288"
PALE_BLUE, SAND, NEUTRAL, GRID = "#D7ECF9", "#F6DEAB", "#F2F2F2", "#E8E8E8"

# What stands in for a colour on a dark page. The others serve on both.
ON_DARK = {
    INK: "#EEEEEE",
    BLUE: "#3FA9F5",
    SKY: "#9AD4F5",
    VERMILION: "#FF7A33",
    GREEN: "#1FC798",
    SLATE: "#AAAAAA",
    WINE: "#E0609F",
    BROWN: "#D9BC7A",
    INDIGO: "#A99BFF",
    PALE_BLUE: "#17384F",
    SAND: "#5E4716",
    NEUTRAL: "#262626",
    GRID: "#333333",
}

# Nine samples of van der Walt and Smith's viridis, which is in the public domain.
VIRIDIS = (
    *("#440154", "#472D7B", "#3B528B", "#2C728E", "#21918C"),
    *("#28AE80", "#5EC962", "#ADDC30", "#FDE725"),
)
RED_TO_BLUE = ("#B2182B", "#E58267", NEUTRAL, "#6BACD1", "#2166AC")

# Ink and gap, in line widths.
DASHES = {"-": (), "--": (3.7, 1.6), ":": (1, 1.65), "-.": (6.4, 1.6, 1, 1.6)}

_STAR = [
    (reach * math.sin(i * math.pi / 5), reach * math.cos(i * math.pi / 5))
    for i, reach in enumerate([0.5, 0.2] * 5)
]
_ARM = (0.18 + 0j, 0.5 + 0.32j, 0.32 + 0.5j)  # one of the four of a cross
# The corners of each marker at size 1. "o" is a circle.
MARKERS = {
    "s": [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)],
    "D": [(-0.62, 0), (0, -0.62), (0.62, 0), (0, 0.62)],
    "^": [(-0.5, -0.5), (0.5, -0.5), (0, 0.5)],
    "v": [(-0.5, 0.5), (0.5, 0.5), (0, -0.5)],
    "_": [(-0.5, -0.06), (0.5, -0.06), (0.5, 0.06), (-0.5, 0.06)],
    "*": [(round(x, 3), round(y, 3)) for x, y in _STAR],
    "X": [(x.real, x.imag) for turn in (1, 1j, -1, -1j) for x in (turn * z for z in _ARM)],
}


@dataclass(frozen=True)
class Style:
    colour: str
    label: str = ""  # its name in the legend, or along the curve
    line: str | tuple[float, ...] = "-"  # a key of DASHES, a pattern like theirs, or "" for none
    width: float = 2.2
    marker: str = ""
    size: float = 5
    hollow: bool = False
    alpha: float = 1
    answer: bool = False  # it gives a prediction away, so it can be covered
    is_data: bool = False  # a handle that is a point of the picture too, so that print keeps it
    stands_for: str = field(default="", compare=False)  # its label, if that has been taken off
    data_name: str = field(default="", compare=False)  # its released name, if the label is newer

    def but(self, **changes: Any) -> "Style":
        if self.label and changes.get("label") == "":
            changes["stands_for"] = self.label
        return replace(self, **changes)

    def named(self, label: str) -> "Style":
        return self.but(label=label)

    def dots(self, size: float = 6, marker: str = "o") -> "Style":
        return replace(self, line="", marker=marker, size=size)

    @property
    def dashes(self) -> tuple[float, ...]:
        return DASHES.get(self.line, ()) if isinstance(self.line, str) else self.line

    @property
    def edge(self) -> tuple[str, float]:
        """The colour and the width of a marker's outline."""
        return INK if self.marker == "D" else self.colour, 1.6 if self.hollow else 0.8


COVERED = Style(SLATE, "answer covered", line="")  # in the legend, during a prediction
HANDLE = Style(ORANGE).dots(10, "D")  # the diamond is kept for what can be dragged
