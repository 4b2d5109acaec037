"""The exercises of lesson 14."""

import numpy as np
from numpy.linalg import norm

from .. import anderson
from .._applications.failures import gradient_step
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Inputs
from ._shared import Formula, Part


@slider_exercise("in-and-out", "cycle")
def _in_and_out(start: float, k: int, m: int, guard: str) -> Feedback:
    if m != 1 or guard == "objective":
        return wrong("Keep a window of 1, and no guard.")
    run = anderson(gradient_step, start, max_iter=60)
    if run.status == "converged":
        return wrong("From this start AA(1) converges. Start further from 0.")
    if np.abs(run.iterates).min() >= 1:
        return wrong("AA(1) enters the cycle, but it was never in the valley. Start closer to 0.")
    return right("x₁ is in the valley, but AA(1) also uses x₀, which is outside it.")


_ROOT = Formula(np.sqrt, "np.sqrt")
# Least at 1, and NaN below 0. Square roots lower it.
_OBJECTIVE = Formula(lambda v: np.sum(v - np.log(v)), "lambda v: np.sum(v - np.log(v))")

# x, and a proposal: uphill but with a smaller residual; outside the domain; downhill but worse
# than the plain step; downhill; level; uphill.
_PROPOSALS = [
    ([0.25, 0.25], [0.01, 0.01]),
    ([0.25, 4.0], [-0.5, 1.0]),
    ([4.0, 9.0], [3.0, 8.0]),
    ([0.25, 4.0], [0.9, 1.2]),
    ([0.5, 2.0], [2.0, 0.5]),
    ([4.0, 0.25], [9.0, 0.25]),
]


def _proposal(rng: np.random.Generator, case: int) -> Inputs:
    x, proposal = np.array(_PROPOSALS[case])
    return _ROOT, _OBJECTIVE, x, proposal


def _guarded_step(
    q: Part,
    f: Part,
    x: np.ndarray,
    proposal: np.ndarray,
    fit: Part = lambda q, f, x, proposal: f(proposal) <= f(x),
    taken: Part = lambda q, proposal: proposal,
    fallback: Part = lambda q, x, proposal: q(x),
) -> np.ndarray:
    return taken(q, proposal) if fit(q, f, x, proposal) else fallback(q, x, proposal)


_B = code_exercise(
    "guarded-step", _guarded_step, _proposal, "the next iterate, an array shaped like x"
)
_B.mistake(
    "NaN is accepted, since NaN > f(x) is false. Accept only if f(proposal) <= f(x).",
    fit=lambda q, f, x, p: not f(p) > f(x),
)
_B.mistake(
    "If f is exactly as high at the proposal as at x, accept the proposal.",
    fit=lambda q, f, x, p: f(p) < f(x),
)
_B.mistake(
    "Compare with f(x). Comparing with f(q(x)) is a stricter test, and needs one more call of f.",
    fit=lambda q, f, x, p: f(p) <= f(q(x)),
)
_B.mistake(
    "Your code tests the residual, which is small at unwanted fixed points too. Test f.",
    fit=lambda q, f, x, p: norm(p - q(p)) <= norm(x - q(x)),
)
_B.mistake(
    "Your code only rejects NaN. Also reject a proposal at which f is higher.",
    fit=lambda q, f, x, p: np.isfinite(f(p)),
)
_B.mistake(
    "The inequality is reversed: a good step makes f smaller.", fit=lambda q, f, x, p: f(p) > f(x)
)
_B.mistake(
    "Staying at x would give the same proposal again. Take the plain step, q(x).",
    fallback=lambda q, x, p: x,
)
_B.mistake(
    "Take the plain step from x, not from the rejected point.", fallback=lambda q, x, p: q(p)
)
_B.mistake(
    "An accepted proposal is itself the next iterate. Do not apply q to it.",
    taken=lambda q, p: q(p),
)
