"""Names that readers' programs and links use: the keys of `Explorer.data`, and the headings."""

import json
import re
from pathlib import Path

import pytest
from lessons import opened

from tools import notebooks

RELEASED = json.loads((Path(__file__).parents[1] / "data" / "released_names.json").read_bytes())


def headings(name):
    text = "\n".join(c.source for c in notebooks.source_cells(name) if c.cell_type == "markdown")
    return re.findall(r"^#{2,} (.*)", text, re.MULTILINE)


@pytest.mark.parametrize("name", RELEASED["data"])
def test_a_figure_keeps_the_names_of_its_data(name):
    assert set(RELEASED["data"][name]) - set(opened(name).data) == set()


@pytest.mark.parametrize("name", RELEASED["headings"])
def test_a_lesson_keeps_its_headings_since_each_is_an_address_on_the_site(name):
    assert set(RELEASED["headings"][name]) - set(headings(name)) == set()
