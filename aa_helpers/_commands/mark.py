"""`aa-mark`: run the notebooks that a class handed in, and write a row of marks for each."""

import argparse
import io
import math
import os
import sys
import tempfile
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from .marking.marks import Row, mark
from .marking.owners import without_a_notebook
from .marking.page import answers_page
from .marking.spreadsheet import could_be_ours, one_line, spreadsheet
from .marking.submissions import Pile, Submission, TooMany, collect
from .marking.summary import summary

WARNING = "This runs the students' code with your rights: it can read and change all that you can."
_MOST_AT_ONCE = 4
_OTHER_FILES_SHOWN = 10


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
        epilog=f"{WARNING} Use a container or a virtual machine that you can throw away.",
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
    return parser


def _check_outputs(table: Path, page: Path) -> None:
    """Find out now, not after an hour of marking."""
    if table.suffix.lower() != ".csv":
        raise Refusal(f"--out must end in .csv, and {table} does not")
    for path in (table, page):
        try:
            with path.open("ab") if path.exists() else tempfile.TemporaryFile(dir=path.parent):
                pass
        except OSError as error:
            raise Refusal(f"cannot write to {path}: {error.strerror}") from error
    if table.exists() and not could_be_ours(table.read_bytes()):
        raise Refusal(f"{table} has columns that are not aa-mark's; move it away, or use --out")


def _read(place: Path) -> Pile:
    if not place.exists():
        raise Refusal(f"there is no {place}")
    try:
        pile = collect(place)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise Refusal(f"{place} is a damaged zip: {error}") from error
    if not pile.submissions:
        raise Refusal(f"there is no notebook (.ipynb) in {place}")
    return pile


def _mark_all(submissions: list[Submission], timeout: float) -> list[Row]:
    cancelled, count = threading.Event(), len(submissions)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE)) as pool:
        try:
            jobs = [pool.submit(mark, submission, timeout, cancelled) for submission in submissions]
            for done, job in enumerate(as_completed(jobs), 1):
                row = job.result()
                score = f"{row.total} of {len(row.states)} right" if row.states else "not marked"
                note = f" ({row.note})" if row.note else ""
                print(one_line(f"[{done}/{count}] {row.file}: {score}{note}"), flush=True)
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
    return [job.result() for job in jobs]


def _some(names: list[str]) -> str:
    """The first few. A platform's receipts must not crowd out the rest."""
    shown = sorted(names, key=lambda name: name.lower().endswith(".txt"))[:_OTHER_FILES_SHOWN]
    listed, left_out = ", ".join(shown), len(names) - len(shown)
    return f"{listed} and {left_out} more" if left_out else listed


def _run(place: Path, table: Path, timeout: float) -> None:
    page = table.parent / f"{table.stem}-answers.html"
    _check_outputs(table, page)
    pile = _read(place)
    print(WARNING, flush=True)
    rows = _mark_all(pile.submissions, timeout)
    others = [name for name in pile.other_files if Path(name).name not in (table.name, page.name)]
    for files in without_a_notebook([row.file for row in rows], others):
        rows.append(Row(files[0], {}, f"no notebook was handed in, only {_some(files)}"))
        print(one_line(f"{files[0]}: no notebook"))
    rows.sort(key=lambda row: row.file.casefold())
    table.write_bytes(spreadsheet(rows))
    page.write_bytes(answers_page(pile.submissions))

    print(f"\nThe marks are in {table}, and the written answers in {page}.")
    if noted := sum(bool(row.note) for row in rows):
        print(f"Rows with a note to read: {noted} of {len(rows)}")
    if others:
        print(one_line(f"Not notebooks, so left out: {_some(others)}"))
    print(*summary(rows), sep="\n")


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every console shows every name
    try:
        _run(Path(options.folder).expanduser(), Path(options.out).expanduser(), options.timeout)
    except (Refusal, TooMany, OSError) as error:
        print(f"aa-mark: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\naa-mark: interrupted", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
