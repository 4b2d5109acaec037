import json
import re
import subprocess

import pytest
from handed_in import RELEASED, cells_of, code, notebook, tagged, text

from aa_helpers._commands import lessons as command, source_copies
from aa_helpers._commands.releases import RECORD, releases
from aa_helpers._figures.saved_answers import MEDIA_TYPE
from aa_helpers.exercises._catalogue import COURSE
from tools import releases as recorder

NAME = "03_memory_effect.ipynb"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A student's folder, after an upgrade that has changed the one lesson."""
    newer = json.loads((RELEASED / NAME).read_bytes())
    newer["cells"].append(text("New."))
    (tmp_path / NAME).write_text(json.dumps(newer))
    monkeypatch.setattr(command, "lessons", lambda: [tmp_path / NAME])
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def run_and_saved(cells):
    output = {"output_type": "stream", "name": "stdout", "text": "1"}
    return notebook(*(cell | {"id": "new", "outputs": [output]} for cell in cells), code(""))


def old_copy(solutions=True):
    cells = cells_of(RELEASED / NAME)
    return [cell for cell in cells if solutions or not tagged([cell], "solution")]


def test_the_record_has_every_lesson_and_only_real_exercises():
    known = {*recorder.versions_in(recorder.ROOT / "notebooks"), *recorder.versions_in(RELEASED)}
    assert known <= {*RECORD.read_text().splitlines()}, "run `python run.py build`"
    assert {name for release in releases() for name in release.exercises} == COURSE


def test_a_lesson_that_was_only_run_draws_no_advice(folder, capsys):
    command.main([str(folder), "--no-launch"])
    (folder / NAME).write_bytes(saved := run_and_saved(cells_of(folder / NAME)))
    for options in ([], ["--update"]):
        command.main([str(folder), "--no-launch", *options])
    assert capsys.readouterr().out == f"The lessons are in {folder}\n" * 3
    assert (folder / NAME).read_bytes() == saved


@pytest.mark.parametrize(
    ("had_solutions", "options", "solutions"),
    [(True, [], 3), (False, [], 0), (True, ["--no-solutions"], 0)],
)
def test_an_old_lesson_is_renewed_on_request(folder, capsys, had_solutions, options, solutions):
    (folder / NAME).write_bytes(saved := run_and_saved(old_copy(had_solutions)))
    command.main([str(folder), "--no-launch", *options])
    printed = capsys.readouterr().out
    assert "--update" in printed and "move" not in printed
    assert (folder / NAME).read_bytes() == saved

    command.main([str(folder), "--no-launch", "--update", *options])
    assert f"Renewed: {NAME}" in capsys.readouterr().out
    cells = cells_of(folder / NAME)
    assert cells[-1]["source"] == "New." and len(tagged(cells, "solution")) == solutions
    assert {path.name for path in folder.iterdir()} == {NAME, source_copies.FOLDER}


@pytest.mark.parametrize(
    "edit",
    [
        lambda cells: [*cells, text("A note.")],
        lambda cells: cells[1:],
        lambda cells: cells[::-1],
        lambda cells: [cells[0] | {"source": cells[0]["source"] + "!"}, *cells[1:]],
        lambda cells: [cells[0] | {"cell_type": "raw"}, *cells[1:]],
        lambda cells: [cells[0] | {"attachments": {"a": {"image/png": "AA"}}}, *cells[1:]],
        lambda cells: [cell for cell in cells if cell is not tagged(cells, "solution")[0]],
        lambda cells: cells_of(RELEASED / "04_gmres.ipynb"),
    ],
)
def test_any_edit_is_kept(folder, capsys, edit):
    (folder / NAME).write_bytes(saved := run_and_saved(edit(old_copy())))
    command.main([str(folder), "--no-launch", "--update"])
    assert "Kept as they were" in capsys.readouterr().out
    assert (folder / NAME).read_bytes() == saved


def test_pruning_drops_only_the_builds_that_were_never_released(tmp_path):
    def build(source, commit=False):
        (tmp_path / "notebooks" / "a.ipynb").write_bytes(notebook(source))
        recorder.record(record.read_text().splitlines(), tmp_path)
        for step in (["init"], ["add", "."], ["commit", "-m", source]) if commit else ():
            git = ["git", "-c", "user.name=t", "-c", "user.email=t@example.org", *step]
            subprocess.run(git, cwd=tmp_path, check=True, capture_output=True)
        return recorder.versions_in(tmp_path / "notebooks")[0]

    record = tmp_path / RECORD.relative_to(recorder.ROOT)
    for parent in (record.parent, tmp_path / "notebooks"):
        parent.mkdir(parents=True)
    record.touch()
    first, second, _, present = build("1"), build("2", commit=True), build("3"), build("4")
    assert len(record.read_text().splitlines()) == 4
    recorder.prune("HEAD", tmp_path)
    assert {*record.read_text().splitlines()} == {first, second, present}


def test_the_links_to_the_mathematics_lead_to_copies_that_are_renewed_unless_edited(
    tmp_path, monkeypatch
):
    command.copy_lessons(tmp_path, solutions=True)
    for lesson in tmp_path.glob("[0-9]*.ipynb"):
        links = re.findall(r"\]\(([^)]*\.py)\)", "".join(cells_of(lesson)[-1]["source"]))
        assert links and all("def " in (tmp_path / link).read_text("utf-8") for link in links)
    kept, renewed = tmp_path / "mathematics/_method.py", tmp_path / "mathematics/_recurrence.py"
    kept.write_bytes(edited := kept.read_bytes() + b"# mine")
    newer = dict.fromkeys([kept.name, renewed.name], b"newer")
    monkeypatch.setattr(source_copies, "handed_out", lambda texts: newer)
    assert set(command.copy_lessons(tmp_path, solutions=True).values()) == {"current"}
    assert kept.read_bytes() == edited and renewed.read_bytes().endswith(b"\nnewer")


def test_a_kept_answer_is_an_edit(tmp_path):
    cells = cells_of(RELEASED / "03_memory_effect.ipynb")
    for time, outcome in ((1, "edited"), (0, "renewed")):
        record = {"version": 1, "exercise": "widest-window", "time": time}
        tagged(cells, "exercise")[0]["outputs"] = [{"data": {MEDIA_TYPE: record}}]
        (tmp_path / "03_memory_effect.ipynb").write_bytes(notebook(*cells))
        assert (
            command.copy_lessons(tmp_path, True, update=True)["03_memory_effect.ipynb"] == outcome
        )
