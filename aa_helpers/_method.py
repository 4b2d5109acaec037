"""A complete, minimal AA(m). This file is self-contained: you can copy it into a notebook.

`aa_helpers.Accelerator`, and so `aa_helpers.anderson`, calls `step` below. It passes its own
`solve`, which allows for rounding error or works in exact fractions. In two cases it computes the
same iterate with faster code: for a window with one difference, and above 4,096 unknowns.
"""

from collections.abc import Callable, Sequence

import numpy as np


def iterates(q: Callable[..., np.ndarray], x0: Sequence[float], m: int, steps: int) -> np.ndarray:
    """The iterates x_0 … x_steps of AA(m) for x = q(x), one in each row."""
    xs = [np.asarray(x0)]
    qs: list[np.ndarray] = []  # the window, newest first: qs[i] is q(x_{k-i})
    rs: list[np.ndarray] = []  # the residuals: rs[i] is x_{k-i} - q(x_{k-i})
    for k in range(steps):
        qs = [q(xs[k]), *qs[:m]]
        rs = [xs[k] - qs[0], *rs[:m]]
        x, beta = step(qs, rs, least_squares)
        xs.append(x)
    return np.array(xs)


def step(qs: Sequence[np.ndarray], rs: Sequence[np.ndarray], solve: Callable) -> tuple:
    """x_{k+1} = q(x_k) + Σ β_i (q(x_k) - q(x_{k-i})), and its β."""
    if len(rs) == 1:
        return qs[0], np.empty(0)  # there is no earlier iterate, so this is a plain step
    R, Q = differences(rs), differences(qs)
    beta = solve(R, rs[0])
    return qs[0] + Q @ beta, beta


def least_squares(R: np.ndarray, r: np.ndarray) -> np.ndarray:
    """β = -R⁺r: the shortest of the β that make ‖r + Rβ‖ smallest."""
    return np.linalg.lstsq(R, -r)[0]


def differences(vs: Sequence[np.ndarray]) -> np.ndarray:
    """The matrix with the columns v_k - v_{k-1}, …, v_k - v_{k-m}."""
    newest, *older = vs
    return (newest - np.array(older)).T
