"""Read the files that a class handed in, from a folder or a zip, without changing them."""

import base64
import contextlib
import io
import re
import zipfile
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import IO

from ..cells import Cell, read_cells
from ..releases import is_released
from ..safe_writing import CannotWrite
from ..source_copies import FOLDER
from .pictures import FOLDER_ENDING, PictureFolder, Stored
from .platforms import ROSTER, names_in_roster, owner_by_name

MAX_NOTEBOOKS = 5000
MAX_NOTEBOOK_MB, MAX_INNER_ZIP_MB = 50, 200
MAX_ZIP_DEPTH = 3

_NOTEBOOK = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)  # browsers add these endings
_OPENING = re.compile(rb'\s*{\s*"(cells|metadata|nbformat)')
_OUR_COPY = re.compile(rf"(^|/){FOLDER}/[\w/]+\.py$")
_OTHER_ARCHIVE = re.compile(r"\.(7z|rar|tar|tgz|tar\.\w+)$", re.IGNORECASE)
_CLUTTER = {"__MACOSX", "__pycache__", "site-packages", "Thumbs.db", "desktop.ini"}
_PICTURE_FILE = re.compile(r"\.(bmp|gif|heic|jfif|jpe?g|pdf|png|webp)$", re.IGNORECASE)
_DATA_ADDRESS = re.compile(r"data:[\w/+.-]+;base64,([A-Za-z0-9+/=\n]+)")
_PICTURE_MARKUP = re.compile(r"!\[[^\[\]]*\]\((attachment:[^)]*)?\)|<img [^<>]*src=\"\"[^<>]*>")
_LIKELY_ENCODINGS = ("gbk", "cp866", "cp850", "shift_jis")


@dataclass(frozen=True)
class Submission:
    """A notebook, or a file that should have given one."""

    name: str  # its path below the folder, through any zips
    cells: list[Cell]
    problem: str = ""  # why there are no cells
    # By the number of the cell. None is a picture that cannot be shown.
    pictures: dict[int, list[Stored | None]] = field(default_factory=dict)


@dataclass(frozen=True)
class OtherFile:
    name: str
    stored: Stored | None = None


@dataclass
class Pile:
    folder: PictureFolder = field(compare=False)
    submissions: list[Submission] = field(default_factory=list)
    other_files: list[OtherFile] = field(default_factory=list)
    roster: dict[str, str] = field(default_factory=dict)  # the students' names, by their folder
    garbled: dict[str, str] = field(default_factory=dict)  # advice, by the name of the file


class TooMany(Exception):
    """There are more notebooks than one run takes."""


def collect(place: Path, folder: PictureFolder, skipped: Collection[Path] = ()) -> Pile:
    """Read a folder, a zip or a single notebook. `skipped` are the teacher's files in a folder."""
    pile = Pile(folder)
    if place.is_dir():
        _add_folder(pile, place, "", {path.resolve() for path in skipped})
    elif not _NOTEBOOK.search(place.name) and place.is_file() and zipfile.is_zipfile(place):
        _add_zip(pile, "", place, depth=1)
    else:
        _add_file(pile, place.name, partial(_open, place), depth=0)
    pile.submissions.sort(key=lambda submission: submission.name.casefold())
    pile.other_files.sort(key=lambda file: file.name.casefold())
    return pile


def _is_clutter(part: str) -> bool:
    """Checkpoints and macOS's shadow files have the names of notebooks."""
    if part in _CLUTTER or part.startswith("._") or part.endswith(FOLDER_ENDING):
        return True
    hidden = part.startswith(".") and part not in (".", "..")
    return hidden and not (_NOTEBOOK.search(part) or owner_by_name(part))


def _open(path: Path) -> IO[bytes]:
    if not path.is_file():  # opening a pipe would wait for ever
        raise ValueError("it is a broken link, or not an ordinary file")
    return path.open("rb")


def _add_folder(pile: Pile, folder: Path, prefix: str, skipped: set[Path]) -> None:
    try:
        for path in sorted(folder.iterdir()):
            if _is_clutter(path.name) or folder.resolve() / path.name in skipped:
                continue
            if path.is_dir() and not path.is_symlink():
                _add_folder(pile, path, f"{prefix}{path.name}/", skipped)
            else:
                _add_file(pile, prefix + path.name, partial(_open, path), depth=0)
    except OSError as error:
        _add(pile, Submission(prefix or folder.name, [], f"cannot be read: {error.strerror}"))


