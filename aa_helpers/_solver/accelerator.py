"""`Accelerator`: one step of AA(m) at a time, for use in the caller's own loop."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Number, Rational
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from .._least_squares import LONG, Solve, norm
from .point import Point, PrecisePoint
from .precise import PreciseWindow, in_type_of, unit_of
from .window import NO_BETA, LongWindow, Window


class Accelerator:
    """AA(m) for a loop of your own: replace ``x = q(x)`` by ``x = accelerator.step(x, q(x))``.

    `anderson` uses this class, so in doubles the two give the same iterates, bit for bit.
    Given Fractions, the steps are exact, but the number of digits can double with each step.
    Given mpmath numbers, Decimals or long doubles, the steps keep that precision.

    Args:
        m: The window size. 0 is the plain iteration and None is AA(∞).
        damping: The relaxation parameter. The next iterate is damping times the combination of
            the q(x_i), plus 1 - damping times the same combination of the x_i.
            With Fractions, 0.1 is taken as 1/10.
        restart: Discard the earlier iterates after each step that used m of them.

    Raises:
        ValueError: For a wrong argument.
    """

    def __init__(
        self, m: int | None = 1, *, damping: float | Fraction = 1, restart: bool = False
    ) -> None:
        self._m = require.window_size(m)
        require.damping(damping)
        self._damping, self._restart = damping, require.flag("restart", restart)
        self._solve: Solve | None = None  # an option of `anderson`
        self.reset()

    @property
    def beta(self) -> np.ndarray:
        """The β of the last step; entry i - 1 multiplies q(x_k) - q(x_{k-i}). Empty at first."""
        return self._beta

    def reset(self) -> None:
        """Empty the window, so that the next step is a plain one. x may then have a new shape."""
        self._window: Window | None = None
        self._shape: tuple[int, ...] = ()
        self._one: Any = None  # 1 in the type of the run, unless that is the double
        self._beta = NO_BETA

    def step(self, x: ArrayLike, qx: ArrayLike) -> Any:
        """Add any point x and its value q(x) to the window, and return the next iterate.

        They are numbers or arrays of one shape, real or complex, and the result has that shape.
        Both are copied, so you may reuse them. If q overwrites its argument, pass ``q(x.copy())``.
        NaN, infinity, or a change of shape raises ValueError, and leaves the window as it was.
        """
        given: Any = x
        x, qx = require.numbers("x", x), require.numbers("qx", qx)
        if qx.shape != x.shape:
            raise ValueError(f"qx must have the shape of x, {x.shape}, not {qx.shape}")
        if self._window is not None and x.shape != self._shape:
            raise ValueError(
                f"x has the shape {x.shape}, but the window holds the shape {self._shape}. "
                "Call reset() before a new problem"
            )
        one = self._unit_for(x, qx)
        with np.errstate(all="ignore"):
            point = _in_doubles(x, qx) if one is None else _in_type(x, qx, one)
            self._shape, self._one = x.shape, one
            self._add(point)
            following = self._next().reshape(x.shape).copy()[()]
        return type(given)(following.tolist()) if require.is_mpmath_matrix(given) else following

    def __repr__(self) -> str:
        return f"Accelerator(m={self._m}, damping={self._damping!r}, restart={self._restart})"

    # `step` is checks and copies, and then these two. `anderson` makes its own checks and copies.

    def _add(self, point: Point) -> None:
        if self._window is None:
            self._window = self._new_window(len(point.x))
        elif self._restart and self._window.is_full:
            self._window.clear()
        self._window.add(point)

    def _next(self) -> np.ndarray:
        assert self._window is not None
        x, self._beta = self._window.step()
        return x

    def _new_window(self, n: int) -> Window:
        if self._one is not None:
            return PreciseWindow(self._m, self._damping, self._one)
        if n > LONG and self._m not in (0, 1) and self._solve is None:
            return LongWindow(n, self._m, float(self._damping))
        return Window(self._m, float(self._damping), self._solve)

    def _unit_for(self, x: np.ndarray, qx: np.ndarray) -> Any:
        """1 in the type of this step, which must be that of the window."""
        one = unit_of(x, qx)
        if self._window is None:
            return one
        if one is None and x.dtype.kind in "iu" and qx.dtype.kind in "iu":
            return self._one  # whole numbers fit any type
        if type(one) is not type(self._one):
            raise ValueError(
                f"this step is in {_name_of(one)}, but the window is in {_name_of(self._one)}. "
                "Keep to one type of number, or call reset()"
            )
        return one


def _name_of(one: Any) -> str:
    return "doubles" if one is None else f"{type(one).__name__} numbers"


def _in_doubles(x: np.ndarray, qx: np.ndarray) -> Point:
    flat = require.finite_array("x", x).ravel()
    point = Point(flat, norm(flat), require.finite_array("qx", qx).ravel())
    if not (point.x_norm < math.inf and point.r_norm < math.inf):
        raise ValueError("the norm of x or of x - qx overflows")
    return point


def _in_type(x: np.ndarray, qx: np.ndarray, one: Any) -> Point:
    return PrecisePoint(_converted("x", x, one), _converted("qx", qx, one))


def _converted(name: str, array: np.ndarray, one: Any) -> np.ndarray:
    """A flat copy, in the type of `one`."""
    entries: list[Number] = array.ravel().tolist()
    if isinstance(one, Fraction) and not all(isinstance(entry, Rational) for entry in entries):
        raise ValueError(
            f"{name} holds floats, so the step could not be exact. Use only Fractions and whole "
            "numbers, in x and inside q: Fraction(1, 2) in place of 0.5"
        )
    try:
        converted = np.array([in_type_of(one, entry) for entry in entries])
    except TypeError as error:
        raise ValueError(f"{name} does not mix with {_name_of(one)}: {error}") from None
    # NaN is not equal to itself. Converting to a float, to test it, could overflow.
    if any(entry != entry or abs(entry) == math.inf for entry in converted):
        raise ValueError(f"{name} must be finite, but it holds NaN or infinity")
    return converted
