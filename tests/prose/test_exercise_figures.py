"""Once exercise B's function is right, the cell after its solution draws a figure with it."""

import re
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from running import pictures_shown, run_cell, solution_code

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures.controls import SliderControl
from aa_helpers._figures.explorer import state_of
from aa_helpers.exercises import Feedback, check
from tools import notebooks, prose

NAMES = {name[:2]: name for name in notebooks.lesson_names()[1:]}
WITH_MATPLOTLIB = ("08", "11", "17")


@cache
def parts(lesson):
    cells = notebooks.source_cells(NAMES[lesson])
    (n,) = (n for n, cell in enumerate(cells) if '.state == "right"' in cell.source)
    stub, solution, words, cell = cells[n - 3 : n + 1]
    first = next(cell.source for cell in cells if cell.cell_type == "code")
    return SimpleNamespace(
        imports=first.rpartition("\n")[0],
        cycle=[cell.source for cell in cells if cell.source.startswith("def f(x)")],
        function=re.match(r"def (\w+)", stub.source)[1],
        stub=stub.source,
        solution=solution_code(solution),
        words=words,
        cell=cell,
        later=cells[n + 1 :],
    )


def outcome(lesson, answer, alter=None):
    """What the cell shows and prints after this answer. `alter` may then change the names."""
    found, names = parts(lesson), {}
    for source in (found.imports, *found.cycle, answer):
        run_cell(source, names)
    if alter:
        alter(names)
    with pictures_shown() as shown:
        names["display"] = shown.append
        value, printed = run_cell(found.cell.source, names)
    assert value is None
    return shown, printed


def figure_of(lesson, alter=None):
    (figure,), printed = outcome(lesson, parts(lesson).solution, alter)
    assert printed == ""
    return figure


def numbers_in(figure):
    if isinstance(figure, ex.Explorer):
        return [values for name, values in figure.data.items() if name.startswith(("my", "guess"))]
    axes = figure.axes[0]
    contours = [path.vertices for area in axes.collections for path in area.get_paths()]
    return [line.get_xydata() for line in axes.lines] + contours


@pytest.mark.parametrize("lesson", NAMES)
def test_it_is_for_notebooks_only_and_takes_no_link_from_another_figure(lesson):
    found = parts(lesson)
    assert found.words.metadata.tags == found.cell.metadata.tags == ["notebook-only"]
    linked = {link[2] for cell in found.later for link in prose.FIGURE_LINK.finditer(cell.source)}
    assert not linked & {*re.findall(r"\bex\.(\w+)", found.cell.source)}


@pytest.mark.parametrize("lesson", NAMES)
@pytest.mark.parametrize("body", ["return ...", "return 0.123", "return 1 / 0"])
def test_until_the_function_is_right_there_is_one_calm_line(lesson, body):
    found = parts(lesson)
    calm = f"When {found.function} is right, run this cell again to see its figure.\n"
    assert outcome(lesson, found.stub.replace("return ...", body)) == ([], calm)


@pytest.mark.parametrize("lesson", NAMES)
def test_the_curves_come_from_the_students_function(lesson):
    name = parts(lesson).function

    def spoil(names):
        right = names[name]
        names[name] = lambda *arguments: 0.9 * np.array(right(*arguments)) + 0.01
        names["check"] = lambda *_: Feedback("right", "")

    right, spoilt = numbers_in(figure_of(lesson)), numbers_in(figure_of(lesson, spoil))
    assert right and all(np.isfinite(values).all() for values in right)
    assert any(
        a.shape != b.shape or not np.allclose(a, b) for a, b in zip(right, spoilt, strict=False)
    )


@pytest.mark.parametrize("lesson", [n for n in NAMES if n not in (*WITH_MATPLOTLIB, "01")])
def test_both_ends_of_every_slider_give_a_picture(lesson):
    figure = figure_of(lesson)
    state = state_of(figure)
    for name, control in state.figure.controls.items():
        if isinstance(control, SliderControl) and name not in state.figure.hidden:
            for end in (control.stops[0], control.stops[-1]):
                figure.set(**{name: end})
                assert not state.scene.refusal and "⚠" not in figure.verdict, (name, end)
                assert all(np.isfinite(values).all() for values in numbers_in(figure))
            figure.reset()


@pytest.mark.parametrize(
    ("lesson", "setting", "mine", "ours"),
    [
        ("01", {}, "my step", "AA(1)"),
        ("01", {}, "my step (Path to the solution ★)", "AA(m) (Path to the solution ★)"),
        ("01", {"angle": 160}, "my step", "AA(1)"),
        ("05", {}, "my steps", "aa.anderson"),
        ("05", {"m": 5}, "my steps", "aa.anderson"),
        ("16", {}, "my DIIS", "AA(5)"),
    ],
)
def test_the_students_method_lies_on_ours(lesson, setting, mine, ours):
    figure = figure_of(lesson)
    figure.set(**setting)
    assert figure.data[mine][:, :15] == pytest.approx(figure.data[ours][:, :15], rel=1e-5)


