import json
import re
import shutil
from pathlib import Path

import front_door
import pytest
from playwright.sync_api import expect

from aa_helpers._commands.lessons import lessons
from aa_helpers._commands.mark import main as aa_mark
from aa_helpers._figures.saved_answers import records_in
from tools import browser, drive_controls, notebooks
from tools.site import lite
from tools.site.serve import served

NOTEBOOK = "jupyterapp.shell.currentWidget.context"
MARKET = "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 1 0.5\n4 2 -0.25\n"


@pytest.fixture
def tab(site):
    with browser.browser_tab() as opened:
        opened.page.set_default_timeout(3 * browser.PATIENCE_MS)  # each tab starts Python cold
        yield opened
        assert opened.problems == []


def visit(tab, address, name):
    tab.page.goto(address + lite.address(name))
    tab.await_idle()


def cells(tab):
    return tab.page.evaluate(f"() => {NOTEBOOK}.model.toJSON().cells")


def stored_cells(tab, path):
    read = "path => jupyterapp.serviceManager.contents.get(path, {content: true})"
    return tab.page.evaluate(read, path)["content"]["cells"]


def printed(cell):
    """What a cell says in words. An error or a warning is never among the stored outputs."""
    words = ""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if output["output_type"] == "error" or output.get("name") == "stderr":
            words += f"FAULT {output}"
        elif not data.keys() & {"application/vnd.jupyter.widget-view+json", "image/png"}:
            words += "".join(output.get("text") or data.get("text/plain", ""))
    return words


def type_in_new_cell(tab, code):
    tab.command("notebook:insert-cell-above")
    tab.command("notebook:replace-selection", text=code)


def run(tab, code):
    type_in_new_cell(tab, code)
    tab.command("notebook:run-cell")
    return next(printed(cell) for cell in cells(tab) if cell["source"] == code)


@pytest.mark.parametrize("name", [*notebooks.lesson_names(), "lecture"])
def test_a_notebook_prints_what_is_stored_and_its_sliders_work(name, address, tab):
    stored = json.loads((notebooks.FOLDER / f"{name}.ipynb").read_bytes())["cells"]
    visit(tab, address, name)
    tab.command("notebook:clear-all-cell-outputs")
    tab.command("notebook:run-all-cells")

    for ran, built in zip(cells(tab), stored, strict=False):  # running may add an empty last cell
        assert printed(ran) == printed(built), ran["source"]
    explorers = tab.explorers(notebooks.explorer_count(name))
    assert [words for shown in explorers if "undefined" in (words := shown.text_content())] == []
    drive_controls.work_every_control(explorers[0])
    assert tab.page.locator(".jupyter-widgets-error-widget, mjx-merror").count() == 0
    tab.command("logconsole:open")  # where exceptions in a widget's callback end up
    assert "Error" not in tab.page.locator(".jp-LogConsolePanel").inner_text()


def test_what_a_student_may_do_beyond_the_lessons(address, tab):
    visit(tab, address, "12_your_own_problem")
    run(tab, "from aa_helpers import explorers as ex, read_matrix\nex.own_matrix()")
    (own,) = tab.explorers(1)
    file = {"name": "A.mtx", "mimeType": "text/plain", "buffer": MARKET.encode()}
    own.locator("input[type=file]").set_input_files(file)
    expect(own.locator(".aa-verdict")).to_contain_text("4 × 4")

    run(tab, "wide = ex.window_size(); wide")
    wide, _ = tab.explorers(2)
    drive_controls.slider(wide, "m").press(
        "End"
    )  # an unlimited window is None, which must cross unharmed
    expect(drive_controls.field(wide, "m")).to_have_value("∞")
    browser.await_rest(wide)
    assert run(tab, "print(wide._state.values['m'] is None)") == "True\n"

    # As the file browser's Upload button stores it.
    save = "content => jupyterapp.serviceManager.contents.save('A.mtx', {%s, content})"
    tab.page.evaluate(save % "type: 'file', format: 'text'", MARKET)
    assert run(tab, "A = read_matrix('A.mtx'); print(A.shape, A[3, 1])") == "(4, 4) -0.25\n"

    assert run(tab, "import importlib.util as u; print(u.find_spec('scipy.stats'))") == "None\n"
    assert run(tab, "from scipy import stats; print(stats.norm.cdf(0))") == "0.5\n"

    plot = "import matplotlib.pyplot as plt\nfrom ipywidgets import interact\n"
    run(tab, plot + "@interact(n=(1, 9))\ndef _(n=2): plt.plot([0, n]); plt.show(); print(n**3)")
    tab.page.locator(".widget-interact .noUi-handle").press("ArrowRight")
    expect(tab.page.locator(".widget-interact")).to_contain_text("27")
    expect(tab.page.locator(".widget-interact img")).to_have_count(1)


