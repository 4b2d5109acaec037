"""Lesson 16: each instruction, number and claimed cause, against a computation."""

import numpy as np
import pytest
from lessons import at, drawn, panels, read, says
from running import run_cell
from scipy import optimize

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._theory import momentum, multisecant, secant
from aa_helpers._theory.plane import direction

PROBLEM = aa.problems.with_spectrum(30)


def q(x):
    return x - (x**2 - 2) / 8


def curved(x):
    return PROBLEM.q(x) + np.sin(x) ** 2 / 10


def by_scipy(solver, steps, **options):
    xs = [PROBLEM.x0]
    options |= {"iter": steps, "callback": lambda x, f: xs.append(x.copy())}
    solver(lambda x: curved(x) - x, PROBLEM.x0, **options)
    return np.array(xs)


@pytest.fixture(scope="module")
def lesson():
    """The names that its cells define, and all that they print."""
    names = {}
    code = (cell.source for cell in read("16")[0] if cell.cell_type == "code")
    return names, "".join(
        run_cell(source, names)[1] for source in code if "ex." not in source or not names
    )


def test_the_printed_checks_come_out_as_the_words_say(lesson):
    assert lesson[1].splitlines() == [
        "secant: same iterates: True",
        "Steffensen: same iterates: True",
        "type II: same iterates as AA(3): True",
        "type I: same iterates as AA(3): False",
        "measured factor 0.80, predicted 0.80",
        "SciPy with w0 = 0: same iterates: True",
        "SciPy with w0 = 0.01: same iterates: False",
    ]


@pytest.mark.parametrize(("rule", "restart"), [(secant.aa1, False), (secant.restarted_aa1, True)])
def test_the_decimal_runs_are_those_of_the_solver(rule, restart):
    run = aa.anderson(q, 0.4, restart=restart, max_iter=7, rtol=0)
    assert np.sqrt(2) + secant.errors(rule, 0.4)[:8] == pytest.approx(run.iterates, abs=1e-13)


def test_the_rings_can_disagree(monkeypatch):
    assert all("dots agree" in ex.secant(restart=restart).verdict for restart in (False, True))
    monkeypatch.setattr(secant, "steffensen", secant.secant)
    assert "dots differ" in ex.secant(restart=True).verdict


def test_the_orders():
    assert says("16", "about 1.618, the golden ratio") and says("16", "\\sqrt 2 = 1.414")
    e = secant.errors(secant.aa1, 0.4)
    assert e[8:12] / (e[7:11] * e[6:10]) == pytest.approx(1 / np.sqrt(8), rel=1e-3)
    gains = np.diff(secant.digits(e))
    assert gains[-1] / gains[-2] == pytest.approx(1.618, abs=0.003)
    stairs = np.diff(drawn(ex.secant(restart=True), "restarted")[1])
    assert stairs[12:14].sum() / stairs[10:12].sum() == pytest.approx(2, abs=0.001)
    assert stairs[4::2].max() < 0.2
    plain, aitken = (np.diff(drawn(ex.secant(restart=True), n)[1])[-1] for n in ("plain", "Aitken"))
    assert aitken / plain == pytest.approx(2, abs=0.01)


def test_aitken_is_the_first_chord_and_scipy_has_steffensen():
    assert secant.aitken_errors(0.4)[0] == pytest.approx(secant.errors(secant.aa1, 0.4)[2])
    seen = []
    optimize.fixed_point(lambda x: seen.append(float(x)) or q(x), 3.0)
    assert aa.anderson(q, 3.0, restart=True, max_iter=6).iterates == pytest.approx(seen[:7])


def test_the_close_up_straightens():
    def sag(explorer):
        curve = panels(explorer)[1].marks[1]
        return np.ptp(curve.y - np.polyval(np.polyfit(curve.x, curve.y, 1), curve.x)) / np.ptp(
            curve.y
        )

    assert sag(at("16", "By step 7")) < 0.005 and sag(ex.secant()) > 0.1


def test_a_start_on_the_root_ends_early_and_calmly():
    assert "The run has ended" in ex.secant(start=np.sqrt(2), k=8).verdict


@pytest.mark.parametrize("m", [1, 3, 10])
def test_the_figure_runs_aa_and_the_lessons_type_one(m, lesson):
    M, b, x0 = multisecant.chain(0.5), np.eye(10)[0], np.zeros(10)
    run = aa.anderson(lambda x: M @ x + b, x0, m, max_iter=40, rtol=1e-8)
    assert multisecant.run(0.5, m, "II")[0] == pytest.approx(run.residuals, abs=1e-9)
    xs = lesson[0]["quasi_newton"](lambda x: M @ x + b, x0, m, 10, "I")
    assert multisecant.run(0.5, m, "I")[0][:11] == pytest.approx(xs - xs @ M.T - b, abs=1e-9)


