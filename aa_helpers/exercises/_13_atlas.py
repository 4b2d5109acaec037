"""The exercises of lesson 13."""

from typing import Any

import numpy as np

from .._theory import regimes
from .._theory.many_runs import J
from .._theory.plane import angle_of, direction, eigenvalues
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._code import Property
from ._shared import ROUNDING, Part


@slider_exercise("slow-made-fast", "atlas")
def _slow_made_fast(angle: float, M: np.ndarray) -> Feedback:
    lam = eigenvalues(M)
    if lam.imag.any():
        return wrong(
            "The eigenvalues are complex. Make M triangular: they are then on its diagonal."
        )
    if not 0.9 - ROUNDING <= lam[1] <= lam[0] < 1 - ROUNDING:
        return wrong(
            f"The eigenvalues are {lam[0]:.3g} and {lam[1]:.3g}. Both must be at least 0.9 and "
            "below 1. The eigenvalues of a triangular M are its diagonal entries."
        )
    if regimes.indefiniteness(M) < 0:
        return wrong(
            f"M is inside the border: (M₁₂ + M₂₁)² = {(M[0, 1] + M[1, 0]) ** 2:.3g} is below "
            f"4 M₁₁M₂₂ = {4 * M[0, 0] * M[1, 1]:.3g}. "
            "Which entry can you change without changing the eigenvalues?"
        )
    if regimes.superlinear_by(M, direction(angle)):
        return right("The eigenvalues decide the speed of the plain iteration, but not of AA(1).")
    if any(regimes.superlinear_by(M, x0) for x0 in direction(np.arange(7.0, 180, 15))):
        return wrong("This M is suitable, but not this start. Move the angle.")
    return wrong("No run that we tried enters the trap. Move M further beyond the border.")


def _matrix_beyond_the_border(rng: np.random.Generator, case: int) -> tuple[np.ndarray]:
    """Most have a negative μ₁, which sorting by value gets wrong; half have μ₂/μ₁ < 0."""
    larger = rng.uniform(0.5, 1) * (1 if case < 2 else -1)
    mu = [larger, larger * rng.uniform(0.2, 0.8) * (-1) ** case]
    first = rng.uniform(10, 170)
    V = direction(np.array([first, first + rng.uniform(30, 70)])).T
    return (V @ np.diag(mu) @ np.linalg.inv(V) @ J.T,)


def _forecast(
    M: np.ndarray,
    of: Part = lambda M: M @ J,
    rank: Part = np.abs,
    size: Part = abs,
    unit: float = 1,
    rows: bool = False,
    order: int = 1,
) -> np.ndarray:
    """The rate and the line's angle. With a keyword changed, it makes one of the usual mistakes."""
    mu, V = np.linalg.eig(of(M))
    small, large = np.argsort(rank(mu), kind="stable")
    line = (V[large] if rows else V[:, large]).real
    return np.array([np.real(size(mu[small] / mu[large])), unit * angle_of(line[::order])])


def _forecast_with(**slip: Any) -> Property:
    def matches(answer: np.ndarray, M: np.ndarray) -> bool:
        if answer.shape != (2,):
            return False
        rate, angle = answer - _forecast(M, **slip)
        # A line has two directions, and either will do.
        return abs(rate) < 1e-6 and abs(np.sin(np.radians(angle / slip.get("unit", 1)))) < 1e-6

    return matches


_B = code_exercise(
    "forecast",
    _forecast_with(),
    _matrix_beyond_the_border,
    "the pair of |μ₂/μ₁| and the angle of e₁ in degrees",
    unique=False,
)
_B.symptom(
    "Those values belong to M. Use MJ, which is what multiplies the directions.",
    _forecast_with(of=lambda M: M),
)
_B.symptom(
    "M + Mᵀ only decides the side of the border that M is on. Use MJ.",
    _forecast_with(of=lambda M: M + M.T),
)
_B.symptom(
    "JM has the right eigenvalues, but other eigenvectors. Multiply in the order M @ J.",
    _forecast_with(of=lambda M: J @ M),
)
_B.symptom("M * J multiplies entry by entry. Use M @ J.", _forecast_with(of=lambda M: M * J))
_B.symptom(
    "μ₁ is the eigenvalue with the larger modulus. It may be negative.",
    _forecast_with(rank=np.real),
)
_B.symptom(
    "The ratio is upside down. Divide μ₂ by μ₁: the result should be below 1 in size.",
    _forecast_with(size=lambda ratio: 1 / abs(ratio)),
)
_B.symptom(
    "A ratio of norms is never negative: take the absolute value of μ₂/μ₁.",
    _forecast_with(size=np.real),
)
_B.symptom("That angle is in radians. Use np.degrees.", _forecast_with(unit=np.pi / 180))
_B.symptom("np.linalg.eig puts the eigenvectors in columns.", _forecast_with(rows=True))
_B.symptom("np.arctan2 takes the second entry first: arctan2(y, x).", _forecast_with(order=-1))