def test_running_a_cell_again_closes_its_old_explorer(address, tab):
    visit(tab, address, "00_start_here")
    code = "import ipywidgets\nfrom aa_helpers import explorers as ex\ndisplay(ex.playground())\n"
    first = run(tab, code + "len(ipywidgets.widgets.widget._instances)")
    tab.command("notebook:run-cell")
    assert first == "2"  # the explorer and its layout
    assert printed(cells(tab)[0]) == first


def test_edits_survive_a_reload_and_a_new_build(site, tab, tmp_path, monkeypatch):
    copy, mine, news = tmp_path / "site", "my_own_work = 1", "A sentence of the new edition."
    for part in ("pyodide", "lite"):
        shutil.copytree(site / part, copy / part)

    def text(name):
        tab.page.goto(address + lite.address(name))
        tab.page.wait_for_function(
            "name => window.jupyterapp?.shell.currentWidget?.context?.isReady"
            f" && {NOTEBOOK}.path === name",
            arg=f"{name}.ipynb",
        )
        return [cell["source"] for cell in cells(tab)]

    with served(copy) as address:
        visit(tab, address, "00_start_here")
        type_in_new_cell(tab, mine)
        tab.page.wait_for_function(f"() => !{NOTEBOOK}.model.dirty")  # saved with no key pressed
        assert mine in text("00_start_here")

        for lesson in lessons():
            notebook = json.loads(lesson.read_bytes())
            notebook["cells"][0]["source"] = news
            (tmp_path / lesson.name).write_text(json.dumps(notebook))
        monkeypatch.setattr(lite, "lessons", lambda: sorted(tmp_path.glob("*.ipynb")))
        lite.build(copy)
        # As when the host's copies have expired.
        tab.page.context.new_cdp_session(tab.page).send("Network.clearBrowserCache")

        edited = text("00_start_here")
        assert mine in edited and news not in edited
        assert news in text("02_krylov")

        tab.page.evaluate("() => jupyterapp.serviceManager.contents.delete('00_start_here.ipynb')")
        assert news in text("00_start_here")  # the way to a fresh copy


def test_a_request_from_the_kernel_to_another_host_is_noticed(address, tab):
    visit(tab, address, "00_start_here")
    elsewhere = address.replace("127.0.0.1", "localhost")  # the same server, by another name
    run(tab, f"import js; await js.fetch('{elsewhere}')")
    assert set(tab.problems) == {f"request to {elsewhere}"}
    tab.problems.clear()


def test_the_link_on_a_page_leads_to_a_drag(address, tab):
    page = tab.page
    page.add_init_script("navigator.storage.persist = () => { window.asked_to_keep = true; }")
    page.goto(f"{address}index.html")
    page.get_by_role("link", name="Open as a notebook").click()
    expect(page.locator(".aa-lite")).to_contain_text(re.compile(r"Python: [\d.]+ of [\d.]+ MB"))
    front_door.run_all_cells(page)
    front_door.drag_changes_the_picture(tab.explorers(3)[0])
    expect(page.locator(".aa-lite")).to_have_text(re.compile(r"^Your work is .* Download\.$"))
    assert page.evaluate("asked_to_keep")


def test_without_https_it_says_that_uploads_cannot_be_read(address, tab):
    tab.page.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    tab.page.goto(address + lite.address("00_start_here"))
    expect(tab.page.locator(".aa-lite")).to_contain_text("cannot read uploaded files")


def test_only_the_extensions_of_the_course_and_no_source_maps(site):
    settings = json.loads((site / "lite" / "jupyter-lite.json").read_bytes())["jupyter-config-data"]
    assert {extension["name"].split("/")[-1] for extension in settings["federated_extensions"]} == {
        "anywidget",
        "jupyterlab-manager",
        "pyodide-kernel-extension",
    }
    assert list((site / "lite").rglob("*.map")) == []


