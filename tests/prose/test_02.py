"""Lesson 02: each instruction and claim, against a computation."""

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._polynomials import coefficients
from aa_helpers._theory.plane import direction, eigenvectors
from aa_helpers.exercises import warm_up
from aa_helpers.problems import PROBLEM_1, with_spectrum

MODES = np.arange(1, 10) / 10


def roots(run, k):
    """Those that are not 0."""
    return np.sort(np.roots(np.trim_zeros(coefficients(run.betas)[k])[::-1]))


def placed(*places, m=1):
    names = "first", "second", "third", "fourth"
    return ex.place_roots(**dict(zip(names, places, strict=True)), m=m).verdict


def test_step_four_puts_a_root_at_the_neglected_mode():
    assert says("02", "less than a tenth of its height")
    before, after = (
        np.abs(drawn(at("02", k), "eigenvalues", 0)[1]) for k in ("At step 3", "Step 4")
    )
    assert before[1] < 0.005 and before[0] > 0.75 * (2 / 3) ** 3 and before[0] > 10 * after[0]
    run = aa.anderson(PROBLEM_1.q, PROBLEM_1.x0, max_iter=4)
    slow, fast = np.abs(np.linalg.solve(eigenvectors(PROBLEM_1.M).T, run.residuals[3]))
    assert fast < 0.03 * slow and roots(run, 4)[-1] == pytest.approx(2 / 3, abs=0.03)
    moved = aa.anderson(
        PROBLEM_1.q, direction(at("02", "a start at 10°").values["angle"]), max_iter=4
    )
    assert np.abs(roots(moved, 4) - roots(run, 4)).max() > 0.05


def test_figure_7():
    assert "at most 0.012, compared with 0.13" in ex.polynomials().verdict


@pytest.mark.parametrize("m", [1, 2, 6])
def test_only_the_bend_opens_a_gap_and_it_closes_near_the_solution(m):
    assert says("02", "Only the bend separates the dots from the rings")
    straight, bent = (ex.residual_recurrence(m=m, k=2, bend=bend) for bend in (0, 1))
    assert drawn(straight, "", 2)[1].max() < -9
    gaps = drawn(bent, "", 2)[1]
    assert gaps[2] > -1 and gaps[-1] < gaps[2] - 1
    for explorer in (straight, bent):
        arrows = [mark for mark in panels(explorer)[0].marks if mark.kind == "arrow"]
        assert sum(np.diff(arrow.y)[0] for arrow in arrows) == pytest.approx(1)


def test_the_lesson_leaves_out_the_panel_of_rounding_error():
    titles = [panel.title for panel in panels(at("02", "With the bend at 1, at step 2"))]
    assert titles == ["The weights add up to 1", "The 20 entries of rₖ₊₁"]


def test_the_warm_up():
    assert says("02", r"chooses $\beta_1 = 2$") and says("02", "3/4 - 1 = -1/4")
    run = aa.anderson(np.diag([3 / 4, 1 / 2]).dot, [16, 4], max_iter=2)
    assert run.betas[1] == pytest.approx([2])
    assert warm_up("mode-multiplier", run.residuals[2, 1] / run.residuals[0, 1]).state == "right"


def test_the_game_of_roots():
    assert at("02", "0.12, 0.32, 0.6 and 0.85").verdict.startswith("You win")
    assert ex.place_roots().verdict.startswith("You lose")
    assert placed(0, 0, 0, 0, m=0).startswith("A tie")


def test_a_root_is_one_step_and_the_score_is_its_residual():
    x = 1 / (1 - MODES)
    for root in (places := (0.9, 0.1, 0.5, 0)):
        x = x - (x - MODES * x) / (1 - root)
    assert f"leave {np.linalg.norm(x - MODES * x) / 3:.1%} of" in placed(*places)


