import numpy as np
import pytest
from numpy.testing import assert_allclose

from aa_helpers import anderson, problems


@pytest.mark.parametrize("name", [name for name in problems.__all__ if name.isupper()])
def test_named_problems_reach_their_solution(name):
    problem = getattr(problems, name)
    assert_allclose(anderson(problem.q, problem.x0, max_iter=999).x, problem.solution, atol=1e-8)
    with pytest.raises(ValueError, match="read-only"):
        problem.x0[0] = 1


@pytest.mark.parametrize("n", [2, 10, 100])
def test_spectrum_is_where_it_was_put(n):
    line = problems.with_spectrum(n, smallest=-0.5, largest=0.9)
    assert_allclose(np.linalg.eigvalsh(line.M), np.linspace(-0.5, 0.9, n), atol=1e-13)
    lam = np.linalg.eigvals(problems.with_spectrum(n, smallest=-0.5, largest=0.9, height=0.3).M)
    assert_allclose(((lam.real - 0.2) / 0.7) ** 2 + (lam.imag / 0.3) ** 2, 1)


def test_odd_sizes_lie_on_the_ellipse_too():
    lam = np.linalg.eigvals(problems.with_spectrum(7, smallest=-1, largest=1, height=1).M)
    assert_allclose(abs(lam), 1)


@pytest.mark.parametrize("wrong", [{"n": 101}, {"n": 1}, {"smallest": 1}, {"height": -1}])
def test_wrong_calls(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        problems.with_spectrum(**wrong)


@pytest.mark.parametrize(
    ("make", "settings", "n"),
    [
        (problems.poisson, (), 256),
        (problems.poisson, (5, "jacobi"), 25),
        (problems.pagerank, (), 400),
        (problems.pagerank, (1013, 0.5), 1013),
        (problems.pagerank, (3,), 3),
        (problems.h_equation, (), 512),
        (problems.h_equation, (7, 0), 7),
    ],
)
def test_the_iteration_finds_the_solution_that_was_found_another_way(make, settings, n):
    problem = make(*settings)
    run = anderson(problem.q, problem.x0, 3, max_iter=500, rtol=1e-12)
    assert run.status == "converged" and run.x.shape == (n,)
    assert np.abs(run.x - problem.solution).max() < 1e-9 * np.abs(run.x).max()
    assert not problem.x0.flags.writeable and not problem.solution.flags.writeable


@pytest.mark.parametrize("c", [0.3, 0.9999, 1])
def test_the_h_equation_has_its_physical_solution(c):
    mean = problems.h_equation(50, c).solution.mean()
    assert mean == pytest.approx(2 / c * (1 - np.sqrt(1 - c)), rel=1e-7)


@pytest.mark.parametrize(
    ("make", "settings", "message"),
    [
        (problems.poisson, (10**6,), "side must be at most 500"),
        (problems.poisson, (8, "sor"), "splitting must be"),
        (problems.pagerank, (0.9,), "pages must be a whole number"),
        (problems.pagerank, (40, 1), "alpha must be below 1"),
        (problems.h_equation, (10**5,), "n must be at most 1,000"),
        (problems.h_equation, (8, 1.1), "c must be at most 1"),
    ],
)
def test_wrong_sizes_and_settings(make, settings, message):
    with pytest.raises(ValueError, match=message):
        make(*settings)
