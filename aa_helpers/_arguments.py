"""Checks that turn a wrong call into a ValueError naming the argument and the cause."""

import math
import sys
import warnings
from numbers import Integral, Number, Real
from typing import Any

import numpy as np

_MOST_ENTRIES = 10**8  # that a sparse array is made dense for


def is_sparse(value: Any) -> bool:
    """Without importing scipy.sparse, which is slow. Whoever has a sparse array has done so."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def is_mpmath_matrix(value: Any) -> bool:
    return type(value).__module__.startswith("mpmath") and hasattr(value, "tolist")


def as_floats(name: str, value: Any) -> np.ndarray:
    """A copy of `value` in double precision, complex only if it has to be."""
    if value is None:
        raise ValueError(f"{name} must be a number or an array, not None: is a return missing?")
    try:
        array = value if type(value) is np.ndarray else _dense(value)
        if array.dtype.kind not in "biufcO" or (array.dtype == object and None in array):
            raise TypeError(f"it holds {array.dtype}")
        is_complex = array.dtype.kind == "c" or (
            array.dtype == object and any(getattr(entry, "imag", 0) for entry in array.flat)
        )
        return array.astype(complex if is_complex else float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a number or an array of numbers: {error}") from None


def numbers(name: str, value: Any) -> np.ndarray:
    """`value` as an array of numbers, in whatever type they have. It may share their memory."""
    if value is None:
        raise ValueError(f"{name} must be a number or an array, not None: is a return missing?")
    try:
        array = value if type(value) is np.ndarray else _dense(value)
        if array.dtype.kind not in "biufcO":
            raise TypeError(f"it holds {array.dtype}")
        for entry in array.flat if array.dtype == object else ():
            if not isinstance(entry, Number):
                raise TypeError(f"it holds a {type(entry).__name__}")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a number or an array of numbers: {error}") from None
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array


def _dense(value: Any) -> np.ndarray:
    if is_sparse(value):
        if math.prod(value.shape) > _MOST_ENTRIES:
            raise ValueError(f"it is sparse, and at {value.shape} too large to make dense")
        return value.toarray()
    if hasattr(value, "matvec"):
        raise TypeError("it is an operator, with no entries to read. Pass it to anderson inside q")
    if is_mpmath_matrix(value):  # np.asarray would round it to doubles
        return np.array(value.tolist(), dtype=object)
    if hasattr(value, "filled"):  # np.asarray would uncover the masked entries
        return np.where(np.ma.getmaskarray(value), np.nan, value)
    return np.asarray(value)


def precision(value: Any) -> float:
    """The ε of the floating-point type of `value`, and at least that of a double."""
    dtype = value.dtype if is_sparse(value) else _dense(value).dtype
    return max(math.ulp(1), float(np.finfo(dtype).eps) if dtype.kind in "fc" else 0)


def finite_array(name: str, value: Any) -> np.ndarray:
    array = as_floats(name, value)
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but it holds NaN or infinity")
    return array


def vector(name: str, value: Any, n: int) -> np.ndarray:
    """A flat array of n finite numbers, which may be given as a row or a column."""
    array = finite_array(name, value)
    if array.shape not in ((n,), (n, 1), (1, n)):
        raise ValueError(f"{name} must be a vector of length {n}, not of shape {array.shape}")
    return array.ravel()


def square_matrix(name: str, value: Any) -> np.ndarray:
    matrix = finite_array(name, value)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be a square matrix, but its shape is {matrix.shape}")
    return matrix


def dense_or_sparse_square(name: str, value: Any) -> Any:
    """Like `square_matrix`, but a large sparse matrix stays sparse, in CSR form."""
    if not is_sparse(value) or max(value.shape) <= 100:
        return square_matrix(name, value)
    if value.shape != (value.shape[0],) * 2:
        raise ValueError(f"{name} must be a square matrix, but its shape is {value.shape}")
    if value.shape[0] > _MOST_ENTRIES:
        raise ValueError(f"{name} has {value.shape[0]:,} rows, and the limit is {_MOST_ENTRIES:,}")
    from scipy import sparse

    matrix = sparse.csr_array(value, dtype=complex if value.dtype.kind == "c" else float, copy=True)
    if matrix.nnz:
        finite_array(name, matrix.data)
    return matrix


def function(name: str, value: Any) -> None:
    if not callable(value):
        raise ValueError(f"{name} must be a function, not {type(value).__name__}")


def count(name: str, value: Any, least: int = 0, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, Integral)) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} must be at most {most:,}, not {int(value):,}")
    return int(value)


def non_negative(name: str, value: Any) -> float:
    if not isinstance(value, (float, int, Real)) or not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number, 0 or more, not {value!r}")
    return float(value)


def damping(value: Any) -> float:
    if non_negative("damping", value) == 0:
        raise ValueError("damping must be above 0, or the steps would not use q at all")
    return float(value)


def flag(name: str, value: Any) -> bool:
    """A number such as 5 counts as True, with a warning, since the caller meant something else."""
    if isinstance(value, str) or (isinstance(value, Real) and value not in (0, 1)):
        hint = " To restart every n steps, use m=n - 1." if name == "restart" else ""
        words = f"{name} is True or False, so {name}={value!r} means {bool(value)}.{hint}"
        warnings.warn(words, stacklevel=_depth_of_caller())
    return bool(value)


def _depth_of_caller() -> int:
    """The stacklevel, for a warning from `flag`, of the first frame outside this package."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("aa_helpers", "numpy")):
        frame, depth = frame.f_back, depth + 1
    return depth


def window_size(m: Any) -> int | None:
    return None if m is None else count("m", m)
