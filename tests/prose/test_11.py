"""Lesson 11: each instruction, number and claimed cause, against a computation."""

import re

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._applications.failures import gradient_step
from aa_helpers._applications.nonlinear import bent, bent_factors
from aa_helpers._applications.practice import h_equation_map
from aa_helpers._theory import gain
from aa_helpers._theory.plane import direction
from aa_helpers._theory.statements.window_one import angles_and_ratios
from aa_helpers.exercises import warm_up
from aa_helpers.problems import PROBLEM_1, PROBLEM_3

OTHER = np.array([0.6823278038280193, 0.465571231876768])


def around(**values):
    return drawn(ex.nonlinear_plane(**values), "AA(1)")[1]


def predicted(**values):
    return int(re.search(r"(\d+)% of the factors", ex.nonlinear_plane(**values).verdict)[1])


def test_zooming_in_straightens_the_bands():
    far, nearer, near = (predicted(M=PROBLEM_1.M, radius=r) for r in (0.25, 0.003, 1e-4))
    assert far < 15 < nearer < near and near >= 95


def test_the_first_few_steps_decide():
    assert says("11", "the first few steps set the shape")
    assert predicted(M=PROBLEM_1.M, curved=0) == 100
    full = around(M=PROBLEM_1.M)
    early, late = (np.mean(abs(around(M=PROBLEM_1.M, curved=n) - full) < 0.01) for n in (2, 8))
    assert early < 0.2 and late > 0.97


def test_they_do_not_decide_for_every_matrix():
    M, starts = np.array([[2 / 3, 0.8], [0, 1 / 3]]), direction(np.arange(0.5, 360, 4)) / 4
    assert (
        np.mean(abs(bent_factors(M, starts, 100, 8) - bent_factors(M, starts, 100, 100)) < 0.01)
        < 0.4
    )


def test_switching_the_curvature_off_agrees_with_the_solver():
    M, x0 = PROBLEM_1.M, np.array([0.2, 0.1])
    old, x = aa.anderson(bent(M), x0, max_iter=3, rtol=0).iterates[2:]
    end = aa.anderson(M.dot, old, max_iter=18, rtol=0, extra_guesses=[x]).x
    assert bent_factors(M, x0[None], 20, 3) ** 20 == pytest.approx(np.hypot(*end), rel=1e-6, abs=0)


def test_problem_3_is_not_solved_in_two_steps():
    assert np.median(around()) == pytest.approx(0.4, abs=0.01)
    assert np.median(drawn(at("11", "at a half-width of 0.0001"), "AA(1)")[1]) > 0.3
    assert around(curved=0).max() == 0
    one = around(curved=1)
    assert np.median(one) > 0.3 and "median factor is 0.3" in ex.nonlinear_plane(curved=1).verdict
    # The slanting dark line: where the quadratic terms are parallel to x_0.
    x = direction(0.5 + one[:180].argmin())
    quadratic = PROBLEM_3.q(x) - x / 2
    assert abs(x[0] * quadratic[1] - x[1] * quadratic[0]) < 0.01 and np.mean(one < 0.1) < 0.03


def test_the_vertical_dark_line():
    assert says("11", "Two dark lines") and says("11", "residuals are parallel again")
    factors = panels(ex.nonlinear_plane(radius=1e-4, curved=2))[0].marks[0].grid[0]
    assert factors[:, 50].max() < 0.1 < np.median(factors[:, 40])
    run = aa.anderson(PROBLEM_3.q, [0, 1e-4], max_iter=3, rtol=0)
    _, first, second, third = run.residuals / run.residual_norms[:, None]
    assert abs(first @ second) < 1e-3 and abs(run.betas[2][0]) < 1e-6 and second @ third > 0.9999


def test_starts_on_an_eigenvector_stay_slow_however_close():
    bent_row, linear_row = (
        panels(ex.nonlinear_plane(M=PROBLEM_1.M, radius=1e-4, curved=n))[0].marks[0].grid[0][50]
        for n in (100, 0)
    )
    assert np.median(bent_row) > 0.3 and linear_row.max() == 0


def test_the_watershed_divides_the_plain_iteration_and_holds_the_second_point():
    border = np.transpose(drawn(ex.basins(), "plain escapes beyond"))
    assert PROBLEM_3.q(OTHER) == pytest.approx(OTHER)
    assert np.hypot(*(border - OTHER).T).min() < 0.025
    for point in border[::10]:
        ends = [aa.anderson(PROBLEM_3.q, scale * point, 0).status for scale in (0.5, 0.99, 1.01)]
        assert ends == ["converged", "converged", "diverged"]


def test_aa_finds_the_repelling_point():
    verdict = ex.basins().verdict
    assert "31% take AA(1) to (0.6823, 0.4656)" in verdict
    assert "diverges, and AA(1) reaches the other" in verdict
    assert (
        "the origin, and AA(1) reaches the other"
        in at("11", "for example from (0.7, −0.2)").verdict
    )


