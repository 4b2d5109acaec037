"""One colour and one line style per method, for the whole course, and the palette."""

from .._figures.style import (
    BLUE,
    BROWN,
    GREEN,
    GREY,
    HANDLE,
    INK,
    ORANGE,
    PALE_BLUE,
    PURPLE,
    RED_TO_BLUE,
    SAND,
    SKY,
    SLATE,
    VERMILION,
    WHITE,
    WINE,
    Style,
)

__all__ = [
    "AA",
    "AA1",
    "AA_FULL",
    "BLUE",
    "BROWN",
    "EIGENVALUES",
    "FAINT",
    "FORMULA",
    "GMRES",
    "GREEN",
    "GREY",
    "GUIDE",
    "HANDLE",
    "INK",
    "LIMIT",
    "ORANGE",
    "PALE_BLUE",
    "PLAIN",
    "PURPLE",
    "RED_TO_BLUE",
    "RESTARTED",
    "SAND",
    "SKY",
    "SLATE",
    "SOLUTION",
    "Style",
    "VERMILION",
    "WHITE",
    "WINE",
    "YOURS",
]

PLAIN = Style(VERMILION, "plain", line="--")
AA = Style(BLUE, "AA(m)", answer=True)
AA1 = AA.named("AA(1)")
AA_FULL = Style(PURPLE, "AA(∞)", line=(6, 1.5), answer=True)
GMRES = Style(INK, "GMRES", line=":")
RESTARTED = Style(GREEN, "GMRES(m)", line="-.", answer=True)

# Rings around what a formula should predict.
FORMULA = Style(ORANGE, "formula", hollow=True, answer=True).dots(10)
YOURS = Style(GREEN, "yours", line=(4, 1, 1, 1), answer=True)  # a run with the reader's own choice
EIGENVALUES = Style(INK, "eigenvalues").dots(5)
SOLUTION = Style(INK).dots(13, "*")
GUIDE = Style(GREY, width=1.2)
LIMIT = Style(INK, line=":", width=1.6)
FAINT = Style(SKY, width=1.2, answer=True)  # other runs of AA, for comparison
