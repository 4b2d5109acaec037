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
