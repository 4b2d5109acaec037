"""Write the class's written answers as one HTML page, student by student. It has no scripts."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from urllib.parse import quote

from ..cells import Cell
from .marks import Row
from .pictures import Stored
from .questions import Question, Reply, questions_of
from .spreadsheet import one_line
from .students import Student
from .submissions import Submission
from .typesetting import typeset

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Written answers</title>
<style>
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere; }
h2 { font-size: 1.25rem; margin: 0; }
h3 { font-size: 1rem; margin: 0.75rem 0 0; }
article { border-top: 2px solid #999; margin-top: 1.5rem; padding-top: 0.75rem; }
blockquote { margin: 0.5rem 0 1rem; padding: 0.5rem 1rem; background: #eef4f8; }
blockquote, p, pre { white-space: pre-wrap; }
p, ul { margin: 0.4rem 0; }
pre { background: #f5f5f5; padding: 0.5rem; }
small, summary { color: #555; font-size: 0.85rem; }
label { display: block; }
img { display: block; max-width: 100%; height: auto; }
</style>
<h1>Written answers</h1>"""


class AnswersPage:
    def __init__(self, folder: str) -> None:
        self.folder = folder  # of the pictures, beside the page
        self.linked: set[str] = set()

    def html(self, students: list[Student], rows: list[Row]) -> bytes:
        questions = questions_of(students)
        replies = defaultdict(list)
        for number, question in enumerate(questions):
            for reply in question.replies:
                replies[reply.student].append((number, question.title, reply))
        parts = [_HEAD, *_contents(questions)]
        for student, row in zip(students, rows, strict=True):
            parts += self._student(student, row, replies[student.name])
        return "\n".join([*parts, ""]).encode(errors="backslashreplace")

    def _student(
        self, student: Student, row: Row, replies: list[tuple[int, str, Reply]]
    ) -> Iterator[str]:
        yield f"<article><h2>{_name(student.name)}</h2>"
        score = f"{row.total} of {len(row.states)} right" if row.states else "Not marked"
        note = f" ({_name(row.note)})" if row.note else ""
        yield f"<p><small>{score}{note}</small></p>"
        listed = set()
        for number, title, reply in replies:
            source = f" <small>in {_name(reply.notebook.name)}</small>"
            yield f'<section class="q{number}"><h3><a href="#q{number}">{title}</a>'
            yield f"{source if len(student.notebooks) > 1 else ''}</h3>"
            for cell in reply.answer.cells:
                if cell.number < reply.answer.question.number:
                    yield "<small>Above the question:</small>"
                yield self._cell(cell, reply.notebook)
                listed.add((reply.notebook.name, cell.number))
            if not reply.answer.cells:
                yield _nothing(student)
            yield "</section>"
        for notebook in student.notebooks:
            for cell in notebook.cells:
                if _has_photograph(cell, notebook) and (notebook.name, cell.number) not in listed:
                    yield f"<h3>In cell {cell.number} of {_name(notebook.name)}</h3>"
                    yield self._cell(cell, notebook)
        yield "<h3>Files</h3><ul>"
        yield from (f"<li>{_name(notebook.name)}</li>" for notebook in student.notebooks)
        for file in student.other_files:
            name = _name(file.name)
            yield f"<li>{self._link(file.stored, name) if file.stored else name}</li>"
        yield "</ul></article>"

    def _cell(self, cell: Cell, notebook: Submission) -> str:
        parts = [_words(cell)]
        for picture in notebook.pictures.get(cell.number, ()):
            if picture:
                parts.append(self._link(picture, "<small>From the notebook</small>"))
            else:
                parts.append("<p><i>The notebook has a picture here that cannot be shown.</i></p>")
        return "".join(parts)

    def _link(self, stored: Stored, words: str) -> str:
        self.linked.add(stored.name)
        address = quote(f"{self.folder}/{stored.name}", errors="surrogateescape")
        if stored.size:  # with its size known, the browser loads it only when it comes near
            size = 'width="{}" height="{}"'.format(*stored.size)
            words += f'<img alt="A picture that was handed in" loading="lazy" {size} '
            words += f'src="{address}">'
        return f'<a href="{address}">{words}</a>'


def _contents(questions: list[Question]) -> Iterator[str]:
    """The questions, each with a button that hides the answers to the others."""
    if not questions:
        yield "<p>There is no paper exercise.</p>"
    if len(questions) > 1:
        yield '<label><input type="radio" name="only" checked> Show all answers</label>'
    for number, question in enumerate(questions):
        asked = {reply.student for reply in question.replies}
        answered = {reply.student for reply in question.replies if reply.answer.cells}
        count = f"{len(answered)} of {len(asked)} answered in the notebook"
        yield f'<h3 id="q{number}">{question.title}: {count}</h3>'
        if len(questions) > 1:
            others = f"body:has(#only{number}:checked) section:not(.q{number})"
            yield f"<style>{others} {{ display: none; }}</style>"
            button = f'<input type="radio" name="only" id="only{number}">'
            yield f"<label>{button} Show only the answers to this question</label>"
        text = re.sub(r"\*\*([^<>*]+)\*\*", r"<b>\1</b>", typeset(question.text))
        text = re.sub(r"`([^<>`]+)`", r"<code>\1</code>", text)
        yield f"<blockquote>{text}</blockquote>"
        if question.shared:
            cells = "".join(map(_words, question.shared))
            yield f"<details><summary>Nearby text in most notebooks</summary>{cells}</details>"


def _words(cell: Cell) -> str:
    typed = escape(cell.source)
    if cell.kind == "code":
        return f"<pre>{typed}</pre>"
    shown = typeset(cell.source)
    fold = f"<details><summary>As typed</summary><pre>{typed}</pre></details>"
    return f"<p>{shown}</p>{fold if shown != typed else ''}"


def _nothing(student: Student) -> str:
    if any(not file.name.lower().endswith(".txt") for file in student.other_files):
        return "<p><i>Nothing is written in the notebook. See the files below.</i></p>"
    return "<p><i>No answer</i></p>"


def _has_photograph(cell: Cell, notebook: Submission) -> bool:
    """A picture that was pasted or loaded, and not a plot."""
    return cell.number in notebook.pictures and (cell.kind != "code" or "Image" in cell.source)


def _name(text: str) -> str:
    return escape(one_line(text))
