"""Lesson 04: each instruction, number and claimed cause."""

import re

import numpy as np
import pytest
from lessons import at, choose, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures.figure import Effort
from aa_helpers._theory.gmres import gmres_norms, gmres_residuals
from aa_helpers._theory.plane import direction
from aa_helpers.exercises import warm_up
from aa_helpers.problems import EXAMPLE_1, with_spectrum

PRESETS = list(ex.gmres_race()._state.figure.presets)


def counts(verdict):
    found = re.findall(r"(\S+) (over )?(\d+)\b", verdict.split("10⁸: ")[1].split(". ")[0])
    return {name: np.inf if over else int(count) for name, over, count in found}


def steps(q, x0, m, **options):
    run = aa.anderson(q, x0, m, max_iter=200, rtol=1e-8, **options)
    return len(run.betas) if run.status == "converged" else np.inf


@pytest.mark.parametrize("restart", [None, 1, 4])
def test_our_gmres_is_scipys(restart):
    rng = np.random.default_rng(0)
    M, r0 = rng.normal(size=(20, 20)) / 6, rng.normal(size=20)
    ours = np.linalg.norm(gmres_residuals(M, r0, 14, restart), axis=1)
    assert ours == pytest.approx(gmres_norms(M.dot, r0, 14, restart), rel=1e-8)
    assert ours != pytest.approx(gmres_norms(M.dot, r0, 14, 2), rel=1e-3)


def test_our_gmres_stops_where_nothing_is_left_to_gain():
    assert len(gmres_residuals(np.eye(2), np.ones(2), 5)) == 1
    assert len(gmres_residuals(np.eye(2) / 2, np.zeros(2), 5)) == 1
    assert gmres_residuals(np.diag([1, 0.5]), np.ones(2), 5)[1:].tolist() == [[1, 0]]


@pytest.mark.parametrize("preset", PRESETS)
def test_nothing_crosses_below_gmres_and_a_draft_tells_the_same_story(preset):
    race = choose(ex.gmres_race(), preset)
    best = drawn(race, "GMRES")[1]
    for mark in panels(race)[1].marks:
        if mark.style.label:
            shared = mark.x < len(best)
            assert (mark.y[shared] >= best[mark.x[shared].astype(int)] - 1e-6).all()
    draft = race._state.scene_at(race.values, Effort(draft=True)).picture
    assert draft.coarse and counts(draft.verdict) == pytest.approx(counts(race.verdict), abs=1)


def test_the_cliff_is_at_the_number_of_unknowns():
    assert says("04", "at step 51")
    race = at("04", "the preset An ellipse")
    assert (counts(race.verdict)["GMRES"], counts(race.verdict)["AA(∞)"]) == (50, 51)
    assert drawn(race, "GMRES")[1][49] > -5
    for n in (20, 36):
        problem = with_spectrum(n, smallest=-0.5, largest=0.9, height=0.6)
        assert steps(problem.q, problem.x0, None) == n + 1


def test_either_the_window_or_the_restart_can_win():
    assert "GMRES(5) beats AA(5)." in at("04", "In the opening figure").verdict
    assert "AA(2) beats GMRES(2)." in at("04", "the preset The window wins").verdict
    assert "GMRES(" not in ex.gmres_race()._state.scene.picture.lead  # it is not yet defined


def test_it_is_the_restart_that_helps_and_not_freedom_from_roots_at_zero():
    assert says("04", "only 72 steps")
    problem = with_spectrum(50, smallest=-0.95, largest=0.95)
    assert steps(problem.q, problem.x0, 5, restart=True) == 72


def test_divergence_is_harmless_but_eigenvalues_around_one_are_not():
    race = at("04", "the preset The plain iteration diverges")
    assert drawn(race, "plain")[1][-1] > 0 and counts(race.verdict)["AA(5)"] < 100
    assert "Neither AA(5) nor GMRES(5) finishes." in at("04", "With the largest λ at 1.2").verdict


@pytest.mark.parametrize("m", [1, 3, 8])
def test_a_window_is_exact_until_it_forgets_and_then_jumps(m):
    explorer = ex.walker_ni(m=m)
    assert f"up to step {m + 1}." in explorer.verdict
    gaps = drawn(explorer, f"AA({m})", 1)[1]
    assert gaps[: m + 1].max() < -12 and -2.5 < gaps[m + 1] < -0.5
    assert drawn(explorer, f"AA({m})", 2)[1].max() < drawn(explorer, "‖M‖")[1][0]


def test_each_arrow_lands_on_a_ring():
    explorer = ex.walker_ni()
    tips = [mark.y[1] for mark in panels(explorer)[0].marks if mark.kind == "arrow"]
    assert tips == pytest.approx(drawn(explorer, "AA(∞)", 0)[1][1:], abs=1e-10)


