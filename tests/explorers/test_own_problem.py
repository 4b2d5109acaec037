import csv
import io
import math
import pathlib
import re
import tracemalloc

import numpy as np
import pytest
from lessons import drawn
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.io import mmwrite, savemat
from scipy.sparse.linalg import aslinearoperator

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures.service import Service
from aa_helpers._theory.gmres import gmres_norms


def outcomes(explorer):
    return {row[0].split()[0]: row[1] for row in explorer._state.scene.picture.report[1:]}


def upload(explorer, name, content):
    message = {"kind": "upload", "id": "1", "input": "matrix", "file": name, "typed": False}
    service = Service(explorer._state, lambda *_: None)
    service.receive(message | {"offset": 0, "last": False}, content[:3])
    service.receive(message | {"offset": 3, "last": True}, content[3:])


def test_histories_are_saved_with_every_digit(tmp_path):
    ex.own_function(np.cos, [1, 2], m=2).save(tmp_path / "h.csv")
    rows = list(csv.DictReader((tmp_path / "h.csv").read_text().splitlines()))
    for column, m in (("plain", 0), ("AA(2)", 2)):
        saved = [float(row[column]) for row in rows if row[column]]
        assert_array_equal(saved, aa.anderson(np.cos, [1, 2], m).residual_norms)


def test_an_exception_is_shown_as_the_readers():
    def my_map(x):
        raise KeyError("<b>")

    explorer = ex.own_function(my_map, 1)
    assert "Your function raised KeyError" in explorer.verdict and "of my_map" in explorer.verdict
    assert "of my_map" in ex.own_function(lambda x: my_map(2 * x), 1).verdict

    def singular(x):
        return np.linalg.solve(np.zeros((2, 2)), x)

    assert "of singular" in ex.own_function(lambda x: singular(2 * x), [1, 2]).verdict


@pytest.mark.parametrize(
    ("q", "words"),
    [
        (lambda x: x[:1], "shape of x0, (2,), but it returned (1,)"),
        (lambda x: None, "must be a number"),
        (lambda x: x * np.nan, "q(x0) is NaN"),
        (lambda x: x**2 + 1, "diverges"),
        (lambda x: 0.5j * x + 1, "0.8+0.4j"),
        (lambda x: x / 2 + 1e200, "converges"),
        (lambda x: x, "converges in 1 evaluation of q"),
        (lambda x: np.cos(x.astype(np.float32)), "rounding level of q, in single precision"),
        (lambda x: np.cos(x).view(np.matrix), "AA(3) converges"),
    ],
)
def test_awkward_functions(q, words):
    assert words in ex.own_function(q, [3, 4]).verdict


def root(x):
    return math.sqrt(x)


def height(x):
    return x - math.log(x)


def test_the_safeguard_sees_the_readers_errors_and_its_steps_are_ringed(tmp_path):
    explorer = ex.own_function(root, 0.05)
    assert re.search("function raised ValueError at .* of root .* safeguard=True", explorer.verdict)
    explorer.set(safeguard=True)
    assert explorer.verdict.startswith("AA(3) converges in 12 evaluations")
    assert drawn(explorer, "fell back on the plain step")[0].tolist() == [2]
    explorer.save(tmp_path / "h.csv")
    rows = csv.DictReader((tmp_path / "h.csv").read_text().splitlines())
    assert [row["k"] for row in rows if row["fell back"] == "1"] == ["2"]


def test_an_error_is_put_down_to_whoever_raised_it():
    def fickle(x):  # the safeguard forgives its error, and then the solver refuses its result
        return root(x) if x < 0.4 else [1, 2]

    assert "⚠ The solver cannot go on" in ex.own_function(fickle, 0.05, safeguard=True).verdict
    assert (
        "Your objective raised KeyError" in ex.own_function(np.cos, 1, objective=_missing).verdict
    )
    assert "must return one number" in ex.own_function(np.cos, [1, 2], objective=abs).verdict
    assert "Your function raised TypeError: " in ex.own_function(math.sqrt, [1, 2]).verdict
    for wrong in ({"objective": 1}, {"atol": -1}, {"safeguard": height}):
        with pytest.raises(ValueError, match=min(wrong)):
            ex.own_function(np.cos, 1, **wrong)


def _missing(x):
    return {}["key"]


class Labelled(list):
    """As much of a pandas Series as the solver looks at."""

    def __init__(self, values, labels):
        super().__init__(values)
        self.axes = [labels]


def test_labels_in_another_order_are_refused():
    x0 = Labelled([1, 2], "ab")
    assert "converges" in ex.own_function(lambda x: Labelled(x / 2, "ab"), x0).verdict
    assert "labels in another order" in ex.own_function(lambda x: Labelled(x / 2, "ba"), x0).verdict


def test_a_converged_run_still_shows_its_doubts():
    def q(x):
        return np.array([1e5, 0.9 * x[1] + 1e-8])

    assert "has not converged" in ex.own_function(q, [0, 0]).verdict


