"""Test inputs and a rounding tolerance, shared by the exercises of several lessons."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._code import Inputs

Part = Callable[..., Any]  # of a reference, which a mistake may replace
Map = Callable[[np.ndarray], np.ndarray]

ROUNDING = 1e-9  # a modulus that is 1.2 on paper may be computed a little under it


@dataclass(frozen=True)
class Formula:
    """A map that is handed to a student's function, with the code that shows it to them."""

    function: Callable[[np.ndarray], np.ndarray]
    code: str

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.function(x)

    def __repr__(self) -> str:
        return self.code


def numbers(rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Random numbers that are short to print, and neither 0 nor ±1, which would hide mistakes."""
    return rng.choice([-1, 1], shape) * rng.integers(11, 96, shape) / 100


def matrix_and_two_vectors(rng: np.random.Generator, case: int) -> Inputs:
    return numbers(rng, 2 + case, 2 + case), numbers(rng, 2 + case), numbers(rng, 2 + case)
