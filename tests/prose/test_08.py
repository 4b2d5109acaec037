"""Lesson 08: each instruction and claim, against a computation."""

import numpy as np
import pytest
from lessons import at, choose, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory import plane, regimes
from aa_helpers._theory.plane import angle_of, direction
from aa_helpers._theory.starts import grid_starts
from aa_helpers.exercises import check, warm_up
from aa_helpers.explorers import _presets as presets
from aa_helpers.explorers._remarks import remark

M1 = aa.problems.PROBLEM_1.M


def sheared(corner):
    return np.array([[2 / 3, corner], [0, 1 / 3]])


def square(explorer):
    return panels(explorer)[0].marks[0].grid[0]


def test_the_warm_up():
    M, x0 = np.diag([0.5, 0]), np.array([4.0, 1])
    first, scaled = (aa.anderson(M.dot, x, m=1, max_iter=2) for x in (x0, -3 * x0))
    assert first.residuals[:2].tolist() == [[2, 1], [1, 0]]
    assert scaled.residuals[:2].tolist() == [[-6, -3], [-3, 0]]
    assert first.betas[1] == pytest.approx([0.5])
    assert warm_up("scaled-start", scaled.betas[1][0]).state == "right"


def test_a_step_multiplies_the_foot_of_the_perpendicular_by_M():
    run = aa.anderson(M1.dot, [0.2, 0.3], m=1, max_iter=6)
    r = run.residuals
    for k in range(1, 6):
        w = r[k] - r[k - 1]
        z = r[k] + run.betas[k][0] * w
        assert z @ w / (w @ w) == pytest.approx(0, abs=1e-12) and M1 @ z == pytest.approx(r[k + 1])


def test_exercise_c_an_orthogonal_matrix_keeps_the_coefficients_and_a_change_of_units_does_not():
    def betas(V):
        M = V @ M1 @ np.linalg.inv(V)
        return np.concatenate(aa.anderson(M.dot, V @ [0.2, 0.3], m=1, max_iter=8).betas)

    assert betas(np.array([[0.6, 0.8], [0.8, -0.6]])) == pytest.approx(betas(np.eye(2)))
    assert betas(np.diag([1, 10])) != pytest.approx(betas(np.eye(2)))


def test_the_preset_divergence_is_an_outward_spiral():
    lam = np.linalg.eigvals(presets.PRESETS["Divergence"]["M"])
    assert lam.imag.all() and (abs(lam) > 1.2).all()


@pytest.mark.parametrize("corner", [0.1, 0.25, 0.4])
def test_the_dark_rays_follow_the_eigenvector_that_is_dragged(corner):
    explorer = ex.factor_plane(M=sheared(corner))
    tip = next(h for h in panels(explorer)[0].handles if "M12" in h.rails)
    assert sheared(corner) @ [tip.x, tip.y] == pytest.approx(np.array([tip.x, tip.y]) / 3)
    angles, factors = drawn(explorer, "AA(1)")
    assert {*(angles[factors < 1e-4] % 180).round(6)} == {
        0,
        round(angle_of([tip.x, tip.y]) % 180, 6),
    }


def test_the_ceiling_is_the_plateau_and_the_gap_is_its_cliffs():
    assert says("08", "between 0.32 and 0.36") and says("08", "0.4104")
    assert "is 0.4104" in ex.factor_plane().verdict
    assert aa.convergence_factors(M1, direction(np.arange(2500) * 0.072)).max().round(4) == 0.4104
    many = at("08", "Even with 1000 starts")
    steps, sigmas = drawn(many, "AA(1)", 0)
    ends, plain = sigmas[steps == 100], drawn(many, "plain")[1][steps == 100]
    assert np.median(abs(plain - 2 / 3)) < 0.01 and ends.max().round(2) == 0.41
    assert np.mean(ends > 0.39) > 0.25 and np.mean((ends > 0.32) & (ends < 0.36)) < 0.01
    assert np.nanmin(drawn(many, "all runs")[1]) > -1 and np.linalg.norm(M1, 2) < 1
    angles, factors = drawn(ex.factor_plane(), "AA(1)")
    plateau = np.flatnonzero((factors > 0.36) & (angles < 180))
    assert (np.diff(plateau) == 1).all() and factors[plateau[[0, -1]] + [-3, 3]].max() < 0.32


@pytest.mark.parametrize("alpha", [1e-6, 1000, 1e6])
def test_scaling_slides_the_run_and_changes_no_coefficient(alpha):
    explorer = ex.scaling(alpha=alpha)
    betas, errors, sigmas = (
        drawn(explorer, "from αx₀", panel)[1] - drawn(explorer, "from x₀", panel)[1]
        for panel in range(3)
    )
    assert abs(betas).max() < 1e-9 and errors == pytest.approx(np.log10(alpha))
    assert abs(sigmas[-1]) < 0.03 < abs(sigmas[20])
    assert "is a copy" in explorer.verdict and explorer.verdict.count("holds") == 2


def test_scaling_does_not_call_runs_copies_once_rounding_has_parted_them():
    verdicts = {
        ex.scaling(M=[[-1, -3], [1, 1]], angle=90, alpha=alpha).verdict[:8]
        for alpha in (1, 0.32, 0.1, 3.2, 0.032)
    }
    assert verdicts == {"The run ", "Rounding"}


