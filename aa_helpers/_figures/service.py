"""Answer the messages that web/session.js sends from the browser, however they are transported."""

import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from . import saved_answers
from .controls import TextOrFile
from .demonstration import frames_between
from .figure import Effort, Values
from .saving import saved
from .scene import Drawing
from .state import State
from .wire import Batch

# A batch ends after this much, so that neither a cell nor the next move has long to wait.
BATCH_SECONDS, BATCH_BYTES = 0.05, 100_000

Message = Mapping[str, Any]


class Service:
    """`send` takes a message and its bytes. A new page needs only the latest of kind "rest"."""

    retried: tuple[type[Exception], ...] = ()  # the caller mends these, and sends the message again

    def __init__(self, state: State, send: Callable[[dict[str, Any], bytes], None]) -> None:
        self._state, self._send = state, send
        self._done: str | None = None  # the last request that could move the controls
        self._upload = bytearray()
        self._next_report = 0.0
        self._announced: deque[tuple[Message, Drawing]] = deque(maxlen=4)

    def announce(self) -> None:
        """Tell every page the exact scene."""
        state = self._state
        about = {
            "question": state.question,
            "prediction": state.prediction,
            "kept": saved_answers.record_of(state),
            "task": state.task and state.task.name,
            "demonstration": state.demonstration,
        }
        self._announced.append((state.figure.setting(state.values), state.scene.picture))
        scene = bytes(Batch(state.figure).add(state.scene))
        self._send({"kind": "rest", "id": self._done, **about}, scene)

    def receive(self, message: Message, data: bytes = b"") -> None:
        self._next_report = time.monotonic() + 0.25
        try:
            self._answer(message, data)
        except self.retried:
            raise
        except BaseException as error:  # a bug or an interrupt: the page must not wait for ever
            self._refuse(message, f"Python stopped with {type(error).__name__}: {error}")
            raise

    def _answer(self, message: Message, data: bytes) -> None:
        state, figure = self._state, self._state.figure
        match message["kind"]:
            case "ask":
                self._send(
                    {"kind": "scenes", "id": message["id"]}, self._drafts(message["settings"])
                )
            case "move":
                self._move(
                    message, figure.values(figure.setting(state.values) | message["changes"])
                )
            case "type" | "link":
                self._read(message)
            case "recall":
                saved_answers.recall(state, message["record"])
                self._done = message["id"]
                self.announce()
            case "upload":
                self._take_piece(message, data)
            case "choose":
                input_name = message["input"]
                chosen = self._text_or_file(input_name).chosen(
                    state.values[input_name], message["name"]
                )
                self._move(message, {input_name: chosen})
            case "pin":
                state.pins.append(self._picture_at(message["setting"]))
            case "save":
                self._save(message)

    def _picture_at(self, setting: Message) -> Drawing:
        """The page may lag a move or two, and the reader's upload of that time may be gone."""
        for announced, picture in reversed(self._announced):
            if announced == setting:
                return picture
        return self._state.scene_at(self._state.figure.values(setting)).picture

    def _drafts(self, settings: Sequence[Message]) -> bytes:
        """As many of these scenes as fit in one batch, and at least one."""
        batch, deadline = Batch(self._state.figure), time.monotonic() + BATCH_SECONDS
        for setting in settings:
            batch.add(self._state.scene_at(self._state.figure.values(setting), Effort(draft=True)))
            if time.monotonic() > deadline or batch.size > BATCH_BYTES:
                break
        return bytes(batch)

    def _move(self, message: Message, values: Values) -> None:
        self._state.move(values, Effort(report=self._report))
        saved_answers.note_move(self._state)
        self._done = message["id"]
        self.announce()

    def _read(self, message: Message) -> None:
        """Go to typed values, or tell the page the way to those of a link."""
        state, figure, is_link = self._state, self._state.figure, message["kind"] == "link"
        try:
            if is_link:
                values = figure.linked(state.start, message["query"])
            else:
                values = figure.typed(state.values, message["texts"])
        except ValueError as error:
            self._refuse(message, f"{error}.")
            return
        if is_link and not figure.own:
            frames = frames_between(figure, state.values, values)
            self._send({"kind": "route", "id": message["id"], "frames": frames}, b"")
        else:
            self._move(message, values)

    def _text_or_file(self, name: str) -> TextOrFile:
        control = self._state.figure.controls[name]
        assert isinstance(control, TextOrFile)
        return control

    def _take_piece(self, message: Message, data: bytes) -> None:
        """A file comes in pieces, because Jupyter silently drops a message above 10 MiB."""
        control = self._text_or_file(message["input"])
        self._upload[message["offset"] :] = data
        if message["last"]:
            content = bytes(self._upload)
            if message["typed"]:
                given = control.typed(content.decode())
            else:
                given = control.uploaded(message["file"], content)
            self._move(message, {message["input"]: given})
            self._upload.clear()
        else:
            self._send({"kind": "progress", "fraction": 0}, b"")

    def _save(self, message: Message) -> None:
        kind = message["format"]
        try:
            content = saved(self._state, kind, message["pins"], message["covered"])
        except ValueError as error:
            self._refuse(message, f"Not saved: {error}")
            return
        name = f"{self._state.figure.name}.{kind}"
        self._send({"kind": "file", "id": message["id"], "name": name}, content)

    def _refuse(self, message: Message, words: str) -> None:
        self._send({"kind": "refused", "id": message["id"], "words": words}, b"")

    def _report(self, fraction: float) -> None:
        if time.monotonic() > self._next_report:
            self._next_report = time.monotonic() + 0.2
            self._send({"kind": "progress", "fraction": fraction}, b"")
