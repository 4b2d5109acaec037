"""Finding what a student wrote for each paper exercise of one notebook."""

import re
from dataclasses import dataclass, field, replace

from ..cells import Cell
from ..releases import split_released
from .submissions import Submission

_ON_PAPER = re.compile(r"^\s*\*\*(\w)\. On paper\.\*\*", re.MULTILINE)
_LETTER = re.compile(r"\s*(?:#+\s*|\*\*)?(?:(?:Exercise|Question) )?([A-Z])(?:[.:)]|\*\*|\n)")
_NEXT_TOPIC = re.compile(r"#|\*\*\w\. ")  # a heading, or another exercise
_PROMPT = "*Your answer:*"
_HOW_TO_TYPE = "*Double-click here to type, and press Shift+Enter when you have finished.*"
NO_QUESTION = "(The question was removed from the notebook.)"


@dataclass
class Answer:
    question: Cell  # with anything that the student typed into the middle of it
    released: bool = False  # the question is the course's own, word for word
    has_answer_cell: bool = False
    cells: list[Cell] = field(default_factory=list)  # without the course's own words


def written_answers(notebook: Submission) -> list[Answer]:
    """For each question, what was added just above it, and from there to the next topic."""
    questions, prompts = _questions(notebook.cells), _prompts(notebook.cells)
    answers: list[Answer] = []
    current: Answer | None = None
    above: list[Cell] = []
    for cell in notebook.cells:
        ours, theirs = split_released(cell)
        if cell.number in questions:
            question = replace(cell, source=ours or cell.source)
            current = Answer(question, bool(ours), cells=[] if current else above)
            answers.append(current)
            theirs = theirs if ours else ""
        elif "answer" in cell.tags or (cell.kind == "markdown" and _ON_PAPER.search(theirs)):
            if not answers:
                answers.append(Answer(replace(cell, source=NO_QUESTION)))
            current, theirs = answers[-1], cell.source.replace(answers[-1].question.source, "", 1)
            current.has_answer_cell |= "answer" in cell.tags
        elif cell.number in prompts or (cell.kind == "markdown" and _NEXT_TOPIC.match(ours)):
            current = None
        own = [] if cell.checks else _own_part(cell, theirs, notebook)
        if cell.number + 1 in questions and re.fullmatch(r"#.*", cell.source):
            own = []  # the heading that a teacher gave their question
        if current:
            current.cells += own
        elif cell.kind == "code" and cell.number not in notebook.pictures:
            above = []
        else:
            above = own if ours or cell.source.startswith("#") else [*above, *own]
    return answers


def _own_part(cell: Cell, theirs: str, notebook: Submission) -> list[Cell]:
    words = _ON_PAPER.sub("", theirs, 1).replace(_HOW_TO_TYPE, "", 1)
    words = words.strip().removeprefix(_PROMPT).strip()
    return [replace(cell, source=words)] if words or cell.number in notebook.pictures else []


def letter_of(text: str) -> str:
    """Such as C, or nothing if the text has no such label."""
    label = _ON_PAPER.search(text) or _LETTER.match(text)
    return label[1] if label else ""


def _prompts(cells: list[Cell]) -> set[int]:
    """The cells that introduce an exercise which `check` marks."""
    return {
        cell.number
        for cell, following in zip(cells, cells[1:], strict=False)
        if cell.kind == "markdown"
        and following.checks
        and (letter_of(cell.source) or "exercise" in cell.tags)
        and not _ON_PAPER.search(cell.source)
    }


def _questions(cells: list[Cell]) -> set[int]:
    """The cells that ask a question. A student may copy a label, so each letter counts once."""
    prompts = _prompts(cells)
    texts = [c for c in cells if c.kind == "markdown" and "answer" not in c.tags]
    sure = [
        cell
        for cell in texts
        if cell.number not in prompts
        and ("exercise" in cell.tags or _ON_PAPER.search(split_released(cell)[0]))
    ]
    found, taken, last = {c.number for c in sure}, {letter_of(c.source) for c in sure}, ""
    for cell in texts:
        letter = letter_of(cell.source)
        follows = bool(last and letter) and ord(letter) == ord(last) + 1
        is_new = letter not in taken and cell.number not in prompts
        if is_new and (follows or _ON_PAPER.search(cell.source)):
            found.add(cell.number)
            taken.add(letter)
        if cell.number in found or (last and cell.number in prompts):
            last = letter
    return found
