"""The explorers that are open on the web site. web/worker.js runs this, in Pyodide."""

import ast
import json
from collections.abc import Callable
from typing import Any

from aa_helpers._figures.explorer import state_of
from aa_helpers._figures.service import Service


def last_value(source: str, names: dict[str, Any]) -> Any:
    """Run a cell of a lesson, and return the value of its last line, as a notebook would."""
    body = ast.parse(source).body
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    exec(compile(ast.Module(body, []), "cell", "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    return None


class Page:
    def __init__(self, send: Callable[[int, str, bytes], None]) -> None:
        self._send = send
        self._services: dict[int, Service] = {}

    def receive(self, figure: int, text: str, data: Any) -> str | None:
        """Act on a message, or else name a module that must be fetched first."""
        message = json.loads(text)
        try:
            if message["kind"] == "open":
                self._open(figure, message["code"])
            elif message["kind"] == "close":
                self._services.pop(figure, None)
            else:
                self._services[figure].receive(message, data.to_bytes())
        except ModuleNotFoundError as error:
            return str(error.name)
        return None

    def _open(self, figure: int, code: str) -> None:
        """`code` is the lesson's own, never a reader's."""
        state = state_of(last_value(code, {"__name__": "__main__"}))
        service = Service(state, lambda reply, data: self._send(figure, json.dumps(reply), data))
        service.retried = (ModuleNotFoundError,)
        self._services[figure] = service
