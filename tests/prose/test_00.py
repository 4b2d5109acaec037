"""Lesson 00: each instruction and claim, against a computation."""

import re

import numpy as np
import pytest
from lessons import at, choose, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory import spectrum
from aa_helpers._theory.plane import direction, eigenvectors

M1 = aa.problems.PROBLEM_1.M
SLOW = np.array([[0.99, 0.25], [0, 1 / 3]])


def steps(explorer):
    """The counts in a verdict: AA's, the plain iteration's, and any more."""
    return [int(n) for n in re.findall(r"(?:in|needs|takes) (\d+)", explorer.verdict)]


def factor(**values):
    return float(re.search(r"σ₁₀₀ = (\S+) per", ex.playground(**values).verdict)[1])


def test_aa_arrives_twenty_times_sooner_from_every_start():
    assert says("00", "at least twenty times as many steps")
    race = ex.leap()
    for angle in range(360):
        race.set(angle=angle)
        fast, plain = steps(race)
        assert 2 <= fast <= race.values["k"] and plain >= 20 * fast


def test_the_race_counts_real_steps():
    race = ex.leap()
    runner, start = panels(race)[0].handles
    x0, M = np.array([start.x, start.y]), np.diag([0.98, 0.95])
    assert [runner.x, runner.y] == pytest.approx(np.diag(M) ** race.values["k"] * x0)
    for m, count in zip((1, 0), steps(race), strict=True):
        distances = np.hypot(*aa.anderson(M.dot, x0, m, max_iter=count).iterates.T)
        assert distances[-1] <= distances[0] / 100 < distances[:-1].min()


def test_each_start_has_its_slope_and_eigenvectors_are_exact():
    assert says("00", "With two unknowns, each start has its own speed")
    plain = [np.diff(drawn(ex.playground(angle=a), "plain", 1)[1])[-1] for a in (20, 100, 160)]
    assert plain == pytest.approx([np.log10(2 / 3)] * 3)
    assert factor(angle=20) > factor(angle=100) + 0.15
    for explorer in (at("00", "as at 0°"), choose(ex.playground(), "Start on an eigenvector")):
        assert "reaches the solution exactly" in explorer.verdict
        assert len(drawn(explorer, "AA(1)", 1)[0]) == 3


def test_an_eigenvalue_near_one_helps_most_starts_and_harms_the_worst():
    assert says("00", "no factor in that panel was above 0.42")
    assert drawn(ex.playground(), "AA(1)", 2)[1].max() < 0.42


def test_it_helps_by_hiding_the_slow_mode_from_the_residual():
    assert says("00", "the residual comes mostly from the other part")
    x0 = direction(ex.playground().values["angle"])
    run = aa.anderson(SLOW.dot, x0, max_iter=4)
    slow, fast = np.abs(np.linalg.solve(eigenvectors(SLOW).T, run.residuals.T))
    assert slow[0] < 0.02 * fast[0] and fast[2] < 0.01 * fast[0]
    assert run.betas[3] == pytest.approx([100], rel=0.02)
    errors = np.hypot(*run.iterates.T)
    assert errors[4] < 0.1 * errors[3]
    # With Problem 1's first residual, the same matrix is slower and not faster.
    same_residual = np.linalg.solve(np.eye(2) - SLOW, x0 - M1 @ x0)
    assert aa.convergence_factors(SLOW, same_residual)[0] > 0.45


def test_aa_converges_where_the_plain_iteration_runs_away():
    example = at("00", "the preset Example 1")
    assert drawn(example, "AA(1)", 1)[1][-1] < -6 and drawn(example, "plain", 1)[1][-1] > 6


def test_a_window_of_two_takes_three_steps():
    assert says("00", "reaches the solution in three steps")
    k, sizes = drawn(at("00", "Widen the window to 2"), "AA(2)", 1)
    assert k[-1] == 3 and sizes[-1] < -14


def test_each_further_step_of_memory_buys_less():
    counts = [steps(ex.window_size(m=m))[0] for m in range(4)]
    assert says("00", f"from {counts[0]} to {counts[1]}") and (np.diff(counts, 2) > 0).all()
    assert says("00", f"from 1 to 2 saves {counts[1] - counts[2]} steps")
    assert says("00", f"to 10 saves only {counts[3] - steps(ex.window_size(m=10))[0]}.")


def test_complex_eigenvalues_melt_the_advantage():
    fast, plain, unlimited = steps(at("00", "With a window of 3 and a height of 0.6"))
    assert 0.75 < fast / plain < 1 and unlimited == 51


@pytest.mark.parametrize("height", [0, 0.6, 1])
def test_the_plain_curve_is_that_of_a_real_run(height):
    problem, lam = spectrum.shaped(0, 0.9, height)
    norms = aa.anderson(problem.q, problem.x0, 0, max_iter=40, rtol=0).residual_norms
    assert spectrum.plain_norms(lam, 40) == pytest.approx(norms / norms[0], rel=1e-9)
