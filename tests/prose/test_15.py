"""Lesson 15: its laws in exact fractions, and each of its observations."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory import area, reflection, symmetric
from aa_helpers._theory.factors import smooth_factors
from aa_helpers._theory.plane import direction, long_factor

M1 = aa.problems.PROBLEM_1.M


def cross(a, b):
    return a[0] * b[1] - a[1] * b[0]


def fractions(rng, *shape):
    return np.vectorize(Fraction)(
        *rng.integers([[-30], [11]], 30, (2, np.prod(shape))).tolist()
    ).reshape(shape)


def residuals(M, r0, steps):
    rs = [r0, M @ r0]
    for _ in range(steps):
        w = rs[-1] - rs[-2]
        rs.append(M @ (rs[-1] - (rs[-1] @ w) / (w @ w) * w))
    return rs


def cotangents(rs):
    pairs = [(r, new, new - r) for r, new in zip(rs, rs[1:], strict=False)]
    c = [0, *(new @ w / cross(new, w) for _, new, w in pairs)]
    return c, [r @ w / cross(r, w) for r, _, w in pairs]


@pytest.mark.parametrize("seed", range(10))
def test_both_parts_of_equation_2(seed):
    rng = np.random.default_rng(seed)
    M = fractions(rng, 2, 2)
    c, d = cotangents(residuals(M, fractions(rng, 2), 4))
    tau, delta, skew = M.trace(), cross(*M), M[0, 1] - M[1, 0]
    for k in range(4):
        (c0, c1), (d0, d1) = c[k : k + 2], d[k : k + 2]
        assert delta * (d0 + d1) - tau * (c0 + c1) == skew * (1 - c0 * c1) != 0
        real = tau * (1 - c0 * c1) - skew * (c0 + c1) - (1 + c0**2) * (1 + c1**2)
        assert delta * (1 - d0 * d1) == real


@pytest.mark.parametrize("seed", range(10))
def test_each_step_of_the_proof_of_theorem_2(seed):
    rng = np.random.default_rng(seed)
    M = fractions(rng, 2, 2)
    M[1, 0] = M[0, 1]
    rs = residuals(M, fractions(rng, 2), 7)
    c, d = cotangents(rs)
    tau, delta, u = M.trace(), cross(*M), [(-1) ** k * each for k, each in enumerate(c)]
    E, X = delta * d[0], [1 + each**2 for each in c]
    for k in range(1, 7):
        assert (-1) ** k * d[k] == (E + tau * u[k]) / delta
        assert u[k + 1] + u[k - 1] == -tau * (E + (tau - delta) * u[k]) / (delta * X[k])
        assert X[k - 1] * X[k] ** 2 * X[k + 1] == (E**2 + (tau - delta) ** 2) * (1 + d[k] ** 2)
        assert (rs[k + 1] @ rs[k + 1]) / (rs[k] @ rs[k]) == X[k + 1] / (1 + d[k] ** 2)
        both = symmetric.curve(float(tau), float(delta), float(E), np.array([float(u[k])]))
        assert np.sort(both.ravel()) == pytest.approx(sorted(map(float, u[k - 1 : k + 2 : 2])))


@pytest.mark.parametrize("seed", range(10))
def test_the_area_in_exact_fractions(seed):
    rng = np.random.default_rng(seed)
    M, (p, s) = fractions(rng, 2, 2), fractions(rng, 2)
    line = np.array([1, s])

    def side(old):  # r_{k+1} - r_k, which is linear in z_{k-1}
        return M @ (line * (line @ M @ old) / (line @ line)) - M @ old

    def denominator(p, s):
        return abs((s - p) * (np.array([1, s]) @ M @ [1, p]))

    w, rate = side(np.array([1, p])), side(np.array([0, 1]))
    stretch = abs(cross(w, rate)) / w[1] ** 2
    assert stretch * denominator(p, s) == denominator(s, -w[0] / w[1]) and stretch != 1


@pytest.mark.parametrize("seed", range(10))
def test_the_exception_in_theorem_3_is_mapped_onto_a_wall(seed):
    rng = np.random.default_rng(seed)
    M, (a, b) = fractions(rng, 2, 2), fractions(rng, 2, 2)
    M[0, 0] += (b @ b - b @ M @ b) / b[0] ** 2  # now bᵀAb = 0
    side = M @ (b * (b @ M @ a) / (b @ b) - a)
    assert side.any() and side @ b == 0  # so z_{k+1} is parallel to z_k
    after, _ = area.step(M.astype(float), *(v.astype(float) / float(v @ v) ** 0.5 for v in (a, b)))
    assert cross(after, b) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_the_lines_of_algebra_in_the_three_proofs(seed):
    rng = np.random.default_rng(seed)
    M, (E, u, v, p) = rng.normal(size=(2, 2)), rng.normal(size=4)
    tau, delta, close = M.trace(), cross(*M), pytest.approx

    alpha = complex(tau, M[1, 0] - M[0, 1]) / 2
    gamma = complex(M[0, 0] - M[1, 1], M[0, 1] + M[1, 0]) / 2
    assert complex(*M @ [u, v]) == close(alpha * complex(u, v) + gamma * complex(u, -v))

    def F(u, v):
        products = delta * (1 + u**2) * (1 + v**2) + (E + tau * u) * (E + tau * v)
        return products - delta * tau * (1 + u * v) + delta**2

    a, b = delta * (1 + u**2), tau * (E + (tau - delta) * u)
    g = delta * u**2 + tau * E * u + E**2 + delta * (1 - tau + delta)
    assert F(u, v) == close(a * v**2 + b * v + g) and F(u, -b / a - v) == close(F(v, u))
    assert F(u, 1j) == close(complex(E + tau * u, delta) * complex(E, tau - delta))

    def T(u, v):
        return np.array([v, -u - tau * (E + (tau - delta) * v) / (delta * (1 + v**2))])

    def V(u, v, h=1e-20):  # derivatives by a complex step
        return np.array([F(u, v + 1j * h).imag, -F(u + 1j * h, v).imag]) / h

    assert T(*([u, v] + 1e-20j * V(u, v))).imag * 1e20 == close(V(*T(u, v)))

    line = direction(40.0)
    L = M @ (np.outer(line, line) @ M - np.eye(2))
    assert cross(*L) == close(delta * line @ (np.eye(2) - M) @ line)

    d0 = cotangents(residuals(np.diag([u, v]), np.array([1, p]), 0))[1][0]
    assert d0 == close(((1 - u) / p + (1 - v) * p) / (u - v))


def test_the_figures_would_notice_a_broken_law(monkeypatch):
    tips = reflection.polygon(M1, 20.0, 30)
    assert reflection.law(M1, tips).outcome == "holds"
    assert reflection.law(M1, replace(tips, d=tips.d * (1 + 1e-5))).outcome == "violated"
    monkeypatch.setattr(area, "denominator", lambda M, a, b: cross(a, b))
    assert np.ptp(area.patch.__wrapped__(M1, 84.0, 52.0)[2]) > 0.1


def test_the_slope_is_the_trace_over_the_determinant():
    for words in (
        "At the slope −0.75",
        "From 20°, the slope −0.75",
        "With M₂₂ = −0.4, the slope is −1.25",
    ):
        figure = at("15", words)
        assert "every height is" in figure.verdict
        assert figure.values["slope"] == pytest.approx((1 / figure.values["M"].diagonal()).sum())
    assert "every height is" not in ex.two_angles(slope=-0.7).verdict


def test_symmetry_decides_whether_the_number_wanders():
    assert "only changes sign" in at("15", "Set both M₁₂ and M₂₁ to 0.25").verdict
    wandering = at("15", "With M₁₂ = 0.25")
    assert "varies between" in wandering.verdict and "✓" in wandering.verdict


def test_the_curve_runs_through_the_dots_and_has_its_pieces():
    for figure, pieces in (ex.factor_formula(), 2), (at("15", "With λ₁ = 0.7 and λ₂ = −0.4"), 1):
        angles, measured = drawn(figure, "measured")
        assert np.interp(angles, *drawn(figure, "formula")) == pytest.approx(measured, abs=3e-3)
        assert len(panels(figure)[2].marks) - 1 == pieces


def test_the_factor_falls_as_the_number_grows_unless_1_is_between_the_eigenvalues():
    assert says("15", "each of 300 random pairs")

    def falls(first, second, least):
        return (np.diff(symmetric.factors(np.diag([first, second]), least * growing, 1)) < 0).all()

    growing = np.geomspace(1, 1e4, 25)
    for first, second in np.random.default_rng(0).uniform(-1, 1, (300, 2)):
        slowest = direction(symmetric.slowest_angle(first, second))
        least = symmetric.first_cotangents(first, second, slowest)
        assert falls(first, second, least)
        assert least <= symmetric.first_cotangents(first, second, direction(np.arange(90.0))).min()
    assert not falls(1.5, 0.4, 0.1)
    above_1 = symmetric.first_cotangents(1.1, 3, direction(np.arange(0.1, 90, 0.1))).min()
    assert not falls(1.1, 3, above_1)


def test_the_spike_is_at_a_repeated_root():
    angles, factors = drawn(at("15", "λ₁ = 1.5 and λ₂ = 0.4"), "formula")
    E = 0.6 * symmetric.first_cotangents(1.5, 0.4, direction(angles[factors.argmax()]))
    u = np.polynomial.Polynomial([0, 1])
    D = 1.9**2 * (E + 1.3 * u) ** 2 - 2.4 * (1 + u**2) * (0.6 * u**2 + 1.9 * E * u + E**2 - 0.18)
    assert np.abs(np.diff(D.roots())).min() < 0.25 < np.abs(np.diff((D + 1).roots())).min()


def dots(figure):
    values = figure.values
    return area.patch(values["M"], values["theta"], values["phi"])[0][values["k"] :][:2]


def test_what_becomes_of_the_patch():
    assert says("15", f"contains {dots(ex.patch_of_starts()).shape[1]} starts")
    thread = np.linalg.svdvals(np.cov(dots(at("15", "After 20 steps")))) ** 0.5
    assert thread[0] > 8 * thread[1] and thread[0] > 5 * area.RADIUS / 2
    island = at("15", "In the preset Islands, at θ = 101 and φ = 51, after 40 steps")
    assert np.ptp(dots(island), axis=1).max() < 25
    centres = np.median(area.patch(island.values["M"], 101.0, 51.0)[0], axis=1)
    assert [abs(centres[k] - centres[0]) < 5 for k in range(1, 5)] == [False] * 3 + [True]
    assert dots(at("15", "In the preset Sea, after 14 steps")).std(axis=1).min() > 30
    trap = at("15", "In the preset Trap, after 14 steps")
    crossing = np.median(dots(trap), axis=1)
    e = direction(crossing[0])
    assert np.ptp(crossing) < 1 and abs(e @ trap.values["M"] @ e) < 0.01


def test_the_map_along_the_ordinary_starts_is_figure_4():
    x0s = direction(np.arange(1.0, 180, 2))
    theta, phi = (area.ordinary(M1, x0s - x0s @ M1.T) * 120 / 180).astype(int).T
    gaps = area.factor_map(M1, False)[0][phi, theta] - aa.convergence_factors(M1, x0s)
    assert np.median(abs(gaps)) < 0.005


def test_the_worst_of_problem_1():
    angles = np.arange(0.05, 180, 0.1)
    assert len(angles) == 1800
    factors = smooth_factors(M1, direction(angles), 2000)
    assert sorted(angles[np.argsort(factors)[-2:]].round(2)) == [11.35, 34.95]
    for peak in (11.355, 34.933):
        nearby = [long_factor(M1, peak + off, 3000)[0] for off in (-0.01, 0, 0.01)]
        assert f"{max(nearby):.8f}" == "0.41157963" and np.argmax(nearby) == 1


def test_the_digits_of_exact_residuals():
    def growth(corner):
        M = np.array([[Fraction(2, 3), corner], [0, Fraction(1, 3)]])
        sizes = [
            r[0].denominator.bit_length() for r in residuals(M, np.array([Fraction(1), 2]), 14)
        ]
        return sizes[-1] / sizes[-2]

    assert growth(0) < 1.25 and growth(Fraction(1, 4)) > 1.8


def test_the_example_in_the_proof_and_the_slope_of_the_slowest_start():
    M = np.diag([Fraction(2, 3), Fraction(1, 3)])
    assert says("15", f"u_2 = {cotangents(residuals(M, np.array([1, 1]), 2))[0][2]}")
    r0 = [1 / 3, 2 / 3] * direction(symmetric.slowest_angle(2 / 3, 1 / 3))
    assert (r0[1] / r0[0]) ** 2 == pytest.approx(1 / 2)


def test_exercise_c():
    lam = Fraction(3, 5)
    rs = residuals(np.diag([lam, -lam]), np.array([Fraction(1), Fraction(3)]), 5)
    E = -(lam**2) * cotangents(rs)[1][0]
    assert {(b @ b) / (a @ a) for a, b in zip(rs, rs[2:], strict=False)} == {
        lam**6 / (E**2 + lam**4)
    }


@pytest.mark.parametrize("lam", [Fraction(3, 5), Fraction(5, 13), Fraction(4, 5)])
def test_with_no_trace_the_slowest_start_has_a_repeated_root(lam):
    assert says("15", "then has a repeated root for this start")
    p = Fraction(np.sqrt(float((1 - lam) / (1 + lam)))).limit_denominator(100)
    assert p**2 == (1 - lam) / (1 + lam)
    r = np.array([1, p])
    side, delta = np.array([lam, -lam]) * r - r, -(lam**2)
    E = delta * (r @ side) / cross(r, side)
    # With no trace, D is even in u. So if its constant term is 0, then 0 is a repeated root.
    assert E**2 + delta * (1 + delta) == 0
