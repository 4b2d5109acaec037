"""Measurements for the statements about AA(m): Section 2 and the appendix.

Each compares a run of the solver, which uses only q, with the paper's formula.
"""

from collections.abc import Iterator

import numpy as np

from ..._least_squares import EPS, norm, row_norms
from ..._polynomials import coefficients, replay
from ..gmres import gmres_norms
from .finding import NOTHING, TOLERANCE, TRUSTED, Measurement, counted, largest_gap
from .trial import Trial, is_singular


def step_gap(t: Trial, k: int, predicted: np.ndarray, noise: float = 0) -> tuple[float, float]:
    """How far r_{k+1} is from a prediction, and how far rounding could put it."""
    size = t.step_sizes[k]
    return norm(t.run.residuals[k + 1] - predicted) / size, t.step_noise[k] / size + noise


def residual_recurrence(t: Trial) -> Measurement:
    blends = (t.run.residuals[k] + t.R(k) @ beta for k, beta in enumerate(t.run.betas))
    gaps = (step_gap(t, k, t.M @ blend) for k, blend in enumerate(blends))
    return largest_gap("the relative gap between formula and iteration", gaps)


def _rebuilt_gaps(t: Trial) -> Iterator[tuple[float, float]]:
    """Rebuild every residual from the first ones and the β alone.

    Column j carries r_j. Three more columns start at zero and receive noise the size of each
    step's rounding, and so show how far the recurrence magnifies it.
    """
    given = min(len(t.guesses) + 1, len(t.run.residuals))
    units = np.eye(given + 3)
    first = [np.outer(t.run.residuals[j], units[j]) for j in range(given)]
    steps = iter(range(given - 1, len(t.run.betas)))

    def multiply(columns: np.ndarray) -> np.ndarray:
        k, product = next(steps), t.M @ columns
        carried = EPS * (1 + np.abs(t.run.betas[k]).sum()) * t.norm_M * norm(columns.ravel())
        product[:, given:] += (t.step_noise[k] + carried) * t.random_direction(3)
        return product

    with np.errstate(over="ignore", invalid="ignore"):  # such a step is just not trusted
        for k, columns in enumerate(replay(t.run.betas, multiply, first)):
            if k >= given:
                noise = norm(columns[:, given:].ravel()) / t.step_sizes[k - 1]
                yield step_gap(t, k - 1, columns[:, :given].sum(axis=1), noise)


def krylov(t: Trial) -> Measurement:
    return largest_gap("the relative gap between rₖ and pₖ(M)r₀", _rebuilt_gaps(t))


def multi_krylov(t: Trial) -> Measurement:
    return largest_gap(
        "the relative gap between rₖ and the sum of its Krylov terms", _rebuilt_gaps(t)
    )


def promised_power(k: int, m: int | None) -> int:
    """The power of λ that Proposition 2.3 says divides p_k."""
    return min(k, 1) if m is None else -(-k // (m + 1))


def memory_effect(t: Trial) -> Measurement:
    rebuilt = krylov(t)  # the powers say something only if these polynomials give the residuals
    if not rebuilt.agrees:
        return rebuilt
    with np.errstate(over="ignore", invalid="ignore"):  # only the zeros matter
        lowest = (coefficients(t.run.betas) != 0).argmax(axis=1)
    promised = [promised_power(k, t.m) for k in range(len(lowest))]
    return Measurement(
        bool((lowest >= promised).all()),
        f"at step {len(lowest) - 1} the lowest power of λ is {lowest[-1]} (the lower bound is "
        f"{promised[-1]}), and {np.sum(lowest < promised) or 'no'} steps are below their bound",
    )


def gmres_bound(t: Trial) -> Measurement:
    ours = t.run.residual_norms
    theirs = gmres_norms(lambda v: t.M @ v, t.run.residuals[0], len(ours) - 1)
    # GMRES works relative to r_0, and is accurate only well above that vector's rounding.
    doubt = np.cumsum(t.step_noise)[: len(theirs) - 1] * TOLERANCE / TRUSTED
    clear = doubt < 0.01 * theirs[1:]
    if not clear.any():
        return NOTHING
    ours_clear, theirs_clear = ours[1 : len(theirs)][clear], theirs[1:][clear]
    ratios = ours_clear / theirs_clear
    return Measurement(
        bool((ours_clear >= theirs_clear - doubt[clear]).all()),
        f"the residual of AA({'∞' if t.m is None else t.m}) is at least {min(ratios):.4g} "
        f"times that of GMRES over {counted(len(ratios), len(ours) - 1)}",
    )


def orthogonality(t: Trial) -> Measurement:
    assert t.dense is not None and t.singular_values is not None
    if is_singular(t.singular_values):
        return Measurement(None, "")
    undone = np.linalg.solve(t.dense, t.run.residuals.T).T

    def gap(k: int) -> tuple[float, float]:
        assert t.singular_values is not None
        lengths, size = row_norms(t.R(k).T), t.run.residual_norms[k]
        clear = t.column_noise(k) < TRUSTED * lengths
        if not clear.any():
            return 0.0, np.inf
        products = (t.R(k)[:, clear] / lengths[clear]).T @ undone[k + 1] / size
        return np.abs(products).max(), t.step_noise[k] / t.singular_values[-1] / size

    return largest_gap(
        "Rₖᵀ M⁻¹ rₖ₊₁, scaled by ‖rₖ‖ and the columns,", map(gap, t.accelerated_steps)
    )


def projection(t: Trial) -> Measurement:
    def gap(k: int) -> tuple[float, float]:
        r, R = t.run.residuals[k], t.R(k)
        U, s, _ = np.linalg.svd(R / (t.column_noise(k) + np.finfo(float).tiny), full_matrices=False)
        U, s = U[:, s > 1], s[s > 1]  # the rest is rounding, not range
        return step_gap(t, k, t.M @ (r - U @ (U.T @ r)), (1 + t.norm_M) / s.min(initial=np.inf))

    what = "the relative gap between rₖ₊₁ and M times the projection"
    return largest_gap(what, map(gap, t.accelerated_steps))
