"""Measurements for the statements about AA(1): Section 3."""

import numpy as np

from ..._least_squares import EPS, STALL, norm, one_coefficient
from ..._recurrence import nearest_on_line, residual_matrices
from ..._solver.run import Run
from .any_window import step_gap
from .finding import NOTHING, TOLERANCE, TRUSTED, Measurement, counted, largest_gap
from .trial import Trial


def gain(phi: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
    """√B(φ, y) of Theorem 3.7, in a form that does not cancel near (0, 1). It is 1 there."""
    side = np.hypot(1 - y, 2 * np.sqrt(y) * np.sin(phi / 2))
    return np.divide(np.sin(phi), side, out=np.ones_like(side), where=side > STALL)


def angles_and_ratios(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """φ_k and y_k for k = 1, 2, …, as long as r_k is not zero."""
    norms = run.residual_norms[run.residual_norms > 0]
    units = run.residuals[: len(norms)] / norms[:, None]
    apart = np.linalg.norm(units[1:] - units[:-1], axis=1)
    together = np.linalg.norm(units[1:] + units[:-1], axis=1)
    return 2 * np.arctan2(apart, together), norms[1:] / norms[:-1]


def _stalled(t: Trial, k: int) -> bool:
    return norm(t.run.residuals[k] - t.run.residuals[k - 1]) <= STALL * t.run.residual_norms[k]


def _line_noise(t: Trial, k: int) -> float:
    """How far rounding can turn the line through r_k and r_{k-1}."""
    if _stalled(t, k):
        return t.noise[k] / t.run.residual_norms[k]
    return (t.noise[k] + t.noise[k - 1]) / norm(t.run.residuals[k] - t.run.residuals[k - 1])


def _drift(t: Trial) -> tuple[np.ndarray, np.ndarray]:
    """Entry k is how far rounding may have moved r_{k+1}, and β_k, relatively.

    AA(1) can magnify small errors. To see by how much, the recurrence is run once as it is, and
    three times with errors the size of each step's rounding put in.
    """
    rounding = t.step_noise / t.step_sizes
    pairs = [(t.run.residuals[0],) * 2] * 4  # (r_k, r_{k-1}) of each run
    moved = np.full((len(rounding), 2), np.inf)
    for k, noise in enumerate(rounding):
        betas = np.array([one_coefficient(r - old, r, STALL * norm(r)) for r, old in pairs])
        rs = [t.M @ nearest_on_line(r, old) for r, old in pairs]
        size = max(norm(rs[0]), norm(pairs[0][0]))
        if not 0 < size < np.inf:
            break
        rs[1:] = [r + noise * size * t.random_direction() for r in rs[1:]]
        moved[k] = max(norm(r - rs[0]) for r in rs) / size, np.ptp(betas) / (1 + abs(betas[0]))
        pairs = [(r / size, pair[0] / size) for r, pair in zip(rs, pairs, strict=True)]
    residuals, coefficients = np.maximum.accumulate(moved).T
    return residuals, coefficients


def beta_free_recurrence(t: Trial) -> Measurement:
    r = t.run.residuals
    gaps = (
        step_gap(t, k, t.M @ nearest_on_line(r[k], r[k - 1]), (1 + t.norm_M) * _line_noise(t, k))
        for k in range(1, len(r) - 1)
    )
    return largest_gap("the relative gap between one step with no β and one of the iteration", gaps)


def first_stall(t: Trial) -> int | None:
    """The first k with r_k = r_{k-1}."""
    return next((k for k in range(1, len(t.run.residuals)) if _stalled(t, k)), None)


def rank_two(t: Trial) -> Measurement:
    assert t.dense is not None
    r, drift, growth, gaps = t.run.residuals, _drift(t)[0], 1.0, []
    with np.errstate(over="ignore", invalid="ignore"):
        Ls = residual_matrices(t.dense, r[0], min(len(r) - 1, 12))
    for k, L in enumerate(Ls[2:], start=1):
        if not np.isfinite(L).all():
            break
        s = np.linalg.svd(L, compute_uv=False)
        # L_k r_0 cancels when L_k is much larger than its effect on r_0.
        growth = max(growth, s[0] * norm(r[0]) / t.step_sizes[k])
        gap, noise = step_gap(t, k, L @ r[0], growth * drift[k])
        third = s[2:].max(initial=0) / max(s[0], t.step_sizes[k] / norm(r[0]))
        gaps.append((max(gap, third), noise))
    return largest_gap(
        "the larger of Lₖ's third singular value and the gap between Lₖr₀ and rₖ, both relative,",
        gaps,
    )


def beta_floor(t: Trial) -> Measurement:
    steps = t.accelerated_steps
    betas = [t.run.betas[k][0] for k in steps if _line_noise(t, k) <= TRUSTED]
    if not betas:
        return NOTHING
    text = f"the smallest βₖ is {min(betas):.4g} over {counted(len(betas), len(steps))}"
    return Measurement(min(betas) > -1, text)


def step_bounds(t: Trial) -> Measurement:
    assert t.singular_values is not None
    norms, gains = t.run.residual_norms, gain(*angles_and_ratios(t.run))

    def excess(k: int) -> tuple[float, float]:
        assert t.singular_values is not None
        low, high = t.singular_values[[-1, 0]] * gains[k - 1] * norms[k]
        noise = t.step_noise[k] / t.step_sizes[k] + (1 + t.norm_M) * _line_noise(t, k)
        return max(low - norms[k + 1], norms[k + 1] - high, 0) / t.step_sizes[k], noise

    what = "the distance of ‖rₖ₊₁‖/‖rₖ‖ outside its bounds"
    return largest_gap(what, map(excess, range(1, len(norms) - 1)))


def scaled_betas(t: Trial, alpha: float = -3e-5) -> Measurement:
    def change(k: int) -> float:
        beta = t.run.betas[k]
        return np.abs(scaled.betas[k] - beta).sum() / (1 + np.abs(beta).sum())

    scaled, drift = t.solve(alpha * t.x0), _drift(t)[1]
    gaps = ((change(k), drift[k]) for k in t.accelerated_steps if k < len(scaled.betas))
    return largest_gap(f"the change in βₖ when x₀ is multiplied by {alpha:g}", gaps)


def scaled_factor(t: Trial, alpha: float = -3e-5) -> Measurement:
    """No finite run shows a limit. This is the identity that the limit follows from."""
    ours, theirs = t.run.residual_norms, t.solve(alpha * t.x0).residual_norms
    drift = _drift(t)[0]
    gaps = (
        (abs(theirs[k + 1] / abs(alpha) - ours[k + 1]) / t.step_sizes[k], drift[k])
        for k in range(1, min(len(ours), len(theirs)) - 1)
    )
    return largest_gap("the relative gap between ‖rₖ(αx₀)‖ and |α| ‖rₖ(x₀)‖", gaps)


def is_eigenvector(M: np.ndarray, v: np.ndarray, norm_M: float) -> bool:
    if not v.any():
        return False
    unit = v / norm(v)
    image = M @ unit
    return norm(image - (unit @ image) * unit) <= 8 * np.sqrt(len(v)) * EPS * norm_M


def two_steps(t: Trial) -> Measurement:
    norms = t.run.residual_norms
    k = min(2, len(norms) - 1)
    if k == 0 or t.step_noise[:k].sum() > TRUSTED * norms[0]:
        return NOTHING
    ratio = norms[k] / norms[0]
    return Measurement(ratio <= TOLERANCE, f"‖r₂‖/‖r₀‖ = {ratio:.2g}")
