import json
import os
from pathlib import Path

import pytest

from tools import browser, other_browsers


@pytest.fixture(scope="session")
def reference():
    """Values computed from the definition of AA(m) in exact or 300-digit arithmetic."""
    return json.loads((Path(__file__).parent / "data" / "reference.json").read_text())


def _do_without(what):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"no browser: install {what}")


@pytest.fixture(scope="session")
def chromium():
    if not browser.chromium():
        _do_without("Chromium or Chrome, or set CHROMIUM to its path")


@pytest.fixture
def tab(chromium):
    with browser.browser_tab() as opened:
        yield opened
        assert opened.problems == []


@pytest.fixture(params=["firefox", "webkit"])
def window(request):
    if packages := other_browsers.missing(request.param):
        _do_without(packages)
    with other_browsers.window(request.param) as opened:
        yield opened
