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
        return wrong("From here AA(1) gets in, and ends. Start further out.")
    if np.abs(run.iterates).min() >= 1:
        return wrong("AA(1) is caught, but it was never in the valley. Start closer in.")
    return right("x₁ is in the valley, but the window still remembers x₀, out on the arm.")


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
    "NaN slips through, since NaN > f(x) is false. Ask whether the proposal is good.",
    fit=lambda q, f, x, p: not f(p) > f(x),
)
_B.mistake(
    "A proposal that is exactly as high as x is no higher: accept it.",
    fit=lambda q, f, x, p: f(p) < f(x),
)
_B.mistake(
    "Compare with f(x). Beating the plain step is a stricter test, and costs a call of f.",
    fit=lambda q, f, x, p: f(p) <= f(q(x)),
)
_B.mistake(
    "That tests the residual, which is small at unwanted fixed points too. Test f.",
    fit=lambda q, f, x, p: norm(p - q(p)) <= norm(x - q(x)),
)
_B.mistake(
    "That only rejects NaN. Reject a higher f too.", fit=lambda q, f, x, p: np.isfinite(f(p))
)
_B.mistake(
    "The test is the wrong way round: a good step lowers f.", fit=lambda q, f, x, p: f(p) > f(x)
)
_B.mistake(
    "Staying at x would bring the same proposal again. Take the plain step, q(x).",
    fallback=lambda q, x, p: x,
)
_B.mistake(
    "Take the plain step from x, not from the rejected point.", fallback=lambda q, x, p: q(p)
)
_B.mistake(
    "A fit proposal is itself the next iterate. Do not apply q to it.", taken=lambda q, p: q(p)
)
