"""Finding the notebooks in a folder or a zip. Nothing is unpacked to disk, or written."""

import contextlib
import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

from ..cells import Cell, read_cells
from ..source_copies import FOLDER

MAX_NOTEBOOKS = 5000
MAX_NOTEBOOK_MB, MAX_INNER_ZIP_MB = 50, 200
MAX_ZIP_DEPTH = 3

_NOTEBOOK = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)  # browsers add these endings
_OPENING = re.compile(rb'\s*{\s*"(cells|metadata|nbformat)')
_OUR_COPY = re.compile(rf"(^|/){FOLDER}/[\w/]+\.py$")
_OTHER_ARCHIVE = re.compile(r"\.(7z|rar|tar|tgz|tar\.\w+)$", re.IGNORECASE)
_CLUTTER = {"__MACOSX", "__pycache__", "site-packages", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class Submission:
    name: str  # its path below the folder, through any zips
    cells: list[Cell]
    problem: str = ""  # why there are no cells


@dataclass
class Pile:
    submissions: list[Submission] = field(default_factory=list)
    other_files: list[str] = field(default_factory=list)


class TooMany(Exception):
    """There are more notebooks than one run takes."""


def collect(place: Path) -> Pile:
    """Read a folder, a zip or a single notebook."""
    pile = Pile()
    if place.is_dir():
        _add_folder(pile, place, "")
    elif not _NOTEBOOK.search(place.name) and place.is_file() and zipfile.is_zipfile(place):
        _add_zip(pile, "", place, depth=1)
    else:
        _add_file(pile, place.name, partial(_open, place), depth=0)
    pile.submissions.sort(key=lambda submission: submission.name.casefold())
    return pile


def _is_clutter(part: str) -> bool:
    """Checkpoints and macOS's shadow files have the names of notebooks."""
    hidden = part.startswith(".") and part not in (".", "..")
    return part in _CLUTTER or part.startswith("._") or (hidden and not _NOTEBOOK.search(part))


def _open(path: Path) -> IO[bytes]:
    if not path.is_file():  # opening a pipe would wait for ever
        raise ValueError("it is a broken link, or not an ordinary file")
    return path.open("rb")


def _add_folder(pile: Pile, folder: Path, prefix: str) -> None:
    try:
        for path in sorted(folder.iterdir()):
            if _is_clutter(path.name):
                continue
            if path.is_dir() and not path.is_symlink():
                _add_folder(pile, path, f"{prefix}{path.name}/")
            else:
                _add_file(pile, prefix + path.name, partial(_open, path), depth=0)
    except OSError as error:
        _add(pile, Submission(prefix or folder.name, [], f"cannot be read: {error.strerror}"))


def _add_zip(pile: Pile, prefix: str, source: Path | IO[bytes], depth: int) -> None:
    with zipfile.ZipFile(source) as archive:
        for entry in archive.infolist():
            name = _entry_name(entry)
            if not name.endswith("/") and not any(map(_is_clutter, name.split("/"))):
                _add_file(pile, prefix + name, partial(_open_entry, archive, entry), depth)


def _entry_name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename.replace("\\", "/")
    if not entry.flag_bits & 0x800:  # some programs write UTF-8 names without saying so
        with contextlib.suppress(UnicodeError):
            return name.encode("cp437").decode()
    return name


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.flag_bits & 1:
        raise ValueError("the zip has a password")
    return archive.open(entry)


def _add_file(pile: Pile, name: str, opener: Callable[[], IO[bytes]], depth: int) -> None:
    try:
        if _NOTEBOOK.search(name) or _begins_as_notebook(opener):
            _add(pile, Submission(name, read_cells(_read(opener, MAX_NOTEBOOK_MB))))
        elif name.lower().endswith(".zip"):
            if depth == MAX_ZIP_DEPTH:
                raise ValueError(f"zips are opened only {MAX_ZIP_DEPTH} deep")
            with opener() if depth == 0 else io.BytesIO(_read(opener, MAX_INNER_ZIP_MB)) as file:
                _add_zip(pile, f"{name}/", file, depth + 1)
        elif _OTHER_ARCHIVE.search(name):
            raise ValueError("only zip archives are opened; unpack this one")
        elif not _OUR_COPY.search(name):
            pile.other_files.append(name)
    except TooMany:
        raise
    except ValueError as error:
        _add(pile, Submission(name, [], str(error)))
    except Exception as error:  # noqa: BLE001 - each of zip's decompressors has its own errors
        _add(pile, Submission(name, [], f"the file is damaged or cannot be read: {error}"))


def _begins_as_notebook(opener: Callable[[], IO[bytes]]) -> bool:
    with opener() as file:  # without what UTF-16 or a byte-order mark adds
        return bool(_OPENING.match(file.read(200).translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def _read(opener: Callable[[], IO[bytes]], megabytes: int) -> bytes:
    with opener() as file:
        content = file.read(megabytes * 10**6 + 1)
    if len(content) > megabytes * 10**6:
        raise ValueError(f"the file is larger than {megabytes} MB")
    return content


def _add(pile: Pile, submission: Submission) -> None:
    if len(pile.submissions) == MAX_NOTEBOOKS:
        raise TooMany(f"there are more than {MAX_NOTEBOOKS} notebooks; mark them in parts")
    pile.submissions.append(submission)
