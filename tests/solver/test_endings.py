"""When a run stops, what it says, and whether its advice works."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import aa_helpers as aa
from aa_helpers._applications.practice import h_equation_map
from aa_helpers.problems import EXAMPLE_1, PROBLEM_1, PROBLEM_2, PROBLEM_3


def advised(run, name):
    return float(re.search(rf"{name}=(\d[\de+-]*)", run.message)[1])


def network(seed, n=50):
    rng = np.random.default_rng(seed)
    W, b = 0.7 * rng.normal(size=(n, n)) / np.sqrt(n), rng.normal(size=n)
    return lambda x: np.tanh(W @ x + b)


@pytest.mark.parametrize("rtol", [1e-10, 1e-40])
@pytest.mark.parametrize(
    ("q", "x0", "m", "solution"),
    [
        (lambda x: 1 + 1 / x, 1e-12, 3, (1 + 5**0.5) / 2),
        (lambda x: 1 + 1 / x, 1e-300, 1, (1 + 5**0.5) / 2),
        (lambda x: 1 + 1 / x, 1e12, 3, (1 + 5**0.5) / 2),
        (lambda x: 1e-9 + 1e-18 / x, 1e-30, 1, (1 + 5**0.5) / 2e9),
        (np.cos, 1e12, 1, 0.7390851332),
        (np.sqrt, 1e24, 0, 1),
        (lambda x: x / 2 + 1, 1e12, 0, 2),
    ],
)
def test_a_huge_first_residual_passes_no_false_solution(q, x0, m, solution, rtol):
    run = aa.anderson(q, x0, m, rtol=rtol, max_iter=120)
    assert run.x == pytest.approx(solution, rel=1e-9, abs=0)
    assert run.status == "converged" or rtol < 1e-30


def test_a_run_that_a_huge_first_residual_prolongs_says_so():
    run = aa.anderson(lambda x: x / 2 + 1, 1e12, 0, max_iter=50)
    assert run.status == "max_iter" and "‖r₀‖ is huge" in run.message


@pytest.mark.parametrize("scale", [1e-200, 1e6, 1e200])
def test_a_linear_problem_takes_the_same_steps_at_any_scale(scale):
    unit, scaled = (aa.anderson(PROBLEM_1.q, s * PROBLEM_1.x0) for s in (1, scale))
    assert scaled.status == "converged" and len(scaled.iterates) == len(unit.iterates)


def test_a_steep_map_is_not_held_to_the_scale_of_x():
    run = aa.anderson(lambda x: x - 1e8 * np.tanh(x * x - 2), 1.4, extra_guesses=[1.5])
    assert run.status == "converged" and run.x == pytest.approx(2**0.5, rel=1e-10)


@pytest.mark.parametrize("m", [0, 1, 5])
@pytest.mark.parametrize("seed", range(3))
def test_a_warm_start_ends_at_the_rounding_level(seed, m):
    q = network(seed)
    answer = aa.anderson(q, np.zeros(50), m).x
    run = aa.anderson(q, answer, m)
    assert run.status == "converged" and "rounding level" in run.message
    assert run.evaluations <= 22 and np.abs(run.x - q(run.x)).max() < 1e-14


@pytest.mark.parametrize("rtol", [0, 1e-250])
def test_no_tolerance_means_every_step(rtol):
    q = network(0)
    run = aa.anderson(q, np.zeros(50), 5, rtol=rtol, max_iter=60)
    assert run.evaluations == 61 and "rounding level" in run.message
    again = aa.anderson(q, np.zeros(50), 5, rtol=rtol, atol=advised(run, "atol"))
    assert again.status == "converged"


@pytest.mark.parametrize("returned", [np.float32, float, np.complex64])
def test_single_precision_ends_at_its_own_rounding_level(returned):
    q = h_equation_map(128, 0.99)
    run = aa.anderson(
        lambda h: q(h.real.astype(np.float32)).astype(np.float32).astype(returned), np.ones(128), 5
    )
    assert run.status == "converged" and "single precision" in run.message
    assert run.evaluations <= 20
    assert_allclose(run.x, aa.anderson(q, np.ones(128), 5).x, rtol=2e-5)


def test_an_entry_that_is_only_rounding_does_not_keep_a_run_going():
    rng = np.random.default_rng(0)
    run = aa.anderson(lambda x: [1, 1e-16 * rng.normal()], [1, 0])
    assert run.status == "converged" and "rounding level" in run.message
    assert run.evaluations <= 20


def test_short_binary_fractions_are_not_taken_for_single_precision():
    assert aa.anderson(lambda x: x / 2 + 1, 0, 0).x == pytest.approx(2, abs=1e-9)
    assert aa.anderson(lambda x: x + 1, 1e6).status == "max_iter"


def test_a_small_unknown_may_go_on_below_the_rounding_of_a_large_one():
    run = aa.anderson(lambda x: [1e10, x[1] / 2 + 1e-7], [1e10, 0], 0)
    assert run.x[1] == pytest.approx(2e-7, rel=1e-9, abs=0)


@pytest.mark.parametrize("m", [1, 2, 3, None])
def test_running_away_is_not_taken_for_convergence(m):
    for x0 in np.random.default_rng(0).normal(size=(5, 2)):
        run = aa.anderson(lambda x: [x[0] + 1, x[1] / 2 + x[0] / 10], x0, m)
        assert run.status != "converged" and "fixed point" in run.message


def test_a_residual_that_rounding_swallowed_is_divergence():
    run = aa.anderson(lambda x: x + 1, 0, extra_guesses=[1e17])
    assert run.status == "diverged" and "rounding error hides" in run.message
    honest = aa.anderson(lambda x: 2 * x * (1 - x), 1e-20, 0)  # also far from x0, and ‖r_0‖ is tiny
    assert honest.status == "converged" and honest.x == pytest.approx(0.5)


@pytest.mark.parametrize("m", [0, 1, 3])
@pytest.mark.parametrize("x0", [1, 0.739085])
def test_a_noise_floor_is_named_and_the_advice_works(x0, m):
    rng = np.random.default_rng(m)

    def q(x):
        return np.cos(x) + 1e-6 * rng.normal()

    run = aa.anderson(q, x0, m)
    level, step = re.search(r"stagnated near (\S+) since step (\d+)", run.message).groups()
    assert 2e-7 < float(level) < 5e-6 and int(step) < 40 and "max_iter" not in run.message
    again = aa.anderson(q, x0, m, atol=advised(run, "atol"))
    assert again.status == "converged" and again.x == pytest.approx(0.739085, abs=1e-5)


@pytest.mark.parametrize(("problem", "m"), [(PROBLEM_2, 1), (PROBLEM_1, 0), (EXAMPLE_1, 1)])
def test_the_advised_max_iter_is_enough(problem, m):
    run = aa.anderson(problem.q, problem.x0, m, max_iter=30)
    steps = int(advised(run, "max_iter"))
    assert aa.anderson(problem.q, problem.x0, m, max_iter=steps).status == "converged"


@pytest.mark.parametrize(
    ("q", "x0", "options", "words", "remedy"),
    [
        (lambda x: -2 * x, 3, {"m": 0}, "growing. Try a larger m", {"m": 1}),
        (lambda x: 1 - 1e4 * x, 3, {"m": 0}, "overflow. Try a larger m", {"m": 1}),
        (lambda x: 3 - 3 * np.sqrt(x), 2, {}, "Try damping", {"damping": 0.3}),
        (EXAMPLE_1.q, EXAMPLE_1.x0, {"m": None}, "Try a finite m", {"m": 1}),
        (np.cos, 1, {"max_iter": 3}, "Try a larger max_iter", {"max_iter": 9}),
    ],
)
def test_the_first_advice_works(q, x0, options, words, remedy):
    run = aa.anderson(q, x0, **options)
    assert words in run.message and f"‖r‖ = {run.residual_norms[-1]:.2g}" in run.message
    assert aa.anderson(q, x0, **options | remedy).status == "converged"


@pytest.mark.parametrize(("x0", "m", "rate"), [(0, 0, 0.99), (0, 3, 0.99), (1, 0, 0.6)])
def test_an_entry_that_has_not_settled_is_named(x0, m, rate):
    solution, rates = np.array([[1e5, 1e-7]]), np.array([0.5, rate])

    def q(x):
        return solution + rates * (x - solution)

    run = aa.anderson(q, [[x0, x0]], m)
    assert abs(run.x[0, 1] / 1e-7 - 1) > 0.1
    assert run.status == "converged" and "x[0, 1] = " in run.message and "rescale" in run.message
    rescaled = aa.anderson(lambda y: q(y * solution) / solution, [[0, 0]], 3)
    assert_allclose(rescaled.x, 1, rtol=1e-7)
    assert "has not converged" not in rescaled.message


@pytest.mark.parametrize(
    ("q", "x0"),
    [
        (lambda x: PROBLEM_1.q(x - 1) + 1, PROBLEM_1.x0),
        (lambda x: PROBLEM_3.q(x - 1) + 1, PROBLEM_3.x0 + 1),
        (lambda x: [0.5, 0.7] * x + [1, 0], [0, 1]),
        (network(0), np.zeros(50)),
        (lambda x: x, [0, 0]),
        (lambda x: 0 * x, [1, 0]),
    ],
)
@pytest.mark.parametrize("m", [0, 1])
def test_a_good_run_raises_no_doubt(q, x0, m):
    assert re.fullmatch(
        r"Converged at step \d+ with ‖r‖ = \S+( from \S+)?\.", aa.anderson(q, x0, m).message
    )


A, B, KERNEL = np.array([0.3, 0.7]), np.array([0.6, 0.4]), np.exp(-5 * (1 - np.eye(2)))


def sinkhorn(u):
    return A / (KERNEL @ (B / (KERNEL.T @ u)))


def test_an_x_that_has_shrunk_to_zero_is_named_and_the_advice_works():
    def column_sums(u):
        return (sinkhorn(u)[:, None] * KERNEL * B / (KERNEL.T @ u)).sum(axis=0)

    run = aa.anderson(sinkhorn, [1, 1], 1)
    assert run.status == "converged" and "x itself has shrunk to 0" in run.message
    assert np.abs(column_sums(run.x) - B).max() > 0.01
    logs = aa.anderson(lambda f: np.log(sinkhorn(np.exp(f))), [0, 0], 10)
    assert "shrunk" not in logs.message
    assert_allclose(column_sums(np.exp(logs.x)), B, rtol=1e-8)


def test_an_infinite_entry_of_the_first_value_is_named():
    run = aa.anderson(lambda f: np.log([[0.5, 0.2], [0, 0.3]]) - f / 2, np.zeros((2, 2)))
    assert run.status == "diverged" and "entry [1, 0] is -inf." in run.message


def test_a_map_with_a_conjugate_is_better_as_two_reals():
    def q(z):
        return 0.9 * z.conj() + 1 + 1j

    assert "imaginary parts as separate unknowns" in aa.anderson(q, 0j, 2).message
    assert "imaginary" not in aa.anderson(q, 0j, 0).message
    run = aa.anderson(lambda v: q(v.view(complex)).view(float), np.zeros(2), 2)
    assert run.status == "converged" and run.evaluations <= 5
    assert run.x.view(complex) == pytest.approx(10 + 1j / 1.9)


@pytest.mark.parametrize("m", [0, 1, 5])
@pytest.mark.parametrize("zeros", [1, 4, 60])
@pytest.mark.parametrize("seed", range(4))
def test_noise_in_entries_that_are_zero_by_symmetry_raises_no_doubt(seed, zeros, m):
    q, rng = network(seed), np.random.default_rng(seed)
    run = aa.anderson(
        lambda x: np.r_[q(x[:50]), 1e-20 * rng.normal(size=zeros)], [0] * (50 + zeros), m
    )
    assert run.status == "converged" and "has not converged" not in run.message


def test_an_unknown_as_small_as_that_noise_is_still_named_while_it_is_on_its_way():
    run = aa.anderson(lambda x: [x[0] / 2 + 1, 0.99 * x[1] + 1e-20], [0, 0], 0)
    assert "x[1] = " in run.message


@pytest.mark.parametrize(
    "extra", [{"energy": 1}, 3.0, np.zeros(2)], ids=["dict", "number", "array"]
)
def test_a_tuple_from_q_is_called_one(extra):
    with pytest.raises(ValueError, match="q returned a tuple of 2"):
        aa.anderson(lambda x: (np.cos(x), extra), [1, 2])
    assert aa.anderson(lambda x: (x[1] / 2, 1), [1, 2], 2).x == pytest.approx([0.5, 1])


@pytest.mark.parametrize(("pause", "steps"), [(4, 6), (5, 5)])
def test_a_run_near_rounding_gets_five_steps_to_improve(pause, steps):
    sizes = iter(2.0**-52 * np.array([20, *[24] * pause, 12, 0]))
    run = aa.anderson(lambda x: x + next(sizes), 1.0, 0)
    assert run.status == "converged" and len(run.betas) == steps


def test_atol_still_counts_after_a_huge_first_residual():
    run = aa.anderson(lambda x: 1 + 1 / x, 1e-12, 0, atol=1e-3)
    assert run.status == "converged" and run.residual_norms[-1] <= 1e-3 < run.residual_norms[-2]


@pytest.mark.parametrize("problem", [PROBLEM_1, PROBLEM_2, PROBLEM_3, EXAMPLE_1])
@pytest.mark.parametrize("m", [1, 2, 5])
@pytest.mark.parametrize("keep_history", [True, False])
def test_the_papers_solution_0_raises_no_alarm(problem, m, keep_history):
    run = aa.anderson(problem.q, problem.x0, m, max_iter=200, keep_history=keep_history)
    assert run.status == "converged" and "log x" not in run.message and "shrunk" not in run.message


def test_a_collapse_that_looks_linear_is_still_named():
    """With this kernel, Sinkhorn's map is a diagonal matrix to rounding."""
    run = aa.anderson(lambda u: A / (B / u), [1, 1], 2)
    assert run.message.endswith("The solution found is x = 0.")


