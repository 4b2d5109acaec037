"""What a user does, with nothing that a user would not have."""

import re
import shutil
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from tools import browser, drive_controls, notebooks
from tools.rehearsal import current

ROOT = Path(__file__).resolve().parents[1]
MANUAL = (ROOT / "docs" / "running.md").read_text(encoding="utf-8")
FIRST = notebooks.names()[0]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def repository(folder):
    """The project as it stands, edits included, as a git repository of its own."""
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    someone = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*someone, "commit", "--message", "All"]):
        run("git", *command, cwd=folder)
    return folder


class Environment:
    """A new and empty one."""

    def __init__(self, folder):
        run(sys.executable, "-m", "venv", "--without-pip", folder)
        self.bin = folder / "bin"

    def pip(self, *arguments, **options):
        quick = ["--no-compile"] if arguments[0] == "install" else []
        outer = [sys.executable, "-m", "pip", "--python", self.bin / "python"]
        return run(*outer, *arguments, *quick, **options)


def drag_changes_the_picture(explorer):
    explorer.scroll_into_view_if_needed()
    browser.await_rest(explorer)
    handle = explorer.locator(drive_controls.HANDLES).last
    x, y = drive_controls.centre(handle)
    before = (
        drive_controls.checksum(explorer),
        explorer.locator(".aa-picture").get_attribute("data-shows"),
    )
    drive_controls.drag(handle, (x - 60, y + 60))
    expect(explorer.locator(".aa-picture")).not_to_have_attribute("data-shows", before[1])
    browser.await_rest(explorer)
    assert drive_controls.checksum(explorer) != before[0]


def run_all_cells(page):
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()


def play_lesson_00(tab, address):
    tab.page.goto(address)
    run_all_cells(tab.page)
    drag_changes_the_picture(tab.explorers(notebooks.explorer_count(FIRST))[0])


def play_the_lecture(tab, address):
    page = tab.page
    page.goto(address)
    tab.explorers(notebooks.explorer_count("lecture"))
    expect(page.locator(".aa-slide .jp-MarkdownOutput", has_text="$")).to_have_count(0)
    assert page.locator(".aa-slide mjx-container").count() > 20
    for key in ("2", "Enter", "PageDown", "PageDown"):
        page.keyboard.press(key)
    drag_changes_the_picture(current(page).locator(".aa-explorer"))


def is_private(server):
    """It listens on loopback only, and wants its token."""
    for process in (server.process, *server.process.children(recursive=True)):
        listening = [c for c in process.net_connections() if c.status == psutil.CONN_LISTEN]
        assert {connection.laddr.ip for connection in listening} <= {"127.0.0.1"}
    address = urlsplit(server.opened)
    assert address.scheme == "http" and re.fullmatch(r"token=\w{32,}", address.query)
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        urllib.request.urlopen(f"http://{address.netloc}/api/kernels")
    refusal.value.close()
    with urllib.request.urlopen(address._replace(query="").geturl()) as reply:
        assert "/login" in reply.url