def test_gmres_is_drawn_pausing_and_then_arriving():
    assert drawn(ex.stagnation(), "GMRES")[1] == pytest.approx([1, 1, 0])
    assert drawn(ex.stagnation(), "r₀") == pytest.approx((1, 1))
    assert np.ravel(drawn(ex.stagnation(), "best blend")) == pytest.approx([0, 1, 0, 1])


def bars(explorer):
    return [m.words for m in panels(explorer)[2].marks if m.kind == "text" and m.style.answer]


def test_what_each_window_costs_on_example_1():
    assert bars(ex.stagnation()) == ["44", "6", "7", "8", "9", "10", ">50"]
    assert ex.stagnation().verdict.startswith("AA(∞) is stuck")
    for m in (1, 2, 6, 20):
        assert f"stalls in {min(m, 11)} of" in ex.stagnation(m=m).verdict
    assert [steps(EXAMPLE_1.q, EXAMPLE_1.x0, m) for m in (20, None)] == [24, np.inf]


def test_the_plane_and_not_the_stall_explains_44_against_6():
    turned = at("04", "From 136°")
    assert bars(turned) == ["42", *"333333"] and "does not stall" in turned.verdict
    # With one more unknown, three residuals no longer fill the space.
    M, x0 = np.diag([1.5, 0.5, 0.2]), np.r_[direction(136), 1]
    assert steps(M.dot, x0, 2) > 10 and steps(M.dot, x0, 3) == 4


def test_restarted_gmres_never_moves_on_example_1():
    assert np.allclose(gmres_residuals(EXAMPLE_1.M, np.ones(2), 9, restart=1), 1)


def test_the_warm_up():
    M, r0 = np.diag([0.2, 0.4]), np.array([5.0, 5.0])
    best = gmres_residuals(M, r0, 1)[1]
    assert best == pytest.approx([-0.6, 0.8]) and best == pytest.approx(r0 - 1.4 * (r0 - M @ r0))
    run = aa.anderson(M.dot, np.linalg.solve(np.eye(2) - M, r0), None, max_iter=2)
    assert run.residuals[1:] == pytest.approx(np.array([[1, 2], M @ best]))
    assert warm_up("first-gmres-step", gmres_norms(M.dot, r0, 1)[1]).state == "right"
    assert "plain step" in str(warm_up("first-gmres-step", run.residual_norms[1]))


def test_the_algebra_of_admissible_polynomials():
    rng = np.random.default_rng(0)
    M, (b, x0) = rng.normal(size=(4, 4)) / 3, rng.normal(size=(2, 4))
    A, (c, d) = np.eye(4) - M, rng.normal(size=2)
    r0, u = A @ x0 - b, c * np.eye(4) + d * M
    assert A @ (x0 - u @ r0) - b == pytest.approx((np.eye(4) - A @ u) @ r0)
    first = r0 - (r0 @ A @ r0) / np.sum((A @ r0) ** 2) * A @ r0
    assert gmres_residuals(M, r0, 1)[1] == pytest.approx(first)
    factors = [(M - lam * np.eye(4)) / (1 - lam) for lam in np.linalg.eigvals(M)]
    assert np.abs(np.linalg.multi_dot(factors)).max() < 1e-12


def test_example_1_repeats_its_second_residual():
    r = aa.anderson(EXAMPLE_1.q, EXAMPLE_1.x0, None, max_iter=3).residuals
    assert np.allclose(r[1:], [1.5, 0.5]) and r[0] @ (r[1] - r[0]) == 0


@pytest.mark.parametrize("m", [2, 3, 6])
def test_the_count_of_the_steps_of_example_1(m):
    assert says("04", "$x_0 = (-2, 2)$") and list(EXAMPLE_1.x0) == [-2, 2]
    run = aa.anderson(EXAMPLE_1.q, EXAMPLE_1.x0, m, max_iter=20, rtol=1e-8)
    expected = [[1, 1], *[[1.5, 0.5]] * (m + 1), [2.25, 0.25], [0.45, 0.45], [0, 0]]
    assert run.residuals == pytest.approx(np.array(expected), abs=1e-8)


def test_the_three_steps_after_the_stall():
    for m in (2, 6):
        r = aa.anderson(EXAMPLE_1.q, EXAMPLE_1.x0, m, max_iter=m + 4).residuals
        assert np.allclose(r[1 : m + 2], r[1]) and np.allclose(r[m + 2], EXAMPLE_1.M @ r[1])
        assert np.linalg.matrix_rank(r[m + 2 : m + 4] - r[1]) == 2 and np.allclose(r[m + 4], 0)
