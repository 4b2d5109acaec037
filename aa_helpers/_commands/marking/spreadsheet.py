"""The marks as a CSV file."""

import csv
import io
import re
import unicodedata

from ...exercises._catalogue import exercise_names
from .marks import Row, columns

# Where a formula could begin. In some countries a spreadsheet splits lines at semicolons.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")


def spreadsheet(rows: list[Row]) -> bytes:
    names, table = columns(rows), io.StringIO()
    writer = csv.writer(table)
    writer.writerow(["student", "file", *names, "total", "note"])
    for row in rows:
        states = [row.states.get(name, "") for name in names]
        who = _as_text(row.student), _as_text(row.file)
        writer.writerow([*who, *states, row.total, _as_text(row.note)])
    return table.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def could_be_ours(content: bytes) -> bool:
    """False for any other table, and for one to which the teacher has added a column."""
    heading = content.decode("utf-8-sig", "replace").partition("\n")[0].strip()
    found = re.fullmatch(r"(?:student,)?file,(.*)total,note", heading)  # once it had no student
    return not content or bool(found and {*found[1].split(",")[:-1]} <= {*exercise_names()})


def _as_text(words: str) -> str:
    return _FORMULA.sub(r"\1'", one_line(words))


def one_line(text: str) -> str:
    """Spell out line breaks, terminal codes and the undecodable bytes of file names."""
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in ("Cc", "Cs") else character
        for character in text
    )
