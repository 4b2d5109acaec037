"""An explorer whose every word and pixel can be worked out from its values."""

import numpy as np

from aa_helpers._figures.axis import Axis
from aa_helpers._figures.controls import SliderControl, Step, evenly
from aa_helpers._figures.explorer import with_controls
from aa_helpers._figures.scene import ACROSS, OUTWARD, Chart, Drawing, along
from aa_helpers._theory.plane import direction
from aa_helpers.explorers import _styles as s
from aa_helpers.explorers._controls import Angle

SPECIAL = 123.456


@with_controls(
    {"Far": {"size": 0.9, "angle": 200}},
    angle=Angle(30.0),
    size=SliderControl("size", evenly(0.1, 1, 0.01), 0.5),
    k=Step(2, 6, pause_ms=60),
)
def dial_and_dot(angle, size, k):
    tip, powers = size * direction(angle), size ** np.arange(7)
    plane = Chart("Plane", Axis("x", -1, 1), Axis("y", -1, 1), equal=True)
    plane.path(np.outer(powers, direction(angle)), s.AA.dots(), first=0)
    turn = along(lambda angles: size * direction(angles)).snapping([SPECIAL])
    plane.handle(tip, angle=turn, size=OUTWARD)
    history = Chart("History", Axis("k", 0, 6, steps=True), Axis("size", 1e-6, 1, log=True))
    history.series(powers, s.AA.named("powers")).handle((k, powers[k]), k=ACROSS)
    return Drawing(
        [plane, history], f"At {angle:g}, {size:g}, {k}.", description="A dot, and its powers."
    )
