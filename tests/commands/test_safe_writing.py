import pytest

from aa_helpers._commands.safe_writing import replacing


def test_the_draft_takes_the_place_of_the_file(tmp_path):
    target = tmp_path / "lesson"
    target.write_text("old")
    with replacing(target) as draft:
        draft.write_text("new")
        assert target.read_text() == "old"
    assert [file.read_text() for file in tmp_path.iterdir()] == ["new"]


def test_after_an_error_the_file_is_as_it_was_and_no_draft_is_left(tmp_path):
    target = tmp_path / "lesson"
    target.write_text("old")
    with pytest.raises(OSError, match="full"), replacing(target) as draft:
        draft.write_text("ha")
        raise OSError("the disk is full")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
