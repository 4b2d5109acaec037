"""Replacing a file whole or not at all, so that a full disk never leaves half of one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A draft to write to. It takes the target's place if the block ends with no error."""
    draft = target.with_name(f".{target.name}.new")
    draft.touch()  # to fail now, and not after the work of the block
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
