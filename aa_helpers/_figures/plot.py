"""A drawing as an ordinary matplotlib figure, for `Explorer.plot` and for saved pictures.

It uses real axes, in the units of the data, and takes its fonts and sizes from rcParams.
"""

import io
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import offset_copy

from .axis import Axis, ticks_of
from .labels import labelled, usual_size
from .scene import Chart, Drawing, Mark
from .style import HANDLE, INK, ON_DARK, Style
from .tex import as_tex

_USUAL_WIDTH, _USUAL_TYPE = 2.2, 12  # of a line and of words on the screen, in points
_GHOST_ALPHAS = (0.55, 0.35, 0.2)  # the newest first


class _NotebookFigure(Figure):
    """As a cell's last line it would show twice: as the result, and as an open figure."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from matplotlib import pyplot

        if "inline" in mpl.get_backend():
            pyplot.close(self)
        return {}


def plot(drawing: Drawing) -> Figure:
    """A figure that pyplot manages, in the user's style."""
    from matplotlib import pyplot

    size = mpl.rcParams["figure.figsize"]
    if list(size) == list(mpl.rcParamsDefault["figure.figsize"]):
        size = _size_for(drawing)
    figure = pyplot.figure(figsize=size, FigureClass=_NotebookFigure)
    is_serif = mpl.rcParams["font.family"] == ["serif"]
    matching = is_serif and mpl.rcParams["mathtext.fontset"] == "dejavusans"
    with mpl.rc_context({"mathtext.fontset": "dejavuserif"} if matching else {}):
        _Plotter(figure).draw(drawing, {})
    return figure


