"""The stepper, in a loop of the caller's: in doubles, in Fractions and in more digits."""

import decimal
import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import aa_helpers as aa
from aa_helpers._least_squares import LONG


def loop(q, x, steps, *settings, **options):
    accelerator, xs, betas = aa.Accelerator(*settings, **options), [x], []
    for _ in range(steps):
        xs.append(accelerator.step(xs[-1], q(xs[-1])))
        betas.append(accelerator.beta)
    return np.array(xs), betas


def each(kind, values):
    return np.vectorize(kind, otypes=[object])(np.array(values, dtype=object))


@pytest.mark.parametrize("shape", [(), (2,), (3, 4), (LONG + 1,)])
@pytest.mark.parametrize("m", [0, 1, 3, None])
@pytest.mark.parametrize("options", [{}, {"damping": 0.7}, {"restart": True}])
@pytest.mark.parametrize("turn", [1, 1 + 0.2j])
def test_it_gives_the_bits_of_anderson(shape, m, options, turn):
    rng = np.random.default_rng(0)
    rates, x0 = turn * rng.uniform(-0.9, 0.9, shape), rng.normal(size=shape)

    def q(x):
        return np.multiply(rates, x) + np.cos(x) / 9  # * would round a scalar in another way

    run = aa.anderson(q, x0, m, max_iter=9, rtol=0, **options)
    xs, betas = loop(q, x0, len(run.betas), m, **options)
    assert_array_equal(xs, run.iterates)
    assert_array_equal(np.concatenate(betas), np.concatenate(run.betas))


@pytest.mark.parametrize("m", [1, 2, 3])
def test_example_1_stalls_exactly(reference, m):
    M = np.diag([F(3, 2), F(1, 2)])
    xs, _ = loop(M.dot, [-2, 2], m + 2, m)
    assert (xs - xs @ M.T == each(F, reference["example_1_residuals"][f"m={m}"])).all()
    assert {type(entry) for entry in xs[1:].flat} == {F}


def test_aa1_in_fractions_is_the_recurrence():
    M = each(F, [["2/3", "1/4", 0], [0, "1/3", "1/5"], ["1/7", 0, "-1/2"]])
    xs, _ = loop(M.dot, each(F, [1, 2, 3]), 6)
    rs = xs - xs @ M.T
    assert (rs == aa.aa1_recurrence(M, rs[0], 6)).all()


@pytest.mark.parametrize("seed", range(20))
def test_dependent_columns_give_exactly_the_shortest_beta(seed):
    rng = np.random.default_rng(seed)
    rank, accelerator = seed % 4, aa.Accelerator(4)
    rs = rng.integers(-3, 4, (5, rank)) @ rng.integers(-3, 4, (rank, 5)) + rng.integers(-3, 4, 5)
    for r in rs:
        accelerator.step(np.full(5, F(0)), -r)
    R, r, beta = (rs[4] - rs[3::-1]).T, rs[4], accelerator.beta
    assert {type(entry) for entry in beta} == {F}
    assert not (R.T @ (r + R @ beta)).any()
    assert_allclose(beta.astype(float), -np.linalg.pinv(R, 1e-10) @ r, atol=1e-12)


@pytest.mark.parametrize("damping", [0.1, F(1, 10), np.float64(0.1)])
def test_damping_and_restart_are_exact(damping):
    xs, betas = loop(lambda x: 1 / (1 + x), F(1), 4, 1, damping=damping, restart=True)
    assert xs[1] == F(19, 20) and [len(beta) for beta in betas] == [0, 1, 0, 1]
    run = aa.anderson(lambda x: 1 / (1 + x), 1, max_iter=4, damping=0.1, restart=True)
    assert_allclose(xs.astype(float), run.iterates, rtol=1e-13)


@pytest.mark.parametrize("m", [1, 3])
@pytest.mark.parametrize("start", [mpmath.mpf, mpmath.mpc, float])
def test_mpmath_numbers_keep_their_precision_and_stay_at_the_solution(m, start):
    with mpmath.workdps(80):
        xs, _ = loop(mpmath.cos, start(1), 60, m)
        exact = mpmath.findroot(lambda x: mpmath.cos(x) - x, 1)
        assert max(abs(x - exact) for x in xs[40:]) < mpmath.mpf(10) ** -78


@pytest.mark.parametrize("kind", [mpmath.mpf, decimal.Decimal, np.longdouble])
@pytest.mark.parametrize("m", [1, 2, 3])
def test_a_stall_survives_rounding_in_any_precision(reference, kind, m):
    turn = np.array([[kind(3), kind(-4)], [kind(4), kind(3)]]) / 5
    M = turn @ np.diag([kind(3) / 2, kind(1) / 2]) @ turn.T
    xs, _ = loop(M.dot, turn @ [-2, 2] / 7, m + 2, m)
    expected = each(F, reference["example_1_residuals"][f"m={m}"]).astype(float)
    assert isinstance(xs[-1][0], kind)
    assert_allclose((7 * (xs - xs @ M.T) @ turn).astype(float), expected, atol=1e-12)


