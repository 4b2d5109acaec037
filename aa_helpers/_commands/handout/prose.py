"""Convert Markdown and HTML to lines of layout boxes (see boxes.py)."""

import base64
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import mistune
import numpy as np
import PIL.Image
import PIL.ImageOps
from bs4 import BeautifulSoup, NavigableString, Tag

from ..._figures.style import GREY, SLATE
from .boxes import Box, Look, beside, inset, rule, stacked, word
from .formulas import DEFINITION, formula

_FORMULA = re.compile(
    r"(?P<code>`+).*?(?P=code)|<(?P<raw>script|style|pre|code)\b.*?</(?P=raw)>|(?P<dollar>\\+\$)"
    r"|\$\$(?P<block>.+?)\$\$|\\\\\[(?P<block2>.+?)\\\\\]"
    r"|(?P<block3>\\begin\{(?P<name>[a-zA-Z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:(?!\n\s*\n)[^$\\]|\\.)+)\$|\\\\\((?P<inline2>.+?)\\\\\)",
    re.DOTALL,
)
_MARKDOWN = (
    mistune.create_markdown(  # it would take attachment: for harmful, and no link is followed
        renderer=mistune.HTMLRenderer(escape=False, allow_harmful_protocols=True),
        plugins=["table", "strikethrough"],
    )
)
_BLOCKS = {"p", "div", "details", "center", "figure", "figcaption", "dt", "dd"}
_HEADINGS = {"h1": 1.6, "h2": 1.3, "h3": 1.1, "h4": 1, "h5": 1, "h6": 1}
_LOOKS: dict[str, dict[str, Any]] = {
    **dict.fromkeys(["b", "strong", "th", *_HEADINGS], {"bold": True}),
    **dict.fromkeys(["i", "em"], {"italic": True}),
    **dict.fromkeys(["code", "kbd", "pre"], {"code": True}),
    "center": {"centred": True},
}


@dataclass(frozen=True)
class Stretch:
    """A picture, which takes the height that the words leave."""

    draw: Callable[[float], Box]
    rows: float = 1


Line = Box | Stretch


def parsed(text: str, markdown: bool = True) -> Tag:
    """Formulas become <tex> elements first, so that Markdown leaves their _ and * alone."""

    def shielded(found: re.Match[str]) -> str:
        kind = found.lastgroup or ""
        if not kind.startswith(("block", "inline")):
            return "$" if kind == "dollar" else found[0]
        return f'<tex {kind.rstrip("23")} source="{quote(found[kind])}"></tex>'

    text = _FORMULA.sub(shielded, text)
    tree = BeautifulSoup(f"<div>{_MARKDOWN(text) if markdown else text}</div>", "html.parser")
    for unseen in tree("script") + tree("style") + tree("summary"):
        unseen.extract()
    return tree


def share_macros(trees: Iterable[Tag]) -> None:
    """As in Jupyter, what one formula defines holds in those after it."""
    macros = ""
    for node in (node for tree in trees for node in tree("tex")):
        node["macros"] = macros
        macros += "".join(DEFINITION.findall(unquote(str(node["source"]))))


def lines(node: Tag, look: Look, width: float) -> list[Line]:
    """What is in an element, with its words wrapped."""
    done: list[Line] = []
    words: list[list[Box]] = [[]]  # boxes with no space between them stay together
    for piece in [*_pieces(node, look, width), []]:
        if isinstance(piece, list):
            done += [*wrapped([beside(w) for w in words if w], look, width), *piece]
            words = [[]]
        elif piece.ink != " ":
            words[-1].append(piece)
        elif words[-1]:
            words[-1].append(replace(piece, ink=None))
            words.append([])
    return done


def wrapped(words: list[Box], look: Look, width: float) -> Iterator[Box]:
    while words:
        fit = max(1, int((np.cumsum([w.width for w in words]) <= width + 1).sum()))
        yield aligned(beside(words[:fit]).within(width), width, look.centred)
        words = words[fit:]


def aligned(box: Box, width: float, centred: bool = True) -> Box:
    indent = (width - box.width) / 2 if centred else 0
    return box.moved(indent)


