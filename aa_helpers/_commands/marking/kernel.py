"""The process that runs one notebook's code, and logs what `check` says of it.

It is IPython without Jupyter around it. So it opens no port, needs no installed kernel, and lets a
flood of output go nowhere. Its job and its log are files in the folder that it is given.
"""

import builtins
import contextlib
import faulthandler
import json
import os
import sys
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ... import exercises
from .running import ALARM, JOB, LOG, MEMORY_GB


class Shell(InteractiveShell):
    """Accepts the requests that need a screen, and does nothing."""

    def enable_gui(self, gui: Any = None) -> None:
        pass

    def enable_matplotlib(self, gui: Any = None) -> tuple[None, str]:
        return None, "agg"

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        pass

    def ask_exit(self) -> NoReturn:
        raise SystemExit("the cell calls exit()")


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_GB * 2**30,) * 2)


def main(folder: Path) -> NoReturn:
    job = json.loads((folder / JOB).read_text())
    log_file, alarm = (folder / LOG).open("w", buffering=1), (folder / ALARM).open("w")
    real_check, explorers, logged, number = exercises.check, {}, set(), 0

    def log(event: str, *details: str) -> None:
        line = json.dumps([event, number, *details])
        if line not in logged:  # or an endless loop could fill the disk
            logged.add(line)
            print(line, file=log_file)

    @wraps(real_check)
    def check(name: str, answer: Any) -> Any:
        reply = real_check(name, answer)
        if isinstance(reply, exercises.Feedback):
            log("state", name, reply.state)
        else:
            explorers[name] = reply
            log("state", name, reply.feedback.state)
        return reply

    def no_input(prompt: object = "") -> NoReturn:
        log("error", "it waits for input()")
        raise EOFError("nobody is there to type")

    exercises.check, builtins.input = check, no_input
    unwanted = ("HistoryManager", "MimeBundleFormatter")  # the second would draw each still
    shell = Shell.instance(config=Config({part: {"enabled": False} for part in unwanted}))
    # A notebook from Colab installs the course from git, which even a dry run would fetch.
    shell.register_magic_function(lambda line: None, magic_name="pip")
    _limit_memory()
    os.dup2(sys.stdout.fileno(), sys.stderr.fileno())  # only a failure to start is worth keeping

    for number, source in job["cells"]:  # noqa: B007 - `log` reads it
        log("start")
        # This alarm ends the process even inside compiled code, and even if aa-mark has gone.
        faulthandler.dump_traceback_later(job["timeout"], exit=True, file=alarm)
        result = shell.run_cell(source, store_history=True)
        error = result.error_before_exec or result.error_in_exec
        if isinstance(error, MemoryError):  # what the cell took would starve the later ones
            log("memory")
            os._exit(1)
        if error is not None:
            log("error", f"{type(error).__name__}: {str(error)[:500]}")
    log("finished")
    for name, explorer in explorers.items():  # `set` may have moved it since it was checked
        log("state", name, explorer.feedback.state)
    os._exit(0)  # without waiting for the notebook's threads


if __name__ == "__main__":
    main(Path(sys.argv[1]))
