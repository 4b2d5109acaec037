"""A run on a linear problem, with what is needed to judge a statement against it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..._least_squares import EPS, norm
from ..._solver import anderson
from ..._solver.run import Run

DENSE_LIMIT = 400  # the largest n for which singular values are computed


@dataclass(eq=False)
class Trial:
    """AA(m) on q(x) = Mx + b. M is an array, or anything with ``@``, ``.T`` and ``.shape``."""

    M: Any
    x0: np.ndarray
    m: int | None = 1
    steps: int = 20
    b: np.ndarray | float = 0.0
    guesses: Sequence[np.ndarray] = ()
    method: Callable[..., Run] = anderson  # the tests put wrong iterations here
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def q(self, x: np.ndarray) -> np.ndarray:
        return self.M @ x + self.b

    def solve(self, x0: np.ndarray) -> Run:
        # The tolerance only keeps the run clear of underflow.
        return self.method(
            self.q, x0, self.m, max_iter=self.steps, rtol=1e-250, extra_guesses=self.guesses
        )

    @cached_property
    def run(self) -> Run:
        return self.solve(self.x0)

    def random_direction(self, *columns: int) -> np.ndarray:
        return self.rng.standard_normal((len(self.x0), *columns)) / np.sqrt(len(self.x0))

    @cached_property
    def dense(self) -> np.ndarray | None:
        return self.M @ np.eye(len(self.x0)) if len(self.x0) <= DENSE_LIMIT else None

    @cached_property
    def singular_values(self) -> np.ndarray | None:
        return None if self.dense is None else np.linalg.svd(self.dense, compute_uv=False)

    @cached_property
    def norm_M(self) -> float:
        """‖M‖, or above the dense limit a lower bound on it by the power method."""
        if self.singular_values is not None:
            return self.singular_values[0]
        v, stretch = self.random_direction(), 0.0
        for operator in [self.M, self.M.T] * 10:
            v = operator @ (v / norm(v))
            if (stretch := norm(v)) == 0:
                break
        return stretch

    @cached_property
    def outside_the_paper(self) -> str:
        """Which of the paper's two standing assumptions is known to fail, if any."""
        if self.norm_M == 0:
            return "M = 0, which the paper excludes"
        return "A = I − M is singular" if self.dense is not None and singular_A(self.dense) else ""

    def scale_of(self, x: np.ndarray) -> float:
        """The size of the terms that make up r(x)."""
        return (1 + self.norm_M) * norm(x) + norm(np.atleast_1d(self.b))

    @cached_property
    def noise(self) -> np.ndarray:
        """The rounding error in each residual."""
        return EPS * np.array([self.scale_of(x) for x in self.run.iterates])

    @cached_property
    def step_noise(self) -> np.ndarray:
        """Entry k is the rounding error that step k adds to r_{k+1}."""
        mixed = [
            self.noise[k] + np.abs(beta) @ self.column_noise(k)
            for k, beta in enumerate(self.run.betas)
        ]
        return (1 + self.norm_M) * np.array(mixed) + self.noise[1:]

    @cached_property
    def step_sizes(self) -> np.ndarray:
        """Entry k is what an error in step k is compared with."""
        norms = self.run.residual_norms
        return np.maximum(norms[:-1], norms[1:])

    def R(self, k: int) -> np.ndarray:
        r = self.run.residuals
        return (r[k] - r[k - len(self.run.betas[k]) : k][::-1]).T

    def column_noise(self, k: int) -> np.ndarray:
        """The rounding error in each column of R_k."""
        return self.noise[k] + self.noise[k - len(self.run.betas[k]) : k][::-1]

    @property
    def accelerated_steps(self) -> list[int]:
        return [k for k, beta in enumerate(self.run.betas) if len(beta)]


def singular_A(M: np.ndarray) -> bool:
    """Whether I - M is singular to within the rounding of M."""
    s = np.linalg.svd(np.eye(len(M)) - M, compute_uv=False)
    return bool(s[-1] <= 4 * np.sqrt(len(M)) * EPS * (1 + s[0]))


def is_singular(singular_values: np.ndarray) -> bool:
    return bool(singular_values[-1] <= 4 * len(singular_values) * EPS * singular_values[0])