def _pieces(parent: Tag, outer: Look, width: float) -> Iterator[Box | list[Line]]:
    """A box belongs in a line, and a list is whole lines."""
    gap = Box(above=0.35 * outer.size)
    for node in parent.children:
        if type(node) is NavigableString:  # and not a comment
            spaced = re.sub(r"[ \t\r\n]+", " ", node)
            yield from (word(text, outer) for text in re.findall(r" |[^ ]+", spaced))
        if not isinstance(node, Tag):
            continue
        look = replace(outer, **_LOOKS.get(node.name, {}))
        match node.name:
            case "tex":
                inline = node.has_attr("inline")
                box = formula(unquote(str(node["source"])), str(node["macros"]), look, inline)
                yield box if inline else [gap, aligned(box.within(width), width), gap]
            case "sub" | "sup":
                small = word(node.get_text(), replace(look, size=0.7 * look.size))
                rise = look.size * (0.35 if node.name == "sup" else -0.15)
                yield replace(small, ink=None, parts=[(0, rise, small)])
            case "s" | "del":
                struck = word(node.get_text(), look)
                yield replace(struck, parts=[(0, 0.3 * look.size, rule(struck.width, look))])
            case "br":
                yield []
            case "hr":
                yield [rule(width, replace(look, colour=GREY))]
            case "pre":
                rows = node.get_text().expandtabs().rstrip().split("\n")
                yield [*(word(row, look).within(width) for row in rows), gap]
            case "ul" | "ol":
                yield [*_items(node, look, width)]
            case "blockquote":
                yield [stacked(_fixed(node, look, width - 60)).moved(30)]
            case "table":
                yield [*_table(node, look, width), gap]
            case "img" | "svg" | "video" | "audio" | "iframe":
                yield [_picture(node, look, width)]
            case name if name in _BLOCKS or name in _HEADINGS:
                inside = lines(node, replace(look, size=look.size * _HEADINGS.get(name, 1)), width)
                if name == "p" or name in _HEADINGS:
                    inside.append(gap)
                yield inside
            case _:
                yield from _pieces(node, look, width)


def _fixed(node: Tag, look: Look, width: float) -> list[Box]:
    """In a list or a table, a picture has a set height."""
    found = lines(node, look, width)
    return [line.draw(8 * look.size) if isinstance(line, Stretch) else line for line in found]


def _items(node: Tag, look: Look, width: float) -> Iterator[Box]:
    look, indent = replace(look, centred=False), 1.7 * look.size
    for number, item in enumerate(node("li", recursive=False), int(str(node.get("start", "1")))):
        sign = word(f"{number}." if node.name == "ol" else "•", look)
        first, *rest = _fixed(item, look, width - indent) or [Box()]
        yield beside([replace(sign, width=indent), first])
        yield from (line.moved(indent) for line in rest)
        yield Box(above=0.3 * look.size)


def _table(node: Tag, look: Look, width: float) -> Iterator[Box]:
    rows, look = [row(["th", "td"]) for row in node("tr")], replace(look, centred=False)

    def cell(tag: Tag, room: float) -> Box:
        return stacked(_fixed(tag, replace(look, bold=tag.name == "th"), room - look.size))

    wanted = np.zeros(max(map(len, rows), default=0))
    for row in rows:
        for column, tag in enumerate(row):
            wanted[column] = max(wanted[column], cell(tag, width).width + look.size)
    cap = width  # only the widest columns give way
    while (rooms := wanted.clip(max=cap)).sum() > width:
        cap *= 0.98
    for row in rows:
        cells = [replace(cell(tag, r), width=r) for tag, r in zip(row, rooms, strict=False)]
        line = rule(rooms.sum(), replace(look, colour=GREY))
        yield aligned(stacked([beside(cells), line]), width)


def _picture(node: Tag, look: Look, width: float) -> Line:
    """A file, or a data address. Nothing is fetched."""
    address = str(node.get("src", ""))
    data = re.match(r"data:[^,]*;base64,(.*)", address, re.DOTALL)
    try:
        content = base64.b64decode(data[1]) if data else Path(unquote(address)).read_bytes()
        if content.startswith(b"%PDF"):
            box, most = inset(content), 2.0
        else:
            image = PIL.ImageOps.exif_transpose(PIL.Image.open(io.BytesIO(content))).convert("RGBA")
            image.thumbnail((2400, 2400))
            asked = re.fullmatch(r"(\d+)(px)?", str(node.get("width")))
            box, most = Box(*image.size, ink=image), int(asked[1]) / image.width if asked else 1
    except (OSError, ValueError):
        name = (not data and address[:60]) or node.get("alt") or f"<{node.name}>"
        warnings.warn(
            f"{name} is left out: it is not a PNG, JPEG or GIF file on this computer", stacklevel=1
        )
        return word(f"[Not shown: {name}]", replace(look, colour=SLATE)).within(width)
    return Stretch(
        lambda height: aligned(box.within(width, height, most), width, width > 600),
        min(1, most * box.height / 300),
    )
