"""Typeset a LaTeX formula as a layout box (see boxes.py).

It uses ziamath, because matplotlib cannot typeset matrices or aligned equations.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import ziamath
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from .boxes import Box, Look, word

_ENLARGED = 1.15  # its letters are smaller than those of the text
_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "Z": Path.CLOSEPOLY}
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
# What ziamath lacks or sets badly, in terms of what it sets well.
_REWRITTEN: dict[str, Any] = {
    rf"\\text{_GROUP}": lambda text: re.sub(r"\$(.+?)\$|(\\[%_&#,])", r"}\1\2\\text{", text[0]),
    r"\\(begin|end)\{equation\*?\}|\\label\{.*?\}|\\nonumber|\\notag|\\text\{\}": "",
    r"\\(begin|end)\{(align|aligned|gather|gathered|eqnarray|multline)\*?\}": r"\\\1{align*}",
    r"(\\math[a-z]+) +(\w)": r"\1{\2}",
    r"\\(det|dim|ker|deg|gcd)(?![a-z])": r"\\operatorname{\1}",
    r"(?<=[\w}])\s*(?=\\operatorname)|(\\operatorname\{\w+\})\s*(?=[a-zA-Z]|\\[a-zA-Z])": r"\1\\,",
    r"\\[lr]Vert": r"\\|",
    r"\\[lr]vert": "|",
    r"\\[bB]igg?[lr]?\s*(?=\\)": "",
    r"\\bmod": r"\\;\\text{mod}\\;",
    r"\\tag\*?\{(.*?)\}": r"\\qquad\\text{(\1)}",
}
DEFINITION = re.compile(
    r"\\(?:newcommand|DeclareMathOperator|def)\{?\\[a-zA-Z]+\}?(?:\[\d\]|#\d)*" + _GROUP
)


@cache
def formula(tex: str, macros: str, look: Look, inline: bool) -> Box:
    if not DEFINITION.sub("", tex).strip():
        return Box()
    ziamath.config.svg2 = False  # plain outlines, with no references between them
    known = f"{macros} {tex}"
    for old, new in _REWRITTEN.items():
        known = re.sub(old, new, known)
    try:
        math = ziamath.Latex(known, _ENLARGED * look.size, inline=inline, margin=0)
        svg = math.svgxml()
    except Exception as error:  # its parser's errors have no common class
        raise ValueError(f"the formula ${tex}$ cannot be typeset") from error
    letters = unicodedata.normalize("NFKC", "".join(math.mathml.itertext()))
    if unknown := re.search(r"\\\S+", " ".join(math.mathml.itertext())):
        raise ValueError(f"the formula ${tex}$ cannot be typeset: {unknown[0]} is not known")
    left, top, width, height = map(float, svg.attrib["viewBox"].split())
    outline = Path.make_compound_path(*_outlines(svg)).transformed(Affine2D().scale(1, -1))
    # Unseen, for searching and for reading aloud.
    unseen = word(letters, replace(look, colour="none")).within(width)
    parts = [(1 - left, 0, Box(ink=outline, look=look)), (0, 0, unseen)]
    return Box(width + 2, 2 - top, 2 + top + height, parts=parts)


def _outlines(svg: Element) -> Iterator[Path]:
    for shape in svg.iter("path"):
        points, codes = [], []
        for letter, numbers in re.findall(r"([MLQZ])([^MLQZ]*)", shape.attrib["d"]):
            pairs = np.array(numbers.replace(",", " ").split() or [0, 0], float).reshape(-1, 2)
            points += [*pairs]
            codes += [_CODES[letter]] * len(pairs)
        yield Path(points, codes)
    for shape in svg.iter("rect"):
        box = Bbox.from_bounds(*(float(shape.attrib[k]) for k in ("x", "y", "width", "height")))
        if "stroke" in shape.attrib:  # a frame: the inner outline runs backwards, and cuts a hole
            yield Path(box.padded(-1).corners()[[0, 2, 3, 1, 0]], closed=True)
        if box.height:
            yield Path(box.corners()[[0, 1, 3, 2, 0]], closed=True)
