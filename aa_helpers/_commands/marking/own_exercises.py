"""Loading a teacher's file of exercises, as a notebook's `import` would."""

import importlib.util
import sys
import traceback
from pathlib import Path

from ...exercises._catalogue import exercise_names


def load(path: Path) -> None:
    """Set the exercises of this file. A ValueError says what is wrong with it."""
    if not path.is_file():
        raise ValueError(f"there is no {path}")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    if spec is None or spec.loader is None:
        raise ValueError(f"{path} is not a Python file: its name must end in .py")
    module, before = importlib.util.module_from_spec(spec), len(exercise_names())
    sys.modules.setdefault(path.stem, module)  # a student's `import week3` then gets this file
    sys.path.append(str(path.parent))  # and the files beside it can be imported
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        where = f"{path}{lines[-1] if lines else ''}"
        raise ValueError(f"{where}: {type(error).__name__}: {error}") from error
    if len(exercise_names()) == before:
        raise ValueError(
            f"{path} defines no exercise: it must call code_exercise or slider_exercise"
        )
