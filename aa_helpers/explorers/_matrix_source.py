"""A control for the reader's own matrix: typed, uploaded, or passed in from code."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from .. import _arguments as require
from .._figures.code import Code, Reference
from .._figures.controls import TextOrFile
from .._matrix_input import file_bytes, parse_matrix, read_upload
from .._matrix_input.files import square_names
from .._matrix_input.limits import MAX_DENSE_ENTRIES, MAX_FILE_BYTES, MAX_NONZEROS, MAX_ROWS

_FILE_NAME = re.compile(r"[^\n;,\[]*\w\.[A-Za-z]{2,4}")


@dataclass(frozen=True)
class _Collection:
    """A file of several square matrices, kept so that another can be chosen."""

    path: str
    content: bytes = field(repr=False)
    names: list[str]


@dataclass(frozen=True, eq=False)
class Given:
    """A square matrix, or the reason why what the reader gave is not one."""

    origin: str
    code: str | Reference  # Python that gives it again
    matrix: Any = None
    problem: str = ""
    text: str | None = None
    collection: _Collection | None = None
    name: str = ""  # in that collection

    @property
    def menu(self) -> dict[str, Any]:
        return {"names": self.collection.names if self.collection else [], "chosen": self.name}


def _attempt(
    origin: str, code: str | Reference, read: Callable[[], Any], text: str | None = None
) -> Given:
    try:
        return Given(origin, code, _square(read()), text=text)
    except (ValueError, OSError) as error:
        return _refused(origin, code, error, text)


def _refused(
    origin: str, code: str | Reference, error: Exception, text: str | None = None
) -> Given:
    return Given(origin, code, problem=f"Cannot use {origin}: {str(error).rstrip('.')}.", text=text)


def _from_file(path: str, load: Callable[[], bytes]) -> Given:
    """Its matrix, or the first of its square matrices."""
    origin, code = (
        Path(path).name,
        repr(path) if _looks_like_file(path) else f"aa.read_matrix({path!r})",
    )
    try:
        names = square_names(content := load())
    except (ValueError, OSError) as error:
        return _refused(origin, code, error)
    if len(names) > 1:
        return _member(_Collection(path, content, names), names[0])
    return _attempt(origin, code, lambda: read_upload(origin, content))


def _member(collection: _Collection, name: str) -> Given:
    file, code = Path(collection.path).name, f"aa.read_matrix({collection.path!r}, name={name!r})"
    given = _attempt(
        f"{name} in {file}", code, lambda: read_upload(file, collection.content, name=name)
    )
    return replace(given, collection=collection, name=name)


def _beside_notebook(uploaded: Given) -> Given:
    """An upload is not kept, so code can find it only if the reader puts the file there."""
    return replace(uploaded, code=Code(str(uploaded.code), "put the file beside this notebook"))


def _looks_like_file(text: str) -> bool:
    return len(text) < 1000 and bool(_FILE_NAME.fullmatch(text))


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, RuntimeError):  # too long for a name, or the home of nobody
        return False


def _square(matrix: Any) -> Any:
    """A private copy in double precision."""
    if hasattr(matrix, "matvec"):
        raise ValueError(
            "it is an operator, with no entries to read. If it is your M, use "
            "ex.own_function(lambda x: M @ x + b, x0), which needs only products"
        )
    if not hasattr(matrix, "shape"):
        matrix = require.finite_array("the matrix", matrix)
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix is not square: its shape is {shape}")
    if not require.is_sparse(matrix):
        if shape[0] ** 2 > MAX_DENSE_ENTRIES:
            raise ValueError(f"a dense matrix may have at most {MAX_DENSE_ENTRIES:,} entries here")
        return require.finite_array("the matrix", matrix)
    if not 0 < shape[0] <= MAX_ROWS or matrix.nnz > MAX_NONZEROS:
        raise ValueError(
            f"the limits here are 1 to {MAX_ROWS:,} rows and {MAX_NONZEROS:,} nonzeros"
        )
    from scipy import sparse

    copy = sparse.csr_array(matrix).astype(complex if matrix.dtype.kind == "c" else float)
    if copy.nnz:
        require.finite_array("the matrix", copy.data)
    return copy


class MatrixSource(TextOrFile):
    label = "matrix"
    box_label = "Your matrix"
    menu_label = "Which matrix of the file"
    most_bytes = MAX_FILE_BYTES

    def __init__(self, default: str) -> None:
        # The browser knows a matrix by its number.
        self._numbers: WeakKeyDictionary[Given, int] = WeakKeyDictionary()
        self._count = count()
        self.default = self.typed(default)

    def checked(self, name: str, value: Any) -> Given:
        """Only this, which is reached from code alone, takes a string for the name of a file."""
        if isinstance(value, Given):
            return value
        if isinstance(value, str):
            given = self.default if value == self.default.text else self.typed(value)
            if not given.problem or not (_looks_like_file(value) or _is_file(value)):
                return given
        if isinstance(value, str | os.PathLike):
            return _from_file(os.fspath(value), lambda: file_bytes(value))
        return _attempt("the array passed in", Reference(value, "matrix"), lambda: value)

    def typed(self, text: str) -> Given:
        given = _attempt("the typed matrix", repr(text), lambda: parse_matrix(text), text=text)
        if not given.problem:
            return given
        advice = " To open a file, upload it." if _looks_like_file(text) else ""
        # Copied as code, it must still be text.
        return replace(given, code=f"aa.parse_matrix({text!r})", problem=given.problem + advice)

    def uploaded(self, name: str, content: bytes) -> Given:
        return _beside_notebook(_from_file(name, lambda: content))

    def menu(self, value: Given) -> dict[str, Any]:
        return value.menu

    def chosen(self, value: Given, name: str) -> Given:
        if value.collection and name in value.collection.names:
            member = _member(value.collection, name)
            return _beside_notebook(member) if isinstance(value.code, Code) else member
        return value  # the menu was of a file that has since been replaced

    def written(self, value: Given) -> str:
        return value.text or ""

    def as_code(self, value: Given) -> str:
        return value.code if isinstance(value.code, str) else value.code.code

    def note(self, value: Given) -> str:
        return f"{'Refused' if value.problem else 'Read'}: {value.origin}"

    def to_inputs(self, value: Given) -> list[Any]:
        if value not in self._numbers:
            self._numbers[value] = next(self._count)
        return [self._numbers[value]]

    def from_inputs(self, name: str, values: Sequence[Any]) -> Given:
        return {number: given for given, number in self._numbers.items()}[values[0]]
