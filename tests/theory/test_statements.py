"""Each statement holds on random problems, and fails for an iteration that is wrong."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from aa_helpers import anderson
from aa_helpers._least_squares import regularised
from aa_helpers._theory.statements import STATEMENTS, Trial, judge


def random_trial(number, seed):
    """A problem that meets the hypotheses of one statement."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 13))
    m = 1 if number.startswith("3") else int(rng.integers(1, min(n, 6)))
    M, x0, b = rng.normal(size=(n, n)), rng.normal(size=n), rng.normal(size=n)
    if number == "3.8":
        M = np.linalg.qr(M)[0]
    M *= rng.uniform(0.4, 1 if number == "3.5" else 1.8) / np.linalg.norm(M, 2)
    if number == "3.11":
        v = x0 / np.linalg.norm(x0)
        M += np.outer(rng.uniform(-2, 0.9) * v - M @ v, v)
    if number in ("3.9", "3.10", "3.11"):
        b = 0.0
    guesses = list(rng.normal(size=(m, n))) if number == "A.1" else []
    if number == "3.5" and seed % 2:  # the general initial guess, with ‖r_1‖ ≤ ‖r_0‖
        pair = [x0, rng.normal(size=n)]
        x0, *guesses = sorted(pair, key=lambda x: -np.linalg.norm(x - M @ x - b))
    return Trial(M, x0, m, steps=16, b=b, guesses=guesses)


def wider_window(q, x0, m, **options):
    return anderson(q, x0, m + 1, **options)


def three_steps_for_one(q, x0, m, **options):
    """Takes three steps of AA(∞) for each one that it reports."""
    run = anderson(q, x0, None, max_iter=3 * options["max_iter"], rtol=0)
    thinned = {
        name: getattr(run, name)[::3] for name in ("iterates", "residuals", "residual_norms")
    }
    return replace(run, betas=[np.empty(0)] * (len(thinned["iterates"]) - 1), **thinned)


damped = partial(anderson, damping=0.9)
flipped_sign = partial(anderson, solve=lambda R, r: np.linalg.lstsq(R, r)[0])
overshooting = partial(anderson, solve=lambda R, r: -1.5 - np.abs(np.linalg.lstsq(R, r)[0]))
shifted = partial(anderson, solve=regularised(1e-8))

WRONG = {
    **dict.fromkeys(["2.1", "2.2", "3.2", "A.1"], damped),
    **dict.fromkeys(["2.3", "3.3"], wider_window),
    **dict.fromkeys(["2.6", "2.7", "3.1", "3.4", "3.7", "3.8", "3.11"], flipped_sign),
    **dict.fromkeys(["3.9", "3.10"], shifted),
    "2.4": three_steps_for_one,
    "3.5": overshooting,
}


def test_there_are_seventeen():
    assert len(STATEMENTS) == 17 and WRONG.keys() == STATEMENTS.keys()


@pytest.mark.parametrize("number", STATEMENTS)
def test_holds(number):
    for seed in range(60):
        finding = judge(number, random_trial(number, seed))
        assert finding.outcome == "holds", (seed, str(finding))


@pytest.mark.parametrize("number", STATEMENTS)
def test_fails_for_a_wrong_iteration(number):
    trials = [replace(random_trial(number, seed), method=WRONG[number]) for seed in range(20)]
    outcomes = [judge(number, trial).outcome for trial in trials]
    # Not all 20: in two dimensions a wrong iteration can end before it differs from the right one.
    assert outcomes.count("violated") >= 16, outcomes


@pytest.mark.parametrize("number", STATEMENTS)
def test_rounding_never_gives_a_false_violation(number):
    rng = np.random.default_rng(1)
    for seed in range(150):
        n = rng.choice([2, 2, 3, 6])
        M = rng.integers(-6, 7, size=(n, n)) / rng.choice([2, 4, 10]) * rng.choice([1, 1, 1e-4, 30])
        M = np.triu(M) if seed % 3 == 0 else M
        m = 1 if number.startswith("3") else [0, 1, 2, 5, None][seed % 5]
        b = rng.choice([0, 0, 1, 1e6]) * rng.normal(size=n)
        finding = judge(number, Trial(M, rng.integers(-2, 3, size=n) / 3, m, steps=40, b=b))
        assert finding.outcome != "violated", (seed, str(finding))


@pytest.mark.parametrize("number", STATEMENTS)
def test_nor_does_a_huge_matrix(number):
    rng = np.random.default_rng(2)
    for size in np.logspace(3, 10, 30):
        n = rng.choice([2, 3, 8])
        trial = Trial(size * rng.normal(size=(n, n)), rng.normal(size=n), steps=12)
        assert judge(number, trial).outcome != "violated", size


def test_a_start_at_rounding_level_is_not_an_empty_holds():
    M, solution = np.diag([0.3, 0.7]), np.array([1e3, 2e3])
    trial = Trial(M, solution + 1e-12, b=solution - M @ solution)
    assert judge("2.1", trial).outcome == "rounding level reached"


@pytest.mark.parametrize(
    ("number", "M", "reason"),
    [
        ("2.1", [[1, 0], [0, 0.5]], "A = I − M is singular"),
        ("2.6", [[0, 1], [0, 0.5]], "M is singular"),
        ("3.4", [[1.5, 0], [0, 0.5]], "k = 2"),
        ("3.5", [[1.5, 0], [0, 0.5]], "above 1"),
        ("3.8", [[0.2, 0], [0, 0.5]], "from 0.2 to 0.5"),
        ("3.11", [[0.2, 0], [0, 0.5]], "not an eigenvector"),
    ],
)
def test_unmet_hypotheses_are_named(number, M, reason):
    finding = judge(number, Trial(np.array(M, dtype=float), np.array([-2.0, 2])))
    assert finding.outcome == "does not apply" and reason in finding.hypotheses
