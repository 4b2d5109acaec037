"""Matrix Market files.

They are read here because scipy.io.mmread starts threads, which Pyodide lacks. It also stops at
the first character it doesn't know, so it reads 1,5 and 1D3 as 1, and it ignores extra columns.
"""

import math
import re
from array import array
from collections.abc import Iterator

import numpy as np

from .arrays import Matrix, from_entries
from .decoding import Line, content_lines
from .limits import check_shape, damaged, quote
from .numerals import DECIMAL, decimal_mark, parse_number, with_decimal_point

BANNER = re.compile(r"%MatrixMarket[ \t]+(?=matrix|vector)([^\n]{0,200})", re.IGNORECASE)
_VALUES = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_INTEGER = re.compile(r"[0-9]{1,18}")
_PLAIN = re.compile(DECIMAL.replace("dD", ""))


def read_matrix_market(text: str) -> Matrix:
    layout, values, symmetry = _read_banner(text)
    lines = content_lines(text)
    sizes = _read_sizes(next(lines, None), layout)
    shape = sizes[:2]
    expected = _expected_entries(sizes, symmetry)
    mark = decimal_mark(_cells(text), " ") if _has_commas(text) else "."

    indices, numbers = array("i"), array("d")  # lists would take five times the memory
    bounds = shape if layout == "coordinate" else ()
    sides: dict[bool, int] = {}  # the first line on each side of the diagonal
    found = 0
    for found, (number, line) in enumerate(lines, 1):
        if found > expected:
            raise ValueError(f"Line {number}: there are more entries than the {expected} declared.")
        place, parts = _read_entry(number, line, bounds, values, mark)
        if bounds and symmetry != "general":
            row, column = place
            if row != column:
                sides.setdefault(row > column, number)
            elif symmetry == "skew-symmetric" and any(parts):
                raise ValueError(f"Line {number}: a skew-symmetric matrix has a zero diagonal.")
        indices.extend(place)
        numbers.extend(parts)
    if found < expected:
        raise damaged("Matrix Market", f"it declares {expected} entries but has {found}")
    if len(sides) == 2:  # mirroring could count entries twice
        raise ValueError(
            f"Lines {min(sides.values())} and {max(sides.values())} are on opposite sides of the "
            f"diagonal, but a {symmetry} file lists one triangle. Declare it as general."
        )
    entries = (
        np.asarray(numbers).view(complex if values == 2 else float) if values else np.ones(found)
    )
    if bounds:
        rows, columns = np.asarray(indices[::2]), np.asarray(indices[1::2])
        return from_entries(rows, columns, entries, shape, symmetry)
    if symmetry == "general":
        return entries.reshape(shape, order="F")
    columns, rows = np.triu_indices(shape[0], int(symmetry == "skew-symmetric"))
    return from_entries(rows, columns, entries, shape, symmetry).toarray()


def _read_banner(text: str) -> tuple[str, int, str]:
    banner = next(BANNER.finditer(text))[1]
    match banner.lower().split():
        case ["matrix", "coordinate" | "array" as layout, field, symmetry] if (
            field in _VALUES and symmetry in _SYMMETRIES and (layout, field) != ("array", "pattern")
        ):
            return layout, _VALUES[field], symmetry
    raise ValueError(
        f"The Matrix Market header {quote(banner)} is not understood. "
        "An example is '%%MatrixMarket matrix coordinate real general'."
    )


def _read_sizes(line: Line | None, layout: str) -> tuple[int, ...]:
    if line is None:
        raise damaged("Matrix Market", "the line with the size is missing")
    names = ["rows", "columns", "entries"] if layout == "coordinate" else ["rows", "columns"]
    cells = line[1].split(None, 3)
    if len(cells) != len(names) or not all(map(_INTEGER.fullmatch, cells)):
        raise ValueError(
            f"Line {line[0]}: {quote(line[1])} should give the numbers of {', '.join(names)}."
        )
    return tuple(map(int, cells))


def _expected_entries(sizes: tuple[int, ...], symmetry: str) -> int:
    """Check the declared size, and return the number of lines that it calls for."""
    rows, columns, *entries = sizes
    mirrored = symmetry != "general"
    if mirrored and rows != columns:
        raise ValueError(f"A {symmetry} matrix must be square, not {rows} x {columns}.")
    if entries:
        at_least = max(entries[0], 2 * entries[0] - rows) if mirrored else entries[0]
        check_shape((rows, columns), at_least)
        return entries[0]
    check_shape((rows, columns))
    if not mirrored:
        return rows * columns
    return rows * (rows - 1) // 2 + (0 if symmetry == "skew-symmetric" else rows)


def _has_commas(text: str) -> bool:
    return bool(re.search(r"^[^%#,\n]*,", text, re.MULTILINE)) if "," in text else False


def _cells(text: str) -> Iterator[tuple[int, str]]:
    for number, line in content_lines(text):
        for cell in line.split(None, 4):
            if not cell.isdigit():
                yield number, cell


def _read_entry(
    number: int, line: str, bounds: tuple[int, ...], values: int, mark: str
) -> tuple[list[int], list[float]]:
    cells = line.split(None, 4)
    if len(cells) != len(bounds) + values:
        raise ValueError(
            f"Line {number}: the header calls for {len(bounds) + values} numbers on a line, "
            f"but this one is {quote(line)}."
        )
    place, parts = [], []
    for cell, bound in zip(cells, bounds, strict=False):
        if not (_INTEGER.fullmatch(cell) and 1 <= (index := int(cell)) <= bound):
            raise ValueError(f"Line {number}: the index {quote(cell)} is not in 1 to {bound}.")
        place.append(index - 1)
    for cell in cells[len(bounds) :]:
        if mark == "." and _PLAIN.fullmatch(cell) and math.isfinite(plain := float(cell)):
            parts.append(plain)
            continue
        try:
            value = parse_number(with_decimal_point(cell, mark))
        except ValueError as error:
            raise ValueError(f"Line {number}: {quote(cell)} {error}.") from None
        if isinstance(value, complex):
            raise ValueError(f"Line {number}: {quote(cell)} is not a real number.")
        parts.append(value)
    return place, parts
