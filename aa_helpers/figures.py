"""Make interactive figures like those of the course. See "Working with figures" in the manual.

Write a function from slider values to a `Picture`, and decorate it with `explorer`.
"""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable
from typing import Any

from ._figures import scene
from ._figures.explorer import Explorer, opener
from ._figures.figure import Figure, Refusal
from ._figures.sketch import Menu, Panel, Picture, Slider

__all__ = ["Menu", "Panel", "Picture", "Slider", "explorer"]


def explorer(
    **sliders: Slider | Menu,
) -> Callable[[Callable[..., Picture]], Callable[..., Explorer]]:
    """Give a function a `Slider` or a `Menu` for each argument. Calling it opens an `Explorer`.

    Pictures are precomputed and cached, so they must depend only on those arguments.
    If the function fails as a slider moves, the last picture stays, with the traceback under it.
    """
    for name, slider in sliders.items():
        if not isinstance(slider, Slider | Menu):
            raise TypeError(
                f"{name} must be a Slider, as in Slider(0, 1, 0.5), or a Menu, not {slider!r}"
            )
    controls = {name: slider._control(name) for name, slider in sliders.items()}

    def declare(draw: Callable[..., Picture]) -> Callable[..., Explorer]:
        try:
            inspect.signature(draw).bind(**sliders)
        except TypeError as error:
            raise TypeError(f"the sliders do not fit {draw.__name__}: {error}") from None

        def view(**values: Any) -> scene.Drawing:
            try:
                picture = draw(**values)
                if not isinstance(picture, Picture):
                    raise TypeError(f"{draw.__name__} must return a Picture, not {picture!r:.60}")
                return picture._laid_out(controls)
            except Exception as error:
                theirs = error.__traceback__ and error.__traceback__.tb_next
                lines = traceback.format_exception(type(error), error, theirs)
                words = f"{draw.__name__} raised {type(error).__name__}: {error}".rstrip(".")
                raise Refusal(f"{words}.", "".join(lines)) from error

        return opener(Figure(draw.__name__, view, controls, home=""), draw)

    return declare
