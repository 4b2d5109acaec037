"""Every hint of a slider exercise, on seeded wrong settings: it is true, and points the right way.

A rule holds a hint's claim to plain NumPy or the public solver, and its advice to the checker. A
hint with no rule fails, and so does a rule that no setting reaches.
"""

import os
import re
from types import SimpleNamespace

import numpy as np
import pytest
from test_exercises import CHECKED, run

import aa_helpers as aa
from aa_helpers._theory.plane import direction
from aa_helpers.exercises._catalogue import SLIDERS

M1, TURNS = aa.problems.PROBLEM_1.M, np.arange(0.0, 180)


def radius(M):
    return np.abs(np.linalg.eigvals(M)).max()


def first_run(M, angle, steps):
    return aa.anderson(M.dot, direction(angle), max_iter=steps, rtol=0)


def left(v, beta):
    rs = first_run(M1, v.angle, v.k).residuals
    old, r = rs[np.hypot(*rs.T) > 1e-15][-2:]  # a run that has ended shows its last step
    return np.linalg.norm(r + beta * (r - old))


def p2(v, lam):
    (beta,) = first_run(M1, v.angle, 2).betas[1]
    return abs(lam * ((1 + beta) * lam - beta))


def slowness(v, **changes):
    """What 60 steps leave."""
    w = SimpleNamespace(**vars(v) | changes)
    problem = aa.problems.with_spectrum(50, smallest=w.smallest, largest=w.largest, height=w.height)
    norms = aa.anderson(problem.q, problem.x0, w.m, max_iter=60, rtol=0).residual_norms
    return norms[-1] / norms[0]


def growing(v):
    return (np.diff(first_run(v.M, v.angle, 13).residual_norms)[1:] > 0).any()


def stalls(v):
    """The angles at which r₀ᵀAr₀ changes sign."""
    angles, a = np.arange(0.003, 90, 0.01), 1 - v.size * np.array([1, v.ratio])
    return angles[np.flatnonzero(np.diff(np.sign(direction(angles) ** 2 @ a**3)) ** 2 == 4)]


def is_real(M):
    return not np.linalg.eigvals(M).imag.any()


def factor(v, **changes):
    w = SimpleNamespace(**vars(v) | changes)
    return aa.convergence_factors(M1, direction(w.angle), x1s=w.alpha * direction(w.second))[0]


def near_x0(v):
    return [v.angle + turn for turn in (*range(-20, 0, 2), *range(2, 21, 2))]


def ending(v):
    return aa.anderson(aa.problems.PROBLEM_3.q, [v.first, v.second], max_iter=200, atol=1e-12)


def cures(v, **choices):
    """Whether one of these values of one control, with the other changes, is a right answer."""
    (name, values), *fixed = choices.items()
    return any(v.judge(**v.values | dict(fixed) | {name: each}).state == "right" for each in values)