def test_a_link_sets_its_figure_and_an_answer_outlives_a_reload(address, tab, tmp_path):
    page = tab.page
    visit(tab, address, "03_memory_effect")
    _, split, exercise = tab.run_all(3)
    split.get_by_role("button", name="Show the answer").click()
    page.get_by_role("link", name="At step 40").click()
    expect(drive_controls.field(split, "k")).to_have_value("40")
    for input_name, text in (("m", "5"), ("k", "20")):
        drive_controls.type_value(exercise, input_name, text)
    expect(exercise).to_contain_text("is saved in this notebook: window m = 5, step k = 20")

    visit(tab, address, "03_memory_effect")
    (file := tmp_path / "work.ipynb").write_text(json.dumps({"cells": cells(tab)}))
    assert aa_mark([str(file), "--out", str(tmp_path / "marks.csv")]) == 0
    assert "work.ipynb,right," in (tmp_path / "marks.csv").read_text(encoding="utf-8")
    expect(tab.run_all(3)[2].locator(".aa-feedback")).to_contain_text("✓ Right.")


def test_an_edit_made_as_an_autosave_starts_is_stored(address, tab):
    tab.page.goto(address + lite.address("notation"))
    tab.page.wait_for_function("() => window.jupyterapp?.shell.currentWidget?.context?.isReady")
    type_as_it_saves = f"""() => new Promise(done => {{
      const context = {NOTEBOOK}, cell = context.model.cells.get(0).sharedModel;
      context.saveState.connect((_, state) => {{
        if (state === 'completed') done();
        else if (cell.getSource() === 'early') queueMicrotask(() => cell.setSource('late'));
      }});
      cell.setSource('early');
    }})"""
    tab.page.evaluate(type_as_it_saves)
    tab.page.wait_for_function(f"() => !{NOTEBOOK}.model.dirty")
    stored = stored_cells(tab, "notation.ipynb")
    assert stored[0]["source"] == "late"


def test_an_answer_of_an_earlier_release_outlives_a_run_that_never_reaches_it(address, tab):
    old = json.loads((Path(__file__).parents[1] / "data" / "kept_answer_1.ipynb").read_bytes())
    old["metadata"]["kernelspec"]["name"] = "python"
    tab.page.goto(address + lite.address("notation"))
    tab.page.wait_for_function("() => window.jupyterapp?.shell.currentWidget?.context?.isReady")
    save = "content => jupyterapp.serviceManager.contents.save('old.ipynb', {%s, content})"
    tab.page.evaluate(save % "type: 'notebook', format: 'json'", old)
    tab.command("docmanager:open", path="old.ipynb")
    tab.page.wait_for_function(f"() => {NOTEBOOK}.path === 'old.ipynb' && {NOTEBOOK}.isReady")
    tab.command("notebook:clear-all-cell-outputs")
    tab.page.wait_for_function(f"() => !{NOTEBOOK}.model.dirty")
    stored = stored_cells(tab, "old.ipynb")
    cell = stored[1]
    assert cell["outputs"] == [] and records_in(cell) == records_in(old["cells"][1]) != []


def test_each_code_cell_of_a_page_links_to_its_place_in_the_notebook(tab, address):
    page = tab.page
    page.goto(f"{address}notebooks/04_gmres.html")
    shown = page.locator(".cell:not(.tag_hide-input) .cell_input")
    links = page.get_by_role("link", name="Run this cell in the notebook")
    expect(links).to_have_count(shown.count())
    links.last.click()
    tab.await_idle()
    (stub,) = (c for c in notebooks.source_cells("04_gmres") if "return ..." in c.source)
    expect(page.locator(".jp-Cell", has_text=stub.source.splitlines()[0]).first).to_be_in_viewport()


def test_the_workbench_runs_and_draws_with_matplotlib(tab, address):
    visit(tab, address, "workbench")
    tab.run_all(notebooks.explorer_count("workbench"))
    expect(tab.page.locator(".jp-RenderedImage img")).to_have_count(3)
    assert not any("FAULT" in printed(cell) for cell in cells(tab))
