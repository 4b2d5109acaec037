"""The course's own controls: the angle of a start, the window size and the iteration matrix."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from .._figures import numerals
from .._figures.controls import Control, SliderControl, evenly
from .._memo import memo
from .._theory.plane import eigenvalues

_SUBSCRIPTS = str.maketrans("123456789", "₁₂₃₄₅₆₇₈₉")


class Angle(SliderControl):
    """The direction of a vector, in degrees."""

    options = {"round": True}

    def __init__(self, default: float, *also: float, label: str = "angle of x₀") -> None:
        super().__init__(label, evenly(0.0, 360, 1, *also), default)

    def checked(self, name: str, value: Any) -> float:
        if isinstance(value, Real) and math.isfinite(value) and value != 360:
            value = float(value) % 360
        return super().checked(name, value)

    def written(self, value: float) -> str:
        return numerals.written(value, digits=5) + "°"


class Window(SliderControl):
    """The window size m. None is AA(∞)."""

    def __init__(
        self,
        default: int | None,
        largest: int = 10,
        *,
        least: int = 0,
        infinite: bool = False,
        most: int = 50,  # as an argument, m may go past the end of the slider, up to this
    ) -> None:
        stops: list[int | None] = list(range(least, largest + 1))
        if infinite:
            stops.append(None)
        super().__init__("window m", stops, default)
        self.most = most

    def checked(self, name: str, value: Any) -> int | None:
        if value is None and None in self.stops:
            return None
        if require.count(name, value, least=self.stops[0]) > self.most:
            raise ValueError(f"{name} must be at most {self.most} here, not {value}")
        return int(value)

    def written(self, value: int | None) -> str:
        return "∞" if value is None else str(value)


class Entries(Control):
    """A real matrix or vector, with a slider for each entry."""

    # Fine where the iteration converges, coarse beyond, and the paper's entries exactly.
    stops = evenly(-3, 3, 0.1, *evenly(-1, 1, 0.01), 1 / 3, 2 / 3, 8 / 9, 0.5784, 0.999)

    def __init__(self, label: str, default: ArrayLike, scale: float = 1) -> None:
        """`scale` stretches the sliders, for entries that are above 3 in size."""
        self.label, self._shape, self._scale = label, np.shape(default), scale
        self.default = self.checked(label, default)

    def checked(self, name: str, value: Any) -> np.ndarray:
        array, reach = require.finite_array(name, value), 3 * self._scale
        if array.shape != self._shape or array.dtype != float or np.abs(array).max() > reach:
            size = " × ".join(map(str, self._shape))
            kind = f"{size} matrix" if len(self._shape) == 2 else f"vector of length {size},"
            raise ValueError(
                f"{name} must be a real {kind} with entries from -{reach:g} to {reach:g}; "
                "explorers.own_matrix takes any other matrix; see workbench.ipynb for examples"
            )
        array.flags.writeable = False
        return array

    def is_one_value(self, sequence: Sequence[Any]) -> bool:
        return np.ndim(sequence) == len(self._shape)

    def written(self, value: np.ndarray) -> str:
        rows = (" ".join(map(numerals.written, row)) for row in np.atleast_2d(value).tolist())
        return f"[{'; '.join(rows)}]"

    def as_code(self, value: np.ndarray) -> str:
        if value.ndim == 2:
            return f"[{', '.join(map(self.as_code, value))}]"
        return f"[{', '.join(map(numerals.as_code, value.tolist()))}]"

    def inputs(self, name: str) -> dict[str, Control]:
        """M12 is an entry of M, and x0_2 is one of x0."""
        joint = "_" if name[-1].isdigit() else ""
        return {f"{name}{joint}{place}": entry for place, entry in self._entries.items()}

    @cached_property
    def _entries(self) -> dict[str, Control]:
        columns = self._shape[1] if len(self._shape) == 2 else 1
        places = ("".join(str(i + 1) for i in index) for index in np.ndindex(self._shape))
        return {place: _entry(self.label, place, columns, self._scale) for place in places}

    def to_inputs(self, value: np.ndarray) -> list[Any]:
        return value.ravel().tolist()

    def from_inputs(self, name: str, values: Sequence[Any]) -> np.ndarray:
        return self.checked(name, np.reshape(values, self._shape))


@cache
def _entry(label: str, place: str, columns: int, scale: float) -> SliderControl:
    name = label + place.translate(_SUBSCRIPTS) if columns > 1 else f"{label}, entry {place}"
    stops = Entries.stops if scale == 1 else [float(f"{scale * v:.2g}") for v in Entries.stops]
    slider = SliderControl(name, stops, 0.0)
    slider.options = {"columns": columns, "group": label}
    return slider


class Matrix(Entries):
    """The four entries of a 2 × 2 M, with its eigenvalues, ρ(M) and ‖M‖ beside them."""

    def __init__(self, default: np.ndarray | Sequence[Sequence[float]]) -> None:
        super().__init__("M", default)

    def note(self, value: np.ndarray) -> str:
        return _facts(value)


@memo
def _facts(M: np.ndarray) -> str:
    lam = eigenvalues(M)
    if lam.imag.any():
        pair = f"{lam[0].real:z.3f} ± {abs(lam[0].imag):.3f}i"
    else:
        pair = f"{lam[0]:z.3f}, {lam[1]:z.3f}"
    rho, size = np.abs(lam).max(), np.linalg.norm(M, 2)
    return f"λ = {pair}\nρ(M) = {rho:.3f}\n‖M‖ = {size:.3f}".replace("-", "−")
