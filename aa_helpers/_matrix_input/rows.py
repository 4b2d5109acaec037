"""`Row`, a row of unparsed cells, and helpers shared by the bracket and table readers."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .limits import MAX_DENSE_ENTRIES, MAX_ROWS, check_count, quote

# Room for titles and labels. The exact limits apply once those are gone.
SPARE = 100
_MAX_PIECES = 3 * MAX_ROWS + SPARE  # "1 + 2i" is three pieces

_SPACED_FRACTION = re.compile(r"(?<=[\d.]) {0,9}/ {0,9}(?=[-+\d.])")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) {1,40}([-+]) {1,40}(?=[\d.][\d.eE+-]{0,40}[ij])")
_THOUSANDS = re.compile(r",0\d\d(?!\d)(?<=\d,0\d\d)")


class Row(NamedTuple):
    line: int
    text: str  # cells joined by tabs: a million separate strings would take 70 MB
    quoted_first: bool = False
    quoted_last: bool = False
    padded: bool = False  # empty cells were trimmed from its end

    @property
    def cells(self) -> list[str]:
        return self.text.split("\t")

    @property
    def first(self) -> str:
        return self.text.partition("\t")[0]

    @property
    def width(self) -> int:
        return self.text.count("\t") + 1

    def without_first(self, count: int = 1) -> "Row":
        return self._replace(text="\t".join(self.cells[count:]))


def collect(rows: Iterable[Row]) -> list[Row]:
    """List the rows, but stop as soon as they are past the limits."""
    kept: list[Row] = []
    entries = 0
    for row in rows:
        kept.append(row)
        entries += row.width - 1  # the first cell may be a label
        if len(kept) > MAX_ROWS + SPARE:
            check_count(len(kept), MAX_ROWS, "rows")
        if entries > MAX_DENSE_ENTRIES + 2 * MAX_ROWS:
            check_count(entries, MAX_DENSE_ENTRIES, "entries in a dense matrix")
    if not kept:
        raise ValueError("The input is empty: it holds no numbers.")
    return kept


def check_width(text: str, delimiter: str | None) -> None:
    """Refuse an enormous line before it is cut into millions of strings."""
    if len(text) > _MAX_PIECES:
        pieces = text.count(delimiter) if delimiter else len(text.split(None, _MAX_PIECES))
        if max(pieces, text.count("/"), text.count("(")) > _MAX_PIECES:
            check_count(_MAX_PIECES, MAX_ROWS, "columns")


def close_gaps(text: str) -> str:
    """Write "2 / 3" and "1 + 2i" without spaces, so that spaces only separate entries."""
    if "/" in text:
        text = _SPACED_FRACTION.sub("/", text)
    if "i" in text or "j" in text:
        text = _SPACED_COMPLEX.sub(r"\1", text)
    return text


def refuse_thousands(line: int, text: str) -> None:
    """Where commas separate entries, "1,000" would become the two entries 1 and 0."""
    if match := _THOUSANDS.search(text):
        value = quote(text[max(match.start() - 3, 0) : match.end()])
        raise ValueError(
            f"Line {line}: the comma in {value} is ambiguous: it may group thousands or "
            "separate entries. Write numbers without thousands separators."
        )
