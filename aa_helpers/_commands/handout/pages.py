"""Lay out the slides as PDF pages: one page with the question, and one with the answer.

It follows the same rules as the browser's slides, in _figures/web/.
"""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from string import ascii_uppercase
from typing import Any

import numpy as np
from bs4 import Tag

from ..._figures import still
from ..._figures.controls import Control, Step
from ..._figures.scene import Drawing
from ..._figures.state import Scene
from ..._figures.style import BLUE, SLATE
from .boxes import HEIGHT, WIDTH, Box, Look, as_pdf, beside, inset, stacked, word
from .prose import Line, Stretch, lines, share_macros, wrapped
from .running import Exhibit, Shown

_MARGIN, _TOP, _FOOT = 30, 12, 30
_ACROSS, _DOWN = WIDTH - 2 * _MARGIN, HEIGHT - _TOP - _FOOT
_SMALLEST = 18  # points: 24 pixels on a screen of 1280 × 720
_LEAST_PICTURE, _GOOD_PICTURE = 170, 330  # points of height
_RIGHT = "#00795A"


def lecture_pdf(cells: Iterable[list[Shown]]) -> bytes:
    slides: list[list[Shown]] = []
    for cell in cells:
        if shown := [part for part in cell if not _is_blank(part)]:
            if _title(shown) or not slides:
                slides.append([])
            slides[-1] += shown
    if not slides:
        raise ValueError("it has no slides")
    share_macros(part for slide in slides for part in slide if isinstance(part, Tag))
    pages: list[Box] = []
    bookmarks = []
    for number, slide in enumerate(slides, 1):
        title = _title(slide) or f"Slide {number}"
        bookmarks.append((title, len(pages)))
        steps = {", question": False, ", answer": True} if any(map(_asks, slide)) else {"": False}
        for step, answered in steps.items():
            moves = "  ".join(_moves(part, answered) for part in slide if isinstance(part, Exhibit))
            foot = _foot(moves, f"{number} / {len(slides)}{step}")
            try:
                pages += [_page(body, foot) for body in _bodies(slide, answered)]
            except ValueError as error:
                raise ValueError(f"on slide {number}, “{title}”, {error}") from error
    return as_pdf(pages, bookmarks)


def _is_blank(part: Shown) -> bool:
    return (
        isinstance(part, Tag) and not part.text.strip() and not part.select("tex, svg, [src], img")
    )


def _title(parts: list[Shown]) -> str:
    headings = (h for part in parts if isinstance(part, Tag) for h in part(["h1", "h2"]))
    return next((heading.get_text().strip() or "Slide" for heading in headings), "")


def _asks(part: Shown) -> bool:
    if isinstance(part, Tag):
        return bool(part.details)
    return part.state.question is not None or bool(part.state.demonstration)


def _foot(*ends: str) -> Box:
    left, right = (word(words, Look(_SMALLEST, SLATE)) for words in ends)
    room = _ACROSS - right.width
    return beside([replace(left.within(room - 20), width=room), right])


def _page(body: Box, foot: Box) -> Box:
    parts = [(_MARGIN, -_TOP - body.above, body), (_MARGIN, 11 - HEIGHT, foot)]
    return Box(WIDTH, 0, HEIGHT, parts=parts)


def _bodies(slide: list[Shown], answered: bool) -> Iterator[Box]:
    """In the largest type that fits. What is too long for the smallest runs on to more pages."""
    for size in (24, 21, _SMALLEST):
        found = [*_lines(slide, True, size)]  # the longer page, so that both have the same type
        if _heights(found, _GOOD_PICTURE).sum() <= _DOWN:
            break
    found = found if answered else [*_lines(slide, False, size)]
    while found:
        fit = max(1, (_heights(found, _LEAST_PICTURE).cumsum() <= _DOWN).sum())
        page, found = found[:fit], found[fit:]
        rows = sum(line.rows for line in page if isinstance(line, Stretch))
        row = (_DOWN - _heights(page, 0).sum()) / (rows or 1)
        body = stacked([b.draw(row * b.rows) if isinstance(b, Stretch) else b for b in page])
        if any(body.inked(0, 0, 1)):
            air = 0 if rows or any(map(_asks, slide)) else max(0, _DOWN - body.height) / 2.4
            yield stacked([Box(above=air), body.within(WIDTH, _DOWN)])


