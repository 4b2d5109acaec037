"""Splittings (Richardson, Jacobi, Gauss-Seidel) that turn A into an iteration matrix M.

A sparse A is never converted to a dense one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, splu

from .._least_squares import EPS, norm

_LU_ENTRIES = 2_000_000  # the largest band in which a sparse LU is attempted


@dataclass(frozen=True)
class Splitting:
    """A = P - N, for the iteration x ↦ x + P⁻¹(b - Ax), whose matrix is M = I - P⁻¹A."""

    A: Any
    solve: Callable[[np.ndarray], np.ndarray]  # applies P⁻¹
    solve_transposed: Callable[[np.ndarray], np.ndarray]

    @property
    def M(self) -> LinearOperator:
        def apply(x: np.ndarray) -> np.ndarray:
            return x - self.solve(self.A @ x)

        def apply_adjoint(x: np.ndarray) -> np.ndarray:
            return x - (self.A.T @ self.solve_transposed(x.conj())).conj()

        return LinearOperator(self.A.shape, apply, apply_adjoint, apply, dtype=self.A.dtype)


def split(A: Any, method: str) -> Splitting:
    """`method` is "richardson" (P = I), "scaled-richardson", "jacobi" or "gauss-seidel"."""
    diagonal = A.diagonal()
    if method.endswith("richardson"):
        weight = 1.0 if method == "richardson" else abs(A).sum(axis=1).max()
        diagonal = np.full(len(diagonal), weight)
    elif not diagonal.all():
        raise ValueError(
            f"A has a zero on the diagonal, in row {np.argmin(diagonal != 0) + 1}, and this "
            "splitting divides by the diagonal. Reorder the rows, or choose Richardson."
        )
    if method != "gauss-seidel":

        def divide(v: np.ndarray) -> np.ndarray:
            return (v.T / diagonal).T

        return Splitting(A, divide, divide)
    if sparse.issparse(A):  # a triangle in its own order factorises with no fill
        lower = splu(sparse.tril(A, format="csc"), "NATURAL", diag_pivot_thresh=0, panel_size=1)
        return Splitting(A, lower.solve, partial(lower.solve, trans="T"))
    forward = partial(linalg.solve_triangular, A, lower=True, check_finite=False)
    return Splitting(A, forward, partial(forward, trans="T"))


def identity_minus(M: Any) -> Any:
    n = M.shape[0]
    return (sparse.eye_array(n, format="csr") if sparse.issparse(M) else np.eye(n)) - M


def singular(A: Any) -> bool | None:
    """Whether A is singular to working precision. None if that is too costly to find out."""
    for _ in range(2):  # rows, then columns: the answer should not depend on units
        largest = abs(A).max(axis=1)
        largest = largest.toarray().ravel() if sparse.issparse(largest) else largest
        if not largest.all():
            return True
        A = (sparse.diags_array(1 / largest.clip(1e-300)) @ A).T
    size = abs(A).sum(axis=0).max()
    if not sparse.issparse(A):
        factorise, estimate = linalg.get_lapack_funcs(("getrf", "gecon"), (A,))
        lu, _, zero_pivot = factorise(A)
        return bool(zero_pivot or estimate(lu, size)[0] < 4 * EPS)

    A = sparse.csr_array(A)
    order = csgraph.reverse_cuthill_mckee(A)
    banded = A[order][:, order].tocoo()
    if A.shape[0] * int(np.abs(banded.row - banded.col).max()) > _LU_ENTRIES:
        return None
    try:
        lu = splu(banded.tocsc(), "NATURAL")
    except RuntimeError as error:
        if "singular" not in str(error):
            raise
        return True
    v = np.random.default_rng(0).standard_normal(A.shape[0])
    for transposed in "NHN":  # inverse iteration finds the smallest singular value
        v = lu.solve((v / norm(v)).astype(A.dtype), transposed)
        if not norm(v) * size < 1 / (4 * EPS):
            return True
    return False
