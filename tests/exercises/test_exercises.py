"""Runs each exercise as its lesson gives it: the stub, the solution, and the usual mistakes."""

import inspect
import re
import textwrap

import jupytext
import numpy as np
import pytest

from aa_helpers import anderson, convergence_factors, explorers
from aa_helpers._figures.controls import SliderControl
from aa_helpers._theory.plane import direction, stalling_angles
from aa_helpers.exercises import check
from aa_helpers.exercises._catalogue import CODE, SLIDERS
from aa_helpers.explorers._controls import Matrix
from tools import notebooks


def exercises(lesson):
    cells = jupytext.read(notebooks.FOLDER / "sources" / f"{lesson}.md").cells
    tagged = [cell for cell in cells if {"exercise", "solution"} & {*cell.metadata.get("tags", [])}]
    assert [cell.metadata.tags for cell in tagged] == [["exercise"], ["solution"]] * (
        len(tagged) // 2
    )
    return list(zip(tagged[::2], tagged[1::2], strict=True))


LESSONS = {name: exercises(name) for name in notebooks.lesson_names()[1:]}
CHECKED = {
    re.search(r'check\("(.*?)"', stub.source)[1]: (
        stub.source,
        re.search(r"```python\n(.*?)\n```", solution.source, re.DOTALL)[1],
    )
    for pairs in LESSONS.values()
    for stub, solution in pairs
    if stub.cell_type == "code"
}


def run(code):
    """The value of a cell's last line."""
    *body, last = code.splitlines()
    names = {"np": np, "ex": explorers, "check": check}
    exec("\n".join(body), names)
    return eval(last, names)


def reply(code):
    result = run(code)
    return repr(result.feedback if isinstance(result, explorers.Explorer) else result)


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_lesson_has_three_kinds_with_folded_solutions(lesson):
    stubs, solutions = zip(*LESSONS[lesson], strict=True)
    assert ["ex." in stubs[0].source, "def " in stubs[1].source, stubs[2].cell_type] == [
        True,
        True,
        "markdown",
    ]
    assert all(re.fullmatch("<details>.*</details>", s.source, re.DOTALL) for s in solutions)


def test_every_checker_is_used():
    assert CHECKED.keys() == CODE.keys() | SLIDERS.keys()


@pytest.mark.parametrize("name", CHECKED)
def test_the_stub_is_calm_and_the_solution_passes(name):
    stub, solution = CHECKED[name]
    assert reply(stub).startswith("○ Not started.")
    assert reply(solution).startswith("✓ Right.")


@pytest.mark.parametrize("name", SLIDERS)
def test_the_solution_can_be_reached_with_the_sliders_and_no_end_breaks_the_checker(name):
    explorer = run(CHECKED[name][1])
    state = explorer._state
    for key, control in state.figure.controls.items():
        if isinstance(control, SliderControl | Matrix):
            assert set(np.ravel(explorer.values[key])) <= {
                *control.stops,
                *np.ravel(control.default),
            }
            ends = control.stops[0], control.stops[-1]
            for end in (
                ends if isinstance(control, SliderControl) else (np.zeros((2, 2)), np.eye(2))
            ):
                assert state.task.judge(**explorer.values | {key: end}).state in ("right", "wrong")


