"""The README's examples print what their comments say, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

from tools import notebooks

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", README, re.DOTALL))
def test_an_example_runs_alone_and_prints_its_comment(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.split("# ")[1].split(",")[0].strip()


def test_every_notebook_is_linked_and_every_linked_file_exists():
    linked = set(re.findall(r"\]\(([^#)]+)[#)]", README))
    assert {f"notebooks/{name}.ipynb" for name in notebooks.names()} <= linked
    assert [name for name in linked if not (ROOT / name).exists()] == []
