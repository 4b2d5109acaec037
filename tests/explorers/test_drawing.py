import io
import subprocess
import sys
from types import SimpleNamespace

import ipywidgets
import numpy as np
import PIL.Image
import pytest

from aa_helpers import explorers as ex
from aa_helpers.explorers._drawing import Slider, cells, explorer
from aa_helpers.problems import PROBLEM_1, PROBLEM_2


def test_the_mathematics_loads_no_drawing_library():
    code = "import sys, aa_helpers; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_presets_are_exact_and_reset_returns_to_the_arguments():
    playground = ex.playground(angle=12.345, m=3, M=[[0.123456, 0], [0, 0.5]])
    for name, problem in (("Problem 1", PROBLEM_1), ("Problem 2", PROBLEM_2)):
        playground._page.presets.value = name
        assert playground.values["M"].tolist() == problem.M.tolist()
    playground.reset()
    assert (playground.values["angle"], playground.values["M"][0, 0]) == (12.345, 0.123456)
    assert playground._page.presets.value == "Presets…"
    for angle in (56.31, 56.3099, 90.000001):  # each is written like a stop that is already there
        playground.set(angle=angle)
        slider = playground._controls["angle"]
        assert slider._listed[slider.slider.index] == playground.values["angle"] == angle


@pytest.mark.parametrize(
    ("preset", "words"),
    [
        ("M = 0", "first step lands"),
        ("M = I", "nothing moves"),
        ("Singular A", "A is singular"),
        ("Singular M", "M is singular"),
        ("Complex eigenvalues", "complex"),
        ("Jordan block", "Jordan block"),
        ("Divergence", "does not converge"),
        ("Start on an eigenvector", "on an eigenvector"),
    ],
)
def test_bad_places_are_explained(preset, words):
    playground = ex.playground()
    assert words not in playground.verdict
    playground._page.presets.value = preset
    assert words in playground.verdict


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({"angel": 3}, TypeError, "no control 'angel'; it has angle, M, m"),
        ({"m": -1}, ValueError, "m must be"),
        ({"angle": np.nan}, ValueError, "angle must be"),
        ({"M": np.eye(3)}, ValueError, "2 × 2"),
    ],
)
def test_wrong_starting_values(values, error, message):
    with pytest.raises(error, match=message):
        ex.playground(**values)


def test_the_window_goes_to_infinity_and_back():
    stagnation = ex.stagnation()
    slider = stagnation._controls["m"].slider
    for index, name in ((0, "AA(1)"), (6, "AA(∞)"), (5, "AA(6)")):
        slider.index = index
        assert name in stagnation.verdict
    stagnation.reset()
    assert "AA(∞)" in stagnation.verdict and slider.label == "∞"


def test_a_bug_in_a_view_is_not_swallowed():
    picture = ex.playground()._picture
    fragile = explorer(n=Slider("n", [0, 1], 1))(lambda n: 1 / n and picture)()
    with pytest.raises(ZeroDivisionError):
        fragile._controls["n"].slider.index = 0


def test_explorers_share_nothing():
    first, second = ex.playground(), ex.playground()
    before = second._page.image.value
    first.set(angle=200, M=[[0.1, 2], [0, 2]])
    second.set()
    assert second._page.image.value == before != first._page.image.value


def test_white_stays_white():
    image = PIL.Image.open(io.BytesIO(ex.factor_plane()._page.image.value))
    assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_saving(tmp_path):
    factor_plane = ex.factor_plane(angle=77)
    factor_plane.save(tmp_path / "a.PDF")
    factor_plane.save(tmp_path / "a.svg")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")
    assert "angle of x₀ = 77°, M = [2/3 0.25; 0 1/3]" in (tmp_path / "a.svg").read_text("utf-8")
    with pytest.raises(ValueError, match=".pdf or .svg"):
        factor_plane.save(tmp_path / "a.csv")


def test_running_a_cell_again_closes_what_it_showed(monkeypatch):
    def show(shown, cell, run):
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": run}}
        monkeypatch.setattr(cells, "get_ipython", lambda: SimpleNamespace(parent_header=request))
        shown._repr_mimebundle_()
        return len(ipywidgets.widgets.widget._instances)

    kept, neighbour = ex.staircase(m=4), ex.staircase()
    box = kept.widget
    show(neighbour, "b", "0")
    counts = [show(shown, "a", str(run)) for run, shown in enumerate([kept, kept])]
    counts += [show(ex.staircase(), "a", str(run)) for run in (2, 3)]
    assert len(set(counts)) == 1 and neighbour.widget.comm and box.comm is None
    show(kept, "c", "4")  # still wanted after all
    assert kept.widget.comm and kept.values["m"] == 4
