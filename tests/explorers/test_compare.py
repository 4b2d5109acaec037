"""A reader's own method, in the figures that race methods."""

import csv

import numpy as np
import pytest
from lessons import opened

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures import wire

BY_STEPS = ["playground", "window_size"]
BY_EVALUATIONS = [
    "gmres_race",
    "speed_limit",
    "poisson",
    "pagerank",
    "mixture",
    "bratu",
    "h_equation",
    "own_function",
    "own_matrix",
    "workbench",
]


def with_the_stepper(q, x0, m, steps):
    accelerator, xs = aa.Accelerator(m), [x0]
    for _ in range(steps):
        xs.append(accelerator.step(xs[-1], q(xs[-1])))
    return xs


def twice(q, x0, steps):
    xs = [x0]
    for _ in range(steps):
        xs.append(q(q(xs[-1])))
    return np.array(xs)


@pytest.mark.parametrize("name", BY_STEPS + BY_EVALUATIONS)
def test_aa_of_your_own_lies_on_ours_and_follows_the_sliders(name):
    figure = opened(name).compare(with_the_stepper, "mine").compare(twice, "twice")
    for m in (1, 2):
        figure.set(m=m)
        data = figure.data
        shared = min(len(data["mine"][0]), len(data[f"AA({m})"][0]), 12)
        assert shared >= 4 and "⚠" not in figure.verdict
        assert data["mine"][:, :shared] == pytest.approx(data[f"AA({m})"][:, :shared], abs=1e-13)
    assert data["twice"][1, :6] == pytest.approx(data["plain"][1, :12:2])
    counts_evaluations = name in BY_EVALUATIONS
    assert data["twice"][0, :3].tolist() == ([0, 2, 4] if counts_evaluations else [0, 1, 2])
    race = figure._state.scene.picture.race
    assert race.panel.x.label == ("evaluations of q" if counts_evaluations else "step k")
    assert bytes(wire.Batch(figure._state.figure).add(figure._state.scene))


def test_the_verdict_counts_a_method_as_it_counts_ours():
    figure = ex.pagerank().compare(with_the_stepper, "mine")
    problem = aa.problems.pagerank()
    calls = aa.anderson(problem.q, problem.x0, 5).evaluations
    assert f"AA(5) converges in {calls} evaluations" in figure.verdict
    assert f"mine reaches 1e-10 of ‖r₀‖ in {calls - 1} steps ({calls} evaluations" in figure.verdict


@pytest.mark.parametrize("figure", [ex.staircase, lambda: ex.window_size(panels=[1])])
def test_a_figure_with_no_race_refuses(figure):
    with pytest.raises(ValueError, match="does not compare methods"):
        figure().compare(twice, "twice")


def test_three_methods_fit_and_a_label_is_replaced():
    figure = ex.window_size()
    for label in "abca":
        assert figure.compare(twice, label) is figure
    with pytest.raises(ValueError, match="at most 3"):
        figure.compare(twice, "d")
    with pytest.raises(ValueError, match="has a curve called 'plain'"):
        ex.window_size().compare(twice, "plain")
    assert [name for name in figure.data if len(name) == 1] == ["a", "b", "c"]
    again = eval(figure._state.scene.code, {"ex": ex, "twice": twice})
    assert again.verdict == figure.verdict


def in_place(q, x, steps):
    xs = [x]
    for _ in range(steps):
        x[:] = q(x)
        xs.append(x)
    return xs


def endless(q, x, steps):
    while True:
        x = q(x)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (lambda q, x0, steps: 1 / 0, "raised ZeroDivisionError at line"),
        (lambda q, x0: [x0], "raised TypeError"),
        (lambda q, x0, steps: None, "is a return missing"),
        (lambda q, x0, steps: q(x0), r"returned the shape (4,), where (61, 4) is expected"),
        (lambda q, x0, steps: twice(q, x0, steps).T, "returned the shape (4, 61)"),
        (lambda q, x0, steps: [x0, x0[:2]], "did not return the iterates as arrays"),
        (lambda q, x0, steps: q(x0[:2]), "q takes an array of the shape (4,)"),
        (lambda q, x0, steps: [x0, 1e200 * q(x0), 1e200 * x0 * 1e200], "overflow at step 2"),
        (in_place, "same array for every step"),
        (lambda q, x0, steps: [x0, *in_place(q, x0 + 0, steps)], "same array for every step"),
        (lambda q, x0, steps: twice(q, x0, steps)[1:], "do not begin with x₀"),
        (lambda q, x0, steps: (twice(q, x0, steps), [1]), "and nothing else"),
        (lambda q, x0, steps: [x0, x0 / 2], "never called q"),
        (
            lambda q, x0, rho, steps: [x0],
            "needs 'rho', but the controls of this figure are m, k, M",
        ),
        (endless, "was stopped after 6,100 evaluations"),
    ],
)
def test_a_method_that_fails_gets_a_message_and_the_rest_stays(method, message):
    figure = ex.workbench().compare(method, "mine").compare(twice, "twice")
    assert figure.verdict.startswith("⚠ mine ") and message in figure.verdict
    assert {"plain", "AA(2)", "GMRES", "twice"} <= figure.data.keys()


def test_a_method_may_break_down_after_it_has_arrived():
    def until_it_is_singular(q, x0, steps):
        run = aa.anderson(q, x0, 4, max_iter=steps, rtol=0)
        return run if steps <= 5 else np.linalg.inv(np.zeros((1, 1)))

    verdict = ex.workbench().compare(until_it_is_singular, "mine").verdict
    assert "mine reaches 1e-08 of ‖r₀‖ in 5 steps" in verdict


def test_an_endless_generator_that_reuses_its_array_will_do():
    def plain(q, x, steps):
        while True:
            yield x
            x[:] = q(x)

    data = ex.workbench().compare(plain, "mine").data
    assert data["mine"] == pytest.approx(data["plain"])


def test_the_csv_of_your_own_problem_gains_columns_at_the_end(tmp_path):
    ex.own_function(np.cos, 1.0).compare(twice, "twice").save(tmp_path / "a.csv")
    header, _, second = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))[:3]
    assert header == ["k", "plain", "AA(3)", "twice", "twice evaluations"] and second[-1] == "3"
