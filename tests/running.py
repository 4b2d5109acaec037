"""Running a notebook's cells in this process, which is much quicker than in a kernel."""

import contextlib
import io
import re
from unittest import mock

import matplotlib

from tools.site.page import last_value

matplotlib.use("agg")

_watchers = []


@contextlib.contextmanager
def pictures_shown():
    """A list that gathers the matplotlib figures which `run_cell` shows meanwhile."""
    _watchers.append(shown := [])
    try:
        yield shown
    finally:
        _watchers.pop()


def _show():
    for shown in _watchers:
        shown.append(matplotlib.pyplot.gcf())
    matplotlib.pyplot.close()


def _closing_figures(source):
    """With no screen, `plt.show()` would warn, and leave its figure open."""
    if "plt.show" not in source:
        return contextlib.nullcontext()
    return mock.patch("matplotlib.pyplot.show", _show)


def run_cell(source, names):
    """The value of the cell's last line, and what it printed."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, _closing_figures(source):
        value = last_value(source, names)
    return value, printed.getvalue()


def solution_code(cell):
    found = re.search(r"```python\n(.*?)\n```", cell.source, re.DOTALL)
    return found and found[1]
