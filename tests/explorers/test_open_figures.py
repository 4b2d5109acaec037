"""Every figure gives up its numbers, and becomes a matplotlib figure or a file."""

import csv
import io
import pickle
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import PIL.Image
import pypdf
import pytest
from lessons import opened, read
from running import run_cell

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._figures import still, widget
from aa_helpers._figures.service import Service
from aa_helpers._figures.tex import as_tex
from aa_helpers.explorers._controls import Matrix
from aa_helpers.figures import Menu, Panel, Picture, Slider, explorer
from tools import notebooks

NAMES = notebooks.explorer_names()
PROBLEM = aa.problems.PROBLEM_1


@pytest.fixture(autouse=True)
def no_open_figures():
    mpl.use("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize("name", NAMES)
def test_the_data_the_plot_and_the_csv_hold_the_same_numbers(name, tmp_path):
    figure = opened(name)
    data, axes = figure.data, figure.plot().axes
    assert data and all(numbers.dtype == float and numbers.ndim == 2 for numbers in data.values())
    drawn = [np.asarray(line.get_ydata(), float) for each in axes for line in each.lines]
    drawn += [np.ma.filled(image.get_array(), np.nan) for each in axes for image in each.images]
    every_number = np.concatenate([numbers.ravel() for numbers in data.values()])
    assert all(np.isin(ys[np.isfinite(ys)], every_number).all() for ys in drawn if ys.size > 2)
    assert "D" not in {line.get_marker() for each in axes for line in each.lines}
    assert not any("drag" in text.get_text() for each in axes for text in each.texts)

    figure.save(tmp_path / "numbers.csv")
    header, *rows = csv.reader(io.StringIO((tmp_path / "numbers.csv").read_text("utf-8")))
    if name.startswith("own_"):
        assert header[:2] == ["k", "plain"]
        return
    for title, numbers in data.items():
        saved = np.array([[float(cell or "nan") for cell in r[1:]] for r in rows if r[0] == title])
        is_map = len(saved) == numbers.size
        np.testing.assert_array_equal(
            saved[:, 2] if is_map else saved[:, :2].T.ravel(), numbers.ravel()
        )


def test_the_data_are_the_solvers_doubles_and_follow_the_controls():
    figure = ex.playground()
    figure.set(angle=90)
    run = aa.anderson(PROBLEM.q, [0, 1], max_iter=40, rtol=0)
    k, norms = figure.data["AA(1)"]
    assert k.tolist() == list(range(41)) and norms.tolist() == run.residual_norms.tolist()
    norms[:] = 0
    assert figure.data["AA(1)"][1].all()
    ticks = np.linspace(-1, 1, 50)
    factors = ex.factor_plane().data["The factor from each start"]
    assert factors[3, 40] == pytest.approx(aa.convergence_factors(PROBLEM.M, ticks[[40, 3]])[0])


def test_a_plot_follows_the_users_style_in_any_font():
    style = {
        "font.family": "serif",
        "font.size": 15,
        "figure.figsize": (9, 3),
        "lines.linewidth": 3,
    }
    with plt.style.context(["dark_background", style]):
        figure = ex.gmres_race().plot()
        figure.canvas.draw()  # a missing glyph would warn
    race = figure.axes[1]
    lines = {line.get_label(): line for line in race.lines}
    assert figure.get_size_inches().tolist() == [9, 3] and race.get_yscale() == "log"
    assert race.title.get_family() == ["serif"] and race.title.get_size() == 15
    assert lines["plain"].get_linewidth() == 3 and lines["GMRES"].get_color() == "white"
    assert pickle.loads(pickle.dumps(figure)).axes[1].get_xlabel() == "step k"


def test_every_label_can_be_set_in_ascii():
    """LaTeX takes no other characters, and a user's font may not."""
    labels = set()
    for name in NAMES:
        for panel in opened(name)._state.scene.picture.panels:
            labels |= {
                panel.title,
                panel.x.label,
                panel.y.label,
                panel.colours and panel.colours.label,
            }
            labels |= {words for mark in panel.marks for words in (mark.words, mark.style.label)}
    assert [words for words in filter(None, labels) if not as_tex(words, True).isascii()] == []
    with plt.rc_context({"font.family": "serif"}):
        figure = plt.figure()
        for words in filter(None, labels):
            figure.text(0, 0, as_tex(words, False))
        figure.draw_without_rendering()  # an unknown command would raise, and a missing glyph warn
    assert as_tex("‖rₖ₊₁‖ at 5% of $x_1$", True) == (
        r"${\Vert}$r${}_{k+1}{\Vert}$ at 5\% of \$x\_1\$"
    )


def test_stills_and_saved_files_ignore_the_users_style(tmp_path):
    def pictures():
        figure = ex.speed_limit()
        figure.save(tmp_path / "a.png")
        return (tmp_path / "a.png").read_bytes(), still.png(figure._state.scene.picture)

    usual = pictures()
    with plt.rc_context({"text.usetex": True, "font.family": "serif", "lines.linewidth": 9}):
        assert pictures() == usual
        assert plt.rcParams["text.usetex"]
    assert PIL.Image.open(io.BytesIO(usual[0])).width > 1000


def test_a_still_that_fails_costs_nothing_else(monkeypatch):
    from aa_helpers.exercises import check

    published = []
    monkeypatch.setattr(
        widget, "publish_display_data", lambda data, *_, **__: published.append(data)
    )
    monkeypatch.setattr(still, "png", lambda *_: 1 / 0)
    check("no-better", ex.nearest_point())._ipython_display_()
    assert "ZeroDivisionError" in published[2]["text/plain"]
    assert widget.WIDGET_VIEW in published[1] and "answer+json" in str(list(published[3]))


def test_a_pdf_is_fit_for_a_report():
    figure, files = ex.playground(), []
    service = Service(figure._state, lambda _, data: files.append(data))
    service.receive({"kind": "pin", "setting": figure._state.figure.setting(figure.values)})
    figure.set(m=2)
    service.receive({"kind": "save", "id": "1", "format": "pdf", "pins": 1, "covered": False})
    (page,) = pypdf.PdfReader(io.BytesIO(files[-1])).pages
    fonts = page["/Resources"]["/Font"].values()
    assert {font.get_object()["/Subtype"] for font in fonts} == {"/Type0"}
    assert "AA(1) at window m = 1" in page.extract_text() and ".." not in page.extract_text()


def test_a_colour_scale_covers_the_data_or_says_that_it_does_not():
    figure = ex.factor_plane(M=[[0.95, 0.1], [0, 0.6]])
    (image,) = figure.plot().axes[0].images
    assert image.get_clim()[1] >= image.get_array().max() > 0.7

    @explorer(top=Slider(1, 9, 2))
    def ramp(top):
        return Picture(Panel().colour_map([0, 1], [0, 1], [[0, 1], [2, 3]], limits=(0, top)))

    for top, extend, last_tick in ((2, "max", "≥2"), (3, "neither", "3")):
        assert ramp(top=top).plot().axes[0].images[0].colorbar.extend == extend
        bar = ramp(top=top)._state.scene.picture.panels[0].colours
        assert still.ticks_of(bar.axis)[-1][1] == last_tick


@pytest.mark.parametrize("name", NAMES)
def test_the_paper_is_named_only_at_its_own_matrix(name):
    state = opened(name)._state
    if "paper" in state.scene.picture.caption and isinstance(
        state.figure.controls.get("M"), Matrix
    ):
        state.move(state.figure.checked({"M": [[0.95, 0.1], [0, 0.6]]}))
        assert "paper" not in state.scene.picture.caption


@pytest.mark.parametrize("m", [0, 2])
def test_the_map_of_factors_takes_a_window(m):
    factors = ex.factor_plane(m=m).data["The factor from each start"]
    assert np.median(factors) == pytest.approx(0 if m else 2 / 3, abs=0.01)


@pytest.mark.parametrize("lesson", [*notebooks.lesson_names(), "workbench"])
def test_the_code_that_any_figure_of_a_lesson_gives_runs_there_and_gives_that_figure(lesson):
    names = {"print": lambda *_, **__: None}
    for cell in read(lesson)[0]:
        shown = run_cell(cell.source, names)[0] if cell.cell_type == "code" else None
        if isinstance(shown, ex.Explorer):
            assert eval(shown._state.scene.code, names).verdict == shown.verdict


def copied(call, **names):
    names = {"ex": ex, "np": np, **names}
    exec(f"figure = {call}", names)
    return names["figure"]._state.scene.code


def test_copied_code_names_your_objects_or_says_what_to_fill_in():
    assert copied("ex.own_function(np.cos, [1, 2])") == "ex.own_function(np.cos, [1, 2])"
    assert copied("ex.own_function(f, x)", f=lambda x: x / 2, x=np.ones(200)).endswith("(f, x)")
    assert copied("ex.own_function(lambda x: x / 2, np.ones(200))", q=np.sin) == (
        "ex.own_function(YOUR_Q, YOUR_X0)  # put your q in place of YOUR_Q; "
        "put your x0 in place of YOUR_X0"
    )
    assert copied("ex.own_matrix(np.eye(2) / 2, x0=[1, 2])") == (
        "ex.own_matrix(matrix=[[0.5, 0.0], [0.0, 0.5]], x0=[1, 2])"
    )
    names = {"ex": ex, "q": np.negative}
    exec("figure = ex.own_function(q, 1); q = abs; figure.set(m=1)", names)
    assert "YOUR_Q" in names["figure"]._state.scene.code


def test_own_matrix_starts_where_it_is_told():
    M, x0 = np.diag([0.5, 0.2, -0.4]), np.array([1, 0, 3])
    run = aa.anderson(M.dot, x0, 2)
    norms = ex.own_matrix(M, x0=x0).data["AA(2)"][1]
    assert norms == pytest.approx(run.residual_norms / run.residual_norms[0])
    assert ex.own_matrix(M, x0=[1, 2]).verdict.startswith(
        "⚠ x0 has 2 entries, but the matrix has 3"
    )
    with pytest.raises(ValueError, match="x0 is the initial error"):
        ex.own_matrix(M, x0=[0, 0, 0])


def test_the_kit_has_a_menu_a_map_and_a_logarithmic_x_axis():
    xs, ys = np.geomspace(1e-3, 1, 4), np.array([0.0, 1])

    @explorer(kind=Menu(['a "sum"', "product"]), n=Menu(np.arange(1, 3)))
    def mine(kind, n):
        values = n * (np.add if "sum" in kind else np.multiply).outer(ys, xs)
        return Picture(Panel("map", logx=True).colour_map(xs, ys, values).dots(xs, xs, "dots"))

    assert mine(kind="product", n=2).data["map"].tolist() == [[0] * 4, (2 * xs).tolist()]
    figure = mine(kind="product")
    figure.set(kind='a "sum"', n=2)
    assert eval(figure._state.scene.code, {"mine": mine}).values == {"kind": 'a "sum"', "n": 2}
    (axes,) = figure.plot().axes
    assert axes.get_xscale() == "log" and axes.get_ylim() == (-0.5, 1.5)
    assert axes.get_xlim() == pytest.approx((10**-3.5, 10**0.5))


def test_thirty_curves_of_your_own_all_differ():
    @explorer(a=Slider(0, 1, 0))
    def many(a):
        panel = Panel(xlim=np.array([0, 1]))
        for n in range(30):
            panel.line([0, 1], [a, n], f"line {n}").dots(0, n, f"line {n}")
        return Picture(panel)

    styles = [mark.style for mark in many()._state.scene.picture.panels[0].marks]
    assert len({(style.colour, style.line, style.marker) for style in styles}) == 60


def test_a_demonstration_takes_an_array():
    steps = ex.window_size().demonstrate(m=np.arange(1, 4))._state.demonstration
    assert steps == [{"m": 1}, {"m": 2}, {"m": 3}]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda a: Panel(log=True).handle(1, a, up="a"), "a log axis cannot show 0"),
        (lambda a: Panel(logx=True).handle(a, 1, across="a"), "give the panel xlim"),
        (lambda a: Panel(logx=True, xlim=(0, 1)), "xlim must be two increasing numbers above 0"),
        (lambda a: Panel().colour_map([0, 1, 3], [0, 1], np.ones((2, 3))), "increase evenly"),
        (lambda a: Panel().colour_map([0, 1, 2], [0, 1], np.ones((3, 2))), r"shape \(2, 3\)"),
        (lambda a: Panel(xlim=(0, 1)).colour_map([0, 1], [0, 1], np.eye(2)), "fills its panel"),
        (lambda a: Menu(["a", "a"]), "all different"),
        (lambda a: Menu("ab"), "list of options"),
        (lambda a: Menu([np.sin, np.cos]), "strings or numbers"),
    ],
)
def test_mistakes_with_the_kit_are_named(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        explorer(a=Slider(0, 1, 0))(lambda a: Picture(make(a)))()


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    guide = (notebooks.FOLDER.parent / "docs" / "figures.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names, shown = {}, None
    for code in re.findall(r"```python\n(.*?)```", guide.split("## Figures of your own")[0], re.S):
        shown = run_cell(code, names)[0]
    assert "heavy ball reaches 1e-08" in shown.verdict
    assert {path.name for path in tmp_path.iterdir()} == {"window.csv", "window.pdf"}