@pytest.mark.parametrize(
    "values", [{}, {"objective": None}, {"safeguard": True}, {"atol": 2.5e-3, "m": 1}]
)
def test_copy_as_code_repeats_the_guards(values):
    explorer = ex.own_function(root, 0.05, objective=height, atol=3.0)
    explorer.set(**{"atol": 1e-7} | values)
    again = eval(explorer._state.scene.code, {"ex": ex, "root": root, "height": height})
    assert {"objective": None} | again.values == explorer.values
    assert again.verdict.removeprefix("⚠ ")[:90] == explorer.verdict.removeprefix("⚠ ")[:90]


def test_atol_reaches_both_runs():
    explorer = ex.own_function(np.cos, 1.0)
    explorer.set(atol=1e-3)
    counts = [str(aa.anderson(np.cos, 1.0, m, atol=1e-3).evaluations) for m in (3, 0)]
    assert re.findall(r"(\d+) evaluations", explorer.verdict) == counts


@pytest.mark.parametrize(
    ("matrix", "role", "words"),
    [
        ("1 2 3; 4 5 6", "M", "not square"),
        ("[1 2; 3 x]", "M", "Cannot use the typed matrix"),
        ("[0 1; 1 2]", "jacobi", "zero on the diagonal, in row 1"),
        ("[1 2; 1 0]", "gauss-seidel", "zero on the diagonal, in row 2"),
        ("[1 2; 2 4]", "jacobi", "A is singular"),
        ("[.1 .9; .3 .7]", "M", "A = I − M is singular"),
        (sparse.csr_array([[0.1, 0.2], [0.3, 0.6]]), "richardson", "A is singular"),
        (
            sparse.csr_array((3, 3)),
            "scaled-richardson",
            "give your q and your start to ex.own_function",
        ),
        (aslinearoperator(np.eye(2) / 2), "M", "ex.own_function(lambda x: M @ x + b, x0)"),
        ("no such folder/lund_a.mtx", "M", "No such file"),
        ("x" * 5000, "M", "Cannot use the typed matrix"),
        (sparse.coo_array((10**9, 10**9)), "M", "limits"),
        ([[1, np.nan], [0, 1]], "M", "finite"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_the_picture(matrix, role, words):
    explorer = ex.own_matrix()
    before = explorer._state.scene.picture.panels
    explorer.set(matrix=matrix, role=role)
    assert words in explorer.verdict and "previous picture is still shown" in explorer.verdict
    assert explorer._state.scene.picture.panels is before


def test_uploads():
    explorer = ex.own_matrix("[1/2]")
    upload(explorer, "<img src=x>.csv", b"1,2\n3,oops\n")
    assert "<img src=x>.csv" in explorer.verdict
    upload(explorer, "M.CSV", "0,5;0,25\r\n0;0,125\r\n".encode("utf-16"))
    assert explorer.values["matrix"].matrix.tolist() == [[0.5, 0.25], [0, 0.125]]
    assert "Dense, 2 × 2." in explorer.verdict


def copied(explorer):
    return eval(explorer._state.scene.code, {"ex": ex, "aa": aa, "pathlib": pathlib})


def test_a_file_name_opens_the_file_only_as_an_argument(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mmwrite("half.mtx", sparse.eye_array(4) / 2)
    for name in ("0.25", "no ending"):
        (tmp_path / name).write_text("0.5 0\n0 0.5")
    assert "Sparse, 4 × 4" in copied(ex.own_matrix("half.mtx")).verdict
    assert (
        "2 × 2" in ex.own_matrix("no ending").verdict and "1 × 1" in ex.own_matrix("0.25").verdict
    )

    from_a_link = {"kind": "type", "texts": {"matrix": "half.mtx"}}
    from_the_box = {"kind": "upload", "input": "matrix", "typed": True, "offset": 0, "last": True}
    for message in (from_a_link, from_the_box):
        explorer = ex.own_matrix("[1/2]")
        Service(explorer._state, lambda *_: None).receive(message | {"id": "1"}, b"half.mtx")
        explorer.set(**explorer.values)
        assert re.search("Cannot use the typed matrix.* upload it", explorer.verdict)
        with pytest.raises(ValueError, match="not a number"):
            copied(explorer)


@pytest.mark.parametrize("uploaded", [False, True])
def test_a_menu_chooses_among_the_square_matrices_of_a_file(uploaded, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arrays = {"K": np.eye(2) / 2, "mesh": np.ones((3, 2)), "bad": np.eye(2) * np.nan}
    savemat("beam.mat", arrays | {"M": np.eye(3) / 4})
    explorer = ex.own_matrix("[1/2]" if uploaded else "beam.mat")
    if uploaded:
        upload(explorer, "beam.mat", (tmp_path / "beam.mat").read_bytes())

    def choose(name):
        message = {"kind": "choose", "id": "2", "input": "matrix", "name": name}
        Service(explorer._state, lambda *_: None).receive(message)
        return explorer.verdict

    assert explorer.values["matrix"].menu == {"names": ["K", "bad", "M"], "chosen": "K"}
    assert "Cannot use bad in beam.mat" in choose("bad")
    assert "3 × 3" in choose("M") == copied(explorer).verdict
    np.savez(single := io.BytesIO(), K=np.eye(4) / 2)
    upload(explorer, "one.npz", single.getvalue())
    assert "4 × 4" in choose("M") and not explorer.values["matrix"].menu["names"]


@pytest.mark.parametrize("kind", [np.array, np.transpose, sparse.csr_array])
def test_the_advice_for_a_markov_matrix_works(kind):
    M = kind([[0.9, 0.1, 0], [0.2, 0.7, 0.1], [0, 0.3, 0.7]])
    advice = re.search(r"ex\.own_function\(.*\)", ex.own_matrix(M).verdict)[0]
    explorer = eval(advice, {"ex": ex, "np": np, "M": M})
    assert explorer._state.scene.picture.panels[1].marks[0].y == pytest.approx([0.6, 0.3, 0.1])


def test_the_error_is_reported_beside_the_residual():
    M = np.diag([1 - 1e-12, 0.5, 0.2])
    explorer, x0 = ex.own_matrix(M), np.random.default_rng(0).standard_normal(3)
    errors = np.linalg.norm(aa.anderson(M.dot, x0, 2).iterates, axis=1) / np.linalg.norm(x0)
    assert 10 ** drawn(explorer, "AA(2)", 1)[1] == pytest.approx(errors)
    assert f"but with {errors[-1]:.0%} of the error left" in explorer.verdict
    assert "converges" not in explorer.verdict and "ill conditioned" in explorer.verdict
    assert "converges" in (sound := ex.own_matrix().verdict) and "ill conditioned" not in sound


def test_the_table_says_which_statements_apply():
    rotation = outcomes(ex.own_matrix("[.6 -.7 0; .7 .6 0; 0 0 -0.9219544457292887]"))
    assert len(rotation) == 17 and rotation.pop("3.11") == "does not apply"
    assert set(rotation.values()) == {"holds"}
    seidel = outcomes(ex.own_matrix("[1 3 0; .2 2 1; 0 1 4]", role="gauss-seidel"))
    assert [seidel[n] for n in ("2.6", "3.5", "3.8")] == ["does not apply"] * 3
    assert set(outcomes(ex.own_matrix("[.5i 0; 1 .2]")).values()) == {"does not apply"}


@pytest.mark.parametrize("role", ["M", "richardson", "scaled-richardson", "jacobi", "gauss-seidel"])
def test_sparse_stays_sparse(role):
    n = 30_000
    A = sparse.diags_array([-0.3, 0.5, -0.1], offsets=[-1, 0, 1], shape=(n, n))
    tracemalloc.start()
    explorer = ex.own_matrix(A, role=role, steps=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 8 * n
    assert outcomes(explorer)["2.2"] == "holds" and outcomes(explorer)["2.6"] == "not measured"


def test_a_q_that_has_changed_is_never_shown_as_it_was():
    slope = [0.5]
    explorer = ex.own_function(lambda x: slope[0] * x + 1, 0.0)
    assert "plain iteration converges" in explorer.verdict
    slope[0] = 2
    explorer.set(m=2)
    assert "plain iteration has grown to 1.3e+30" in explorer.verdict


@pytest.mark.parametrize("ending", ["pdf", "csv"])
def test_the_picture_that_stays_after_a_refusal_is_not_saved(ending, tmp_path):
    explorer = ex.own_matrix("[0 0.5; 0.2 0.3]")
    explorer.set(role="jacobi")
    with pytest.raises(ValueError, match="zero on the diagonal"):
        explorer.save(tmp_path / f"stale.{ending}")
    assert list(tmp_path.iterdir()) == []


def test_pinning_nothing_and_pinning_a_matrix_that_an_upload_has_replaced():
    explorer, sent = ex.own_matrix("[oops]"), []
    state, service = explorer._state, Service(explorer._state, lambda reply, _: sent.append(reply))
    service.announce()
    file = {"kind": "upload", "id": "1", "input": "matrix", "file": "M.csv", "typed": False}
    for content in (b"0.5", b"0.25"):
        on_the_page = state.figure.setting(state.values)
        service.receive(file | {"offset": 0, "last": True}, content)
        service.receive({"kind": "pin", "id": None, "setting": on_the_page})
    service.receive({"kind": "save", "id": "2", "format": "svg", "pins": 2, "covered": False})
    assert sent[-1]["kind"] == "file" and [len(pin.panels) for pin in state.pins] == [1, 3]


@pytest.mark.parametrize("turn", [1, np.exp(0.7j)])
def test_the_gmres_that_is_drawn_is_scipys(turn):
    rng = np.random.default_rng(3)
    M = turn * (np.diag(np.linspace(-0.6, 0.9, 80)) + 0.02 * rng.standard_normal((80, 80)))
    table = ex.own_matrix(M, m=4)._state.scene.picture.table
    x0 = np.random.default_rng(0).standard_normal(80)
    for name, restart in (("GMRES", None), ("GMRES(4)", 4)):
        theirs = gmres_norms(M.dot, x0 - M @ x0, len(table[name]) - 1, restart)
        assert len(theirs) > 20 and table[name] == pytest.approx(theirs, rel=1e-4)
