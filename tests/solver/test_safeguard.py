import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import aa_helpers as aa
from aa_helpers._applications import death_notices, failures
from aa_helpers._least_squares import LONG
from benchmarks.solver import random_starts


def raising(error):
    def root(x):
        if x < 0:
            raise error
        return np.sqrt(x)

    return root


@pytest.mark.parametrize(
    ("q", "x0", "solution"),
    [
        (np.sqrt, 0.05, 1),
        (np.sqrt, np.linspace(0.04, 0.06, LONG + 1), 1),
        (lambda k: 0.3 * k**0.35 + 0.9 * k, 0.1, 3 ** (1 / 0.65)),
    ],
)
def test_leaving_the_domain(q, x0, solution):
    lost, run = aa.anderson(q, x0, 3), aa.anderson(q, x0, 3, safeguard=True)
    assert lost.status == "diverged" and "safeguard=True" in lost.message
    assert lost.evaluations == len(lost.iterates) + 1
    assert run.status == "converged" and f"rejected {len(run.rejected)} " in run.message
    assert_allclose(run.x, solution, rtol=1e-8)


@pytest.mark.parametrize(
    "q",
    [
        math.sqrt,
        lambda x: float(x) ** 0.5,
        lambda x: np.linalg.cholesky([[x]])[0, 0],
        lambda x: np.sqrt(x) if x > 0 else np.inf,
        raising(ZeroDivisionError),
        raising(FloatingPointError),
        raising(OverflowError),
    ],
)
def test_every_way_of_failing_gives_the_same_run(q):
    expected = aa.anderson(np.sqrt, 0.05, 3, safeguard=True)
    run = aa.anderson(q, 0.05, 3, safeguard=True)
    assert_allclose(run.iterates, expected.iterates, rtol=1e-9)
    assert run.rejected == expected.rejected == [1]


@pytest.mark.parametrize("damping", [1, 0.5])
def test_a_rejected_step_is_the_plain_one_and_empties_the_window(damping):
    calls = []
    run = aa.anderson(
        lambda x: calls.append(x) or np.sqrt(x), 0.05, 3, damping=damping, safeguard=True
    )
    assert run.evaluations == len(calls) == len(run.iterates) + len(run.rejected)
    k = run.rejected[-1]
    assert run.iterates[k + 1] == pytest.approx(run.iterates[k] - damping * run.residuals[k])
    afresh = aa.anderson(np.sqrt, run.iterates[k + 1], 3, damping=damping, max_iter=4)
    assert_array_equal(run.iterates[k + 1 : k + 6], afresh.iterates)
    assert len(run.betas[k]) == 0


def test_other_errors_are_the_callers_to_see():
    with pytest.raises(np.linalg.LinAlgError, match="safeguard=True"):
        aa.anderson(raising(np.linalg.LinAlgError), 0.05)
    with pytest.raises(KeyError):
        aa.anderson(raising(KeyError), 0.05, safeguard=True)
    with pytest.raises(ValueError, match="^plain$"):
        aa.anderson(lambda x: raising(ValueError("plain"))(x) - 1, 0.05, safeguard=True)
    with pytest.raises(ValueError, match="keep the shape"):
        aa.anderson(lambda x: np.sqrt(x) if x > 0 else [1, 2], 0.05, safeguard=True)
    with pytest.raises(ZeroDivisionError):
        aa.anderson(np.cos, 1, objective=lambda x: 1 / 0)
    run = aa.anderson(lambda x: np.sqrt(x) - 1, 0.05, safeguard=True)
    assert run.status == "diverged" and "safeguard=True" not in run.message


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_an_objective_that_only_rounding_raises_changes_nothing(kind):
    problem, rng = aa.problems.PROBLEM_1, np.random.default_rng(0)

    def run(roundings):
        return aa.anderson(
            problem.q,
            problem.x0,
            objective=lambda x: kind(-1e3 + 1e3 * roundings * np.finfo(kind).eps * rng.random()),
        )

    assert_array_equal(run(4).iterates, aa.anderson(problem.q, problem.x0).iterates)
    assert run(400).rejected


def test_an_objective_may_fail_or_overwrite_its_argument():
    def objective(x):
        x -= math.log(x)
        return x

    run = aa.anderson(np.sqrt, 0.05, 3, objective=objective)
    assert run.x == pytest.approx(1) and run.rejected[0] == 1
    assert run.evaluations == len(run.iterates)  # q never saw the rejected points
    assert pickle.loads(pickle.dumps(run)).message == run.message


def test_an_objective_of_the_wrong_sign_is_pointed_out():
    start = death_notices.PUBLISHED_START
    run = aa.anderson(death_notices.em_step, start, 3, objective=lambda x: -death_notices.misfit(x))
    assert "check that q lowers the objective" in run.message


def test_the_convex_cycle():
    q, f, x0 = failures.gradient_step, failures.convex_objective, failures.CYCLE_START
    x = np.array([-300, -1.01, -0.99, 0.3, 2.1])
    assert_allclose(25 * (x - q(x)), (f(x + 1e-4) - f(x - 1e-4)) / 2e-4, rtol=1e-7)
    assert f(1 - 1e-12) == pytest.approx(f(1))
    assert aa.anderson(q, x0, 0).iterates.nonzero()[0].tolist() == [0, 1, 2]

    run = aa.anderson(q, x0, 1)
    last = run.iterates[-4:]
    assert_allclose(np.roll(last, -last.argmax()), failures.CYCLE, rtol=1e-9)
    assert round(failures.CYCLE[1], 4) == 58.7809
    assert "stagnated" in run.message and "objective" in run.message
    assert aa.anderson(q, x0, 1, safeguard=True).status == "max_iter"
    assert aa.anderson(q, x0, 1, objective=f).x == 0


def test_em_reproduces_the_published_fit():
    run = aa.anderson(
        death_notices.em_step, death_notices.PUBLISHED_START, 0, rtol=0, atol=1e-8, max_iter=3000
    )
    assert run.evaluations == 2909
    assert_allclose(run.x, death_notices.PUBLISHED_FIT, rtol=0, atol=1e-7)
    assert round(death_notices.misfit(run.x), 3) == 1989.946
    early = replace(run, x=run.iterates[500])
    assert death_notices.fate(run) == death_notices.BEST != death_notices.fate(early)


def test_the_two_poissons_from_forty_starts():
    def runs(**options):
        starts = random_starts()
        return [
            aa.anderson(death_notices.em_step, x, 3, rtol=0, atol=1e-8, **options) for x in starts
        ]

    guarded = runs(objective=death_notices.misfit)
    assert (
        sum(
            run.status == "converged" and death_notices.fate(run) == death_notices.BEST
            for run in guarded
        )
        == 40
    )
    assert np.median([run.evaluations for run in guarded]) <= 40
    assert sum(death_notices.fate(run) == death_notices.BEST for run in runs()) < 20
