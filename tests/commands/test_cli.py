import nbformat
import pytest

from aa_helpers._commands.lessons import lessons, main
from aa_helpers._commands.server import FIRST_LESSON


def tags(path):
    found = (tag for cell in nbformat.read(path, 4).cells for tag in cell.metadata.get("tags", []))
    return [tag for tag in found if tag in ("exercise", "hint", "answer", "solution")]


def test_a_changed_file_is_never_overwritten(tmp_path, capsys):
    folder = tmp_path / "my notes" / "é"
    assert main([str(folder), "--no-launch"]) == 0
    assert len(list(folder.glob("*.ipynb"))) == len(lessons()) > 1
    (folder / FIRST_LESSON).write_text("mine")
    (folder / "lecture.ipynb").unlink()
    assert main([str(folder), "--no-launch"]) == 0
    assert (folder / FIRST_LESSON).read_text() == "mine" and (folder / "lecture.ipynb").exists()
    assert f"Damaged, or not readable: {FIRST_LESSON}\n" in capsys.readouterr().out


def test_the_homework_copy_has_exercises_and_no_solutions(tmp_path, capsys):
    main([str(tmp_path / "homework"), "--no-launch", "--no-solutions"])
    (tmp_path / "homework" / lessons()[3].name).unlink()  # as if it were new in this release
    main([str(tmp_path / "homework"), "--no-launch", "--update"])
    main([str(tmp_path / "full"), "--no-launch"])
    for lesson in [path for path in lessons()[1:] if path.name[0].isdigit()]:
        assert tags(tmp_path / "homework" / lesson.name) == [*["exercise"] * 3, "hint", "answer"]
        assert tags(tmp_path / "full" / lesson.name) == [
            *["exercise", "solution"] * 2,
            "exercise",
            "hint",
            "answer",
            "solution",
        ]
    main([str(tmp_path / "full"), "--no-launch", "--no-solutions"])
    assert "may contain solutions" in capsys.readouterr().out


def test_a_folder_that_cannot_be_made(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main([str(tmp_path / "file"), "--no-launch"]) == 1
    assert "cannot write to" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["lecture.ipynb", "link.pdf", "lecture"])
def test_a_handout_goes_only_into_a_pdf(tmp_path, capsys, name):
    (tmp_path / "lecture.ipynb").write_text("mine")
    (tmp_path / "link.pdf").symlink_to("lecture.ipynb")
    with pytest.raises(SystemExit, match="2"):
        main([str(tmp_path), "--handout", str(tmp_path / name)])
    assert "must end in .pdf" in capsys.readouterr().err
    assert (tmp_path / "lecture.ipynb").read_text() == "mine" and len([*tmp_path.iterdir()]) == 2


@pytest.mark.parametrize(
    ("notebook", "target", "message"),
    [
        ("renamed.ipynb", "old.pdf", "has no lecture.ipynb"),
        ("lecture.ipynb", "old.pdf", "lecture.ipynb: the file is damaged"),
        ("lecture.ipynb", "nowhere/new.pdf", "new.pdf: No such file or directory"),
    ],
)
def test_a_handout_that_cannot_be_begun(tmp_path, capsys, notebook, target, message):
    (tmp_path / notebook).write_text("mine")
    (tmp_path / "old.pdf").write_text("earlier")
    assert main([str(tmp_path), "--handout", str(tmp_path / target)]) == 1
    assert message in capsys.readouterr().err
    assert (tmp_path / "old.pdf").read_text() == "earlier" and not [*tmp_path.glob(".*")]