# Each is the lesson's own solution with one slip put in, and words from the hint that it earns.
@pytest.mark.parametrize(
    ("name", "right", "slip", "hint"),
    [
        ("one-step", "-(r @ w)", "(r @ w)", "sign of β"),
        ("one-step", "x - qx, x_old - q_old", "x + qx, x_old + q_old", "sign in the residual"),
        ("one-step", "qx + beta * (qx - q_old)", "x + beta * (x - x_old)", "Mix q(x)"),
        ("one-step", " if w.any() else 0", "", "divide by zero"),
        (
            "one-step",
            "qx + beta * (qx - q_old)",
            "q(x + beta * (x - x_old))",
            "only if q is linear",
        ),
        ("one-step", "(qx - q_old)", "(qx - q_old) if w.any() else x", "take a plain step"),
        ("one-step", "(qx - q_old)", "(qx - q_old) / 2", "by hand"),
        ("one-step", "w.any()", "(x != x_old).any()", "Compare the residuals"),
        ("one-step", "w.any()", "w.all()", "every entry"),
        ("one-step", " / (w @ w)", "", "lacks its denominator"),
        ("one-step", "(w @ w)", "np.linalg.norm(w)", "the square of"),
        ("one-step", "(w @ w)", "(r @ r)", "not by ‖r‖²"),
        ("one-step", "(r @ w)", "(r_old @ w)", "not r_old"),
        ("one-step", "return qx", "return q_old", "not from q(x_old)"),
        ("one-step", "(r @ w) / (w @ w)", "(r * w) / (w * w)", "use @"),
        ("polynomial", "lam * blend", "blend", "factor λ is missing"),
        ("polynomial", "lam * blend", "blend + (lam - 1) * p[k]", "whole blend"),
        ("polynomial", "np.ones_like(lam)", "lam", "too many"),
        ("polynomial", "enumerate(beta,", "enumerate(beta[:1],", "only the first"),
        ("polynomial", "(p[k] - p[k - i])", "p[k - i]", "a difference"),
        ("polynomial", "(p[k] - p[k - i])", "-p[k - i]", "1 + Σβᵢ"),
        ("polynomial", "(p[k] - p", "(p[k - i + 1] - p", "from the newest"),
        ("lowest-powers", "1 + min", "min", "adds 1"),
        ("lowest-powers", "min(powers[-(w + 1):])", "powers[-(w + 1)]", "oldest polynomial"),
        ("lowest-powers", "1 + min", "1 + max", "take the lowest"),
        ("lowest-powers", "return powers", "return powers[1:]", "Begin the list"),
        ("best-residual", "r0 + K @ c", "K @ c", "Add r₀"),
        ("best-residual", "K, -r0", "K, r0", "near −r₀"),
        ("best-residual", "K @ c)", "K @ c) / np.linalg.norm(r0)", "Do not divide"),
        ("best-residual", "- r0 for j in range(1,", "for j in range(0,", "Without the condition"),
        ("best-residual", "k + 1", "max(k, 2)", "k free coefficients"),
        ("next-residual", "M @ z", "z", "multiplying it by M"),
        ("next-residual", "M @ z", "z - M @ z", "not by A"),
        ("next-residual", "M @ z", "z @ M", "transpose"),
        ("next-residual", "M @ z", "M * z", "entry by entry"),
        ("next-residual", "z = r - R", "z = R", "Keep the perpendicular part"),
        ("next-residual", "np.linalg.pinv(R)", "R.T", "pseudo-inverse"),
        ("next-residual", "[r - rs", "[rs", "not the residuals"),
        ("next-residual", "r = rs[-1]", "rs = rs[::-1]; r = rs[-1]", "last row"),
        ("stalling-start", "np.linalg.solve(A, r0)", "A @ r0", "Solve A x₀"),
        ("stalling-start", "np.eye(len(M)) - M", "M", "not on M"),
        ("stalling-start", "-mu[0]", "mu[0]", "negative eigenvalue"),
        ("stalling-start", "np.sqrt", "", "these weights"),
        ("stalling-start", " + V[:, -1] / np.sqrt(mu[-1])", "", "Mix two"),
        ("stalling-start", "V[:, ", "V[", "the columns"),
        ("bounds", "np.linalg.svdvals(M)", "np.ones(2)", "M is missing"),
        ("bounds", "root_B * ", "", "does alone"),
        ("bounds", " / np.linalg.norm(r)", "", "divide by ‖r‖"),
        ("bounds", "w = r - r_old", "w = r_old", "not from r_old"),
        ("bounds", "svdvals(M)", "eigvals(M)", "singular values"),
        ("bounds", "svdvals(M)", "eigvalsh(M.T @ M)", "the squares"),
        ("bounds", "svdvals(M)", "svdvals(np.eye(len(M)) - M)", "not of A"),
        ("bounds", "min(), root_B * stretches.max", "max(), root_B * stretches.min", "reverse"),
        ("long-run", "M @ (x + beta", "(x + beta", "M is missing"),
        ("long-run", "range(k - 1)", "range(k - 2)", "too few"),
        ("long-run", "x + beta * (x - old)", "x", "no β"),
        ("long-run", "np.exp(log_size / k)", "log_size / k", "exponential"),
        ("long-run", "log_size / k", "log_size", "k-th root"),
        ("long-run", "old / size", "old", "both iterates"),
        ("long-run", "log_size + np.log", "np.log", "one total"),
        ("weights", "list(np.eye(m + 1))", "list(np.ones((m + 1, m + 1)))", "of its own"),
        ("weights", "P[-1]", "P[-2]", "one step earlier"),
        ("weights", "enumerate(betas[k],", "enumerate(betas[k][::-1],", "coefficients are in"),
        ("backward-error", "norm(b) + ", "", "lacks ‖b‖."),
        ("backward-error", "norm(A, 2) * ", "", "lacks ‖A‖."),
        ("backward-error", " * norm(x)", "", "lacks ‖x‖."),
        ("backward-error", " + norm(A, 2) * norm(x)", "", "as well as b"),
        ("backward-error", "norm(A, 2) * norm(x)", "norm(A @ x)", "more than ‖Ax‖"),
        ("backward-error", "/ (norm(b) +", "/ norm(b) + (", "brackets"),
        ("backward-error", "A @ x", "A * x", "entry by entry"),
        ("local-factor", "np.abs(np.linalg.eigvals(J))", "np.linalg.eigvals(J)", "Take abs"),
        ("local-factor", ")).max()", ").max())", "Take abs"),
        ("local-factor", ".max()", ".min()", "the smallest"),
        ("local-factor", "np.linalg.eigvals(J)", "J", "entries of the Jacobian"),
        ("local-factor", "(2 * h)", "h", "spans 2h"),
        ("local-factor", " / (2 * h)", "", "Divide the differences"),
        ("local-factor", "1e-5", "0.1", "five digits"),
        ("local-factor", "1e-5", "1e-14", "five digits"),
        ("remembered-number", "(r @ w) / (", "1 / (r @ w) * (", "the tangent"),
        ("remembered-number", "d - np", "d + np", "Subtract"),
        ("remembered-number", "r - old, new - r", "new - r, r - old", "side after"),
        ("remembered-number", "r[0] * w[1] - r[1] * w[0]", "w[0] * r[1] - w[1] * r[0]", "sign is"),
        ("sor-step", "omega * (b", "(b", "ω is missing"),
        ("sor-step", " / A[i, i]", "", "diagonal entry"),
        ("sor-step", "range(len(x))", "reversed(range(len(x)))", "first unknown"),
        ("sor-step", "+= omega * (b[i]", "= omega * (b[i] + A[i, i] * x[i]", "keep 1 − ω"),
        ("best-residual", "K @ c)", "K @ c) ** 2", "square"),
        ("best-residual", "np.linalg.matrix_power(M, j)", "M**j", "each entry"),
        ("best-residual", "np.linalg.norm(r0 + K @ c)", "r0 + K @ c", "the shape (4,)"),
        ("one-step", "return qx", "qx", "return missing"),
        ("one-step", "w.any()", "w.anny()", "raised AttributeError"),
        ("polynomial", "p[k] + sum", "p[k] - sum", "sign of β"),
        ("polynomial", "enumerate(beta,", "enumerate(beta[::-1],", "reverse"),
        ("polynomial", "enumerate(beta,", "enumerate(beta[:-1],", "off by one"),
        ("polynomial", "start=1", "start=0", "off by one"),
        ("polynomial", "p[-1]", "p[-2]", "one step earlier"),
        ("lowest-powers", "-(w + 1):", "-max(w, 1):", "w + 1 polynomials"),
        ("lowest-powers", "w + 1", "w + 2", "one polynomial too many"),
        ("best-residual", "k + 1", "k + 2", "degree k + 1"),
        ("best-residual", " - r0 for", " for", "p(1) = 1"),
        ("next-residual", "r - R @", "r + R @", "sign"),
        ("next-residual", "m + 1", "m + 2", "m + 1 differences"),
        (
            "next-residual",
            "r = rs[-1]",
            "rs, M = rs @ M.T, np.eye(len(M)); r = rs[-1]",
            "Project first",
        ),
        ("stalling-start", "np.linalg.solve(A, r0)", "r0", "is a correct r₀"),
        ("stalling-start", "np.linalg.solve(A, r0)", "0 * r0", "not a stall"),
        ("bounds", "root_B * ", "root_B**2 * ", "√B, not B"),
        ("bounds", "norm(r)", "norm(r_old)", "is inverted"),
        ("bounds", "np.linalg.svdvals(M)", "abs(np.linalg.eigvals(M))", "singular values"),
        (
            "long-run",
            "old / size, x / size, log_size + np.log(size)",
            "old, x, np.log(size)",
            "underflowed",
        ),
        ("long-run", "range(k - 1)", "range(k)", "as step 1"),
        ("long-run", "beta = -r", "beta = r", "sign of β"),
        ("weights", "P[k] + sum", "P[k] - sum", "sign of β"),
        ("weights", "np.eye(m + 1)", "np.eye(m + 1)[::-1]", "starting values"),
        ("backward-error", "x - b", "x + b", "sign in the residual"),
        ("backward-error", "norm(A, 2)", "norm(A)", "Frobenius"),
        ("local-factor", "eigvals(J)", "eigvals(np.eye(len(x)) - J)", "Differentiate q"),
        ("local-factor", "eigvals", "svdvals", "spectral radius"),
        ("sor-step", "b[i] - A[i] @ x", "A[i] @ x - b[i]", "sign of the residual"),
        ("diis-weights", "c / c.sum()", "c", "Scale it"),
        ("diis-weights", "c.sum()", "np.linalg.norm(c)", "not their length"),
        ("diis-weights", "c / c.sum()", "-c[1:] / c.sum()", "Those are the β"),
        ("diis-weights", "c / c.sum()", "np.r_[c, -1] / c.sum()", "multiplier"),
        ("steps-needed", "2 * np.ceil", "np.ceil", "counts the pairs"),
        ("steps-needed", "2 * np.ceil(", "2 * (", "to a whole number"),
        ("steps-needed", "np.ceil", "np.floor", "not down"),
        ("steps-needed", "2 * np.ceil(", "np.ceil(2 * ", "That is odd"),
        ("steps-needed", "rho**2 / (2 - rho)", "rho**2", "plain iteration"),
        ("steps-needed", "rho**2 / (2 - rho)", "rho / np.sqrt(2 - rho)", "of one step"),
    ],
)
def test_the_usual_mistakes_get_their_hints(name, right, slip, hint):
    assert right in CHECKED[name][1]
    answer = reply(CHECKED[name][1].replace(right, slip))
    assert answer.startswith("✗ Not yet.") and hint in answer.splitlines()[0]


