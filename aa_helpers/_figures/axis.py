"""Axes and colour scales. Python chooses the ticks, so the browser and the stills agree."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .style import VIRIDIS

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_GAPS, _MOST_LETTERS = 6, 5


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False
    ticks: tuple[float, ...] | None = None
    steps: bool = False  # it counts the steps of a run, which hovering marks in every panel
    open_ends: tuple[bool, bool] = (False, False)  # an end also stands for all values beyond it

    def place(self, values: ArrayLike) -> np.ndarray:
        """Where values fall. Zero on a log axis, and anything huge, lands far outside."""
        places = np.atleast_1d(np.asarray(values, dtype=float))
        if self.log:
            return np.log10(np.minimum(np.maximum(places, 1e-320), 1e308))
        reach = 1e5 * (self.high - self.low)
        return np.minimum(np.maximum(places, self.low - reach), self.high + reach)

    @property
    def ends(self) -> tuple[float, float]:
        if self.log:
            return math.log10(self.low), math.log10(self.high)
        return float(self.low), float(self.high)


@dataclass(frozen=True)
class ColourScale:
    """Values outside the range get the colour of its end."""

    label: str
    low: float
    high: float
    palette: tuple[str, ...] = VIRIDIS  # evenly spaced, and blended in between
    open_ends: tuple[bool, bool] = (False, False)  # whether some values are below it, and above

    def open_to(self, values: np.ndarray) -> "ColourScale":
        """This scale, showing at which ends these values run past it."""
        slack = 1e-9 * (self.high - self.low)
        below, above = (values < self.low - slack).any(), (values > self.high + slack).any()
        return replace(self, open_ends=(bool(below), bool(above)))

    @property
    def axis(self) -> Axis:
        return Axis(self.label, float(self.low), float(self.high), open_ends=self.open_ends)


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS) if exponent else "1"


def ticks_of(axis: Axis) -> list[tuple[float, str]]:
    """The place and the label of each tick. An axis that ends on an int gets whole numbers."""
    return _ticks(axis, axis.log or (isinstance(axis.high, int) and axis.high - axis.low >= 3))


@lru_cache(maxsize=256)
def _ticks(axis: Axis, whole: bool) -> list[tuple[float, str]]:
    low, high = axis.ends
    if axis.ticks is None:
        least = max((high - low) / _MOST_GAPS, 1 if whole else 0)
        unit = 10.0 ** math.floor(math.log10(least))
        sizes = (1, 2, 4, 5, 10) if axis.log else (1, 2, 5, 10)
        gap = unit * next(size for size in sizes if size * unit >= least * (1 - 1e-9))
        places = gap * np.arange(math.ceil(low / gap - 1e-9), math.floor(high / gap + 1e-9) + 1)
    else:
        places = axis.place(axis.ticks)
    at = (places + 0.0).tolist()
    words = [power_of_ten(round(place)) for place in at] if axis.log else _numerals(at)
    ticks = list(zip(at, words, strict=True))
    for end, sign, is_open in zip((low, high), "≤≥", axis.open_ends, strict=True):
        if is_open:
            ticks = [tick for tick in ticks if abs(tick[0] - end) > (high - low) / 10]
            ticks.append((end, f"{sign}{end:.3g}".replace("-", "−")))
    return sorted(ticks)


def _numerals(values: list[float]) -> list[str]:
    """Plain numbers if they fit beside an axis, or else such as 2e5, if that is shorter."""
    chosen = [f"{value:g}" for value in values]
    brief = [
        np.format_float_scientific(value, 5, trim="-", exp_digits=1).replace("+", "")
        if value
        else "0"
        for value in values
    ]
    longest, briefest = (max(map(len, words), default=0) for words in (chosen, brief))
    if (longest > _MOST_LETTERS or "e" in "".join(chosen)) and briefest < longest:
        chosen = brief
    return [words.replace("-", "−") for words in chosen]
