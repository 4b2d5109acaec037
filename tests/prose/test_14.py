"""Lesson 14: each instruction and claim against a computation."""

import re
from fractions import Fraction

import jupytext
import numpy as np
import pytest
from lessons import at, choose, drawn, panels, says
from running import run_cell, solution_code

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._applications import death_notices, failures
from aa_helpers._applications.death_notices import (
    BEST,
    MEANS,
    OTHER,
    OUTSIDE,
    fate,
    fit_from,
    map_of_fates,
)
from aa_helpers.exercises import check
from benchmarks.solver import random_starts
from tools import notebooks

CELLS = jupytext.read(notebooks.FOLDER / "sources" / "14_when_it_fails.md").cells
GUARDS = ("none", "safeguard", "objective")


def lesson_code(*openings):
    """What the cells that begin with these words define and print."""
    names, printed = {"np": np, "aa": aa}, ""
    for opening in openings:
        (cell,) = (c for c in CELLS if c.cell_type == "code" and c.source.startswith(opening))
        printed += run_cell(cell.source, names)[1]
    return names, printed


def test_the_opening_figure():
    assert "ends in 3 steps, and AA(1) repeats a cycle" in ex.cycle().verdict
    starts = np.arange(0, 101) / 20
    caught = ["repeats a cycle" in ex.cycle(start=start).verdict for start in starts[30:45]]
    assert (
        caught == (starts[30:45] >= 1.8).tolist()
        and "repeats a cycle" in ex.cycle(start=-5).verdict
    )
    assert "AA(1) ends in 3 steps. The guard rejected 1" in ex.cycle(guard="objective").verdict
    assert drawn(ex.cycle(guard="objective"), "rejected")[0] == pytest.approx(-249)
    assert "repeats a cycle" in ex.cycle(guard="safeguard").verdict
    assert "AA(2) ends in 25 steps" in at("14", "A window of 2").verdict


def test_any_two_points_on_an_arm_aim_at_the_same_place():
    for x0, x1 in np.random.default_rng(0).uniform(1, 300, (10, 2)):
        for side in (1, -1):
            run = aa.anderson(failures.gradient_step, side * x0, extra_guesses=[side * x1])
            assert run.iterates[2] == pytest.approx(-249 * side)


def test_aa1_in_one_unknown_is_the_secant_method():
    run = aa.anderson(np.cos, 1.0, max_iter=4)
    x, r = run.iterates, run.residuals
    assert x[2:] == pytest.approx((x[1:] - r[1:] * np.diff(x) / np.diff(r))[:-1])


def test_the_guard_cannot_make_bad_advice_good():
    names, printed = lesson_code("def f(x)")
    for x in (-30.0, -0.5, 1.0, 2.1):
        assert names["f"](x) == pytest.approx(failures.convex_objective(x))
        assert names["q"](x) == pytest.approx(failures.gradient_step(x))
    assert "plain takes 86 evaluations of q, and guarded AA 86" in printed and says("14", "86 eval")
    assert not any(len(beta) for beta in names["guarded"].betas)


def test_the_square_root():
    assert "the run fails. Its first accelerated point is −0.348" in ex.square_root().verdict
    assert "in 10 evaluations" in (mended := at("14", "with the safeguard on").verdict)
    assert "in 38 evaluations" in mended and says("14", "10 evaluations in all")
    assert "point is −16" in at("14", "From 0.14").verdict
    for start in np.arange(1, 151) / 100:  # lost exactly when the plain step raises the residual
        first, second = aa.anderson(np.sqrt, start, 0, max_iter=1, rtol=0).residuals[[0, -1]]
        lost = aa.anderson(np.sqrt, start).status == "diverged"
        assert lost == (abs(second) > abs(first)) == (start < 0.145)
    assert "Try safeguard=True" in lesson_code("print(aa.anderson(np.sqrt")[1]


def test_the_safeguard_needs_q_to_complain():
    run = aa.anderson(lambda x: np.sqrt(max(x, 0)), 0.05, safeguard=True)
    assert not run.rejected and run.iterates.min() < 0