@pytest.mark.parametrize("kind", [Fraction, mpmath.mpf, np.longdouble, Decimal])
def test_more_digits_than_a_double_get_a_pointer_to_the_stepper(kind):
    if kind is np.longdouble and np.finfo(kind).eps == np.finfo(float).eps:
        pytest.skip("a long double is a double here")
    usual = aa.anderson(math.cos, 1)
    for run in (aa.anderson(math.cos, kind(1)), aa.anderson(lambda x: kind(math.cos(x)), 1)):
        assert run.x == usual.x and "aa.Accelerator" in run.message
    assert "Accelerator" not in usual.message


@pytest.mark.parametrize(
    "call",
    [
        lambda restart: aa.anderson(np.cos, 1, restart=restart).iterates,
        lambda restart: aa.convergence_factors(PROBLEM_1.M, [1, 1], restart=restart),
        lambda restart: repr(aa.Accelerator(restart=restart)),
    ],
)
def test_a_number_for_restart_gets_a_warning(call):
    with pytest.warns(UserWarning, match="restart=5 means True") as caught:
        result = call(5)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.array_equal(result, call(True))


def test_the_callers_error_state_does_not_reach_our_own_arithmetic():
    M, states, points = np.array([[0.6, 0.2], [0, 0.3]]), [], []

    def q(x):
        states.append(np.geterr())
        points.append((x, M @ x))
        return M @ x

    with np.errstate(all="raise"):
        run = aa.anderson(q, [1, 2], 2, rtol=0)
        assert run.status == "converged" and run.message.startswith("Converged")
        assert abs(aa.residual_polynomial(run, len(run.betas))(0.3)) < 1e-12
        assert aa.convergence_factors(M, [1, 2], 2) == 0
        assert not aa.aa1_recurrence(M, [1, 2], 900)[-1].any()
        assert aa.aa1_factor(np.diag([0.7, 1e-7]), [1, 1e-300]) == 0
        assert aa.check_statements(M, [1, 2], 2)["2.1"].outcome == "holds"
        accelerator = aa.Accelerator(2)
        for x, qx in points[:-1]:
            following = accelerator.step(x, qx)
        assert np.array_equal(following, run.x)
    assert set(states[0].values()) == {"ignore"}
