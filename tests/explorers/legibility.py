"""What is hard to read on a still. It measures matplotlib's text, and asks the placer nothing.

Rules:
- No words overlap other words, or leave the sheet or their own panel's part of it.
- A colour bar's name is at least twice as far from the next panel's words as from its own numbers.
- Words inside the axes lie on no line, dot or bar. Hairlines and pale shades are background.
- A curve's name is nearer to it than to any other curve, and each named curve in sight has its
  name beside it or in the legend.
"""

from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.text import Text

SLACK = 1.5  # pixels: the box of a text is a little larger than its letters
_RENDERER = RendererAgg(1, 1, 100)


def faults(sheet, picture, ghosts=(), covered=False):
    texts = [
        (text, text.get_window_extent(_RENDERER))
        for text in sheet.figure.artists
        if isinstance(text, Text) and text.get_text() and text.get_alpha() != 0
    ]
    found = list(_overlaps(texts))
    for index, (panel, axes, tile) in enumerate(
        zip(picture.panels, sheet.boxes, sheet.tiles, strict=True)
    ):
        own = [(text, box) for text, box in texts if _owner(text, sheet.tiles) == index]
        found += [f"“{t.get_text()}” is clipped" for t, box in own if not _within(box, tile)]
        if panel.colours and panel.colours.label:
            found += _colour_bar(panel.colours.label, own, texts)
        earlier = [m for g in ghosts for m in g.panels[index].marks if _is_curve(m)]
        marks = [m for m in panel.marks if not (covered and m.style.answer)]
        found += _inside_the_axes(panel, marks, earlier, axes, own)
    return found


def _overlaps(texts):
    boxes = [(text.get_text(), box.padded(-SLACK).extents.tolist()) for text, box in texts]
    for (one, a), (other, b) in combinations(boxes, 2):
        if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]:
            yield f"“{one}” overlaps “{other}”"


def _colour_bar(label, own, texts):
    name = max((box for text, box in own if text.get_text() == label), key=lambda box: box.x0)
    numbers = max(box.x1 for _, box in own if box.x1 < name.x1 and box.x0 > name.x0 - 60)
    beyond = [
        box.x0 for _, box in texts if box.x0 > name.x0 and box.y0 < name.y1 and name.y0 < box.y1
    ]
    if beyond and min(beyond) - name.x1 < 2 * (name.x0 - numbers):
        yield f"“{label}” runs into the next panel"


def _owner(text, tiles):
    x, y = text.get_position()
    return np.argmin([max(t.x0 - x, x - t.x1, t.y0 - y, y - t.y1) for t in tiles])


def _within(inner, outer):
    return (inner.p0 + SLACK >= outer.p0).all() and (inner.p1 - SLACK <= outer.p1).all()


def _is_curve(mark):
    return mark.kind == "line" and bool(mark.style.line)


def _is_background(mark):
    style = mark.style
    if mark.kind == "area":
        return style.alpha * (1 - np.mean(to_rgb(style.colour))) < 0.3
    return style.alpha < 0.5 or (style.width < 1 and not style.marker)


def _inside_the_axes(panel, marks, ghosts, axes, texts):
    words = [(text.get_text(), box) for text, box in texts if box.padded(-SLACK).overlaps(axes)]
    if not (words or panel.inline):
        return
    ends = np.array([panel.x.ends, panel.y.ends])
    shapes = [
        (mark, axes.p0 + (np.c_[mark.x, mark.y] - ends[:, 0]) / np.ptp(ends, axis=1) * axes.size)
        for mark in [*marks, *ghosts]
        if mark.kind not in ("text", "image") and len(mark.x)
    ]
    curves = [(mark, Path(points)) for mark, points in shapes if _is_curve(mark)]
    names = {mark.style.label for mark, _ in curves if panel.inline} - {""}
    for text, box in words:
        if not _within(box, axes):
            yield f"“{text}” crosses the frame"
        under = (m for m, points in shapes if not _is_background(m) and _lies_on(box, m, points))
        if mark := next(under, None):
            yield f"“{text}” lies on the {mark.kind} “{mark.style.label or mark.style.colour}”"
        if text in names:
            gaps = [(_gap(box, path), mark.style.label) for mark, path in curves]
            own = min(gap for gap, label in gaps if label == text)
            if own > 12 or any(gap < own for gap, label in gaps if label != text):
                yield f"“{text}” is not nearest to its own curve"
    written = {text.get_text() for text, _ in texts}
    for name in names - written:
        if any(_crosses(path, axes.padded(-3)) for m, path in curves if m.style.label == name):
            yield f"“{name}” is not named"


def _crosses(path, box):
    """Path.intersects_bbox would join the pieces of a curve across its gaps."""
    start, end = path.vertices[:-1], path.vertices[1:]
    with np.errstate(all="ignore"):
        low, high = (box.p0 - start) / (end - start), (box.p1 - start) / (end - start)
    enters, leaves = np.minimum(low, high).max(axis=1), np.maximum(low, high).min(axis=1)
    return bool(
        ((np.maximum(enters, 0) < np.minimum(leaves, 1)) & (start != end).any(axis=1)).any()
    )


def _lies_on(box, mark, points):
    box, style = box.padded(-SLACK), mark.style
    if mark.kind == "area":
        pieces = np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
        polygons = (piece[~np.isnan(piece).any(axis=1)] for piece in pieces)
        return any(len(p) > 2 and Path(p).intersects_bbox(box, filled=True) for p in polygons)
    if style.marker and box.padded(style.size / 2).count_contains(points):
        return True
    return bool(style.line) and _crosses(Path(points), box)


def _gap(box, path):
    """To the next pixel, up to 13."""
    if not _crosses(path, box.padded(12)):
        return 13
    return next(gap for gap in range(13) if _crosses(path, box.padded(gap)))
