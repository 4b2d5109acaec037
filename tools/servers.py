"""Starting a Jupyter server as its user does, for the tests and the benchmarks."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

from aa_helpers._commands.server import server_command

# What the tests that reach into Jupyter need, and no questions about news.
_TEST_SETTINGS = {
    "jupyter_server_config.json": {
        app: {"expose_app_in_browser": True} for app in ("LabApp", "JupyterNotebookApp")
    },
    "lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings": {
        "fetchNews": "false",
        "checkForUpdates": False,
    },
}


@dataclass
class Server:
    opened: str  # the address that it handed to the browser
    log: Path
    process: psutil.Process


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def await_port(port: int) -> None:
    for _ in range(1200):
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.1)
    raise TimeoutError(f"nothing listens on port {port}")


@contextlib.contextmanager
def running(
    command: Sequence[str | Path], log: Path, cwd: Path, more: Mapping[str, str]
) -> Iterator[psutil.Popen]:
    """Run a command with `more` in its environment, and in the end stop all that it started."""
    with log.open("w") as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        environment = {**os.environ, **more}
        process = psutil.Popen(command, cwd=cwd, env=environment, start_new_session=True, **streams)
    try:
        yield process
    finally:
        with contextlib.suppress(psutil.NoSuchProcess, ProcessLookupError):
            family = [process, *process.children(recursive=True)]
            os.killpg(process.pid, signal.SIGTERM)
            for straggler in psutil.wait_procs(family, timeout=15)[1]:
                straggler.kill()
        process.wait()


@contextlib.contextmanager
def launched(command: Sequence[str | Path], cwd: Path, home: Path) -> Iterator[Server]:
    """Run a command that opens a browser, and note what it opens. Jupyter's files go in `home`."""
    with tempfile.TemporaryDirectory() as scratch:
        browser, opened, log = (Path(scratch) / name for name in ("browser", "opened", "log"))
        browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
        browser.chmod(0o700)
        own = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"), str(home))
        own |= {"BROWSER": str(browser), "JUPYTER_PORT": str(free_port())}
        with running(command, log, cwd, own) as process:
            deadline = time.monotonic() + 900  # it may have to install first
            while not (opened.exists() and opened.read_text().endswith("\n")):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"no browser was opened:\n{log.read_text()}")
                time.sleep(0.1)
            yield Server(opened.read_text().strip(), log, process)


@contextlib.contextmanager
def serve(folder: Path, present: bool = False) -> Iterator[Server]:
    """The server of `aa-lessons`, with Jupyter's own commands open to a test."""
    with tempfile.TemporaryDirectory() as home:
        for name, settings in _TEST_SETTINGS.items():
            (file := Path(home) / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(settings))
        with launched(server_command(folder, present), folder, Path(home)) as server:
            yield server
