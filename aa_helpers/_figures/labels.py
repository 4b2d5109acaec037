"""Naming curves where they run: each name goes beside its curve, where it hides the least."""

import numpy as np

from .scene import Chart, Mark, is_curve

_SIZE = 10.5  # points
_LETTER, _LINE, _GAP = 8.2, 15, 3  # pixels: a generous estimate, as fonts differ
_SAMPLES = 48
_SIDES = np.array([(1, 1), (-1, -1), (-1, 1), (1, -1)])
_RING = 9 * _SIDES  # pixels round a handle


def with_names(panel: Chart, share: float) -> list[Mark]:
    """The marks of a panel that takes this share of the width, and the names of its curves."""
    named = {m.style.label: i for i, m in enumerate(panel.marks) if m.style.label and is_curve(m)}
    if not (panel.inline and named):
        return panel.marks
    ends = np.array([panel.x.ends, panel.y.ends])
    box = np.array([max(850 * share - 70, 200), 240])  # pixels, in a rather small window
    scale = box / (ends[:, 1] - ends[:, 0])
    traces = [_trace(mark, ends[:, 0], scale, box) for mark in panel.marks]
    grips = np.array([(handle.x, handle.y) for handle in panel.handles]).reshape(-1, 1, 2)
    rings = ((grips - ends[:, 0]) * scale + _RING).reshape(-1, 2)
    ink, names = np.vstack([*traces, rings[np.isfinite(rings).all(axis=1)]]), []
    for label, index in named.items():
        if len(points := traces[index][::2]):
            size = np.array([_LETTER * len(label), _LINE])
            point, side, centre = _best_spot(points, size, ink, box)
            middle = centre + np.outer(np.linspace(-0.5, 0.5, 12), [size[0], 0])
            ink = np.vstack([ink, middle + [0, _LINE / 2], middle - [0, _LINE / 2]])
            x, y = (point / scale + ends[:, 0])[:, None]
            style = panel.marks[index].style.but(label="", size=_SIZE, alpha=1)
            names.append(Mark("text", x, y, style, words=label, side=side))
    return [*panel.marks, *names]


def _trace(mark: Mark, origin: np.ndarray, scale: np.ndarray, box: np.ndarray) -> np.ndarray:
    """Pixels spread evenly along the visible part of a mark."""
    if mark.kind in ("area", "image"):
        return np.empty((0, 2))
    points = ((np.array([mark.x, mark.y]).T - origin) * scale).clip(-1, box + 1)
    inside = ((points >= -0.5) & (points <= box + 0.5)).all(axis=1)
    if not is_curve(mark) or len(points) < 2:
        return points[inside][:: 1 + len(points) // _SAMPLES]
    lengths = np.hypot(*(points[1:] - points[:-1]).T)
    lengths[~(inside[1:] | inside[:-1]) | np.isnan(lengths)] = 0
    run = np.concatenate([[0], lengths.cumsum()])
    if not run[-1]:
        return points[inside][:1]
    spots = (np.arange(_SAMPLES) + 0.5) * (run[-1] / _SAMPLES)
    return np.array([np.interp(spots, run, column) for column in points.T]).T


def _best_spot(
    points: np.ndarray, size: np.ndarray, ink: np.ndarray, box: np.ndarray
) -> tuple[np.ndarray, tuple[int, int], np.ndarray]:
    centres = points[:, None] + _SIDES * (size / 2 + _GAP)
    across, up = (np.abs(centres[..., i, None] - ink[:, i]) - size[i] / 2 for i in (0, 1))
    clearance = np.maximum(across, up)
    cost = 3.0 * (clearance < 1).sum(axis=2) + 0.1 * (clearance < 14).sum(axis=2)
    sticks_out = ((centres < size / 2) | (centres > box - size / 2)).any(axis=2)
    cost += np.where(sticks_out, 100, 0)
    # A steady preference keeps a name from hopping about during a drag.
    cost += 2 * np.abs(np.linspace(-0.7, 0.3, len(points)))[:, None] + 0.3 * np.arange(len(_SIDES))
    spot, side = divmod(int(cost.argmin()), len(_SIDES))
    return points[spot], (int(_SIDES[side, 0]), int(_SIDES[side, 1])), centres[spot, side]
