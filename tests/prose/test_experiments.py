"""Each experiment runs alone, its words are true of its curves, and its question has an answer."""

import ast
from functools import cache
from unittest import mock

import numpy as np
import pytest
from lessons import says
from running import pictures_shown, run_cell

import aa_helpers as aa
from tools import notebooks

NAMES = {
    name[:2]: name
    for name in notebooks.lesson_names()
    if "01" <= name[:2] <= "11" or name[:2] == "17"
}


@cache
def place(lesson):
    """The lesson's cells, and the number of its experiment."""
    cells = notebooks.source_cells(NAMES[lesson])
    (number,) = (n for n, c in enumerate(cells) if "experiment" in c.metadata.get("tags", []))
    return cells, number


def drawn(lesson, *edits):
    """The axes that the cell draws with no other cell's help, after these (old, new) edits."""
    cells, number = place(lesson)
    source = cells[number].source
    for old, new in edits:
        assert source.count(old) == 1
        source = source.replace(old, new)
    with pictures_shown() as shown:
        assert run_cell(source, {}) == (None, "")
    ((axes,),) = (figure.axes for figure in shown)
    return axes


opening = cache(drawn)


def curves(axes):
    """Each curve's x and y, by its label."""
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def heights(axes):
    return [y for _, y in curves(axes).values()]


def dips(x, y, below):
    inner = y[1:-1]
    return x[1:-1][(inner < y[:-2]) & (inner <= y[2:]) & (inner < below)]


def names_in(source, context):
    nodes = ast.walk(ast.parse(source))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, context)}


@pytest.mark.parametrize("lesson", NAMES)
def test_it_ends_the_teaching_and_disturbs_no_later_cell(lesson):
    cells, number = place(lesson)
    starts = [
        "## What to remember",
        "## Experiment",
        "import",
        "**Your question.**",
        "## Exercises",
    ]
    for cell, start in zip(cells[number - 2 : number + 3], starts, strict=True):
        assert cell.source.startswith(start)
    assert cells[number + 1].source.count("?") == 1
    assert len(cells[number].metadata.mystnb.image.alt) > 40

    changed = names_in(cells[number].source, ast.Store)
    for later in (cell.source for cell in cells[number + 1 :] if cell.cell_type == "code"):
        arguments = {node.arg for node in ast.walk(ast.parse(later)) if isinstance(node, ast.arg)}
        needed = names_in(later, ast.Load) - names_in(later, ast.Store) - arguments
        assert not changed & needed


@pytest.mark.parametrize("lesson", NAMES)
def test_it_draws_finite_curves_with_labels_and_a_legend_that_hides_nothing(lesson):
    axes = opening(lesson)
    assert axes.lines and axes.get_xlabel() and axes.get_ylabel()
    axes.figure.draw_without_rendering()
    legend = axes.get_legend()
    assert [text.get_text() for text in legend.texts] == list(curves(axes))
    for line in axes.lines:
        assert np.isfinite(line.get_xydata()).all()
        path = line.get_transform().transform_path(line.get_path())
        assert not path.intersects_bbox(legend.get_window_extent(), filled=False)


@pytest.mark.parametrize("lesson", NAMES)
def test_other_rounding_draws_the_same_picture(lesson):
    usual, rng, solver = heights(opening(lesson)), np.random.default_rng(0), aa.anderson

    def rounded_otherwise(q, x0, *arguments, **options):
        def noisy(x):
            return q(x) * (1 + 2e-16 * rng.integers(-1, 2, len(x)))

        return solver(noisy, x0, *arguments, **options)

    with mock.patch.object(aa, "anderson", rounded_otherwise):
        other = heights(drawn(lesson))
    assert any(not np.array_equal(a, b) for a, b in zip(usual, other, strict=True))
    for a, b in zip(usual, other, strict=True):
        assert b == pytest.approx(a, rel=0.01, abs=0)


def test_01_wider_windows_end_lower_until_the_window_is_n():
    plain, narrow, wide = heights(opening("01"))
    assert plain[-1] > 10 * narrow[-1] > 100 * wide[-1]
    for n in (5, 8):
        axes = drawn("01", ("n = 8", f"n = {n}"), ("(0, 1, 3)", "(n - 1, n, n + 3)"))
        short, enough, more = (len(y) - 1 for y in heights(axes))
        assert short > enough == more == n + 1


def test_02_the_dots_are_on_the_polynomial_and_a_large_mode_draws_a_root():
    polynomial, _, (eigenvalues, measured) = curves(opening("02")).values()
    assert np.interp(eigenvalues, *polynomial) == pytest.approx(measured, rel=0.01)
    fast, slow = (
        heights(drawn("02", ("np.ones(9)", f"1 + 999 * np.eye(9)[{mode}]")))[2] for mode in (4, 8)
    )
    assert fast[4] < measured[4] / 100 and slow[8] < measured[8] / 100
    assert fast[7] < 2 * measured[7] and slow[7] > 5 * measured[7]


