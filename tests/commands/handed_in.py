"""Making notebooks as students leave them."""

import base64
import csv
import io
import json
import re
import zipfile
from pathlib import Path

import PIL.Image

RELEASED = Path(__file__).parents[1] / "data" / "released"
IMPORTS = "from aa_helpers.exercises import check"
POWERS = """
def lowest_powers(windows):
    powers = [0]
    for window in windows:
        powers.append(1 + min(powers[-1 - window:]))
    return powers
check("lowest-powers", lowest_powers)"""


def code(source):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": []}


def text(source, *tags, **more):
    return {"cell_type": "markdown", "metadata": {"tags": list(tags)}, "source": source, **more}


def notebook(*cells):
    cells = [code(cell) if isinstance(cell, str) else cell for cell in cells]
    return json.dumps({"cells": cells, "nbformat": 4}, ensure_ascii=False).encode()


def cells_of(path):
    cells = json.loads(path.read_bytes())["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell["metadata"].get("tags", [])]


def solved(path):
    """A lesson with each worked solution typed into its exercise."""
    cells = cells_of(path)
    for exercise, solution in zip(
        tagged(cells, "exercise"), tagged(cells, "solution"), strict=True
    ):
        if exercise["cell_type"] == "code":
            exercise["source"] = re.search(r"```python\n(.*?)```", solution["source"], re.S)[1]
    return cells


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def photograph(colour, **options):
    PIL.Image.new("RGB", (40, 30), colour).save(file := io.BytesIO(), "jpeg", **options)
    return file.getvalue()


def in_base64(content):
    return base64.b64encode(content).decode()
