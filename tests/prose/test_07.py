"""Lesson 07: each instruction, number and claimed cause."""

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.statements.window_one import angles_and_ratios, gain
from aa_helpers.exercises import warm_up
from aa_helpers.problems import PROBLEM_2

RUN = aa.anderson(PROBLEM_2.q, PROBLEM_2.x0, max_iter=467, rtol=0)
RATIOS = RUN.residual_norms[1:] / RUN.residual_norms[:-1]
Z = RUN.residuals[1:] / np.diag(PROBLEM_2.M)
OFF_SLOW = np.degrees(np.arctan(np.abs(Z[:, 0] / Z[:, 1])))


def test_the_flats_are_where_the_residual_points_along_the_slow_eigenvector():
    explorer = ex.slow_mode()
    drops = -np.diff(drawn(explorer, "AA(1)", 0)[1])
    off_slow = np.abs(drawn(explorer, "AA(1)", 1)[1][1:] - 90)
    assert drops[off_slow < 5].max() < 0.03 and drops[off_slow > 45].min() > 0.15


def test_a_start_nearer_the_slow_eigenvector_has_longer_flats():
    def longest_flat(words):
        steep = np.diff(drawn(at("07", words), "AA(1)", 0)[1]) < -0.05
        return np.diff(np.flatnonzero(np.r_[True, steep, True])).max() - 1

    assert 3 * longest_flat("$x_0$ at 89°") < longest_flat("$x_0$ at 89.995°")
    assert at("07", "At 90°").verdict.startswith("AA(1) is done at step 2.")


def test_the_plain_curve_is_the_plain_iteration():
    norms = aa.anderson(PROBLEM_2.q, PROBLEM_2.x0, 0, max_iter=60).residual_norms
    assert drawn(ex.slow_mode(), "plain")[1] == pytest.approx(np.log10(norms / norms[0]))


def test_the_numbers_of_problem_2():
    gains, digits = gain(*angles_and_ratios(RUN)), np.ptp(np.log10(RUN.residual_norms))
    assert round(-1 / np.log10(0.999), -2) == 2300 and round(467 / digits) == 10
    assert RATIOS.max() == pytest.approx(0.999, abs=1e-4)
    assert says("07", "more than 30%") and 0.7 < gains.min() < 0.71
    assert 1 + np.log10(gains).sum() / digits == pytest.approx(2 / 3, abs=0.02)
    assert round(np.linalg.cond(PROBLEM_2.M), 2) == 1.73


@pytest.mark.parametrize(
    ("phi", "y", "left"),
    [(60, 0.5, "100%"), (0, 0.5, "0%"), (180, 2, "0%"), (1, 1, "100%"), (1, 0.9, "17%")],
)
def test_where_the_tip_gains_nothing_and_everything(phi, y, left):
    explorer = ex.gain_map(phi=phi, y=y)
    assert explorer.verdict.startswith(f"The projection leaves {left} ")
    height = np.hypot(*drawn(explorer, "height zₖ"))[1]
    assert height / y == pytest.approx(gain(np.radians(phi), y), abs=1e-12)


def test_the_dotted_curves_and_the_contours_are_where_they_say():
    explorer = ex.gain_map()
    x, y = (values[1:-1] for values in drawn(explorer, "no gain", 0))
    assert gain(np.arctan2(y, x), np.hypot(x, y)) == pytest.approx(1)
    for picture in (panels(explorer)[1], *(panels(ex.orbit(angle=a))[0] for a in (89.98, 80))):
        for mark in (mark for mark in picture.marks if mark.kind == "text"):
            assert gain(np.radians(mark.x), mark.y) == pytest.approx(float(mark.words), abs=2e-3)
    assert gain(np.radians(np.arange(180)), 2.5).max() == pytest.approx(0.4, abs=1e-4)


def test_the_direction_of_z_puts_a_dot_at_an_end_of_its_bar():
    explorer = ex.step_bounds()
    assert "from 0% to 100%" in explorer.verdict
    assert "≤ 0.4590 ≤" in explorer.verdict and "≤ 0.4561 ≤" in explorer.verdict
    dots, bars = drawn(explorer, "AA(1)")[1], drawn(explorer, "bounds")[1].reshape(-1, 3)
    places, off = (dots - bars[:, 0]) / (bars[:, 1] - bars[:, 0]), OFF_SLOW[1:29]
    assert places[off < 5].min() > 0.99 and places[off > 84].max() < 0.03
    assert dots.min() < 0.5784


