"""Read matrices as people type and save them. docs/matrix-input.md lists the forms."""

import os
from pathlib import Path

import numpy as np

from .arrays import Matrix, finish
from .decoding import decode
from .files import read_file
from .limits import (
    MAX_DENSE_ENTRIES,
    MAX_FILE_BYTES,
    MAX_NONZEROS,
    MAX_ROWS,
    check_bytes,
    check_shape,
)
from .text import read_text

__all__ = [
    "MAX_DENSE_ENTRIES",
    "MAX_FILE_BYTES",
    "MAX_NONZEROS",
    "MAX_ROWS",
    "parse_matrix",
    "read_matrix",
    "read_upload",
]


def parse_matrix(text: str) -> np.ndarray:
    """Read a typed or pasted matrix, without evaluating anything.

    Parameters
    ----------
    text : str
        MATLAB notation, nested lists, an array as NumPy, MATLAB, R or pandas prints it, or
        cells from a spreadsheet. An entry is a decimal, a fraction or a complex number.

    Returns
    -------
    numpy.ndarray
        Two-dimensional, not necessarily square. It is float64, or complex128 if an entry is
        written as a complex number.

    Raises
    ------
    ValueError
        If the text is malformed, ambiguous or too large, or an entry is missing or not finite.
        The message is plain text and names the cause and the row or line.

    Examples
    --------
    >>> parse_matrix("[1/2 1/4; 0 -1e-1]").tolist()
    [[0.5, 0.25], [0.0, -0.1]]
    """
    check_bytes(len(text), "The text")
    data = text.encode(errors="replace")
    check_bytes(len(data), "The text")
    matrix = finish(read_text(decode(data), typed=True))
    if isinstance(matrix, np.ndarray):
        return matrix
    check_shape(matrix.shape)  # pasted Matrix Market
    return matrix.toarray()


def read_matrix(path: str | os.PathLike) -> Matrix:
    """Read a matrix from a file, without unpickling anything.

    Parameters
    ----------
    path : str or os.PathLike
        A Matrix Market, ``.npy``, ``.npz`` or ``.mat`` file, or delimited text such as CSV,
        each optionally gzipped. Titles, headers and row labels are dropped.

    Returns
    -------
    numpy.ndarray or scipy.sparse.csr_array
        Sparse if the file is, and not necessarily square. It is float64, or complex128 if the
        file is complex.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous, or an entry is missing or not finite. Also past the
        limits: 20 MB, 100,000 rows or columns, and a million dense entries or nonzeros. The
        message is plain text and names the cause and, where there is one, the row or line.
    OSError
        If the file can't be opened.
    """
    path = Path(path).expanduser()
    with path.open("rb") as stream:
        check_bytes(os.fstat(stream.fileno()).st_size)
        # A pipe reports no size, so the read is bounded too.
        return finish(read_file(path.name, stream.read(MAX_FILE_BYTES + 1)))


def read_upload(name: str, data: bytes | memoryview) -> Matrix:
    """Read an uploaded file from its name and content, as `read_matrix` reads a saved one."""
    check_bytes(len(data))
    return finish(read_file(name, bytes(data)))
