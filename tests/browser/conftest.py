import pytest

from aa_helpers._commands.lessons import copy_lessons
from tools import servers


@pytest.fixture(scope="module")
def folder(tmp_path_factory, chromium):
    path = tmp_path_factory.mktemp("lessons")
    copy_lessons(path, solutions=True)
    return path


@pytest.fixture(scope="module")
def lab(folder):
    with servers.serve(folder) as server:
        yield server
