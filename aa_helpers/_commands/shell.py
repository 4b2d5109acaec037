"""Run a notebook's cells in IPython, without a Jupyter server or a display."""

from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


class CellRunner(InteractiveShell):
    """It stores no history and prints no traceback. A subclass decides what becomes of outputs."""

    def __init__(self, config: Config | None = None, **options: Any) -> None:
        settings = Config({"HistoryManager": {"enabled": False}})
        settings.merge(config or Config())
        super().__init__(config=settings, **options)

    def run(self, source: str) -> BaseException | None:
        """Run a cell, and return its error if it has one."""
        result = self.run_cell(source, store_history=True)
        return result.error_before_exec or result.error_in_exec

    def enable_gui(self, gui: Any = None) -> None:
        pass

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        pass
