"""The exercises of lesson 05."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from .._theory.plane import direction, planar_run, spectral_radius
from . import Feedback, code_exercise, right, slider_exercise, wrong
from ._shared import ROUNDING, Part, numbers
from ._warm_ups import WARM_UPS, WarmUp


@slider_exercise("growing-step", "project_then_multiply")
def _growing_step(angle: float, M: np.ndarray, k: int) -> Feedback:
    if spectral_radius(M) >= 1 - ROUNDING:
        return wrong("Keep ρ(M) below 1.")
    if (most := norm(M, 2)) <= 1 + ROUNDING:
        return wrong("With ‖M‖ ≤ 1 neither half of the step can lengthen the residual.")
    run = planar_run(M, direction(angle), 1, k + 1)
    if len(run.betas) <= k:
        return wrong(f"This run is over by step {len(run.betas)}. Try another start, or another M.")
    old, r, new = run.residuals[k - 1 :] / run.residual_norms[k]
    if norm(new) > 1 + ROUNDING:
        return right("M stretches some directions although all its eigenvalues are small.")
    if (np.diff(planar_run(M, direction(angle), 1, 13).residual_norms)[1:] <= 0).all():
        return wrong(
            "No step of this run grows. Try another start, or an M whose norm is further above 1."
        )
    if (share := norm(r + run.betas[k][0] * (r - old))) * most <= 1:
        return wrong(
            f"The projection leaves only {share:.0%} of rₖ, and M stretches by at most {most:.2f}. "
            "Look for a step where the projection gains less."
        )
    return wrong(
        f"The projection leaves {share:.0%} of rₖ, which is enough. But M multiplies the length "
        f"of this zₖ by only {norm(new) / share:.2f}, while ‖M‖ = {most:.2f}. Try another k."
    )


def _blend(
    rs: np.ndarray, m: int, sign: int = 1, inverse: Part = np.linalg.pinv, anchor: int = 1
) -> np.ndarray:
    R = (anchor * rs[-1] - rs[-1 - m : -1]).T
    return rs[-1] - sign * R @ inverse(R) @ rs[-1]


def _next_residual(M: np.ndarray, rs: np.ndarray, m: int, slip: int = 0, **more: Any) -> np.ndarray:
    return M @ _blend(rs, m + slip, **more)


_B = code_exercise(
    "next-residual",
    _next_residual,
    lambda rng, case: (numbers(rng, n := 3 + case, n), numbers(rng, n, n), 1 + case % 4),
    "the next residual, a vector",
)
_B.mistake("Check the sign: subtract the part of rₖ in the column space of Rₖ.", sign=-1)
_B.mistake("Your window is too small by one: m differences need m + 1 residuals.", slip=-1)
_B.mistake("Your window is too large by one: you use m + 1 differences.", slip=1)
_B.mistake(
    "RRᵀ projects only if the columns are orthonormal. Use the pseudo-inverse.",
    inverse=np.transpose,
)
_B.mistake("The columns of Rₖ are the differences rₖ − rₖ₋ᵢ, not the residuals.", anchor=0)
_B.mistake(
    "That is the projection zₖ. The step ends by multiplying it by M.",
    lambda M, rs, m: _blend(rs, m),
)
_B.mistake("You multiplied by M first. Project first.", lambda M, rs, m: _blend(rs @ M.T, m))
_B.mistake(
    "Multiply by M, not by A = I − M.", lambda M, rs, m: (np.eye(len(M)) - M) @ _blend(rs, m)
)
_B.mistake("z @ M multiplies by the transpose. Write M @ z.", lambda M, rs, m: _blend(rs, m) @ M)
_B.mistake("M * z multiplies entry by entry. Write M @ z.", lambda M, rs, m: M * _blend(rs, m))
_B.mistake(
    "You kept the part of rₖ in the column space of Rₖ. Keep the perpendicular part instead.",
    lambda M, rs, m: M @ (rs[-1] - _blend(rs, m)),
)
_B.mistake(
    "The newest residual is the last row, not the first.", lambda M, rs, m: M @ _blend(rs[::-1], m)
)

WARM_UPS["project-and-multiply"] = WarmUp(
    2.5,
    "The projection gives z₁ = (2, 2), and the product with M gives r₂ = (1.5, 2).",
    {
        8**0.5: "That is the length of z₁. The step ends by multiplying z₁ by M.",
        3: "That is the length of M r₁. Project first, and then multiply z₁ by M.",
        2.4: "You multiplied by M first. Project first, and then multiply.",
        6.25: "That is the squared length. Take its square root.",
    },
)
