from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import aa_helpers as aa
from aa_helpers.problems import PROBLEM_1


def test_exact_stalls(reference):
    half, late = Fraction(1, 2), reference["late_stall"]
    example = aa.aa1_recurrence([[3 * half, 0], [0, half]], [1, 1], 3)
    assert example.astype(str).tolist() == reference["example_1_residuals"]["m=1"]
    stall = aa.aa1_recurrence(np.array(late["M"]), [Fraction(1), 0], 5)
    assert stall.astype(str).tolist() == late["residuals"]


def test_late_stall_in_floats(reference):
    late = reference["late_stall"]
    expected = [[float(Fraction(entry)) / 10 for entry in r] for r in late["residuals"]]
    assert_allclose(aa.aa1_recurrence(late["M"], [0.1, 0], 5), expected, atol=1e-14)


@pytest.mark.parametrize("n", [1, 2, 5])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200, 1j])
def test_agrees_with_the_solver(n, scale):
    rng = np.random.default_rng(n)
    M = rng.normal(size=(n, n)) / n + (0.2j * np.eye(n) if scale == 1j else 0)
    run = aa.anderson(M.dot, rng.normal(size=n), max_iter=8)
    rs = aa.aa1_recurrence(M, scale * run.residuals[0], len(run.betas))
    assert_allclose(rs / scale, run.residuals, atol=1e-13)


def test_no_cancellation_near_an_eigenvector(reference):
    case = reference["problem_1"]["sigma_k"][6]
    A, lift = np.eye(2) - PROBLEM_1.M, 1e250  # lifted, so that r_100 does not underflow
    x = np.linalg.solve(A, aa.aa1_recurrence(PROBLEM_1.M, lift * A @ case["x0"], 100)[-1])
    assert np.hypot(*x) ** 0.01 / lift**0.01 == pytest.approx(case["value"], rel=1e-10)


def test_wrong_calls():
    with pytest.raises(ValueError, match="r0 must be a vector of length 2"):
        aa.aa1_recurrence(np.eye(2), [1, 2, 3], 4)
    with pytest.raises(ValueError, match="overflow at step 3"):
        aa.aa1_recurrence([[1e200, 0], [1e200, 1e200]], [1, 1e100], 4)
