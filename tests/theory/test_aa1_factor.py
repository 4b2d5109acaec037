"""The formula for the factor, against textbook AA(1) in high precision."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.plane import angle_of, direction, long_factor


def textbook(M, x0, steps=2000):
    """The smoothly averaged factor of a run in 60 digits. It shares no code with the package."""
    with localcontext(prec=60, Emin=-(10**9), Emax=10**9):
        M, old = (np.vectorize(Decimal, otypes=[object])(np.array(v, float)) for v in (M, x0))
        x, logs = M @ old, []
        for _ in range(steps):
            logs.append(math.log((x @ x) / (old @ old)) / 2)
            r, w = x - M @ x, (x - old) - M @ (x - old)
            old, x = x, M @ (x - (r @ w) / (w @ w) * (x - old))
    along = (np.arange(steps) + 0.5) / steps
    return math.exp(np.average(logs, weights=np.exp(-1 / (along * (1 - along)))))


def turned(first, second, degrees):
    V = direction(np.array([degrees, degrees + 90]))
    return V.T @ np.diag([first, second]) @ V


def drawn_case(seed):
    rng = np.random.default_rng(seed)
    return turned(*rng.uniform(-1.5, 1.8, 2), rng.uniform(0, 180)), rng.standard_normal(2)


@pytest.mark.parametrize("seed", range(1, 13))
def test_it_agrees_with_long_runs(seed):
    M, x0 = drawn_case(seed)
    runs = (textbook(M, x0, steps) for steps in (2000, 20_000))
    assert any(abs(aa.aa1_factor(M, x0) - run) < 1e-8 for run in runs)


def test_a_nearly_periodic_run_agrees_once_it_has_been_round_its_curve():
    M, x0 = drawn_case(0)  # the eigenvalues are −0.610 and 0.602
    formula, (in_doubles, _) = aa.aa1_factor(M, x0), long_factor(M, angle_of(x0), 400_000)
    assert abs(formula - in_doubles) < 1e-8 < abs(formula - textbook(M, x0))


@pytest.mark.parametrize(
    ("M", "x0"),
    [
        (np.diag([2 / 3, 1 / 3]), [1, 1e-9]),
        (np.diag([0.999, 0.5]), [1, 1e-4]),
        (np.diag([0.7, 1e-7]), [1, 1]),
        (np.diag([0.6, -0.6]), [1, 1]),  # every run has the period 4
        (np.diag([30.0, -7]), [1e-200, 3e-200]),
    ],
)
def test_awkward_cases(M, x0):
    assert aa.aa1_factor(M, x0) == pytest.approx(textbook(M, x0, 6000), rel=1e-6, abs=1e-8)


@pytest.mark.parametrize(
    ("first", "second", "worst"),
    [(2 / 3, 1 / 3, 0.33132064), (0.9, 0.3, 0.44192601), (0.7, -0.4, 0.59782497), (0.6, -0.6, 0.6)],
)
def test_the_worst_is_reached_and_no_start_is_slower(first, second, worst):
    M = turned(first, second, 25)
    assert aa.aa1_factor(M) == pytest.approx(worst, abs=1e-8)
    starts = direction(np.arange(0.01, 180, 0.05))
    measured = aa.convergence_factors(M, starts, k=2000)
    assert measured.max() == pytest.approx(worst, abs=1e-3)
    assert textbook(M, starts[measured.argmax()]) <= aa.aa1_factor(M) + 1e-12


@pytest.mark.parametrize(
    ("M", "x0"),
    [
        (np.diag([0.9, 0.3]), [0, 2]),
        (np.diag([0.9, 0.3]), [0, 0]),
        ([[0.5, 0.2], [0.2, 0.5]], [1, -1]),
        (turned(0.9, 0.3, 25), direction(25)),
        (np.eye(2) / 2, [1, 2]),
        (np.eye(2) / 2, None),
        ([[0.1, 0.2], [0.2, 0.4]], [1, 1]),
        ([[0.1, 0.2], [0.2, 0.4]], None),
        (np.zeros((2, 2)), [1, 1]),
        (np.diag([0, 2]), [1, 1]),
        (np.diag([0.9, 3e-17]), [1, 1]),
    ],
)
def test_a_run_that_ends_has_the_factor_zero(M, x0):
    assert aa.aa1_factor(M, x0) == 0
    assert aa.convergence_factors(M, [1, 3] if x0 is None else x0)[0] < 1e-6


@pytest.mark.parametrize(("M", "x0"), [(np.diag([1.5, 0.5]), [1, 1]), (np.diag([1, 0.5]), [1, 1])])
def test_a_stall_and_a_line_of_fixed_points(M, x0):
    assert aa.aa1_factor(M, x0) == pytest.approx(aa.convergence_factors(M, x0, k=5000)[0], abs=2e-3)


@pytest.mark.parametrize(
    ("M", "x0", "words"),
    [
        (aa.problems.PROBLEM_1.M, None, "convergence_factors"),
        (np.eye(3) / 2, None, "convergence_factors"),
        ([[0.5, 0.1j], [0.1j, 0.5]], None, "convergence_factors"),
        ([[0, 1e308], [-1e308, 0]], [1, 1], "convergence_factors"),
        (np.diag([1.5, 0.4]), None, "give a start"),
        (np.diag([-1, 0.3]), None, "give a start"),
        (np.diag([1.5, 2]), None, "give a start"),
        (np.diag([0.5, 0.4]), [1, 2, 3], "two real numbers"),
        (np.diag([0.5, 0.4]), [1, np.nan], "x0"),
    ],
)
def test_refusals(M, x0, words):
    with pytest.raises(ValueError, match=words):
        aa.aa1_factor(M, x0)


@pytest.mark.parametrize(
    "M",
    [
        [[0.9, 0.1], [0.1, 0.9]],
        np.array([[9, 1], [1, 9]]) * Fraction(1, 10),
        *(turned(1, other, degrees) for other in (0.3, 0.999, -1.4) for degrees in (10, 25, 70)),
    ],
)
def test_an_eigenvalue_that_is_1_to_rounding_counts_as_1(M):
    assert aa.aa1_factor(M, [1, 0]) == 1
    with pytest.raises(ValueError, match="give a start"):
        aa.aa1_factor(M)


def test_a_start_with_no_part_that_such_an_M_keeps_ends():
    assert aa.aa1_factor([[0.9, 0.1], [0.1, 0.9]], [1, -1]) == 0


def test_an_eigenvalue_near_1_is_not_1_and_the_figure_blames_rounding():
    assert aa.aa1_factor(np.diag([1 - 1e-8, 0.5]), [0.2, 0.3]) < 1e-3
    verdict = ex.factor_formula(first=0.99999999, second=0.5).verdict
    assert "because of rounding" in verdict and "too few" not in verdict
    assert "rounding" not in ex.factor_formula(first=0.99, second=0.5).verdict


def test_a_stall_at_every_second_step():
    M, x = np.diag([Fraction(5, 3), Fraction(-5, 3)]), np.array([-3, Fraction(3, 8)])
    rs = aa.aa1_recurrence(M, x - M @ x, 9)
    assert (rs[1] == rs[2]).all() and (rs[3] == rs[4]).all()
    growth = (rs[9] @ rs[9]) / (rs[5] @ rs[5])
    assert aa.aa1_factor(M, x) == pytest.approx(float(growth) ** (1 / 8))
