"""The explorers of one page of the web site. web/worker.js runs this."""

import ast
import json
from collections.abc import Callable
from typing import Any

from .explorer import Explorer
from .service import Service


def last_value(source: str, names: dict[str, Any]) -> Any:
    """Run a cell of a lesson, and return the value of its last line, as a notebook would."""
    body = ast.parse(source).body
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    exec(compile(ast.Module(body, []), "cell", "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    return None


class Page:
    """`codes` is a JSON list: the lesson's own code for each explorer, never a reader's."""

    def __init__(self, codes: str, send: Callable[[int, str, bytes], None]) -> None:
        self._codes, self._send = json.loads(codes), send
        self._services: dict[int, Service] = {}
        self._service(0)  # the others are opened when they are first touched

    def receive(self, figure: int, message: str, data: Any) -> None:
        self._service(figure).receive(json.loads(message), data.to_bytes())

    def _service(self, figure: int) -> Service:
        if figure not in self._services:
            explorer: Explorer = last_value(self._codes[figure], {"__name__": "__main__"})
            self._services[figure] = Service(
                explorer._state, lambda reply, data: self._send(figure, json.dumps(reply), data)
            )
        return self._services[figure]
