"""Lesson 12: each instruction and claim against a computation."""

import re
from dataclasses import replace

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._applications import practice
from aa_helpers.explorers._runs import outcome


def evaluations(explorer):
    return [
        int(count) for count in re.findall(r"(\d+) evaluations", explorer.verdict.replace(",", ""))
    ]


def cost(problem, m, **options):
    run = aa.anderson(problem.q, problem.x0, m, max_iter=3000, **options)
    assert run.status == "converged"
    return run.evaluations


def errors(explorer):
    return [panel.marks[0].grid[0] for panel in panels(explorer)[:2]]


def test_the_gain_of_a_window_stops_later_on_a_finer_grid():
    coarse, fine = (practice.poisson(side, "gauss-seidel") for side in (16, 40))
    one, three, ten = (cost(coarse, m) for m in (1, 3, 10))
    assert one > 2 * three and ten > 0.9 * three
    # On the fine grid, rounding alone moves the count of AA(3) by a tenth either way.
    starts = fine.x0 + 1e-14 * np.random.default_rng(0).standard_normal((30, fine.x0.size))
    counts = [cost(replace(fine, x0=x0), 3) for x0 in starts]
    assert cost(fine, 10) < 0.8 * np.mean(counts)


def test_aa_helps_sor_less_at_the_best_omega():
    rod = 2 * np.eye(20) - np.eye(20, k=1) - np.eye(20, k=-1)

    def sweep(omega):
        P = np.diag(np.diag(rod)) / omega + np.tril(rod, -1)
        return lambda x: x + np.linalg.solve(P, 1 - rod @ x)

    def counts(omega):
        return evaluations(ex.own_function(sweep(omega), np.zeros(20), max_iter=2000))

    best = min(np.arange(1, 2, 0.01), key=lambda omega: radius(sweep(omega), 20))
    assert says("12", "which is 1.74") and best == pytest.approx(1.745, abs=0.006)
    assert counts(1)[1] > 10 * counts(1)[0] and counts(1.74)[1] < 1.3 * counts(1.74)[0]


def radius(q, n):
    return np.abs(np.linalg.eigvals([q(x) - q(0 * x) for x in np.eye(n)])).max()


def test_the_plates_show_the_error_fading():
    solution = practice.poisson(16, "gauss-seidel").solution.reshape(16, 16)
    assert all(np.array_equal(error, solution) for error in errors(ex.poisson(k=0)))
    plain, fast = errors(ex.poisson())
    assert abs(solution).max() > 2 * abs(plain).max() > 5 * abs(fast).max()
    hump = np.outer(*[np.sin(np.pi * np.arange(1, 17) / 17)] * 2)
    late = errors(ex.poisson(k=100))[0]
    assert np.corrcoef(late.ravel(), hump.ravel())[0, 1] > 0.95


def test_sharp_features_go_within_a_few_sweeps():
    problem = practice.poisson(16, "gauss-seidel")
    chequered = (-1.0) ** np.indices((16, 16)).sum(axis=0).ravel()
    after = aa.anderson(problem.q, problem.solution + chequered, 0, max_iter=5).x
    assert np.abs(after - problem.solution).max() < 0.05


def test_a_finer_grid_is_slower_and_a_wider_window_wins_some_back():
    coarse, fine, wide = (
        evaluations(ex.poisson(side=side, m=m))[0] for side, m in ((16, 5), (32, 5), (32, 10))
    )
    assert coarse < wide < fine


def test_a_window_of_one_cannot_fight_at_both_ends():
    jacobi = practice.poisson(16, "jacobi")
    assert cost(jacobi, 1) > 0.85 * cost(jacobi, 0)
    both, one = (aa.problems.with_spectrum(50, smallest=end, largest=0.983) for end in (-0.983, 0))
    assert cost(both, 1) > 2.5 * cost(one, 1)


def test_pagerank():
    assert 650 < cost(practice.pagerank(0.99), 0) < 700
    row, cloud = (
        drawn(ex.pagerank(), name) for name in ("one for each group", "within the groups")
    )
    assert len(row[0]) == 20 and row[0].min() > 0.8 and np.hypot(*cloud).max() < 0.55
    for alpha in (0.5, 0.99):
        no_groups = aa.problems._ranking(aa.problems._web_links(400, group_size=400), alpha)
        assert cost(no_groups, 0) - cost(no_groups, 5) <= 2


def test_em_slows_as_the_curves_overlap():
    fast, plain = evaluations(ex.mixture())
    assert 10 * fast < plain and evaluations(ex.mixture(separation=3))[1] < plain
    assert "plain iteration is at" in ex.mixture(separation=1.5).verdict


