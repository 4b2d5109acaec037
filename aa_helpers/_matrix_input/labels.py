"""Detect and remove the titles, header rows and index columns of a table.

A row or column is dropped only if there is evidence that it holds labels. All other cells must be
numeric, so a typo is reported and not skipped.
"""

import re

from .limits import quote
from .numerals import MISSING
from .rows import SPARE, Row

_NUMBER = re.compile(r"[-+(]?[.,]?\d[-+\d.,/eEdDij)]*")
_R_LABEL = re.compile(r"\[\d+,\]|\[,\d+\]|\.\.\.\d+")
_STARTS_NUMERIC = re.compile(r"[-+.,(\[{$€£√ ]*[\d¼-¾⅐-⅞]")
# Attempts at a value, which must not pass for names.
_VALUE = re.compile(
    r"[-+]?(?:pi|π|eps|true|false|(?:\w+\.)?(?:sqrt|exp|log|sin|cos|tan)\(.*|(?:pi|π)[*/].*)|=.*",
    re.IGNORECASE,
)
# A name from another code page may have come out as symbols, but "≈1" is no name.
_LETTER = re.compile(r"[^\W\d_]|^[\x80-\uffff]\D*$")
_LONG_WORD = re.compile(r"[^\W\d_]{3}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_INDEX_NAME = re.compile(r"index|idx|id|rows?|row[._ ]?names?|n[or]\.?|unnamed: 0|\.\.\.1", re.I)
_INTEGER_CELL = re.compile(r"(?:^|\t)[-+]?\d+(?:\t|$)")


def strip_labels(rows: list[Row], spaced: bool) -> list[Row]:
    """Return the entries alone. `spaced` says that spaces separate the cells."""
    start = 0
    while start < min(len(rows), SPARE) and _is_heading(rows, start, spaced):
        start += 1
    if start == len(rows):
        cell = rows[0].without_first(_indent(rows[0])).first
        raise ValueError(
            f"The input has no row of numbers: on line {rows[0].line}, "
            f"{quote(cell)} is not a number."
        )
    above, body = rows[start - 1] if start else None, rows[start:]
    rows.clear()  # so that a row is freed as soon as its trimmed copy replaces it
    # A block that does not start in a spreadsheet's first column leaves empty ones.
    margin = min(_indent(row) for row in body)
    if margin:
        _drop_columns(body, margin)
        above = above.without_first(min(margin, _indent(above))) if above else None

    if len(body) > 1 and _is_numeric_header(body[0], body[1:]):
        above, body = body[0], body[1:]
    elif above is None or above.width != body[0].width:
        body = _without_bare_header(body, spaced)
    if above and not spaced and body[0].padded and above.width > body[0].width:
        raise ValueError(
            f"Line {body[0].line}: there is an empty cell under {quote(above.cells[-1])}."
        )
    if body[0].width > 1 and _has_index(above, body):
        _drop_columns(body, 1)
    return body


def _indent(row: Row) -> int:
    return len(row.text) - len(row.text.lstrip("\t"))


def _drop_columns(rows: list[Row], count: int) -> None:
    for index, row in enumerate(rows):
        rows[index] = row.without_first(count)


def _is_name(cell: str) -> bool:
    if _R_LABEL.fullmatch(cell) or _DATE.match(cell):
        return True
    is_value = _STARTS_NUMERIC.match(cell) or MISSING.fullmatch(cell) or _VALUE.fullmatch(cell)
    return not is_value and bool(_LETTER.search(cell))


def _is_heading(rows: list[Row], index: int, spaced: bool) -> bool:
    """Whether a row is a title or a header of names, as opposed to a mistyped first row."""
    row, last = rows[index], rows[-1]
    cells = [cell for cell in row.cells if cell]
    if _only_names(row):
        return True
    if row is last or _NUMBER.fullmatch(cells[0]):
        return False
    words = " ".join(cells)[:200].split()
    if not any(_is_name(word) and _LONG_WORD.search(word) for word in words):
        return False
    # What remains mixes words and other things: "Table 1", but also "row1 2 3" or "one 2".
    width = last.width - _indent(last)
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if _is_name(last.first):
        return len(cells) == 1 or (len(cells) != width and numbers < len(cells) - 1)
    if len(cells) == width:
        if not numbers and not any(MISSING.fullmatch(cell) for cell in cells):
            return True
        square_below = len(rows) - index - 1 == width
        return spaced and (square_below or _only_names(rows[index + 1]))
    return numbers < width


def _only_names(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell not in ("", "-")]  # "-" is "no unit"
    return bool(cells) and all(_is_name(cell) for cell in cells)


def _counts(cells: list[str], *starts: int) -> bool:
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in starts)