def test_h_meets_the_chords_and_type_two_is_nearest_the_identity():
    X, R = np.random.default_rng(0).normal(size=(2, 8, 3))
    one, two = (multisecant.learned_inverse(X, R, kind) for kind in ("I", "II"))
    assert one @ R == pytest.approx(X) and two @ R == pytest.approx(X)
    shortest = np.linalg.lstsq(R.T, (X - R).T)[0].T
    assert two - np.eye(8) == pytest.approx(shortest)
    assert np.linalg.norm(one - np.eye(8)) > np.linalg.norm(shortest) + 0.1


def test_what_is_known_spreads_a_point_at_a_step_and_then_drifts():
    residuals, Hs = multisecant.run(0, 10, "II")
    known = np.abs(Hs - np.eye(10)).max(axis=1) > 1e-12
    assert known.sum(axis=1)[1:10].tolist() == [*range(2, 11)]
    assert "H is 0% away" in at("16", "At step 10").verdict and len(residuals) == 12
    assert "gained 7." in at("16", "It is 56% away").verdict
    learned = np.abs(multisecant.run(0.5, 5, "II")[1] - np.eye(10)).sum(axis=2)
    assert learned[5, :3].sum() > learned[5, -3:].sum() and learned[20].argmax() > 5


def test_only_type_one_rises_and_either_can_win():
    for wind, m, winner in ((0.5, 3, "I"), (0.3, 2, "II")):
        norms = {k: np.linalg.norm(multisecant.run(wind, m, k)[0], axis=1) for k in ("I", "II")}
        assert (np.diff(norms["I"]) > 0).any() and (np.diff(norms["II"]) < 0).all()
        assert 30 * norms[winner][40] < max(each[40] for each in norms.values())


@pytest.mark.parametrize(("solver", "kind"), [(optimize.broyden1, "I"), (optimize.broyden2, "II")])
def test_broyden_makes_the_same_first_correction_and_then_parts(solver, kind, lesson):
    theirs = by_scipy(solver, 3, alpha=1, line_search=None)
    gaps = np.abs(lesson[0]["quasi_newton"](curved, PROBLEM.x0, 1, 3, kind) - theirs).max(axis=1)
    assert gaps[2] < 1e-12 and gaps[3] > 1e-4


@pytest.mark.parametrize("rho", [0.5, 2 / 3, 0.96, 0.99])
def test_the_square_root_law_against_a_search(rho):
    betas, lams = np.arange(-0.5, 1, 0.001), np.linspace(0, rho, 9)
    steps = np.zeros((len(betas), len(lams), 2, 2))
    steps[..., 0, 0], steps[..., 0, 1] = np.outer(1 + betas, lams), -np.outer(betas, lams)
    steps[..., 1, 0] = 1
    factors = np.abs(np.linalg.eigvals(steps)).max(axis=(1, 2))
    assert factors == pytest.approx(momentum.mode_factor(betas, rho), abs=1e-7)
    assert betas[factors.argmin()] == pytest.approx(momentum.best_beta(rho), abs=0.0011)
    assert factors.min() == pytest.approx(1 - np.sqrt(1 - rho), abs=0.001)


def test_too_much_is_safer_than_too_little_and_ripples():
    less, more = momentum.mode_factor(2 / 3 + np.array([-0.05, 0.05]), 0.96)
    assert less > more
    rises = [
        (np.diff(drawn(explorer, "frozen β")[1]) > 0).any()
        for explorer in (at("16", "At β = 2/3"), at("16", "at β = 0.9"))
    ]
    assert rises == [False, True]


def test_the_slopes_and_that_aa_keeps_up():
    lines = [drawn(ex.momentum(), name, 2) for name in ("plain", "best β", "AA(5)")]
    plain, best, _ = (np.polyfit(x, y, 1)[0] for x, y in lines)
    assert plain == pytest.approx(-1, abs=0.03) and best / plain == pytest.approx(0.5, abs=0.06)
    assert (10 ** (lines[2][1] - lines[1][1])).max() < 1.05


def test_problem_1():
    assert says("16", "= 0.4226") and says("16", "is 0.4116")
    assert momentum.mode_factor(momentum.best_beta(2 / 3), 2 / 3) == pytest.approx(0.4226, abs=5e-5)
    factors = aa.convergence_factors(aa.problems.PROBLEM_1.M, direction([11.36, 34.93]), k=20_000)
    assert factors == pytest.approx(0.4116, abs=5e-5)


