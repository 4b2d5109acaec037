"""Sentences on what is special about a 2 × 2 problem, and on how AA(1) behaves on it."""

import numpy as np

from .._least_squares import norm
from .._memo import memo
from .._theory import regimes
from .._theory.plane import direction, eigenvalues, is_scalar, spectral_radius
from .._theory.statements.trial import is_singular, singular_A
from .._theory.statements.window_one import is_eigenvector

_DOUBT = "rounding may decide how it ends"
_LATE = "becomes superlinear after many steps"
_SAMPLE = direction((np.arange(48) + 0.37) * 3.75)  # uneven, to miss the eigenvectors of round M


def remark(
    M: np.ndarray, x0: np.ndarray | None = None, long_run: bool = True, see: str = " (lesson 13)"
) -> str:
    """A sentence on whatever is special about this problem, with a leading space.

    A verdict that gives no factor sets `long_run` to False, which leaves out the `regime`.
    """
    lam, notes = eigenvalues(M), []
    if not M.any():
        return " M = 0: the first step gives the solution, so there is nothing to accelerate."
    if np.array_equal(M, np.eye(2)):
        return " M = I: every point is a fixed point, so nothing moves."
    if singular_A(M):
        return (
            " 1 is an eigenvalue: A is singular, and the fixed points form a whole line through 0."
        )
    if nearly_singular_A(M):
        notes.append(
            "An eigenvalue is within 10⁻⁶ of 1, so successive residuals may differ only by "
            "rounding error. The computed run then depends on rounding, not on the method."
        )
    if is_scalar(M):
        notes.append("M is a multiple of I: from any start, AA(1) is exact after two steps.")
    elif x0 is not None and is_eigenvector(M, x0, norm(M.ravel())):
        notes.append("x₀ is on an eigenvector, so AA(1) is exact after at most two steps.")
    elif is_singular(np.linalg.svd(M, compute_uv=False)):
        notes.append("M is singular: one step maps the plane onto a line, where AA(1) is exact.")
    else:
        if long_run and (found := regime(M, x0)):
            notes.append(f"{found}{see}.")
        if lam.imag.any():
            notes.append("The eigenvalues are complex: M changes the direction of every vector.")
        elif lam[0] == lam[1]:
            notes.append("M is a Jordan block: a double eigenvalue with only one eigenvector.")
    if spectral_radius(M) >= 1 - 1e-12:
        notes.append("With ρ(M) ≥ 1, the plain iteration does not converge in general.")
    return "".join(f" {note}" for note in notes)


def nearly_singular_A(M: np.ndarray) -> bool:
    """If 1 - λ = g, a step changes r by about g²‖x‖, and that is rounding once g is near 1e-7."""
    return bool(np.abs(1 - eigenvalues(M)).min() < 1e-6)


def speed(M: np.ndarray, x0: np.ndarray, factor: float) -> str:
    """The words that follow "AA(1)", given its σ_100. A tiny σ_100 is mostly rounding error."""
    if regimes.lands(M, x0):
        return "reaches the solution exactly"
    amount = f"σ₁₀₀ = {factor:.3g}" if factor >= 1e-6 else "σ₁₀₀ < 10⁻⁶"
    if steps := regimes.superlinear_by(M, x0):
        when = " after many steps" if steps > 100 else ""
        return f"is superlinear{when}: {amount}, and σₖ tends to 0"
    doubt = f", but {_DOUBT}" if regimes.is_in_doubt(M, x0) else ""
    return f"has the factor {amount}{doubt}"


def regime(M: np.ndarray, x0: np.ndarray | None = None) -> str:
    """Words, with no full stop, if AA(1) is superlinear or chaotic from this or some starts."""
    if x0 is None:
        return _regime_of_sample(M)
    if steps := regimes.superlinear_by(M, x0):
        verb = "is superlinear" if steps == 100 else _LATE
        return f"From this start AA(1) {verb}: its σₖ tends to 0"
    if regimes.is_chaotic(M, x0):
        return "From this start AA(1) is chaotic: a tiny change of x₀ changes the whole run"
    if regimes.is_in_doubt(M, x0):
        return f"From this start the run is so sensitive that {_DOUBT}"
    return ""


@memo
def _regime_of_sample(M: np.ndarray) -> str:
    share = float(np.mean([regimes.is_superlinear(M, x0, 100) for x0 in _SAMPLE[::4]]))
    if share or any(regimes.is_superlinear(M, x0, 1000) for x0 in _SAMPLE[::16]):
        how = "is superlinear" if share else _LATE
        return f"From {'most' if share > 0.5 else 'some'} starts AA(1) {how}: its σₖ tends to 0"
    if share := regimes.chaotic_share(M, _SAMPLE):
        return (
            f"From {'most' if share > 0.5 else 'some'} starts AA(1) is chaotic: a tiny change of "
            "x₀ changes the run, so the factors are scattered (speckle)"
        )
    return ""


def ended(asked: int, shown: int) -> str:
    return f" The run has ended, so this is step {shown}." if shown < asked else ""
