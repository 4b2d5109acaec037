"""The text of `Run.message`: why a run ended, and what to try if it did not converge."""

import math
from typing import NamedTuple

import numpy as np

from .._least_squares import EPS, TINY, row_norms
from .point import Point
from .stopping import NEAR_ROUNDING, SINGLE_EPS, Reason

_GROWN = 1e3  # times the first residual
_HOPELESS = 1e6  # further steps
_FIXED_POINT = "check that q has a fixed point"
_AS_TWO_REALS = (
    "If q uses conj, abs, real or imag, it is not complex-differentiable: first give the real and "
    "imaginary parts as separate unknowns."
)
_SHRUNK = (
    "x itself has shrunk to 0, with ‖x‖ = {:.2g}. If 0 is not the answer that you want, iterate on "
    "log x, or normalise x inside q."
)
_IN_DOUBLES = "This run was in doubles: for Fractions or more digits, use aa.Accelerator."


class Ending(NamedTuple):
    """What a message needs besides the residual norms. It is written only if someone reads it."""

    reason: Reason
    first: Point
    last: Point
    accelerated: bool  # whether the last step that was tried had a β
    shape: tuple[int, ...]
    eps: float  # of the type that q returns
    lost_digits: bool  # whether x0 or q was more precise than a double
    m: int | None
    rtol: float
    goal: float
    has_objective: bool


