"""Join the JavaScript files in web/ into one script, and read the stylesheets."""

import re
from functools import cache
from pathlib import Path

_WEB = Path(__file__).with_name("web")
_IMPORT = re.compile(r'^import [^;]*? from "(\.[\w./]+\.js)";\n', re.MULTILINE)


def stylesheet(name: str) -> str:
    return (_WEB / f"{name}.css").read_text(encoding="utf-8")


@cache
def script(entry: str, folder: Path = _WEB) -> str:
    """A module and all that it imports, joined: anywidget loads from a blob, where imports fail.

    So no two of the files may declare the same name at their top level.
    """
    sources: dict[Path, str] = {}

    def gather(file: Path) -> None:
        text = file.read_text(encoding="utf-8")
        for relative in _IMPORT.findall(text):
            if (imported := (file.parent / relative).resolve()) not in sources:
                gather(imported)
        sources[file] = _IMPORT.sub("", text)

    gather(folder / f"{entry}.js")
    return "".join(sources.values())