def test_aa_spreads_its_roots_and_wins_only_at_the_slow_end():
    lam, sizes = drawn(ex.polynomial_on_spectrum(), "at the eigenvalues")
    assert sizes[10**sizes > lam**12].max() < -2.5
    problem = with_spectrum(50)
    found = roots(aa.anderson(problem.q, problem.x0, 3, max_iter=12), 12)
    assert np.diff([0, *found, 0.95]).max() < 0.2


def test_no_polynomial_is_small_round_a_fat_curve():
    def least_mean_size(height):
        lam = np.linalg.eigvals(with_spectrum(50, height=height).M)
        free = (1 - lam[:, None]) * (2 * lam[:, None] - 0.95) ** np.arange(12)  # all 0 at λ = 1
        return np.linalg.norm(1 - free @ np.linalg.lstsq(free, np.ones(50))[0]) / np.sqrt(50)

    assert least_mean_size(0.5) > 0.1 > 20 * least_mean_size(0)


def test_a_lone_eigenvalue_near_one_is_easier_than_a_crowd():
    def steps(lam):
        run = aa.anderson(lambda x: lam * x, np.ones(50), 3, max_iter=400, rtol=1e-8)
        return len(run.betas)

    assert says("02", "eigenvalue near 1 is much easier than many")
    assert 4 * steps(np.r_[np.linspace(0, 0.33, 49), 0.99]) < steps(np.linspace(0, 0.99, 50))


def test_one_beta_cannot_cancel_complex_modes():
    assert says("02", "dark blue region near $-0.6$")
    turning = at("02", "the preset Complex eigenvalues, at step 5")
    M, x0 = turning.values["M"], direction(turning.values["angle"])
    one, two = (aa.anderson(M.dot, x0, m, max_iter=5) for m in (1, 2))
    assert np.abs(roots(one, 5) + 0.6).max() < 0.15 and two.residual_norms[3] < 1e-13


def test_a_jordan_block_parts_the_residual_from_the_values():
    def excess(explorer):
        return drawn(explorer, "AA(1)", 2)[1] - drawn(explorer, "larger |pₖ| at an eigenvalue")[1]

    jordan = at("02", "that Jordan block, from 11°, at step 11")
    assert 10 ** excess(jordan)[11] == pytest.approx(10, rel=0.1)
    assert 10 ** drawn(jordan, "plain", 2)[1].max() == pytest.approx(2, rel=0.1)
    assert excess(ex.polynomials(M=[[0.8, 0.1], [0.1, 0.6]], angle=11)).max() < 1e-6
    assert excess(ex.polynomials()).max() > 0.01  # Problem 1


@pytest.mark.parametrize("angle", [24, 127])
def test_both_answers_to_the_slider_exercise(angle):
    assert says("02", f"near {angle}°")
    assert abs(drawn(ex.polynomials(k=2, angle=angle), "eigenvalues", 0)[1][1]) < 0.002


def test_the_second_answer_by_hand():
    assert says("02", "is a multiple of $(9, 4)$")
    v1, v2 = np.array([1, 0]), np.array([-3, 4])
    for c1, c2 in ((6, 1), (2, 5)):
        r0 = c1 * v1 + c2 * v2
        w = PROBLEM_1.M @ r0 - r0
        assert w == pytest.approx(-(c1 * v1 + 2 * c2 * v2) / 3)
        assert (r0 + 1.5 * w) @ w == pytest.approx(-c1 * (c1 - 6 * c2) / 6)
    run = aa.anderson(PROBLEM_1.q, [9, 4], max_iter=2)
    assert 1.5 * run.residuals[0] == pytest.approx([3, 4]) and run.betas[1] == pytest.approx([0.5])
    assert round(np.degrees(np.arctan2(4, 9))) == 24


def test_a_start_on_the_fast_eigenvector_has_beta_one_half():
    run = aa.anderson(PROBLEM_1.q, eigenvectors(PROBLEM_1.M)[1], max_iter=2)
    assert run.residuals[1] == pytest.approx(run.residuals[0] / 3)
    assert run.betas[1] == pytest.approx([0.5])
