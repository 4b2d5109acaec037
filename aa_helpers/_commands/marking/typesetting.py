"""Convert text with LaTeX to HTML with MathML, which a browser displays without JavaScript."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_FORMULA = re.compile(r"(?<!\\)(\$\$[^$]{1,2000}\$\$|\$(?:(?!\n\n)[^$]){1,500}\$)")
# The text is a stranger's, so only layout passes: no link, no style and no colour.
_ATTRIBUTES = {
    *("accent", "columnalign", "display", "displaystyle", "fence", "form", "linethickness"),
    *("mathvariant", "movablelimits", "stretchy", "width"),
}


def typeset(text: str) -> str:
    """All that is not a formula stays text, and so does a formula that cannot be set."""
    pieces = _FORMULA.split(text)
    return "".join(_formula(piece) if n % 2 else escape(piece) for n, piece in enumerate(pieces))


def _formula(typed: str) -> str:
    display = "block" if typed.startswith("$$") else "inline"
    if re.search(r"\\(def|newcommand|newenvironment)", typed):  # a macro may expand for ever
        return escape(typed)
    try:
        return _written(convert_to_element(typed.strip("$"), display=display))
    except Exception:  # noqa: BLE001 - its parser's errors have no common class
        return escape(typed)


def _written(node: Element) -> str:
    kept = (f' {key}="{escape(value)}"' for key, value in node.items() if key in _ATTRIBUTES)
    inside = escape(unescape(node.text or "")) + "".join(map(_written, node))
    return f"<{node.tag}{''.join(kept)}>{inside}</{node.tag}>"
