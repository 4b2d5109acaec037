"""Lesson 17: each statement, number and claimed cause, against a computation."""

from fractions import Fraction as F

import numpy as np
import pytest
from lessons import at, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory import guarantee


def exact_zs(lam, x, m, steps):
    accelerator, zs = aa.Accelerator(m), []
    for _ in range(steps):
        x = accelerator.step(x, lam * x)
        zs.append((1 - lam) * x / lam)
    return zs


def keeps_the_guarantee(lam, x0, m):
    rho, squares = max(abs(lam)), [z @ z for z in exact_zs(lam, x0, m, 6)]
    bound = (rho**2 / (2 - rho)) ** 2
    return all(new <= bound * old for old, new in zip(squares, squares[2:], strict=False))


@pytest.mark.parametrize("seed", range(12))
def test_the_guarantee_and_equation_1_in_fractions(seed):
    rng, m = np.random.default_rng(seed), 1 + seed % 3
    lam, x0 = rng.integers(1, 20, 5) * F(1, 20), rng.integers(1, 9, 5)
    assert keeps_the_guarantee(lam, x0, m)
    zs = exact_zs(lam, x0, m, 6)
    for k, z in enumerate(zs):
        assert all(z @ (lam * zs[k - j]) == z @ z for j in range(1, min(m + 1, k) + 1))


def test_exercise_c_breaks_the_guarantee():
    lam = np.array([F(4, 5), F(-4, 5)])
    x0 = np.array([1, F(1, 3)]) / (1 - lam)
    zs = exact_zs(lam, x0, 1, 6)
    assert all((new == lam * old).all() for old, new in zip(zs, zs[1:], strict=False))
    assert not keeps_the_guarantee(lam, x0, 1)


@pytest.mark.parametrize(("rho", "t"), [(F(3, 4), F(1, 2)), (F(3, 4), F(2)), (F(9, 10), F(1, 7))])
def test_the_spiral_in_fractions(rho, t):
    x0, xs, accelerator = np.array([1, t]) / (1 + t**2), [np.array([F(1), 0])], aa.Accelerator()
    accelerator.step(x0, rho * x0)
    for _ in range(6):
        xs.append(accelerator.step(xs[-1], rho * xs[-1]))
    tangents = [(a[0] * b[1] - a[1] * b[0]) / (a @ b) for a, b in zip(xs, xs[1:], strict=False)]
    u = (1 - rho) / t
    assert tangents == [t, u] * 3
    assert (xs[6] @ xs[6]) / (xs[4] @ xs[4]) == rho**4 / ((2 - rho) ** 2 + (t - u) ** 2)


def test_from_one_guess_a_multiple_of_I_is_solved_at_step_2():
    first, second = exact_zs(np.array([F(3, 4), F(3, 4)]), np.array([2, 7]), 1, 2)
    assert first.any() and not second.any()


@pytest.mark.parametrize("m", [1, 2, 5])
def test_the_algebra_in_the_proof_for_any_window(m):
    rho, power = 0.9, np.linalg.matrix_power
    s, (i, j) = float(guarantee.worst_factor(rho, m)), np.indices((m + 2, m + 2))
    K = s ** abs(i - j)
    L = np.diag([1, *[1 + s**2] * m, 1]) - s * (abs(i - j) == 1)
    assert np.allclose(L @ K, (1 - s**2) * np.eye(m + 2))
    assert abs(np.linalg.inv(K)).sum(axis=1).max() == pytest.approx((1 + s) / (1 - s))

    values, V = np.linalg.eigh((K - (1 - rho) * np.eye(m + 2)) / rho)
    assert abs(values[0]) < 1e-12 < values[1]
    us = (V[:, 1:] * np.sqrt(values[1:])).T  # the columns u_i, in an orthonormal basis of W
    U = us[:, 1:] @ np.linalg.inv(us[:, :-1])
    assert np.allclose(U.T @ U, np.eye(m + 1))
    z, *earlier = (s**k * power(U, k) @ us[:, 0] for k in range(1, -m - 1, -1))
    assert np.linalg.solve(rho * np.transpose(earlier), z).sum() == pytest.approx(1)
    assert rho * np.array(earlier) @ z == pytest.approx(s**2)


