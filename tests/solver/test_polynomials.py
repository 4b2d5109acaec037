import numpy as np
import pytest
from numpy.testing import assert_allclose

import aa_helpers as aa


@pytest.mark.parametrize("options", [{}, {"damping": 0.7}, {"restart": True}])
@pytest.mark.parametrize("m", [0, 1, 3, None])
def test_polynomial_at_the_eigenvalues_gives_the_residual(m, options):
    problem = aa.problems.with_spectrum(30, height=0.4)
    run = aa.anderson(problem.q, problem.x0, m, max_iter=20, **options)
    lam, V = np.linalg.eig(problem.M)
    for k in (0, 1, 7, 20):
        p = aa.residual_polynomial(run, k)
        rebuilt = V @ (p(lam) * np.linalg.solve(V, run.residuals[0]))
        assert_allclose(rebuilt, run.residuals[k], atol=1e-13)
        assert p(1) == pytest.approx(1)
        assert p(np.zeros((2, 3))).shape == (2, 3)


@pytest.mark.parametrize("options", [{}, {"damping": 0.7}, {"restart": True}])
def test_polynomial_of_a_run_with_rejected_steps(options):
    lam = np.linspace(-0.5, 0.95, 12)
    run = aa.anderson(
        lambda x: lam * x, np.ones(12), 3, max_iter=14, objective=lambda x: x[3] ** 2, **options
    )
    assert 0 < len(run.rejected) < 7
    for k, residual in enumerate(run.residuals):
        assert_allclose(
            aa.residual_polynomial(run, k)(lam) * run.residuals[0], residual, atol=1e-13
        )


@pytest.mark.parametrize(
    ("options", "k", "message"),
    [
        ({}, 6, "past the end"),
        ({}, -1, "k must be"),
        ({"keep_history": False}, 2, "keep_history"),
        ({"extra_guesses": [[1, 2]]}, 2, "extra_guesses"),
    ],
)
def test_wrong_calls(options, k, message):
    run = aa.anderson(aa.problems.PROBLEM_1.q, [0.2, 0.3], max_iter=5, **options)
    with pytest.raises(ValueError, match=message):
        aa.residual_polynomial(run, k)
