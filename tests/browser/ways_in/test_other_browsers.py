import sys

import walk

from tools import servers


def test_a_lesson_and_the_slides(window, tmp_path):
    lessons = [sys.executable, "-m", "aa_helpers._commands.lessons"]
    with servers.launched(lessons, tmp_path, tmp_path) as server:
        window.visit(server.opened)
        window.wait_for("return document.body.textContent.includes('| Idle')")
        window.click(".lm-MenuBar-itemLabel", "Run")
        window.click(".lm-Menu-itemLabel", "Run All Cells")
        window.wait_for("return document.querySelectorAll('.aa-explorer').length === 3")
        walk.through_a_lesson(window)
        window.visit("about:blank")
    with servers.launched([*lessons, "--present"], tmp_path, tmp_path) as server:
        window.visit(server.opened)
        walk.through_the_slides(window)