def judged(name, **values):
    task = SLIDERS[name]
    return task.judge(**dict(getattr(explorers, task.figure)().values) | values)


@pytest.mark.parametrize("M", [np.diag([1.5, 0.5]), np.array([[-1.1, 1.5], [1.2, 1]])])
def test_a_slow_direction_is_found_between_the_points_of_a_grid(M):
    assert convergence_factors(M, direction(np.arange(0, 180, 0.25))).max() < 0.9
    feedback = judged("always-converges", M=M)
    assert feedback.state == "wrong" and "The start at" in feedback.text


def test_a_stall_that_ends_does_not_spoil_convergence():
    M = np.array([[1.2, 0.25], [0, 1 / 3]])
    feedback = judged("always-converges", M=M)
    assert feedback.state == "right" and "stalls for a step" in feedback.text
    assert len(stalling_angles(M)) == 4
    for angle in stalling_angles(M):
        run = anderson(M.dot, direction(angle))
        assert run.betas[1] == pytest.approx([-1]) and run.status == "converged"


def test_expanding_into_powers_is_caught():
    code = CHECKED["polynomial"][1].replace("np.ones_like(lam)", "np.polynomial.Polynomial(1)")
    code = code.replace("lam * blend", "np.polynomial.Polynomial([0, 1]) * blend")
    answer = reply(code.replace("p[-1]", "p[-1](lam)"))
    assert "expanded into powers" in answer and "5 of 6" in answer and "] * 89" in answer


