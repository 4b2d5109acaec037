from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

import aa_helpers as aa
from aa_helpers._theory.factors import planar_histories
from aa_helpers.problems import EXAMPLE_1, PROBLEM_1

M1 = PROBLEM_1.M


def test_high_precision_values(reference):
    for case in reference["problem_1"]["sigma_k"]:
        sigma = aa.convergence_factors(M1, [case["x0"]], k=case["k"])
        # The documented loss: a cross product cancels to the distance from the eigenvector (1, 0).
        conditioning = 10 * np.finfo(float).eps / abs(case["x0"][1])
        assert_allclose(sigma, [case["value"]], rtol=max(1e-12, conditioning))


@pytest.mark.parametrize(("n", "m"), [(2, 0), (2, 1), (5, 1), (6, 3), (12, None)])
@pytest.mark.parametrize("kind", ["real", "complex", "second guess"])
def test_agrees_with_the_solver(n, m, kind):
    rng = np.random.default_rng(n)
    M, (x0s, x1s) = rng.normal(size=(n, n)) / np.sqrt(n), rng.normal(size=(2, 5, n))
    if kind == "complex":
        M = M + 0.3j * M.T
    second = kind == "second guess" and m != 0
    runs = [
        aa.anderson(M.dot, x0, m, max_iter=10, rtol=0, extra_guesses=[x1] * second)
        for x0, x1 in zip(x0s, x1s, strict=True)
    ]
    sigmas = aa.convergence_factors(M, x0s, m, 10, x1s if second else None)
    assert_allclose(sigmas, [np.linalg.norm(run.x) ** 0.1 for run in runs], rtol=1e-9)


@pytest.mark.parametrize("m", [0, 1, 2])
def test_one_bad_member_leaves_the_others_alone(m):
    good, M = [[0.2, 0.3], [0.1, 1]], [[3, 0.25], [0, 0.5]]
    mixed = aa.convergence_factors(M, [[0, 0], [1, 0], [1e300, -1e300], *good], m, 900)
    assert mixed[0] == 0 and np.isfinite(mixed).all()
    assert_allclose(mixed[3:], aa.convergence_factors(M, good, m, 900), rtol=1e-12)


@pytest.mark.parametrize(
    ("M", "x0", "m", "sigma"),
    [
        (np.zeros((2, 2)), [1, 0], 1, 0),
        (np.eye(2), [1, 0], 1, 1),
        (np.eye(3), [1, 0, 0], 2, 1),
        (M1, [1, 0], 1, 0),
        (M1, [0.2, 0.3], 2, 0),
        ([[0.5]], [3], 1, 0),
        (0.3 * np.eye(2), [0.7, 0.9], 1, 0),
        (0.3 * np.eye(3), [0.7, 0.9, 0.1], 1, 0),
        ([[0.3, 0.1], [0.6, 0.2]], [0.7, 0.9], 1, 0),
        (1e30 * np.eye(2), [1, 0], 0, 1e30),
        (np.diag([1, 0.5]), [1, 1], 1, 1),
        (EXAMPLE_1.M, EXAMPLE_1.x0, None, 10 ** (0.5 / 100)),
    ],
)
def test_special_cases(M, x0, m, sigma):
    assert_allclose(aa.convergence_factors(M, x0, m), [sigma], rtol=1e-12)


@pytest.mark.parametrize(
    ("M", "x0"),
    [([[Fraction(3, 2), 0], [0, Fraction(1, 2)]], [-2, 2]), ([[-1, -3], [1, 1]], [0, 1])],
)
def test_stalls_match_exact_arithmetic(M, x0):
    A = np.eye(2, dtype=int) - np.array(M)
    r7 = aa.aa1_recurrence(M, A @ x0 * Fraction(1, 10), 7)[-1].astype(float)
    expected = np.linalg.norm(np.linalg.solve(A.astype(float), r7)) ** (1 / 7)
    assert_allclose(aa.convergence_factors(M, np.divide(x0, 10), k=7), [expected], rtol=1e-12)


