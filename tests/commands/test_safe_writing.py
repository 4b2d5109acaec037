"""Whatever happens, each file that a command writes is whole or untouched."""

import os
import signal
import sys
from contextlib import contextmanager

import pytest
from handed_in import notebook, photograph, table

from aa_helpers._commands import lessons, mark
from aa_helpers._commands.safe_writing import ChangedMeanwhile, Target, write_whole

needs_limits = pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")


@contextmanager
def disk_full_at(size):
    """The system itself refuses to write further into any file."""
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def marked(tmp_path, monkeypatch):
    """A folder with earlier results, and a student who has handed in since."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "al.ipynb").write_bytes(notebook("1"))
    assert mark.main(["."]) == 0
    (tmp_path / "bo.jpg").write_bytes(photograph("red"))
    return tmp_path


def test_a_link_and_the_rights_of_a_file_are_kept(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_whole({Target.at(link): b"new"})
    assert files_in(tmp_path) == {real: b"new", link: b"new"} and link.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("seen", [None, b"old"])
def test_a_change_made_meanwhile_stops_every_file(tmp_path, seen):
    (tmp_path / "b").write_text("mine")
    with pytest.raises(ChangedMeanwhile):
        write_whole({Target(tmp_path / "a"): b"new", Target(tmp_path / "b", seen): b"new"})
    assert files_in(tmp_path) == {tmp_path / "b": b"mine"}


@needs_limits
def test_a_full_disk_leaves_no_part_of_a_lesson(tmp_path, capsys):
    with disk_full_at(50_000):
        assert lessons.main([str(tmp_path), "--no-launch"]) == 1
    assert "cannot write to" in capsys.readouterr().err and not [*tmp_path.glob(".*")]
    assert {*lessons.copy_lessons(tmp_path, solutions=True).values()} <= {"current"}


@needs_limits
@pytest.mark.parametrize("size", [10, 900], ids=["at a picture", "at the page"])
def test_a_full_disk_leaves_the_earlier_results(marked, capsys, size):
    before = files_in(marked)
    with disk_full_at(size):
        assert mark.main(["."]) == 1
    assert "cannot write to" in capsys.readouterr().err and files_in(marked) == before


def test_an_interrupt_leaves_the_earlier_results(marked, monkeypatch):
    before, written = files_in(marked), []

    def interrupted_at_the_page(descriptor):
        written.append(descriptor)
        if len(written) == 3:  # after the picture and the table
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupted_at_the_page)
    assert mark.main(["."]) == 130 and files_in(marked) == before


def test_a_column_added_during_the_marking_is_kept_and_so_are_the_marks(marked, capsys):
    edit = f"open({str(marked / 'marks.csv')!r}, 'w').write('student,paper')"
    (marked / "al.ipynb").write_bytes(notebook("import aa_helpers.exercises", edit))
    assert mark.main(["."]) == 0 and "The marks are in marks-2.csv" in capsys.readouterr().out
    assert (marked / "marks.csv").read_text() == "student,paper"
    assert [row["student"] for row in table((marked / "marks-2.csv").read_bytes())] == ["al", "bo"]
