"""Checks that turn a wrong call into a ValueError naming the argument and the cause."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np


def as_floats(name: str, value: Any) -> np.ndarray:
    """A copy of `value` in double precision, complex only if it has to be."""
    if value is None:
        raise ValueError(f"{name} must be a number or an array, not None: is a return missing?")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufcO" or (array.dtype == object and None in array):
            raise TypeError(f"it holds {array.dtype}")
        return array.astype(complex if array.dtype.kind == "c" else float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a number or an array of numbers: {error}") from None


def finite_array(name: str, value: Any) -> np.ndarray:
    array = as_floats(name, value)
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but it holds NaN or infinity")
    return array


def square_matrix(name: str, value: Any) -> np.ndarray:
    matrix = finite_array(name, value)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be a square matrix, but its shape is {matrix.shape}")
    return matrix


def count(name: str, value: Any, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def non_negative(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number, 0 or more, not {value!r}")
    return float(value)


def window_size(m: Any) -> int | None:
    return None if m is None else count("m", m)
