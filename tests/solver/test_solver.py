import json
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import aa_helpers as aa
from aa_helpers._least_squares import LONG
from aa_helpers._solver.basis import Basis
from aa_helpers.problems import EXAMPLE_1, PROBLEM_1, PROBLEM_2, REGULARISATION_EXAMPLE


def h_equation(n, c=0.99):
    mu = (np.arange(n) + 0.5) / n
    kernel = c / (2 * n) * mu[:, None] / (mu[:, None] + mu)
    return lambda h: 1 / (1 - kernel @ h)


def random_problem(seed, n=8):
    rng = np.random.default_rng(seed)
    M, b = rng.normal(size=(n, n)) / (1.3 * np.sqrt(n)), rng.normal(size=n)
    return (lambda x: M @ x + b), rng.normal(size=n)


def floats(rows):
    return [[float(Fraction(entry)) for entry in row] for row in rows]


# The H-equation numbers are C. T. Kelley's, from SIAMFANLEquations.jl.
@pytest.mark.parametrize(("m", "evaluations"), list(enumerate([11, 10, 10, 11, 12, 12], start=1)))
def test_kelleys_counts(m, evaluations):
    q, calls = h_equation(512), []
    run = aa.anderson(lambda h: calls.append(1) or q(h), np.ones(512), m, rtol=1e-8, atol=1e-8)
    assert (run.status, len(calls), len(run.iterates)) == ("converged", evaluations, evaluations)
    assert (run.evaluations, run.rejected) == (evaluations, [])


def test_kelleys_history():
    published = [1.47613, 7.47800e-1, 2.16609e-1, 4.32017e-2, 2.66867e-2]
    published += [6.82965e-3, 2.70779e-4, 6.51027e-5, 7.35581e-7, 1.85649e-9]
    run = aa.anderson(h_equation(16), np.ones(16), 2, max_iter=9)
    assert_allclose(run.residual_norms, published, rtol=5e-6)


@pytest.mark.parametrize("damping", [1, 0.6])
@pytest.mark.parametrize("m", [1, 2, 3])
def test_agrees_with_scipy(m, damping):
    q, x0 = random_problem(m)
    theirs = scipy.optimize.anderson(
        lambda x: q(x) - x, x0, M=m, alpha=damping, w0=0, line_search=None, iter=10
    )
    assert_allclose(aa.anderson(q, x0, m, max_iter=10, damping=damping).x, theirs, atol=1e-12)


@pytest.mark.parametrize("index", [0, 1])
def test_high_precision_windows(reference, index):
    case = reference["window_cases"][index]
    M, b, (x0, *rest) = np.array(case["M"]), case["b"], case["guesses"]
    run = aa.anderson(lambda x: M @ x + b, x0, case["m"], max_iter=12, extra_guesses=rest)
    assert_allclose(run.residual_norms, case["residual_norms"], rtol=1e-9)
    assert_allclose(run.x, case["last_iterate"], rtol=1e-12)
    assert_allclose(run.betas[-1], case["last_betas"], rtol=1e-8)


def test_problem_1_betas(reference):
    run = aa.anderson(PROBLEM_1.q, PROBLEM_1.x0, max_iter=7)
    assert run.betas[0].size == 0
    expected = reference["problem_1"]["betas_1_to_6_from_0.2_0.3"]
    assert_allclose(np.concatenate(run.betas), expected, rtol=1e-12)


def test_problem_2_ratios(reference):
    norms = aa.anderson(PROBLEM_2.q, PROBLEM_2.x0, max_iter=467, rtol=0).residual_norms
    ratios = norms[29] / norms[28], norms[467] / norms[466]
    assert [int(1000 * ratio) for ratio in ratios] == [459, 456]  # as printed in the paper
    early, late = reference["problem_2"].values()
    assert ratios[0] == pytest.approx(early, rel=1e-10)
    # Rounding accumulates along the orbit, and each r = x - 0.999x has lost three digits.
    assert ratios[1] == pytest.approx(late, rel=1e-7)


@pytest.mark.parametrize("m", [1, 2, 3])
@pytest.mark.parametrize("turn", [0, 0.3, 1.1, 2.5])
@pytest.mark.parametrize("scale", [1, 0.1, 1e-200, 7e199])
def test_example_1_stalls_as_in_exact_arithmetic(reference, m, turn, scale):
    Q = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    expected = floats(reference["example_1_residuals"][f"m={m}"])
    run = aa.anderson((Q @ EXAMPLE_1.M @ Q.T).dot, scale * Q @ EXAMPLE_1.x0, m, max_iter=m + 2)
    assert_allclose(run.residuals @ Q / scale, expected, atol=1e-13)


