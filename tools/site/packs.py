"""Python for the site's pages, cut so that a page fetches only what it imports.

- "first-library" and "course" come at once: the course, and what it imports of the standard library
  and of NumPy.
- "scipy" and "matplotlib" come when a figure or Save imports them.
- "rest" comes with those: the remainder of the standard library and of NumPy.
"""

from collections.abc import Mapping

from .wheels import Files

_NOT_RUN = (".pyi", ".typed", ".f90", ".pyf", ".afm")


def cut(
    stdlib: Files, packages: Mapping[str, Files], first: Files, lean: Files
) -> dict[str, Files]:
    """`packages` has the files of "course", "scipy" and "matplotlib".

    `first` names the files that the course loads without the other two. `lean` has the bytecode
    that stands in for a source.
    """
    # A package of the standard library is not divided, since one half could not find the other.
    needed = {name.split("/")[0] for name in first}
    library = {name: content for name, content in stdlib.items() if name.split("/")[0] in needed}
    course = {
        name: content
        for name, content in packages["course"].items()
        if name in first or not name.startswith("numpy/")
    }
    rest = {
        name: content
        for name, content in (stdlib | packages["course"]).items()
        if name not in library and name not in course
    }
    packs = {**packages, "first-library": library, "course": course, "rest": rest}
    return {name: _compiled(files, lean) for name, files in packs.items()}


def _compiled(files: Files, bytecode: Files) -> Files:
    return {
        f"{name}c" if name in bytecode else name: bytecode.get(name, content)
        for name, content in files.items()
        if not name.endswith(_NOT_RUN)
    }