def test_blocks_do_not_show():
    x0s = np.random.default_rng(0).normal(size=(3, 2))
    sigmas = aa.convergence_factors(M1, np.tile(x0s, (7000, 1)), k=20)
    assert_allclose(sigmas, np.tile(aa.convergence_factors(M1, x0s, k=20), 7000), rtol=1e-12)


def test_histories_agree_with_the_solver():
    sigmas, betas = planar_histories(M1, np.array([PROBLEM_1.x0, [1, 0]]), 20)
    run = aa.anderson(M1.dot, PROBLEM_1.x0, max_iter=21, rtol=0)
    errors = np.linalg.norm(run.iterates[1:21], axis=1)
    assert_allclose(sigmas[:, 0], errors ** (1 / np.arange(1, 21)), rtol=1e-10)
    assert_allclose(betas[:, 0], np.concatenate(run.betas), rtol=1e-8)
    assert_array_equal(sigmas[1:, 1], 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"M": [[1, 2]]}, "M must be a square"),
        ({"M": sparse.eye_array(200, 300)}, "M must be a square"),
        ({"M": sparse.eye_array(200) * np.nan}, "M must be finite"),
        ({"M": sparse.coo_array((10**9, 10**9))}, "the limit is"),
        ({"M": aslinearoperator(M1)}, "it is an operator"),
        ({"M": 1e200 * M1}, "above 1e100"),
        ({"x0s": [[1, 2, 3]]}, "x0s must have rows of length 2"),
        ({"x0s": [[1, np.inf]]}, "x0s must be finite"),
        ({"x1s": [[1, 2], [3, 4]]}, "x1s must have the shape"),
        ({"x1s": [[1, 2]], "m": 0}, "x1s needs m"),
        ({"k": 0}, "k must be"),
    ],
)
def test_wrong_calls(change, message):
    with pytest.raises(ValueError, match=message):
        aa.convergence_factors(**{"M": M1, "x0s": [[1, 2]]} | change)


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array, sparse.dia_array])
@pytest.mark.parametrize(("n", "m"), [(2, 1), (120, 0), (120, 3)])
def test_a_sparse_matrix_gives_what_the_dense_one_does(form, n, m):
    M = np.diag(np.linspace(0.2, 0.9, n)) + np.eye(n, k=1) / 4
    x0s = np.random.default_rng(0).normal(size=(3, n))
    dense, ours = (aa.convergence_factors(matrix, x0s, m, 15) for matrix in (M, form(M)))
    assert_allclose(ours, dense, rtol=1e-10)
    dense, ours = (aa.aa1_recurrence(matrix, x0s[:1], 9) for matrix in (M, form(M)))
    assert_allclose(ours, dense, atol=1e-12)


def test_a_large_sparse_matrix_is_never_made_dense():
    M, x0 = sparse.diags_array(np.linspace(0, 0.9, 100_000)), np.ones(100_000)
    run = aa.anderson(M.dot, x0, max_iter=3)
    assert aa.convergence_factors(M, x0, k=3) == pytest.approx(np.linalg.norm(run.x) ** (1 / 3))
    assert np.abs(aa.aa1_recurrence(M, run.residuals[0], 3) - run.residuals).max() < 1e-12


@pytest.mark.parametrize(("n", "m"), [(2, 0), (2, 1), (5, 1), (6, 3), (12, None)])
@pytest.mark.parametrize(("damping", "restart"), [(0.6, False), (1, True), (1.3, True)])
@pytest.mark.parametrize("second_guess", [False, True])
def test_damping_and_restart_agree_with_the_solver(n, m, damping, restart, second_guess):
    rng, options = np.random.default_rng(n), {"damping": damping, "restart": restart}
    M, (x0, x1) = rng.normal(size=(n, n)) / np.sqrt(n), rng.normal(size=(2, n))
    extra = [x1] if second_guess and m != 0 else []
    run = aa.anderson(M.dot, x0, m, max_iter=10, rtol=0, extra_guesses=extra, **options)
    sigma = aa.convergence_factors(M, x0, m, 10, *extra, **options)
    assert_allclose(sigma, [np.linalg.norm(run.x) ** 0.1], rtol=1e-9)