def test_chebyshev_has_its_factor_and_beats_the_best_frozen_beta():
    assert says("16", "is even faster than momentum, with the factor $(1 - s)/(1 + s)$")
    rho, s = 0.96, 0.2
    lam, chebyshev = np.linspace(0, rho, 500), np.polynomial.Chebyshev.basis(400, domain=[0, rho])
    factor = (np.abs(chebyshev(lam)).max() / chebyshev(1)) ** (1 / 400)
    assert factor == pytest.approx((1 - s) / (1 + s), abs=0.002)
    assert factor < momentum.mode_factor(momentum.best_beta(rho), lam).max() - 0.1


def test_the_weights_of_the_table():
    run = aa.anderson(curved, PROBLEM.x0, 3, max_iter=6)
    rs, xs, beta = run.residuals[5:1:-1], run.iterates[5:1:-1], run.betas[5]
    alpha = np.linalg.solve(rs @ rs.T, np.ones(4))
    alpha /= alpha.sum()
    assert alpha == pytest.approx(np.r_[1 + beta.sum(), -beta])
    assert alpha @ (xs - rs) == pytest.approx(run.x)


@pytest.mark.parametrize(("m", "damping"), [(1, 1), (3, 0.7), (5, 1)])
def test_scipy_takes_our_steps_only_with_every_option_of_the_table(m, damping):
    ours = aa.anderson(curved, PROBLEM.x0, m, damping=damping, max_iter=12).iterates
    table = {"M": m, "alpha": damping, "w0": 0, "line_search": None}
    assert by_scipy(optimize.anderson, 12, **table) == pytest.approx(ours, abs=1e-10)
    for change in ({"M": m + 1}, {"alpha": None}, {"w0": 0.01}):
        assert np.abs(by_scipy(optimize.anderson, 12, **table | change) - ours).max() > 1e-6


def test_a_negative_eigenvalue_breaks_momentum_and_not_aa():
    inside, outside, half = momentum.mode_factor(2 / 3, np.array([-0.428, -0.429, -0.5]))
    assert inside < 1 < outside < half
    problem = aa.problems.with_spectrum(20, smallest=-0.5, largest=0.96)
    assert aa.anderson(problem.q, problem.x0, max_iter=600).status == "converged"


@pytest.mark.parametrize(
    ("n", "digits", "frozen", "about"), [(50, 8, 396, 300), (2000, 4, 94, 50), (2000, 8, 342, 900)]
)
def test_aa5_falls_behind_momentum_with_many_unknowns_and_many_digits(n, digits, frozen, about):
    assert says("16", f"| {n:,} | {digits} | {frozen} | about {about} |")
    steps = steps_of_momentum_and_aa5(0.999, n, digits)
    assert steps[0] == frozen and steps[1] == pytest.approx(about, rel=0.1)


def test_many_unknowns_and_many_digits_are_not_enough_unless_rho_is_near_1():
    frozen, accelerated = steps_of_momentum_and_aa5(0.96, 2000, 8)
    assert accelerated < 1.05 * frozen


def steps_of_momentum_and_aa5(rho, n, digits):
    lam, goal = np.linspace(0, rho, n), 10.0**-digits
    frozen = momentum.norms_with_frozen(momentum.best_beta(rho), lam, goal, 2000)
    run = aa.anderson(lambda x: lam * x, np.ones(n), 5, max_iter=2000, rtol=goal)
    return len(frozen) - 1, len(run.betas)


@pytest.mark.parametrize("rho", [0.5, 0.96])
def test_the_algebra_in_the_proof_of_the_square_root_law(rho):
    s, best = np.sqrt(1 - rho), momentum.best_beta(rho)
    lam, beta = np.linspace(0, rho, 7), np.linspace(-1, 1, 7)
    assert [(1 + best) ** 2 * rho, best * rho] == pytest.approx([4 * best, (1 - s) ** 2])
    discriminant = (1 + best) ** 2 * lam**2 - 4 * best * lam
    assert discriminant == pytest.approx((1 + best) ** 2 * lam * (lam - rho))
    f = (1 - s) ** 2 - (1 + beta) * rho * (1 - s) + beta * rho
    assert f == pytest.approx((1 - s) ** 2 - rho * (1 - s) + beta * rho * s)
    assert f == pytest.approx(rho * s * (beta - best))


@pytest.mark.parametrize("eigenvalues", [(1 / 3, 2 / 3), (0.5, 0.7, 0.96), (0.9,)])
def test_the_square_root_law_needs_no_eigenvalue_at_zero(eigenvalues):
    assert says("16", "be real and nonnegative")

    def factor(beta):
        return max(abs(np.roots([1, -(1 + beta) * x, beta * x])).max() for x in eigenvalues)

    s = np.sqrt(1 - max(eigenvalues))
    assert factor((1 - s) / (1 + s)) == pytest.approx(1 - s, abs=1e-6)
    assert min(map(factor, np.linspace(-1, 1, 101))) > 1 - s - 1e-6
