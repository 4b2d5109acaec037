"""Write docs/api.md from the docstrings, so that it can be read without building the book."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import aa_helpers
from aa_helpers import exercises, explorers, figures, problems

PAGE = Path(__file__).resolve().parent.parent / "docs" / "api.md"
PARTS = {
    "The mathematics": aa_helpers,
    "Problems": problems,
    "Explorers": explorers,
    "Figures of your own": figures,
    "Exercises": exercises,
}
PREFACE = """# API reference

What is listed here keeps working in later releases. Any name that begins with an underscore is
private, and so are the constructors of `Run`, `Explorer` and `CodeExercise`.
`help()` shows the same text."""


def _prose(docstring: str) -> str:
    text = re.sub(r"^(Args|Raises):\n", r"**\1**\n\n", docstring.replace("``", "`"), flags=re.M)
    text = re.sub(r"^    (\w+): ", r"- `\1`: ", text, flags=re.M).replace(" " * 8, "  ")
    # Outside code, a * or an _ is mathematics and not emphasis.
    return re.sub(r"(`.*?`|\*\*\w+\*\*)|([*_])", lambda m: m[1] or f"\\{m[2]}", text)


def _signature(function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return re.sub(r"(\.\d{4})\d+", r"\1…", str(inspect.Signature(bare)))


def _written_below(owner: Any) -> dict[str, str]:
    """The docstrings of constants and fields, which exist only in the source."""
    found = re.findall(r'^ *(\w+)(?::| =).*\n *"""(.*)"""', inspect.getsource(owner), flags=re.M)
    return {name: words for name, words in found if name[0] != "_"}


def is_made_by_reader(value: Any) -> bool:
    """Whether it is a class with a public constructor."""
    return value in (
        aa_helpers.Accelerator,
        figures.Menu,
        figures.Panel,
        figures.Picture,
        figures.Slider,
    )


def _entry(name: str, value: Any) -> Iterator[str]:
    called = inspect.isfunction(value) or is_made_by_reader(value)
    yield f"### `{name}`"
    if called:
        yield f"`{name}{_signature(value)}`"
    yield _prose(inspect.getdoc(value) or "")
    if inspect.isclass(value):
        members = _written_below(value)
        for key, member in vars(value).items():
            if key[0] != "_" and isinstance(member, property):
                members[key] = inspect.getdoc(member) or ""
            elif key[0] != "_" and inspect.isfunction(member):
                members[key + _signature(member)] = inspect.getdoc(member) or ""
        yield "\n".join(f"- `{k}`: {' '.join(_prose(v).split())}" for k, v in members.items())


def markdown() -> str:
    blocks = [PREFACE]
    for title, module in PARTS.items():
        blocks += [f"## {title}: `{module.__name__}`", _prose(inspect.getdoc(module) or "")]
        blocks.append("\n".join(f"- `{k}`: {_prose(v)}" for k, v in _written_below(module).items()))
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                blocks += _entry(name, value)
    return "\n\n".join(filter(None, blocks)) + "\n"
