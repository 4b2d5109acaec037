"""Anderson acceleration, in the notation of De Sterck, He and Krzysik.

Throughout, r = x - q(x), and for a linear problem q(x) = Mx + b and A = I - M.
"""

import typing as _typing

from . import problems
from ._polynomials import residual_polynomial
from ._recurrence import aa1_recurrence
from ._solver import anderson
from ._solver.accelerator import Accelerator
from ._solver.run import Run
from ._theory.factors import convergence_factors
from ._theory.statements.report import check_statements
from ._theory.symmetric import aa1_factor

__version__ = "1.1.0"

__all__ = [
    "Accelerator",
    "Run",
    "aa1_factor",
    "aa1_recurrence",
    "anderson",
    "check_statements",
    "convergence_factors",
    "parse_matrix",
    "problems",
    "read_matrix",
    "residual_polynomial",
]

# The matrix reader is large and seldom needed, so it is loaded at first use.
if _typing.TYPE_CHECKING:
    from ._matrix_input import parse_matrix, read_matrix
else:

    def __getattr__(name: str) -> _typing.Any:
        if name not in ("parse_matrix", "read_matrix"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _matrix_input

        return getattr(_matrix_input, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