def test_03_a_stair_has_m_plus_one_steps_and_a_slow_mode_goes_faster_in_a_wide_window():
    for m, y in zip((1, 2, 5), heights(opening("03")), strict=True):
        drops = -np.diff(np.log10(y))
        assert list(np.flatnonzero(drops > 2)) == list(range(0, 18, m + 1))
        assert drops[0] == pytest.approx(6)
    assert np.argmin([y[-1] for y in heights(opening("03"))]) == 0
    assert np.argmin([y[-1] for y in heights(drawn("03", ("1e-6", "0.7")))]) == 2


def test_04_no_window_beats_gmres_and_on_a_circle_none_loses_much():
    *windows, best = heights(opening("04"))
    assert all((y >= best * (1 - 1e-9)).all() for y in windows)
    assert windows[0][-1] > 1e4 * best[-1]
    *windows, best = heights(drawn("04", ("height=0", "height=0.9")))
    assert all(best[-1] < y[-1] < 3 * best[-1] for y in windows)


def test_05_the_halves_multiply_and_negative_eigenvalues_stop_the_projection():
    projection, product = heights(opening("05"))
    problem = aa.problems.with_spectrum(40, largest=0.9)
    norms = aa.anderson(problem.q, problem.x0, max_iter=30).residual_norms
    assert projection * product == pytest.approx(norms[1:] / norms[:-1])
    assert projection.max() <= 1 + 1e-12 and product.max() <= 0.9

    both_signs = ("smallest=0", "smallest=-0.9")
    assert np.linalg.norm(aa.problems.with_spectrum(40, smallest=-0.9, largest=0.9).M, 2) < 0.9001
    assert heights(drawn("05", both_signs))[0][10:].mean() > 0.99
    assert projection[10:].mean() < 0.95
    assert heights(drawn("05", both_signs, ("m=1", "m=5")))[0][10:].mean() < 0.95


def test_06_the_stalls_at_step_2_and_a_new_one_at_step_4():
    ((angles, moves),) = curves(opening("06")).values()
    assert says("06", "at 45° and at 135°")
    assert dips(angles, moves, 0.02) == pytest.approx([45, 135], abs=0.3)
    step_3, step_4 = (
        dips(*curves(drawn("06", ("]), 2", f"]), {k}")))[f"step {k}"], 0.05) for k in (3, 4)
    )
    assert len(step_3) == 0 and step_4[0] == pytest.approx(71.6, abs=0.3)
    finer = ("np.arange(0.25, 180, 0.5)", "np.arange(71.5, 71.7, 0.002)")
    assert heights(drawn("06", ("]), 2", "]), 4"), finer))[0].min() < 2e-4


def test_07_the_projection_is_part_of_each_burst_and_the_wait_has_a_longest():
    (_, whole), (_, projection) = curves(opening("07")).values()
    problem = aa.problems.PROBLEM_2
    norms = aa.anderson(problem.q, problem.x0, rtol=0).residual_norms
    assert whole == pytest.approx(norms[1:] / norms[:-1])
    assert (0.5784 * projection <= whole[1:]).all() and (whole[1:] <= 0.999 * projection).all()

    def wait(first):
        steps, shares = curves(drawn("07", ("0.0001", first)))["the whole step"]
        return np.diff(dips(steps, shares, 0.7)).mean()

    assert wait("0.0001") == pytest.approx(10.7, abs=0.3)
    assert max(wait("1e-2"), wait("1e-6")) < 8


def test_08_the_dips_are_on_the_axes_and_fade_with_more_unknowns():
    angles, factors = curves(opening("08"))["AA(1)"]
    assert factors.max() < 0.34 and max(factors[0], factors[-1]) < 0.1
    assert dips(angles, factors, 0.2) == pytest.approx([90], abs=0.6)
    many = heights(drawn("08", ("n = 2", "n = 20"), ("(0.5, 180)", "(0.5, 180, 10)")))[0]
    assert 0.5 < many.min() < many.max() < 0.53


def test_09_a_far_guess_follows_the_square_root_and_a_near_one_gains_nothing():
    lengths, means = curves(opening("09"))["AA(1)"]
    assert np.polyfit(np.log(lengths), np.log(means), 1)[0] == pytest.approx(-0.5, abs=0.05)
    near = heights(drawn("09", ("(1, 100, 9)", "(0.001, 0.1, 3)")))[0]
    assert near == pytest.approx(means[0], rel=0.15)


def test_10_a_larger_shift_bends_sooner_and_a_scaled_one_may_be_large():
    fast, small, large = heights(opening("10"))
    bends = [np.argmax(y[: len(fast)] > 10 * fast) for y in (large, small)]
    assert 0 < bends[0] < bends[1]
    scaled = ("shift * np", "shift * G.diagonal().max() * np"), ("1e-16, 1e-8", "1e-4, 1e-2")
    none, harmless, harmful = map(len, heights(drawn("10", *scaled)))
    assert harmless <= none + 2 and harmful > 1.5 * none


def test_11_a_window_of_two_leads_and_each_further_place_costs_a_step():
    _, one, two = heights(opening("11"))
    assert two[3] > 1e-3 and 2 * len(two) < len(one)
    closer = ("[0.2, 0.1]", "[0.0002, 0.0001]"), ("(0, 1, 2)", "(2, 3, 4, 5)")
    assert list(np.diff([len(y) for y in heights(drawn("11", *closer))])) == [1, 1, 1]
