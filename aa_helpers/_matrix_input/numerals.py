"""Parse cells of text as numbers, with regular expressions. Nothing is evaluated as code."""

import cmath
import re
from collections.abc import Iterable

import numpy as np

from .limits import check_shape, quote
from .rows import Row

_UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
DECIMAL = rf"[-+]?{_UNSIGNED}"
_PART = rf"{_UNSIGNED}(?:/{DECIMAL})?"
_REAL = re.compile(rf"[-+]?{_PART}")
# "1/2i" is left out, because MATLAB and Python read it as 1/(2i).
_COMPLEX = re.compile(rf"(?:([-+]?{_PART}) *(?=[-+]))?(\+?-|\+|) *({_UNSIGNED})(?:\*?[ijJ]|im)")
# Fortran drops the E from an exponent of three digits. Anything looser may be a difference.
_FORTRAN = re.compile(r"([-+]?[0-9]?\.[0-9]{3,})([-+][1-9][0-9]{2})")
_NOT_PLAIN = re.compile(r"[^-+0-9.eE\t]")
_LONGEST = 2000  # more than the exact decimal expansion of any float

MISSING = re.compile(
    r"[-+]?(?:(?:np\.|numpy\.|math\.)?(?:nan|inf)|infinity|∞|<?na>?|n/a|none|null|missing|#.*)",
    re.IGNORECASE,
)
_ELLIPSES = ("...", "..", "⋮", "⋯", "⋱")

_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{decimal}]\d*)?")
    for mark, decimal in (",.", ".,")
}
# Swiss 1'234.5 and French 1 234,5. With a decimal point, "1 234" may well be two entries.
_OTHER_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, groups in ((".", "'’"), (",", "'’ "))
}


def parse_number(cell: str) -> float | complex:
    """Read one cell. The error is the end of a sentence that starts with the cell."""
    if len(cell) > _LONGEST:
        raise ValueError("is too long for a number")
    value: float | complex
    if _REAL.fullmatch(cell):
        value = _real(cell)
    elif match := _FORTRAN.fullmatch(cell):
        value = float("e".join(match.groups()))
    elif match := _COMPLEX.fullmatch(cell[1:-1] if cell[:1] + cell[-1:] == "()" else cell):
        real, sign, imaginary = match.groups()
        value = complex(_real(real or "0"), _real(sign[-1:] + imaginary))
    else:
        raise ValueError(_why_not(cell))
    if not cmath.isfinite(value):
        raise ValueError("is not finite: it is too large for double precision")
    return value


def _real(text: str) -> float:
    top, _, bottom = text.lower().replace("d", "e").partition("/")
    divisor = float(bottom or 1)
    if divisor == 0:
        raise ValueError("divides by zero")
    return float(top) / divisor if cmath.isfinite(divisor) else divisor


def _why_not(cell: str) -> str:
    if not cell:
        return "is an empty cell. Write 0 for a zero"
    if cell in _ELLIPSES:
        return "stands for entries that were left out. Save the whole matrix to a file"
    if cell in ("+", "-"):
        return (
            "is ambiguous: sums are not evaluated, and a sign must have no space after it, as in -2"
        )
    if re.fullmatch(r"[-+]?\d*\.\d*[-+]\d+", cell):
        return "is ambiguous: sums are not evaluated, and a Fortran exponent needs its E here"
    if MISSING.fullmatch(cell):
        return "is not a finite number"
    return "is not a number"


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """Decide from all the (line, cell) pairs whether "." or "," is the decimal mark."""
    proven: dict[str, tuple[int, str]] = {}  # a cell in which this mark has to be decimal
    unclear: dict[str, tuple[int, str]] = {}  # a cell like 1,234 or 1.234
    grouping = integers = False
    for line, cell in cells:
        if len(cell) > _LONGEST:
            continue
        integers |= cell.lstrip("+-").isdigit()
        for mark, other in (",.", ".,"):
            if mark not in cell:
                continue
            if not _GROUPED[mark].fullmatch(cell):
                if other not in cell:
                    proven.setdefault(mark, (line, cell))
            elif other in cell or cell.count(mark) > 1:
                proven.setdefault(other, (line, cell))
                grouping = True
            else:
                unclear.setdefault(mark, (line, cell))
    if len(proven) == 2:
        (line, cell), (other_line, other_cell) = proven[","], proven["."]
        raise ValueError(
            f"Line {line}: {quote(cell)} has a decimal comma, but {quote(other_cell)} on line "
            f"{other_line} has a decimal point. Use one decimal mark throughout."
        )
    if grouping:
        return next(iter(proven))
    if "," in proven:
        mark, doubt = ",", unclear.get(".")
    elif "." in proven:  # spreadsheets do put 1,234 beside 0.5
        mark, doubt = ".", None if delimiter in ",\t" else unclear.get(",")
    elif delimiter != ";":
        mark, doubt = ".", unclear.get(",")
    elif "," in unclear:  # semicolons are used where the comma is decimal
        mark, doubt = ",", unclear.get(".")
    else:
        mark, doubt = ".", unclear.get(".") if integers else None
    if doubt:
        raise ValueError(
            f"Line {doubt[0]}: {quote(doubt[1])} is ambiguous: the mark may be decimal or group "
            "thousands. Remove thousands separators, or give a decimal number one more digit."
        )
    return mark


def with_decimal_point(cell: str, mark: str) -> str:
    if len(cell) > _LONGEST:
        return cell
    group = "." if mark == "," else ","
    if _GROUPED[group].fullmatch(cell) or _OTHER_GROUPED[mark].fullmatch(cell):
        cell = re.sub(f"[{group}'’ ]", "", cell)
    return cell.replace(mark, ".")


def to_array(rows: list[Row], delimiter: str = " ") -> np.ndarray:
    """Convert rows that hold nothing but entries."""
    width = rows[0].width
    check_shape((len(rows), width))
    mark = "."
    if delimiter == ";" or any("," in row.text for row in rows):
        mark = decimal_mark(((row.line, cell) for row in rows for cell in row.cells), delimiter)
    matrix = np.empty((len(rows), width))
    for index, row in enumerate(rows):
        values = _plain_values(row, mark)
        if values is None:
            values = _checked_values(row, index + 1, mark)
        if len(values) != width:
            trimmed = row.padded if len(values) < width else rows[0].padded
            raise ValueError(
                f"The rows differ in length: row {index + 1} (line {row.line}) has {len(values)} "
                f"and row 1 (line {rows[0].line}) has {width} entries."
                + (" The shorter one ends in an empty cell." if trimmed else "")
            )
        if values.dtype.kind == "c":
            matrix = matrix.astype(complex, copy=False)
        matrix[index] = values
    return matrix


def _plain_values(row: Row, mark: str) -> np.ndarray | None:
    """The fast way, for a row of ordinary decimals."""
    text = row.text.replace(mark, ".")
    if _NOT_PLAIN.search(text) or (mark == "," and "." in row.text):
        return None
    try:
        values = np.array([float(cell) for cell in text.split("\t")])
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _checked_values(row: Row, index: int, mark: str) -> np.ndarray:
    values = []
    for column, cell in enumerate(row.cells, 1):
        try:
            values.append(parse_number(with_decimal_point(cell, mark)))
        except ValueError as error:
            raise ValueError(
                f"In row {index}, column {column} (line {row.line}), {quote(cell)} {error}."
            ) from None
    return np.array(values)
