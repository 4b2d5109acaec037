"""A Sphinx extension that lets a long formula wrap onto a second line on a narrow screen.

MathJax 3 never breaks a formula. So this splits the formula into pieces, which MathJax typesets
separately, and the browser wraps the line between them.
"""

import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_TOKEN = re.compile(r"\\(?:left|right|[Bb]ig)\b(?:\\?[^a-z]|\\[A-Za-z]+)|\\[A-Za-z]+|\\.|.", re.S)
_OPENS = re.compile(r"[{(\[]|\\\{|\\begin|\\left\b.*|\\big\(|\\lVert")
_CLOSES = re.compile(r"[})\]]|\\\}|\\end|\\right\b.*|\\big\)|\\rVert")
# Where to break, best first: between statements, before a relation, in a list, before a term.
_BREAKS = [{r"\quad", r"\qquad"}, {"=", r"\le", r"\ge", r"\to", ":"}, {r"\;"}, {"+", "-"}]
_BEFORE_A_SIGN = {"", "^", "_", ",", *_BREAKS[1], *_BREAKS[3]}  # after which - is not a minus
_ALIGNED = re.compile(r"\\begin\{aligned\}(.*)\\end\{aligned\}", re.S)
_CONTINUES = re.compile(r"[-+=<>]|\\(le|ge|approx|q?quad)\b")  # the row before it
_SHORT = 40  # characters of TeX, which always fit on a line


def _may_break_after(previous: str, level: int) -> bool:
    match level:
        case 0:  # between statements
            return True
        case 1:  # before a relation
            return previous != ""
        case 2:  # in a list
            return previous == ","
        case _:  # before a term
            return previous not in _BEFORE_A_SIGN


def pieces(tex: str, level: int) -> list[str]:
    """Cut before each of this level's tokens that is outside all brackets but big square ones."""
    found, depth, previous = [""], 0, ""
    for token in _TOKEN.findall(tex):
        if token in _BREAKS[level] and depth == 0 and _may_break_after(previous, level):
            found.append("{}")  # with something before it, a sign keeps its spacing
            previous = ""
        found[-1] += token
        if _OPENS.fullmatch(token):
            depth += 1
        if _CLOSES.fullmatch(token):
            depth -= 1
        if token.strip() not in ("", "{", "}", r"\;", r"\,"):
            previous = token
    return found


def in_one_line(tex: str) -> str:
    """An `aligned` environment cannot wrap, so join its rows. Any other formula is unchanged."""
    if not (aligned := _ALIGNED.fullmatch(tex)):
        return tex
    rows, depth = [""], 0
    for token in _TOKEN.findall(aligned[1]):
        depth += (token == r"\begin") - (token == r"\end")  # a matrix keeps its rows and columns
        if depth == 0 and token == "\\\\":
            rows.append("")
        elif depth > 0 or token != "&":
            rows[-1] += token
    first, *rest = (row.strip() for row in rows)
    return first + "".join(
        f" {row}" if _CONTINUES.match(row) else rf" \qquad {row}" for row in rest
    )


def wrapped(tex: str, style: str, level: int = 0) -> str:
    if len(tex) <= _SHORT or level == len(_BREAKS):
        return rf"\({style}{escape(tex)}\)"
    parts = pieces(tex, level)
    if level == 0:  # the gap goes between the boxes, where a new line swallows it
        parts = [re.sub(r"^\{\}\\q?quad", "", part) for part in parts]
    if len(parts) == 1:
        return wrapped(tex, style, level + 1)
    inner = "".join(f"<span>{wrapped(part, style, level + 1)}</span>" for part in parts)
    return f'<span class="aa-pieces aa-pieces-{level}">{inner}</span>'


def _write(writer: Any, node: nodes.Element) -> None:
    tag, style = ("div", r"\displaystyle ") if isinstance(node, nodes.math_block) else ("span", "")
    start = writer.starttag(node, tag, "", CLASS="math notranslate nohighlight")
    tex = in_one_line(node.astext().strip())
    writer.body.append(f"{start}{wrapped(tex, style)}</{tag}>")
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.registry.html_inline_math_renderers["mathjax"] = (_write, None)
    app.registry.html_block_math_renderers["mathjax"] = (_write, None)
    app.set_html_assets_policy("always")  # search results and later lessons need MathJax too
