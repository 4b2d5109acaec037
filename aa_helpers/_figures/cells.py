"""Close an explorer when the cell that displayed it is run again.

ipywidgets keeps every widget alive until it is closed, so memory would grow with each run.
"""

from collections.abc import Callable

from IPython import get_ipython

# By cell: the run that filled it, and how to close each explorer that the run showed.
_shown: dict[str, tuple[str, list[Callable[[], None]]]] = {}


def showing(close: Callable[[], None]) -> None:
    """Note that the running cell shows an explorer, and close what its last run showed."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if kernel else {}
    cell = request.get("metadata", {}).get("cellId")
    if cell is None:  # not every front end says which cell is running
        return
    run = request["header"]["msg_id"]
    last_run, closers = _shown.get(cell, (run, []))
    stale, kept = ([], closers) if last_run == run else (closers, [])
    _shown[cell] = run, [*kept, close]
    for old in stale:
        if not any(old in others for _, others in _shown.values()):
            old()