def test_beta_oscillates_under_a_ceiling():
    found = re.findall(r"-?\d+\.?\d*", ex.nonlinear_monte_carlo().verdict.replace("−", "-"))
    home, _, swinging, _, ceiling, *_, lowest = map(float, found)
    assert home == 200 and swinging > 190 and ceiling < 0.42 and lowest > -1


def test_beta_depends_only_on_the_shape_of_the_triangle():
    run = aa.anderson(PROBLEM_3.q, PROBLEM_3.x0, max_iter=46, rtol=0)
    (phi, y), betas = angles_and_ratios(run), np.concatenate(run.betas)
    formula = (y * np.cos(phi) - y**2) / (y**2 - 2 * y * np.cos(phi) + 1)
    assert formula[: len(betas)] == pytest.approx(betas)


def test_a_wide_square_breaks_the_floor_early_and_shows_no_rounding():
    explorer = at("11", "At a half-width of 1")
    astray, home = (m for m in panels(explorer)[2].marks if m.style.marker == "s")
    assert (home.y < -1).any() and home.x[home.y < -1].max() < 20
    assert np.isfinite(astray.y).any() and np.isnan(astray.y[astray.x > 35]).all()
    assert drawn(explorer, "AA(1), not to 0")[1][-2] == pytest.approx(1, abs=0.01)
    for start in np.c_[(dots := panels(explorer)[0].marks[1]).x, dots.y][::4]:
        assert aa.anderson(PROBLEM_3.q, start).x == pytest.approx(OTHER)


@pytest.mark.parametrize(
    ("c", "words"),
    [
        (0.99, "needs 10 evaluations of q; the plain iteration needs 74."),
        (0.99, "we count 11, 10, 10, 11, 12, 12. Kelley has 11, 10, 10, 11, 12, 12."),
        (0.999, "needs 12 evaluations of q; the plain iteration needs 203."),
        (0.9999, "the wrong solution in 12 evaluations of q; the plain iteration needs 543."),
        (1, "AA(2) needs 16 evaluations"),
    ],
)
def test_the_h_equation_counts(c, words):
    assert says(
        "11", "needs 74 evaluations, and AA(2) needs 10. At 0.999 the plain iteration needs 203"
    )
    assert words in ex.h_equation(c=c).verdict


def test_a_window_of_3_can_be_the_worst():
    counts = re.search(r"we count (.*)\.", at("11", "at c = 0.999 a window of 3").verdict)[1].split(
        ", "
    )
    assert np.argmax([int(count) for count in counts]) == 2


def test_one_eigenvalue_creeps_to_1_and_passes_it_at_the_other_solution():
    def spectrum(c, m):
        q = h_equation_map(64, c)
        h = aa.anderson(q, np.ones(64), m, max_iter=2000).x
        jacobian = np.array([q(h + 1e-20j * unit).imag * 1e20 for unit in np.eye(64)])
        return h.mean(), np.sort(np.abs(np.linalg.eigvals(jacobian)))[::-1]

    (_, low), (right, high), (wrong, other) = (
        spectrum(0.99, 0),
        spectrum(0.9999, 0),
        spectrum(0.9999, 2),
    )
    assert low[0] < 0.8 < 0.97 < high[0] < 1 < other[0] and max(low[1], high[1]) < 0.1
    assert [right, wrong] == pytest.approx(2 / 0.9999 * np.array([0.99, 1.01]))


def test_it_is_the_second_curved_step_that_zooming_cannot_cure():
    assert says("11", "all that is left of $r_2$ is made by the quadratic terms")
    circle = direction(np.arange(0.5, 360, 5))
    one, two, every = (
        [
            np.median(bent_factors(np.eye(2) / 2, size * circle, 100, curved))
            for size in (0.25, 1e-4)
        ]
        for curved in (1, 2, 100)
    )
    assert round(one[0], 2) == 0.33
    assert one[1] < 0.01
    assert two[1] == pytest.approx(every[1], abs=1e-3) and round(two[1], 2) == 0.3 < two[0]


def test_the_printed_betas_are_not_noise():
    assert says("11", "not rounding noise")
    problem = aa.problems.PROBLEM_3
    ours, nudged = (
        aa.anderson(problem.q, problem.x0 * scale, max_iter=46, rtol=0).betas[40:]
        for scale in (1, 1 + 1e-13)
    )
    assert np.ravel(ours) == pytest.approx(np.ravel(nudged), abs=1e-6)


def one_step_parts(share, m):
    """For each step: r_{k+1}, z_k, and the curvature terms of the old points and of the new."""
    q, M, run = gain.towards_newton(share), (1 - share) * gain.M, gain.run_at(share, m)
    g = np.array([q(x) - M @ x for x in run.iterates])
    for k, beta in enumerate(run.betas):
        weights, window = np.r_[-beta[::-1], 1 + beta.sum()], slice(k - len(beta), k + 1)
        yield run.residuals[k + 1], weights @ run.residuals[window], weights @ g[window], g[k + 1]


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_step_is_m_times_the_blend_plus_curvature(share):
    q, run = gain.towards_newton(share), gain.run_at(share, 3)
    M = np.array([q(1e-20j * unit).imag * 1e20 for unit in np.eye(20)]).T
    assert np.linalg.norm(M, 2) == pytest.approx(0.9 * (1 - share))
    r, z, old, new = np.array([*one_step_parts(share, 3)]).swapaxes(0, 1)
    sizes = run.residual_norms[:-1]
    assert (np.linalg.norm(r - (z @ M.T + old - new), axis=1) < 1e-9 * sizes).all()
    assert np.linalg.norm(r - z @ M.T, axis=1).max() > 0.01
    assert gain.gains(run) == pytest.approx(np.linalg.norm(z, axis=1) / sizes)
    assert gain.gains(run).max() <= 1 + 1e-12


