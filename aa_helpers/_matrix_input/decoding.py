"""Decode bytes into lines of text, removing comments and replacing typographic characters."""

import codecs
import io
import re
from collections.abc import Iterator

from .limits import MAX_LINES, check_count

Line = tuple[int, str]  # its number in the input, and its text

_MARKS = (  # UTF-32 first, because its mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d", "-"),
    **dict.fromkeys("\xa0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\x1a", ""),
    **dict.fromkeys("\x0b\x0c\x85\u2028\u2029", "\n"),
    **dict.fromkeys("\u2044\u2215", "/"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict(zip("０１２３４５６７８９．，；＋／［］", "0123456789.,;+/[]", strict=True)),
    **dict(zip("⎡⎢⎣⎤⎥⎦", "[[[]]]", strict=True)),  # SymPy's display
    "\u2026": "...",
}
# One such character would make Python store the whole text in four bytes a character.
_ASTRAL = re.compile("[\U00010000-\U0010ffff]+")
_CHUNK = 2**18

# Excel's #N/A, #DIV/0! and #### (in any language) stand for cells, and "50 %" is a value.
_HASH = r"#(?!NV\b|\w[/.]\w\b|[^\sa-z]{2,14}[!?]|#{2,40}[,;\t] ?[-+\d#]|#{2,40}$)"
_COMMENT_LINE = re.compile(rf"[ \t]*(?:{_HASH}|%|//|```|[-=_#*]{{4,}}[ \t,;]*$)")
_COMMENT_AT_END = re.compile(rf"(?<=[ \t;\[\]),])(?:{_HASH}(?![,;\t])|%(?= {{0,9}}[^\W\d]))")


def decode(data: bytes) -> str:
    """Decode a text file, with every line ending as a newline."""
    encoding = _marked_encoding(data)
    try:
        text = _decode_as(data, encoding or "utf-8", "strict")
    except UnicodeError as error:
        if encoding:
            raise ValueError(f"The file is damaged: it is not valid {encoding} text.") from error
        text = ""
    # Numbers are ASCII in every legacy code page, so a wrong guess can garble only labels.
    text = text or _decode_as(data, encoding or "cp1252", "replace")
    if "\0" in text:
        raise ValueError("The file is neither text nor a .mtx, .npy, .npz or .mat file.")
    check_count(text.count("\n"), MAX_LINES, "lines")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that comes with each ASCII character.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str, errors: str) -> str:
    chunks = []
    with io.TextIOWrapper(io.BytesIO(data), encoding, errors) as stream:
        while chunk := stream.read(_CHUNK):
            for fancy, plain in _PLAIN.items():  # much faster than str.translate
                chunk = chunk.replace(fancy, plain)
            chunks.append(chunk if chunk.isascii() else _ASTRAL.sub("\ufffd", chunk))
    return "".join(chunks)


def content_lines(text: str) -> Iterator[Line]:
    """Yield the lines that hold more than comments and separators, one at a time."""
    number, position = 1, 0
    for match in re.finditer(r"[^\n]+", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        line = match[0]
        if _COMMENT_LINE.match(line):
            continue
        if ("#" in line or "%" in line) and (comment := _COMMENT_AT_END.search(line)):
            # A mark inside a quoted label starts no comment.
            inside_quotes = line.count('"', 0, comment.start()) % 2
            line = line if inside_quotes else line[: comment.start()]
        if line.strip(' \t,;|"'):
            yield number, line
