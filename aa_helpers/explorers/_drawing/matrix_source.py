"""A control for the reader's own matrix: typed, uploaded, or passed in from code."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from scipy import sparse

from ... import _arguments as check
from ..._matrix_input import (
    MAX_DENSE_ENTRIES,
    MAX_NONZEROS,
    MAX_ROWS,
    parse_matrix,
    read_matrix,
    read_upload,
)
from .controls import Control
from .page import button


@dataclass(frozen=True, eq=False)
class Given:
    """A square matrix, or the reason why what the reader gave is not one."""

    origin: str
    matrix: Any = None
    problem: str = ""
    text: str | None = None


def _attempt(origin: str, read: Callable[[], Any], text: str | None = None) -> Given:
    try:
        return Given(origin, _square(read()), text=text)
    except (ValueError, OSError) as error:
        return Given(origin, problem=f"Cannot use {origin}: {str(error).rstrip('.')}.", text=text)


def _square(matrix: Any) -> Any:
    """A private copy in double precision."""
    if not hasattr(matrix, "shape"):
        matrix = check.finite_array("the matrix", matrix)
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix is not square: its shape is {shape}")
    if not sparse.issparse(matrix):
        if shape[0] ** 2 > MAX_DENSE_ENTRIES:
            raise ValueError(f"a dense matrix may have at most {MAX_DENSE_ENTRIES:,} entries here")
        return check.finite_array("the matrix", matrix)
    if not 0 < shape[0] <= MAX_ROWS or matrix.nnz > MAX_NONZEROS:
        raise ValueError(
            f"the limits here are 1 to {MAX_ROWS:,} rows and {MAX_NONZEROS:,} nonzeros"
        )
    copy = sparse.csr_array(matrix).astype(complex if matrix.dtype.kind == "c" else float)
    if copy.nnz:
        check.finite_array("the matrix", copy.data)
    return copy


class MatrixSource(Control):
    wide, label = True, "matrix"

    def __init__(self, default: str) -> None:
        self.default = self.checked("matrix", default)

    def checked(self, name: str, value: Any) -> Given:
        if isinstance(value, Given):
            return value
        if isinstance(value, str):
            return _attempt("the typed matrix", lambda: parse_matrix(value), text=value)
        if isinstance(value, os.PathLike):
            return _attempt(Path(value).name, lambda: read_matrix(value))
        return _attempt("the array passed in", lambda: value)

    def written(self, value: Given) -> str:
        return value.origin

    def mount(self, value: Given, changed: Callable[[], None]) -> widgets.Widget:
        def use(given: Given) -> None:
            self.show(given)
            changed()

        def uploaded(change: Any) -> None:
            for file in change.new:
                given = _attempt(file["name"], partial(read_upload, file["name"], file["content"]))
                self.upload.value = ()  # frees the bytes, and lets the same file be sent again
                use(given)

        self.box = widgets.Textarea(rows=3, placeholder="[2/3 1/4; 0 1/3]", tooltip="Your matrix")
        self.upload, self.origin = widgets.FileUpload(description="Upload"), widgets.HTML()
        self.upload.observe(uploaded, "value")
        typed = button("Use what I typed", lambda: use(self.checked("matrix", self.box.value)))
        self.show(value)
        actions = widgets.Box([typed, self.upload, self.origin.add_class("aa-status")])
        return widgets.VBox([self.box, actions.add_class("aa-tools")]).add_class("aa-source")

    def show(self, value: Given) -> None:
        self.value = value
        if value.text is not None:
            self.box.value = value.text
        self.origin.value = escape(f"{'Refused' if value.problem else 'Read'}: {value.origin}")
