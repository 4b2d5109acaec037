"""Convert Unicode labels to TeX, because LaTeX and some fonts lack symbols such as ₖ and ‖."""

import re
import unicodedata

_SUBSCRIPTS, _SUPERSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ₖₘₙᵢⱼ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵏᵗⁿᵀᵐ"
_GREEK = "alpha beta gamma delta epsilon theta kappa lambda mu pi rho sigma tau phi chi omega"
_SYMBOLS = {
    **dict(zip("αβγδεθκλμπρστφχω", (f"\\{name}" for name in _GREEK.split()), strict=True)),
    "‖": r"\Vert",
    "|": r"\vert",
    "−": "-",
    "×": r"\times",
    "±": r"\pm",
    "·": r"\cdot",
    "…": r"\ldots",
    "∞": r"\infty",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "<": "<",
    ">": ">",
    "√": r"\sqrt{\,}",
    "°": r"{}^\circ",
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "★": r"\star",
    "✓": r"\checkmark",
    "✗": r"\times",
    "○": r"\circ",
    "Σ": r"\Sigma",
    "Δ": r"\Delta",
}
_MATHEMATICS = f"[{re.escape(''.join(_SYMBOLS))}{_SUBSCRIPTS}{_SUPERSCRIPTS}]+"
_FOR_LATEX = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}


def as_tex(words: str, usetex: bool) -> str:
    """The same words, for mathtext or for LaTeX. Nothing in them is taken as a command."""

    def convert(found: re.Match[str]) -> str:
        if found["mathematics"]:
            formula = _formula(found[0])  # LaTeX has no tick without a further package
            return "${}$".format(formula.replace("checkmark", "surd") if usetex else formula)
        if usetex:
            return _FOR_LATEX.get(found[0], f"\\{found[0]}")
        return r"\$" if found[0] == "$" else found[0]

    return re.sub(rf"(?P<mathematics>{_MATHEMATICS})|[$%&#_{{}}\\^~]", convert, words)


def _formula(symbols: str) -> str:
    parts = []
    for run in re.findall(f"[{_SUBSCRIPTS}]+|[{_SUPERSCRIPTS}]+|.", symbols):
        plain = unicodedata.normalize("NFKC", run).replace("−", "-")
        if run[0] in _SUBSCRIPTS:
            parts.append(f"{{}}_{{{plain}}}")
        elif run[0] in _SUPERSCRIPTS:
            parts.append(f"{{}}^{{{plain}}}")
        else:
            parts.append(f"{{{_SYMBOLS[run]}}}")  # braces keep TeX from adding its own spaces
    return "".join(parts)