def as_file(
    drawing: Drawing, kind: str, footer: list[str], ghosts: Mapping[str, Drawing], covered: bool
) -> bytes:
    """PDF, SVG or PNG, whatever the user's settings. Each ghost is named by how it differs."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams["pdf.fonttype"] = 42  # TrueType: many journals refuse Type 3
        width, height = _size_for(drawing)
        figure, file = Figure((width, height + 0.3)), io.BytesIO()
        _Plotter(figure, covered, tex=False).draw(drawing, ghosts)
        words = "\n".join(
            textwrap.fill(line, int(15 * width), max_lines=3) for line in footer if line
        )
        figure.supxlabel(words, x=0.01, ha="left", size=8, parse_math=False)
        figure.savefig(file, format=kind, dpi=200)
    return file.getvalue()


def _size_for(drawing: Drawing) -> tuple[float, float]:
    """In inches. It grows with the type, so that the labels always have room."""
    columns, scale = len(drawing.panels) // drawing.rows, mpl.rcParams["font.size"] / 10
    return scale * (2.4 + 3.2 * columns), scale * 4 * drawing.rows


class _Plotter:
    def __init__(self, figure: Figure, covered: bool = False, tex: bool = True) -> None:
        self._figure, self._covered, self._tex = figure, covered, tex
        self._is_dark = sum(to_rgb(mpl.rcParams["text.color"])) > 1.5

    def draw(self, drawing: Drawing, ghosts: Mapping[str, Drawing]) -> None:
        self._figure.set_layout_engine("constrained", w_pad=0.1)
        columns = len(drawing.panels) // drawing.rows
        widths = [panel.width for panel in drawing.panels[:columns]]
        grid = self._figure.subplots(drawing.rows, columns, squeeze=False, width_ratios=widths)
        for index, (axes, panel) in enumerate(zip(grid.flat, drawing.panels, strict=True)):
            self._frame(axes, panel)
            for (difference, ghost), alpha in zip(ghosts.items(), _GHOST_ALPHAS, strict=False):
                for old in ghost.panels[index : index + 1]:
                    self._ghost(axes, old, panel, difference, alpha)
            # The legend names the curves. The placer only moves words that would collide.
            shown = replace(panel, inline=False, marks=[*filter(self._is_shown, panel.marks)])
            marks = labelled(shown, usual_size(panel, drawing.shares[index])).marks
            for order, mark in enumerate(marks):
                self._mark(axes, panel, mark, zorder=2 + order / len(marks))
            self._legend(axes, panel)

    def _is_shown(self, mark: Mark) -> bool:
        return not mark.screen_only and not (self._covered and mark.style.answer)

    def _words(self, words: str) -> str:
        if self._tex:
            return as_tex(words, mpl.rcParams["text.usetex"])
        return words.replace("$", r"\$")

    def _colour(self, colour: str) -> str:
        if colour == INK:
            return mpl.rcParams["text.color"]
        return ON_DARK.get(colour, colour) if self._is_dark else colour

    def _frame(self, axes: Axes, panel: Chart) -> None:
        axes.set_title(self._words(panel.title), size="medium")
        for name, axis in (("x", panel.x), ("y", panel.y)):
            axes.set(**{f"{name}scale": "log" if axis.log else "linear"})
            axes.set(**{f"{name}lim": (axis.low, axis.high)})
            self._ticks(getattr(axes, f"{name}axis"), axis)
        if panel.equal:
            axes.set_aspect("equal")

    def _ticks(self, drawn: Any, axis: Axis) -> None:
        drawn.set_label_text(self._words(axis.label))
        if axis.ticks is not None:
            drawn.set_ticks(axis.ticks)
        elif axis.steps:
            drawn.get_major_locator().set_params(integer=True)
        if axis.log and len(ticks_of(axis)) > 1:
            drawn.set_minor_formatter("")

    def _ghost(self, axes: Axes, old: Chart, new: Chart, difference: str, alpha: float) -> None:
        """The curves and dots of an earlier setting, where they differ from the present ones."""
        if (old.x.label, old.y.label) != (new.x.label, new.y.label):
            return
        present = {(mark.x.tobytes(), mark.y.tobytes()) for mark in new.marks}
        for mark in filter(self._is_shown, old.marks):
            if mark.kind != "image" and (mark.x.tobytes(), mark.y.tobytes()) not in present:
                name = mark.style.label or mark.style.stands_for or "earlier"
                faded = mark.style.but(label=f"{name} at {difference}", alpha=alpha)
                self._shape(axes, mark, faded, zorder=2)

    def _mark(self, axes: Axes, panel: Chart, mark: Mark, zorder: float) -> None:
        if mark.grid:
            self._image(axes, panel, mark)
        elif mark.kind == "text":
            self._text(axes, panel, mark)
        else:
            self._shape(axes, mark, mark.style, zorder)

    def _shape(self, axes: Axes, mark: Mark, style: Style, zorder: float) -> None:
        if style.marker == HANDLE.marker:
            style = style.but(colour=INK, hollow=True).dots(6)
        x, y = mark.values
        colour, label = self._colour(style.colour), self._words(style.label)
        look: dict[str, Any] = {
            "color": colour,
            "alpha": style.alpha,
            "label": label,
            "zorder": zorder,
        }
        width = style.width * mpl.rcParams["lines.linewidth"] / _USUAL_WIDTH
        if mark.kind == "area":
            axes.add_patch(PathPatch(_polygons(x, y), linewidth=0, **look))
        elif mark.kind == "arrow":
            head = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "linewidth": width}
            head |= {"color": colour, "alpha": style.alpha}
            arrow = axes.annotate("", (x[1], y[1]), (x[0], y[0]), arrowprops=head, zorder=zorder)
            arrow.set(annotation_clip=False, in_layout=False)
            if arrow.arrow_patch:
                arrow.arrow_patch.set_clip_path(axes.patch)
            if label:  # an annotation cannot go in a legend
                axes.plot([], [], linewidth=width, **look)
        elif mark.kind == "line":
            solid_or_dashed = (0, style.dashes) if style.dashes else "-"
            axes.plot(
                x,
                y,
                linestyle=solid_or_dashed if style.line else "none",
                linewidth=width,
                marker=style.marker or "none",
                markersize=style.size * mpl.rcParams["lines.markersize"] / 7,
                markerfacecolor="none" if style.hollow else colour,
                **look,
            )

    def _text(self, axes: Axes, panel: Chart, mark: Mark) -> None:
        across, up = mark.side
        halo = withStroke(linewidth=2, foreground=axes.get_facecolor(), alpha=0.8)
        axes.annotate(
            self._words(mark.words),
            (_value_at(panel.x, mark.x).item(), _value_at(panel.y, mark.y).item()),
            (2 * across, 2 * up),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            color=self._colour(mark.style.colour),
            size=mark.style.size * mpl.rcParams["font.size"] / _USUAL_TYPE,
            path_effects=[halo] if axes.images else [],
            zorder=4,
        ).set_in_layout(False)

    def _image(self, axes: Axes, panel: Chart, mark: Mark) -> None:
        assert mark.grid is not None
        values, scale = mark.grid
        colours = LinearSegmentedColormap.from_list("", scale.palette)
        look: dict[str, Any] = {"cmap": colours, "vmin": scale.low, "vmax": scale.high}
        if panel.x.log or panel.y.log:
            rows, columns = values.shape
            edges = _edges(panel.x, columns), _edges(panel.y, rows)
            image: Any = axes.pcolormesh(*edges, values, rasterized=True, **look)
        else:
            extent = panel.x.low, panel.x.high, panel.y.low, panel.y.high
            look |= {"origin": "lower", "aspect": axes.get_aspect(), "interpolation": "nearest"}
            image = axes.imshow(values, extent=extent, **look)
        axes.grid(False)
        if bar := panel.colours:
            ends = {(True, True): "both", (True, False): "min", (False, True): "max"}
            self._figure.colorbar(
                image,
                cax=axes.inset_axes((1.03, 0, 0.04, 1)),
                label=self._words(bar.label),
                extend=ends.get(bar.open_ends, "neither"),
            )

    def _legend(self, axes: Axes, panel: Chart) -> None:
        """Below the axes, where it can never cover data."""
        handles, labels = axes.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True))
        if entries:
            drop = 3.2 * mpl.rcParams["font.size"]  # past the ticks and the name of the axis
            axes.legend(
                entries.values(),
                entries.keys(),
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                bbox_transform=offset_copy(axes.transAxes, self._figure, y=-drop, units="points"),
                ncols=2 if max(len(mark.style.label) for mark in panel.marks) < 14 else 1,
                frameon=False,
                handlelength=3,  # long enough to tell the dashes apart
                fontsize="small",
            )


def _value_at(axis: Axis, places: np.ndarray) -> np.ndarray:
    return 10**places if axis.log else places


def _edges(axis: Axis, cells: int) -> np.ndarray:
    return _value_at(axis, np.linspace(*axis.ends, cells + 1))


def _polygons(x: np.ndarray, y: np.ndarray) -> Path:
    """One polygon for each run of points between the NaN."""
    points, is_gap = np.c_[x, y], np.isnan(x) | np.isnan(y)
    follows_gap = np.r_[True, is_gap[:-1]]
    codes = np.where(follows_gap, Path.MOVETO, Path.LINETO)
    return Path(points[~is_gap], codes[~is_gap])
