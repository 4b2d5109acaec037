import json
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference():
    """Values computed from the definition of AA(m) in exact or 300-digit arithmetic."""
    return json.loads((Path(__file__).parent / "data" / "reference.json").read_text())
