"""Group the written answers of a whole class by paper exercise.

The course's own cells are recognised from the record of released lessons. A cell is taken to be the
teacher's if it appears in most notebooks.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache

from ..cells import Cell, read_cells
from ..lessons import lessons
from .marks import lesson_of
from .students import Student
from .submissions import Submission
from .written import NO_QUESTION, Answer, letter_of, written_answers


@dataclass
class Reply:
    student: str
    notebook: Submission
    answer: Answer


@dataclass
class Question:
    title: str
    text: str
    replies: list[Reply] = field(default_factory=list)
    shared: list[Cell] = field(default_factory=list)  # the teacher's cells round it


def questions_of(students: list[Student]) -> list[Question]:
    by_lesson: dict[str, list[Reply]] = {}
    for student in students:
        for notebook in student.notebooks:
            lesson = lesson_of(notebook.cells)
            replies = (Reply(student.name, notebook, each) for each in written_answers(notebook))
            by_lesson.setdefault(lesson.lesson if lesson else "", []).extend(replies)
    return [question for name in sorted(by_lesson) for question in _grouped(name, by_lesson[name])]


def _grouped(lesson: str, replies: list[Reply]) -> list[Question]:
    """A student may type into a question. The wording that most have is the teacher's."""
    ours = _question_of(lesson)
    counts = Counter(reply.answer.question.source for reply in replies)
    wordings = [*filter(None, [ours]), *sorted(counts, key=lambda text: (-counts[text], len(text)))]
    found: dict[str, Question] = {}
    for reply in replies:
        answer, typed = reply.answer, reply.answer.question.source
        text = next(wording for wording in wordings if _is_within(wording, typed))
        if typed == NO_QUESTION:
            text = ours or typed
        elif typed != text:
            added = replace(answer.question, source=typed.replace(text, "", 1).strip())
            others = (cell for cell in answer.cells if cell.number != added.number)
            answer.cells = sorted([added, *others], key=lambda cell: cell.number)
        title = f"{lesson.replace('_', ' ') or 'Question'} {letter_of(text) or len(found) + 1}"
        found.setdefault(text, Question(title, text)).replies.append(reply)
    for question in found.values():
        _set_aside_shared_cells(question)
    return sorted(found.values(), key=lambda question: question.title)


def _is_within(wording: str, typed: str) -> bool:
    """Whether `typed` is this wording with words added anywhere."""
    remaining = iter(typed.split())
    return wording in typed or all(word in remaining for word in wording.split())


def _set_aside_shared_cells(question: Question) -> None:
    """Only where students have an answer cell, so that equal answers are never taken for these."""
    replies = [r for r in question.replies if r.answer.has_answer_cell and not r.answer.released]

    def content(reply: Reply, cell: Cell) -> tuple[object, ...]:
        return cell.source, *reply.notebook.pictures.get(cell.number, ())

    owners: dict[tuple[object, ...], set[str]] = {}
    for reply in replies:
        for cell in reply.answer.cells:
            if "answer" not in cell.tags:
                owners.setdefault(content(reply, cell), set()).add(reply.student)
    half = max(1, len({reply.student for reply in replies}) / 2)
    shared: dict[tuple[object, ...], Cell] = {}
    for reply in replies:
        for cell in [*reply.answer.cells]:
            if len(owners.get(content(reply, cell), ())) > half:
                shared[content(reply, cell)] = cell
                reply.answer.cells.remove(cell)
    question.shared = [*shared.values()]


@cache
def _question_of(lesson: str) -> str:
    """The paper exercise of a lesson, as the course has it now."""
    for path in lessons():
        if path.stem == lesson:
            for answer in written_answers(Submission("", read_cells(path.read_bytes()))):
                return answer.question.source
    return ""
