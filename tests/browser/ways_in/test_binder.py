import os
import re
import secrets

import front_door

from tools import servers

BASE = "/user/owner-repo-a1b2c3/"


def test_the_manuals_two_links(tmp_path, tab):
    """By repo2docker's steps. Binder adds its server's address and a token to a link's urlpath."""
    home = front_door.repository(tmp_path / "jovyan")
    image = front_door.Environment(tmp_path / "image")
    image.pip("install", "-r", "binder/requirements.txt", cwd=home)
    image.pip("check")
    inside = {"HOME": str(home), "PATH": f"{image.bin}{os.pathsep}{os.environ['PATH']}"}
    front_door.run("bash", "binder/postBuild", cwd=home, env=os.environ | inside)

    port, token = servers.free_port(), secrets.token_hex(16)
    start = [image.bin / "jupyter-lab", "--ip=127.0.0.1", f"--port={port}", "--no-browser"]
    start += ["--allow-root", f"--ServerApp.base_url={BASE}", f"--IdentityProvider.token={token}"]
    lessons, lecture = (
        f"http://127.0.0.1:{port}{BASE}{path}?token={token}"
        for path in re.findall(r"https://mybinder\.org/\S+\?urlpath=([^`]+)", front_door.MANUAL)
    )
    with servers.running(start, tmp_path / "log", home, inside):
        servers.await_port(port)
        front_door.play_lesson_00(tab, lessons)
        front_door.play_the_lecture(tab, lecture)
        bare = tab.page.request.get(f"http://127.0.0.1:{port}{BASE}?token={token}")
        assert f"{BASE}lab/tree/notebooks/{front_door.FIRST}" in bare.url
        tab.page.goto("about:blank")
