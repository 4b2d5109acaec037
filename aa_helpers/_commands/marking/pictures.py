"""Write the pictures and PDFs that a class handed in to a folder, so that none stays in memory."""

import contextlib
import hashlib
import io
import warnings
from dataclasses import dataclass
from pathlib import Path

import PIL.ExifTags
import PIL.Image

from ..safe_writing import Target, write_whole

FOLDER_ENDING = "-answers_files"
_SHOWN = ("PNG", "JPEG", "GIF", "WEBP", "BMP")  # what every browser shows
_SIDEWAYS = (5, 6, 7, 8)  # the EXIF orientations of a camera that was held upright


@dataclass(frozen=True)
class Stored:
    name: str  # in the folder. It is made from the content, so no file is ever replaced
    size: tuple[int, int] | None  # in pixels, if it is a picture that a page can show


class PictureFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._added: set[str] = set()

    def add(self, content: bytes) -> Stored | None:
        """None if it is no picture and no PDF. Nothing else is safe to open with a click."""
        if not (kind := _kind(content)):
            return None
        ending, size = kind
        name = f"{hashlib.sha256(content).hexdigest()[:20]}.{ending}"
        if not (self.path / name).exists():
            with contextlib.suppress(OSError):  # writing will name the cause
                self.path.mkdir()
            self._added.add(name)
            write_whole({Target(self.path / name): content})
        return Stored(name, size)

    def keep_only(self, names: set[str]) -> None:
        """Of the files that this run added. An earlier page may still show the others."""
        for name in self._added - names:
            (self.path / name).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            self.path.rmdir()  # only if it is empty


def _kind(content: bytes) -> tuple[str, tuple[int, int] | None] | None:
    """The ending for its name, and its size."""
    if content.startswith(b"%PDF"):
        return "pdf", None
    if content[4:11] == b"ftyphei":  # an iPhone's photograph, which few browsers show
        return "heic", None
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # of its size: only the header is read
            PIL.Image.open(io.BytesIO(content), formats=_SHOWN) as image,
        ):
            kind = "jpeg" if image.format == "MPO" else str(image.format).lower()
            turned = kind == "jpeg" and image.getexif().get(PIL.ExifTags.Base.Orientation)
            width, height = image.size
    except (OSError, ValueError, SyntaxError, PIL.Image.DecompressionBombError):
        return None
    return kind, (height, width) if turned in _SIDEWAYS else (width, height)
