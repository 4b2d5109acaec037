"""`State` holds the current control values of one explorer, and the scene for those values."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from .axis import Axis
from .demonstration import stages_before
from .feedback import Feedback
from .figure import Effort, Figure, Refusal, Values
from .quoted_runs import with_runs_in_sight
from .scene import Chart, Drawing

MOST_PINS = 3
_NO_PANELS = [Chart("No picture yet: see the message below", Axis("", 0, 1), Axis("", 0, 1))]
_IN_FULL = Effort()


@dataclass(frozen=True)
class Task:
    """A slider exercise."""

    name: str
    figure: str
    judge: Callable[..., Feedback]  # called with the control values
    prompt: str = "Move the controls to see feedback here."  # until one has been moved


@dataclass(frozen=True)
class Answer:
    """Where the reader last put an exercise's controls. Code that moves them does not change it."""

    values: Values
    time: int  # in milliseconds since 1970


@dataclass(frozen=True)
class Scene:
    """Everything that is shown together, and so can never disagree."""

    values: Values
    picture: Drawing
    code: str
    feedback: Feedback | None
    refusal: Refusal | None  # if there is one, the picture is not that of these values
    earlier: Sequence[Drawing] = ()  # the ghosts that a slide shows with it, for names to avoid


class State:
    def __init__(self, figure: Figure, start: Values) -> None:
        self.figure, self.start = figure, figure.defaults | figure.checked(start)
        self.values: Values = self.start
        self.task: Task | None = None
        self.question: str | None = None  # if there is one, the answer starts covered
        self.prediction: dict[str, Any] | None = None
        self.answer: Answer | None = None
        self.in_sight: list[str] = []  # runs that the question quotes, which are not covered
        self.demonstration: list[dict[str, Any]] | None = None
        self.pins: deque[Drawing] = deque(maxlen=MOST_PINS)
        self._scene: Scene | None = None
        self.move({})

    @property
    def scene(self) -> Scene:
        """The exact scene at the present values."""
        self._scene = self._scene or self.scene_at(self.values)
        return self._scene

    def drawing_for(self, purpose: str) -> Drawing:
        """The drawing at the present values, or a ValueError if an older one stands in for it."""
        if self.scene.refusal:
            raise ValueError(f"there is nothing to {purpose} yet. {self.scene.picture.verdict}")
        return self.scene.picture

    def move(self, values: Values, effort: Effort = _IN_FULL) -> None:
        """Go to checked values. If the view has a bug, nothing changes."""
        self._scene = self.scene_at({**self.values, **values}, effort)
        self.values = self._scene.values

    def forget(self) -> None:
        """Keep only the values, until a picture is wanted again."""
        self._scene = None
        self.pins.clear()

    def scene_at(self, values: Values, effort: Effort = _IN_FULL) -> Scene:
        try:
            picture, refused = self.figure.draw(values, effort), None
        except Refusal as refusal:
            picture, refused = self._refused(refusal), refusal
        if self.in_sight:
            picture = with_runs_in_sight(picture, self.in_sight)
        code = self.figure.call(values)
        if self.task is None:
            return Scene(values, picture, code, None, refused, self._earlier(values, effort))
        feedback = Feedback("untouched", self.task.prompt)
        if self.figure.changed(values):
            feedback = self.task.judge(**values)
        return Scene(values, picture, f'check("{self.task.name}", {code})', feedback, refused)

    def _earlier(self, values: Values, effort: Effort) -> list[Drawing]:
        if not self.demonstration or self.figure.own:  # a reader's code is never run unasked
            return []
        pictures = []
        for stage in stages_before(self.figure, self.start, self.demonstration, values):
            with suppress(Refusal):
                pictures.append(self.figure.draw(stage, effort))
        return pictures

    def _refused(self, refusal: Refusal) -> Drawing:
        if self._scene is None or self._scene.picture.panels is _NO_PANELS:
            return Drawing(
                _NO_PANELS, f"⚠ {refusal}", description="Empty axes.", values=self.values
            )
        verdict = f"⚠ {refusal} The previous picture is still shown."
        return replace(self._scene.picture, verdict=verdict, traceback=refusal.traceback)