def test_em_with_merged_curves():
    explorer = at("12", "At 0.5, with a window of 5")
    assert evaluations(explorer)[0] == 20 and "different fixed point" in explorer.verdict
    assert "AA 2.75, plain 2.73" in explorer.verdict
    problem = practice.mixture(0.5)
    merged, creeping = (aa.anderson(problem.q, problem.x0, m, max_iter=2000) for m in (5, 0))
    assert merged.x[1] == pytest.approx(merged.x[2], abs=1e-6)
    gaps = np.diff(creeping.iterates[:, 1:]).ravel()
    assert gaps[-1] > gaps[1000] > 0.1  # it does not merge them
    grid, heights = (values[:120] for values in drawn(explorer, "direct fit"))
    assert grid[heights.argmax()] < -2 and panels(explorer)[0].y.ends[0] + 1 < heights.max() < -2

    explorer = at("12", "With this guard, AA(5) at 0.5")
    assert "AA(5) is at" in explorer.verdict and "AA 2.73, plain 2.73" in explorer.verdict
    assert drawn(explorer, "fell back on the plain step")[1].min() > 0  # clear of the curves


def test_bratu():
    explorer = at("12", "It converges in 12 evaluations")
    assert evaluations(explorer)[0] == 12 and "plain iteration diverges" in explorer.verdict
    strengths, peaks = drawn(explorer, "hot")
    hot = np.interp(3, strengths[::-1], peaks[::-1])
    assert hot < 2.5
    for height in (2.5, at("12", "From a height of 1.8").values["height"]):
        explorer.set(height=height)
        assert drawn(explorer, "AA(2)", 0)[1].max() == pytest.approx(hot, abs=0.01)
    problem = practice.bratu(3, 1.8)
    assert aa.anderson(problem.q, problem.x0, 0).x == pytest.approx(problem.solution)
    cool = np.interp(3, *drawn(explorer, "cool", 1))
    assert problem.solution.max() == pytest.approx(cool, abs=0.01)


def test_bratu_has_one_slow_mode_and_then_no_solution():
    fast, plain = evaluations(at("12", "At a height of 0 and a strength of 3.5"))
    assert 9 <= fast <= 12 and 200 < plain < 300
    problem = practice.bratu(3.5)
    J = [problem.q(problem.solution + 1e-20j * unit).imag * 1e20 for unit in np.eye(100)]
    second, first = np.sort(np.abs(np.linalg.eigvals(J)))[-2:]
    assert first > 0.9 and second < 0.25
    assert "no solution to find" in (
        beyond := at("12", "At a height of 0 and a strength of 3.55").verdict
    )
    assert "converges" not in beyond


def test_a_small_residual_proves_little():
    text = "[1 0.999999999999; 0.999999999999 1]"
    verdict = at("12", f"`{text}`, as an $A$ for Jacobi").verdict
    assert says("12", text) and re.match(
        r"AA\(2\) has a tiny residual .* 100% of the error", verdict
    )


def test_aa_helps_sor_little_at_the_best_omega():
    line = 2 * np.eye(10) - np.eye(10, k=1) - np.eye(10, k=-1)
    A, gains = np.kron(line, np.eye(10)) + np.kron(np.eye(10), line), []
    for omega in (1, 2 / (1 + np.sin(np.pi / 11))):
        M = np.eye(100) - np.linalg.solve(4 * np.eye(100) / omega + np.tril(A, -1), A)
        problem = aa.problems.Problem(M.dot, np.ones(100), np.zeros(100))
        gains.append(cost(problem, 0) / cost(problem, 3))
    assert gains[0] > 4 and gains[1] < 1.2
    assert np.abs(np.linalg.eigvals(M)) == pytest.approx(omega - 1, abs=1e-6)


@pytest.mark.parametrize(
    ("q", "x0", "options", "words"),
    [
        (np.sqrt, 0.05, {"safeguard": True}, "converges in 10 evaluations of q"),
        (np.sqrt, 0.05, {}, "stops at NaN or overflow after 3 evaluations"),
        (np.cos, 1, {"rtol": 1e-20, "m": 0}, "converges to the rounding level of q in"),
        (np.exp, 1, {"m": 0}, "diverges to NaN or overflow after 4 evaluations"),
        (lambda x: 2 * x, 1, {"m": 0}, "has grown to 1.3e+30 of ‖r₀‖ after 101"),
        (lambda x: x + 1, 0, {"extra_guesses": [1e17]}, "diverges: x has become huge"),
        (lambda x: x + 1, 0, {}, "is at 1.0e+00 of ‖r₀‖ after 101 evaluations"),
    ],
)
def test_every_ending_has_its_words(q, x0, options, words):
    assert outcome(aa.anderson(q, x0, **options)).startswith(words)
