"""Firefox and WebKit, as Debian ships them. Playwright drives only its own builds of these.

Both take WebDriver's commands: WebKit over HTTP, and Firefox over its Marionette socket.
"""

import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .browser import PATIENCE_MS
from .servers import await_port, free_port, running

WIDTH, HEIGHT = 1300, 1000
ENTER, PAGE_DOWN, RIGHT = "\ue007", "\ue00f", "\ue014"

# Firefox must not call home.
_SWITCHED_OFF = """app.normandy app.update browser.aboutwelcome browser.newtabpage
browser.safebrowsing.downloads browser.safebrowsing.malware browser.safebrowsing.phishing
browser.topsites.contile dom.push.connection extensions.getAddons.cache
extensions.systemAddon.update extensions.update network.captive-portal-service
network.connectivity-service toolkit.telemetry"""
_PREFERENCES = {f"{name}.enabled": False for name in _SWITCHED_OFF.split()} | {
    "browser.region.network.url": "",
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.dns.disablePrefetch": True,
    "network.prefetch-next": False,
    "network.trr.mode": 5,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}
_PATHS = {"Navigate": "url", "ExecuteScript": "execute/sync", "PerformActions": "actions"}
_FIND = """const [selector, words] = arguments;
const node = [...document.querySelectorAll(selector)].find(
  (found) => found.offsetWidth && (!words || found.textContent.trim() === words));
node?.scrollIntoView({block: "center", behavior: "instant"});
const box = node?.getBoundingClientRect();
return box && [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);"""


class Window:
    def __init__(self, command: Callable[[str, dict[str, Any]], Any]) -> None:
        self._command = command

    def visit(self, address: str) -> None:
        self._command("Navigate", {"url": address})

    def script(self, body: str, *arguments: Any) -> Any:
        return self._command("ExecuteScript", {"script": body, "args": arguments})

    def wait_for(self, body: str, *arguments: Any) -> Any:
        deadline = time.monotonic() + 2 * PATIENCE_MS / 1000
        while not (result := self.script(body, *arguments)):
            assert time.monotonic() < deadline, f"never true: {body} {arguments}"
            time.sleep(0.1)
        return result

    def drag(self, selector: str, across: int, down: int = 0, words: str = "") -> None:
        """From the middle of the first element that shows, and has these words if any."""
        x, y = self.wait_for(_FIND, selector, words)
        path = [(x + across * i // 4, y + down * i // 4) for i in range(5 if across or down else 1)]
        first, *moves = ({"type": "pointerMove", "x": u, "y": v, "duration": 50} for u, v in path)
        press, release = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._act("pointer", [first, press, *moves, release])

    def click(self, selector: str, words: str = "") -> None:
        self.drag(selector, 0, words=words)

    def type(self, keys: str) -> None:
        self._act("key", [{"type": t, "value": key} for key in keys for t in ("keyDown", "keyUp")])

    def _act(self, kind: str, actions: list[dict[str, Any]]) -> None:
        source = {"type": kind, "id": kind, "actions": actions}
        self._command("PerformActions", {"actions": [source]})


def missing(name: str) -> str | None:
    """What to install, if this browser cannot be driven here."""
    if name == "firefox":
        return None if _firefox_program() else "firefox-esr"
    tools = all(map(shutil.which, ("WebKitWebDriver", "Xvfb", "xdotool")))
    return None if tools else "webkit2gtk-driver, xvfb and xdotool"


@contextmanager
def window(name: str) -> Iterator[Window]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        {"firefox": _firefox, "webkit": _webkit}[name](Path(home), free_port()) as opened,
    ):
        yield opened


def _firefox_program() -> str | None:
    return shutil.which("firefox-esr") or shutil.which("firefox")


@contextmanager
def _firefox(home: Path, port: int) -> Iterator[Window]:
    chosen = _PREFERENCES | {"marionette.port": port}
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in chosen.items())
    (home / "user.js").write_text("".join(lines))
    start = [str(_firefox_program()), "--headless", "--marionette", "--profile", str(home)]
    more = {"HOME": str(home), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with running(start, home / "log", home, more):
        await_port(port)
        with socket.create_connection(("127.0.0.1", port)) as line, line.makefile("rwb") as stream:

            def read() -> Any:
                length = b""
                while (letter := stream.read(1)).isdigit():
                    length += letter
                return json.loads(stream.read(int(length)))

            def command(name: str, given: dict[str, Any]) -> Any:
                text = json.dumps([0, 1, f"WebDriver:{name}", given]).encode()
                stream.write(b"%d:%s" % (len(text), text))
                stream.flush()
                *_, error, result = read()
                if error:
                    raise RuntimeError(error["message"])
                return result and result.get("value")

            read()  # its greeting
            command("NewSession", {})
            command("SetWindowRect", {"width": WIDTH, "height": HEIGHT})
            yield Window(command)


@contextmanager
def _screen(home: Path) -> Iterator[str]:
    """WebKit has no headless mode."""
    start = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with running(start, log := home / "screen", home, {}) as process:
        while not (numbers := [line for line in log.read_text().split("\n") if line.isdigit()]):
            assert process.poll() is None, log.read_text()
            time.sleep(0.05)
        yield f":{numbers[0]}"


@contextmanager
def _webkit(home: Path, port: int) -> Iterator[Window]:
    def call(path: str, given: dict[str, Any], method: str = "POST") -> Any:
        address = f"http://127.0.0.1:{port}/session{path}"
        request = urllib.request.Request(address, json.dumps(given).encode(), method=method)
        try:
            with urllib.request.urlopen(request, timeout=2 * PATIENCE_MS / 1000) as reply:
                return json.load(reply)["value"]
        except urllib.error.HTTPError as error:
            with error:
                raise RuntimeError(error.read().decode()) from None

    program = max(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))
    options = {"webkitgtk:browserOptions": {"binary": str(program), "args": ["--automation"]}}
    with _screen(home) as display:
        more = {"HOME": str(home), "DISPLAY": display, "NO_AT_BRIDGE": "1"}
        start = ["WebKitWebDriver", f"--port={port}", "--host=127.0.0.1"]
        with running(start, home / "log", home, more):
            await_port(port)
            session = call("", {"capabilities": {"alwaysMatch": options}})["sessionId"]
            # With no window manager, WebDriver can neither size the window nor give it the keys.
            find = "xdotool search --sync --onlyvisible --class MiniBrowser"
            arrange = f"{find} windowsize %@ {WIDTH} {HEIGHT} windowfocus"
            subprocess.run(arrange.split(), env=os.environ | more, check=True, timeout=60)
            try:
                yield Window(lambda name, given: call(f"/{session}/{_PATHS[name]}", given))
            finally:
                with suppress(RuntimeError, OSError):
                    call(f"/{session}", {}, "DELETE")
