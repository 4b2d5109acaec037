"""Recognising the course's own cells, in every version of each lesson that has been released."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .cells import Cell

RECORD = Path(__file__).with_name("releases.jsonl")
_DIGITS = 12
_LONGEST_CELL = 20_000  # characters; no lesson has a longer one


@dataclass(frozen=True)
class Release:
    """One version of one lesson."""

    lesson: str
    exercises: tuple[str, ...]
    cells: tuple[str, ...]  # fingerprints, in order
    solutions: tuple[str, ...]  # those of the cells that a homework copy leaves out

    @property
    def homework(self) -> tuple[str, ...]:
        return tuple(cell for cell in self.cells if cell not in self.solutions)


@cache
def releases() -> list[Release]:
    rows = (json.loads(line).values() for line in RECORD.read_text(encoding="utf-8").splitlines())
    return [Release(name, *(tuple(words.split()) for words in lists)) for name, *lists in rows]


def fingerprints(cells: list[Cell]) -> tuple[str, ...]:
    texts = (_encoded(f"{cell.kind}\n{cell.source}") for cell in cells)
    return tuple(hashlib.sha256(text).hexdigest()[:_DIGITS] for text in texts)


def is_released(cell: Cell) -> bool:
    return fingerprints([cell])[0] in _released_cells()


def split_released(cell: Cell) -> tuple[str, str]:
    """The longest start of a cell that is a whole cell of the course, and what was typed after."""
    if is_released(cell):
        return cell.source, ""
    digest, end = hashlib.sha256(_encoded(f"{cell.kind}\n")), 0
    for length, character in enumerate(cell.source[:_LONGEST_CELL], 1):
        digest.update(_encoded(character))
        if digest.hexdigest()[:_DIGITS] in _released_cells():
            end = length
    return cell.source[:end], cell.source[end:]


@cache
def _released_cells() -> set[str]:
    return {cell for release in releases() for cell in release.cells}


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")  # JSON can hold half a surrogate pair
