"""Choose the reader for a file by its content, since names are often wrong."""

import gzip
import io
import re
import zlib

from .arrays import Matrix
from .decoding import decode
from .limits import MAX_FILE_BYTES, check_bytes
from .matlab4 import is_mat4, read_mat4
from .matlab5 import is_mat5, read_mat5
from .matrix_market import BANNER
from .messages import damaged
from .numpy_files import NPY_MAGIC, SPREADSHEET, read_npy, read_npz
from .text import read_text

_HDF5 = rb"MATLAB 7\.3|(?s:.{512})?\x89HDF\r\n"
_REFUSED = (
    (_HDF5, "HDF5 and v7.3 .mat files are not read. Use save(..., '-v7')."),
    (rb"\xd0\xcf\x11\xe0", SPREADSHEET),
    (rb"\x80[\x02-\x05]", "Pickles are not read, since they can run code. Use numpy.save."),
    (
        rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|(?s:.{257})ustar[\0 ]",
        "This is an archive. Unpack it first.",
    ),
    (rb"%PDF-", "PDF files are not read. Copy the matrix and paste it as text."),
)


def read_file(name: str, data: bytes) -> Matrix:
    check_bytes(len(data))
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data)
    for signature, message in _REFUSED:
        if re.match(signature, data):
            raise ValueError(message)
    if data.startswith(NPY_MAGIC):
        return read_npy(data)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz(data)
    if is_mat5(data):
        return read_mat5(data)
    if is_mat4(data):
        return read_mat4(data)
    extension = name.lower().removesuffix(".gz").rpartition(".")[2]
    if extension in ("npy", "npz") or (extension == "mat" and data.startswith(b"MATLAB")):
        raise damaged(f".{extension}", "its header can't be read")
    text = decode(data)
    del data  # frees a decompressed copy
    if extension in ("mtx", "mm") and not BANNER.search(text):
        # Read as a table, its indices would become entries.
        raise ValueError(
            "Line 1 should be a '%%MatrixMarket matrix ...' header, but there is none."
        )
    return read_text(text, typed=False)


def _gunzip(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            expanded = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise damaged("gzip", error) from error
    check_bytes(len(expanded), "The decompressed file")
    return expanded
