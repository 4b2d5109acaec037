"""Students keep their copies. data/released holds those of three commits, without pictures."""

import re
from pathlib import Path
from typing import NamedTuple

import nbformat
import pytest
from running import run_cell, solution_code

from aa_helpers import explorers

RELEASED = sorted((Path(__file__).parents[1] / "data" / "released").rglob("*.ipynb"))


class Step(NamedTuple):
    code: str
    printed: str | None  # None for a solution, which is marked instead


def steps_of(path):
    steps = []
    for cell in nbformat.read(path, nbformat.NO_CONVERT).cells:
        if cell.cell_type == "code":
            steps.append(Step(cell.source, "".join(output.text for output in cell.outputs)))
        elif "solution" in cell.metadata.get("tags", []) and (code := solution_code(cell)):
            steps.append(Step(code, None))
    return tuple(steps)


def run_and_mark(steps):
    names = {}
    for step in steps:
        reply, printed = run_cell(step.code, names)
        if step.printed is None:
            assert getattr(reply, "feedback", reply).state == "right", step.code
        elif "@interact" not in step.code:  # with no kernel, its widget prints itself
            assert printed == step.printed


# Copies that differ only in their prose are run once.
DISTINCT = {steps_of(path): path for path in RELEASED}


@pytest.mark.parametrize(
    ("steps", "path"),
    DISTINCT.items(),
    ids=[f"{path.parent.name}/{path.stem}" for path in DISTINCT.values()],
)
def test_it_runs_with_the_same_results_and_its_solutions_are_right(steps, path):
    run_and_mark(steps)
    solutions = [step for step in steps if step.printed is None]
    assert len(solutions) == (2 if re.match("0[1-9]|1", path.stem) else 0)


@pytest.mark.parametrize(
    "step",
    [
        Step("print(1 + 1)", "3\n"),
        Step("from aa_helpers.exercises import check\ncheck('lowest-powers', len)", None),
    ],
)
def test_another_result_or_a_wrong_solution_is_noticed(step):
    with pytest.raises(AssertionError):
        run_and_mark([step])


_PLANE = [
    *("Problem 1", "Problem 2", "Example 1 (a stall)", "Regularisation example", "Jordan block"),
    *("Complex eigenvalues", "Singular M", "Singular A", "M = 0", "M = I", "Divergence"),
]
_WITH_ANGLE = """playground root_averaged_error polynomials stagnation project_then_multiply
beta_free stall slow_mode step_bounds orbit factor_plane scaling backward_error"""
PRESETS = {
    **dict.fromkeys(["monte_carlo", "eigenvector_start", "guess_histograms"], _PLANE),
    **dict.fromkeys(_WITH_ANGLE.split(), [*_PLANE, "Start on an eigenvector"]),
    "stall": [*_PLANE, "Start on an eigenvector", "The late stall"],
    "nonlinear_plane": ["Problem 3", "Problem 1, bent"],
    "gmres_race": [
        *("The restart wins", "The window wins", "An ellipse", "The plain iteration diverges"),
        "Eigenvalues on both sides of 1",
    ],
}


@pytest.mark.parametrize("name", PRESETS)
def test_the_presets_that_their_prose_names_are_still_there(name):
    assert set(PRESETS[name]) <= getattr(explorers, name)()._state.figure.presets.keys()
