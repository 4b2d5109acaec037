"""Copy the source files that the lessons link to into a folder beside the notebooks.

Jupyter cannot serve files above its root folder, so the links must point to these copies.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from zlib import crc32

from .safe_writing import Target, write_whole

IN_CLONE, IN_COPY, FOLDER = "](../aa_helpers/", "](mathematics/", "mathematics"
_NOTE = b"# A copy for reading: changing it changes no figure. (%08x)\n"

# Students keep their copies, so a file that a released lesson linked to is always handed out.
LINKED_BY_RELEASES = (
    "_applications/death_notices.py",
    "_applications/failures.py",
    "_applications/nonlinear.py",
    "_applications/practice.py",
    "_applications/splittings.py",
    "_least_squares.py",
    "_method.py",
    "_polynomials.py",
    "_recurrence.py",
    "_solver/safeguard.py",
    "_theory/area.py",
    "_theory/atlas.py",
    "_theory/factors.py",
    "_theory/floating_point.py",
    "_theory/gain.py",
    "_theory/gmres.py",
    "_theory/many_runs.py",
    "_theory/momentum.py",
    "_theory/multisecant.py",
    "_theory/one_step.py",
    "_theory/plane.py",
    "_theory/reflection.py",
    "_theory/regimes.py",
    "_theory/secant.py",
    "_theory/spectrum.py",
    "_theory/starts.py",
    "_theory/statements/any_window.py",
    "_theory/statements/window_one.py",
    "_theory/symmetric.py",
)


def linked(text: str) -> list[str]:
    """The files that a lesson's text links to, by their path within the package."""
    return re.findall(re.escape(IN_CLONE) + r"([\w/]+\.py)", text)


def handed_out(texts: Iterable[str]) -> dict[str, bytes]:
    """The content of each file that these texts, or any released lesson, link to."""
    names = set(LINKED_BY_RELEASES)
    for text in texts:
        names.update(linked(text))
    package = Path(__file__).parents[1]
    return {name: (package / name).read_bytes() for name in sorted(names)}


def copy_sources(lessons: Iterable[Path], folder: Path) -> None:
    """Write the reading copies that are missing, and renew those that nobody has edited."""
    texts = (lesson.read_text(encoding="utf-8") for lesson in lessons)
    for name, source in handed_out(texts).items():
        (folder / FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        copy = Target.at(folder / FOLDER / name)
        if copy.content is None or _is_unedited_and_outdated(copy.content, source):
            write_whole({copy: _NOTE % crc32(source) + source})


def _is_unedited_and_outdated(copy: bytes, source: bytes) -> bool:
    """An unedited copy matches the checksum in its first line."""
    note, newline, content = copy.partition(b"\n")
    return note + newline == _NOTE % crc32(content) and content != source
