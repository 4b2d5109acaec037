"""Imports run one way, those inside functions included."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import aa_helpers

PACKAGE = Path(aa_helpers.__file__).parent

BASICS = {"_arguments", "_memo"}
METHOD = {"_blas", "_least_squares", "_method", "_polynomials", "_recurrence", "_solver"}
MATHEMATICS = {"problems", "_theory", "_applications"}
PUBLIC_NAMES = "__init__"
FOR_LESSONS = {*BASICS, *METHOD, *MATHEMATICS, PUBLIC_NAMES, "_figures"}

# What each part of the package may import, besides itself.
ALLOWED = {
    **dict.fromkeys(BASICS, BASICS),
    **dict.fromkeys(METHOD, BASICS | METHOD),
    **dict.fromkeys(MATHEMATICS, BASICS | METHOD | MATHEMATICS),
    "_matrix_input": BASICS,
    "_figures": BASICS,
    "figures": {*BASICS, "_figures"},
    PUBLIC_NAMES: {*BASICS, *METHOD, *MATHEMATICS, "_matrix_input"},
    "explorers": {*FOR_LESSONS, "_matrix_input"},
    "exercises": {*FOR_LESSONS, "explorers"},
    "_commands": {"_figures", "explorers", "exercises"},
}


def imported_names(source, package):
    """In full, such as aa_helpers._theory.plane.eigenvalues."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def forbidden_imports(path, source):
    """The parts that a file imports and may not. Its path is that within the package."""
    own = path.parts[0].removesuffix(".py")
    parts = set()
    for name in imported_names(source, ".".join(["aa_helpers", *path.parent.parts])):
        top, _, rest = name.partition(".")
        if top == "aa_helpers":
            part = rest.partition(".")[0]
            parts.add(part if part in ALLOWED else PUBLIC_NAMES)
    return parts - ALLOWED[own] - {own}


def test_imports_run_one_way():
    found = {}
    for file in PACKAGE.rglob("*.py"):
        path = file.relative_to(PACKAGE)
        if forbidden := forbidden_imports(path, file.read_text(encoding="utf-8")):
            found[str(path)] = forbidden
    assert found == {}


@pytest.mark.parametrize(
    ("path", "source", "part"),
    [
        ("_figures/controls.py", "from .._theory.plane import eigenvalues", "_theory"),
        ("_figures/wire.py", "def late():\n    from .. import _matrix_input", "_matrix_input"),
        ("_figures/scene.py", "import aa_helpers._least_squares", "_least_squares"),
        ("_figures/state.py", "from .. import anderson", PUBLIC_NAMES),
        ("_solver/__init__.py", "from aa_helpers._theory import gmres", "_theory"),
        ("_theory/statements/trial.py", "from ..._figures.style import INK", "_figures"),
        ("explorers/_runs.py", "from .._commands import cells", "_commands"),
    ],
)
def test_an_import_in_the_wrong_direction_is_noticed(path, source, part):
    assert forbidden_imports(Path(path), source) == {part}


@pytest.mark.parametrize(
    "first_use",
    [
        "assert aa.parse_matrix('1 2').tolist() == [[1, 2]]",
        "from aa_helpers import *; assert callable(read_matrix)",
        "import pydoc; assert 'Read a typed or pasted matrix' in pydoc.render_doc(aa)",
        "assert 'converges' in explorers.own_matrix().verdict",
    ],
)
def test_the_matrix_reader_is_loaded_at_first_use(first_use):
    script = f"""
import sys
import aa_helpers as aa
from aa_helpers import exercises, explorers, figures
assert set(aa.__all__) <= set(dir(aa))
assert not hasattr(aa, "no_such_name")
print("aa_helpers._matrix_input" in sys.modules)
{first_use}
print("aa_helpers._matrix_input" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=PACKAGE.parent, text=True)
    assert printed.split() == ["False", "True"]
