"""Lesson 10: each instruction, number and claimed cause, against a computation."""

import decimal
import re

import numpy as np
import pytest
from lessons import at, drawn, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._least_squares import in_high_precision, regularised
from aa_helpers.exercises import warm_up

EXAMPLE = aa.problems.REGULARISATION_EXAMPLE
CLUSTERED = aa.problems.with_spectrum(50, smallest=0.7)


def number(explorer, pattern):
    return int(re.search(pattern, explorer.verdict)[1])


@pytest.mark.parametrize(
    ("shift", "scaled", "steps"),
    [(0, 0, 35), (1e-24, 0, 60), (1e-16, 0, 111), (1e-8, 0, 187), (1e-16, 1, 35)],
)
def test_regularisation_costs(shift, scaled, steps):
    found = number(ex.regularisation(shift=shift, scaled=scaled), r"take (\d+) steps")
    assert abs(found - steps) <= 2  # the count can move by a step between platforms


@pytest.mark.parametrize("shift", [1e-24, 1e-16, 1e-8])
def test_the_error_bends_where_the_two_terms_cross(shift):
    explorer = ex.regularisation(shift=shift)
    bend, digits = number(explorer, r"From step (\d+)"), drawn(explorer, "yours")[1]
    assert drawn(explorer, "‖w‖²")[1][bend - 1] < np.log10(shift)
    assert 10 ** ((digits[bend] - digits[0]) / bend) < 0.62
    assert 10 ** ((digits[bend + 30] - digits[bend + 10]) / 20) == pytest.approx(8 / 9, abs=0.01)


def test_the_scaled_shift_never_crosses():
    explorer = at("10", r"λ = ε max diag RᵀR, with $\varepsilon = 10^{-16}$")
    assert says("10", "never cross") and "From step" not in explorer.verdict
    assert drawn(explorer, "‖w‖²")[1] - drawn(explorer, "λ")[1] == pytest.approx(16)


def test_smallness_alone_is_harmless():
    def betas(size, solve):
        x0 = size * np.array([0.2, 0.3])
        run = aa.anderson(EXAMPLE.M.dot, x0, max_iter=8, rtol=0, solve=solve)
        return np.concatenate(run.betas)

    assert betas(1e-30, regularised()) == pytest.approx(betas(1, regularised()), rel=1e-8)
    assert np.abs(betas(1e-30, regularised(1e-16))).max() < 1e-30


def test_the_errors_follow_the_condition_number_and_its_square():
    explorer = ex.normal_equations()
    kappa = drawn(explorer, "", 0)[1]
    qr, normal = (drawn(explorer, label, 1)[1] for label in ("QR", "normal eq."))
    assert (np.diff(kappa[:13]) > 1).all() and round(kappa[6]) == 8 and kappa[13] > 15
    assert np.abs(qr - (kappa - 16))[1:14].max() < 1.5
    assert np.abs(normal - (2 * kappa - 16))[1:7].max() < 1.5
    assert says("10", "about m = 14") and 1 + np.argmax(qr > -1) in (13, 14, 15)
    assert says("10", "about m = 7") and 1 + np.argmax(normal > -1) in (7, 8)


def steps_in_80_digits(problem, m):
    with decimal.localcontext(prec=80):
        M, x = map(np.vectorize(decimal.Decimal, otypes=[object]), (problem.M, problem.x0))
        qs, rs = [], []
        for k in range(60):
            qs.append(M @ x)
            rs.append(x - qs[-1])
            if rs[-1] @ rs[-1] < rs[0] @ rs[0] / 10**24:
                return k
            x = qs[-1]
            basis = []  # Gram–Schmidt on the differences of r, with those of q carried along
            for r, q in zip(rs[-1 - m : -1], qs[-1 - m : -1], strict=True):
                w, step = rs[-1] - r, qs[-1] - q
                for u, v, square in basis:
                    share = w @ u / square
                    w, step = w - share * u, step - share * v
                basis.append((w, step, w @ w))
                x = x - (rs[-1] @ w) / (w @ w) * step
    return None


def test_rounding_in_the_run_and_not_in_the_solve_slows_a_wide_window():
    explorer = at("10", "At m = 13")
    qr, normal = number(explorer, r": (\d+) by QR, \d"), number(explorer, r"QR, (\d+) by the")
    run = aa.anderson(CLUSTERED.q, CLUSTERED.x0, 13, rtol=1e-12, solve=in_high_precision)
    assert steps_in_80_digits(CLUSTERED, 13) <= normal < min(qr, len(run.betas))


def test_the_error_of_beta_climbs_but_its_backward_error_does_not():
    explorer = ex.backward_error()
    error, backward = (drawn(explorer, label, 0)[1] for label in ("error", "backward error χ"))
    assert says("10", "more than ten orders") and np.nanmax(error) > np.nanmax(error[:5]) + 10
    assert np.nanmax(error[:5]) < -12 and backward.max() < -15
    of_x = drawn(explorer, "backward error χ", 1)[1]
    assert of_x.min() < -15 and (of_x[10:42] - of_x[:32]).max() < -2.5  # no bend


def test_beta_is_spoilt_by_the_subtraction():
    """With the solution at 0, x - q(x) does not cancel, and β keeps its digits."""
    run = aa.anderson(EXAMPLE.M.dot, [0.2, 0.3], max_iter=46, rtol=0)
    old, new = run.iterates[44:46] @ (np.eye(2) - EXAMPLE.M).T
    exact = in_high_precision((new - old)[:, None], new)
    assert run.betas[45] == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize(("first", "singular"), [(2.0**30, True), (2.0**10, False)])
def test_it_is_the_scale_that_makes_the_normal_equations_singular(first, singular):
    assert says("10", "[2.0**30, 1, 1]")
    ranks = []

    def solve(R, r):
        ranks.append((R.shape[1], np.linalg.matrix_rank(R), np.linalg.matrix_rank(R.T @ R)))
        return np.linalg.lstsq(R, -r)[0]

    aa.anderson(np.diag([0.5, 0.99, 0.999]).dot, [first, 1, 1], 2, max_iter=3, rtol=0, solve=solve)
    assert ranks[-1] == (2, 2, 1 if singular else 2)


def test_the_warm_up():
    M, x0 = np.diag([0.75, 0.5]), 1e-8 * np.array([16, 4])
    exact, run = (
        aa.anderson(M.dot, x0, max_iter=2, rtol=0, solve=regularised(lam)) for lam in (0, 1e-16)
    )
    assert 1e8 * run.residuals[:2] == pytest.approx(np.array([[4, 2], [3, 1]]))
    assert warm_up("regularised-beta", run.betas[1][0]).state == "right"
    assert exact.betas[1][0] == pytest.approx(2)
    assert "without regularisation" in warm_up("regularised-beta", exact.betas[1][0]).text


def test_the_regularised_blend_is_an_average_of_r_and_z():
    run = aa.anderson(EXAMPLE.q, EXAMPLE.x0, max_iter=20, rtol=0, solve=regularised(1e-4))
    for old, r, new in zip(run.residuals, run.residuals[1:], run.residuals[2:], strict=False):
        w = r - old
        theta, z = w @ w / (w @ w + 1e-4), r - (r @ w) / (w @ w) * w
        assert new == pytest.approx(EXAMPLE.M @ ((1 - theta) * r + theta * z))
        assert np.linalg.norm(new) <= np.linalg.norm(EXAMPLE.M, 2) * np.linalg.norm(r)
