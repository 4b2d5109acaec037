"""`aa-lessons`: copy the lessons to a folder, and open them."""

import argparse
import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Literal

from .cells import read_cells
from .releases import fingerprints, releases
from .safe_writing import CannotWrite, ChangedMeanwhile, Target, write_whole
from .server import LECTURE, server_command
from .source_copies import IN_CLONE, IN_COPY, copy_sources


def lessons() -> list[Path]:
    package = Path(__file__).resolve().parents[1]
    # A wheel carries the notebooks inside the package; in a clone they are beside it.
    folder = (
        package / "_lessons" if (package / "_lessons").is_dir() else package.parent / "notebooks"
    )
    return sorted(folder.glob("*.ipynb"))


def student_copy(lesson: Path, solutions: bool) -> bytes:
    notebook = json.loads(lesson.read_text(encoding="utf-8").replace(IN_CLONE, IN_COPY))
    for key in ("jupytext", "built_from"):  # the copy has no text source to be paired with
        notebook["metadata"].pop(key, None)
    if not solutions:
        cells = notebook["cells"]
        notebook["cells"] = [c for c in cells if "solution" not in c["metadata"].get("tags", [])]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


Outcome = Literal["current", "renewed", "outdated", "edited", "damaged"]


def copy_lessons(folder: Path, solutions: bool, update: bool = False) -> dict[str, Outcome]:
    """Write the lessons that are missing. Return what became of those that were there."""
    folder.mkdir(parents=True, exist_ok=True)
    copy_sources(lessons(), folder)
    found: dict[str, Outcome] = {}
    for_new_lessons = solutions and not _is_homework(folder)
    for lesson in lessons():
        path = folder / lesson.name
        try:
            if os.path.lexists(path):
                found[lesson.name] = _revisit(lesson, path, solutions, update)
            else:
                write_whole({Target(path): student_copy(lesson, for_new_lessons)})
        except ChangedMeanwhile:  # it was saved just now
            found[lesson.name] = "edited"
    return found


def _is_homework(folder: Path) -> bool:
    """Whether most of its lessons, edited or not, have exercises but no solutions."""
    votes = []
    for path in (folder / lesson.name for lesson in lessons()):
        with contextlib.suppress(OSError, ValueError):
            cells = read_cells(path.read_bytes()) if path.is_file() else []
            tags = {tag for cell in cells for tag in cell.tags}
            if "exercise" in tags:
                votes.append("solution" not in tags)
    return 2 * sum(votes) > len(votes)


def _revisit(lesson: Path, target: Path, solutions: bool, update: bool) -> Outcome:
    """Compare a copy by its cells and kept answers, since running and saving changes the rest."""
    if not target.is_file():
        return "edited"
    try:
        cells = read_cells(content := target.read_bytes())
    except (OSError, ValueError):
        return "damaged"
    found = fingerprints(cells)
    versions = [release for release in releases() if release.lesson == lesson.stem]
    if any(found == release.homework != release.cells for release in versions):
        solutions = False  # a homework copy stays one
    fresh = student_copy(lesson, solutions)
    if found == fingerprints(read_cells(fresh)):
        return "current"
    released = any(found in (release.cells, release.homework) for release in versions)
    work = any(cell.attachments or cell.kept for cell in cells)
    if not released or work or target.is_symlink() or target.samefile(lesson):
        return "edited"
    if not update:
        return "outdated"
    write_whole({Target(target, content): fresh})
    return "renewed"


def _report(found: dict[str, Outcome], solutions: bool) -> None:
    renewed, outdated, edited, damaged = (
        ", ".join(name for name in found if found[name] == outcome)
        for outcome in ("renewed", "outdated", "edited", "damaged")
    )
    warning = "" if solutions else "They may contain solutions. "
    if renewed:
        print(f"Renewed: {renewed}")
    if outdated:
        print(f"Not edited, but not the same as a fresh copy: {outdated}")
        print(f"{warning}To replace them with fresh copies, add --update.")
    if edited:
        print(f"Kept as they were, since they differ from a fresh copy: {edited}")
        print(f"{warning}For fresh copies, move these files elsewhere or name another folder.")
    if damaged:
        print(f"Damaged, or not readable: {damaged}")
        print(
            "They are kept, as they may contain your work. For fresh copies, move them elsewhere."
        )
    sys.stdout.flush()