@pytest.mark.parametrize("name", CODE)
@pytest.mark.parametrize("case", range(6))
def test_the_input_that_is_shown_is_the_one_that_failed(name, case):
    calls = []

    def fails_once(*inputs):
        calls.append(inputs)
        return 1 / (len(calls) - 1 - case)

    stub = {}
    exec(CHECKED[name][0].rsplit("check(", 1)[0], stub)
    (fails_once.__signature__,) = map(inspect.signature, filter(inspect.isfunction, stub.values()))
    shown, names = check(name, fails_once).text.splitlines()[2:], {"np": np}
    exec(textwrap.dedent("\n".join(shown)), names)
    arguments = fails_once.__signature__.parameters
    for argument, given in zip(arguments, calls[-1], strict=True):
        if callable(given):
            np.testing.assert_equal(names[argument](names["x"] / 3), given(names["x"] / 3))
        else:
            np.testing.assert_equal(names[argument], given)


def test_a_wrong_value_is_shown_beside_the_right_one():
    assert check("lowest-powers", lambda windows: [7] * (len(windows) + 1)).text.splitlines() == [
        "Follow your code by hand on the input below.",
        "It passed on 0 of 6 inputs. "
        "It gave [7. 7. 7. 7. 7. 7. 7.] where [0 1 1 2 2 2 3] is right, for",
        "    windows = [0, 1, 0, 1, 2, 1]",
    ]


