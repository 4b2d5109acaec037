"""Sweeps every explorer, and holds each strong word of its verdict to a run in high precision.

SWEEP=10 in the environment tries ten times as many settings.
"""

import os
import re
from collections import Counter
from decimal import localcontext
from zlib import crc32

import high_precision as hp
import numpy as np
import pytest

from aa_helpers import explorers
from aa_helpers._figures.controls import Choice, SliderControl
from aa_helpers.explorers._controls import Angle, Matrix
from tools import notebooks

STRONG = re.compile(
    r"exact|superlinear|converg|diverg|chaotic|\blands?\b|arriv|\breach|\bmeet|for ?ever|\bnever"
    r"|always|stuck|a stall|is done|\bends (in|the)|best fit|the domain|no solution|not settle",
    re.IGNORECASE,
)
# Definitions, and advice.
NO_CLAIM = r"In exact arithmetic|rounding level reached|inside its own domain"


class Claim:
    """One phrase of a verdict. It is about the method, and the guard, that were named last."""

    def __init__(self, name, values, before="", after=""):
        self.name, self.values, self.before = name, values, before
        named = re.findall(r"[Pp]lain|AA\(.+?\)|Anderson|This run|window of \d|message", before)
        who = named[-1] if named else ""
        m = int(re.sub(r"\D", "", who) or (99 if "∞" in who else values.get("m") or 0))
        self.options = {"m": m if "m" in values or re.search(r"\d", who) else 1}
        shared = {key: values[key] for key in ("steps", "atol") if key in values}
        own = {key: values[key] for key in ("damping", "restart", "guard") if key in values}
        if values.get("safeguard"):
            own["guard"] = "safeguard"
        if name == "map_of_starts":
            own["guard"] = ["none", *re.findall("safeguard|objective", before)][-1]
        self.options |= shared | ({"m": 0} if who.lower() == "plain" else own)
        self.number = int(found[0]) if (found := re.search(r"\d+", after)) else None

    @property
    def problem(self):
        return hp.PROBLEMS.get(self.name, hp.plane)(**self.values)

    def at(self, **values):
        return Claim(self.name, self.values | values, self.before)

    def run(self, **options):
        return hp.run(**{"steps": 100, "rtol": 1e-10} | self.problem | self.options | options)

    def is_left_to_rounding(self):
        """Whether an error in the last bit of each q(x) changes the course of the run."""
        rng, logs = np.random.default_rng(0), self.run().logs

        def nudge(x):
            return x + x * rng.integers(-2, 3, len(x)).astype(x.dtype) / 2**53

        twins = (self.run(nudge=nudge).logs for _ in range(3))
        return any((abs(logs[: len(t)] - t[: len(logs)])[:-1] > 0.3).any() for t in twins)


def lands(claim, by=None, **options):
    # After step 3, a drop of AA(1) is only a plunge. A wider window may land late, after a stall.
    by = by or (3 if claim.options["m"] < 2 else 20)
    # A start that is an eigenvector to the last digit counts as one.
    run = claim.run(steps=by, rtol=0, **options)
    return run.done or bool((np.diff(run.logs)[:2] < -12).any())


def is_superlinear(claim):
    # Digits a step, early and late. The slowest kind gains only as log k does.
    run = claim.run(steps=1500, rtol=0)
    gains = -np.diff(run.logs)
    return run.steps > 3 and (run.done or gains[-100:].mean() > gains[:100].mean() + 0.3)


def is_chaotic(claim):
    # Without chaos, twins part in proportion to k, and not by seven digits.
    x0 = claim.problem["x0"]
    starts = x0, x0 + x0[::-1] * [-1, 1] / 10**40
    ours, twin = (claim.run(steps=300, rtol=0, x0=start).xs for start in starts)
    return max(hp.size(x - y) - hp.size(x) for x, y in zip(ours, twin, strict=False)) > -33


def from_its_starts(rule):
    def judge(claim):
        how_many = re.search(r"(some|most) starts[^.]*$", claim.before)
        if not how_many:
            return rule(claim)
        # A sample of 24 can tell a half only from less than a third.
        M, angles = claim.problem["M"].astype(float), 68.75 * np.arange(24) + 11
        hits = (1 for angle in angles if rule(Claim(*planar(M, angle))))
        return all(next(hits, 0) for _ in range(8 if how_many[1] == "most" else 1))

    return judge


def stands_still(claim, first, last):
    xs = claim.run(steps=last, rtol=0).xs
    return len(xs) > last and all(hp.size(x - xs[first]) < hp.size(x) - 12 for x in xs[first:])


def powers_stay(claim):
    return not abs(np.linalg.matrix_power(claim.problem["M"], 2**20)).max() < 1e-3


def arrives(claim):
    xs = claim.run(steps=claim.number, rtol=0).xs
    return [hp.size(x) <= hp.size(xs[0]) - 2 for x in xs] == [False] * claim.number + [True]