def test_the_sums_in_the_proof_that_no_run_is_slower():
    lam, m, t, c = np.array([9, 8, 5, 3, 1]) * F(1, 10), 2, F(6, 7), np.array([2, -3, 1, 5])
    ys = np.array([z / t**k for k, z in enumerate(exact_zs(lam, np.arange(1, 6), m, 6))])
    squares = (ys**2).sum(axis=1)
    S = [(ys[d:] * lam * ys[: len(ys) - d]).sum() for d in range(m + 2)]
    assert S[0] <= max(lam) * squares.sum()
    assert all(S[d] == t**d * (squares.sum() - squares[:d].sum()) for d in range(1, m + 2))
    vs = np.transpose([np.convolve(c, entries) for entries in ys.T])
    pairs = np.ndindex(m + 2, m + 2)
    assert (lam * vs**2).sum() == sum(int(c[i] * c[j]) * S[abs(i - j)] for i, j in pairs)


def test_the_rotation_in_fractions():
    M = F(4, 5) * np.array([[4, -3], [3, 4]]) / 5
    accelerator, x = aa.Accelerator(), np.array([2, 7])
    for _ in range(6):
        x = accelerator.step(x, M @ x)
        assert not accelerator.beta.any()


@pytest.mark.parametrize("rho", [0.3, 0.9, 0.99])
@pytest.mark.parametrize("m", [1, 2, 5])
def test_the_run_of_the_proof_has_the_worst_factor_of_its_window(rho, m):
    s = float(guarantee.worst_factor(rho, m))
    i, j = np.indices((m + 1, m + 1))
    us = np.linalg.cholesky(np.where(i == j, rho, s ** abs(i - j)))
    x0, *guesses = us * s ** np.arange(m + 1)[:, None]
    run = aa.anderson(lambda x: rho * x, x0, m, extra_guesses=guesses, max_iter=m + 12, rtol=0)
    assert run.residual_norms[1:] / run.residual_norms[:-1] == pytest.approx(s, rel=1e-7)
    assert rho**2 < rho / (2 - rho) < s


@pytest.mark.parametrize("m", [1, 2, 3])
def test_no_start_is_slower_and_a_found_one_comes_near(m):
    rng, M = np.random.default_rng(m), np.diag([0.9, 0.8999, 0.8998, 0.2, 0])
    x0s = np.vstack([[1, 2, 1, 0.3, 2], rng.normal(size=(40, 5))]) / (1 - M.diagonal())
    late, early = (k * np.log(aa.convergence_factors(M, x0s, m, k) + 1e-300) for k in (400, 200))
    factors, worst = np.exp((late - early) / 200), guarantee.worst_factor(0.9, m)
    assert factors.max() < worst + 1e-3
    assert m != 2 or factors[0] > worst - 1e-3


def test_the_numbers():
    assert says("17", r"\sqrt{1.1} = 0.8581") and says("17", "only one and a half")
    assert (
        guarantee.worst_factor(0.9, 1)
        == pytest.approx(0.9 / 1.1**0.5)
        == pytest.approx(0.8581, abs=5e-5)
    )
    assert guarantee.speed_up(guarantee.worst_factor(0.9999, 1), 0.9999) == pytest.approx(
        1.5, abs=1e-3
    )
    assert says("17", "35.1° and 8.1°")
    assert "between 35.1° and 8.1°" in ex.spiral(turn=35.1).verdict
    assert "2.00 times" in ex.spiral(turn=35.1).verdict


def test_one_guess_comes_near_the_bound():
    assert says("17", r"$r_0 = (1,\ 1,\ 0.0019)$ give the factor 0.8580")
    M = np.diag([0.9, 0.8999, 0])
    x0 = np.array([1, 1, 0.0019]) / (1 - M.diagonal())
    late, early = (k * np.log(aa.convergence_factors(M, x0, k=k)[0]) for k in (3000, 1000))
    assert np.exp((late - early) / 2000) == pytest.approx(0.8580, abs=5e-5)


def test_the_speed_ups_to_remember():
    assert says("17", "window sizes of 2 to 5 reached speed-ups of 3 to 4.5")
    assert all(3 < ex.speed_up(m=m).data[f"AA({m})"][1, -1] < 4.55 for m in (2, 3, 5))


def test_small_negative_eigenvalues_do_no_harm_and_large_ones_do():
    smallest, factors = ex.no_guarantee().data["AA(1)"]
    assert factors[smallest >= -0.45].max() < 0.9 / 1.1**0.5 < factors[smallest <= -0.7].min()
    assert says("17", "the factor is 0.899") and round(factors[0], 3) == 0.899


