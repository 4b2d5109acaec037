"""The settings of the course's Jupyter server, both on a reader's computer and on Binder."""

import os
import sys
from pathlib import Path
from typing import Any
from urllib.parse import quote

FIRST_LESSON, LECTURE = "00_start_here.ipynb", "lecture.ipynb"

# Left alone, Voilà fetches an icon font and a MathJax that it cannot drive from outside hosts.
_SLIDES = {
    "mathjax_url": None,
    "mathjax_config": None,
    "headers": {
        "Content-Security-Policy": "frame-ancestors 'self'; style-src 'self' 'unsafe-inline'"
    },
}


def settings(first_page: str, slides: bool) -> dict[str, dict[str, Any]]:
    """As in a Jupyter configuration file. `slides` says that Voilà will be used."""
    # The usual manager of extensions asks PyPI for news as the page opens.
    lab = {"default_url": first_page, "extension_manager": "readonly"}
    if not slides:
        return {"LabApp": lab, "ServerApp": {}}
    return {
        "LabApp": lab,
        "ServerApp": {"tornado_settings": _SLIDES},
        # A cell that fails, or never ends, must cost only its own slide.
        "VoilaExecutor": {"allow_errors": True, "timeout": 120, "interrupt_on_timeout": True},
        "VoilaConfiguration": {"show_tracebacks": True},
    }


def server_command(folder: Path, present: bool, notebook: str = "") -> list[str]:
    name = quote(notebook or (LECTURE if present else FIRST_LESSON))
    page = f"/voila/render/{name}" if present else f"/lab/tree/{name}"
    chosen = settings(page, slides=present)
    chosen["ServerApp"] |= {
        "ip": "127.0.0.1",
        "root_dir": folder,
        "contents_manager_class": "aa_helpers._commands.contents.KeepingAnswers",
        "allow_root": hasattr(os, "geteuid") and os.geteuid() == 0,  # as in a container
        # Hand the browser the address itself. Ubuntu's Firefox may not read the file that would.
        "use_redirect_file": False,
    }
    if present:
        chosen["ServerApp"]["port"] = 8866  # Voilà's, so that the lessons can be open too
    flags = (f"--{app}.{key}={value}" for app in chosen for key, value in chosen[app].items())
    return [sys.executable, "-m", "jupyterlab", *flags]