@pytest.mark.parametrize("which", [0, 1])
def test_near_an_eigenvector_every_second_step_drops_in_proportion_to_the_offset(which):
    near, far = (ex.eigenvector_start(offset=offset, which=which) for offset in (1e-4, 1e-2))
    drops = [np.diff(drawn(explorer, "AA(1)", 1)[1]) for explorer in (near, far)]
    assert (drops[1][1::2] < -3).all() and (drops[1][::2] > -1).all()
    assert drops[1][1::2] - drops[0][1::2] == pytest.approx(2, abs=0.01)
    offsets, factors = drawn(near, "AA(1)", 2)
    assert np.polyfit(offsets, factors, 1)[0] == pytest.approx(0.5, abs=0.01)
    near.set(offset=0)
    assert "exactly" in near.verdict.split(". ")[0] and "3.11 holds" in near.verdict


def test_complex_eigenvalues_leave_no_dark_ray():
    assert square(at("08", "Complex eigenvalues")).min() > 0.85


def test_the_speckle_is_real_and_then_the_square_goes_dark():
    def roughness(M):
        return np.quantile(abs(np.diff(drawn(ex.factor_plane(M=M), "AA(1)")[1])), 0.75)

    assert roughness(sheared(0.8)) > 20 * roughness(M1)
    # Not rounding: most starts agree with their triple, but not with their neighbour.
    x0, near = (np.array([direction(a + shift) for a in range(180)]) for shift in (0.31, 0.3101))
    same, scaled, beside = (aa.convergence_factors(sheared(0.8), x) for x in (x0, 3 * x0, near))
    assert np.median(abs(scaled / same - 3**0.01)) < 1e-8 and np.median(abs(beside - same)) > 0.005
    assert "speckle" in ex.factor_plane(M=sheared(0.8)).verdict
    dark = at("08", "At M₁₂ = 1")
    assert np.mean(square(dark) < 0.01) > 0.98 and "superlinear" in dark.verdict.split(". ")[0]


@pytest.mark.parametrize(("corner", "worst", "within"), [(-1.5, 0.43, 0.005), (1.2, 0.6, 0.05)])
def test_both_answers_to_exercise_a(corner, worst, within):
    M = np.array([[corner, 0.25], [0, 1 / 3]])
    explorer = check("always-converges", ex.factor_plane(M=M))
    assert explorer.feedback.state == "right"
    assert drawn(explorer, "AA(1)")[1].max() == pytest.approx(worst, abs=within)
    assert choose(explorer, "Divergence").feedback.state == "wrong"


def test_with_an_eigenvalue_of_1_2_the_stalls_recover_and_a_finer_search_finds_no_failure():
    M = np.array([[1.2, 0.25], [0, 1 / 3]])
    A = np.eye(2) - M
    for slope in np.roots([A[1, 1], A[0, 1], A[0, 0]]):  # r₀ᵀAr₀ = 0
        run = aa.anderson(M.dot, np.linalg.solve(A, [1, slope]))
        assert run.residuals[2] == pytest.approx(run.residuals[1]) and run.status == "converged"
    angles, nudges = np.arange(0, 180, 0.02), np.outer([-1, 0, 1], np.geomspace(1e-13, 0.01, 24))
    for k in range(20, 101, 10):
        factors = aa.convergence_factors(M, direction(angles), k=k)
        assert factors.max() < 0.9
        angles = np.unique(np.add.outer(angles[factors.argsort()[-40:]], nudges))


@pytest.mark.parametrize(
    "name",
    [
        *("playground", "root_averaged_error", "factor_plane", "monte_carlo", "scaling"),
        *("eigenvector_start", "guess_histograms", "nonlinear_plane"),
    ],
)
def test_a_verdict_names_the_superlinear_case_and_only_that(name):
    explorer = getattr(ex, name)(M=M1)
    assert "superlinear" not in explorer.verdict and "chaotic" not in explorer.verdict
    explorer.set(M=sheared(1))
    assert "AA(1) is superlinear" in explorer.verdict


def test_the_remark_follows_the_run_and_not_only_the_criterion():
    M = np.array([[0.2, 1], [-0.6, -0.1]])
    assert regimes.attractor(M) and "some starts AA(1) is superlinear" in remark(M)
    assert "superlinear" in remark(M, direction(20.0))
    assert "superlinear" not in remark(M, direction(100.0))
    assert "superlinear" not in remark(sheared(1), direction(0.0))  # exact at step 2
    assert "superlinear" not in remark(sheared(0.94))  # fast for a while, but inside
    assert "superlinear" in remark(np.array([[0.5, 1], [0, 0.5]]))  # on the border
    assert "chaotic" in remark(sheared(0.8), direction(80.0))
    assert "chaotic" not in remark(sheared(0.8), direction(140.0))
    assert "chaotic" not in remark(presets.EXAMPLE_1["M"], direction(presets.EXAMPLE_1["angle"]))


@pytest.mark.parametrize("m", [0, 1, 2])
@pytest.mark.parametrize("preset", presets.PRESETS)
def test_one_factor_agrees_with_the_table_of_many(preset, m):
    M, angle = (
        np.array(presets.PRESETS[preset]["M"], float),
        presets.PRESETS[preset].get("angle", 33),
    )
    expected = aa.convergence_factors(M, direction(angle), m)[0]
    # The plain iteration magnifies the rounding in a start on its fast eigenvector.
    loose = m == 0 and preset.startswith("Start")
    assert plane.factor(M, angle, m) == pytest.approx(expected, rel=0.05 if loose else 1e-6)


def test_no_row_of_pixels_lies_on_the_horizontal_eigenvector():
    assert says("08", "no row of pixels lies exactly on the axis")
    assert abs(grid_starts(50)[:, 1]).min() > 0.01 and square(ex.factor_plane()).size == 50**2


def test_the_estimate_from_a_far_start_is_above_the_worst_case():
    assert says("08", "printed 0.422")
    early, late = (aa.convergence_factors(M1, [[200, 300]], k=k)[0] for k in (100, 1000))
    assert round(early, 3) == 0.422 and late < 0.4116
