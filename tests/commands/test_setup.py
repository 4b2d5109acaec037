import json
import os
import sys

import pytest
from packaging.requirements import Requirement

import run

NO_VERSION = (
    'ERROR: Could not find a version that satisfies the requirement numpy==2.4.6; python_version < "3.15" '  # noqa: E501
    "(from versions: {})\nERROR: No matching distribution found for numpy==2.4.6"
)
RETRY = "WARNING: Retrying (Retry(total=0)) after connection broken by '{}'\n"


@pytest.fixture
def installs(monkeypatch):
    """Real environments, but with an empty pip, which records its calls."""
    calls, create = [], run.venv.create

    def create_quickly(folder, with_pip, symlinks):
        create(folder, symlinks=symlinks)
        (next(folder.rglob("site-packages")) / "pip.py").touch()

    monkeypatch.setattr(run.venv, "create", create_quickly)
    monkeypatch.setattr(run, "install", lambda folder, package: calls.append(package))
    return calls


@pytest.mark.parametrize("minor", range(11, 17))
def test_each_python_gets_one_pin_of_each_package(minor):
    lines = (run.ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    python = {"python_version": f"3.{minor}"}
    chosen = [pin.name for pin in pins if not pin.marker or pin.marker.evaluate(python)]
    assert sorted(chosen) == sorted({pin.name for pin in pins})


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (NO_VERSION.format("2.5.4, 2.5.5"), "no ready-made numpy==2.4.6 for Python"),
        (RETRY.format("ReadTimeoutError") + NO_VERSION.format("2.5.5"), "no ready-made numpy"),
        (RETRY.format("NewConnectionError") + NO_VERSION.format("none"), "reach the network"),
        (RETRY.format("CERTIFICATE_VERIFY_FAILED") + NO_VERSION.format("none"), "not trust"),
        (NO_VERSION.format("none"), "index may be down"),
        ("ERROR: Failed building wheel for turbohtml", "no ready-made turbohtml"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("ERROR: something {new}", "pip said:"),
    ],
)
def test_the_cause_is_named_above_pips_own_words(output, cause):
    first, *_, last = run.explain(output).splitlines()
    assert cause in first and last == output.splitlines()[-1]


def test_only_a_new_recipe_installs_again(tmp_path, installs):
    for _ in range(2):
        run.prepare(tmp_path / "env", ".")
    assert len(installs) == 1
    (tmp_path / "env" / "installed").write_text("an older recipe")
    (tmp_path / "env" / "extra").touch()
    run.prepare(tmp_path / "env", ".")
    assert len(installs) == 2 and (tmp_path / "env" / "extra").exists()


@pytest.mark.parametrize("fault", ["another Python", "Python gone", "no pip"])
def test_an_environment_that_does_not_fit_is_made_anew(tmp_path, installs, monkeypatch, fault):
    python = run.prepare(folder := tmp_path / "env", ".")
    (folder / "extra").touch()
    if fault == "another Python":
        monkeypatch.setattr(sys, "base_prefix", os.fspath(tmp_path))
    elif fault == "Python gone":
        python.unlink()
        python.symlink_to(tmp_path / "gone")
    else:
        next(folder.rglob("pip.py")).unlink()
    assert run.prepare(folder, ".").exists()
    assert len(installs) == 2 and not (folder / "extra").exists()
    assert list(tmp_path.iterdir()) == [folder]


def test_a_failed_attempt_gives_the_old_environment_back(tmp_path, installs, monkeypatch):
    run.prepare(folder := tmp_path / "env", ".")

    def offline(folder, package):
        raise run.SetupError("No network.")

    monkeypatch.setattr(run, "install", offline)
    with monkeypatch.context() as another_python, pytest.raises(SystemExit, match="No network"):
        another_python.setattr(sys, "base_prefix", os.fspath(tmp_path))
        run.prepare(folder, ".")
    assert run.prepare(folder, ".").exists()


def test_a_folder_that_is_no_environment_is_left_alone(tmp_path, installs):
    (notes := tmp_path / "notes.txt").touch()
    with pytest.raises(SystemExit, match="not a Python environment"):
        run.prepare(tmp_path, ".")
    assert notes.exists()


def test_node_does_not_take_the_scripts_under_venv_for_modules():
    """JupyterLab runs its own yarn.js as it starts, and Node looks upwards for a package.json."""
    assert "type" not in json.loads((run.ROOT / "package.json").read_text())
