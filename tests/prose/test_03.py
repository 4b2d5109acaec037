"""Lesson 03: each instruction and claim, against a computation."""

import numpy as np
import pytest
from lessons import at, drawn, panels, says

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._polynomials import coefficients
from aa_helpers.exercises import warm_up
from aa_helpers.problems import with_spectrum


def squares(explorer, label):
    """The steps and the powers of the squares with this label."""
    return (values.reshape(-1, 5)[:, :4].mean(axis=1).round() for values in drawn(explorer, label))


def lowest(run):
    return (coefficients(run.betas) != 0).argmax(axis=1).tolist()


@pytest.mark.parametrize("m", [0, 2, 8])
def test_the_newcomer_starts_one_above_the_queue(m):
    assert says("03", "one square above the lowest dark blue one")
    for k in range(1, 25, 3):
        stairs = ex.staircase(m=m, k=k)
        (steps, queue), (_, new) = (
            squares(stairs, s) for s in ("blend these, times λ,", "to get pₖ")
        )
        assert len(set(steps)) == min(k, m + 1) and new.max() == k
        assert new.min() == queue.min() + 1 == np.ceil(k / (m + 1))
    assert panels(stairs)[0].equal


def test_the_table():
    problem = with_spectrum(50)
    powers = lowest(aa.anderson(problem.q, problem.x0, 2, max_iter=10))
    assert says("03", f"| power $t$ | {' | '.join(map(str, powers))} |")


@pytest.mark.parametrize(("m", "k", "power"), [(2, 18, 6), (1, 24, 12), (0, 9, 9), (8, 9, 1)])
def test_near_zero_the_polynomial_is_parallel_to_its_lowest_power(m, k, power):
    x, y = drawn(ex.staircase(m=m, k=k), f"|pₖ| of AA({m})")
    assert (y[1] - y[0]) / (x[1] - x[0]) == pytest.approx(power, abs=0.15)


def spikes(explorer):
    lam, size = drawn(explorer, "|g|")
    return lam[1:-1][(size[1:-1] < size[:-2]) & (size[1:-1] < size[2:])]


def test_g_spreads_its_roots_and_does_the_work_at_the_slow_end():
    assert says("03", "still about a half")
    split = at("03", "Only 3")
    assert len(spikes(split)) == 6 and np.sum(spikes(split) > 0.45) == 3
    lam, size = drawn(split, "|g|")
    peaks = [size[(low < lam) & (lam < low + 0.3)].max() for low in (0, 0.3, 0.6)]
    assert np.ptp(peaks) < 0.7 and max(peaks) < -1
    assert 10 ** np.interp(0.9, *drawn(split, "λᵗ = λ⁶")) == pytest.approx(0.5, abs=0.05)
    for k in (8, 20, 30, 40):
        roots = spikes(later := ex.memory_split(k=k))
        slow = (roots > 0.45) & (roots < 0.9)
        assert 0.3 < slow.mean() < 0.7 and f"crosses zero {slow.sum()} time" in later.verdict


def test_the_power_alone_is_the_plain_iteration_at_half_speed():
    split, problem = ex.memory_split(), with_spectrum(50, largest=0.9)
    norms = aa.anderson(problem.q, problem.x0, 0, max_iter=20).residual_norms
    assert 10 ** drawn(split, "Mᵗr₀ alone")[1][::2] == pytest.approx(norms / norms[0])


def test_emptying_a_full_window_climbs_the_same_staircase():
    assert says("03", "the same staircase as ordinary AA(2)")
    betas = [np.full(width, 0.3) for width in [0, 1, 2] * 4]
    assert (coefficients(betas) != 0).argmax(axis=1).tolist() == [np.ceil(k / 3) for k in range(13)]


def test_aa_can_spoil_a_nilpotent_matrix():
    assert says("03", "AA can need more steps")
    M = np.eye(4, k=1)
    plain, fast = (aa.anderson(M.dot, [1, -2, 3, 5], m, rtol=1e-13) for m in (0, 1))
    assert len(plain.betas) == 4 < len(fast.betas) <= 7


def test_the_factor_comes_from_the_product_with_m_and_not_from_sliding():
    assert says("03", "the product with $M$ that ends each step")
    problem = with_spectrum(50)
    for restart in (False, True):
        full, damped = (
            aa.anderson(problem.q, problem.x0, 2, max_iter=9, restart=restart, damping=damping)
            for damping in (1, 0.9)
        )
        assert lowest(full)[-1] == 3 and aa.residual_polynomial(damped, 9)(0) != 0


def test_the_warm_up():
    problem = with_spectrum(50)
    powers = lowest(aa.anderson(problem.q, problem.x0, 3, max_iter=12))
    assert powers[1:] == [1] * 4 + [2] * 4 + [3] * 4
    assert warm_up("guaranteed-power", powers[10]).state == "right"


def test_damping_is_ordinary_aa_on_the_damped_map():
    assert says("03", "damped AA is ordinary AA for this map")
    problem = with_spectrum(40, smallest=-0.9, largest=0.9)
    damped = aa.anderson(problem.q, problem.x0, 2, max_iter=7, damping=0.5)
    ordinary = aa.anderson(lambda x: (x + problem.q(x)) / 2, problem.x0, 2, max_iter=7)
    assert damped.iterates == pytest.approx(ordinary.iterates)
    p = aa.residual_polynomial(damped, 7)
    assert p(-1) == 0 != p(0)
