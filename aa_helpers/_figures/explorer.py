"""`Explorer`, the public class of an interactive figure, and the decorator `with_controls`."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import update_wrapper
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .. import _arguments as require
from . import demonstration
from .code import Reference
from .controls import Control
from .data import data_of
from .feedback import Feedback
from .figure import Figure, Values, listed
from .prediction import Options, prediction_for
from .quoted_runs import checked_runs
from .rivals import PENS, Rival
from .saving import saved
from .scene import Drawing
from .state import State, Task

if TYPE_CHECKING:
    import matplotlib.figure

    from .widget import ExplorerWidget

_PARTS = {"panels", "controls", "presets"}


class Explorer:
    """An interactive figure: controls, a picture, and a verdict (the text below the picture).

    To display an explorer, make it the last line of a cell.
    """

    def __init__(self, figure: Figure, start: Values) -> None:
        self._state = State(figure, start)
        self._widget: ExplorerWidget | None = None

    @property
    def values(self) -> dict[str, Any]:
        """The current value of every control, by the name of its argument."""
        return dict(self._state.values)

    @property
    def verdict(self) -> str:
        """The whole text below the picture, including the part that is collapsed on the page."""
        return self._state.scene.picture.verdict

    @property
    def feedback(self) -> Feedback | None:
        """The result of checking the current values, or None if this is not an exercise."""
        return self._state.scene.feedback

    @property
    def data(self) -> dict[str, np.ndarray]:
        """The numbers in the picture, as doubles, by the name of each curve, set of dots or map.

        A curve has two rows, so ``x, y = explorer.data["plain"]``. NaN separates the pieces of a
        curve. A colour map is its grid of values, with row 0 at the bottom, and its key is the
        title of its panel. If a name is already in use, or the picture does not show it, the title
        of its panel is added in brackets.
        """
        return data_of(self._state.drawing_for("read"))

    @property
    def widget(self) -> ExplorerWidget:
        """The explorer as an ipywidget, to place in a layout of your own."""
        from .widget import ExplorerWidget

        self._widget = self._widget or ExplorerWidget(self._state)
        return self._widget

    def set(self, **values: Any) -> None:
        """Set the named controls to these values, and redraw the picture once."""
        self._state.move(self._state.figure.checked(values))
        self._announce()

    def reset(self) -> None:
        """Set every control to the value that it had when the explorer was created."""
        self.set(**self._state.start)

    def predict(
        self,
        question: str = "Make your prediction first.",
        options: Options | None = None,
        *,
        answer: str | float | None = None,
        drag: str | None = None,
        show: str | list[str] | None = None,
    ) -> Self:
        """Hide the verdict and the marks that show the answer until the reader makes a prediction.

        `options` is a list of choices, or a dict that maps each choice to a reply. `answer` is the
        right choice. If there are no options and `answer` is a number, the reader types a number,
        or sets it on the slider named by `drag`. `show` names runs that stay visible, such as
        ``"AA(1)"``, for a question that refers to them.

        The prediction is then shown beside the answer. If the next cell begins with ``<details>``,
        that element opens, and any demonstration plays. The prediction never leaves the browser.
        Returns the explorer.
        """
        if show or self._state.in_sight:
            self._state.in_sight = checked_runs(self._state.scene.picture, show or [])
            self._state.move({})
        self._state.prediction = prediction_for(self._state, options, answer, drag)
        self._state.question = str(question)
        self._announce()
        return self

    def demonstrate(self, **moves: Any) -> Self:
        """Add a demonstration: a sequence of settings that the explorer plays automatically.

        It plays on a slide, or when the reader presses Demonstrate. ``k=12`` moves a slider
        gradually from its opening value to 12, and ``m=[1, 2, 4]`` goes through those values. A
        slide shows only the controls that move, and keeps faded copies of the earlier curves.
        Returns the explorer.
        """
        state = self._state
        state.demonstration = demonstration.frames(state.figure, state.start, moves)
        self._announce()
        return self

    def compare(self, method: Callable[..., Any], label: str) -> Self:
        """Add your own method to a figure that compares methods, as a curve with this label.

        ``method(q, x0, steps)`` returns the iterates x_0 … x_steps, one in each row. It runs again
        whenever a control moves. If it has a further argument with no default and the name of a
        control, such as `m`, that argument gets the control's value. You can add up to three
        methods. Using a label again replaces the method with that label. If a method fails, the
        verdict says why. Returns the explorer.
        """
        require.function("method", method)
        if not isinstance(label, str) or not 0 < len(label.strip()) <= 40:
            raise ValueError(f"label must be a name of 1 to 40 characters, not {label!r:.60}")
        figure, scene = self._state.figure, self._state.scene
        race = scene.picture.race
        if not scene.refusal and (race is None or race.panel not in scene.picture.panels):
            raise ValueError(
                f"{figure.name} does not compare methods, so yours cannot be added to it. "
                "Try it in ex.workbench, ex.playground or ex.own_function"
            )
        rivals = {rival.label: rival for rival in figure.rivals}
        if race and label not in rivals and label in (m.style.label for m in race.panel.marks):
            raise ValueError(f"this figure has a curve called {label!r}: choose another label")
        rivals[label] = Rival(method, label, Reference(method, "method"))
        if len(rivals) > len(PENS):
            raise ValueError(f"you can add at most {len(PENS)} methods to a figure")
        # A view that is already on the page has pictures in hand, so it keeps the old figure.
        state = copy.copy(self._state)
        state.figure, state.pins = replace(figure, rivals=[*rivals.values()]), state.pins.copy()
        state.move({})
        self._state, self._widget = state, None
        return self

    def plot(self, panels: Sequence[int] | None = None) -> matplotlib.figure.Figure:
        """The current picture as an ordinary matplotlib figure, without the draggable handles.

        It uses your matplotlib style. Its `axes` are the panels, from left to right, in the units
        of the data. ``panels=[2]`` gives only the second panel.
        """
        from .plot import plot  # matplotlib is loaded only when it is wanted

        drawing = self._state.drawing_for("plot")
        return plot(drawing if panels is None else drawing.only(listed("panels", panels)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the picture to a .pdf, .svg or .png file, or its numbers to a .csv file."""
        Path(path).write_bytes(saved(self._state, Path(path).suffix.lower().lstrip(".")))

    def _announce(self) -> None:
        if self._widget:
            self._widget.service.announce()

    def _close(self) -> None:
        if self._widget:
            self._widget.close()
        self._widget = None
        self._state.forget()  # IPython's output history still holds the explorer itself

    def __repr__(self) -> str:
        return f"<explorer {self._state.figure.name}: run this cell to make it interactive>"

    def _display_(self) -> ExplorerWidget:
        """For marimo."""
        return self.widget

    def _ipython_display_(self) -> None:
        from . import cells, widget

        cells.showing(self._close)
        widget.show(self._state, self.widget)


