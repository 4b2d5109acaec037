"""Turn a lesson's warm-up cell into a text box. web/warm_up.js shows the replies stored here."""

import ast
import html
import json

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aa_helpers.exercises._warm_ups import OTHERWISE, TOLERANCE, WARM_UPS


def as_text_box(cell: NotebookNode) -> NotebookNode:
    """Any other cell is returned as it is."""
    if "warm-up" not in cell.metadata.get("tags", []):
        return cell
    call = ast.parse(cell.source, mode="eval").body
    assert isinstance(call, ast.Call)
    warm_up = WARM_UPS[ast.literal_eval(call.args[0])]
    stored = {
        "replies": [[float(number), repr(reply)] for number, reply in warm_up.replies()],
        "otherwise": repr(OTHERWISE),
        "tolerance": TOLERANCE,
    }
    return new_markdown_cell(
        f'<div class="aa-warm-up" data-warm-up="{html.escape(json.dumps(stored))}"></div>'
    )
