"""Lesson 09: each instruction, number and claimed cause, against a computation."""

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.gmres import gmres_norms
from aa_helpers._theory.plane import angle_of, direction
from aa_helpers._theory.starts import pieces_of
from aa_helpers.exercises import warm_up

M = aa.problems.PROBLEM_1.M
FIRST, SECOND = (direction(a.ravel()) for a in np.meshgrid(*[np.arange(50) * 7.2] * 2))


def residuals(x1, steps=6):
    return aa.anderson(M.dot, direction(30), max_iter=steps, rtol=0, extra_guesses=[x1]).residuals


def sine(u, v):
    return abs(u[0] * v[1] - u[1] * v[0]) / np.hypot(*u) / np.hypot(*v)


def colour_at(explorer, point):
    panel = panels(explorer)[0]
    grid = panel.marks[0].grid[0]
    row, column = (
        int((value - axis.low) / (axis.high - axis.low) * count)
        for value, axis, count in zip(point[::-1], (panel.y, panel.x), grid.shape, strict=True)
    )
    return grid[row, column]


def test_the_usual_guess_can_be_beaten_and_can_be_chosen():
    assert ex.second_guess().verdict.startswith("Your x₁ is faster")
    usual = M @ direction(30)
    explorer = ex.second_guess(second=angle_of(usual), alpha=np.hypot(*usual))
    assert "as fast as" in explorer.verdict
    assert np.ravel(drawn(explorer, "the usual x₁ = q(x₀)")) == pytest.approx(usual)


@pytest.mark.parametrize(("words", "exact"), [("at 210°", True), ("With $x_0$ at 70°", False)])
def test_the_dark_line_runs_through_the_first_guess(words, exact):
    angle = (explorer := at("09", words)).values["angle"]
    assert ("AA(1) is exact" in explorer.verdict) == exact
    on, off = (colour_at(explorer, 1.8 * direction(angle + turn)) for turn in (180, 220))
    assert on < off / 3


def test_the_ring_is_where_the_next_two_residuals_line_up():
    x1s = np.linspace(0.1, 0.9, 801)[:, None] * direction(100)
    factors = aa.convergence_factors(M, np.tile(direction(30), (801, 1)), x1s=x1s)
    r = residuals(x1s[factors.argmin()])
    assert factors.min() < 0.03 and sine(r[1], r[2]) < 0.005 and sine(r[0], r[1]) > 0.5


def test_the_table_and_the_lengths():
    explorer = ex.guess_histograms()
    assert says("09", "0.434 | 0.1641 | 0.1541") and says("09", "0.410 | 0.2731 | 0.2682")
    assert "0.1541, and the usual one 0.2682. The largest are 0.434 and 0.410" in explorer.verdict
    lengths, means = drawn(explorer, "blind")
    assert says("09", "0.261 at length 1") and says("09", "0.140, and at length 10 it is 0.099")
    assert means[np.isin(lengths, [1, 5, 10])].round(3).tolist() == [0.261, 0.140, 0.099]
    assert means[lengths <= 1].min() > 0.25 and (np.diff(means[lengths >= 1]) < 0).all()
    assert panels(explorer)[0].marks[0].y[1] == pytest.approx(4, abs=0.1)  # the bar at 0


def test_the_gain_comes_from_the_length_and_not_from_the_direction():
    usual = FIRST @ M.T
    length = np.hypot(*usual.T)[:, None]
    blind_direction = aa.convergence_factors(M, FIRST, x1s=length * SECOND).mean()
    long_usual = aa.convergence_factors(M, FIRST, x1s=10 * usual / length).mean()
    assert blind_direction > 0.25 and long_usual < 0.1


def test_each_link_of_the_explanation_scales_with_the_length():
    found = []
    for length in (100, 10_000):
        r = residuals(length * direction(100))
        sizes = np.hypot(*r.T)
        factor = aa.convergence_factors(M, direction(30), x1s=length * direction(100))[0]
        angles = sine(r[1] - r[0], r[2] - r[1]), sine(r[2], r[3]), sine(r[4], r[5])
        found.append(np.array([*angles, sizes[4] / sizes[3], factor**2]))
    assert found[0] / found[1] == pytest.approx(100, rel=0.12)


def test_with_50_unknowns_a_far_guess_does_not_help():
    problem, x1 = aa.problems.with_spectrum(50), np.random.default_rng(0).normal(size=50) / 7
    near, far = aa.convergence_factors(problem.M, [problem.x0] * 2, x1s=[x1, 10 * x1])
    assert says("09", "a distant guess gave no improvement") and far >= near


def test_the_first_guess_is_not_forgotten():
    polynomials, shares, _ = pieces_of(2)
    assert shares[:3] == pytest.approx(np.eye(3)) and shares.sum(axis=1) == pytest.approx(1)
    assert (polynomials[:3] == np.eye(3)[..., None]).all()
    assert polynomials[:, :, -1].sum(axis=1) == pytest.approx(1)
    heights = np.abs(polynomials[3::7, :, :180]).max(axis=2)  # λ up to 0.9
    assert (np.diff(heights, axis=0) < 0).all() and heights[-1].max() < 1e-3


def test_an_extra_guess_beats_gmres():
    r = residuals(direction(210), steps=2)
    assert np.hypot(*r[2]) < 1e-15 and gmres_norms(M.dot, r[0], 1)[-1] > 0.01 * np.hypot(*r[0])


def test_the_brightest_place_is_beside_the_first_guess():
    explorer = ex.second_guess(second=20)
    brightest = panels(explorer)[0].marks[0].grid[0].max()
    assert colour_at(explorer, direction(20)) > max(0.42, brightest - 0.01)


def test_other_guesses_give_other_shares_but_seldom_a_tiny_one():
    assert says("09", "very different fractions, even negative ones, but rarely a fraction near")
    problem, shares = aa.problems.with_spectrum(50, largest=0.9), []
    for seed in range(40):
        x0, *guesses = np.random.default_rng(seed).normal(size=(3, 50))
        run = aa.anderson(problem.q, x0, 2, max_iter=24, rtol=0, extra_guesses=guesses)
        piece = [run.residuals[0], 0 * x0, 0 * x0]
        for beta in run.betas[2:]:
            piece.append(problem.M @ (piece[-1] + beta @ (piece[-1] - np.array(piece[-2:-4:-1]))))
        shares.append(piece[24] @ run.residuals[24] / run.residual_norms[24] ** 2)
    assert min(shares) < 0 < 1 < max(shares) and np.mean(np.abs(shares) < 0.05) < 0.15


def test_the_warm_up():
    r = aa.anderson(lambda x: x / 2, [4, 0], max_iter=2, extra_guesses=[[0, 2]]).residuals
    c = np.linalg.solve(r[:2].T, r[2])
    assert r[:2] == pytest.approx(np.diag([2, 1])) and c == pytest.approx([0.1, 0.4])
    assert warm_up("two-guesses", c[0]).state == "right"