def state_of(explorer: Explorer) -> State:
    """For the commands and the tools, which need more than the public class offers."""
    return explorer._state


def set_task(answer: Any, task: Task) -> Explorer:
    """Turn an explorer into an exercise, whose feedback follows the controls."""
    if not isinstance(answer, Explorer) or answer._state.figure.name != task.figure:
        raise ValueError(f"the exercise {task.name!r} takes the explorer {task.figure}()")
    answer._state.task = task
    answer.set()
    return answer


def with_controls(
    presets: Mapping[str, Values] | None = None, **controls: Control
) -> Callable[[Callable[..., Drawing]], Callable[..., Explorer]]:
    """Turn a function from control values to a Drawing into one that opens an Explorer."""
    usable = {
        label: {key: value for key, value in values.items() if key in controls}
        for label, values in (presets or {}).items()
    }

    return lambda view: opener(Figure(view.__name__, view, controls, usable), view)


def opener(figure: Figure, original: Callable[..., Any]) -> Callable[..., Explorer]:
    """A function that opens the figure, with the name and the help of the one that draws it."""

    def open_explorer(**start: Any) -> Explorer:
        cuts = {part: start.pop(part) for part in (_PARTS & start.keys()) - figure.controls.keys()}
        opened = Explorer(figure.cut(**cuts) if cuts else figure, start)
        if (refusal := opened._state.scene.refusal) and refusal.traceback:
            raise refusal.__cause__ or refusal  # the cell can show a traceback better than we can
        return opened

    update_wrapper(open_explorer, original, ("__module__", "__name__", "__qualname__", "__doc__"))
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter(key, keyword, default=np.asarray(control.default).tolist())
        for key, control in figure.controls.items()
    ]
    vars(open_explorer)["__signature__"] = inspect.Signature(parameters)
    return open_explorer
