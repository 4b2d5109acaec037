"""Lesson 01: each instruction and claim, against a computation."""

import nbformat
import numpy as np
import pytest
from lessons import at, drawn, panels, says
from running import run_cell

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.plane import direction
from aa_helpers.exercises import warm_up
from tools import notebooks

M1 = aa.problems.PROBLEM_1.M


def point(explorer, label, panel):
    return np.ravel(drawn(explorer, label, panel))


def last_sigmas(explorer):
    names = "AA(1), a", "AA(1), b", "AA(1), c", "yours"
    return np.array([drawn(explorer, name, 1)[1][-1] for name in names])


def test_the_crawl_is_along_the_slow_eigenvector():
    for angle in (60, 150, 250):
        x, y = drawn(ex.slow_iteration(angle=angle), "plain", 0)
        assert abs(y[6]) < 0.01 * abs(x[6])


def test_a_start_on_the_fast_eigenvector_escapes():
    assert says("01", "until it jumps onto the line")
    (start,) = panels(ex.slow_iteration())[0].handles
    caught = ex.slow_iteration(angle=next(a for a in start.rails["angle"].snaps if a % 180))
    assert np.diff(drawn(caught, "plain", 1)[1][:16]) == pytest.approx(np.log10(1 / 3))
    assert "no slow part" in caught.verdict and "no slow" not in ex.slow_iteration(angle=0).verdict


def test_the_best_blend_is_far_beyond_and_at_a_right_angle():
    assert says("01", "most of the way to ★")
    best = at("01", "at β = 1.69")
    for panel in (0, 1):
        blend = point(best, "AA(1)'s blend", panel)
        assert point(best, "yours", panel) == pytest.approx(blend, abs=1e-3)
    assert blend @ (blend - [1, 0]) == pytest.approx(0, abs=1e-12)
    assert np.hypot(*point(best, "yours", 0)) < 0.3


@pytest.mark.parametrize("m", [0, 1])
def test_the_green_arrow_ends_on_the_next_iterate(m):
    run = aa.anderson(M1.dot, direction(10), m, max_iter=2)
    tip = point(ex.nearest_point(angle=10, beta=run.betas[1].sum()), "your xₖ₊₁", 0)
    assert tip == pytest.approx(run.iterates[2] @ direction(np.array([10, 100])).T)


def test_the_step_by_hand():
    assert says("01", "| (12, 2) | (9, 1) | (3, 1) |") and says("01", "= (3, -1)$")
    run = aa.anderson(np.diag([3 / 4, 1 / 2]).dot, [16, 4], max_iter=2)
    assert run.residuals[:2].tolist() == [[4, 2], [3, 1]]
    assert run.betas[1] == pytest.approx([2]) and run.x == pytest.approx([3, -1])


def test_the_warm_up():
    assert says("01", "$r_0 = (4, 0)$ and $r_1 = (1, 1)$") and says("01", "(0.4, 1.2)")
    run = aa.anderson(np.array([[0.25, 0], [0.25, 0]]).dot, [16 / 3, 4 / 3], max_iter=2)
    (old, r), (beta,) = run.residuals[:2], run.betas[1]
    assert [*old, *r] == pytest.approx([4, 0, 1, 1])
    assert r + beta * (r - old) == pytest.approx([0.4, 1.2])
    assert warm_up("best-beta", beta).state == "right"


def test_every_beta_up_to_twice_the_best_shortens_the_residual():
    assert says("01", r"strictly between $0$ and $2\beta_k$")
    run = aa.anderson(M1.dot, direction(60), max_iter=2)
    (old, r), (best,) = run.residuals[:2], run.betas[1]
    lengths = np.hypot(*(r + np.outer(np.linspace(0, 2 * best), r - old)).T)
    assert lengths[-1] == pytest.approx(lengths[0]) and lengths[1:-1].max() < lengths[0]


def test_with_one_unknown_it_is_the_secant_method():
    run = aa.anderson(np.cos, [2.0], max_iter=2)
    x, r = run.iterates.ravel(), run.residuals.ravel()
    assert x[2] == pytest.approx(x[1] - r[1] / ((r[1] - r[0]) / (x[1] - x[0])))


def test_the_pseudo_inverse_by_hand():
    assert says("01", "the row $(-1/2, -1/2)$") and says("01", "the shortest, $(1, 1)$")
    assert np.linalg.pinv([[-1], [-1]])[0] == pytest.approx([-0.5, -0.5])
    assert -np.linalg.pinv([[-1, -1], [-1, -1]]) @ [3, 1] == pytest.approx([1, 1])
    assert not np.linalg.pinv(np.zeros((2, 1))).any()


def test_on_problem_1_each_start_keeps_its_speed():
    assert says("01", "the curves still do not meet")
    early, late = map(last_sigmas, (ex.root_averaged_error(), at("01", "After 400 steps")))
    assert late == pytest.approx(early, abs=0.01) and late.max() < 0.4
    assert np.diff(np.sort(late)).min() > 0.05
    assert np.nanmax(drawn(ex.root_averaged_error(), "plain")[1]) == pytest.approx(2 / 3, abs=2e-3)


def test_beta_never_settles_since_size_does_not_count():
    assert np.ptp(drawn(ex.root_averaged_error(), "from a")[1][-20:]) > 1.5
    runs = (aa.anderson(M1.dot, [2 * size, 3 * size], max_iter=9) for size in (1, 1e-30))
    large, tiny = (np.concatenate(run.betas) for run in runs)
    assert tiny == pytest.approx(large)


def test_with_another_corner_entry_every_start_is_superlinear():
    assert last_sigmas(at("01", "At M₁₂ = 1")).max() < 1e-4


def test_the_own_figure_is_stored_as_a_picture_and_draws_at_both_ends():
    names, notebook = {}, nbformat.read(notebooks.FOLDER / "01_andersons_idea.ipynb", 4)
    (own,) = (cell for cell in notebook.cells if "own-figure" in cell.metadata.get("tags", []))
    assert [set(output.data) for output in own.outputs] == [{"image/png", "text/plain"}]
    for cell in notebook.cells[: notebook.cells.index(own) + 1]:
        if cell.cell_type == "code":
            run_cell(cell.source, names)
    for m, ahead in ((0, False), (10, True)):
        figure = names["my_figure"](m=m, largest=0.99)
        assert (drawn(figure, "AA")[1][-1] < drawn(figure, "plain")[1][-1] - 1) == ahead