def test_02_the_curve_passes_through_the_dots():
    data = figure_of("02").data
    eigenvalues, measured = data["measured"]
    assert np.interp(eigenvalues, *data["my polynomial"]) == pytest.approx(measured, abs=1e-3)


def test_03_a_window_that_widens_suddenly_takes_the_stairs_down():
    figure = figure_of("03")
    assert np.diff(figure.data["my powers"][1]).min() == 0
    figure.set(after=8)
    assert np.argmin(np.diff(figure.data["my powers"][1])) == 12


def test_04_no_window_passes_the_limit():
    figure = figure_of("04")
    for m in (0, 1, 8):
        figure.set(m=m)
        assert (figure.data["AA"][1] > figure.data["my speed limit"][1]).all()


def test_06_the_stall_lasts_as_long_as_the_window():
    figure = figure_of("06")
    for m in range(1, 7):
        for largest in (1.1, 1.5, 2):
            figure.set(m=m, largest=largest)
            shares = numbers_in(figure)[0][1]
            assert np.isclose(shares[2:], shares[1]).sum() == m


def test_07_no_dot_leaves_the_bounds():
    figure = figure_of("07")
    for corner in (-0.5, 0, 0.5):
        figure.set(M12=corner)
        low, dots, high = (figure.data[n][1] for n in ("my lower bound", "AA(1)", "my upper bound"))
        assert (low <= dots + 1e-9).all() and (dots <= high + 1e-9).all()


def test_08_the_factors_stay_apart_after_the_error_has_underflowed():
    steps, factors = np.transpose([line.get_xydata()[-1] for line in figure_of("08").axes[0].lines])
    assert (steps * np.log10(factors) < -1000).all() and np.diff(np.sort(factors)).min() > 0.05


def test_09_the_weights_add_up_to_one_and_none_dies_away():
    weights = np.array([y for _, y in figure_of("09").data.values()])
    assert weights.sum(axis=0) == pytest.approx(1) and abs(weights[:, -1]).min() > 0.01


def test_10_the_gap_grows_as_the_eigenvalue_shrinks():
    figure, gaps = figure_of("10"), []
    for smallest in (0.1, 1e-4, 1e-8):
        figure.set(smallest=smallest)
        gaps.append(
            max(figure.data["relative error of x"][1] / figure.data["my backward error"][1])
        )
    assert gaps[2] > 100 * gaps[1] > 1e4 * gaps[0]


def test_11_the_stars_are_fixed_points_on_opposite_sides_of_one():
    names, q = {"np": np, "check": check}, aa.problems.PROBLEM_3.q
    run_cell(parts("11").solution, names)
    origin, other = figure_of("11").axes[0].lines[0].get_xydata()
    assert q(origin) == pytest.approx(origin) and q(other) == pytest.approx(other, abs=1e-4)
    assert names["local_factor"](q, origin) < 1 < names["local_factor"](q, other)


def test_12_aa_helps_gauss_seidel_much_and_the_best_sor_little():
    figure = figure_of("12")
    assert figure.data["my SOR"][1][-1] > 1e6 * figure.data["my SOR with AA"][1][-1]
    figure.set(omega=1.74)
    assert figure.data["my SOR"][0][-1] < 1.3 * figure.data["my SOR with AA"][0][-1]


@pytest.mark.parametrize("corner", [0.98, 1, 1.1])
def test_13_the_dots_settle_on_the_forecast(corner):
    figure = figure_of("13")
    figure.set(M12=corner)
    rate, measured_rate, angle, measured_angle = (y[-1] for _, y in figure.data.values())
    assert (measured_rate, measured_angle) == pytest.approx((rate, angle), rel=0.02)


def test_14_the_guard_always_gets_in():
    figure = figure_of("14")
    assert abs(figure.data["no guard"][1][-4:]).max() == pytest.approx(249)
    for start in np.linspace(-20, 20, 51):
        figure.set(start=start)
        assert abs(figure.data["my guard"][1][-1]) < 1e-12


def test_15_the_zigzag_is_regular_only_for_a_symmetric_matrix():
    figure = figure_of("15")
    E = numbers_in(figure)[0][1]
    assert E[1:] == pytest.approx(-E[:-1])
    figure.set(M12=0.25)
    assert np.ptp(abs(numbers_in(figure)[0][1])) > 0.1


def test_01_its_own_anderson_can_race_as_the_lesson_says():
    cells = notebooks.source_cells(NAMES["01"])
    names = {"np": np, "ex": ex}
    run_cell(next(cell.source for cell in cells if cell.source.startswith("def anderson")), names)
    (call,) = re.findall(r"`(ex\.playground\(\)\.compare.*?)`", "".join(c.source for c in cells))
    assert "mine reaches" in run_cell(call, names)[0].verdict