def test_the_wrong_fixed_point():
    explorer = ex.death_notices()
    found = re.match(r"AA\(3\) converges to a worse fit in (\d+) ", explorer.verdict)
    assert int(found[1]) <= 20 and "μ₁ = 2.157, μ₂ = 2.157" in explorer.verdict
    assert (
        death_notices.DAYS.sum() == 1096
        and round(death_notices.DAYS @ death_notices.DEATHS / 1096, 3) == 2.157
    )
    assert round(drawn(explorer, "their sum")[1][0]) == 127 and says("14", "127 days")
    plain, fast = (drawn(explorer, label, 1)[1] for label in ("plain EM", "AA(3)"))
    assert (np.diff(plain) < 0).all() and fast[-1] > fast.min() + 0.5
    upper_star = [1 - death_notices.PUBLISHED_FIT[0], *death_notices.PUBLISHED_FIT[:0:-1]]
    end = aa.anderson(death_notices.em_step, [0.5, 3.5, 4.5], 0, max_iter=2000).x
    assert end == pytest.approx(upper_star, abs=1e-3)

    assert at("14", "*safeguard*").verdict == explorer.verdict
    assert "finds the best fit" in at("14", "the guard *objective*").verdict
    assert "best fit in 19 evaluations" in choose(explorer, "The published start").verdict


def test_that_point_repels_plain_em():
    point = fit_from(0.5, 3.5, 4.5, 3).x
    assert death_notices.em_step(point) == pytest.approx(point, abs=1e-8)
    run = aa.anderson(death_notices.em_step, point + [0, 1e-4, -1e-4], 0, max_iter=100)
    assert abs(run.x[1] - run.x[2]) > 0.5


def test_what_the_maps_show():
    lost, safe, downhill = map(map_of_fates, GUARDS)
    assert 0.4 < np.mean(lost == BEST) < 0.5 and not (safe == OUTSIDE).any()
    assert np.mean(safe[lost == OUTSIDE] == BEST) > 0.7
    assert np.mean(safe[lost == OTHER] == OTHER) == 1
    ratios = np.divide.outer(MEANS, MEANS)
    assert (lost[(ratios > 0.9) & (ratios < 1 / 0.9)] == OTHER).all()
    assert np.array_equal(downhill != BEST, np.eye(len(MEANS)))
    assert np.ptp(fit_from(0.5, 4, 4, 0).x[1:]) < 1e-12
    titles = [panel.title for panel in panels(ex.map_of_starts())]
    assert titles[2] == "Objective: 98% succeed"
    assert re.search("leaves the domain .* a worse fit .* the best fit", ex.map_of_starts().verdict)


def test_the_wrong_point_lies_uphill_after_a_plain_step():
    wrong = death_notices.misfit(fit_from(0.5, 3.5, 4.5, 3).x)
    for row, column in np.argwhere(np.triu(map_of_fates("none") == OTHER, 1))[::5]:
        assert (
            death_notices.misfit(death_notices.em_step(np.r_[0.5, MEANS[row], MEANS[column]]))
            < wrong
        )


def decided_by_rounding(row, column, guard):
    """A run that bounces off the edge of the domain can be chaotic. A nudge then moves it far."""
    run, nudged = (fit_from(0.5 + e, MEANS[column], MEANS[row], 3, guard) for e in (0, 1e-11))
    steps = min(len(run.iterates), len(nudged.iterates))
    return np.abs(run.iterates[:steps] - nudged.iterates[:steps]).max() > 1e-2


@pytest.mark.parametrize("guard", GUARDS)
def test_the_maps_are_those_of_anderson(guard):
    drawn_cells = np.random.default_rng(0).integers(len(MEANS), size=(60, 2))
    cells = np.array([cell for cell in drawn_cells if not decided_by_rounding(*cell, guard)])
    assert len(cells) >= 50
    ends = np.array([fate(fit_from(0.5, MEANS[j], MEANS[i], 3, guard)) for i, j in cells])
    differing = {other: np.sum(map_of_fates(other)[*cells.T] != ends) for other in GUARDS}
    assert differing.pop(guard) == 0
    assert min(differing.values()) > 10


def test_the_verdict_owns_up_where_rounding_parts_the_run_from_the_map(monkeypatch):
    assert "rounding" not in ex.map_of_starts().verdict
    monkeypatch.setattr(
        death_notices, "map_of_fates", lambda guard: 0 * map_of_fates(guard) + OUTSIDE
    )
    assert "rounding decides" in ex.map_of_starts(first=3.6).verdict


def test_the_forty_random_starts():
    starts = random_starts()
    found = [sum(fate(fit_from(*start, 3, guard)) == BEST for start in starts) for guard in GUARDS]
    manual = (notebooks.FOLDER.parent / "docs" / "solver.md").read_text(encoding="utf-8")
    assert all(f"{count} of 40" in manual for count in (11, 25, 40))
    assert found[::2] == [11, 40] and abs(found[1] - 25) <= 2  # rounding decides a few
    assert np.sum(death_notices.fates(starts.T, "none") == BEST) == 11


