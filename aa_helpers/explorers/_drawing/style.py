"""One colour and one line style per method, for the whole course.

The colours are from Okabe and Ito's palette for colour-blind readers.
"""

from dataclasses import dataclass, replace
from typing import Any

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, INK, GREY = "#E69F00", "#56B4E9", "#222222", "#999999"


@dataclass(frozen=True)
class Style:
    colour: str
    label: str = ""  # with a label, it appears in the legend
    line: Any = "-"
    width: float = 2.2
    marker: str = ""
    size: float = 5
    hollow: bool = False
    alpha: float = 1

    def but(self, **changes: Any) -> "Style":
        return replace(self, **changes)

    def named(self, label: str) -> "Style":
        return replace(self, label=label)

    def dots(self, size: float = 6, marker: str = "o") -> "Style":
        return replace(self, line="", marker=marker, size=size)


PLAIN = Style(VERMILION, "plain", line="--")
AA = Style(BLUE, "AA(m)")
AA1 = AA.named("AA(1)")
AA_FULL = Style(PURPLE, "AA(∞)", line=(0, (6, 1.5)))
GMRES = Style(INK, "GMRES", line=":")
RESTARTED = Style(GREEN, "GMRES(m)", line="-.")

FORMULA = Style(ORANGE, "formula", hollow=True).dots(10)  # rings around what it should predict
VARIANT = Style(ORANGE, line=(0, (4, 1, 1, 1, 1, 1)))  # AA with β found some other way
NOW = Style(ORANGE).dots(11, "D")  # where the controls are
EIGENVALUES = Style(INK, "eigenvalues").dots(5)
SOLUTION = Style(INK).dots(13, "*")
GUIDE = Style(GREY, width=1.2)
LIMIT = Style(INK, line=":", width=1.6)
GHOST = Style(SKY, width=1.2)  # other runs of AA, for comparison
