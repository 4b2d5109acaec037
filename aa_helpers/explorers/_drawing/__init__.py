"""The drawing layer. An explorer declares its controls and says what its panels hold."""

from .controls import Angle, Choice, Control, Matrix, Slider, Step, Window, evenly, powers_of_ten
from .explorer import Effort, Explorer, Refusal, explorer, large_type
from .memo import memo
from .scene import Axis, ColourScale, Panel, Picture

__all__ = [
    "Angle",
    "Axis",
    "Choice",
    "ColourScale",
    "Control",
    "Effort",
    "Explorer",
    "Matrix",
    "Panel",
    "Picture",
    "Refusal",
    "Slider",
    "Step",
    "Window",
    "evenly",
    "explorer",
    "large_type",
    "memo",
    "powers_of_ten",
]