def test_complex_numbers_of_mpmath_agree_with_doubles():
    rates = np.array([0.5j, 0.3, -0.2 + 0.1j])
    with mpmath.workdps(30):
        xs, _ = loop(lambda x: rates * x + 1, each(mpmath.mpf, [0, 0, 0]), 6, 2)
    run = aa.anderson(lambda x: rates * x + 1, np.zeros(3), 2, max_iter=6)
    assert_allclose(xs.astype(complex), run.iterates, atol=1e-12)


def test_an_mpmath_matrix_keeps_its_digits_and_its_type():
    with mpmath.workdps(50):
        M, x = mpmath.matrix([[2, 1], [0, 1]]) / 3, mpmath.matrix([1, 2])
        accelerator = aa.Accelerator(2)
        for _ in range(3):
            x = accelerator.step(x, M * x)
        assert isinstance(x, mpmath.matrix) and mpmath.norm(x) < 1e-48
    run = aa.anderson(lambda x: mpmath.matrix([1j, 1]), mpmath.matrix([0, 0]))
    assert run.x.ravel().tolist() == [1j, 1] and "aa.Accelerator" in run.message


@pytest.mark.parametrize(
    ("M", "x0", "m", "factor"),
    [
        ([[0.9, 0.2, 0], [0, 0.5, 0.3], [0, 0, -0.4]], [0.1, 1.1, 0.1], 2, 9.782655653e-5),
        ([[0.9, 0.2, 0], [0, 0.5, 0.3], [0, 0, -0.4]], [0.1, 0.1, 1.1], 2, 6.495812796e-6),
        ([[1 - 1e-8, 0], [0, 0.5]], [0.2, 0.3], 1, 9.975056727e-5),
    ],
)
def test_more_digits_give_the_factors_that_rounding_decides_in_doubles(M, x0, m, factor):
    with mpmath.workdps(100):
        xs, _ = loop(each(mpmath.mpf, M).dot, each(mpmath.mpf, x0), 100, m)
        assert float(mpmath.norm(xs[-1]) ** 0.01) == pytest.approx(factor, rel=1e-9)


@pytest.mark.parametrize("kind", [float, F])
def test_the_caller_may_reuse_every_buffer(kind):
    rates = np.array([kind(1) / 2, kind(1) / 3, kind(-1) / 5])
    expected, _ = loop(lambda x: rates * x + 1, 0 * rates, 4, 2)
    accelerator, x, qx = aa.Accelerator(2), 0 * rates, 0 * rates
    for k in range(4):
        qx[:] = rates * x + 1
        result = accelerator.step(x, qx)
        x[:] = result
        result[:], qx[:], accelerator.beta[:] = 7, 7, 7
        assert_array_equal(x, expected[k + 1])


@pytest.mark.parametrize(
    ("kind", "x", "qx", "message"),
    [
        (float, [1, 2, 3], [1, 2, 3], r"window holds the shape \(2,\)"),
        (float, [[1, 2]], [[1, 2]], "window holds the shape"),
        (float, [1, 2], [1], "qx must have the shape of x"),
        (float, [1, np.nan], [1, 2], "x must be finite"),
        (float, [1, 2], [1, np.inf], "qx must be finite"),
        (float, [1e308, 2], [-1e308, 2], "overflows"),
        (float, [1, 2], None, "is a return missing"),
        (float, ["1", "2"], [1, 2], "x must be a number"),
        (float, [F(1), "2"], [1, 2], "it holds a str"),
        (float, [], [], "x is empty"),
        (float, [F(1), 2], [1, 2], "this step is in Fraction numbers"),
        (F, [F(1), 2], [0.5, 2], "qx holds floats"),
        (F, [1.0, 2], [0.5, 2], "this step is in doubles"),
        (mpmath.mpf, [mpmath.nan, 2], [1, 2], "x must be finite"),
        (mpmath.mpf, [1, 2], [1, -mpmath.inf], "qx must be finite"),
        (decimal.Decimal, [decimal.Decimal(1), 2], [0.5, 2], "does not mix"),
    ],
)
@pytest.mark.parametrize("restart", [False, True])
def test_a_wrong_step_is_named_and_leaves_the_window_as_it_was(kind, x, qx, message, restart):
    rates = np.array([kind(1) / 2, kind(1) / 3])
    expected, betas = loop(lambda x: rates * x + 1, rates, 4, restart=restart)
    accelerator = aa.Accelerator(restart=restart)
    for k in range(4):
        assert_array_equal(accelerator.step(expected[k], rates * expected[k] + 1), expected[k + 1])
        with pytest.raises(ValueError, match=message):
            accelerator.step(x, qx)
        assert_array_equal(accelerator.beta, betas[k])


def test_reset_begins_a_new_problem():
    accelerator = aa.Accelerator(2)
    accelerator.step(accelerator.step(1.0, math.cos(1)), 0.8)
    assert len(accelerator.beta) == 1
    accelerator.reset()
    assert len(accelerator.beta) == 0
    assert accelerator.step([F(1), 2], [3, 4]).tolist() == [3, 4]


@pytest.mark.parametrize(("name", "value"), [("m", -1), ("m", 1.5), ("damping", 0)])
def test_wrong_settings(name, value):
    with pytest.raises(ValueError, match=name):
        aa.Accelerator(**{name: value})
