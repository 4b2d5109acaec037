"""What has been released keeps working. data/public_api.txt may gain lines, and never lose one."""

import inspect
from pathlib import Path

import pytest

import aa_helpers
from aa_helpers import exercises, explorers, figures, problems
from aa_helpers.exercises._catalogue import COURSE
from tools import api

RELEASED = Path(__file__).parents[1] / "data" / "public_api.txt"


def written(default):
    """A computed float may differ in its last digits from one processor to another."""
    if isinstance(default, float):
        return repr(float(f"{default:.12g}"))
    if isinstance(default, list):
        return f"[{', '.join(map(written, default))}]"
    return repr(default)


def arguments(title, function):
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        yield f"{title}({p.name}{'' if p.kind == p.KEYWORD_ONLY else f' at {place}'})"
        if p.default is not p.empty:
            yield f"{title}({p.name}={written(p.default)})"


def part_arguments(title, function):
    """No signature lists these. An explorer that takes one refuses a number, before it draws."""
    for part in ("panels", "controls", "presets"):
        with pytest.raises(TypeError) as refusal:
            function(**{part: 0})
        if str(refusal.value).startswith(f"{part} must be a list"):
            yield f"{title}({part})"


def surface():
    for module in (aa_helpers, problems, explorers, exercises, figures):
        for name in module.__all__:
            value, title = getattr(module, name), f"{module.__name__}.{name}"
            yield title
            if inspect.isclass(value):
                members = sorted({*dir(value), *getattr(value, "__dataclass_fields__", ())})
                yield from (f"{title}.{member}" for member in members if member[0] != "_")
                if api.is_made_by_reader(value):
                    yield from arguments(title, value)
                for member, method in inspect.getmembers(value, inspect.isfunction):
                    if member[0] != "_":
                        yield from arguments(f"{title}.{member}", method)
            elif callable(value):
                yield from arguments(title, value)
                if module is explorers:
                    yield from part_arguments(title, value)
    yield from (f"exercise {name}" for name in sorted(COURSE))


def test_the_public_api_is_the_released_one():
    released, current = set(RELEASED.read_text().splitlines()), set(surface())
    assert released - current == set(), "released names must keep working"
    assert current - released == set(), "list new names in data/public_api.txt"


def public_functions():
    for module in (aa_helpers, problems, explorers, exercises, figures):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or api.is_made_by_reader(value):
                yield value
            if inspect.isclass(value):
                methods = inspect.getmembers(value, inspect.isfunction)
                yield from (method for member, method in methods if member[0] != "_")


def test_help_shows_signatures_that_a_student_can_read():
    for function in public_functions():
        for parameter in inspect.signature(function).parameters.values():
            shown = inspect.formatannotation(parameter.annotation)
            assert len(shown) < 70 and "_typing" not in shown, function


def lost_lines():
    return set(RELEASED.read_text().splitlines()) - set(surface())


def test_a_changed_default_is_noticed(monkeypatch):
    monkeypatch.setitem(figures.Slider.__init__.__kwdefaults__, "log", True)
    assert lost_lines() == {"aa_helpers.figures.Slider(log=False)"}


def test_a_renamed_argument_of_a_method_is_noticed(monkeypatch):
    monkeypatch.setattr(explorers.Explorer, "save", lambda self, file: None)
    assert lost_lines() == {"aa_helpers.explorers.Explorer.save(path at 1)"}


def test_an_explorer_that_no_longer_shows_a_part_is_noticed(monkeypatch):
    def whole_only():
        pass

    whole_only.__signature__ = inspect.signature(explorers.leap)
    monkeypatch.setattr(explorers, "leap", whole_only)
    parts = ("panels", "controls", "presets")
    assert lost_lines() == {f"aa_helpers.explorers.leap({part})" for part in parts}


def test_the_api_page_is_up_to_date_and_plain_markdown():
    page = api.PAGE.read_text(encoding="utf-8")
    assert page == api.markdown(), "run `python run.py build`"
    names = {line.split("(")[0].split(".")[-1] for line in surface() if line.startswith("aa_")}
    assert [
        name for name in names - {"problems", "q", "x0", "solution", "M"} if f"`{name}" not in page
    ] == []
    assert "```{" not in page