def test_example_1_converges_with_a_window_and_never_without():
    assert aa.anderson(EXAMPLE_1.q, EXAMPLE_1.x0, max_iter=1000).status == "converged"
    stuck = aa.anderson(EXAMPLE_1.q, EXAMPLE_1.x0, None)
    assert_allclose(stuck.residuals[1:], [[1.5, 0.5]] * 100, atol=1e-13)


def test_late_stall(reference):
    case = reference["late_stall"]
    run = aa.anderson(np.array(case["M"]).dot, [0, 1 / 3], max_iter=5)
    assert_allclose(run.residuals, floats(case["residuals"]), atol=1e-13)


def test_acceleration_lasts_to_rounding_level():
    problem = REGULARISATION_EXAMPLE
    errors = np.linalg.norm(aa.anderson(problem.q, problem.x0, rtol=0).iterates - 1, axis=1)
    assert abs(np.argmax(errors < 1e-12) - 35) <= 2
    assert np.argmax(errors < 1e-14) < 50  # the plain rate would need 39 more steps


def test_dependent_columns_give_the_minimum_norm_beta():
    run = aa.anderson(np.cos, [1.0, 1.0], 4, max_iter=5)
    R = (run.residuals[4] - run.residuals[3::-1]).T
    assert_allclose(run.betas[4], -np.linalg.pinv(R, 1e-10) @ run.residuals[4], rtol=1e-9)


def test_start_at_the_solution():
    run = aa.anderson(lambda x: x / 2 + 1, 2)
    assert (run.status, run.x, list(run.residual_norms), run.betas) == ("converged", 2, [0], [])


@pytest.mark.parametrize(
    ("q", "x0", "m", "solution"),
    [
        (lambda x: 0 * x, [1.2], 1, [0]),
        (np.cos, 1, 5, 0.7390851332),
        (math.cos, 1, None, 0.7390851332),
        (np.cos, (1, 1, 1), 3, [0.7390851332] * 3),
        (lambda x: x / 2 + 1, [15, -2], 1, [2, 2]),
        (lambda x: x / 2 + 1, np.arange(6).reshape(2, 3).T, 2, np.full((3, 2), 2)),
        (lambda x: [Fraction(1, 2)], [Fraction(1, 3)], 1, [0.5]),
        (lambda x: 0.5j * x + 1, 0, 1, 0.8 + 0.4j),
        (
            lambda x: np.array([0.5j, 0.3, -0.2j]) * x + 1,
            [0] * 3,
            2,
            1 / (1 - np.r_[0.5j, 0.3, -0.2j]),
        ),
        (lambda x: np.emath.sqrt(x - 2), 3, 0, 0.5 + 7**0.5 / 2 * 1j),
    ],
)
def test_awkward_problems(q, x0, m, solution):
    run = aa.anderson(q, x0, m)
    assert run.status == "converged"
    assert run.x.shape == run.iterates.shape[1:] == run.residuals.shape[1:] == np.shape(x0)
    assert_allclose(run.x, solution, atol=1e-9)


@pytest.mark.parametrize("m", [1, 3, None])
@pytest.mark.parametrize("x0", [0, 0.1, [0.1, -7.3]])
def test_no_fixed_point(x0, m):
    run = aa.anderson(lambda x: x + 1, x0, m)
    assert run.status == "max_iter" and "fixed point" in run.message
    assert not np.concatenate(run.betas).any()


@pytest.mark.parametrize(
    ("q", "m"),
    [
        (lambda x: x**2 + 1, 0),
        (lambda x: float(x) ** 2 + 1, 0),
        (lambda x: np.sqrt(x - 9), 1),
        (lambda x: x / 2 + np.sin(x) if x > 3 else np.nan, 3),
    ],
)
def test_divergence_keeps_the_finite_history(q, m):
    run = aa.anderson(q, 10, m)
    assert run.status == "diverged"
    assert np.isfinite([run.iterates, run.residuals, run.residual_norms]).all()
    assert len(run.betas) == len(run.iterates) - 1 and run.x == run.iterates[-1]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_q_fails_at_the_start(bad):
    run = aa.anderson(lambda x: x * [1, bad], [1, 2])
    assert run.status == "diverged" and "q(x0)" in run.message and list(run.x) == [1, 2]


@pytest.mark.parametrize("m", [1, 3, None])
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_extreme_scale_gives_the_same_betas(scale, m):
    q, x0 = random_problem(0)
    plain = aa.anderson(q, x0, m, max_iter=7)
    scaled = aa.anderson(lambda x: scale * q(x / scale), scale * x0, m, max_iter=7)
    assert_allclose(np.concatenate(scaled.betas), np.concatenate(plain.betas), rtol=1e-8)


