"""Students' copies and the site link to source files. data/linked_sources.txt never loses a line.

Each line has a link as a clone holds it, and then as a student's copy does.
"""

from pathlib import Path

import pytest

from aa_helpers._commands import lessons, source_copies
from tools import book, notebooks

DATA = Path(__file__).parents[1] / "data"
LINKS = [tuple(line.split()) for line in (DATA / "linked_sources.txt").read_text().splitlines()]


def broken(links, folder):
    """The links with no source file, no reading copy or no page, when no lesson has any link."""
    lessons.copy_lessons(folder / "student", solutions=True)
    book.write_source_pages([], folder / "book")
    found = []
    for in_clone, in_copy in links:
        source = notebooks.FOLDER / in_clone
        copy = folder / "student" / in_copy
        page = folder / "book" / f"{in_clone.removeprefix('../')}.md"
        exist = source.is_file() and copy.is_file() and page.is_file()
        if not exist or not all(source.read_bytes() in file.read_bytes() for file in (copy, page)):
            found.append(in_clone)
    return found


@pytest.fixture
def no_lessons(monkeypatch):
    monkeypatch.setattr(lessons, "lessons", list)


def test_every_released_link_leads_somewhere_though_no_lesson_has_it(tmp_path, no_lessons):
    assert broken(LINKS, tmp_path) == []


def test_a_file_that_is_gone_or_is_not_handed_out_is_noticed(tmp_path, no_lessons):
    links = [(f"../aa_helpers/{name}", f"mathematics/{name}") for name in ("_gone.py", "_memo.py")]
    assert broken(links, tmp_path) == ["../aa_helpers/_gone.py", "../aa_helpers/_memo.py"]


def test_the_list_holds_every_link_of_the_released_notebooks():
    linked = set()
    for path in (DATA / "released").rglob("*.ipynb"):
        linked.update(source_copies.linked(path.read_text(encoding="utf-8")))
    assert {(f"../aa_helpers/{name}", f"mathematics/{name}") for name in linked} == set(LINKS)


def test_a_new_link_is_handed_out_too():
    assert "_memo.py" not in source_copies.handed_out([])
    assert "_memo.py" in source_copies.handed_out(["[the cache](../aa_helpers/_memo.py)"])