def diverges(claim):
    # Growth that is over after a while is not divergence, so the run goes on past its budget.
    run = claim.run(steps=1000)
    return not run.done and run.logs[len(run.logs) // 2 :].max() > run.logs[0] + 3


def circles(claim):
    run = claim.run(steps=400)
    return not run.done and hp.size(run.x - run.xs[-5]) < -20


def settles(where):
    return lambda claim: (run := claim.run()).done and where(claim, run.x)


def is_best_fit(claim, x):
    minus_likelihood, published = claim.problem["objective"], [0.6401136, 2.6634056, 1.2560968]
    return minus_likelihood(x) / minus_likelihood(hp.exact(published)) > 0.9999


def count_at_origin(claim):
    said, count = map(int, re.findall(r"\d+", claim.before)[-2:])
    starts = claim.values["radius"] * np.random.default_rng(0).uniform(-1, 1, (count, 2))
    runs = [claim.at(x0=x0) for x0 in starts]
    off = abs(said - sum(hp.size(one.run(steps=100).x) < -4 for one in runs))
    return not off or off <= sum(one.is_left_to_rounding() for one in runs)


def planar(M, angle=56.0, **values):
    return "playground", {"M": M, "angle": angle} | values


SLOW, SHEARED = planar(np.diag([0.9, 0.3])), planar([[2 / 3, 1.5], [0, 1 / 3]])
HOME = "basins", {"first": 0.1, "second": 0.1}
LOST, FOUND = (("square_root", {"start": start}) for start in (0.05, 0.9))
FIT, SADDLE = (("death_notices", {"first": 1.2, "second": mu, "m": 3}) for mu in (2.7, 1.2))
VALLEY = "cycle", {"start": 0.5}

# A phrase, its rule, and a setting at which the words after that are false. The first phrase to
# match takes the words. These are claims about the method, which rounding does not excuse.
LAWS = [
    ("first step gives", lambda c: lands(c, 1), SLOW, "the first step gives the solution"),
    ("reaches the solution exactly", lands, SHEARED, "reaches the solution exactly"),
    ("exact after (at most )?two", lambda c: lands(c, 2, m=1), SLOW, "is exact after two"),
    ("is done at", lambda c: lands(c, c.number), SLOW, "is done at step 30"),
    # A stall on the way to the line of a singular M costs one more step.
    (r"where AA\(1\) is exact", lambda c: lands(c, 4, m=1), SLOW, "a line, where AA(1) is exact"),
    ("lands( exactly)?|is exact", lands, SHEARED, "lands on the solution"),
    ("superlinear", from_its_starts(is_superlinear), SLOW, "is superlinear"),
    ("chaotic", from_its_starts(is_chaotic), SLOW, "is chaotic"),
    ("is stuck", lambda c: stands_still(c, 1, 12), SLOW, "is stuck"),
    ("A stall at", lambda c: stands_still(c, c.number - 1, c.number), SLOW, "A stall at step 2"),
    ("not converge|never shrinks|never be removed", powers_stay, SLOW, "does not converge"),
    ("gets close to", arrives, ("leap", {"angle": 132, "k": 1}), "gets close to ★ in 3 steps"),
    ("repeats a cycle", circles, VALLEY, "repeats a cycle"),
    (
        "runs reach the origin",
        count_at_origin,
        ("nonlinear_monte_carlo", {"radius": 0.1}),
        "9 of 10 runs reach the origin",
    ),
    (
        "no solution",
        lambda c: not c.at(height=0).run(m=0, damping=1).done,
        ("bratu", {"strength": 3}),
        "has no solution",
    ),
]
# These report how one computed run ended. Where rounding decides that, either ending is fair.
ENDINGS = [
    ("finds the best fit", settles(is_best_fit), SADDLE, "finds the best fit"),
    (
        "converges to a worse",
        settles(lambda c, x: not is_best_fit(c, x)),
        FIT,
        "converges to a worse fit",
    ),
    ("reaches the origin", settles(lambda c, x: hp.size(x) < -9), FOUND, "reaches the origin"),
    ("reaches the other", settles(lambda c, x: hp.size(x) > -1), HOME, "reaches the other"),
    (
        "reaches the wrong",
        settles(lambda c, x: x.mean() > 2 / c.values["c"]),
        ("h_equation", {"c": 0.9}),
        "reaches the wrong",
    ),
    ("ends in", lambda c: (run := c.run()).done and run.steps == c.number, VALLEY, "ends in 2"),
    (
        r"not settle|without meeting|(?<=\) )(?:arrives|finishes)(?=\.)",
        lambda c: not c.run().done,
        HOME,
        "does not settle",
    ),
    ("[Cc]onverge[sd]|meets atol", lambda c: c.run().done, LOST, "converges"),
    ("leaves the domain", lambda c: c.run().logs[-1] == np.inf, FOUND, "leaves the domain"),
    ("[Dd]iverge[sd]", diverges, HOME, "diverges"),
]


def audit(name, values, verdict):
    """(outcome, phrase) for each claim, and for each strong word that no rule covers."""
    rest = re.sub(NO_CLAIM, lambda found: " " * len(found[0]), verdict)
    with localcontext(hp.CONTEXT), np.errstate(all="ignore"):
        for phrase, rule, *_ in LAWS + ENDINGS:
            for found in re.finditer(phrase, rest):
                claim = Claim(name, values, verdict[: found.start()], verdict[found.end() :])
                if rule(claim):
                    yield "true", phrase
                elif any(phrase == row[0] for row in ENDINGS) and claim.is_left_to_rounding():
                    yield "rounding", phrase
                else:
                    yield "false", phrase
            rest = re.sub(phrase, lambda found: " " * len(found[0]), rest)
    yield from (("no rule", found[0]) for found in STRONG.finditer(rest))


# Written with whole numbers, so that they serve doubles and Decimals alike.
OWN = {
    "own_function": [
        {"q": lambda x: np.exp(-x), "x0": [0.5, 2]},
        {"q": lambda x: 7 * x * (1 - x) / 2, "x0": [0.2]},
        {"q": lambda x: x * x + 1, "x0": [0.3]},
        {"q": np.sqrt, "x0": [0.05, 3]},
    ],
    "own_matrix": [
        {"matrix": [[2 / 3, 1 / 4, 0], [0, 0.9, 0.3], [0, -0.3, 0.9]]},
        {"matrix": [[4, -1, 0], [-1, 4, -1], [0, -1, 4]]},
        {"matrix": np.eye(8) / 2 + 3 * np.eye(8, k=1)},  # ρ(M) = 1/2, yet its powers grow at first
    ],
}
SMALL = {"side": [6, 8], "count": [10, 20]}  # larger ones only cost more
COSTLY = {"atlas", "death_notices", "guess_histograms", "map_of_starts", "mixture", "restarted"}
KNOWN = {
    # A plunge that doubles take for a landing, and a stall that delays a window of 2.
    "playground": [SHEARED[1], {"M": np.diag([1.5, 0.5]), "angle": 135, "m": 2}],
    "own_matrix": [{"steps": 10}],  # too few to see the end of a passing growth
    "bratu": [{"strength": 3.6}],
    "h_equation": [{"c": 0.9999, "m": 3}],
}


def settings(name, figure):
    """Two in three favour round matrices and angles, since those hit the special cases."""
    rng = np.random.default_rng(crc32(name.encode()))
    yield from [{}, *KNOWN.get(name, [])]
    presets = list(figure.presets.values())
    for trial in range((1 if name in COSTLY else 4) * int(os.environ.get("SWEEP", 1))):
        values = {}
        for key, control in figure.controls.items():
            if isinstance(control, Matrix):
                M = rng.choice(
                    [-1, -0.5, 0, 0.25, 0.5, 1, 2] if trial % 3 else control.stops, (2, 2)
                )
                values[key] = np.triu(M) if trial % 4 == 1 else M
            elif isinstance(control, Angle) and trial % 3:
                values[key] = 45.0 * rng.integers(8)
            elif isinstance(control, SliderControl | Choice):
                stops = control.values if isinstance(control, Choice) else control.stops
                stops = SMALL.get(key, stops)
                values[key] = stops[rng.integers(len(stops))]
        yield values
        if presets:  # which leave some controls free
            yield values | presets[rng.integers(len(presets))]


@pytest.mark.parametrize("name", notebooks.explorer_names())
def test_strong_words_are_true(name, record_property):
    faults, tally = [], Counter()
    for problem in OWN.get(name, [{}]):
        explorer = getattr(explorers, name)(**problem)
        start = {key: value for key, value in explorer.values.items() if key not in problem}
        for values in settings(name, explorer._state.figure):
            explorer.set(**start | values)
            found = list(audit(name, start | values | problem, explorer.verdict))
            tally.update([("settings", ""), *found])
            if wrong := [each for each in found if each[0] in ("false", "no rule")]:
                faults.append(f"{wrong} at {problem | values}: {explorer.verdict}")
    record_property("tally", list(tally.items()))
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("row", LAWS + ENDINGS, ids=lambda row: row[-1])
def test_each_rule_notices_a_false_sentence(row):
    phrase, _, setting, words = row
    assert list(audit(*setting, f"{words}.")) == [("false", phrase)]


def test_a_false_claim_about_some_starts_is_noticed():
    verdict = "From some starts AA(1) is superlinear."
    assert list(audit(*planar(np.eye(2) / 2), verdict)) == [("false", "superlinear")]


def test_a_strong_word_with_no_rule_is_noticed():
    assert list(audit(*SLOW, "AA(1) always wins.")) == [("no rule", "always")]
