"""The paper's statements, as a researcher checks them on a problem of their own."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse

import aa_helpers as aa
from aa_helpers._theory.statements import report
from aa_helpers.problems import EXAMPLE_1, PROBLEM_1


def outcomes(*problem):
    return {number: found.outcome for number, found in aa.check_statements(*problem).items()}


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_problem_1(scale):
    found = outcomes(PROBLEM_1.M, scale * PROBLEM_1.x0)
    assert len(found) == 17
    assert {number: outcome for number, outcome in found.items() if outcome != "holds"} == {
        "3.8": "does not apply",
        "3.11": "does not apply",
    }


def test_the_hypotheses_are_those_of_your_start_and_matrix():
    assert outcomes(PROBLEM_1.M, [1, 0])["3.11"] == "holds"
    found = aa.check_statements(EXAMPLE_1.M, EXAMPLE_1.x0)
    assert found["3.4"].hypotheses == "rₖ = rₖ₋₁ at k = 2"
    assert found["3.5"].outcome == "does not apply"


@pytest.mark.parametrize("m", [2, 7, 40, None])
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_any_window_and_a_sparse_matrix(m, form):
    M = np.diag(np.linspace(0.1, 0.7, 120)) + np.eye(120, k=1) / 5
    found = outcomes(form(M), np.ones(120), m)
    assert found["2.3"] == found["3.1"] == "holds" and "violated" not in found.values()


def test_a_wrong_method_violates_them(monkeypatch):
    damped = partial(report.Trial, method=partial(aa.anderson, damping=0.9))
    monkeypatch.setattr(report, "Trial", damped)
    assert outcomes(PROBLEM_1.M, PROBLEM_1.x0)["2.1"] == "violated"


@pytest.mark.parametrize(
    ("M", "x0"),
    [
        (PROBLEM_1.M, [0, 0]),
        (np.eye(2), [1, 2]),
        (np.zeros((2, 2)), [1, 2]),
        (1j * PROBLEM_1.M, [1, 2]),
        (PROBLEM_1.M, [1j, 2]),
        (1e200 * PROBLEM_1.M, [1, 2]),
    ],
)
def test_nothing_holds_or_is_violated_where_nothing_can_be_measured(M, x0):
    found = outcomes(M, x0)
    del found["A.1"]  # its further guesses move, even if x0 is the solution
    assert not {"holds", "violated"} & {*found.values()}


def test_it_shows_as_a_table_and_as_text():
    found = aa.check_statements(PROBLEM_1.M, PROBLEM_1.x0, 2)
    html = found._repr_html_()
    assert html.count("<tr>") == 18 and "βₖ &gt; −1 (m = 1)" in html and "effect (m = 2)" in html
    assert repr(found).startswith("✓ Proposition 2.1 holds")
    with pytest.raises(KeyError, match="not one of the strings 2.1, 2.2"):
        found[2.3]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (([[1, 2]], [1, 2]), "M must be a square"),
        ((PROBLEM_1.M, [1, 2, 3]), "x0 must be a vector of length 2"),
        ((PROBLEM_1.M, [1, 2], 0), "m must be a whole number, 1 or more"),
    ],
)
def test_wrong_calls(problem, message):
    with pytest.raises(ValueError, match=message):
        aa.check_statements(*problem)
