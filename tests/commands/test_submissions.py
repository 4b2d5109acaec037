import tempfile
import zipfile
from pathlib import Path

import pytest
from handed_in import notebook, zipped

from aa_helpers._commands.marking import submissions
from aa_helpers._commands.marking.pictures import PictureFolder
from aa_helpers._commands.marking.submissions import TooMany

WORK = notebook("é = 1\nprint(é)")


def collect(place):
    with tempfile.TemporaryDirectory() as pictures:
        return submissions.collect(place, PictureFolder(Path(pictures)))


def others(pile):
    return [file.name for file in pile.other_files]


def problems(place):
    return {found.name: found.problem for found in collect(place).submissions}


def test_a_folder_and_its_zip_give_the_same_notebooks(tmp_path):
    files = {
        "Al_1_assignsubmission_file_/Work.IPYNB": WORK,
        "Al_1_assignsubmission_file_/.ipynb_checkpoints/Work-checkpoint.ipynb": WORK,
        "bo_LATE_2_3_all.zip": zipped({"a\\b.ipynb": WORK, "__MACOSX/a/._b.ipynb": "\0"}),
        "._cy.ipynb.json": "\0",
        "cy.ipynb.json": WORK,
        "di.pdf": "%PDF",
        "ed/.venv/demo.ipynb": WORK,
    }
    (tmp_path / "export.zip").write_bytes(zipped(files))
    with zipfile.ZipFile(tmp_path / "export.zip") as archive:
        archive.extractall(tmp_path / "folder")
    pile = collect(tmp_path / "folder")
    assert pile == collect(tmp_path / "export.zip")
    assert others(pile) == ["di.pdf"]
    assert [(found.name, len(found.cells)) for found in pile.submissions] == [
        ("Al_1_assignsubmission_file_/Work.IPYNB", 1),
        ("bo_LATE_2_3_all.zip/a/b.ipynb", 1),
        ("cy.ipynb.json", 1),
    ]


def test_names_in_utf8_that_the_zip_does_not_declare(tmp_path):
    content = zipped({"Zo__.ipynb": WORK}).replace(b"Zo__", "Zoë".encode())
    (tmp_path / "export.zip").write_bytes(content)
    assert problems(tmp_path / "export.zip") == {"Zoë.ipynb": ""}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_a_windows_editor(tmp_path, encoding):
    (path := tmp_path / "a.ipynb").write_text(WORK.decode().replace("\\n", "\\r\\n"), encoding)
    assert collect(path).submissions[0].cells[0].source == "é = 1\nprint(é)"


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("a.ipynb", b"", "empty"),
        ("a.ipynb", b"<!DOCTYPE html>", "web page"),
        ("a.ipynb", WORK[:-9], "not valid JSON"),
        ("a.ipynb", b"[" * 200_000, "not valid JSON"),
        ("a.ipynb", WORK.decode().encode("cp1252"), "not UTF-8"),
        ("a.ipynb", b"[]", "not a notebook"),
        ("a.ipynb", b'{"cells": [{"cell_type": "code", "source": [1]}]}', "not a notebook"),
        ("a.ipynb", b" " * (10**6 + 1), "larger than 1 MB"),
        ("a.zip", zipped({"b.ipynb": WORK})[:-30], "damaged"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": ""})})}), "3 levels"),
        ("a.rar", b"Rar!", "unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_costs_only_its_row(tmp_path, monkeypatch, name, content, reason):
    monkeypatch.setattr(submissions, "MAX_NOTEBOOK_MB", 1)
    (tmp_path / name).write_bytes(content)
    (tmp_path / "z.ipynb").write_bytes(WORK)
    bad, good = problems(tmp_path).values()
    assert reason in bad and good == ""


def test_a_damaged_entry_spares_the_rest_of_its_zip(tmp_path):
    content = bytearray(zipped({"a.ipynb": WORK, "b.ipynb": WORK}))
    content[45:50] = b"\xff" * 5
    (tmp_path / "export.zip").write_bytes(content)
    bad, good = problems(tmp_path / "export.zip").values()
    assert "damaged" in bad and good == ""


def test_too_many_notebooks(tmp_path, monkeypatch):
    monkeypatch.setattr(submissions, "MAX_NOTEBOOKS", 2)
    (tmp_path / "a.zip").write_bytes(zipped({f"{n}.ipynb": WORK for n in range(3)}))
    with pytest.raises(TooMany, match="more than 2"):
        collect(tmp_path)


@pytest.mark.parametrize("name", ["work.json", "work", "work.txt"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_notebook_is_told_by_its_content(tmp_path, name, encoding):
    (tmp_path / name).write_text(WORK.decode(), encoding)
    (tmp_path / "settings.json").write_text('{"theme": "dark"}')
    assert problems(tmp_path) == {name: ""} and others(collect(tmp_path)) == ["settings.json"]
