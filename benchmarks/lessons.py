"""Time Run All for every lesson on one core, relative to a notebook that draws one figure."""

import statistics
import subprocess
import time
from collections.abc import Iterator

import nbformat
import psutil
from nbclient import NotebookClient

from tools import notebooks

_ONE_FIGURE = """\
import ipywidgets, matplotlib.pyplot as plt, numpy as np, scipy.linalg, scipy.sparse.linalg
plt.semilogy(0.5 ** np.arange(40))
plt.show()"""
_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def _execute(sources: list[str]) -> tuple[float, float]:
    """Seconds in the cells, without the kernel's start-up, and its peak memory in MB."""
    cells = [nbformat.v4.new_code_cell(source) for source in [*sources, _PEAK]]
    starts: list[float] = []
    client = NotebookClient(
        nbformat.v4.new_notebook(cells=cells),
        kernel_name="python3",
        on_cell_execute=lambda **_: starts.append(time.perf_counter()),
    )
    peak_kb = client.execute(stderr=subprocess.DEVNULL).cells[-1].outputs[0].text
    return starts[-1] - starts[0], int(peak_kb) * 1024 / 1e6


def run_all() -> Iterator[str]:
    process = psutil.Process()
    cores = process.cpu_affinity()
    process.cpu_affinity(cores[:1])  # the kernels inherit this
    try:
        baseline = statistics.median(_execute([_ONE_FIGURE])[0] for _ in range(5))
        yield f"one figure: {baseline:.2f} s"
        for name in [*notebooks.lesson_names(), "lecture"]:
            cells = nbformat.read(notebooks.FOLDER / f"{name}.ipynb", as_version=4).cells
            elapsed, peak = _execute([cell.source for cell in cells if cell.cell_type == "code"])
            yield f"{name}: {elapsed / baseline:.1f}×, {peak:.0f} MB"
    finally:
        process.cpu_affinity(cores)
