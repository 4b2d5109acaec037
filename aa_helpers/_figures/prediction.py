"""Check the arguments of `Explorer.predict`, and describe the question for the browser.

web/prediction.js asks for the reader's prediction, which never leaves the browser.
"""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from .controls import SliderControl, TextOrFile
from .figure import Figure
from .state import State

Options = Mapping[str, str] | Iterable[str]
_MOST_OPTIONS = 6


def prediction_for(
    state: State, options: Options | None, answer: Any, drag: str | None
) -> dict[str, Any] | None:
    """How the reader gives the prediction, and the current setting, which the question is about."""
    figure, taking = state.figure, _taking(state.figure, options, answer, drag)
    if taking is None:
        return None
    setting = figure.setting(state.values)
    asked = {
        name: [setting[name], control.written(state.values.get(name, setting[name]))]
        for name, control in figure.inputs.items()
        if name != drag and not isinstance(control, TextOrFile)
    }
    return taking | {"asked": asked}


def _taking(
    figure: Figure, options: Options | None, answer: Any, drag: str | None
) -> dict[str, Any] | None:
    if options is not None:
        if drag is not None:
            raise ValueError("a prediction takes either options or drag, not both")
        return _by_options(options, answer)
    if answer is None and drag is None:
        return None
    if not isinstance(answer, Real) or not math.isfinite(answer):
        raise ValueError(f"with no options, the answer must be a number, not {answer!r}")
    written = f"{float(answer):g}".replace("-", "−")
    if drag is not None:
        if not isinstance(slider := figure.inputs.get(drag), SliderControl):
            raise ValueError(f"drag must name a slider of {figure.name}, not {drag!r}")
        written = f"{slider.label} = {slider.written(slider.checked(drag, answer))}"
    return {"options": [], "answer": written, "value": float(answer), "drag": drag}


def _by_options(options: Options, answer: Any) -> dict[str, Any]:
    replies = dict(options) if isinstance(options, Mapping) else dict.fromkeys(options, "")
    if isinstance(options, str) or not 2 <= len(replies) <= _MOST_OPTIONS:
        raise ValueError(f"options must be a list or a dict of 2 to {_MOST_OPTIONS} different ones")
    if answer not in list(replies):
        raise ValueError(f"answer must be one of the options, not {answer!r}")
    pairs = [[str(option), str(reply)] for option, reply in replies.items()]
    right, _ = pairs[list(replies).index(answer)]  # as the option is written: 2 may stand for 2.0
    return {"options": pairs, "answer": right, "value": None, "drag": None}
