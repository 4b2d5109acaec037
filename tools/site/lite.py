"""The notebooks in JupyterLite, on the site's own Pyodide."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

from aa_helpers._commands.lessons import lessons, student_copy
from aa_helpers._commands.source_copies import copy_sources
from aa_helpers._figures import bundle

from .pyodide import KERNEL_LOADER, WEB
from .release import SiteError
from .wheels import EXTENSIONS, KERNEL

_EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager", "anywidget"]
# The kernel installs each of the first seven by itself, slowly, unless it is named here.
_PRELOADED = ["micropip", "piplite", "ipykernel", "comm", "pyodide-kernel", "jedi", "ipython"]
_PRELOADED += ["aa-helpers", "anywidget", "matplotlib"]
_SETTINGS = {
    "appName": "Anderson acceleration",
    "exposeAppInBrowser": True,  # for the tests and the benchmarks
    "litePluginSettings": {
        f"{KERNEL}:kernel": {
            "pyodideUrl": f"./../pyodide/{KERNEL_LOADER}",  # "./" makes it relative to this file
            "disablePyPIFallback": True,
            "loadPyodideOptions": {"packages": _PRELOADED},
        }
    },
    # The default is two minutes, and a closed tab takes unsaved work with it.
    "settingsOverrides": {"@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 5}},
}


def address(name: str) -> str:
    """Where a lesson opens as a notebook, relative to the site."""
    return f"lite/lab/index.html?path={quote(name)}.ipynb"


def build(site: Path) -> None:
    """Build `site/lite`. A student's edits live in the browser, and win over the files here."""
    if not (site / "pyodide" / KERNEL_LOADER).is_file():
        raise SiteError(f"JupyterLite needs Pyodide in {site / 'pyodide'}. Assemble that first.")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch)
        _stage(source)
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        result = subprocess.run(command, cwd=source, capture_output=True, text=True)
        if result.returncode:
            raise SiteError(
                f"JupyterLite did not build:\n{(result.stdout + result.stderr)[-3000:]}"
            )
        shutil.rmtree(site / "lite", ignore_errors=True)
        unused = shutil.ignore_patterns("*.map", "rspack.config*")
        shutil.copytree(source / "_output", site / "lite", ignore=unused)
    page, style = site / "lite" / "lab" / "index.html", (WEB / "lite.css").read_text()
    ours = f'<style>{style}</style><script type="module">{bundle.script("lite", WEB)}</script>'
    ours += f"<script>{bundle.script('browsers')}</script>"
    html = page.read_text(encoding="utf-8").replace("</body>", f"{ours}</body>")
    page.write_text(html, encoding="utf-8")


def _stage(source: Path) -> None:
    (source / "files").mkdir()
    copy_sources(lessons(), source / "files")
    for lesson in lessons():
        notebook = json.loads(student_copy(lesson, solutions=True))
        notebook["metadata"]["kernelspec"] |= {"name": "python", "display_name": "Python (Pyodide)"}
        (source / "files" / lesson.name).write_text(json.dumps(notebook), encoding="utf-8")
    options = {
        "apps": ["lab"],
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [str(EXTENSIONS / name) for name in _EXTENSIONS],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": _SETTINGS}
    (source / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": options}))
    (source / "jupyter-lite.json").write_text(json.dumps(settings))
