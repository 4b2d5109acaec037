"""What has been released keeps working. data/public_api.txt may gain lines, and never lose one."""

import inspect
from pathlib import Path

import aa_helpers
from aa_helpers import exercises, explorers, figures, problems
from tools import api

RELEASED = Path(__file__).parents[1] / "data" / "public_api.txt"


def arguments(title, function):
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        yield f"{title}({p.name}{'' if p.kind == p.KEYWORD_ONLY else f' at {place}'})"


def surface():
    for module in (aa_helpers, problems, explorers, exercises, figures):
        for name in module.__all__:
            value, title = getattr(module, name), f"{module.__name__}.{name}"
            yield title
            if inspect.isclass(value):
                members = sorted({*dir(value), *getattr(value, "__dataclass_fields__", ())})
                yield from (f"{title}.{member}" for member in members if member[0] != "_")
                if module is figures:  # the only classes that a reader makes
                    yield from arguments(title, value)
                    for member in (member for member in members if member[0] != "_"):
                        yield from arguments(f"{title}.{member}", getattr(value, member))
            elif callable(value):
                yield from arguments(title, value)
    yield from (f"exercise {name}" for name in (*exercises._CODE, *exercises._SLIDERS))


def test_the_public_api_is_the_released_one():
    released, current = set(RELEASED.read_text().splitlines()), set(surface())
    assert released - current == set(), "released names must keep working"
    assert current - released == set(), "list new names in data/public_api.txt"


def test_the_api_page_is_up_to_date_and_plain_markdown():
    page = api.PAGE.read_text(encoding="utf-8")
    assert page == api.markdown(), "run `python run.py build`"
    names = {line.split("(")[0].split(".")[-1] for line in surface() if line.startswith("aa_")}
    assert [
        name for name in names - {"problems", "q", "x0", "solution", "M"} if f"`{name}" not in page
    ] == []
    assert "```{" not in page
