"""Driving real JupyterLab and Voilà in headless Chromium, for the tests and the benchmarks."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import Error, Locator, Page, Request, ViewportSize, expect, sync_playwright

PATIENCE_MS = int(os.environ.get("PATIENCE", 60_000))
expect.set_options(timeout=PATIENCE_MS)

# Of what the course, anywidget or Pyodide might call, all that came to Safari after 16.4.
AS_SAFARI_16_4 = """for (const [owner, names] of [
  [AbortSignal, "any"], [Promise, "withResolvers try"], [Object, "groupBy"], [Map, "groupBy"],
  [URL, "canParse parse"], [Response, "json"], [Response.prototype, "bytes"],
  [Blob.prototype, "bytes"], [Element.prototype, "checkVisibility"],
  [Set.prototype, "union intersection difference"], [window, "requestIdleCallback"],
]) for (const name of names.split(" ")) delete owner[name];"""


def chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "google-chrome", "chromium-browser")
    return next(filter(None, map(shutil.which, names)), None)


@dataclass
class Tab:
    """A browser tab that notes errors, and requests to any other host, which cannot be reached."""

    page: Page
    problems: list[str] = field(default_factory=list)
    # anywidget reports these on a busy machine. widget_timeouts.js keeps the figure working.
    widget_timeouts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        def failed(request: Request) -> None:
            outside = urlsplit(request.url).hostname not in (None, "127.0.0.1")
            if outside and request.failure != "csp":  # the page's own policy never sent that one
                self.problems.append(f"request to {request.url}")

        def raised(error: Error) -> None:
            is_timeout = "[anywidget] Failed to initialize model" in error.message
            errors = self.widget_timeouts if is_timeout else self.problems
            errors.append(error.stack or str(error))

        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(path=Path(__file__).with_name("probe.js"))
        self.page.on("pageerror", raised)
        # On the context, since the page does not see what goes through a service worker.
        self.page.context.on("requestfailed", failed)

    def open(self, server: str, notebook: str, classic: bool = False) -> None:
        """In JupyterLab, or if `classic` in Notebook 7. `server` is any address with its token."""
        workspace = secrets.token_hex(4)  # a fresh one, so that no earlier notebook reopens
        place = "notebooks" if classic else f"lab/workspaces/{workspace}/tree"
        self.page.goto(urlsplit(server)._replace(path=f"/{place}/{notebook}").geturl())
        self.await_idle()

    def command(self, name: str, **arguments: Any) -> None:
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }"
        self.page.evaluate(script, [name, arguments])

    def await_idle(self) -> None:
        self.page.wait_for_function(
            """() => {
              const panel = window.jupyterapp?.shell.currentWidget;
              const kernel = panel?.sessionContext?.session?.kernel;
              return panel?.context.isReady && kernel?.status === 'idle'
                && kernel.connectionStatus === 'connected';
            }"""
        )

    def restart_kernel(self) -> None:
        self.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        self.await_idle()

    def ask(self, expression: str) -> str:
        """Evaluate a Python expression in the notebook's kernel."""
        return self.page.evaluate(
            """async expression => {
              const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
              const request = {code: '', silent: true, user_expressions: {it: expression}};
              const {it} = (await kernel.requestExecute(request).done).content.user_expressions;
              if (it.status !== 'ok') throw new Error(it.evalue);
              return it.data['text/plain'];
            }""",
            expression,
        )

    def run_all(self, explorers: int) -> list[Locator]:
        self.command("notebook:run-all-cells")
        return self.explorers(explorers)

    def explorers(self, count: int) -> list[Locator]:
        found = self.page.locator(".aa-explorer")
        expect(found).to_have_count(count)
        for explorer in found.all():
            await_rest(explorer)
        return found.all()


@contextmanager
def browser_tab(
    width: int = 1280,
    height: int = 720,
    density: float = 1,
    touch: bool = False,
    debugging: int = 0,
) -> Iterator[Tab]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    quiet += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
    if debugging:
        quiet.append(f"--remote-debugging-port={debugging}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=quiet)
        size: ViewportSize = {"width": width, "height": height}
        tab = Tab(browser.new_page(viewport=size, device_scale_factor=density, has_touch=touch))
        yield tab
        # Or its kernel would outlive it.
        tab.page.evaluate(
            "async () => { await window.jupyterapp?.serviceManager.sessions.shutdownAll(); }"
        )
        browser.close()


def await_rest(explorer: Locator) -> None:
    """Wait until the picture is the exact one for the values that Python holds."""
    expect(explorer).to_have_attribute("data-phase", "rest")


def write_notebook(path: Path, *sources: str) -> str:
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    return path.name
