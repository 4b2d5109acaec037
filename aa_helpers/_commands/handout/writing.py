"""From the lecture's file to the handout's."""

import contextlib
import errno
import os
import warnings
from pathlib import Path

import matplotlib.style

from ..safe_writing import replacing
from .pages import lecture_pdf
from .running import shown_by


def write_handout(lecture: Path, target: Path) -> list[str]:
    """Return any warnings. After a ValueError or an OSError, the target is as it was."""
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with replacing(target) as draft:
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
        draft.write_bytes(pdf)
    return [*dict.fromkeys(str(warning.message) for warning in caught)]
