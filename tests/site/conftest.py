import os
from pathlib import Path

import pytest

from tools.site.__main__ import build
from tools.site.serve import served


@pytest.fixture(scope="session")
def site(tmp_path_factory, chromium):
    """The site named by SITE, or else one built here from the Pyodide release named by PYODIDE."""
    built, release = os.environ.get("SITE"), os.environ.get("PYODIDE")
    if not (built or release):
        pytest.skip("no Pyodide: run `python run.py site`, and set SITE=build/site")
    if built:
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("site") / "site"
    build(folder, Path(release))
    return folder


@pytest.fixture(scope="session")
def address(site):
    with served(site) as base:
        yield base
