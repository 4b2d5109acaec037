"""What the loop of _method.py leaves to others: calling q, keeping the record, and stopping."""

import math

import numpy as np

from .._method import NO_BETA
from .map import Map, Point
from .run import History
from .safeguard import Safeguard
from .stopping import Stopping
from .window import CarefulWindow


class Referee:
    def __init__(
        self,
        q: Map,
        first: Point,
        window: CarefulWindow,
        guard: Safeguard | None,
        stopping: Stopping,
        history: History,
    ) -> None:
        self._q, self._window, self._guard, self._history = q, window, guard, history
        self.stops_at = stopping.stops_at
        self.last, self.accelerated = first, False  # the last iterate; had the last try a β?

    def visit(self, x: np.ndarray, beta: np.ndarray) -> Point:
        """The point at x, or the plain step in its place if the safeguard rejects it."""
        accelerated = beta is not NO_BETA
        if self._guard is None or not accelerated:
            point = self._q.at(x, accelerated)
        elif accepted := self._guard.attempt(x, self.last):
            point = accepted
        else:
            point = self._q.at(self._window.plain_step(self.last))
            beta, accelerated = NO_BETA, False
            self._window.clear()
            self._history.reject()
        self.accelerated = accelerated
        if point.r_norm < math.inf:
            self.last = point
            self._history.add(point, beta)
        return point