def test_z_goes_round_one_way_and_each_half_turn_is_a_stair():
    turned = np.unwrap(np.arctan2(Z[:, 1], Z[:, 0]), period=np.pi)
    bursts = np.sum((RATIOS[1:] < 0.7) & (RATIOS[:-1] >= 0.7))
    assert (np.diff(turned) > 0).all() and abs(np.ptp(turned) / np.pi - bursts) < 1
    # M alone turns the residual the other way, onto the slow eigenvector.
    plain = aa.anderson(PROBLEM_2.q, RUN.iterates[7], 0, max_iter=30).residuals[-1]
    assert abs(plain[0] / plain[1]) < 1e-6


def test_the_orbit_shows_a_flat_and_a_burst():
    flat, burst = at("07", "as at step 23"), at("07", "as at step 28")
    assert abs(drawn(flat, "zₖ")[1][1]) > 0.99 and abs(drawn(burst, "zₖ")[0][1]) > 0.99
    assert "M leaves 58% of that" in burst.verdict
    phi, y = drawn(flat, "odd k")
    assert phi[-1] < 5 and y[-1] > 0.99 and drawn(burst, "even k")[1][-1] < 0.5


def test_odd_and_even_steps_fill_two_curves():
    explorer = at("07", "By step 466")
    odd, even = (np.transpose(drawn(explorer, name)) / [60, 1] for name in ("odd k", "even k"))
    assert even[:, 0].max() - odd[:, 0].max() > 0.08
    for points in (odd, even):
        gaps = np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1]
        assert gaps.min() > 0 and gaps.max() < 0.03


def test_closed_bars_stand_at_two_heights_because_of_a_right_angle():
    assert says("07", "0.487 and 0.95 in turn")
    explorer = at("07", "With σmax/σmin = 1")
    assert explorer.verdict.startswith("The bounds are equal") and "3.8 holds" in explorer.verdict
    assert drawn(explorer, "AA(1)")[1] == pytest.approx([0.487, 0.95] * 14, abs=5e-4)
    M = np.transpose([[h.x, h.y] for h in panels(explorer)[0].handles[1:]])
    for stretch, square in ((1, True), (0.5, False)):
        _, r1, r2 = aa.anderson((M * [1, stretch]).dot, [1, 1], max_iter=2).residuals
        assert (abs(r2 @ (r2 - r1)) < 1e-14) == square
    explorer = at("07", "With σmax/σmin = 1 and a turn of 30°")
    assert np.ptp(drawn(explorer, "AA(1)")[1]) < 0.02


def test_the_check_of_the_corollary_can_be_broken():
    rng = np.random.default_rng(5)
    M = 0.9 * np.linalg.qr(rng.normal(size=(5, 5))).Q + 0.1
    run = aa.anderson(M.dot, rng.normal(size=5), max_iter=12)
    phi, y = angles_and_ratios(run)
    assert not np.allclose(0.9 * gain(phi, y)[:-1], y[1:], rtol=1e-2)


def test_the_warm_up():
    M = np.array([[0, 1], [0.75, 0]])
    r = aa.anderson(M.dot, np.linalg.solve(np.eye(2) - M, [4, 0]), max_iter=2).residuals
    height = np.linalg.norm(np.linalg.solve(M, r[2]))
    assert r[:2] == pytest.approx(np.diag([4, 3])) and height == pytest.approx(2.4)
    assert warm_up("projection-ratio", height / 3).state == "right"


@pytest.mark.parametrize("k", [1, 6, 28])
def test_each_line_of_the_proof_and_of_exercise_c(k):
    old, r = RUN.residuals[k - 1 : k + 1] / RUN.residual_norms[k]
    z, w = Z[k] / RUN.residual_norms[k], r - old
    a, c, p = r @ r, old @ old, r @ old
    phi, y = (values[k - 1] for values in angles_and_ratios(RUN))
    sin, cos = np.sin(phi), np.cos(phi)
    numerators = [a * (w @ w) - (r @ w) ** 2, a * c - p**2, a * c * sin**2]
    denominators = [
        a - 2 * p + c,
        c * (y**2 - 2 * y * cos + 1),
        c * ((y - cos) ** 2 + sin**2),
        c * (y**2 * sin**2 + (1 - y * cos) ** 2),
    ]
    assert numerators == pytest.approx([(z @ z) * (w @ w)] * 3)
    assert denominators == pytest.approx([w @ w] * 4)
