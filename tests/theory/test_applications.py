import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

from aa_helpers import anderson, problems
from aa_helpers._applications import practice as applications
from aa_helpers._applications.nonlinear import aa1_steps, bent
from aa_helpers._applications.splittings import singular, split
from aa_helpers._least_squares import in_high_precision


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (applications.poisson, (12, "jacobi")),
        (applications.poisson, (12, "gauss-seidel")),
        (applications.pagerank, (0.9,)),
        (applications.mixture, (2.0,)),
        (applications.bratu, (3.5,)),
    ],
)
def test_acceleration_finds_the_independent_solution_sooner(make, arguments):
    problem = make(*arguments)
    fast, plain = (anderson(problem.q, problem.x0, m, max_iter=2000) for m in (3, 0))
    assert_allclose(fast.x, problem.solution, atol=1e-7 * np.abs(problem.solution).max())
    assert len(fast.betas) < len(plain.betas)


def test_bratu_against_its_closed_form():
    theta = optimize.brentq(lambda t: t - np.sqrt(2 * 2.0) * np.cosh(t / 4), 0, 4.7)
    t = np.arange(1, 101) / 101
    exact = -2 * np.log(np.cosh((t - 0.5) * theta / 2) / np.cosh(theta / 4))
    assert_allclose(applications.bratu(2.0).solution, exact, atol=1e-4)  # the grid's own error


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_splittings(form, imaginary):
    A = np.random.default_rng(0).normal(size=(5, 5)) * (1 + imaginary) + 3 * np.eye(5)
    parts = {
        "richardson": np.eye(5),
        "scaled-richardson": np.linalg.norm(A, np.inf) * np.eye(5),
        "jacobi": np.diag(np.diag(A)),
        "gauss-seidel": np.tril(A),
    }
    for method, P in parts.items():
        M, expected = split(form(A), method).M, np.eye(5) - np.linalg.solve(P, A)
        assert_allclose(M @ np.eye(5), expected, atol=1e-13)
        assert_allclose(M.T @ np.ones(5), expected.T @ np.ones(5), atol=1e-13)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_singularity_does_not_depend_on_units(form):
    rng = np.random.default_rng(0)
    for n in (2, 5, 60):
        A, units = rng.normal(size=(n, n)), 10.0 ** rng.integers(-9, 9, (n, 1))
        assert singular(form(A * units)) is False
        A[-1] = rng.normal(size=n - 1) @ A[:-1]
        assert singular(form(A * units)) is True


def test_batched_nonlinear_runs_agree_with_the_solver():
    starts = np.random.default_rng(0).uniform(-0.25, 0.25, (2, 4))
    steps = aa1_steps(bent(np.eye(2) / 2), starts)
    ends = [next(steps)[0].x for _ in range(30)][-1]
    for start, end in zip(starts.T, ends.T, strict=True):
        assert_allclose(
            end, anderson(problems.PROBLEM_3.q, start, max_iter=30, rtol=0).x, rtol=1e-7
        )


def test_the_high_precision_yardstick_sees_what_doubles_cannot():
    R = np.array([[1, 1], [2.0**-70, 0], [0, 2.0**-70]])
    assert in_high_precision(R, -R @ [1, 2]).tolist() == [1, 2]
