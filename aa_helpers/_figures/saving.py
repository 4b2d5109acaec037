"""Convert an explorer's current picture to the bytes of a PDF, SVG, PNG or CSV file."""

from .data import as_csv
from .figure import Figure, Values
from .state import State

FORMATS = ("pdf", "svg", "png", "csv")


def saved(state: State, kind: str, pins: int = 0, covered: bool = False) -> bytes:
    """The present picture with the latest `pins` as ghosts, or its numbers."""
    if kind not in FORMATS:
        raise ValueError(f"the file name must end in .{', .'.join(FORMATS[:-1])} or .{FORMATS[-1]}")
    drawing, figure = state.drawing_for("save"), state.figure
    if kind == "csv":
        return as_csv(drawing)
    from .plot import as_file  # matplotlib is loaded only when a picture is wanted

    newest_first = list(reversed(state.pins))[:pins]
    ghosts = {_difference(figure, pin.values, state.values): pin for pin in newest_first}
    return as_file(drawing, kind, [drawing.caption, figure.in_words(state.values)], ghosts, covered)


def _difference(figure: Figure, then: Values, now: Values) -> str:
    """Such as "window m = 2"."""
    old, new = figure.setting(then), figure.setting(now)
    words = []
    for name, control in figure.inputs.items():
        if old[name] != new[name]:
            written = control.written(then.get(name, old[name]))
            is_short = 0 < len(written) < 30
            words.append(f"{control.label} = {written}" if is_short else f"another {control.label}")
    return ", ".join(words)
