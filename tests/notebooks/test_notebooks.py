import re
import shutil

import jupytext
import nbformat
import pytest

from aa_helpers._figures.widget import WIDGET_VIEW
from tools import notebooks


@pytest.mark.parametrize("name", notebooks.names())
def test_notebook_matches_its_source(name):
    notebook = nbformat.read(notebooks.FOLDER / f"{name}.ipynb", as_version=4)
    source = jupytext.read(notebooks.FOLDER / "sources" / f"{name}.md")
    assert notebooks.cells(notebook) == notebooks.cells(source), "run `python run.py build`"
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        for link in re.findall(r"\]\((\w+\.ipynb)[#)]", cell.source):
            assert (notebooks.FOLDER / link).exists()
        if cell.cell_type == "code":
            assert cell.execution_count  # or nbval would compare nothing
            assert all(o.output_type != "error" and o.get("name") != "stderr" for o in cell.outputs)
            assert not any(WIDGET_VIEW in output.get("data", {}) for output in cell.outputs)


def test_every_notebook_has_a_source():
    assert sorted(path.stem for path in notebooks.FOLDER.glob("*.ipynb")) == notebooks.names()


def test_rebuilding_changes_no_byte_and_spares_edits(tmp_path):
    shutil.copytree(notebooks.FOLDER / "sources", tmp_path / "sources")
    name, built = notebooks.names()[1], []
    target = tmp_path / f"{name}.ipynb"
    for _ in range(2):
        notebooks.build(name, tmp_path)
        built.append(target.read_bytes())
    assert built[0] == built[1]
    target.write_bytes(edited := built[0].replace(b"return ...", b"return x"))
    with pytest.raises(ValueError, match="has edits"):
        notebooks.build(name, tmp_path)
    assert target.read_bytes() == edited