def describe(
    end: Ending, norms: np.ndarray, iterates: np.ndarray, residuals: np.ndarray, rejected: int
) -> str:
    steps = len(norms) - 1
    if not np.isfinite(norms[0]):
        return f"q(x0) is NaN or overflows, so ‖r‖ = {norms[0]}. {_why_no_start(end)}"
    reached = f"step {steps} with ‖r‖ = {norms[-1]:.2g}"
    if steps:
        reached += f", from {norms[0]:.2g}"
    with np.errstate(all="ignore"):
        if end.reason == "not finite":
            sentences = [f"Diverged after {reached}.", _why_not_finite(end, rejected)]
        elif end.reason == "ran away":
            hidden = f"‖x‖ has grown to {end.last.x_norm:.1e}, so rounding error hides the residual"
            sentences = [f"Diverged at {reached}.", f"{hidden}: {_FIXED_POINT}."]
        elif end.reason == "max_iter":
            sentences = [f"Stopped at {reached}."]
            if norms[-1] <= end.rtol * norms[0]:
                sentences.append("‖r₀‖ is huge, so rtol is taken relative to the size of x.")
            sentences.append(_why_unfinished(end, norms))
        else:
            floor = _rounding_level(end) if end.reason == "rounding" else ""
            sentences = [f"Converged at {reached}.", floor, _doubts(end, iterates, residuals)]
    if end.m != 0 and end.last.r.dtype == complex and end.reason not in ("tolerance", "rounding"):
        sentences.insert(1, _AS_TWO_REALS)
    if rejected:
        sentences.append(f"The safeguard rejected {rejected} of the accelerated steps.")
    if end.has_objective and end.reason == "max_iter" and rejected >= max(3, steps // 2 - 1):
        sentences.append("That is nearly all of them: check that q lowers the objective.")
    if end.lost_digits:
        sentences.append(_IN_DOUBLES)
    return " ".join(filter(None, sentences))


def _entry(end: Ending, index: np.integer) -> str:
    return f"[{', '.join(str(i) for i in np.unravel_index(index, end.shape or 1))}]"


def _why_no_start(end: Ending) -> str:
    qx = end.first.qx
    bad = np.flatnonzero(~np.isfinite(qx))
    if not 0 < len(bad) < len(qx):
        return "Check q, or try another x0."
    worst = max(bad, key=lambda index: np.isinf(qx[index]))  # infinity breeds NaN
    others = f", and {len(bad) - 1} more are not finite" if len(bad) > 1 else ""
    return (
        f"Its entry {_entry(end, worst)} is {qx[worst]}{others}. If that is its true value, as for "
        "the logarithm of a weight 0, leave it out of the unknowns. Otherwise check q."
    )


def _rounding_level(end: Ending) -> str:
    precision = "double" if end.eps == EPS else "single" if end.eps == SINGLE_EPS else "half"
    return f"That is the rounding level of q, in {precision} precision: more steps cannot help."


def _why_not_finite(end: Ending, rejected: int) -> str:
    grown = end.last.r_norm > _GROWN * end.first.r_norm
    if end.accelerated:
        advice = f", or damping below 1, and {_FIXED_POINT}" if grown else ", which falls back"
        return f"The next accelerated point gave NaN or overflow. Try safeguard=True{advice}."
    if grown:
        return f"The next step gave NaN or overflow. {_against_growth(end)}"
    advice = "an objective, damping" if rejected and not end.has_objective else "damping"
    return (
        "The next step gave NaN or overflow, though it was not an accelerated one. "
        f"Try {advice} below 1 or another x0, and check that q stays inside its own domain."
    )


def _against_growth(end: Ending) -> str:
    window = "another m" if end.m is None else "a larger m"
    return f"Try {window}, damping below 1 or an x0 nearer to the solution, and {_FIXED_POINT}."


def _why_unfinished(end: Ending, norms: np.ndarray) -> str:
    size, recent = norms[-1], norms[len(norms) // 2 :]
    if size <= min(NEAR_ROUNDING * end.eps * end.last.x_norm, norms[0] / _GROWN):
        return f"{_rounding_level(end)} To stop there, set atol={2 * size:.0e}."
    if len(recent) < 5:
        return "That is too few steps to show a trend. Try a larger max_iter."

    rate = _trend(recent)
    if rate > 0 and size > 2 * recent[0]:
        return f"The residual is growing. {_against_growth(end)}"
    has_goal = 1e-30 * size < end.goal < size
    fall = math.log(end.goal / size if has_goal else 1e-3)
    if rate < 0 and (more := fall / rate) < _HOPELESS:
        falling = f"The residual is still falling, by {-100 * math.expm1(rate):.2g}% a step."
        if not has_goal:
            return f"{falling} A larger max_iter will reduce it further."
        wider = "" if end.m is None else ", or a larger m"
        return f"{falling} Try max_iter={_rounded_up(len(norms) + 2 * more):.0f}{wider}."
    return _why_stagnant(end, norms, recent)


def _why_stagnant(end: Ending, norms: np.ndarray, recent: np.ndarray) -> str:
    level = float(np.median(recent))
    found = (
        f"The residual has stagnated near {level:.1e} since step {np.argmax(norms <= 2 * level)}."
    )
    if recent.max() > _GROWN * level:
        found = f"The residual fluctuates between {recent.min():.1e} and {recent.max():.1e}."
    window = "a finite m" if end.m is None else "a larger m"
    small = level <= max(end.last.x_norm, min(norms[0], 1)) / _GROWN
    if small and (level < norms[0] / _GROWN or np.ptp(recent) > level):  # a steady drift is neither
        return (
            f"{found} If q is no more accurate than that, set atol={_rounded_up(level):.0e}. "
            f"Otherwise try {window}, and {_FIXED_POINT}."
        )
    if end.m != 0 and not end.has_objective:
        found += " If the plain iteration (m=0) does better, give an objective that q lowers."
    return f"{found} Try {window}, damping below 1 or another x0, and {_FIXED_POINT}."


def _trend(norms: np.ndarray) -> float:
    """The change in log ‖r‖ per step, or 0 if the scatter about that line could explain it."""
    logs, steps = np.log(norms), np.arange(len(norms)) - (len(norms) - 1) / 2
    logs -= logs.mean()
    slope = steps @ logs / (steps @ steps)
    return float(slope) if abs(slope) * len(norms) > 2.5 * np.std(logs - slope * steps) else 0.0


def _rounded_up(value: float) -> float:
    """To one significant digit."""
    unit = 10.0 ** max(math.floor(math.log10(value)), -300)
    return math.ceil(value / unit) * unit


def _doubts(end: Ending, iterates: np.ndarray, residuals: np.ndarray) -> str:
    """What a small ‖r‖ can hide."""
    first, last = end.first, end.last
    accuracy = max(end.rtol, end.eps, last.r_norm and last.r_norm / max(first.r_norm, last.x_norm))
    if last.r_norm > accuracy**0.5 * last.x_norm:
        if last.x_norm >= first.x_norm / _GROWN:
            return ""
        if _looks_linear_near_zero(iterates, residuals, first.x_norm / _GROWN):
            return "The solution found is x = 0."
        return _SHRUNK.format(last.x_norm)
    # An entry is excused if it moves little beside its own size, or beside its own start.
    moves, start = np.abs(last.r), np.maximum(np.abs(first.x), np.abs(first.r))
    excess = moves / np.maximum(accuracy**0.5 * np.abs(last.x), 10 * accuracy * start)
    # Entries that are 0 by symmetry hold the rounding error of the others, which has no direction.
    rounding = NEAR_ROUNDING * end.eps * last.x_norm
    tiny = (excess > 1) & (moves <= rounding) & (np.abs(last.x) <= rounding)
    if tiny.any() and not _is_steady(residuals[-6:].reshape(-1, len(tiny))[:, tiny]):
        excess[tiny] = 0
    unsettled = np.flatnonzero(excess > 1)
    if not unsettled.size:
        return ""
    worst = unsettled[excess[unsettled].argmax()]
    others = f" (nor have {len(unsettled) - 1} more)" if len(unsettled) > 1 else ""
    return (
        f"But x{_entry(end, worst)} = {last.x[worst]:.3g} has not converged{others}: q changes "
        f"it by {moves[worst]:.2g}. Unless it should be 0, rescale the unknowns to similar sizes."
    )


def _looks_linear_near_zero(iterates: np.ndarray, residuals: np.ndarray, near: float) -> bool:
    """Whether one matrix takes the last small iterates to their residuals.

    It does if q is smooth and q(0) = 0. A map such as Sinkhorn's shrinks with x but is not linear.
    """
    xs, rs = (rows[-30:].reshape(len(rows[-30:]), -1) for rows in (iterates, residuals))
    sizes = row_norms(xs)
    small = (sizes > TINY) & (sizes < near)
    if not small.any():
        return True
    xs, rs = xs[small] / sizes[small, None], rs[small] / sizes[small, None]
    if not np.isfinite(rs).all():
        return False
    U, s, _ = np.linalg.svd(xs, full_matrices=False)
    U = U[:, s > 1e-6]
    unexplained = rs - U @ (U.conj().T @ rs)
    return bool(row_norms(unexplained).max() <= 1e-3 * max(1, row_norms(rs).max()))


def _is_steady(rows: np.ndarray) -> bool:
    """Whether each of these vectors is the one before, somewhat shrunk."""
    return bool((row_norms(rows[1:] - 0.7 * rows[:-1]) <= 0.35 * row_norms(rows[:-1])).all())
