"""Colab itself is out of reach. This is JupyterLab on its versions, and with its habit in bytes."""

import re

import front_door
import nbformat
from playwright.sync_api import expect

from aa_helpers import __version__
from tools import drive_controls, notebooks, servers

# As of August 2026.
COLAB = """ipython==7.34.0 ipykernel==6.17.1 ipywidgets==7.7.1 traitlets==5.7.1
jupyter_client==7.4.9 anywidget==0.9.21 matplotlib==3.10.0 numpy==2.1.3 scipy==1.16.3
pillow==11.3.0"""
# Its widget manager passes bytes as a Uint8Array, where Jupyter's passes a DataView.
AS_BYTES = """const on = (model) => ({
  ...model,
  get: (name) => name !== 'rest' ? model.get(name)
    : {...model.get(name), data: bytes(model.get(name).data)},
  on: (event, heard) => model.on(event, (text, buffers) => heard(text, buffers?.map?.(bytes))),
});
const bytes = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
export default () => {
  const {initialize, render} = ours();
  window.colabs_way = true;
  return {initialize: ({model}) => initialize({model: on(model)}), render};
};"""
HABIT = f"""from aa_helpers._figures.widget import ExplorerWidget as W
W._esm = W._esm.replace("export default", "const ours =") + {AS_BYTES!r}"""


def test_the_one_cell_changes_no_package_and_the_explorers_drag(tmp_path, tab):
    clone, colab = front_door.repository(tmp_path / "clone"), front_door.Environment(tmp_path / "e")
    colab.pip("install", *COLAB.split(), "pip", "jupyterlab")
    before = colab.pip("freeze").splitlines()
    # Someone who leaves out the cell's --no-deps must come to no harm either.
    plan = colab.pip("install", "--dry-run", clone).splitlines()[-1].lower().split()[2:]
    present = {re.sub(r"[-_]", "-", line.lower().split("==")[0]) for line in before}
    assert f"aa-helpers-{__version__}" in plan
    assert not present & {name.rpartition("-")[0].replace("_", "-") for name in plan}

    (cell,) = re.findall(r"^%pip install .*$", front_door.MANUAL, re.MULTILINE)
    cell = cell.replace("https://github.com/OWNER/REPO", clone.as_uri())
    lesson = nbformat.read(notebooks.FOLDER / f"{front_door.FIRST}.ipynb", 4)
    lesson.cells[:0] = map(nbformat.v4.new_code_cell, (cell, HABIT))
    (work := tmp_path / "content").mkdir()
    nbformat.write(lesson, work / "lesson.ipynb")
    start = [colab.bin / "jupyter-lab", "--ip=127.0.0.1", "--allow-root"]
    start += ["--LabApp.default_url=/lab/tree/lesson.ipynb"]
    start += ["--ServerApp.use_redirect_file=False", "--LabApp.extension_manager=readonly"]
    with servers.launched(start, work, tmp_path) as server:
        front_door.play_lesson_00(tab, server.opened)
        assert tab.page.evaluate("window.colabs_way")
        explorer = tab.page.locator(".aa-explorer").first
        drive_controls.work_every_control(explorer)
        with tab.page.expect_download() as download:
            explorer.get_by_label("Save").select_option("PDF")
        assert download.value.path().read_bytes().startswith(b"%PDF")
        expect(tab.page.locator(".aa-still:visible")).to_have_count(0)
        tab.page.goto("about:blank")
    assert [line for line in colab.pip("freeze").splitlines() if "aa-helpers" not in line] == before