def _all_floats(rows: list[Row], skip: int = 0) -> bool:
    """pandas writes 1.0 for a float, so a bare 1 beside such cells is a label."""
    return not any(_INTEGER_CELL.search(row.text.split("\t", skip)[-1]) for row in rows)


def _is_numeric_header(top: Row, body: list[Row]) -> bool:
    """Whether a row such as ",0,1" is marked as a header, by its corner or by quotes."""
    cells, width = top.cells, body[0].width
    if top.quoted_last and not body[0].quoted_last and "".join(cells).isdigit():
        return len(cells) in (width, width - 1)
    index = [row.first for row in body]
    named = all(_is_name(cell) for cell in index)
    if len(cells) == width - 1:  # a printed data frame has no corner
        return _counts(cells, 0) and (named or (_counts(index, 0) and width > 2))
    if len(cells) != width or width == 1:
        return False
    corner, names = cells[0], cells[1:]
    if corner and not _INDEX_NAME.fullmatch(corner):
        return _is_name(corner) and width > 2 and _counts(names, 0) and names == index
    if named:
        return not corner or _counts(names, 0, 1)
    if width == 2 and names != ["0"]:
        return False
    return names == index or (_counts(names, 0, 1) and _counts(index, 0, 1))


def _without_bare_header(rows: list[Row], spaced: bool) -> list[Row]:
    """Deal with a first row like "0,1", which pandas writes with index=False."""
    top, body = rows[0], rows[1:]
    named = all(_is_name(row.first) for row in rows)
    cells = top.cells[named:]
    if not body or len(cells) < 2 or top.width != body[0].width:
        return rows
    # Beside row names, any whole numbers may be labels too, as in "year,2020,2021".
    if not (all(map(str.isdigit, cells)) if named else _counts(cells, 0, 1)):
        return rows
    from_zero, floats = _counts(cells, 0), _all_floats(body, named)
    if len(body) == len(cells):
        if from_zero and floats:
            return body
        doubtful = from_zero or floats or named
    else:
        doubtful = from_zero and floats and not spaced and len(rows) + len(cells) > 4
    if doubtful:
        raise ValueError(
            f"Line {top.line} is ambiguous: {quote(' '.join(top.cells))} may be column numbers "
            "or row 1 of the matrix. Delete a header (in pandas, header=False), or write the "
            "entries with a decimal point."
        )
    return rows


def _has_index(above: Row | None, body: list[Row]) -> bool:
    index, width = [row.first for row in body], body[0].width
    if all(_is_name(cell) for cell in index):
        return len(body) > 1 or above is not None
    if all(row.quoted_first and not row.quoted_last and row.first.isdigit() for row in body):
        return True  # R's row names
    counts, square = _counts(index, 0, 1), len(body) == width - 1
    if above and above.width == width:
        if above.cells[1:] == index or (_INDEX_NAME.fullmatch(above.first) and (counts or square)):
            return True
        if not above.first:
            if counts or len(body) != width:
                return True
            raise _doubtful_index(body)
    if above and above.width == width - 1 and counts:
        # R and pandas print no corner. A title of as many words leaves a square matrix whole.
        numbered = _counts(above.cells, 0) or _counts([c.lstrip("VX") for c in above.cells], 1)
        if numbered or (square and width > 2):
            return True
    if not counts or len(body) < 2:
        return False
    from_zero, floats = index[0] == "0", _all_floats(body, 1)
    if square and floats and (from_zero or above):
        return True
    if square and (from_zero or floats or above or len(body) > 2):
        raise _doubtful_index(body)
    if from_zero and floats and len(body) > 2 and not (above and above.width == width):
        raise _doubtful_index(body)
    return False


def _doubtful_index(body: list[Row]) -> ValueError:
    start = quote(" ".join(row.first for row in body[:5]))
    return ValueError(
        f"The first column is ambiguous: {start}, from row 1 (line {body[0].line}) down, may be "
        "row numbers or entries. Delete an index (in pandas, index=False), or write the entries "
        "with a decimal point."
    )
