"""Store a folded picture of each prediction's answer, for readers who have no kernel.

The build imports this module in the kernel that runs a lesson.
"""

from IPython.display import publish_display_data

from aa_helpers._figures import still, widget
from aa_helpers._figures.state import State

_usual = widget.show


def _show(state: State, live: widget.ExplorerWidget) -> None:
    _usual(state, live)
    if state.question is not None:
        end = state.figure.setting(state.values) | (state.demonstration or [{}])[-1]
        picture = state.scene_at(state.figure.values(end)).picture
        answer = widget.as_html(
            widget.encoded(still.png(picture)), picture.description, picture.lead
        )
        folded = f"<details><summary>Show the answer</summary>{answer}</details>"
        publish_display_data({"text/html": folded})


widget.show = _show  # type: ignore[assignment]
