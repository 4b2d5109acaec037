"""The paper's 17 statements, each as hypotheses and a measurement.

The explorers' verdicts, the table for a reader's own matrix and the property tests all use these.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._least_squares import NEGLIGIBLE
from . import any_window, window_one
from .finding import Finding, Measurement, Outcome
from .trial import DENSE_LIMIT, Trial, is_singular

# Whether the hypotheses hold (None: it cannot be told), and the fact that decides it.
Hypothesis = tuple[bool | None, str]

_TOO_LARGE: Hypothesis = None, f"it needs a dense factorisation, and n is above {DENSE_LIMIT}"


def _linear(t: Trial) -> Hypothesis:
    return True, "q is linear"


def _invertible(t: Trial) -> Hypothesis:
    if t.singular_values is None:
        return _TOO_LARGE
    return (False, "M is singular") if is_singular(t.singular_values) else (True, "M is invertible")


def _small(t: Trial) -> Hypothesis:
    return _TOO_LARGE if t.dense is None else _linear(t)


def _no_stall(t: Trial) -> Hypothesis:
    if t.dense is None:
        return _TOO_LARGE
    k = window_one.first_stall(t)
    return (True, "no stall") if k is None else (False, f"rₖ = rₖ₋₁ at k = {k}")


def _non_expanding(t: Trial) -> Hypothesis:
    if t.norm_M > 1 + NEGLIGIBLE:
        return False, f"‖M‖ {'≥' if t.dense is None else '='} {t.norm_M:.4g}, above 1"
    if t.dense is None:
        return _TOO_LARGE
    norms = t.run.residual_norms
    if t.guesses and len(norms) > 1 and norms[1] > norms[0]:
        return False, "‖r₁‖ > ‖r₀‖"
    return True, f"‖M‖ = {t.norm_M:.4g} ≤ 1"


def _condition_one(t: Trial) -> Hypothesis:
    if t.singular_values is None:
        return _TOO_LARGE
    high, low = t.singular_values[[0, -1]]
    if high - low <= NEGLIGIBLE * high:
        return True, "all singular values of M are equal"
    return False, f"the singular values of M run from {low:.3g} to {high:.3g}"


def _homogeneous(t: Trial) -> Hypothesis:
    return (False, "b is not 0") if np.any(t.b) else (True, "q is linear and b = 0")


def _eigenvector(t: Trial) -> Hypothesis:
    # r_0 = A (x_0 - x*) is an eigenvector exactly when the error is, and needs no x*.
    error = t.run.residuals[0] if np.any(t.b) else t.x0
    if window_one.is_eigenvector(t.M, error, 1 + t.norm_M):
        return True, "x₀ − x* is an eigenvector"
    return False, "x₀ − x* is not an eigenvector"


@dataclass(frozen=True)
class Statement:
    claim: str
    measure: Callable[..., Measurement]
    hypothesis: Callable[[Trial], Hypothesis] = _linear


STATEMENTS = {
    "2.1": Statement("residuals obey a recurrence", any_window.residual_recurrence),
    "2.2": Statement("AA(m) is a Krylov method", any_window.krylov),
    "2.3": Statement("the memory effect", any_window.memory_effect),
    "2.4": Statement("the GMRES residual is a lower bound", any_window.gmres_bound),
    "2.6": Statement("orthogonality", any_window.orthogonality, _invertible),
    "2.7": Statement("project, then multiply", any_window.projection),
    "3.1": Statement("a recurrence with no β", window_one.beta_free_recurrence),
    "3.2": Statement("AA(1) is a Krylov method", any_window.krylov),
    "3.3": Statement("a factor M every two steps", any_window.memory_effect),
    "3.4": Statement("matrices Lₖ of rank two", window_one.rank_two, _no_stall),
    "3.5": Statement("βₖ > −1", window_one.beta_floor, _non_expanding),
    "3.7": Statement("bounds on one step", window_one.step_bounds, _small),
    "3.8": Statement("the two bounds are equal", window_one.step_bounds, _condition_one),
    "3.9": Statement("scaling x₀ changes no β", window_one.scaled_betas, _homogeneous),
    "3.10": Statement(
        "scaling x₀ keeps the convergence factor", window_one.scaled_factor, _homogeneous
    ),
    "3.11": Statement("exact in two steps from an eigenvector", window_one.two_steps, _eigenvector),
    "A.1": Statement("several guesses, several Krylov spaces", any_window.multi_krylov),
}


def title(number: str) -> str:
    return {"3.7": "Theorem", "3.8": "Corollary"}.get(number, "Proposition") + f" {number}"


def judge(number: str, trial: Trial, **options: float) -> Finding:
    """Whether a statement applies to a trial, and what was measured either way."""
    statement = STATEMENTS[number]
    met, fact = statement.hypothesis(trial)
    if met is None:
        return Finding(title(number), "not measured", fact, "")
    if trial.outside_the_paper:
        met, fact = False, trial.outside_the_paper
    elif number.startswith("3") and trial.m != 1:
        met, fact = False, "m is not 1"
    measured = statement.measure(trial, **options)
    outcome: Outcome = "does not apply"
    if met and measured.agrees is None:
        outcome = "rounding level reached"
    elif met:
        outcome = "holds" if measured.agrees else "violated"
    return Finding(
        title(number), outcome, f"hypotheses met: {fact}" if met else fact, measured.text
    )