def test_the_projection_ratio_of_aa1_is_the_root_of_b():
    run = gain.run_at(0, 1)
    phi, y = angles_and_ratios(run)
    root_B = np.sin(phi) / np.sqrt(y**2 - 2 * y * np.cos(phi) + 1)
    assert gain.gains(run)[1:40] == pytest.approx(root_B[:39], rel=1e-5)


def test_the_dots_settle_under_the_rings_on_the_slow_map_alone():
    def above(explorer):
        return drawn(explorer, "‖rₖ₊₁‖ / ‖rₖ‖")[1] > drawn(explorer, "θₖ‖M‖")[1]

    assert says("11", "needs 130 steps, and AA(3) needs 46") and says(
        "11", "method, and it needs 5"
    )
    slow, newton = at("11", "On the slow map"), at("11", "At s = 1")
    assert "needs 46 steps; the plain iteration needs 130." in slow.verdict
    assert "needs 9 steps; the plain iteration needs 9." in at("11", "At s = 0.95").verdict
    assert "needs 9 steps; the plain iteration needs 5." in newton.verdict
    assert not above(slow)[5:].any() and above(newton).all()
    assert drawn(newton, "ratio θₖ")[1][1:].max() < 0.1


def test_it_is_the_older_errors_that_hold_newton_back():
    assert says("11", "also contains the squares of the older errors")
    assert (np.diff([len(gain.run_at(1, m).betas) for m in range(6)]) > 0).all()
    q, run = gain.towards_newton(1), gain.run_at(1, 3)
    for k in range(3, 9):  # from the same point, with no memory
        assert np.linalg.norm(q(run.iterates[k])) < np.linalg.norm(run.iterates[k + 1]) / 3


def test_the_cycle_of_lesson_14_lacks_only_a_near_start():
    assert says("11", "has a contraction on which AA(1), from a distant start, repeats a cycle")
    x = np.arange(-300, 300, 0.125)
    assert np.abs(np.diff(gradient_step(x)) / np.diff(x)).max() < 0.997
    far, near = (aa.anderson(gradient_step, start, max_iter=200) for start in (2.1, 0.5))
    assert np.abs(np.concatenate(far.betas)).max() < 250
    assert (far.status, near.status) == ("max_iter", "converged")


def test_the_warm_up():
    def q(x):
        return np.array([(x[0] ** 2 + 3) / 4, (x[0] * x[1] + 4) / 5])

    run = aa.anderson(q, [1.1, 0.8], 0)
    assert run.x == pytest.approx([1, 1])
    factor = run.residual_norms[21] / run.residual_norms[20]
    assert warm_up("jacobian-factor", factor).state == "right"


# The constants of the proof, for Problem 3: ‖M‖, and those of step 1.
SIZE, G = 0.5, 2**-0.5
DELTA, C = (1 - SIZE) / (2 * G), 2 / (1 - SIZE)


def test_step_1_of_the_proof():
    for radius in (DELTA, DELTA / 10):
        for x in radius * direction(np.arange(0.5, 360, 5)):
            qx = PROBLEM_3.q(x)
            assert np.hypot(*(qx - x / 2)) <= G * radius**2
            assert np.hypot(*qx) <= radius <= C * np.hypot(*(x - qx))


@pytest.mark.parametrize("m", [1, 2, 3])
@pytest.mark.parametrize("gamma", [0.55, 0.9])
def test_steps_3_and_4_of_the_proof(m, gamma):
    W = 10
    D = G * W * (1 + W) * C**2 * gamma ** (-2 * m)
    epsilon = min(DELTA * gamma**m / (W * C), (gamma - SIZE) / D)
    for start in epsilon * direction(np.arange(10.5, 360, 30)):
        run = aa.anderson(PROBLEM_3.q, start, m, rtol=1e-12)
        errors, sizes, thetas = np.hypot(*run.iterates.T), run.residual_norms, gain.gains(run)
        assert (sizes <= epsilon * gamma ** np.arange(len(sizes))).all()
        for k, beta in enumerate(run.betas):
            E = errors[k - len(beta) : k + 1].max()
            assert abs(1 + beta.sum()) + np.abs(beta).sum() <= W
            assert errors[k + 1] <= W * E <= W * C * epsilon * gamma ** (k - m) <= DELTA
            bound = thetas[k] * SIZE * sizes[k] + G * W * (1 + W) * E**2
            assert sizes[k + 1] <= bound + 1e-14 * sizes[k]
