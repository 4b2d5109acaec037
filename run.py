"""Set up a private environment in .venv, and run the course or its checks.

python run.py [FOLDER] [OPTIONS]   open the lessons; the options are those of aa-lessons
python run.py mark FOLDER [...]    mark what a class handed in; the options are those of aa-mark
python run.py test [PYTEST ARGS]   run all the checks, or only pytest with these arguments
python run.py test --quick         run the checks that are quick, and need no browser
python run.py build [NAME ...]     rebuild the notebooks from their text sources
python run.py site [--pyodide DIR] build the web site, with live figures, in build/site
python run.py book                 build its light version, with stills, in build/book
python run.py bench [NAME ...]     run the benchmarks
"""

import contextlib
import hashlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

VERSION = sys.version.split()[0]
if sys.version_info < (3, 11):  # noqa: UP036 - up here, or the annotations below would fail first
    sys.exit(f"The course needs Python 3.11 or later; this is {VERSION}.")

ROOT = Path(__file__).resolve().parent
# The maintainers' tools change how JupyterLab opens notebooks, so they get their own environment.
STUDENT, MAINTAINER = ROOT / ".venv", ROOT / ".venv-dev"
# A student's install is a copy. An editable one hangs on a .pth file, which Python skips if iCloud
# has hidden it, and misreads if the path has an accent and the locale is not UTF-8.
COURSE, WITH_TOOLS = ".", "--editable=.[dev,book,site]"
TOOLS = {
    "build": "tools.notebooks",
    "site": "tools.site",
    "book": "tools.book",
    "bench": "benchmarks",
}
# A file at a time, in order, so that the slow tests in the browser begin first.
ON_TWO_CORES = ["-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]
LINTERS = [["ruff", "check"], ["ruff", "format", "--check"]]
ALL_CHECKS = [
    *LINTERS,
    ["mypy"],
    ["tools.javascript"],
    ["pytest", "-q", "-rs", *ON_TWO_CORES, "--nbval", "tests", "notebooks"],
]
QUICK_FOLDERS = ["solver", "theory", "prose", "exercises", "matrix_input", "package"]
QUICK_CHECKS = [
    *LINTERS,
    ["pytest", "-q", *ON_TWO_CORES, *(f"tests/{folder}" for folder in QUICK_FOLDERS)],
]

NO_WHEEL = (
    f"pip found no ready-made {{}} for Python {VERSION} on this kind of computer. "
    "Try another Python: the pinned versions are made for 3.11 to 3.15, 64-bit."
)
# What pip prints, and what it means. The first match counts: with no network, pip also says that
# it found no version.
CAUSES = {
    r"No space left|Disk quota exceeded|not enough space": "The disk is full.",
    r"Long Path": "A path is too long for Windows. Move this folder nearer to the drive's root.",
    r"the requirement ([^\s;]+).*\(from versions: \d": NO_WHEEL,
    r"(?:Failed building wheel for|Failed to build) '?([\w.-]+)": NO_WHEEL,
    r"CERTIFICATE_VERIFY_FAILED": "pip does not trust the server. Is there a proxy or login page?",
    r"ResolutionImpossible": "The packages ask for versions that conflict.",
    r"Retrying \(|Connect\w*Error|ProxyError|timed out": "pip could not reach the network.",
    r"Permission denied|Access is denied": "A file is in use, or you may not write to it.",
    r"No matching distribution found for ([^\s;]+)": NO_WHEEL + " Or pip's index may be down.",
}


class SetupError(Exception):
    """The message names the cause."""


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def made_by_this_python(folder: Path) -> bool:
    """False too if the environment is half made, or its Python has gone."""
    probe = (
        "import importlib.util, os, sys;"
        "sys.exit(not importlib.util.find_spec('pip')"
        f" or sys.version_info[:2] != {sys.version_info[:2]}"
        " or not os.path.samefile(sys.base_prefix, sys.argv[1]))"
    )
    command = [str(python_in(folder)), "-I", "-c", probe, sys.base_prefix]
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def explain(output: str) -> str:
    """pip's last words, and their cause."""
    last_words = "\n".join(output.strip().splitlines()[-12:])
    for sign, cause in CAUSES.items():
        match = re.search(sign, output)  # no :=, so that Python 3.6 gets as far as the message
        if match:
            return f"{cause.format(*match.groups())}\n\npip said:\n{last_words}"
    return f"pip said:\n{last_words}"


def pip_install(folder: Path, *arguments: str) -> None:
    pip = [str(python_in(folder)), "-m", "pip", "install", "--quiet", *arguments]
    result = subprocess.run(pip, cwd=ROOT, stderr=subprocess.PIPE)
    if result.returncode:
        raise SetupError(explain(result.stderr.decode(errors="replace")))


def install(folder: Path, package: str) -> None:
    # With no wheel, pip would compile for minutes, and then blame a missing compiler.
    wheels = ["--prefer-binary", "--only-binary=numpy,scipy,matplotlib,pillow"]
    # Most modules are never imported, and compiling them all would add half to the wait.
    pip_install(folder, "--no-compile", *wheels, "-r", "requirements.txt", package)


def make_anew(folder: Path, package: str) -> None:
    """The old environment comes back if this fails, since with no network it is all there is."""
    if not importlib.util.find_spec("ensurepip"):
        raise SetupError("This Python has no ensurepip. On Debian or Ubuntu, install python3-venv.")
    previous = folder.with_name(f"{folder.name}-previous")
    if folder.exists():
        if any(folder.iterdir()) and not (folder / "pyvenv.cfg").exists():
            raise SetupError(f"{folder} is not a Python environment. Move it elsewhere.")
        print(f"{folder.name} is unfinished or belongs to another Python, so it is made again.")
        discard(previous)
        folder.rename(previous)
    try:
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        install(folder, package)
    except BaseException:
        discard(folder)
        if previous.exists():
            previous.rename(folder)
            print(f"The earlier {folder.name} is back in place, for the Python that made it.")
        raise
    discard(previous)


def discard(folder: Path) -> None:
    if folder.is_symlink():
        folder.unlink()
    shutil.rmtree(folder, ignore_errors=True)


def fingerprint(*patterns: str) -> str:
    """Of these files, and of where they are."""
    files = sorted(file for pattern in patterns for file in ROOT.glob(pattern))
    kept = (file for file in files if file.is_file() and file.suffix != ".pyc")
    return hashlib.sha256(b"".join(os.fsencode(f) + f.read_bytes() for f in kept)).hexdigest()


def prepare(folder: Path, package: str) -> Path:
    """Make or update an environment, and return its Python. Needs no network once it is made."""
    recipe = fingerprint("requirements.txt", "pyproject.toml")
    copied = fingerprint("aa_helpers/**/*", "notebooks/*.ipynb") if package == COURSE else ""
    stamp, usable = folder / "installed", made_by_this_python(folder)
    installed = stamp.read_text() if usable and stamp.exists() else ""
    if installed == recipe + copied:
        return python_in(folder)
    try:
        if installed.startswith(recipe):
            pip_install(folder, "--no-index", "--no-deps", "--no-build-isolation", package)
        else:
            print(f"Setting up {folder.name} with Python {VERSION}.", end=" ")
            print("This takes a few minutes, the first time only.", flush=True)
            (install if usable else make_anew)(folder, package)
        stamp.write_text(recipe + copied)
    except (SetupError, OSError, ValueError) as error:
        sys.exit(f"Setting up failed. {error}")
    except subprocess.CalledProcessError as error:  # from venv, as it installs pip
        sys.exit(f"Setting up failed. {explain((error.output or b'').decode(errors='replace'))}")
    except KeyboardInterrupt:
        sys.exit("Setting up was interrupted. Run the same command to try again.")
    return python_in(folder)


def call(python: Path, *module_and_arguments: str, cwd: Path | None = ROOT) -> int:
    with subprocess.Popen([python, "-m", *module_and_arguments], cwd=cwd) as child:
        while child.poll() is None:
            with contextlib.suppress(KeyboardInterrupt):  # the child gets it too, and decides
                child.wait()
    return child.returncode


def main(arguments: list[str]) -> int:
    command, *rest = arguments or [""]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command == "mark":
        return call(prepare(STUDENT, COURSE), "aa_helpers._commands.mark", *rest, cwd=None)
    if command != "test" and command not in TOOLS:
        return call(prepare(STUDENT, COURSE), "aa_helpers._commands.lessons", *arguments, cwd=None)
    python = prepare(MAINTAINER, WITH_TOOLS)
    if command in TOOLS:
        if "--pyodide" in rest[:-1]:  # the tools run in ROOT, and the reader may be elsewhere
            place = rest.index("--pyodide") + 1
            rest[place] = str(Path(rest[place]).resolve())
        return call(python, TOOLS[command], *rest)
    if rest and rest != ["--quick"]:
        return call(python, "pytest", *rest)
    checks = QUICK_CHECKS if rest else ALL_CHECKS
    failed = [" ".join(check) for check in checks if call(python, *check)]
    if failed:
        print("Failed:", "; ".join(failed))
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