def test_q_may_work_in_place_or_reuse_a_buffer():
    def in_place(x):
        x *= 0.5
        x += 1
        return x

    x0, buffer = np.zeros(2), np.empty(2)
    for q in (in_place, lambda x: np.add(x / 2, 1, out=buffer)):
        assert_allclose(aa.anderson(q, x0).iterates, [[0, 0], [1, 1], [2, 2]])
        assert not x0.any()


def test_solving_twice_and_without_history_gives_the_same():
    q, x0 = random_problem(1)
    first, second, light = (aa.anderson(q, x0, 3, keep_history=keep) for keep in (1, 1, 0))
    assert_array_equal(first.iterates, second.iterates)
    assert_array_equal(first.residual_norms, light.residual_norms)
    assert_array_equal(first.iterates[-4:], light.iterates)
    assert_array_equal(first.betas[-3:], light.betas)


def test_restart_empties_the_window():
    q, x0 = random_problem(2)
    run = aa.anderson(q, x0, 2, restart=True, max_iter=7)
    assert [len(beta) for beta in run.betas] == [0, 1, 2, 0, 1, 2, 0]
    assert_array_equal(run.iterates[3:7], aa.anderson(q, run.iterates[3], 2, max_iter=3).iterates)


def test_stops_at_the_first_small_residual():
    assert len(aa.anderson(lambda x: x / 2, 2, 0, rtol=1 / 16, atol=1 / 16).iterates) == 4
    assert aa.anderson(np.cos, 1, max_iter=0).status == "max_iter"


@pytest.mark.parametrize(
    ("m", "options"), [(2, {}), (4, {"damping": 0.7}), (4, {"restart": True}), (None, {})]
)
@pytest.mark.parametrize("turn", [1, np.exp(0.1j)])
def test_long_vectors_give_the_same_as_a_fresh_solve_at_each_step(m, options, turn):
    eigenvalues = turn * np.linspace(-0.5, 0.9, LONG + 3)
    ours, theirs = (
        aa.anderson(lambda x: eigenvalues * x + 1, np.zeros(LONG + 3), m, max_iter=18, **more)
        for more in (options, options | {"solve": lambda R, r: np.linalg.lstsq(R, -r)[0]})
    )
    assert_allclose(ours.iterates, theirs.iterates, atol=1e-10)


@pytest.mark.parametrize(
    ("q", "x0"),
    [
        (np.cos, [1.0]),
        (lambda x: x + 1, [0.1, -7.3]),
        (lambda x: np.resize([1.5, 0.5], len(x)) * x, [-2e-200, 2e-200]),  # Example 1, which stalls
        (lambda x: np.emath.sqrt(x - 2), [6.0]),  # turns complex on the way
    ],
)
def test_copies_of_a_short_problem_give_its_betas(q, x0):
    short, long = (aa.anderson(q, np.tile(x0, n), 3, max_iter=5) for n in (1, LONG + 1))
    assert_allclose(np.concatenate(long.betas), np.concatenate(short.betas), rtol=1e-7, atol=1e-12)


def test_the_basis_keeps_lengths_and_angles_over_a_long_run():
    rng, basis, vectors = np.random.default_rng(0), Basis(60), [np.ones(60)]
    for _ in range(400):  # nearly dependent, and shrinking
        vectors = [vectors[0] / 2 + np.abs(vectors[0]) * rng.normal(size=60) / 1e6, *vectors[:5]]
        basis.add(vectors[0], np.linalg.norm(vectors[0]), keep=5)
    for view in (np.array, lambda rows: np.array(rows[1:]) - 2 * np.array(rows[:-1])):
        short, long = view(basis.coordinates), view(vectors)
        assert_allclose(short @ short.T, long @ long.T, atol=1e-8 * np.linalg.norm(long) ** 2)


@pytest.mark.parametrize("n", [2, LONG + 2])
def test_a_complex_run_survives_underflow(n):
    eigenvalues = np.resize([0.5j, 0.3], n)
    run = aa.anderson(lambda x: eigenvalues * x, np.full(n, 1e-300), 3, max_iter=30, rtol=0)
    assert run.status != "diverged" and run.residual_norms[-1] < 1e-310


@pytest.mark.parametrize(
    "dress", [np.atleast_2d, lambda v: v[:, None], lambda v: sparse.csr_matrix(v).todense()]
)
def test_q_may_return_a_row_or_a_column(dress):
    q, x0 = random_problem(0)
    assert_array_equal(aa.anderson(lambda x: dress(q(x)), x0).iterates, aa.anderson(q, x0).iterates)


def test_a_masked_result_counts_as_nan():
    assert aa.anderson(np.ma.sqrt, [0.05]).status == "diverged"
    assert aa.anderson(np.ma.sqrt, [0.05], safeguard=True).x == pytest.approx([1])


class Labelled:
    """As much of a pandas Series as the solver looks at."""

    def __init__(self, values, labels):
        self.values, self.axes = np.array(values), [list(labels)]

    def __array__(self, dtype=None, copy=None):
        return self.values


