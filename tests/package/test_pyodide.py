"""Assembling the site's Pyodide, on a mock of its release. tests/site starts the real one."""

import gzip
import hashlib
import json
import shutil
import urllib.error
import urllib.parse
import urllib.request

import pytest

import aa_helpers
from tools.site import pyodide, release, wheels
from tools.site.release import LOADER, LOCK, STDLIB, SiteError
from tools.site.serve import served

SCIPY = "scipy-1-py3-none-any.whl"


def sha256(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


@pytest.fixture
def folder(tmp_path):
    folder, entries = tmp_path / "release", {}
    folder.mkdir()
    parts = ["__init__.py", "linalg/__init__.py", "linalg/tests/big.npz", "stats/__init__.py"]
    parts.append("_external/version.py")  # with no __init__.py, as in SciPy
    for name in [*pyodide.FROM_RELEASE, "numpy", "pandas"]:
        wheel = folder / f"{name.replace('-', '_')}-1-py3-none-any.whl"
        wheel.write_bytes(wheels.pack({f"{name}/{part}": b"" for part in parts}))
        depends = ["NumPy"] if name == "scipy" else []
        entries[name] = {"file_name": wheel.name, "sha256": sha256(wheel), "depends": depends}
        entries[name]["imports"] = [name]
    for name in release.PINS:
        (folder / name).write_text(f'"{release.VERSION}"')
    (folder / STDLIB).write_bytes(wheels.pack({"os.py": b"", "this.py": b""}))
    (folder / LOCK).write_text(json.dumps({"info": {"python": "3.14.0"}, "packages": entries}))
    return folder


@pytest.fixture
def official(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(release, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(release, "PINS", {name: sha256(folder / name) for name in release.PINS})
    with served(folder) as address:
        monkeypatch.setattr(release, "OFFICIAL", address.rstrip("/"))
        yield folder


def test_a_download_equals_the_folder_and_is_kept(official):
    expected = release.fetch(official, ["scipy"])
    assert set(expected.packages) == {"scipy", "numpy"}
    assert release.fetch(None, ["scipy"]) == expected
    next(release.CACHE.rglob(SCIPY)).write_bytes(b"cut short")
    assert release.fetch(None, ["scipy"]) == expected
    shutil.rmtree(official)
    assert release.fetch(None, ["scipy"]) == expected


@pytest.mark.parametrize("name", [*release.PINS, SCIPY])
def test_a_download_with_the_wrong_hash_is_refused_and_not_kept(name, official):
    (official / name).write_bytes((official / name).read_bytes() + b" ")
    with pytest.raises(SiteError, match=f"{name} has the wrong SHA-256"):
        release.fetch(None, ["scipy"])
    assert list(release.CACHE.rglob(name)) == []


def test_a_failed_download_names_the_other_way(official):
    (official / SCIPY).unlink()
    with pytest.raises(SiteError, match=f"Cannot download .*{SCIPY}.*404.*--pyodide FOLDER"):
        release.fetch(None, ["scipy"])


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        (LOADER, '"314.0.30"', "another version of Pyodide"),
        (SCIPY, "other", f"{SCIPY} has the wrong SHA-256"),
        (SCIPY, None, f"Cannot read .*{SCIPY}"),
        (LOCK, "<html>", "is damaged"),
        (LOCK, '{"info": {}, "packages": {}}', "does not list"),
    ],
)
def test_a_bad_folder_is_refused_and_the_old_site_kept(name, content, words, folder, tmp_path):
    (folder / name).write_text(content) if content else (folder / name).unlink()
    (old := tmp_path / "site").mkdir()
    with pytest.raises(SiteError, match=words):
        pyodide.assemble(folder, old)
    assert old.exists()


def test_the_source_is_never_overwritten(folder):
    with pytest.raises(SiteError, match="would be overwritten"):
        pyodide.assemble(folder, folder.parent)


def test_the_site_gets_what_it_uses_with_bytecode(folder, tmp_path, monkeypatch):
    used = ["os.py", "scipy/linalg/__init__.py", "scipy/_external/version.py", "numpy/__init__.py"]
    first = dict.fromkeys(["os.py", "numpy/__init__.py"], b"")
    full, lean = (dict.fromkeys(used, kind) for kind in (b"full", b"lean"))
    monkeypatch.setattr(pyodide, "_precompile", lambda *_: [first, full, lean])
    monkeypatch.setattr(wheels, "for_notebooks", list)
    pyodide.assemble(folder, target := tmp_path / "site")
    lock = json.loads((target / LOCK).read_bytes())["packages"]

    def files(name):
        assert sha256(wheel := target / lock[name]["file_name"]) == lock[name]["sha256"]
        return {file for file in wheels.unpack(wheel.read_bytes()) if ".dist-info/" not in file}

    def pack(name):
        listed = json.loads((target / pyodide.LIST).read_bytes())[name]
        assert len(content := (target / listed["path"]).read_bytes()) == listed["size"]
        return wheels.unpack(gzip.decompress(content))

    assert pack("first-library") == {"os.pyc": b"lean"}
    assert {"numpy/__init__.pyc", "page.py", "aa_helpers/_method.py"} <= pack("course").keys()
    assert {"this.py", "numpy/stats/__init__.py"} <= pack("rest").keys() - pack("course").keys()
    assert "scipy/linalg/__init__.pyc" in pack("scipy")

    assert "pandas" not in lock
    assert set(pack(STDLIB)) == {"os.py", "os.pyc", "this.py"}
    assert files("scipy") == {"scipy/stats/__init__.py"}
    assert files("scipy-core") == {
        "scipy/__init__.py",
        "scipy/_external/version.py",
        "scipy/_external/__pycache__/version.cpython-314.pyc",
        "scipy/linalg/__init__.py",
        "scipy/linalg/__pycache__/__init__.cpython-314.pyc",
    }
    assert lock["aa-helpers"]["depends"] == ["numpy", "scipy-core"]
    assert "aa_helpers/_figures/web/widget.js" in files("aa-helpers")
    assert [file for file in files("aa-helpers") if "lessons" in file] == []


def test_the_server_answers_only_in_its_subfolder_and_knows_few_types(folder):
    with served(folder) as address:
        with urllib.request.urlopen(address + LOADER) as response:
            assert response.headers["Content-Type"] == "application/octet-stream"  # as nginx
        with pytest.raises(urllib.error.HTTPError, match="404") as refusal:
            urllib.request.urlopen(urllib.parse.urljoin(address, "/pyodide.asm.wasm"))
        refusal.value.close()


def test_the_course_wheel_has_the_version_and_says_that_it_is_typed():
    name, content = wheels.course()
    assert name.startswith(f"aa_helpers-{aa_helpers.__version__}-")
    assert "aa_helpers/py.typed" in wheels.unpack(content)
