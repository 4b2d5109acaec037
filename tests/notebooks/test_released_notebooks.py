"""Students keep their copies. data/released holds those of two commits, without pictures."""

import re
from pathlib import Path

import nbformat
import pytest
from running import run_cell, solution_code

from aa_helpers import explorers

RELEASED = sorted((Path(__file__).parents[1] / "data" / "released").rglob("*.ipynb"))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_it_runs_with_the_same_results_and_its_solutions_are_right(path):
    names, solved = {}, 0
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            printed = run_cell(cell.source, names)[1]
            if "@interact" not in cell.source:  # with no kernel, its widget prints itself
                assert printed == "".join(output.text for output in cell.outputs)
        elif "solution" in cell.metadata.get("tags", []) and (code := solution_code(cell)):
            reply = run_cell(code, names)[0]
            assert getattr(reply, "feedback", reply).state == "right", code
            solved += 1
    assert solved == (2 if re.match("0[1-9]|1", path.stem) else 0)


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