def _add_zip(pile: Pile, prefix: str, source: Path | IO[bytes], depth: int) -> None:
    with zipfile.ZipFile(source) as archive:
        for entry in archive.infolist():
            name, advice = _entry_name(entry)
            if not name.endswith("/") and not any(map(_is_clutter, name.split("/"))):
                if advice := advice or pile.garbled.get(prefix.removesuffix("/"), ""):
                    pile.garbled[prefix + name] = advice
                _add_file(pile, prefix + name, partial(_open_entry, archive, entry), depth)


def _entry_name(entry: zipfile.ZipInfo) -> tuple[str, str]:
    """The name, and what to do if it is garbled."""
    name = entry.filename
    if not entry.flag_bits & 0x800:  # the zip does not say that it is UTF-8
        try:
            name = name.encode("cp437").decode()
        except UnicodeEncodeError:
            pass  # Python found the true name in an extra field
        except UnicodeDecodeError as error:
            return name, _advice(error.object)
    return name.replace("\\", "/"), ""


def _advice(name: bytes) -> str:
    readings = []
    for encoding in _LIKELY_ENCODINGS:
        with contextlib.suppress(UnicodeError):
            readings.append(f"{name.decode(encoding)} in {encoding}")
    return (
        f"the name may be garbled, since the zip does not give its encoding. It reads "
        f"{', or '.join(readings)}. Unpack the zip with `python -m zipfile --metadata-encoding "
        "ENCODING -e FILE.zip FOLDER`, and mark that folder"
    )


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.flag_bits & 1:
        raise ValueError("the zip has a password")
    return archive.open(entry)


def _add_file(pile: Pile, name: str, opener: Callable[[], IO[bytes]], depth: int) -> None:
    try:
        if _NOTEBOOK.search(name) or _begins_as_notebook(opener):
            _add(pile, _notebook(name, read_cells(_read(opener, MAX_NOTEBOOK_MB)), pile.folder))
        elif name.rpartition("/")[2] == ROSTER:
            pile.roster |= names_in_roster(_read(opener, MAX_NOTEBOOK_MB))
        elif name.lower().endswith(".zip"):
            if depth == MAX_ZIP_DEPTH:
                raise ValueError(f"nested zips are opened only {MAX_ZIP_DEPTH} levels deep")
            with opener() if depth == 0 else io.BytesIO(_read(opener, MAX_INNER_ZIP_MB)) as file:
                _add_zip(pile, f"{name}/", file, depth + 1)
        elif _OTHER_ARCHIVE.search(name):
            raise ValueError("only zip archives are opened; unpack this one")
        elif not _OUR_COPY.search(name):
            pile.other_files.append(OtherFile(name, _stored(name, opener, pile.folder)))
    except (TooMany, CannotWrite):
        raise
    except ValueError as error:
        _add(pile, Submission(name, [], str(error)))
    except Exception as error:  # noqa: BLE001 - each of zip's decompressors has its own errors
        _add(pile, Submission(name, [], f"the file is damaged or cannot be read: {error}"))


def _notebook(name: str, cells: list[Cell], folder: PictureFolder) -> Submission:
    """Its pictures go to the folder, and only its text is kept."""
    texts, pictures = [], {}
    for cell in cells:
        source, found = cell.source, [data for _, data in cell.attachments]
        if cell.kind != "code":
            found += _DATA_ADDRESS.findall(source)
            if found:
                source = _PICTURE_MARKUP.sub("", _DATA_ADDRESS.sub("", source)).rstrip()
        elif not (cell.was_live or cell.checks or is_released(cell)):
            found += cell.images
        if found:
            pictures[cell.number] = [_pasted(data, folder) for data in found]
        texts.append(replace(cell, source=source, attachments=(), images=()))
    return Submission(name, texts, pictures=pictures)


def _pasted(data: str, folder: PictureFolder) -> Stored | None:
    try:
        return folder.add(base64.b64decode(data))
    except ValueError:
        return None


def _stored(name: str, opener: Callable[[], IO[bytes]], folder: PictureFolder) -> Stored | None:
    try:
        return folder.add(_read(opener, MAX_NOTEBOOK_MB)) if _PICTURE_FILE.search(name) else None
    except ValueError:  # it is too large, and is only named
        return None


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
