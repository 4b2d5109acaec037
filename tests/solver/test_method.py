"""The short file runs alone, is the solver's method, and is used where its docstring says."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import aa_helpers as aa
from aa_helpers import _method

SOURCE = Path(_method.__file__).read_text(encoding="utf-8")


def test_it_runs_without_the_package():
    code = "import sys; sys.modules['aa_helpers'] = sys.modules['scipy'] = None\n" + SOURCE
    code += "print(iterates(np.cos, [1, 2], 2, 12)[-1].round(8))"
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "-"], input=code.encode())
    assert printed.strip() == b"[0.73908513 0.73908513]"


@pytest.mark.parametrize("m", [0, 1, 3, None])
def test_a_copy_of_it_gives_the_iterates_of_anderson(m):
    copy, problem = {}, aa.problems.h_equation(20, 0.9)
    exec(SOURCE, copy)
    expected = aa.anderson(problem.q, problem.x0, m, max_iter=5, rtol=0).iterates
    np.testing.assert_allclose(copy["iterates"](problem.q, problem.x0, m, 5), expected, rtol=1e-10)


def test_the_solver_calls_its_step_except_in_the_two_cases_that_it_names(monkeypatch):
    widths, step = [], _method.step
    monkeypatch.setattr(_method, "step", lambda *a: widths.append(len(a[0]) - 1) or step(*a))

    def differences_seen(n):
        widths.clear()
        aa.anderson(lambda x: np.linspace(0, 0.9, n) * x, np.ones(n), 3, max_iter=5)
        return widths

    assert differences_seen(4096) == [0, 2, 3, 3]
    assert differences_seen(4097) == [0]
    widths.clear()
    accelerator, x = aa.Accelerator(2), Fraction(1)
    for _ in range(3):
        x = accelerator.step(x, 1 / (1 + x))
    assert widths == [0, 1, 2]
