"""Lesson 06: each instruction, number and claimed cause."""

from fractions import Fraction

import numpy as np
import pytest
from lessons import at, drawn, panels, read, says
from running import run_cell

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory.factors import planar_histories
from aa_helpers._theory.plane import direction
from aa_helpers.exercises import warm_up

OPENING = {"M": [[-0.2, -0.9], [0.6, 0]], "angle": 30}
LATE = np.array([[-1, -3], [1, 1]])


@pytest.mark.parametrize("k", [1, 2, 3, 9])
def test_the_quarter_turn_ends_along_z(k):
    explorer = ex.beta_free(**OPENING, k=k)
    ends = np.array(drawn(explorer, "w")).T
    w, z = ends[1] - ends[0], np.array(drawn(explorer, "zₖ"))[:, 1]
    (arc,) = (m for m in panels(explorer)[0].marks if m.kind == "line" and len(m.x) == 20)
    turned = np.array([arc.x[-2], arc.y[-2]])
    assert turned * abs(np.linalg.det(ends)) / (w @ w) == pytest.approx(z)
    assert explorer.verdict.startswith("The formula agrees with AA(1)")


def test_amplified_rounding_parts_the_runs_of_the_late_stall():
    explorer = at("06", "The late stall in the first figure")
    assert explorer.verdict.startswith("Rounding errors separate the two runs")
    assert "3.1 holds" in explorer.verdict
    rings, dots = drawn(explorer, "formula")[1], drawn(explorer, "AA(1)")[1]
    assert np.abs(rings - dots).max() > 3
    # Without rounding, the step with β and the formula agree, and the run grows for ever.
    exact = aa.aa1_recurrence(LATE, [Fraction(1), 0], 24)
    for old, r, new in zip(exact, exact[1:], exact[2:], strict=False):
        w = r - old
        assert (LATE @ (r - (w * (w @ r) / (w @ w) if w.any() else 0)) == new).all()
    assert (exact[4:] == -2 * exact[:-4]).all() and max(rings[-1], dots[-1]) < 0


def test_the_examples_are_drawn_at_their_own_coordinates():
    assert drawn(ex.stall(), "visited twice running") == pytest.approx((1.5, 0.5))
    late = at("06", "the preset The late stall")
    assert late.verdict.startswith("A stall at step 4") and "β = −1.667" in late.verdict
    assert drawn(late, "visited twice running") == pytest.approx((-2, 0))


def test_beta_2_grows_towards_the_stall_where_the_handle_catches():
    assert at("06", "at 135°").verdict.startswith("A stall at step 2")
    explorer = at("06", "It is 22")
    assert (
        drawn(explorer, "r₀")[1] < 1 and 135 in panels(explorer)[0].handles[0].rails["angle"].snaps
    )
    example = aa.problems.EXAMPLE_1
    betas = np.concatenate(aa.anderson(example.q, example.x0, max_iter=3).betas)
    assert betas == pytest.approx([-1, 0])


def test_the_handle_catches_on_stalls_that_are_not_whole_degrees():
    M = [[1.3, 0.2], [0, 0.4]]
    for angle in panels(ex.stall(M=M))[0].handles[0].rails["angle"].snaps[:4]:
        assert ex.stall(M=M, angle=angle).verdict.startswith("A stall at step 2")


@pytest.mark.parametrize("n", [3, 10, 20])
def test_l_flattens_everything_and_the_polynomial_does_not(n):
    explorer = ex.rank_two(n=n)
    assert explorer.verdict.startswith(f"Lₖ has rank 2, and pₖ(M) has rank {n}.")
    assert np.sum(drawn(explorer, "Lₖ", 0)[1] > -15) == 2
    assert drawn(explorer, "Lₖ", 1)[1].max() < 1e-10 < 0.1 < drawn(explorer, "pₖ(M)", 1)[1].max()


def lowest(**values):
    return drawn(ex.beta_floor(**{"ratio": -0.5} | values), "lowest βₖ")[1]


def test_the_plunge_comes_from_the_sign_and_not_the_norm():
    assert lowest(size=0.98).min() > -0.5 and lowest(size=-1.02).min() > -0.51
    assert np.mean(lowest(size=1.02) < -2) > 0.9 and np.mean(lowest(size=1.5) < -1) > 0.9


def test_a_jordan_block_can_do_it_with_small_eigenvalues():
    M, starts = np.array([[0.8, 1], [0, 0.8]]), direction(np.arange(0.5, 180))
    r0 = starts - starts @ M.T
    forwards = np.sum(r0 * (r0 @ M.T), axis=1) > np.sum(r0 * r0, axis=1)
    assert forwards.any() and (forwards == (planar_histories(M, starts, 1)[1][0] < -1)).all()


@pytest.mark.parametrize(("size", "angle"), [(0.8, 12), (1.5, 3), (1.5, 12), (-1.5, 70)])
def test_r1_is_on_the_blue_circle_and_its_zone_gives_beta(size, angle):
    explorer = ex.beta_floor(size=size, ratio=-0.5, angle=angle)
    x, y = 2 * np.ravel(drawn(explorer, "half way")) - [1, 0]
    beta = drawn(explorer, "x₀")[1][0]
    assert np.hypot(x - size / 4, y) == pytest.approx(0.75 * abs(size))
    assert (beta >= -0.5) == (np.hypot(x, y) <= 1) and (beta < -1) == (x > 1)


def test_example_1_solves_exercise_a():
    assert "β₁ = −1." in ex.beta_floor(size=1.5, ratio=1 / 3, angle=135).verdict


@pytest.mark.parametrize(("size", "above"), [(0.99, (1, 1)), (-1.3, (0, 1)), (1.3, (0, 0))])
def test_the_sizes_to_try_in_the_code_cell(size, above):
    M, starts = size * np.diag([1, 0.3, -0.6]), np.random.default_rng(4).normal(size=(20, 3))
    low = min(np.concatenate(aa.anderson(M.dot, x, max_iter=8).betas).min() for x in starts)
    assert (low >= -0.5, low > -1) == above


def test_a_later_beta_passes_minus_one_with_no_eigenvalue_above_one():
    assert says("06", "The step is a later one, and $M$ has a very negative eigenvalue")
    M = np.diag([-5, 0.9])
    betas = np.concatenate(aa.anderson(M.dot, [1 / 6, 10], max_iter=10).betas)
    assert betas[0] > -1 > betas.min()


def test_the_first_figure_leaves_out_the_panel_of_rounding_error():
    opening = panels(at("06", "The late stall in the first figure"))
    assert [p.title for p in opening] == [p.title for p in panels(ex.beta_free())[:2]]


def test_the_warm_up():
    M = np.array([[0, 1], [2, 0]])
    r = aa.anderson(M.dot, np.linalg.solve(np.eye(2) - M, [1, 0]), max_iter=2).residuals
    z = np.linalg.solve(M, r[2])
    assert r[:2] == pytest.approx(np.diag([1, 2])) and z == pytest.approx([0.8, 0.4])
    assert warm_up("step-without-beta", z[1]).state == "right"


def test_the_check_of_the_matrices_passes_and_notices_a_wrong_formula():
    (source,) = (cell.source for cell in read("06")[0] if "matrix_rank" in cell.source)
    printed = run_cell(source, {"np": np, "aa": aa})[1]
    assert printed == "True\nranks of L_0, ..., L_8: [6 6 2 2 2 2 2 2 2]\n"
    for old, new in (("M @ S @ D", "S @ M @ D"), ("m=1", "m=2")):
        assert run_cell(source.replace(old, new), {"np": np, "aa": aa})[1].startswith("False")
