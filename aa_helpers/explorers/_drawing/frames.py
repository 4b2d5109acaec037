"""Drawing the fixed part of a panel: title, axes, legend and colour bar."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from .scene import Axis, ColourScale, Frame
from .style import INK, Style

DPI = 100
WIDTH, ROW_HEIGHT = 960, 360  # CSS pixels
_LEFT, _RIGHT, _TOP, _BOTTOM, _BAR = 68, 18, 30, 94, 68
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def line_properties(style: Style) -> dict[str, Any]:
    return {
        "color": style.colour,
        "linestyle": style.line or "none",
        "linewidth": style.width,
        "marker": style.marker or "none",
        "markersize": style.size,
        "markerfacecolor": "none" if style.hollow else style.colour,
        "markeredgecolor": INK if style.marker in ("D", "*") else style.colour,
        "markeredgewidth": 1.6 if style.hollow else 0.8,
        "alpha": style.alpha,
    }


def colouring(scale: ColourScale) -> ScalarMappable:
    palette = scale.palette if isinstance(scale.palette, str) else ListedColormap(scale.palette)
    return ScalarMappable(Normalize(scale.low, scale.high), palette)


def draw_frame(figure: Figure, frame: Frame, left: int, bottom: int, width: int) -> Axes:
    """Add a frame to `figure`, in the tile whose lower left corner is given in pixels."""
    size = np.tile(figure.get_size_inches() * DPI, 2)
    room = width - _LEFT - _RIGHT - (_BAR if frame.colours else 0)
    box = np.array([left + _LEFT, bottom + _BOTTOM, room, ROW_HEIGHT - _TOP - _BOTTOM], dtype=float)
    if frame.equal:
        spans = np.ptp([frame.x.ends, frame.y.ends], axis=1)
        fitted = np.round(spans * (box[2:] / spans).min())
        box = np.r_[box[:2] + (box[2:] - fitted) // 2, fitted]

    axes = figure.add_axes(tuple(box / size), facecolor="white")
    if frame.backdrop:
        frame.backdrop(axes)
    for side, axis, pixels in ((axes.xaxis, frame.x, box[2] / 1.5), (axes.yaxis, frame.y, box[3])):
        side.set_ticks(*_ticks(axis, most=int(pixels / 38)))
        side.set_label_text(axis.label, fontsize=11, color=INK)
        side.labelpad = 2
    axes.set(xlim=frame.x.ends, ylim=frame.y.ends)
    axes.tick_params(labelsize=10.5, colors=INK, pad=2)
    axes.spines[:].set_color("#777777")
    if not (frame.backdrop or frame.colours):
        axes.grid(True, color="#E8E8E8", linewidth=0.8)

    centre = (left + width / 2 + (0 if frame.colours else 10)) / size[0]
    top = (bottom + ROW_HEIGHT - _TOP + 10) / size[1]
    figure.text(centre, top, frame.title, ha="center", fontsize=12, color=INK)
    if frame.legend:
        _draw_legend(figure, frame.legend, (centre, (bottom + 50) / size[1]), width)
    if scale := frame.colours:
        bar = figure.add_axes(tuple([box[0] + box[2] + 10, box[1], 12, box[3]] / size))
        figure.colorbar(colouring(scale), bar, extend=scale.extend, ticks=MaxNLocator(5))
        bar.set_ylabel(scale.label, fontsize=11, color=INK, labelpad=2)
        bar.tick_params(labelsize=10, colors=INK, pad=1)
    return axes


def _ticks(axis: Axis, most: int) -> tuple[list[float], list[str]]:
    """Tick places and labels. Plain Unicode, because laying out mathtext is slow."""
    low, high = axis.ends
    whole = axis.log or (isinstance(axis.high, int) and high - low >= 3)
    locator = MaxNLocator(
        most, steps=[1, 2, 4, 5, 10] if axis.log else [1, 2, 5, 10], integer=whole
    )
    ticks = axis.place(axis.ticks) if axis.ticks else locator.tick_values(low, high)
    slack = 1e-9 * (high - low)
    places = [float(tick) + 0.0 for tick in ticks if low - slack <= tick <= high + slack]
    if axis.log:
        return places, ["10" + str(round(p)).translate(_SUPERSCRIPTS) if p else "1" for p in places]
    return places, [f"{round(place, 12):g}".replace("-", "−") for place in places]


def _draw_legend(
    figure: Figure, styles: tuple[Style, ...], anchor: tuple[float, float], width: int
) -> None:
    """Below the axes, where it can never cover data, in one row or two."""
    font, measure = FontProperties(size=10.5), text_to_path.get_text_width_height_descent
    points = sum(34 + measure(style.label, font, ismath=False)[0] for style in styles)
    one_row = points * DPI / 72 < width - 30
    legend = Legend(
        figure,
        [Line2D([], [], **line_properties(s.but(alpha=max(s.alpha, 0.6)))) for s in styles],
        [style.label for style in styles],
        loc="upper center",
        bbox_to_anchor=anchor,
        bbox_transform=figure.transFigure,
        ncols=len(styles) if one_row else math.ceil(len(styles) / 2),
        fontsize=10.5,
        labelcolor=INK,
        frameon=False,
        borderpad=0.2,
        borderaxespad=0,
        handlelength=1.9,
        handletextpad=0.4,
        columnspacing=0.9,
        labelspacing=0.3,
    )
    figure.legends.append(legend)
