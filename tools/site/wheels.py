"""Build or download the wheels that Pyodide lacks, and unpack and repack wheels."""

import io
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from importlib.metadata import version
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from aa_helpers import __version__

from .release import CACHE, SiteError

ROOT = Path(__file__).resolve().parents[2]
EXTENSIONS = Path(sys.prefix) / "share" / "jupyter" / "labextensions"
KERNEL = "@jupyterlite/pyodide-kernel-extension"

Files = dict[str, bytes]


def unpack(archive: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {item.filename: opened.read(item) for item in opened.infolist()}


def pack(files: Files, compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """With no dates, so that the same files give the same bytes."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as opened:
        for name in sorted(files):
            opened.writestr(zipfile.ZipInfo(name), files[name], compression)
    return archive.getvalue()


def course() -> tuple[str, bytes]:
    """Our own wheel, without the stored lessons, the commands, and what only a server needs."""
    config = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = {key: config["project"][key] for key in ("name", "license")}
    target = {"packages": ["aa_helpers"], "exclude": ["aa_helpers/_commands"]}
    config = {
        "project": project | {"version": __version__, "dependencies": ["numpy", "scipy"]},
        "tool": {"hatch": {"build": {"targets": {"wheel": target}}}},
    }
    with tempfile.TemporaryDirectory() as scratch:
        (built,) = WheelBuilder(str(ROOT), config=config).build(
            directory=scratch, versions=["standard"]
        )
        return Path(built).name, Path(built).read_bytes()


def for_notebooks() -> list[Path]:
    """The kernel's wheels, and the pure ones that it and the widgets need."""
    pins = {"comm": "0.2.3", "ipython_pygments_lexers": "1.1.1", "psygnal": "0.17.0"}
    # These two must match their JupyterLab extensions, which come from this environment.
    pins |= {name: version(name) for name in ("anywidget", "ipywidgets")}
    kernel = EXTENSIONS / KERNEL / "static" / "pypi"
    if not kernel.is_dir():
        raise SiteError("JupyterLite's kernel is not installed. Install aa-helpers[site].")
    return [
        *(
            next(kernel.glob(f"{name}-*.whl"))
            for name in ("ipykernel", "piplite", "pyodide_kernel")
        ),
        *(_download(name, pin) for name, pin in pins.items()),
    ]


def _download(name: str, pin: str) -> Path:
    wheel = CACHE / f"{name}-{pin}-py3-none-any.whl"
    if not zipfile.is_zipfile(wheel):
        wheel.unlink(missing_ok=True)  # cut short
        pure = ["--no-deps", "--only-binary=:all:", "--platform=any", "--python-version=3.14"]
        pip = [sys.executable, "-m", "pip", "download", "--quiet", *pure, f"--dest={CACHE}"]
        result = subprocess.run([*pip, f"{name}=={pin}"], capture_output=True, text=True)
        if result.returncode:
            raise SiteError(f"pip could not download {name} {pin}:\n{result.stderr[-1000:]}")
    return wheel
