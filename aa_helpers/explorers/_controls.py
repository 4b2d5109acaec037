"""The course's own controls: the angle of a start, the window size and the iteration matrix."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from .. import _arguments as require
from .._figures import numerals
from .._figures.controls import Control, SliderControl, evenly
from .._memo import memo
from .._theory.plane import eigenvalues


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


class Matrix(Control):
    """The four entries of a 2 × 2 M, with its eigenvalues, ρ(M) and ‖M‖ beside them."""

    label = "M"
    # Fine where the iteration converges, coarse beyond, and the paper's entries exactly.
    stops = evenly(-3, 3, 0.1, *evenly(-1, 1, 0.01), 1 / 3, 2 / 3, 8 / 9, 0.5784, 0.999)

    def __init__(self, default: np.ndarray | Sequence[Sequence[float]]) -> None:
        self.default = self.checked("M", default)

    def checked(self, name: str, value: Any) -> np.ndarray:
        M = require.square_matrix(name, value)
        if M.shape != (2, 2) or M.dtype != float or np.abs(M).max() > 3:
            raise ValueError(
                f"{name} must be a real 2 × 2 matrix with entries from -3 to 3; "
                "explorers.own_matrix takes any other"
            )
        M.flags.writeable = False
        return M

    def is_one_value(self, sequence: Sequence[Any]) -> bool:
        return np.ndim(sequence) == 2

    def written(self, value: np.ndarray) -> str:
        rows = (" ".join(map(numerals.written, row)) for row in value.tolist())
        return f"[{'; '.join(rows)}]"

    def as_code(self, value: np.ndarray) -> str:
        return "[[{}, {}], [{}, {}]]".format(*map(numerals.as_code, self.to_inputs(value)))

    def note(self, value: np.ndarray) -> str:
        return _facts(value)

    def inputs(self, name: str) -> dict[str, Control]:
        return {name + place: entry for place, entry in _ENTRIES.items()}

    def to_inputs(self, value: np.ndarray) -> list[Any]:
        return value.ravel().tolist()

    def from_inputs(self, name: str, values: Sequence[Any]) -> np.ndarray:
        return self.checked(name, [values[:2], values[2:]])


_ENTRIES: dict[str, Control] = {
    place: SliderControl(label, Matrix.stops, 0.0)
    for place, label in {"11": "M₁₁", "12": "M₁₂", "21": "M₂₁", "22": "M₂₂"}.items()
}


@memo
def _facts(M: np.ndarray) -> str:
    lam = eigenvalues(M)
    if lam.imag.any():
        pair = f"{lam[0].real:z.3f} ± {abs(lam[0].imag):.3f}i"
    else:
        pair = f"{lam[0]:z.3f}, {lam[1]:z.3f}"
    rho, size = np.abs(lam).max(), np.linalg.norm(M, 2)
    return f"λ = {pair}\nρ(M) = {rho:.3f}\n‖M‖ = {size:.3f}".replace("-", "−")
