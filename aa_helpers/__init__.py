"""Anderson acceleration, in the notation of De Sterck, He and Krzysik.

Throughout, r = x - q(x), and for a linear problem q(x) = Mx + b and A = I - M.
"""

from . import problems
from ._matrix_input import parse_matrix, read_matrix
from ._polynomials import residual_polynomial
from ._recurrence import aa1_recurrence
from ._solver import anderson
from ._solver.accelerator import Accelerator
from ._solver.run import Run
from ._theory.factors import convergence_factors
from ._theory.statements.report import check_statements
from ._theory.symmetric import aa1_factor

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
