"""The workbench, and the claims of its notebook."""

from fractions import Fraction

import numpy as np
import pytest
from lessons import at, panels, read, says
from numpy.polynomial import polynomial
from running import run_cell

import aa_helpers as aa
from aa_helpers import explorers as ex


def problem(n):
    rng = np.random.default_rng(n)
    return rng.integers(-6, 7, (n, n)) / 10, rng.integers(1, 9, n) / 4


@pytest.mark.parametrize("n", [2, 3, 4, 5])
@pytest.mark.parametrize("k", [1, 5, 12])
def test_the_rings_are_the_roots_of_the_polynomial_that_gives_the_residual(n, k):
    M, x0 = problem(n)
    data = ex.workbench(M, x0, m=1, k=k).data
    roots, r0 = np.array([1, 1j]) @ data["roots of pₖ"], x0 - M @ x0
    r = r0
    for root in roots:  # p_k(1) = 1 fixes the scale
        r = (M @ r - root * r) / (1 - root)
    run = aa.anderson(M.dot, x0, max_iter=k, rtol=1e-8)
    assert r == pytest.approx(run.residuals[-1], rel=1e-6, abs=1e-12)
    assert polynomial.polyfromroots(np.array([1, 1j]) @ data["eigenvalues"])[0] == pytest.approx(
        np.linalg.det(-M)
    )


def test_its_ticks_are_the_findings():
    M, x0 = np.diag([1.5, 0.5]), [-2, 2]
    ticks = {m.words.split()[1]: m.words[0] for m in panels(ex.workbench(M, x0))[2].marks}
    signs = {"holds": "✓", "does not apply": "○"}
    found = {n: signs.get(f.outcome, "?") for n, f in aa.check_statements(M, x0, 2).items()}
    assert found.items() <= ticks.items() and found["3.4"] == "○" and found["2.1"] == "✓"


def test_every_entry_has_a_slider_that_reaches_it():
    figure = ex.workbench(np.arange(25).reshape(5, 5), [100, 0, 0, 0, 1])
    inputs = figure._state.figure.inputs
    assert len(inputs) == 32 and inputs["M55"].stops[-1] == 30 and inputs["x0_1"].stops[-1] == 300
    assert eval(figure._state.scene.code).verdict == figure.verdict


@pytest.mark.parametrize(
    ("M", "x0", "words"),
    [
        (np.eye(3), [1, 2, 3], "x₀ is a fixed point"),
        (np.diag([1, 0.5]) + np.eye(2, k=1), [1, 1], "A is singular"),
        (np.zeros((2, 2)), [1, 1], "1 for AA(2), 1 for GMRES, 1 for the plain iteration"),
        (np.full((5, 5), 3000), np.arange(5), "does not converge"),
    ],
)
def test_special_problems(M, x0, words):
    assert words in ex.workbench(M, x0).verdict


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.eye(6),), "use own_matrix"),
        ((np.eye(2), [1, 2, 3]), "length 2"),
        ((1j * np.eye(2),), "real"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        ex.workbench(*arguments)


def test_a_window_of_4_ends_one_step_after_gmres():
    assert "5 for AA(4), 4 for GMRES" in at("workbench", "A window of 4").verdict


def test_the_recipes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in read("workbench")[0]:
        if cell.cell_type == "code":
            run_cell(cell.source.replace("# np.save", "np.save").replace("# fig.s", "fig.s"), names)
    assert says("workbench", "at step 4, exactly") and names["x"].tolist() == [Fraction(0)] * 3
    assert np.loadtxt("sweep.csv", delimiter=",").tolist() == names["table"]
    assert (tmp_path / "figure_4.pdf").read_bytes().startswith(b"%PDF")
    alternating = names["alternating"](names["q"], names["x0"], 1, 3)
    assert alternating[2] == pytest.approx(aa.anderson(names["q"], names["x0"], max_iter=2).x)
    assert alternating[3] == pytest.approx(names["q"](alternating[2]))
