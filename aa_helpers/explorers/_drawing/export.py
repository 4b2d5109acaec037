"""Getting results out of the browser."""

import base64
import csv
import io
from collections.abc import Mapping
from html import escape
from itertools import zip_longest

import numpy as np

_MEDIA = {"pdf": "application/pdf", "svg": "image/svg+xml", "csv": "text/csv"}


def csv_table(histories: Mapping[str, np.ndarray]) -> bytes:
    """One row per step, every digit kept. A history that ends early leaves empty cells."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["k", *histories])
    rows = zip_longest(*(values.tolist() for values in histories.values()))
    writer.writerows([k, *row] for k, row in enumerate(rows))
    return text.getvalue().encode()


def download_link(name: str, kind: str, content: bytes) -> str:
    """A link that holds the file itself, so it works on Binder and under Voilà too."""
    address = f"data:{_MEDIA[kind]};base64,{base64.b64encode(content).decode()}"
    file = escape(f"{name}.{kind}")
    return f'<a download="{file}" href="{address}">Download {file}</a>'
