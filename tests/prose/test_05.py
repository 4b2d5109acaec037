"""Lesson 05: each instruction, number and claimed cause."""

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.plane import direction
from aa_helpers.exercises import warm_up

OPENING = [[-0.2, -0.9], [0.6, 0]]


def squares(explorer):
    return [mark for mark in panels(explorer)[0].marks if mark.style.marker == "s"]


def tip(explorer, label, panel):
    return np.array(drawn(explorer, label, panel))[:, 1]


def strokes(explorer, label):
    """How far each stroke climbs, in digits."""
    return np.diff(drawn(explorer, label, 2)[1].reshape(-1, 3)[:, :2]).ravel()


@pytest.mark.parametrize("k", [1, 4, 12])
def test_the_picture_is_the_step_and_stays_large(k):
    explorer = ex.project_then_multiply(M=OPENING, k=k)
    new = aa.anderson(np.array(OPENING).dot, direction(30), max_iter=13, rtol=0).residuals[k + 1]
    z, image = tip(explorer, "zₖ", 1), tip(explorer, "rₖ₊₁", 1)
    assert np.linalg.norm(z) == pytest.approx(1)
    assert image / np.linalg.norm(image) == pytest.approx(new / np.linalg.norm(new))
    assert "angle" in panels(explorer)[0].handles[0].rails


def test_the_diamonds_are_the_columns_and_dragging_one_out_makes_m_stretch():
    explorer = ex.project_then_multiply(M=OPENING)
    assert [[h.x, h.y] for h in panels(explorer)[1].handles] == np.transpose(OPENING).tolist()
    assert (strokes(explorer, "times M") < 0).all()
    explorer = at("05", "to M₁₂ = −1.4")
    assert np.linalg.norm(tip(explorer, "rₖ₊₁", 1)) > 1 and strokes(explorer, "times M")[1] > 0
    assert len(drawn(explorer, "stretched")[0]) and (strokes(explorer, "projection") < 1e-12).all()


def test_a_stretch_need_not_be_a_loss():
    assert says("05", "by 1.34, but the projection had left only a fifth")
    explorer = at("05", "the Jordan block")
    assert "× 0.198 by projection, × 1.340 by M" in explorer.verdict
    assert np.array_equal(explorer.values["M"], [[0.8, 1], [0, 0.8]])
    explorer.set(k=8)
    assert explorer.verdict.startswith("Step 8 leaves 114%")


def test_the_solvers_beta_is_the_pseudo_inverse_of_one_column():
    assert says("05", r"is the row $w^T / \lVert w \rVert^2$")
    run = aa.anderson(aa.problems.PROBLEM_1.q, [0.2, 0.3], max_iter=2)
    r, w = run.residuals[1], run.residuals[1] - run.residuals[0]
    assert run.betas[1] == pytest.approx([-w @ r / (w @ w)])


@pytest.mark.parametrize("m", [1, 4, 8])
def test_the_squares_are_at_rounding_and_the_dots_far_above(m):
    explorer = ex.orthogonality(m=m, k=max(m, 4))
    assert squares(explorer)[0].y.max() < -10
    assert drawn(explorer, "zₖ", 0)[1].max() < -10 and drawn(explorer, "rₖ₊₁", 0)[1].min() > -2


def test_it_is_the_weights_that_upset_the_balance():
    explorer = ex.orthogonality(k=4)
    (lam, before), (_, after) = drawn(explorer, "zₖ", 1), drawn(explorer, "rₖ₊₁", 1)
    assert abs(before[-1]) < 1e-12 and abs(after[-1]) > 0.05
    scales = np.diff(after) / (lam[1:] * np.diff(before))
    assert scales == pytest.approx(scales[-1], rel=1e-4)


def test_a_singular_m_has_no_way_back():
    explorer = at("05", "Lower the smallest λ to 0")
    assert not squares(explorer) and drawn(explorer, "zₖ", 0)[1].max() < -10
    assert "2.6 does not apply" in explorer.verdict and "2.7 holds" in explorer.verdict
    A = np.random.default_rng(0).normal(size=(5, 5))
    gauss_seidel = np.eye(5) - np.linalg.solve(np.tril(A), A)
    assert np.linalg.matrix_rank(gauss_seidel, tol=1e-10) == 4
    assert np.abs(gauss_seidel[:, 0]).max() < 1e-10


def test_the_warm_up():
    M = np.array([[0, 0.75], [1, 0]])
    run = aa.anderson(M.dot, np.linalg.solve(np.eye(2) - M, [4, 0]), 1, max_iter=2)
    assert run.residuals == pytest.approx(np.array([[4, 0], [0, 4], [1.5, 2]]))
    assert run.betas[1] == pytest.approx([-0.5])
    assert warm_up("project-and-multiply", run.residual_norms[2]).state == "right"
