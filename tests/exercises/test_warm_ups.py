"""How warm-ups are checked. Each lesson's test in tests/prose computes its answer."""

import re
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from aa_helpers.exercises import warm_up
from aa_helpers.exercises._warm_ups import OTHERWISE, TOLERANCE, WARM_UPS
from tools import notebooks


def test_each_lesson_of_the_paper_has_one_with_a_worked_answer():
    names = []
    for lesson in notebooks.lesson_names()[1:12]:
        cells = notebooks.source_cells(lesson)
        (place,) = (n for n, c in enumerate(cells) if "warm-up" in c.metadata.get("tags", []))
        names += re.findall(r'^warm_up\("(.*)", ""\)', cells[place].source)
        assert "**Warm-up**" in cells[place - 1].source
        assert cells[place + 1].source.startswith("<details>\n<summary>Worked answer")
    assert names == list(WARM_UPS)


@pytest.mark.parametrize("name", WARM_UPS)
def test_only_the_answer_is_right_and_each_usual_mistake_gets_its_hint(name):
    answer, mistakes = WARM_UPS[name].answer, WARM_UPS[name].mistakes
    assert warm_up(name, f"{float(answer):.2f}").state == "right"
    assert warm_up(name, answer + 0.011) == OTHERWISE
    for number, hint in mistakes.items():
        reply = warm_up(name, number)
        assert (reply.state, reply.text) == ("wrong", hint)
    assert all(abs(a - b) > 2 * TOLERANCE for a, b in combinations([answer, *mistakes], 2))


@pytest.mark.parametrize("typed", ["0.2", " 1/5 ", "0,2", "2e-1", Fraction(1, 5), np.float32(0.2)])
def test_a_number_may_be_written_in_any_usual_way(typed):
    assert warm_up("best-beta", typed).state == "right"


@pytest.mark.parametrize("typed", ["β", "1/0", "nan", "print(1)", [0.2], None, np.nan, "inf"])
def test_what_is_no_number_is_wrong_and_no_error(typed):
    assert warm_up("best-beta", typed).state == "wrong"


def test_an_empty_answer_is_not_started_and_a_mistyped_name_is_an_error():
    assert warm_up("best-beta", " ").state == "untouched"
    with pytest.raises(ValueError, match="there are best-beta"):
        warm_up("best", 1)
