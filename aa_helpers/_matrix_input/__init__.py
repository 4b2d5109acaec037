"""Read matrices as people type and save them. docs/matrix-input.md lists the forms."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from .arrays import Matrix, finish
from .decoding import decode
from .files import read_file
from .limits import MAX_FILE_BYTES, check_bytes, check_shape
from .text import read_text


def parse_matrix(text: str) -> np.ndarray:
    """Read a typed or pasted matrix, without evaluating anything.

    It takes MATLAB notation such as ``"[1/2 1/4; 0 -1e-1]"``, nested lists, an array as NumPy,
    MATLAB, R or pandas prints it, or cells from a spreadsheet. The result is two-dimensional and
    not necessarily square. It is float64, or complex128 if an entry is written as complex.

    Raises:
        ValueError: If the text is malformed, ambiguous or too large, or an entry is missing or not
            finite. The message is plain text and names the cause and the row or line.
    """
    check_bytes(len(text), "The text")
    data = text.encode(errors="replace")
    check_bytes(len(data), "The text")
    matrix = finish(read_text(decode(data), typed=True))
    if isinstance(matrix, np.ndarray):
        return matrix
    check_shape(matrix.shape)  # a pasted sparse file
    return matrix.toarray()


def read_matrix(path: str | os.PathLike, *, name: str | None = None) -> Matrix:
    """Read a matrix from a file, without unpickling anything.

    The result is a `scipy.sparse.csr_array` if the file is sparse, and is not necessarily square.
    It is float64, or complex128 if the file is complex.

    Args:
        path: A Matrix Market, Harwell-Boeing, ``.npy``, ``.npz`` or ``.mat`` file, or delimited
            text such as CSV, each optionally gzipped. Titles, headers and row labels are dropped.
        name: Which array of an ``.npz`` or ``.mat`` file to read, such as ``"K"`` or
            ``"Problem.b"``. By default it is the only square matrix, or else the only matrix.

    Raises:
        ValueError: If the file is damaged or ambiguous, or an entry is missing or not finite. Also
            past the limits: 20 MB, 100,000 rows or columns, and a million dense entries or
            nonzeros. The message names the cause and, where there is one, the row or line.
        OSError: If the file can't be opened.
    """
    if not isinstance(name, str | None):
        raise TypeError(f"name must be a string, not {type(name).__name__}.")
    return finish(read_file(Path(path).name, file_bytes(path), name))


def read_upload(filename: str, data: bytes | memoryview, *, name: str | None = None) -> Matrix:
    """Read an uploaded file from its name and content, as `read_matrix` reads a saved one."""
    return finish(read_file(filename, data, name))


def file_bytes(path: str | os.PathLike) -> bytes:
    """The content of a saved file, for `square_names` and `read_upload`."""
    with Path(path).expanduser().open("rb") as stream:
        check_bytes(os.fstat(stream.fileno()).st_size)
        return stream.read(MAX_FILE_BYTES + 1)  # a pipe reports no size, so the read is bounded too