def test_labels_in_another_order_are_refused():
    x0, orders = Labelled([0, 0], "ba"), iter(["ab", "ba"])
    for labels in ("ba", range(2)):
        run = aa.anderson(lambda x, labels=labels: Labelled(x / 2 + [1, 2], labels), x0)
        assert_allclose(run.x, [2, 4])
    with pytest.raises(ValueError, match="another order, with 'a' in the place of 'b'"):
        aa.anderson(lambda x: Labelled((x / 2 + [1, 2])[::-1], "ab"), x0)
    column = Labelled([[1], [2]], "ab")
    column.axes.append(["name"])
    with pytest.raises(ValueError, match="another order"):
        aa.anderson(lambda x: column, x0)
    with pytest.raises(ValueError, match="result of q has its labels in another order"):
        aa.anderson(lambda x: Labelled(x / 2, next(orders)), [1, 2])
    with pytest.raises(ValueError, match="extra_guesses has its labels in another order"):
        aa.anderson(np.cos, x0, extra_guesses=[Labelled([1, 2], "ab")])


def test_own_solve():
    q, x0 = random_problem(3)
    by_lstsq = aa.anderson(q, x0, 3, max_iter=9, solve=lambda R, r: np.linalg.lstsq(R, -r)[0])
    assert_allclose(by_lstsq.x, aa.anderson(q, x0, 3, max_iter=9).x, atol=1e-12)
    idle = aa.anderson(q, x0, max_iter=9, solve=lambda R, r: 0)
    assert_array_equal(idle.x, aa.anderson(q, x0, 0, max_iter=9).x)
    assert aa.anderson(math.cos, 1, solve=lambda R, r: np.inf).status == "diverged"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"m": -1}, "m must be a whole number"),
        ({"m": 1.5}, "m must be a whole number"),
        ({"x0": [1, np.nan]}, "x0 must be finite"),
        ({"x0": []}, "x0 is empty"),
        ({"x0": "12"}, "x0 must be a number"),
        ({"x0": [[1], [1, 2]]}, "x0 must be a number"),
        ({"q": lambda x: x[:1]}, "q must keep the shape"),
        ({"q": lambda x: None}, "result of q must be a number"),
        ({"q": np.eye(2)}, "q must be a function"),
        ({"max_iter": -1}, "max_iter"),
        ({"rtol": np.nan}, "rtol"),
        ({"atol": -1}, "atol"),
        ({"damping": 0}, "damping"),
        ({"q": lambda x: x.T, "x0": np.ones((2, 3))}, "q must keep the shape"),
        ({"objective": 3}, "objective must be a function"),
        ({"objective": np.abs}, "objective must return one number"),
        ({"objective": lambda x: None}, "result of objective must be a number"),
        ({"safeguard": np.sum}, "pass a function as objective"),
        ({"solve": "qr"}, "solve must be a function"),
        ({"solve": lambda R, r: [1, 2]}, "solve must return 1"),
        ({"extra_guesses": [1, 2]}, "extra_guesses must have the shape"),
        ({"extra_guesses": [[1, 2], [3, 4]]}, "extra_guesses holds 2"),
    ],
)
def test_wrong_calls(change, message):
    with pytest.raises(ValueError, match=message):
        aa.anderson(**{"q": np.cos, "x0": [1, 2]} | change)


def test_without_scipy_it_takes_the_same_steps():
    """As on the web site."""
    code = """import json, numpy as np, aa_helpers as aa
runs = [
    aa.anderson(lambda x: np.linspace(-0.5, 0.9, n) * turn * x + size, np.zeros(n), m, max_iter=6)
    for n in (9, 40, 5000) for m in (1, 3) for turn in (1, 1j) for size in (1e-200, 1, 1e200)
]
print(json.dumps([run.residual_norms.tolist() for run in runs]))"""
    with_it, without = (
        np.array(json.loads(subprocess.check_output([sys.executable, "-c", start + code])))
        for start in ("", "import sys; sys.modules['scipy'] = None; import aa_helpers.exercises\n")
    )
    np.testing.assert_allclose(without, with_it, rtol=1e-11)


@pytest.mark.parametrize(("height", "kept"), [(1e-12, True), (1e-15, False)])
def test_a_direction_counts_only_if_it_is_above_rounding(height, kept):
    """The third residual is this far off the line through the other two. Its foot is (0, 1)."""
    residuals = iter(np.array([[2, 1], [1, 1], [-1, 1 + height], [1, 1]]))
    guesses = [[0, 0], [0, 0]]
    run = aa.anderson(lambda x: x - next(residuals), [0, 0], 2, max_iter=3, extra_guesses=guesses)
    assert (np.abs(run.betas[2]).max() > 1e6) == kept