def test_our_figures_beside_the_published_ones():
    names, printed = lesson_code("days = ", "start = ")
    published, squarem, em, bare, guarded = (line.split() for line in printed.splitlines())
    assert published[1:] == em[1:] and int(em[2]) == 2909
    assert int(squarem[2]) == 72
    assert says("14", f"from {bare[2]} to {guarded[3]}") and names["run"].rejected


def multiples(explorer):
    return [float(number) for number in re.findall(r"([\d.]+) times", explorer.verdict)]


@pytest.mark.parametrize(("noise", "m"), [(1e-6, 1), (1e-6, 3), (1e-6, 10), (1e-9, 3), (1e-3, 3)])
def test_no_window_digs_below_the_noise(noise, m):
    explorer = ex.noise_floor(noise=noise, m=m)
    fast, plain = (drawn(explorer, name, 0)[1] - np.log10(noise) for name in (f"AA({m})", "plain"))
    assert "without meeting atol" in explorer.verdict and -0.15 < fast.min() < 0.1
    assert (fast > 0.5).sum() < 0.7 * (plain > 0.5).sum()


def test_stopping_early_costs_a_digit():
    early = at("14", "With atol = 0.0000018")
    assert 0.2 < int(re.search(r"after (\d+)", early.verdict)[1]) / 121 < 0.27
    assert 8 < multiples(early)[1] < 12 and 0.5 < multiples(ex.noise_floor())[1] < 1.5
    assert "stagnated" in (printed := lesson_code("rng = ")[1]) and "set atol=8e-07" in printed
    assert "rounding level" in aa.anderson(lambda x: np.cos(np.float32(x)), 1.0).message


def test_exercise_c():
    for t in (Fraction(1, 200), Fraction(1, 4), Fraction(8, 9)):
        run = aa.anderson(failures.gradient_step, -249 * float(t), extra_guesses=[249.0])
        assert run.iterates[2:4] == pytest.approx([249 * float((1 - t) / (3 + t)), -249])
    t = 5**0.5 - 2
    assert (1 - t) / (3 + t) == pytest.approx(t) and says("14", f"{249 * t:.2f}")
    assert says("14", "the cycle is $-58.78$, $249$, $58.78$, $-249$")
    run = aa.anderson(failures.gradient_step, -249 * t, extra_guesses=[249.0])
    assert run.iterates[:8] == pytest.approx([-58.78, 249, 58.78, -249] * 2, abs=0.005)


@pytest.mark.parametrize(
    ("values", "reply"),
    [
        *(({"start": start}, "Right") for start in (1.8, 1.9, 2, -1.8, -2)),
        ({"start": 1.75}, "further from 0"),
        ({"start": 2.05}, "never in the valley"),
        ({"start": 1.9, "m": 2}, "window of 1"),
        ({"start": 1.9, "guard": "objective"}, "no guard"),
    ],
)
def test_exercise_a(values, reply):
    assert reply in str(check("in-and-out", ex.cycle(**values)).feedback)


@pytest.mark.parametrize(
    ("right", "slip", "reply"),
    [
        ("<= f(x)", "<= f(x) + 1e-12", "Right"),
        ("if f(proposal) <=", "if not f(proposal) >", "NaN is accepted"),
        ("<=", "<", "exactly as high"),
        ("<=", ">", "is reversed"),
        ("<= f(x)", "<= f(q(x))", "Compare with f(x)"),
        ("f(proposal) <= f(x)", "np.isfinite(f(proposal))", "only rejects NaN"),
        (
            "f(proposal) <= f(x)",
            "np.linalg.norm(proposal - q(proposal)) <= np.linalg.norm(x - q(x))",
            "tests the residual",
        ),
        ("else q(x)", "else x", "Staying at x"),
        ("else q(x)", "else q(proposal)", "not from the rejected"),
        ("return proposal", "return q(proposal)", "Do not apply q"),
    ],
)
def test_the_usual_mistakes_in_exercise_b(right, slip, reply):
    (code,) = (c for cell in CELLS if "def guarded_step" in (c := solution_code(cell) or ""))
    assert right in code
    assert reply in str(run_cell(code.replace(right, slip), {"np": np, "check": check})[0])
