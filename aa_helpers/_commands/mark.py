"""`aa-mark`: run the notebooks that a class handed in, and write a row for each student."""

import argparse
import io
import itertools
import math
import os
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from .marking import own_exercises
from .marking.marks import Row, mark, row_of
from .marking.page import AnswersPage
from .marking.pictures import FOLDER_ENDING, PictureFolder
from .marking.platforms import ROSTER
from .marking.spreadsheet import could_be_ours, one_line, spreadsheet
from .marking.students import students_in
from .marking.submissions import Pile, Submission, TooMany, collect
from .marking.summary import summary
from .safe_writing import CannotWrite, ChangedMeanwhile, Target, write_whole

WARNING = "This runs the students' code with your permissions: it can read and change your files."
_MOST_AT_ONCE = 4


class Refusal(Exception):
    """Marking cannot begin. The message says why."""


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0.1 <= seconds <= 86400:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0.1 to 86400")
    return seconds


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="aa-mark",
        description="Mark the notebooks of the Anderson acceleration course that a class handed "
        "in, and gather their written answers on one page.",
        epilog=f"{WARNING} Use a container or a virtual machine that you can delete afterwards.",
    )
    parser.add_argument("folder", metavar="FOLDER", help="a folder, a zip or one notebook")
    parser.add_argument(
        "--out",
        default="marks.csv",
        metavar="marks.csv",
        help="the table of marks; the written answers go beside it, in marks-answers.html",
    )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=60,
        metavar="SECONDS",
        help="how long one cell may run; default: %(default)s",
    )
    parser.add_argument(
        "--exercises",
        action="append",
        default=[],
        type=lambda name: Path(name).expanduser().resolve(),
        metavar="FILE",
        help="a Python file that defines your own exercises; give the option once for each file",
    )
    return parser


def _page_beside(table: Path) -> Path:
    return table.parent / f"{table.stem}-answers.html"


def _outputs(path: Path) -> tuple[Target, Target]:
    """The table and the page. Find any fault now, not after an hour of marking."""
    if path.suffix.lower() != ".csv":
        raise Refusal(f"--out must end in .csv, and {path} does not")
    table, page = Target.at(path), Target.at(_page_beside(path))
    table.check_writable()
    page.check_writable()
    if not could_be_ours(table.content or b""):
        raise Refusal(f"{path} has columns that are not aa-mark's; move it elsewhere, or use --out")
    return table, page


def _read(place: Path, pictures: PictureFolder, skipped: list[Path]) -> Pile:
    if not place.exists():
        raise Refusal(f"there is no {place}")
    try:
        pile = collect(place, pictures, skipped)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise Refusal(f"{place} is a damaged zip: {error}") from error
    if not pile.submissions:
        raise Refusal(f"there is no notebook (.ipynb) in {place}")
    return pile


def _mark_all(submissions: list[Submission], timeout: float, own: list[Path]) -> list[Row]:
    cancelled, count = threading.Event(), len(submissions)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE)) as pool:
        try:
            jobs = [pool.submit(mark, each, timeout, cancelled, own) for each in submissions]
            for done, job in enumerate(as_completed(jobs), 1):
                row = job.result()
                score = f"{row.total} of {len(row.states)} right" if row.states else "not marked"
                note = f" ({row.note})" if row.note else ""
                print(one_line(f"[{done}/{count}] {row.file}: {score}{note}"), flush=True)
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
    return [job.result() for job in jobs]


def _write(table: Target, page: Target, marks: bytes, answers: bytes) -> Path:
    """Return the table's path. It is a new one if the teacher has saved to the old meanwhile."""
    try:
        write_whole({table: marks, page: answers})
        return table.path
    except ChangedMeanwhile as error:
        print(f"\n{error}.")
    names = (table.path.with_stem(f"{table.path.stem}-{n}") for n in itertools.count(2))
    free = next(path for path in names if not (path.exists() or _page_beside(path).exists()))
    write_whole({Target(free): marks, Target(_page_beside(free)): answers})
    return free


def _run(place: Path, out: Path, timeout: float, own: list[Path]) -> None:
    try:
        for file in own:
            own_exercises.load(file)
    except ValueError as error:
        raise Refusal(error) from error
    table, page = _outputs(out)
    pictures, kept = PictureFolder(out.parent / f"{out.stem}{FOLDER_ENDING}"), set[str]()
    try:
        pile = _read(place, pictures, [table.path, page.path, *own])
        print(WARNING, flush=True)
        students = students_in(pile)
        marked = iter(_mark_all([each for s in students for each in s.notebooks], timeout, own))
        rows = [row_of(s, [next(marked) for _ in s.notebooks], pile.garbled) for s in students]
        answers = AnswersPage(pictures.path.name)
        out = _write(table, page, spreadsheet(rows), answers.html(students, rows))
        kept = answers.linked
    finally:
        pictures.keep_only(kept)

    print(f"\nThe marks are in {out}, and the written answers in {_page_beside(out)}.")
    if noted := sum(bool(row.note) for row in rows):
        print(f"Rows with a note to read: {noted} of {len(rows)}")
    if without := [student.name for student in students if not student.notebooks]:
        print(one_line(f"No notebook from: {', '.join(without)}"))
    for roster in (each for each in pile.submissions if each.name.endswith(ROSTER)):
        print(one_line(f"{roster.name}: {roster.problem}"))
    if pile.garbled:
        print("Some names in the zip may be garbled. Their rows say what to do.")
    print(*summary(rows), sep="\n")


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every console shows every name
    try:
        place, out = (Path(name).expanduser() for name in (options.folder, options.out))
        _run(place, out, options.timeout, [*dict.fromkeys(options.exercises)])
    except (Refusal, TooMany, CannotWrite, OSError) as error:
        print(f"aa-mark: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\naa-mark: interrupted", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