def _heights(found: list[Line], row: float) -> np.ndarray:
    return np.array([line.height if isinstance(line, Box) else row * line.rows for line in found])


def _lines(slide: list[Shown], answered: bool, size: int) -> Iterator[Line]:
    explained = any(isinstance(part, Tag) and part.details for part in slide)
    for part in slide:
        if isinstance(part, Exhibit):
            yield from _exhibit(part, answered, explained, Look(size, centred=True))
            continue
        if not answered:
            for fold in (part := copy.copy(part))("details"):
                fold.extract()
        yield from lines(part, Look(size), _ACROSS)


def _exhibit(exhibit: Exhibit, answered: bool, explained: bool, look: Look) -> Iterator[Line]:
    question, prediction = exhibit.state.question, exhibit.state.prediction
    picture = _without_prompts(exhibit.scenes[-1 if answered else 0].picture)
    covered = question is not None and not answered
    ghosts = [scene.picture for scene in _earlier(exhibit)] if answered else []

    def draw(height: float) -> Box:
        pdf = still.for_slide(picture, ghosts, covered, np.array([_ACROSS, height]), _SMALLEST)
        return inset(pdf).within(_ACROSS, height, np.inf)

    yield Stretch(draw, picture.rows)
    yield Box(above=4)
    if question is not None:
        yield from _said(question, replace(look, colour=BLUE, bold=True))
    if prediction and prediction["options"]:
        yield from wrapped([*_options(prediction, answered, look)], look, _ACROSS)
    elif prediction and answered:
        yield from _said(f"Answer: {prediction['answer']}", replace(look, colour=_RIGHT, bold=True))
    if not covered and not (answered and explained):
        yield from _said(picture.lead, replace(look, colour=SLATE))
    yield Box(above=4)


def _without_prompts(picture: Drawing) -> Drawing:
    """Nothing on paper can be dragged."""
    panels = [
        replace(panel, marks=[m for m in panel.marks if not (m.screen_only and m.kind == "text")])
        for panel in picture.panels
    ]
    return replace(picture, panels=panels)


def _options(prediction: dict[str, Any], answered: bool, look: Look) -> Iterator[Box]:
    for letter, (words, _) in zip(ascii_uppercase, prediction["options"], strict=False):
        right = answered and words == prediction["answer"]
        own = replace(look, colour=_RIGHT, bold=True) if right else look
        text = f"✓ {letter}: {words}" if right else f"{letter}: {words}"
        whole = word(f"   {text}   ", own)
        yield whole if whole.width <= _ACROSS else stacked([*_said(text, own)])


def _said(text: str, look: Look) -> Iterator[Box]:
    return wrapped([word(f"{each} ", look) for each in text.split()], look, _ACROSS)


def _moved(exhibit: Exhibit) -> Iterator[tuple[Control, list[str]]]:
    """The inputs that the demonstration moves, and what they read on the way."""
    figure = exhibit.state.figure
    settings = [figure.setting(scene.values) for scene in exhibit.scenes]
    for name, control in figure.inputs.items():
        if len({*(stops := [setting[name] for setting in settings])}) > 1:
            yield (
                control,
                [control.written(control.from_inputs(name, [at])) for at, _ in groupby(stops)],
            )


def _earlier(exhibit: Exhibit) -> list[Scene]:
    """The results that stay as ghosts. The steps of a run need none, as each holds the last."""
    return (
        []
        if all(isinstance(control, Step) for control, _ in _moved(exhibit))
        else exhibit.scenes[:-1]
    )


def _moves(exhibit: Exhibit, answered: bool) -> str:
    """Paper has no sliders to say this."""
    shown = slice(None if answered else 1)
    return ",  ".join(
        f"{control.label}: {' → '.join(read[shown])}" for control, read in _moved(exhibit)
    )
