"""The stopping rules: tolerance, rounding level, iteration limit and divergence."""

import math
from typing import Literal

import numpy as np

from .._least_squares import norm
from .map import DOMAIN_ERRORS, Map
from .point import Point

Reason = Literal["tolerance", "rounding", "max_iter", "not finite", "ran away"]

SINGLE_EPS = float(np.finfo(np.float32).eps)
NEAR_ROUNDING = 32  # in units of ε‖x‖: the rounding error of a q that does a lot of arithmetic

_AT_ROUNDING = 4  # in the same units: that of a q that does little
_PATIENCE = 5  # steps without a new smallest residual
_HUGE = 1000  # a first residual this many times the size of x says nothing about the answer
_NEVER = 1e-30  # an rtol below this, such as 0, asks for every step


class Stopping:
    def __init__(self, q: Map, first: Point, max_iter: int, rtol: float, atol: float) -> None:
        self._q, self._first, self._previous = q, first, first
        self._max_iter, self._rtol, self._atol = max_iter, rtol, atol
        self._usual_goal = atol + rtol * first.r_norm
        self._best, self._best_step, self._worst = math.inf, 0, 0.0
        self._scale_free: bool | None = None
        self._k = 0
        self.reason: Reason = "max_iter"

    def stops_at(self, point: Point) -> bool:
        """Whether the run ends at its next point. If so, `reason` says why."""
        size = point.r_norm
        if size > self._worst:
            self._worst = size
        if not size < math.inf:
            self.reason = "not finite"
        elif size <= self._usual_goal and self._meets_tolerance(point):
            self.reason = "ran away" if self._ran_away(point) else "tolerance"
        elif self._rtol >= _NEVER and self._at_rounding_level(self._k, point):
            self.reason = "rounding"
        elif self._k < self._max_iter:
            self._k, self._previous = self._k + 1, point
            return False
        return True

    def goal(self, point: Point) -> float:
        """The ‖r‖ to reach near this point."""
        # If the solution is 0, x has no scale of its own. Then x0 lends one, unless it is huge too.
        scale = max(point.x_norm, min(self._first.x_norm, 1))
        if self._first.r_norm > _HUGE * scale and not self._scale_free:
            return self._atol + self._rtol * scale
        return self._usual_goal

    def _meets_tolerance(self, point: Point) -> bool:
        """Whether a point that passes beside ‖r_0‖ deserves to, for ‖r_0‖ may be huge."""
        if point.r_norm <= self.goal(point):
            return True
        # A steep q has large residuals even next to its solution.
        moved = norm(point.x - self._previous.x)
        if 0 < moved <= point.x_norm / _HUGE:
            slope = norm(point.r - self._previous.r) / moved
            if point.r_norm <= self._rtol * slope * point.x_norm:
                return True
        if self._scale_free is None:
            self._scale_free = self._looks_the_same_nearer_zero(point)
        return self._scale_free

    def _looks_the_same_nearer_zero(self, point: Point) -> bool:
        """Whether q(sx) = s q(x) for a small s, as for Mx. Then no x0 is larger than another."""
        s = 2.0 ** -math.frexp(_HUGE * max(point.x_norm, 1))[1]
        shrunk = self._q.at(s * point.x, forgiven=DOMAIN_ERRORS)
        return norm(shrunk.r / s - point.r) <= 1e-6 * point.r_norm

    def _ran_away(self, point: Point) -> bool:
        """Whether x has leapt so far that rounding swallows the residual, as in 1e17 + 1."""
        far = point.x_norm > _HUGE * max(self._first.x_norm, _HUGE * self._worst)
        return far and self._q.eps * point.x_norm > self._first.r_norm / _HUGE

    def _at_rounding_level(self, k: int, point: Point) -> bool:
        q, size = self._q, point.r_norm
        if size < self._best:
            self._best, self._best_step = size, k
        elif size <= NEAR_ROUNDING * SINGLE_EPS * point.x_norm and _rounded_to_single(point):
            q.eps = max(q.eps, SINGLE_EPS)
        stuck = k - self._best_step >= _PATIENCE
        if size > (NEAR_ROUNDING if stuck else _AT_ROUNDING) * q.eps * point.x_norm:
            return False
        # An x that has run far away makes any residual look like rounding.
        if point.x_norm > 2 * self._first.x_norm and size > self._first.r_norm / _HUGE:
            return False
        # Small unknowns may still be on their way, unseen in the norm.
        allowed = max(self._rtol, _HUGE * q.eps) * np.abs(point.x)
        return stuck or bool((np.abs(point.r) <= allowed).all())


def _rounded_to_single(point: Point) -> bool:
    """Whether q seems to work in single precision, even if it hands back doubles."""
    return _fits_single(point.qx) and not _fits_single(point.x)


def _fits_single(v: np.ndarray) -> bool:
    # One entry nearly always settles it, and costs far less.
    digits = math.frexp(v.item(0).real)[0] * 2**24
    return digits.is_integer() and bool((v.astype(np.complex64) == v).all())
