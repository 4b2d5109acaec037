"""Every student has one row, however the platform names their files."""

import re
import subprocess
import sys
import zipfile

import pytest
from handed_in import POWERS, notebook, table, zipped

from aa_helpers._commands.lessons import lessons
from aa_helpers._commands.mark import main
from aa_helpers._commands.marking.pictures import PictureFolder
from aa_helpers._commands.marking.students import students_in
from aa_helpers._commands.marking.submissions import collect

BLACKBOARD = "HW1_{}_attempt_2026-10-0{}-09-00-00{}".format
BRIGHTSPACE = "39706{}-2557369 - {} - Sep 24, 2024 {} PM/{}".format
ROSTER = """---
submission_111:
  :submitters:
  - :name: Zoë Ng
    :sid: '1'
  :created_at: 2024-09-24 21:26:00.000000000 Z
"""
EXPORTS = {
    "Canvas": {
        "al": ["al_1_2_w.ipynb", "al_1_3_scan.pdf"],
        "bo": ["bo_LATE_4_5_w.pdf", "bo_LATE_4_6_x.py"],
    },
    "Canvas, anonymous": {
        "aB3dE": ["anon_aB3dE_901_hw.ipynb", "anon_aB3dE_902_proof.pdf"],
        "12345": ["anon_12345_903_hw.ipynb"],
    },
    "Brightspace": {
        "Al B": [BRIGHTSPACE(3, "Al B", time, "hw.ipynb") for time in (926, 1001)],
        "Bo": [BRIGHTSPACE(4, "Bo", 926, "hw.pdf")],
        None: ["index.html"],
    },
    "Blackboard": {
        "al": [BLACKBOARD("al", *end) for end in ((1, "_w.ipynb"), (1, ".txt"), (2, "_p.pdf"))],
        "bo_c": [BLACKBOARD("bo_c", 1, "_w.pdf"), BLACKBOARD("bo_c", 1, ".txt")],
    },
    "Gradescope": {
        "Zoë Ng": ["submission_111/hw.ipynb", "submission_111/p.pdf"],
        "submission_112": ["submission_112/hw.ipynb"],
        None: ["submission_metadata.yml"],
    },
    "Moodle": {
        "Al": [". Al_12_assignsubmission_file/hw.ipynb", ". Al_12_assignsubmission_onlinetext/t"],
        "Bo C": ["Bo C_2_assignsubmission_file_w.pdf"],
    },
    "folders": {
        "al": ["al/draft.ipynb", "al/final.ipynb", "al/data/a.csv"],
        "bo": ["bo/w.html", "bo/w.py"],
        "cy": ["cy/code/w.ipynb", "cy/IMG_20240924_2130_1.jpg"],
    },
    "one folder": {"al": ["al/hw.ipynb", "al/01.ipynb", "al/proof.jpg"]},
    "groups of folders": {
        "al": ["A/al/code/w.ipynb", "A/al/scan.pdf"],
        "bo": ["A/bo/w.pdf"],
        "cy": ["B/cy/w.py"],
    },
    "groups of files": {name: [f"{name[0]}/{name}.ipynb"] for name in ("al", "an", "bo", "by")},
    "files": {
        "al": ["al.ipynb", "al.pdf", "al_01_andersons_idea.ipynb"],
        "al_b": ["al_b.ipynb", "al_b proof.pdf"],
        "alice": ["alice.pdf", "alice.py"],
    },
}


def content_of(name):
    if name.endswith(".ipynb"):
        return notebook('check("one-step", f)' if "01" in name[-25:] else POWERS)
    return ROSTER if name.endswith(".yml") else "%PDF"


def found_in(folder, files):
    (export := folder / "export.zip").write_bytes(zipped(files))
    students = students_in(collect(export, PictureFolder(folder / "pictures")))
    return {student.name: {file.name for file in student.files} for student in students}


@pytest.mark.parametrize("top", ["", "export/"])
@pytest.mark.parametrize("export", EXPORTS)
def test_each_student_gets_all_their_files_and_no_others(tmp_path, export, top):
    expected = {who: {top + name for name in names} for who, names in EXPORTS[export].items()}
    files = {name: content_of(name) for names in expected.values() for name in names}
    expected.pop(None, None)
    if export == "one folder" and top:
        expected = {"export": expected["al"]}
    assert found_in(tmp_path, files) == expected


def test_a_file_goes_to_the_notebook_that_names_it(tmp_path):
    files = {"al.ipynb": notebook("Image('my proof.jpg')"), "bo.ipynb": notebook("1")}
    found = found_in(tmp_path, files | {"my proof.jpg": ""})
    assert found == {"al": {"al.ipynb", "my proof.jpg"}, "bo": {"bo.ipynb"}}


def test_a_student_who_hands_in_their_whole_folder_of_lessons(tmp_path):
    files = {f"al/my-lessons/{path.name}": path.read_bytes() for path in lessons()}
    assert found_in(tmp_path, files) == {"al": {*files}}


def test_a_damaged_list_of_names_is_mentioned(tmp_path, capsys):
    files = {"submission_1/w.ipynb": notebook("1"), "submission_metadata.yml": "a: ["}
    (export := tmp_path / "export.zip").write_bytes(zipped(files))
    assert main([str(export), "--out", str(tmp_path / "marks.csv")]) == 0
    assert "names cannot be read" in capsys.readouterr().out
    assert [r["student"] for r in table((tmp_path / "marks.csv").read_bytes())] == ["submission_1"]


def test_two_students_with_one_name_stay_apart(tmp_path):
    names = [f"Al_{n}_assignsubmission_file/w.ipynb" for n in (1, 2)]
    found = found_in(tmp_path, dict.fromkeys(names, notebook("1")))
    assert found == {f"Al ({name})": {name} for name in names}


@pytest.mark.parametrize(
    ("name", "encoding"), [("张三", "gbk"), ("Иван", "cp866"), ("Søre", "cp850")]
)
def test_garbled_names_get_advice_that_works(tmp_path, monkeypatch, name, encoding):
    monkeypatch.chdir(tmp_path)
    content = zipped({"####/w.ipynb": notebook("1"), "bo/w.ipynb": notebook("1")})
    (tmp_path / "FILE.zip").write_bytes(content.replace(b"####", name.encode(encoding)))
    assert name not in zipfile.ZipFile("FILE.zip").namelist()[0] and main(["FILE.zip"]) == 0
    notes = (row["note"] for row in table((tmp_path / "marks.csv").read_bytes()))
    (note,) = (note for note in notes if "garbled" in note)
    assert f"{name}/w.ipynb in {encoding}" in note
    command = re.search("`python (.*)`", note)[1].replace("ENCODING", encoding)
    subprocess.run([sys.executable, *command.split()], check=True)
    assert (tmp_path / "FOLDER" / name / "w.ipynb").exists()