def _fail(message: str) -> int:
    print(f"aa-lessons: {message}", file=sys.stderr)
    return 1


def _pdf_path(name: str) -> Path:
    path = Path(name).expanduser().resolve()  # a link may lead to a notebook
    if path.suffix.lower() != ".pdf":
        raise argparse.ArgumentTypeError(f"the name must end in .pdf, and {path} does not")
    return path


def _hand_out(lecture: Path, target: Path) -> int:
    from .handout.writing import write_handout  # slow to load

    try:
        warnings = write_handout(lecture, target)
    except CannotWrite as error:
        return _fail(str(error))
    except (OSError, ValueError) as error:
        return _fail(f"no handout was made of {lecture}: {error}")
    for warning in warnings:
        print(f"aa-lessons: {warning}", file=sys.stderr)
    print(f"The handout is {target}")
    return 0


def _serve(folder: Path, present: bool, notebook: str = "") -> int:
    with subprocess.Popen(server_command(folder, present, notebook), cwd=folder) as server:
        while server.poll() is None:
            with contextlib.suppress(KeyboardInterrupt):  # the server gets it too, and decides
                server.wait()
    return server.returncode


def _use_notebook(notebook: Path, options: argparse.Namespace) -> int:
    """A teacher's own notebook. No lesson is copied to its folder."""
    if not notebook.is_file():
        return _fail(f"there is no {notebook}")
    if options.update or options.no_solutions or (options.no_launch and not options.handout):
        return _fail(f"--update, --no-solutions and --no-launch take a folder, not {notebook}")
    if options.handout:
        return _hand_out(notebook, options.handout)
    return _serve(notebook.parent, options.present, notebook.name)


def _run(folder: Path, options: argparse.Namespace) -> int:
    if folder.suffix.lower() == ".ipynb" and not folder.is_dir():
        return _use_notebook(folder, options)
    if options.handout and any(folder.glob("*.ipynb")) and not (folder / LECTURE).is_file():
        # It may have been renamed, and a fresh copy would be handed out in its place.
        return _fail(
            f"{folder} has no {LECTURE}. Name the notebook in place of the folder. "
            "Or, for a fresh copy, use --no-launch first."
        )
    try:
        found = copy_lessons(folder, not options.no_solutions, options.update)
    except CannotWrite as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"cannot write to {folder}: {error.strerror}")
    print(f"The lessons are in {folder}")
    _report(found, solutions=not options.no_solutions)
    if options.handout:
        return _hand_out(folder / LECTURE, options.handout)
    return 0 if options.no_launch else _serve(folder, options.present)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="aa-lessons",
        description="Copy the Anderson acceleration lessons to a folder and open them. "
        "A notebook that you have edited is never overwritten.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        default="my-lessons",
        metavar="FOLDER",
        help="the folder for the lessons (default: %(default)s), "
        "or one notebook to present or to make a handout of",
    )
    parser.add_argument(
        "--no-launch", action="store_true", help="copy the lessons, but do not open them"
    )
    parser.add_argument(
        "--update", action="store_true", help="replace unedited lessons with fresh copies"
    )
    parser.add_argument(
        "--no-solutions", action="store_true", help="leave out the worked solutions"
    )
    lecture = parser.add_mutually_exclusive_group()
    lecture.add_argument(
        "--present", action="store_true", help="serve the lecture, with code hidden"
    )
    lecture.add_argument(
        "--handout",
        type=_pdf_path,
        metavar="FILE.pdf",
        help="write the lecture as a PDF, with every question and answer",
    )
    options = parser.parse_args(arguments)

    try:
        return _run(Path(options.folder).expanduser().resolve(), options)
    except KeyboardInterrupt:
        _fail("interrupted")
        return 130


if __name__ == "__main__":
    sys.exit(main())
