"""Read a notebook's cells into `Cell` objects, without the details that vary from run to run."""

import contextlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .._figures.saved_answers import records_in
from .source_copies import IN_CLONE, IN_COPY

# Outside a comment: check("name" or check(name="name"
_CHECK = re.compile(r"""^[^#\n]*?\bcheck\(\s*(?:name\s*=\s*)?["']([\w/-]+)["']""", re.MULTILINE)


@dataclass(frozen=True)
class Cell:
    number: int  # its place in the notebook, from 1
    kind: str
    source: str
    tags: tuple[str, ...]
    attachments: tuple[tuple[str, str], ...]  # of pasted pictures: media type, base64 data
    kept: tuple[dict[str, Any], ...] = ()  # its slider answers, unchecked
    was_live: bool = False  # it showed a widget
    images: tuple[str, ...] = ()  # the pictures among its outputs, in base64

    @property
    def checks(self) -> list[str]:
        """The names that this cell passes to `check`."""
        return _CHECK.findall(self.source) if self.kind == "code" else []


def read_cells(content: bytes) -> list[Cell]:
    """The cells that are not empty. A ValueError says why the content is no notebook."""
    if not content.strip():
        raise ValueError("the file is empty")
    if content.lstrip()[:1] == b"<":
        raise ValueError("the file is a web page, not a notebook")
    try:
        notebook = json.loads(content)
    except UnicodeError as error:
        raise ValueError("the file is damaged: it is not UTF-8 text") from error
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the file is damaged: it is not valid JSON ({error})") from error
    try:
        cells = [_cell(number, cell) for number, cell in enumerate(notebook["cells"], 1)]
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError("the file is damaged, or is not a notebook of format 4") from error
    # Running a notebook to its end with Shift+Enter leaves an empty cell there.
    return [cell for cell in cells if cell.source or cell.attachments]


def _cell(number: int, cell: dict[str, Any]) -> Cell:
    bundles = (cell.get("attachments") or {}).values()
    return Cell(
        number,
        str(cell["cell_type"]),
        "".join(cell["source"]).replace("\r\n", "\n").replace(IN_COPY, IN_CLONE).rstrip(),
        tuple((cell.get("metadata") or {}).get("tags") or ()),
        tuple((kind, "".join(data)) for bundle in bundles for kind, data in bundle.items()),
        tuple(record for record in records_in(cell) if record.get("time") != 0),
        "jupyter.widget-view" in str(cell.get("outputs")),
        images=tuple(_images(cell.get("outputs"))),
    )


def _images(outputs: Any) -> Iterator[str]:
    for output in outputs if isinstance(outputs, list) else ():
        with contextlib.suppress(AttributeError, KeyError, TypeError):
            kinds = [kind for kind in output["data"] if kind.startswith("image/")]
            if kinds:  # any others are the same picture
                yield "".join(output["data"][min(kinds)])