DAMPINGS, STARTS = np.arange(2, 31) / 20, np.arange(-100, 101) / 20
RULES = {
    "no-better": {
        "almost 0": lambda v: left(v, -0.1) > left(v, 0) < left(v, 0.1),
        "That is the best": lambda v: (
            left(v, v.beta - 0.05) > left(v, v.beta) < left(v, v.beta + 0.05)
        ),
        "only grows": lambda v: left(v, 2 * v.beta) > left(v, v.beta) > left(v, 0),
        "β = 0 itself": lambda v: abs(v.beta) <= 0.011,
        "Go further": lambda v: left(v, v.beta) < left(v, 0),
        "Come back": lambda v: left(v, v.beta) > max(left(v, 0), left(v, 0.99 * v.beta)),
    },
    "root-on-eigenvalue": {
        "Keep Problem 1": lambda v: (v.M != M1).any(),
        "Set k = 2": lambda v: v.k != 2,
        "root is on 2/3": lambda v: p2(v, 2 / 3) < 0.002,
        "Bring it under": lambda v: f"= {p2(v, 1 / 3):.3f}" in v.hint,
    },
    "widest-window": {
        "Set k = 20": lambda v: v.k != 20,
        "so narrow it": lambda v: cures(v, m=range(v.m)),
        "so does a wider": lambda v: cures(v, m=range(v.m + 1, 9)),
    },
    "tame-divergence": {
        "Move an eigenvalue until": lambda v: max(-v.smallest, v.largest) < 1.21,
        "window of 1 or 2": lambda v: v.m > 2,
        "should eigenvalues not be": lambda v: (
            slowness(v, largest=0.5, smallest=min(v.smallest, -1.2)) < slowness(v)
        ),
        "tall ellipse": lambda v: cures(v, height=[0]),
    },
    "growing-step": {
        "Keep ρ": lambda v: radius(v.M) > 1 - 1e-8,
        "neither half": lambda v: np.linalg.norm(v.M, 2) < 1 + 1e-8 and not growing(v),
        "over by step": lambda v: first_run(v.M, v.angle, v.k).residual_norms[-1] < 1e-13,
        "No step of this run": lambda v: not cures(v, k=range(1, 13)),
        "projection gains less|Try another k": lambda v: growing(v) and cures(v, k=range(1, 13)),
    },
    "beta-minus-one": {
        "forbids it": lambda v: not cures(v, angle=TURNS[::5]),
        "Check the sign": lambda v: (
            abs(first_run(v.size * np.diag([1, v.ratio]), v.angle, 2).betas[1][0] - 1) < 0.031
        ),
        "both sides of 1": lambda v: not len(stalls(v)),
        "turn the start": lambda v: cures(
            v, angle=np.add.outer(stalls(v), np.linspace(0, 0.01, 21)).ravel()
        ),
    },
    "parallel-but-poor": {
        "Keep the angle": lambda v: not 1 <= v.phi <= 5,
        "shorter": lambda v: v.y < 1 and cures(v, y=[1]),
        "longer": lambda v: v.y > 1 and cures(v, y=[1]),
    },
    "always-converges": {
        "Set the window": lambda v: v.m != 1,
        "at least 1.2": lambda v: radius(v.M) < 1.2,
        "Try real": lambda v: not is_real(v.M),
        "A diagonal M": lambda v: cures(v, M=[np.diag(np.linalg.eigvals(v.M))]),
        "far from 1": lambda v: is_real(v.M) and cures(v, M=[np.diag([-radius(v.M), 0.1])]),
    },
    "worse-than-usual": {
        "is exact": lambda v: factor(v) < 1e-6,
        "usually gives a fast run": lambda v: (
            factor(v) < 0.4 and max(factor(v, alpha=1, second=a) for a in TURNS[::10]) > factor(v)
        ),
        "Turn x₀": lambda v: cures(v, second=range(70, 110), angle=90, alpha=1),
        "not parallel to it": lambda v: cures(v, second=near_x0(v), alpha=1),
    },
    "harmless-shift": {
        "Use a fixed": lambda v: v.scaled,
        "a little smaller": lambda v: cures(v, shift=v.shift / 10.0 ** np.arange(1, 4)),
        "not its root": lambda v: cures(v, shift=v.shift / 10.0 ** np.arange(4, 30)),
        "so is a larger": lambda v: cures(v, shift=10.0 ** np.arange(-32, -20)) and v.shift < 1e-25,
    },
    "far-fixed-point": {
        "reaches the origin": lambda v: np.hypot(*ending(v).x) < 1e-6,
        "Move the start down": lambda v: ending(v).x[0] > 0.6 and v.second > -0.9,
    },
    "damp-jacobi": {
        "Choose Jacobi": lambda v: (v.side, v.splitting, v.m) != (16, "jacobi", 1),
        "Damping above|near −1\\?|a little more": lambda v: cures(
            v, damping=DAMPINGS[v.damping > DAMPINGS], restart=False
        ),
        "towards 1": lambda v: cures(v, damping=DAMPINGS[v.damping < DAMPINGS], restart=False),
        "Restarting": lambda v: cures(v, restart=[False]),
    },
    "slow-made-fast": {
        "are complex": lambda v: not is_real(v.M),
        "Both must be": lambda v: not all(0.9 <= lam < 1 - 1e-9 for lam in np.linalg.eigvals(v.M)),
        "inside the border": lambda v: np.linalg.det(v.M + v.M.T) > 0,
        "Move the angle": lambda v: cures(v, angle=TURNS),
    },
    "no-gain": {
        "Keep ρ": lambda v: not 0.5 <= max(abs(v.first), abs(v.second)) <= 0.8,
        "drag the start": lambda v: cures(v, angle=TURNS / 2),
        "opposite signs": lambda v: v.first * v.second >= 0 and not cures(v, angle=TURNS[:90:9]),
        "equal in size": lambda v: v.first * v.second < 0 and v.first != -v.second,
    },
    "in-and-out": {
        "Keep a window": lambda v: v.m != 1 or v.guard == "objective",
        "further from 0": lambda v: cures(v, start=STARTS[abs(STARTS) > abs(v.start)]),
        "closer to 0": lambda v: cures(v, start=STARTS[abs(STARTS) < abs(v.start)]),
    },
    "too-much-momentum": {
        "Increase": lambda v: v.beta < v.largest and cures(v, beta=[v.largest]),
        "Decrease": lambda v: v.beta > v.largest and cures(v, beta=[v.largest]),
    },
    "twice-as-fast": {
        "Set ρ back": lambda v: v.rho != 0.9,
        "less equal": lambda v: 8 < v.turn < 35 and cures(v, turn=[8, 35]),
        "Lower": lambda v: v.turn > 35 and cures(v, turn=[35]),
        "Raise": lambda v: v.turn < 8 and cures(v, turn=[8]),
    },
}
# Hints for a narrow set of settings, as changes to the solution.
RARE = {
    "no-better": [{"beta": 0}, {"beta": 0.32}, {"angle": 46}],
    "root-on-eigenvalue": [{"angle": 0}],
    "tame-divergence": [{"height": 1}],
    "growing-step": [{"angle": 0}],
    "beta-minus-one": [{"size": 1.5, "ratio": 1 / 3, "angle": 90}, {"size": -1.5, "ratio": -0.5}],
    "always-converges": [
        {"M11": 1.5, "M12": 0, "M22": 0.5},
        {"M12": 3, "M22": 0.9},
        {"M11": 1.4, "M22": 1.3},
        {"M11": 1, "M12": -1.5, "M21": 1.5, "M22": 1},
    ],
    "worse-than-usual": [{"second": 210}],
    "harmless-shift": [{"shift": 1e-24}],
    "damp-jacobi": [{"damping": 0.7, "restart": 1}, {"damping": 0.2}],
    "twice-as-fast": [{"turn": 3}, {"turn": 20}],
    "no-gain": [{"second": 0.3}, {"second": -0.4}],
    "slow-made-fast": [{"angle": 0}],
}