def test_the_quick_runs_are_those_of_the_solver():
    lam, x0 = guarantee.even_spectrum(7), np.arange(1.0, 8)
    run = aa.anderson(lambda x: lam * x, x0, max_iter=40, rtol=0)
    quick = guarantee.aa1_runs(lam[:, None], ((1 - lam) * x0)[:, None], 40)
    norms = run.residual_norms
    assert np.exp(quick.log_sizes[:, 0]) == pytest.approx(norms / norms[0], rel=1e-8, abs=0)
    assert quick.shares[40] == pytest.approx((run.residuals[40] / norms[40]) ** 2, abs=1e-9)


def test_the_fan_narrows_and_climbs_to_the_ceiling_and_the_two_largest_modes_are_left():
    fans = [guarantee.random_runs(n) for n in (2, 4, 10, 200)]
    tops, widths = [fan.factors.max() for fan in fans], [np.ptp(fan.factors) for fan in fans]
    assert tops == sorted(tops) and widths == sorted(widths, reverse=True)
    assert 0.85 < tops[-1] < 0.9 / 1.1**0.5
    lam, shares = at("17", "At step 2000, with 20 unknowns").data["modes"]
    assert np.array_equal(lam[shares > 1e-6], lam[-2:])


def test_aa5_levels_off_and_keeps_up_with_momentum_only_for_a_few_digits():
    data = ex.speed_up(m=5).data
    assert np.diff(data["AA(5)"][1])[-1] < 0.3 < np.diff(data["AA(5)"][1])[1]

    def beside_momentum(words, digits):
        data, title = at("17", words).data, f"(To gain {digits} digits of the residual)"
        return data[f"AA(5) {title}"][1, -1] / data[f"momentum {title}"][1, -1]

    assert (
        0.8 < beside_momentum("For 4 digits", 4) < 1.2 and beside_momentum("For 10 digits", 10) > 2
    )


def test_the_open_question_leads_somewhere():
    def factor(lam):
        return aa.convergence_factors(np.diag(lam), np.ones(len(lam)), k=400)[0]

    assert factor(np.r_[np.linspace(0.3, 0.6, 199), 0.9]) < 0.7 < factor([0.3, 0.89, 0.9])


def test_the_tangents_of_exercise_a():
    assert says("17", "$t - u = 0.560$") and says("17", "$t = 0.703$ and $u = 0.142$")
    difference = np.sqrt(0.9**-4 - 1.1**2)
    total = np.sqrt(difference**2 + 4 * 0.1)
    found = [difference, total, (total + difference) / 2, (total - difference) / 2]
    assert found == pytest.approx([0.560, 0.845, 0.703, 0.142], abs=5e-4)


def test_200_unknowns_are_slower_than_20_only_in_a_longer_run():
    def norms(n):
        lam = np.linspace(0.3, 0.9, n)
        run = aa.anderson(lambda x: lam * x, np.ones(n), max_iter=600, rtol=0)
        return run.residual_norms / run.residual_norms[0]

    ratios = norms(200) / norms(20)
    assert abs(np.log10(ratios[:121])).max() < 0.5 and ratios[600] > 1000


@pytest.mark.parametrize(("rho", "t"), [(F(3, 4), F(1, 2)), (F(9, 10), F(1, 7)), (F(1, 2), F(3))])
def test_the_two_guesses_of_the_code_give_the_first_turn(rho, t):
    assert says("17", r"$x_0 = (1, -(1 - \rho)/t)$")
    first, x0, accelerator = np.array([F(1), 0]), np.array([1, (rho - 1) / t]), aa.Accelerator()
    accelerator.step(first, rho * first)
    x1 = accelerator.step(x0, rho * x0)
    x2 = accelerator.step(x1, rho * x1)
    assert list(x1) == [rho, 0] and x2[0] > 0 and x2[1] == t * x2[0]


@pytest.mark.parametrize(("rho", "s"), [(0.9, 0.5), (0.9, 0.87), (0.4, 0.7)])
def test_the_determinant_for_a_window_of_1(rho, s):
    T = [[rho, s, s**2], [s, rho, s], [s**2, s, rho]]
    assert np.linalg.det(T) == pytest.approx((rho - s**2) * (rho**2 - (2 - rho) * s**2))


def test_the_guarantee_for_a_window_of_5_at_0_9():
    assert says("17", "printed 1.81")
    assert round(float(guarantee.speed_up(guarantee.worst_factor(0.9, 5), 0.9)), 2) == 1.81
