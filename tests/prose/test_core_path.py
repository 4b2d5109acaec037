"""The core path can be read alone, and each of its lessons leads to the next."""

import re
from itertools import pairwise

from tools import notebooks

CORE = ["00", "01", "02", "04", "08", "17"]


def text_of(number):
    (name,) = (name for name in notebooks.lesson_names() if name.startswith(number))
    return "\n".join(cell.source for cell in notebooks.source_cells(name))


def linked_lessons(text):
    return re.findall(r"\]\((\d\d)_\w+\.ipynb", text)


def test_it_is_the_path_on_the_map():
    listed = text_of("00").split("**The core path**")[1].split("**")[0]
    assert linked_lessons(listed) == CORE[1:]


def test_next_offers_it_first():
    for lesson, following in pairwise(CORE):
        assert (
            linked_lessons(text_of(lesson).split("**Next on the core path:**")[1])[0] == following
        )


def test_a_core_lesson_needs_only_earlier_core_lessons():
    for place, lesson in enumerate(CORE[1:], start=1):
        needs = re.search(r"\*\*You need\*\*.*", text_of(lesson))[0]
        assert set(linked_lessons(needs)) <= set(CORE[:place])