def wrong_settings(name, count):
    """The solution, with each control moved at random half of the time."""
    state, rng = run(CHECKED[name][1])._state, np.random.default_rng(0)
    figure = state.figure
    stops = {input_name: control.layout["stops"] for input_name, control in figure.inputs.items()}
    moved = (
        {
            input_name: each[rng.integers(len(each))]
            for input_name, each in stops.items()
            if rng.random() < 0.5
        }
        for _ in range(count)
    )
    for change in (*RARE.get(name, ()), *moved):
        values = figure.values(figure.setting(state.values) | change)
        if (feedback := state.task.judge(**values)).state == "wrong":
            yield SimpleNamespace(
                **values, values=values, hint=feedback.text, judge=state.task.judge
            )


@pytest.mark.parametrize("name", SLIDERS)
def test_every_hint_is_true_and_points_the_right_way(name):
    used, false = set(), []
    for v in wrong_settings(name, int(os.environ.get("SWEEP", 1)) * 60):
        rule = next((rule for rule in RULES[name] if re.search(rule, v.hint)), None)
        used.add(rule)
        if not rule or not RULES[name][rule](v):
            false.append((v.values, v.hint))
    assert false == [] and used == RULES[name].keys()


def test_a_false_hint_is_noticed():
    definite = SimpleNamespace(size=-1.5, ratio=-0.5, judge=SLIDERS["beta-minus-one"].judge)
    definite.values = {"size": -1.5, "ratio": -0.5, "angle": 12}
    assert not RULES["beta-minus-one"]["turn the start"](definite)
