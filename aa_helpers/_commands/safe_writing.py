"""Writing files whole or not at all. Every command writes through `write_whole`."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class CannotWrite(Exception):
    """The message names the file and the cause."""


class ChangedMeanwhile(CannotWrite):
    """Someone else has written to the file since it was looked at."""


@dataclass(frozen=True)
class Target:
    """A file as it was when a command decided to write it."""

    path: Path
    content: bytes | None = None  # None if there was no such file

    @classmethod
    def at(cls, path: Path) -> "Target":
        with _blaming(path):
            return cls(path, path.read_bytes() if path.exists() else None)

    def check_writable(self) -> None:
        """To fail now, and not after the work."""
        with _blaming(self.path):
            draft = _draft_for(self.path)
            draft.touch(exist_ok=False)
            draft.unlink()


def write_whole(files: Mapping[Target, bytes]) -> None:
    """Write a draft of every file, and only then put the drafts in their places.

    So a full disk, an interrupt or a change by someone else leaves all the files as they were.
    """
    drafts: dict[Target, Path] = {}
    try:
        for target, content in files.items():
            with _blaming(target.path):
                drafts[target] = _draft_for(target.path)
                with drafts[target].open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())  # some disks say only now that they are full
                if target.path.exists():
                    shutil.copymode(target.path, drafts[target])
        for target in files:
            if Target.at(target.path) != target:
                raise ChangedMeanwhile(
                    f"{target.path} changed while the command ran, so it is kept"
                )
        for target, draft in drafts.items():
            with _blaming(target.path):
                draft.replace(target.path.resolve())
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()


def _draft_for(path: Path) -> Path:
    """In the same folder, since only there is a rename a single step."""
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return path.resolve().with_name(f".aa-{secrets.token_hex(6)}.draft")


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CannotWrite(f"cannot write to {path}: {error.strerror}") from error
