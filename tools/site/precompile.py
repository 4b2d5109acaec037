"""Runs inside Pyodide: import what a lesson imports, and write the bytecode of all that loaded.

A browser would otherwise compile these modules on every visit. Only Pyodide's own version of Python
can write bytecode for it. Each file goes under its path within the standard library or within
site-packages, in a folder of /bytecode:

- first: an empty file for each module that the course loads without SciPy, matplotlib or widgets.
- full: the bytecode of every module.
- lean: the same without docstrings, which only a notebook's reader can ask for.
"""

import ast
import contextlib
import marshal
import pkgutil
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import MAGIC_NUMBER, source_hash
from pathlib import Path
from typing import Any

LATER = ["scipy", "matplotlib", "PIL", "anywidget", "traitlets", "IPython"]
# What NumPy and Python import only as they run.
ALSO_FIRST = ["numpy.ma", "numpy.polynomial", "numpy.random", "zipfile"]
ALSO = [
    "piplite",
    "pyodide_kernel",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
    "matplotlib.pyplot",
    "matplotlib_inline.backend_inline",
    "PIL.PngImagePlugin",
]
NEVER_CHECK_THE_SOURCE = (1).to_bytes(4, "little")  # unpacking a wheel changes its dates


def import_the_course(*forgiven: type[Exception]) -> None:
    """With the imports inside its functions, which also decide how much of SciPy it loads."""
    for found in pkgutil.walk_packages(import_module("aa_helpers").__path__, "aa_helpers."):
        with contextlib.suppress(*forgiven):
            source = Path(str(import_module(found.name).__file__)).read_text(encoding="utf-8")
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Import) or (
                    isinstance(node, ast.ImportFrom) and not node.level
                ):
                    with contextlib.suppress(*forgiven):
                        exec(ast.unparse(node), {})


def loaded() -> Iterator[tuple[str, Any]]:
    for module in list(sys.modules.values()):
        spec = getattr(module, "__spec__", None)
        if isinstance(spec, ModuleSpec) and spec.origin and spec.has_location:
            yield spec.origin.split(".zip/")[-1].split("/site-packages/")[-1], spec


def write(kind: str, name: str, content: bytes) -> None:
    file = Path("/bytecode") / kind / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def write_bytecode(name: str, spec: Any) -> None:
    source = spec.loader.get_data(spec.origin)
    header = MAGIC_NUMBER + NEVER_CHECK_THE_SOURCE + source_hash(source)
    for kind, level in (("full", 0), ("lean", 0 if name.startswith("aa_helpers/") else 2)):
        code = compile(source, spec.origin, "exec", dont_inherit=True, optimize=level)
        write(kind, name, header + marshal.dumps(code))


if __name__ == "__main__":
    sys.modules.update(dict.fromkeys(LATER))  # type: ignore[arg-type]
    for name in ALSO_FIRST:
        import_module(name)
    import_the_course(ModuleNotFoundError)
    for name, _ in loaded():
        write("first", name, b"")

    for name in LATER:
        del sys.modules[name]
    streams = sys.stdout, sys.stderr
    for name in ALSO:
        import_module(name)
    sys.stdout, sys.stderr = streams  # the kernel took them
    import_the_course()
    for name, spec in loaded():
        if name.endswith(".py"):
            write_bytecode(name, spec)
