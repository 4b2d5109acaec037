"""Lesson 13: each instruction and claim, and each line of its proof, against a computation."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from lessons import at, choose, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures.figure import Effort
from aa_helpers._theory import atlas, regimes
from aa_helpers._theory.plane import direction, spectral_radius
from aa_helpers.exercises import check
from tools import notebooks

SOURCE = (notebooks.FOLDER / "sources" / "13_atlas.md").read_text(encoding="utf-8")
J = np.array([[0, -1], [1, 0]])
UNCAUGHT = np.array([[0.2, 1], [-0.6, -0.1]])


def sheared(corner):
    return np.array([[2 / 3, corner], [0, 1 / 3]])


def factor(M, angle, k):
    return regimes.track(np.array(M), direction(float(angle)), k).factor(k)


def cross(u, v):
    return u[0] * v[1] - u[1] * v[0]


def residuals(M, r0, steps):
    """AA(1) with β, in whatever numbers it is given."""
    rs = [r0, M @ r0]
    for _ in range(steps - 1):
        w = rs[-1] - rs[-2]
        rs.append(M @ (rs[-1] - (rs[-1] @ w) / (w @ w) * w))
    return rs


def test_the_fast_steps_are_those_of_the_solver():
    rng = np.random.default_rng(0)
    Ms, x0s = rng.uniform(-1, 1, (10, 2, 2)), direction(rng.uniform(0, 360, 3))
    for M, worst in zip(Ms, atlas.worst_factors(Ms, x0s, 8), strict=True):
        for restart in (False, True):
            runs = [aa.anderson(M.dot, x0, max_iter=8, rtol=0, restart=restart) for x0 in x0s]
            sigmas = [np.linalg.norm(run.x) ** (1 / 8) for run in runs]
            plain = range(0, 8, 2) if restart else ()
            assert [regimes.track(M, x0, 8, plain).factor(8) for x0 in x0s] == pytest.approx(sigmas)
            many = atlas.restarted_factors(M, x0s, 8) if restart else worst
            assert many == pytest.approx(sigmas if restart else max(sigmas))


def test_the_map_is_dark_beyond_the_border_except_around_the_symmetric_matrices():
    worst = panels(ex.atlas())[0].marks[0].grid[0]
    upper, lower = np.meshgrid(*[(np.arange(64) - 31.5) / 16] * 2)
    beyond, skew = abs(upper + lower) - np.sqrt(8 / 9), abs(upper - lower)
    assert worst[beyond < -0.1].min() > 0.1
    assert np.mean(worst[(beyond > 0.1) & (skew > 0.5 * beyond + 0.2)] < 0.01) > 0.95
    assert worst[(beyond > 0.2) & (skew == 0)].min() > 0.3
    starts = direction((np.arange(16) + 0.37) * 180 / 16)
    for cell, mirror in (((25, 36), 1), ((38, 30), -1)):  # the upper half has mirrored starts
        M = [[2 / 3, upper[cell]], [lower[cell], 1 / 3]]
        assert worst[cell] == pytest.approx(aa.convergence_factors(M, starts * [1, mirror]).max())


def test_a_drag_across_the_map_keeps_it_sharp_and_a_new_diagonal_is_a_draft():
    state = ex.atlas()._state
    assert not state.scene.picture.coarse
    for M, coarse in ((sheared(1), False), (np.diag([0.123, 0.4]), True)):
        assert state.figure.draw(state.values | {"M": M}, Effort(draft=True)).coarse == coarse


@pytest.mark.parametrize("corner", [0.25, 0.8, 0.94, 0.95, 1, 1.5, 2])
def test_the_run_bends_at_the_white_line(corner):
    verdict = ex.atlas(M=sheared(corner)).verdict
    assert ("superlinear" in verdict) == ("beyond" in verdict) == (corner > np.sqrt(8 / 9))


def test_it_remembers_forgets_or_collapses():
    def twin_gap():
        return panels(explorer)[2].marks[0].y.max()

    explorer, angles = ex.long_runs(), (56.31, 70, 80, 100, 140)
    early, late = (np.array([factor(sheared(0.25), a, k) for a in angles]) for k in (100, 5000))
    assert twin_gap() < -7 and abs(early - late).max() < 0.01 and np.diff(late).max() < -0.02

    assert "chaotic" in choose(explorer, "Chaos").verdict and twin_gap() > -1
    *forgetful, low = (factor(sheared(0.8), angle, 40_000) for angle in angles)
    assert forgetful == pytest.approx([0.2] * 4, abs=0.05)
    assert low == pytest.approx(factor(sheared(0.8), 140, 100), abs=0.005) and low < 0.1

    assert "superlinear" in choose(explorer, "Superlinear").verdict
    dots = panels(explorer)[0].marks[4]
    assert abs(dots.x[20:] - drawn(explorer, "last step")[0]).max() < 3


@pytest.mark.parametrize("angle", [30, 70, 110, 250])
def test_the_residuals_close_on_a_line_that_is_no_eigenvector_of_M(angle):
    explorer = ex.lining_up(angle=angle, k=39)
    for name in ("rₖ₋₁", "rₖ"):
        x, y = drawn(explorer, name)
        assert y[0] / x[0] == pytest.approx(1 / 2, abs=1e-3)
    assert abs(cross([2, 1], sheared(1) @ [2, 1])) > 1
    assert float(re.search(r"yₖ₋₁ = (\S+)\. ", explorer.verdict)[1]) == pytest.approx(
        0.5, abs=0.002
    )
    x, y = drawn(explorer, "predicted slope")
    assert np.diff(y) / np.diff(x) == pytest.approx(np.log10(0.5) / 2)


def test_the_criterion_in_its_three_forms():
    for M in np.random.default_rng(0).uniform(-1, 1, (200, 2, 2)):
        assert np.array_equal(M @ J, [[M[0, 1], -M[0, 0]], [M[1, 1], -M[1, 0]]])
        mu, V = np.linalg.eig(M @ J)
        found = regimes.attractor(M)
        assert np.isrealobj(mu) == (np.linalg.det(M + M.T) < 0) == (found is not None)
        if found:
            assert found[0] == pytest.approx(abs(mu).min() / abs(mu).max())
            assert abs(cross(found[1], V[:, abs(mu).argmax()])) < 1e-9
        assert regimes.attractor(M + M.T) is None


@pytest.mark.parametrize("kappa", [Fraction(1, 2), Fraction(-2, 3)])
def test_each_identity_of_the_proof_is_exact(kappa):
    V, mu = np.array([[Fraction(3, 5), Fraction(5, 13)], [Fraction(4, 5), Fraction(-12, 13)]]), -2
    D = cross(*V.T)
    inverse = np.array([[V[1, 1], -V[0, 1]], [-V[1, 0], V[0, 0]]]) / D
    M = V * [mu, mu * kappa] @ inverse @ J.T
    rs = residuals(M, np.array([Fraction(1), Fraction(3)]), 6)
    a, at = np.array([inverse @ r for r in rs]).T
    t = at / a
    c, d = [None, *(a[1:] / a[:-1])], [None, *np.diff(t)]
    for k in range(1, 5):
        w, W = rs[k] - rs[k - 1], V @ [1 - c[k], t[k - 1] - c[k] * t[k]]
        g = mu * D * (1 - c[k]) / (W @ W)
        assert (rs[k + 1] == cross(rs[k], rs[k - 1]) / (w @ w) * (M @ J @ w)).all()
        assert t[k + 1] == kappa * (t[k - 1] - c[k] * t[k]) / (1 - c[k]) and c[k + 1] == g * d[k]
        assert cross(rs[k], rs[k - 1]) == -a[k] * a[k - 1] * D * d[k] and (w == -a[k - 1] * W).all()
        parts = [mu * (1 - c[k]), mu * kappa * (t[k - 1] - c[k] * t[k])]
        assert (rs[k + 1] == a[k] * D * d[k] / (W @ W) * (V @ parts)).all()
        assert t[k + 1] == kappa * (t[k - 1] - c[k] * d[k] / (1 - c[k]))
        assert abs(g) <= abs(mu / ((1 - c[k]) * D))
        assert d[k + 2] / d[k] == kappa * (1 / (1 - c[k]) - g * d[k + 1] / (1 - c[k + 1]))


def test_a_true_run_enters_the_trap_in_exact_arithmetic():
    assert says("13", "from $r_0 = (-5, 1)$ is in the trap at step 9")
    M = np.array([[Fraction(2, 3), 1], [0, Fraction(1, 3)]])
    rs = residuals(M, np.array([-5, 1]), 9)
    # e₁ and e₂ lie along (2, 1) and (1, 1). Squares keep their lengths, √5 and √2, rational.
    (a_old, b_old), (a, b) = ((x - y, 2 * y - x) for x, y in rs[-2:])
    delta = Fraction(3, 10)
    tau_squared = (delta * (1 - delta) / Fraction(4, 3)) ** 2 / 10
    assert (1 + delta) / (1 - delta) / 2 < 1 and abs(a / a_old) <= delta
    assert max((b / a) ** 2, (b_old / a_old) ** 2) * Fraction(2, 5) <= tau_squared


@pytest.mark.parametrize(
    ("corner", "rate", "exponent", "short"),
    [("0.95", 25 / 32, -2412, 14), ("1", 1 / 2, -6773, 1), ("1.5", 1 / 8, -20320, 3)],
)
def test_the_rate_in_300_digits_and_exercise_c(corner, rate, exponent, short):
    with localcontext(prec=300):
        M = np.array([[Decimal(2) / 3, Decimal(corner)], [0, Decimal(1) / 3]])
        squares = [r @ r for r in residuals(M, np.array([Decimal(1), Decimal(3)]), 300)[-4:]]
    logs = np.array([float(square.log10()) / 2 for square in squares])
    assert 10 ** (logs @ [1, -1, -1, 1]) == pytest.approx(rate, rel=1e-9)
    assert round(300**2 / 4 * np.log10(rate)) == exponent and says("13", str(exponent))
    assert round(100 * (1 - logs[-1] / exponent)) == short


def test_some_runs_are_never_caught():
    assert round(spectral_radius(UNCAUGHT), 2) == 0.76
    explorer = ex.long_runs(M=UNCAUGHT, angle=100)
    assert "= 0.53" in explorer.verdict and "superlinear" not in explorer.verdict
    assert round(factor(UNCAUGHT, 100, 100_000), 2) == 0.71 and "σ₁₀₀ = 0.71" in explorer.verdict
    explorer = at("13", "From 20°")
    assert "is superlinear" in explorer.verdict
    assert "beyond the border, but it is symmetric" in at("13", "The preset Symmetric").verdict
    wedge = np.array([[2 / 3, 1.4], [1.3, 1 / 3]])
    assert regimes.attractor(wedge) and max(factor(wedge, a, 5000) for a in range(5, 180, 20)) > 0.5


def test_symmetric_matrices_show_no_chaos():
    starts = direction(np.arange(1.3, 180, 6))
    for M in [
        np.array([[1 / 3, 0.7], [0, 1 / 6]]),
        *np.random.default_rng(0).uniform(-0.5, 0.5, (10, 2, 2)),
    ]:
        assert regimes.chaotic_share(M + M.T, starts) == 0


def test_the_trap_is_usually_wide():
    rng = np.random.default_rng(0)
    Ms = rng.uniform(-1, 1, (2000, 2, 2))
    kept = [M for M in Ms if spectral_radius(M) < 1 and (regimes.attractor(M) or [1])[0] <= 0.9]
    caught = [
        regimes.is_superlinear(M, x0, 100) or regimes.is_superlinear(M, x0, 1000)
        for M in kept
        for x0 in direction(rng.uniform(0, 180, 8))
    ]
    assert says("13", f"{np.mean(caught):.0%} of the runs")


def test_what_is_called_superlinear_is():
    rng, called = np.random.default_rng(1), 0
    for M, x0 in zip(rng.uniform(-2, 2, (150, 2, 2)), rng.normal(size=(150, 2)), strict=True):
        if regimes.is_superlinear(M, x0, 100):
            called += 1
            assert regimes.track(M, x0, 2000).factor(2000) < 1e-6
    assert 50 < called < 120


def test_restarting_loses_the_trap():
    explorer = ex.restarted(M=sheared(1))
    assert "restarted AA(1) has the factor 0.7071" in explorer.verdict
    long = atlas.restarted_factors(sheared(1), direction(np.arange(0.7, 180)), 1000)
    assert long.min() > 0.05 and round(long.max(), 2) == 0.71


@pytest.mark.parametrize("b", [-3, -0.9, -0.3, 0.3, 0.6, 0.99, 1.5])
@pytest.mark.parametrize("corner", [0, 0.25])
def test_the_restarted_peaks_touch_the_formula(b, corner):
    explorer = ex.restarted(M=[[0.9, corner], [corner, b]])
    peak, level = drawn(explorer, "restarted", 1)[1].max(), drawn(explorer, "formula")[1][0]
    assert peak == pytest.approx(level, abs=3e-4)


def test_restarting_wins_from_most_starts_but_not_at_worst():
    assert "0.7348, and AA(1) 0.4377. The formula gives 0.7348." in ex.restarted().verdict
    M, starts = np.diag([0.9, 0.3]), direction(np.arange(0.5, 180))
    assert (
        np.mean(atlas.restarted_factors(M, starts, 100) < aa.convergence_factors(M, starts)) > 0.8
    )


def test_what_the_projects_take_as_given():
    ratios = np.diff(regimes.track(np.array([[0.5, 1], [0, 0.5]]), direction(70.0), 4001).log_sizes)
    first, second = np.diff(ratios[[1000, 2000, 4000]]) / np.log(2)
    assert [first, second] == pytest.approx([-2, -2], abs=0.2)
    M = np.diag([0, 0, 0.5]) + np.pad(sheared(1), (0, 1))
    assert (
        aa.convergence_factors(M, np.random.default_rng(0).normal(size=(8, 3)), k=300).min() > 0.4
    )


@pytest.mark.parametrize(
    ("M", "angle", "hint"),
    [
        (sheared(1), 50, "eigenvalues are 0.667 and 0.333"),
        ([[1, 2], [0, 0.9]], 50, "below 1"),
        ([[0.9, 2.5], [-0.1, 0.9]], 50, "complex"),
        ([[0.9, 1], [0, 0.9]], 50, "= 1 is below 4 M₁₁M₂₂ = 3.24"),
        ([[0.9, 1.9], [0, 0.9]], 0, "not this start"),
        ([[0.9, 0], [-2, 0.95]], 50, "Right"),
    ],
)
def test_the_hints_of_exercise_a(M, angle, hint):
    assert hint in repr(check("slow-made-fast", ex.atlas(M=M, angle=angle)).feedback)


@pytest.mark.parametrize(
    ("right", "slip", "hint"),
    [
        ("M @ J", "M", "belong to M"),
        ("M @ J", "M + M.T", "only decides the side"),
        ("M @ J", "J @ M", "other eigenvectors"),
        ("M @ J", "M * J", "entry by entry"),
        ("argsort(abs(mu))", "argsort(mu)", "may be negative"),
        ("mu[small] / mu[large]", "mu[large] / mu[small]", "upside down"),
        ("abs(mu[small] / mu[large])", "mu[small] / mu[large]", "absolute value"),
        ("np.degrees", "", "radians"),
        ("V[:, large]", "V[large]", "columns"),
        ("arctan2(y, x)", "arctan2(x, y)", "second entry first"),
        ("V[:, large]", "-V[:, large]", "Right"),
        ("M @ J", "M @ J.T", "Right"),
    ],
)
def test_the_hints_of_exercise_b(right, slip, hint):
    solution, names = (
        re.search(r"python\n(def forecast.*?)\ncheck", SOURCE, re.DOTALL)[1],
        {"np": np},
    )
    assert right in solution
    # Where the slip makes the eigenvalues complex, a student would drop the imaginary parts.
    exec(solution.replace(right, slip).replace("x, y = ", "V = V.real; x, y = "), names)
    assert hint in repr(check("forecast", names["forecast"]))


def test_a_matrix_with_a_trap_that_no_start_finds():
    assert says("13", "we found no start at all whose run enters the trap")
    M = np.array([[0.2, 0.9], [-0.9, -0.05]])
    assert sorted(np.linalg.eigvals(M @ [[0, -1], [1, 0]])) == pytest.approx([0.8, 1])
    assert aa.convergence_factors(M, direction(np.arange(0, 180, 0.25)), k=1000).min() > 0.7


def test_the_yellow_corners_inside_the_border_diverge():
    assert says("13", "lengthen every vector, and turn it through a large angle")
    for corner in (1.2, -1.2, 1.9):
        M = np.array([[2 / 3, corner], [-corner, 1 / 3]])
        xs = direction(np.arange(0.0, 180))
        lengths = np.hypot(*M @ xs.T)
        assert lengths.min() > 1 and (abs(np.sum(xs @ M.T * xs, axis=1)) < 0.5 * lengths).all()
        assert aa.convergence_factors(M, direction(np.arange(4.0, 180, 11))).max() > 1


def test_it_is_the_turn_with_the_stretch_and_not_the_eigenvalues():
    def turning(stretch, degrees):
        return factor(stretch * direction(np.array([degrees, degrees + 90.0])).T, 10, 100)

    assert turning(1.5, 90) > 1 > max(turning(1.5, 150), turning(1.1, 90))
    slow, fast = (
        at("13", "With the off-diagonal entries 1.265 and −1.265"),
        at("13", "the entries 2 and −0.8"),
    )
    one, other = (np.linalg.eigvals(explorer.values["M"]) for explorer in (slow, fast))
    assert one == pytest.approx(other, abs=1e-3) and "is superlinear" in fast.verdict


def test_the_spike_at_twelve_degrees_is_a_late_capture():
    assert says("13", "spike at 12°") and says("13", "about 80 steps")
    M = np.array([[2 / 3, 1], [0, 1 / 3]])
    run = regimes.track(M, direction(12.0), 200)
    assert run.factor(100) > 0.1 and run.factor(200) < 1e-3
    assert 75 < np.flatnonzero(np.diff(run.log_sizes) > 0)[-1] < 90
    assert "lesson 13" not in ex.restarted(M=M).verdict


def test_rounding_that_leaves_a_cycle_is_not_called_superlinear():
    stall = {"M": [[-1, -3], [1, 1]], "angle": 90}
    for explorer in (ex.stall, ex.beta_free, ex.atlas, ex.playground):
        assert "superlinear" not in explorer(**stall).verdict
    for explorer in (ex.atlas, ex.playground):
        verdict = explorer(**stall).verdict
        assert "rounding may decide" in verdict and "reaches the solution" not in verdict
    assert "is superlinear" in ex.atlas(**stall | {"angle": 80}).verdict


def test_twins_that_part_in_proportion_to_k_are_not_called_chaotic():
    for angle in (89.999, 89.9998):
        assert "chaotic" not in ex.slow_mode(angle=angle).verdict
    starts = direction(90 - np.geomspace(1e-5, 1, 60))
    assert not any(regimes.is_chaotic(aa.problems.PROBLEM_2.M, x0) for x0 in starts)
    assert regimes.chaotic_share(aa.problems.PROBLEM_2.M, starts) == 0


def test_a_verdict_with_no_factor_says_nothing_of_the_long_run():
    for explorer in (ex.project_then_multiply, ex.polynomials):
        assert "superlinear" not in explorer(M=[[2 / 3, 1], [0, 1 / 3]], angle=70).verdict
