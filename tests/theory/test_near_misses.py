"""Each clause and each hypothesis of each statement, missed by a hair and met by a hair."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from aa_helpers import anderson
from aa_helpers._theory.statements import STATEMENTS, Trial, judge, window_one
from aa_helpers._theory.statements.finding import Finding

MISS, HAIR = 1e-7, 1e-10  # either side of the tolerance
RNG = np.random.default_rng(3)
TURN, OTHER_TURN = (np.linalg.qr(RNG.normal(size=(6, 6)))[0] for _ in range(2))
X0, GUESS = RNG.normal(size=(2, 6))


def with_singular_values(high, low):
    return TURN @ np.diag(np.linspace(high, low, 6)) @ OTHER_TURN


M = with_singular_values(0.9, 0.4)


def trial(number, change=None, steps=6, **more):
    """`change` alters the run in place."""

    def method(q, x0, m, **options):
        run = anderson(q, x0, m, **options)
        if change:
            change(run)
        return run

    matrix = 0.8 * TURN if number == "3.8" else M
    m, guesses = 1 if number[0] == "3" else 2, [GUESS] * (number == "A.1")
    return replace(Trial(matrix, X0, m, steps, guesses=guesses, method=method), **more)


def outcome(number, *given, **more):
    return judge(number, trial(number, *given, **more)).outcome


@pytest.mark.parametrize("number", ["2.1", "2.2", "2.6", "2.7", "3.1", "3.2", "3.4", "A.1"])
@pytest.mark.parametrize("last", [2, 3, 6])
@pytest.mark.parametrize(("size", "expected"), [(MISS, "violated"), (HAIR, "holds")])
def test_one_residual_is_a_little_off(number, last, size, expected):
    def nudge(run):
        step = M @ (run.residuals[-2] - run.residuals[-3])
        run.residuals[-1] += size * run.residual_norms[-2] * step / np.linalg.norm(step)

    assert outcome(number, nudge, steps=last) == expected


@pytest.mark.parametrize(("number", "m"), [("2.3", 2), ("3.3", 1)])
def test_one_power_of_lambda_is_missing_or_the_polynomials_are_not_the_runs(number, m):
    def look_one_step_further_back(run):
        run.betas[m + 1] = np.append(run.betas[m + 1], 1e-30)

    def nudge(run):
        run.residuals[-1] += MISS * run.residual_norms[-2]

    assert outcome(number) == "holds"
    assert outcome(number, look_one_step_further_back, steps=m + 2) == "violated"
    assert outcome(number, nudge) == "violated"


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize(("share", "expected"), [(1 - MISS, "violated"), (1, "holds")])
def test_one_residual_is_a_little_ahead_of_gmres(k, share, expected):
    def overtake(run):
        r0, A = run.residuals[0], np.eye(6) - M
        K = np.transpose([np.linalg.matrix_power(A, j) @ r0 for j in range(1, k + 1)])
        run.residual_norms[k] = share * np.linalg.norm(r0 - K @ np.linalg.lstsq(K, r0)[0])

    assert outcome("2.4", overtake, steps=4) == expected


@pytest.mark.parametrize(("size", "expected"), [(10 * MISS, "violated"), (HAIR, "holds")])
def test_the_matrices_give_the_residuals_but_have_rank_three(size, expected, monkeypatch):
    exact = window_one.residual_matrices

    def raised(M, r0, steps):
        *earlier, last = exact(M, r0, steps)
        U, _, Vh = np.linalg.svd(last)
        unseen = Vh[2] * (Vh[3] @ r0) - Vh[3] * (Vh[2] @ r0)  # by r0, and by the first two
        return [*earlier, last + size * np.outer(U[:, 2], unseen / np.linalg.norm(unseen))]

    monkeypatch.setattr(window_one, "residual_matrices", raised)
    assert outcome("3.4", steps=3) == expected


@pytest.mark.parametrize("k", [1, 5])
@pytest.mark.parametrize(
    ("beta", "expected"), [(-1 - HAIR, "violated"), (-1, "violated"), (-1 + HAIR, "holds")]
)
def test_one_beta_is_at_its_floor(k, beta, expected):
    assert outcome("3.5", lambda run: run.betas[k].fill(beta)) == expected


@pytest.mark.parametrize("last", [2, 6])
@pytest.mark.parametrize(("size", "expected"), [(10 * MISS, "violated"), (HAIR, "holds")])
@pytest.mark.parametrize(
    ("number", "bound", "way"),
    [("3.7", 0.9, 1), ("3.7", 0.4, -1), ("3.8", 0.8, 1), ("3.8", 0.8, -1)],
)
def test_one_step_is_just_outside_either_bound(number, bound, way, size, expected, last):
    def stretch(run):
        old, r = run.residuals[-3:-1]
        height = np.linalg.norm(r - (r - old) * (r @ (r - old)) / ((r - old) @ (r - old)))
        run.residual_norms[-1] = bound * height * (1 + way * size)

    assert outcome(number, stretch, steps=last) == expected


@pytest.mark.parametrize("k", [1, 5])
@pytest.mark.parametrize(("size", "expected"), [(MISS, "violated"), (HAIR, "holds")])
def test_the_scaled_run_is_not_quite_a_copy(k, size, expected):
    def is_scaled(run):
        return not np.array_equal(run.iterates[0], X0)

    def nudge_beta(run):
        run.betas[k] += size * is_scaled(run)

    def nudge_norm(run):
        run.residual_norms[k + 1] += size * is_scaled(run) * run.residual_norms[k]

    assert outcome("3.9", nudge_beta) == outcome("3.10", nudge_norm) == expected


DIAGONAL, ON_AXIS = np.diag([0.5, 0.2]), np.array([2.0, 0])


@pytest.mark.parametrize(("size", "expected"), [(MISS, "violated"), (HAIR, "holds")])
def test_a_little_is_left_after_two_steps(size, expected):
    def leave(run):
        run.residual_norms[2] = size * run.residual_norms[0]

    assert outcome("3.11", leave, M=DIAGONAL, x0=ON_AXIS) == expected


def second_guess(share):
    """x₁ with ‖r₁‖ = share ‖r₀‖."""
    A = np.eye(6) - M
    return {"guesses": [share * np.linalg.norm(A @ X0) / np.linalg.norm(A @ GUESS) * GUESS]}


def near_stall(gap):
    return {"M": np.diag([1.5, 0.5]), "x0": np.array([-2, 2 + gap])}


def off_eigenvector(gap):
    """The solution is (2, 5), so x₀ itself is no eigenvector."""
    return {"M": DIAGONAL, "b": np.array([1.0, 4]), "x0": np.array([4, 5 + gap])}


@pytest.mark.parametrize(
    ("number", "inside", "outside", "reason"),
    [
        ("2.1", {"M": 1e-12 * M}, {"M": 0 * M}, "M = 0"),
        ("2.1", *({"M": np.diag([1 - d, 0.5, 0, 0, 0, 0])} for d in (1e-13, 1e-16)), "A = I − M"),
        ("2.6", *({"M": with_singular_values(0.9, low)} for low in (1e-13, 0)), "M is singular"),
        ("3.1", {"m": 1}, {"m": 2}, "m is not 1"),
        ("3.4", near_stall(1e-11), near_stall(0), "rₖ = rₖ₋₁ at k = 2"),
        ("3.5", *({"M": with_singular_values(1 + d, 0.4)} for d in (0, 1e-11)), "above 1"),
        ("3.5", second_guess(1 - HAIR), second_guess(1 + HAIR), "‖r₁‖ > ‖r₀‖"),
        ("3.8", {}, {"M": with_singular_values(0.8 + 1e-11, 0.8)}, "run from 0.8 to 0.8"),
        ("3.9", {"b": np.zeros(6)}, {"b": 1e-200 * np.eye(6)[3]}, "b is not 0"),
        ("3.10", {}, {"b": 1e-200}, "b is not 0"),
        ("3.11", *({"M": DIAGONAL, "x0": np.array([2, d])} for d in (0, 1e-12)), "not an eigen"),
        ("3.11", off_eigenvector(0), off_eigenvector(1e-12), "not an eigenvector"),
    ],
)
def test_a_hypothesis_on_either_side_of_its_edge(number, inside, outside, reason):
    met, unmet = (judge(number, trial(number, **setting)) for setting in (inside, outside))
    assert met.outcome in ("holds", "rounding level reached") and "met" in met.hypotheses
    assert unmet.outcome == "does not apply" and reason in unmet.hypotheses


@pytest.mark.parametrize("number", ["2.6", "3.4", "3.5", "3.7", "3.8"])
def test_too_large_to_measure_is_neither_holds_nor_violated(number):
    large = sparse.diags_array(np.linspace(0.1, 0.9, 401))
    finding = judge(number, Trial(large, np.ones(401), steps=3))
    assert finding.outcome == "not measured" and "above 400" in str(finding)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        ("holds", "✓ P holds (why). Measured: this."),
        ("violated", "✗ P is violated (why). Measured: this."),
        ("does not apply", "○ P does not apply (why). Measured: this."),
        ("rounding level reached", "○ P: rounding level reached (why). Measured: this."),
    ],
)
def test_each_outcome_has_its_own_words(result, words):
    assert str(Finding("P", result, "why", "this")) == words


def test_a_violation_reaches_the_reader_as_one():
    words = str(judge("3.5", trial("3.5", lambda run: run.betas[2].fill(-1.25))))
    assert words == (
        "✗ Proposition 3.5 is violated (hypotheses met: ‖M‖ = 0.9 ≤ 1). "
        "Measured: the smallest βₖ is -1.25 over 5 steps."
    )


@pytest.mark.parametrize("number", STATEMENTS)
def test_the_size_of_the_start_changes_no_word(number):
    given = {"M": DIAGONAL, "x0": ON_AXIS} if number == "3.11" else {}
    usual = trial(number, steps=40, **given)
    words = {
        str(judge(number, replace(usual, x0=s * usual.x0, guesses=[s * g for g in usual.guesses])))
        for s in (2.0**-40, 1, 2.0**40)
    }
    assert len(words) == 1 and "None" not in words.pop()


@pytest.mark.parametrize(
    ("number", "more", "words"),
    [
        ("2.3", {}, "at step 6 the lowest power of λ is 2 (the lower bound is 2), and no steps"),
        ("3.3", {"steps": 5}, "at step 5 the lowest power of λ is 3 (the lower bound is 3)"),
        ("2.1", {"steps": 1}, "over 1 step."),
        ("2.6", {"M": np.diag([0.5, 0]), "x0": np.ones(2)}, "(M is singular)."),
        ("3.4", {"M": np.diag([1, 0.5]), "x0": np.ones(2)}, "(A = I − M is singular)"),
        ("3.7", {}, "✓ Theorem 3.7 holds"),
        ("3.8", {}, "✓ Corollary 3.8 holds"),
        ("3.8", {"M": np.diag([0.8] * 5 + [0.7])}, "from 0.7 to 0.8"),
        ("3.11", {"M": DIAGONAL, "x0": np.zeros(2)}, "is not an eigenvector"),
    ],
)
def test_what_the_reader_is_told(number, more, words):
    assert words in str(judge(number, trial(number, **more)))


def test_the_numbers_that_are_quoted():
    def leave(run):
        run.residual_norms[2] = 0.25 * run.residual_norms[0]

    def nudge(run):
        run.residuals[-1, 0] += 3e-4 * run.residual_norms[-2]

    assert "is at most 0.0003 over 6 steps." in str(judge("2.1", trial("2.1", nudge)))
    assert judge("3.11", trial("3.11", leave)).measured == "‖r₂‖/‖r₀‖ = 0.25"
    assert "multiplied by 7 " in judge("3.9", trial("3.9"), alpha=7).measured
    r0 = X0 - M @ X0
    w = r0 - M @ r0
    ratio = np.linalg.norm(M @ r0) / np.linalg.norm(r0 - w * (w @ r0) / (w @ w))
    told = f"the residual of AA(2) is at least {ratio:.4g} times that of GMRES over 1 step"
    assert judge("2.4", trial("2.4", steps=1)).measured == told


@pytest.mark.parametrize("number", ["3.1", "3.5", "3.7"])
def test_a_step_just_after_a_near_stall_is_not_counted(number):
    far, near = (judge(number, trial(number, steps=3, **near_stall(gap))) for gap in (0.1, 1e-9))
    assert "over 2 steps" in far.measured
    assert "over 1 step (not counting 1 too near rounding level)" in near.measured


def test_a_stall_among_the_guesses_and_the_gain_of_a_stall():
    assert "at k = 1" in judge("3.4", trial("3.4", guesses=[X0])).hypotheses
    assert window_one.gain(np.zeros(1), np.ones(1)) == 1