def test_other_right_answers_pass():
    assert (
        reply(CHECKED["stalling-start"][1].replace(" + V[:, -1]", " * -5 + 5 * V[:, -1]"))[0] == "✓"
    )
    assert reply(CHECKED["stalling-start"][1].replace("(A, r0)", "(A, r0[:, None])"))[0] == "✓"
    other_sign = CHECKED["one-step"][1].replace("x - qx, x_old - q_old", "qx - x, q_old - x_old")
    assert reply(other_sign)[0] == "✓"
    assert judged("root-on-eigenvalue", k=2, angle=24).state == "right"
    assert judged("always-converges", M=np.diag([1.2, 1.3])).state == "right"
    for name, right, other in [
        ("one-step", "w.any()", "w @ w > 1e-14"),
        ("one-step", "w.any()", "not np.allclose(r, r_old)"),
        (
            "polynomial",
            "p[k] + sum(b * (p[k] - p[k - i])",
            "(1 + beta.sum()) * p[k] - sum(b * p[k - i]",
        ),
        ("next-residual", "np.linalg.pinv(R) @ r", "np.linalg.solve(R.T @ R, R.T @ r)"),
        ("local-factor", "q(x - h * e)) / (2 * h)", "x) / h"),
        ("sor-step", "x = x.copy()", "pass"),
    ]:
        assert right in CHECKED[name][1]
        assert reply(CHECKED[name][1].replace(right, other))[0] == "✓", other


def test_wrong_calls():
    with pytest.raises(ValueError, match="no exercise is called"):
        check("no-such", None)
    with pytest.raises(ValueError, match="takes the explorer nearest_point"):
        check("no-better", explorers.staircase())
