"""Seeded random matrices, written in each form and read back exactly."""

import gzip
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from aa_helpers._matrix_input import parse_matrix, read_matrix


def matrices(complex_too=True):
    rng = np.random.default_rng(2024)
    for trial in range(30):
        shape = rng.integers(2, 9, size=2)
        matrix = rng.normal(size=shape) * 10.0 ** rng.integers(-12, 12, size=shape)
        if trial % 3 == 0:
            matrix = rng.integers(-999, 999, size=shape) / 16
        if complex_too and trial % 4 == 0:
            matrix = matrix + 1j * rng.permutation(matrix)
        yield np.where(rng.random(shape) < 0.2, 0, matrix)


def table(matrix, delimiter, cell=str, header=None, label=None, newline="\n"):
    rows = [[cell(value) for value in row] for row in matrix.tolist()]
    if label:
        rows = [[label(index), *row] for index, row in enumerate(rows)]
    if header:
        corner, name = header
        rows.insert(0, [*corner, *map(name, range(matrix.shape[1]))])
    return newline.join(delimiter.join(row) for row in rows)


def comma(value):
    return str(value).replace(".", ",")


def printed(show, matrix):
    with np.printoptions(floatmode="unique", threshold=sys.maxsize, linewidth=60):
        return show(matrix)


def r_name(index):
    return f'"V{index + 1}"'


def r_label(index):
    return f'"{index + 1}"'


TEXT = {
    "matlab": lambda a: "A = [" + table(a, " ", newline="; ").replace("j", "i") + "];",
    "list": lambda a: str(a.tolist()),
    "print": lambda a: printed(str, a),
    "repr": lambda a: printed(repr, a),
    "spreadsheet": lambda a: table(a, "\t", newline="\r\n"),
    "pdf": lambda a: table(a, "\xa0").replace("-", "\u2212"),
    "pandas": lambda a: table(a, ",", header=([""], str), label=str),
    "write.csv": lambda a: table(a, ",", header=(['""'], r_name), label=r_label),
    "write.csv2": lambda a: table(a, ";", comma, header=(['""'], r_name), label=r_label),
    "write.table": lambda a: table(a, " ", header=([], r_name), label=r_label),
    "R print": lambda a: table(
        a, "  ", header=([""], lambda j: f"[,{j + 1}]"), label=lambda i: f"[{i + 1},]"
    ),
    "excel": lambda a: "sep=;\r\nTitle;;\r\n" + table(a, ";", comma, newline=";;\r\n"),
    "quoted": lambda a: table(a, ",", lambda value: f'"{value}"'),
}
REAL_TEXT = {
    "fractions": lambda a: table(a, " ", lambda value: str(Fraction(value))),
    "fortran": lambda a: table(a, " ", lambda value: f"{value:.17E}".replace("E", "D")),
    "tabs and commas": lambda a: table(a, "\t", lambda value: comma(f"{value:.17e}")),
}
DENSE_FILES = {
    "a.txt": np.savetxt,
    "a.csv.gz": lambda path, a: np.savetxt(path, a, delimiter=",", header="a comment"),
    "a.npy": np.save,
    "a.npz": np.savez_compressed,
}
FILES = {
    "a.mtx": scipy.io.mmwrite,
    "a.mat": lambda path, a: scipy.io.savemat(path, {"A": a}),
    "packed.mat": lambda path, a: scipy.io.savemat(path, {"A": a}, do_compression=True),
    "old.mat": lambda path, a: scipy.io.savemat(path, {"A": a}, format="4"),
}


@pytest.mark.parametrize("form", [*TEXT, *REAL_TEXT])
def test_text(form, tmp_path):
    path = tmp_path / "A.TXT"
    for trial, matrix in enumerate(matrices(complex_too=form in TEXT)):
        text = (TEXT | REAL_TEXT)[form](matrix)
        np.testing.assert_array_equal(parse_matrix(text), matrix, strict=True)
        path.write_bytes(text.encode(["utf-8", "utf-8-sig", "utf-16"][trial % 3]))
        np.testing.assert_array_equal(read_matrix(path), matrix, strict=True)


@pytest.mark.parametrize("name", [*DENSE_FILES, *FILES])
def test_dense_files(name, tmp_path):
    for matrix in matrices():
        (DENSE_FILES | FILES)[name](tmp_path / name, matrix)
        np.testing.assert_array_equal(read_matrix(tmp_path / name), matrix, strict=True)


@pytest.mark.parametrize("name", [*FILES, "csr.npz", "csc.npz", "coo.npz", "bsr.npz", "dia.npz"])
def test_sparse_files(name, tmp_path):
    path = tmp_path / name
    for trial, matrix in enumerate(matrices()):
        sparse = scipy.sparse.coo_array(matrix)
        if name in FILES:
            FILES[name](path, sparse)
        else:
            scipy.sparse.save_npz(path, sparse.asformat(path.stem))
        if trial % 2:
            path.write_bytes(gzip.compress(path.read_bytes()))
        result = read_matrix(path)
        assert isinstance(result, scipy.sparse.csr_array)
        np.testing.assert_array_equal(result.toarray(), matrix, strict=True)
