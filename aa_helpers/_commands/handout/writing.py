"""Make the handout: read the lecture's notebook, run it, and write the PDF file."""

import contextlib
import warnings
from pathlib import Path

import matplotlib.style

from ..safe_writing import Target, write_whole
from .pages import lecture_pdf
from .running import shown_by


def write_handout(lecture: Path, path: Path) -> list[str]:
    """Return any warnings. After a ValueError or a CannotWrite, the file is as it was."""
    target = Target.at(path)
    target.check_writable()
    with contextlib.chdir(lecture.parent):
        cells = [*shown_by(lecture)]
    # The lecture may have changed the working folder, and matplotlib's settings.
    with (
        contextlib.chdir(lecture.parent),
        matplotlib.style.context("default"),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        pdf = lecture_pdf(cells)
    write_whole({target: pdf})
    return [*dict.fromkeys(str(warning.message) for warning in caught)]
