import sys

import front_door
from front_door import Environment, is_private, play_lesson_00, play_the_lecture

from tools import servers

AWKWARD = "José y María"


def test_from_a_clone_in_a_folder_with_spaces_and_accents(tmp_path, tab, monkeypatch):
    clone = front_door.repository(tmp_path / AWKWARD)
    with servers.launched([sys.executable, "run.py"], clone, tmp_path) as server:
        # As if iCloud had hidden them, or the locale could not read them.
        for pointer in (clone / ".venv").rglob("*.pth"):
            pointer.unlink()
        play_lesson_00(tab, server.opened)
        is_private(server)
        tab.page.goto("about:blank")

    # The next day: a newer course, and no network.
    with (clone / "aa_helpers" / "problems.py").open("a") as source:
        source.write("NEWER = True\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    with servers.launched([sys.executable, "run.py", "--present"], clone, tmp_path) as server:
        play_the_lecture(tab, server.opened)
        is_private(server)
        tab.page.goto("about:blank")
    newer = "from aa_helpers.problems import NEWER"
    front_door.run(clone / ".venv" / "bin" / "python", "-I", "-c", newer)


def test_from_a_wheel_and_from_a_git_address(tmp_path, tab):
    clone, work = front_door.repository(tmp_path / "clone"), tmp_path / AWKWARD
    front_door.run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=clone)
    environment = Environment(work / "env")
    command = environment.bin / "aa-lessons"

    environment.pip("install", *(clone / "dist").glob("*.whl"))
    with servers.launched([command], work, tmp_path) as server:
        play_lesson_00(tab, server.opened)
        tab.page.goto("about:blank")

    environment.pip("uninstall", "--yes", "aa-helpers")
    environment.pip("install", f"git+{clone.as_uri()}")
    clone.rename(tmp_path / "gone")
    with servers.launched([command, "Vorträge", "--present"], work, tmp_path) as server:
        play_the_lecture(tab, server.opened)
        tab.page.goto("about:blank")
