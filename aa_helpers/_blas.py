"""The few calls of BLAS and LAPACK that the solver makes.

On short vectors, SciPy's wrappers take a third of the time that NumPy takes. The web site starts
without SciPy, which would double its download, so it uses NumPy instead.
"""

import math

import numpy as np

try:
    from scipy.linalg import get_lapack_funcs
    from scipy.linalg.blas import daxpy, ddot, dnrm2, dscal, dznrm2

    def factorised(columns: np.ndarray) -> np.ndarray:
        """An array whose upper triangle is the R of columns = QR. It may overwrite them."""
        (qr,) = get_lapack_funcs(("geqrt",), (columns,))
        return qr(min(4, *columns.shape), columns, overwrite_a=True)[0]

except ModuleNotFoundError:
    daxpy, ddot, dscal = np.add, np.ndarray.dot, np.multiply

    def dnrm2(v: np.ndarray) -> float:
        if len(v) > 16 and 1e-200 < (square := np.vdot(v, v)) < 1e200:
            return math.sqrt(square)
        return math.hypot(*v.tolist())

    def dznrm2(v: np.ndarray) -> float:
        return dnrm2(np.abs(v))

    def factorised(columns: np.ndarray) -> np.ndarray:
        return np.linalg.qr(columns, mode="raw")[0].T


__all__ = ["daxpy", "ddot", "dnrm2", "dscal", "dznrm2", "factorised"]
