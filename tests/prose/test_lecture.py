"""The lecture: its shape, and each of its claims against a computation."""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import nbformat
import numpy as np
import pytest
from lessons import drawn, read, says
from running import run_cell

import aa_helpers as aa
from aa_helpers import explorers as ex
from aa_helpers._applications import failures, practice
from aa_helpers._theory import gmres
from tools import notebooks
from tools.site.live import NUMBERED_LECTURE

ROOT = Path(__file__).parents[2]


def slides():
    """Each slide's cells, by their number."""
    found = []
    for number, cell in enumerate(read("lecture")[0]):
        if cell.cell_type == "markdown" and cell.source.startswith("#"):
            found.append({})
        found[-1][number] = cell
    return found


def figure_on(slide):
    (state,) = (state for n, state in read("lecture")[1].items() if n in slides()[slide - 1])
    return state


def verdicts(slide):
    """At the question, and at each frame of the demonstration."""
    state = figure_on(slide)
    figure, start = state.figure, state.figure.setting(state.start)
    frames = [{}, *state.demonstration]
    return [state.scene_at(figure.values(start | frame)).picture.verdict for frame in frames]


def words_in(text):
    """A formula counts as half a word for each symbol."""
    formula = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.S)
    symbols = [re.findall(r"\\[a-zA-Z]+|[\w=+<>-]", each) for each in formula.findall(text)]
    prose = re.sub(r"<[^>]*>", "", formula.sub(" ", text))
    return len(prose.split()) + sum(len(each) + 1 for each in symbols) / 2


def minutes_needed(cells):
    """By the rates of docs/teaching.md."""
    minutes = 0
    for cell in cells:
        if cell.cell_type == "code":
            minutes += "predict" in cell.source
        elif "notes" not in cell.metadata.get("tags", []):
            minutes += words_in(cell.source) / 100
        else:
            minutes += bool(re.search("time to copy|argue for a minute", cell.source))
            for label, text in re.findall(r"(?ms)^\*\*(.*?)\*\*(.*?)(?=^\*\*|\Z)", cell.source):
                if not re.match(r"\d|Extra|For you|If asked|In a longer class", label):
                    minutes += words_in(text) / (25 if label == "At the board." else 100)
    return minutes


def test_the_rates_are_slow_enough_for_the_lecture_that_took_62_minutes():
    overran = nbformat.read(ROOT / "tests/data/released/5f9d780/lecture.ipynb", 4)
    assert minutes_needed(overran.cells) >= 62


def test_every_slide_fits_its_minutes_and_they_are_those_of_the_plan():
    ends = [0]
    for number, cells in enumerate(slides(), 1):
        (notes,) = (c.source for c in cells.values() if "notes" in c.metadata.get("tags", []))
        assert "**Say:**" in notes and ("**Likely wrong answer" in notes or number == 1)
        extra, minutes = re.match(r"\*\*(Extra, )?([\d.]+) minutes?\.\*\*", notes).groups()
        assert minutes_needed(cells.values()) <= float(minutes), number
        ends.append(ends[-1] + (0 if extra else float(minutes)))
    assert ends[-1] == 50 and len(slides()) == 16  # links to the lecture count its slides
    plans = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+)–(\d+) \| (?:Slides )?(\d+)(?:–| to )(\d+) ", plans, re.M)
    assert len(rows) == 7
    for begin, end, first, last in np.array(rows, int):
        assert end - begin == ends[last] - ends[first - 1]


@pytest.mark.parametrize(
    ("slide", "in_sight", "covered"),
    [
        (6, {"AA(1)"}, {"AA(∞)"}),
        (9, {"AA(2)", "GMRES"}, set()),
        (11, {"AA(2)"}, set()),
        (12, {"AA(1)"}, set()),
    ],
)
def test_a_run_that_a_question_quotes_is_in_sight(slide, in_sight, covered):
    first, *others = figure_on(slide).scene.picture.panels
    assert in_sight <= {mark.style.label for mark in first.marks if not mark.style.answer}
    assert covered == {mark.style.label for mark in first.marks if mark.style.answer}
    for panel in others:  # the factor from every start has the same name, and is the answer
        assert [mark.style.answer for mark in panel.marks if mark.style.label in in_sight] == [True]


def test_only_a_run_of_the_figure_can_be_left_in_sight():
    with pytest.raises(ValueError, match=r"not 'AA\(9\)'; it has AA\(1\), "):
        ex.window_size(m=1).predict("?", show="AA(9)")


def test_no_letter_is_a_safe_bet():
    predictions = [state.prediction for state in read("lecture")[1].values()]
    letters = [[option for option, _ in g["options"]].index(g["answer"]) for g in predictions]
    assert np.bincount(letters).max() < len(letters) / 2


def test_every_figure_is_fit_for_the_back_row_and_changes_one_thing():
    for state in read("lecture")[1].values():
        assert len(state.scene.picture.panels) <= 2 and 2 <= len(state.prediction["options"]) <= 4
        moved = {name for frame in state.demonstration for name in frame}
        assert len(moved) == 1 or moved == {"first", "second", "third", "fourth"}  # the roots


@pytest.mark.parametrize(
    ("slide", "prose", "shown"),
    [
        (2, "222 steps", {-1: "in 10 steps; the plain iteration needs 222"}),
        (3, "From 22 steps to 229", {0: "21.9 steps", -1: "229.1 steps"}),
        (4, "worse than the newer tip", {0: "is 119% as long", -1: "β = 1.689"}),
        (6, "134, 89 and 49", {i: f") needs {n} " for i, n in enumerate([134, 89, 49])}),
        (6, "needs 273 steps", {0: "needs 273"}),
        (8, "they leave 9%", {0: "leave 27.4%", -1: "8.6% of the residual, and AA(1) leaves 16.1"}),
        (9, "AA(2) needs 89", {0: "AA(2) needs 89", -1: "needs 32 steps, and GMRES needs 32"}),
        (11, "from 26 calls of q to 203", {0: "8 evaluations of q; the plain iteration needs 26"}),
        (11, "12 calls against 203", {-1: "12 evaluations of q; the plain iteration needs 203"}),
        (12, "From 0.70 to 0.36", {0: "= 0.699 ", -1: "= 0.358 "}),
        (13, r"$\pm 0.40$ gave the factor 0.70", {0: "only changes sign: it is ±0.3966"}),
        (13, r"$\pm 2.01$ gave 0.36", {-1: "only changes sign: it is ±2.013"}),
        (14, "It cycles for ever", {-1: "ends in 3 steps, and AA(1) repeats a cycle"}),
        (
            15,
            "It rejects one step",
            {0: "repeats a cycle", -1: "ends in 3 steps. The guard rejected 1 "},
        ),
    ],
)
def test_the_demonstration_bears_the_answer_out(slide, prose, shown):
    assert says("lecture", prose)
    found = verdicts(slide)
    for frame, words in shown.items():
        assert words in found[frame]


def test_the_two_slides_on_the_start_show_the_same_two_runs():
    speed, number = figure_on(12), figure_on(13)
    for name in ("M", "angle"):
        assert np.array_equal(speed.start[name], number.start[name])
    assert speed.demonstration[-1] == number.demonstration[-1]
    assert says("lecture", "Even the worst start has 0.73")
    assert round(aa.aa1_factor(speed.start["M"]), 2) == 0.73


def test_the_wrong_places_for_the_roots():
    assert says("lecture", "27 times *longer*") and says("lecture", "C leaves 20%")
    names = ("first", "second", "third", "fourth")
    for roots, words in (([0.6, 0.7, 0.8, 0.9], "27 times"), ([0.5] * 4, "leave 20.3%")):
        assert words in ex.place_roots(**dict(zip(names, roots, strict=True))).verdict


@pytest.mark.parametrize("m", [1, 2, 8, None])
def test_every_window_lies_between_gmres_and_the_guarantee(m):
    problem = aa.problems.with_spectrum(50)
    run = aa.anderson(problem.q, problem.x0, m, max_iter=25)
    norms, best = run.residual_norms, gmres.gmres_norms(problem.M.dot, run.residuals[0], 25)
    assert all(norms >= best * (1 - 1e-9)) and all(norms[1:] <= 0.95 * norms[:-1])
    assert drawn(ex.speed_limit(m=m), "GMRES")[1][:26] == pytest.approx(np.log10(best / best[0]))
    shadow = gmres.gmres_residuals(problem.M, run.residuals[0], 24) @ problem.M.T
    assert np.allclose(run.residuals[1:], shadow, rtol=0, atol=1e-10) == (m is None)


def test_the_h_equation_has_one_slow_mode_and_a_second_solution():
    assert says("lecture", "the other 511 stay below 0.1")
    mu, slowest = (np.arange(512) + 0.5) / 512, []
    for c in (0.9, 0.999):
        h = aa.anderson(practice.h_equation_map(512, c), np.ones(512), 0, max_iter=400).x
        weights = h * np.sqrt(mu)  # which make a symmetric matrix, similar to the Jacobian
        similar = c / 1024 * np.outer(weights, weights) / (mu[:, None] + mu)
        *_, second, first = np.sort(np.abs(np.linalg.eigvalsh(similar)))
        assert second < 0.1
        slowest.append(first)
    assert says("lecture", f"goes from {slowest[0]:.2f} to {slowest[1]:.2f}")
    # On the tangent map, where the Jacobian stays put, the pause is gone.
    q, start = practice.h_equation_map(512, 0.999), np.ones(512)
    jacobian = 0.999 / 1024 * h[:, None] ** 2 * mu[:, None] / (mu[:, None] + mu)
    runs = (aa.anderson(f, start, 2, rtol=1e-8) for f in (q, lambda x: h + jacobian @ (x - h)))
    curved, tangent = ((r.residual_norms[3:] / r.residual_norms[2:-1]).max() for r in runs)
    assert tangent < 0.5 < 0.9 < curved
    assert "wrong solution" in ex.h_equation(c=0.9999).verdict


def test_the_first_leap_goes_uphill_and_the_guard_leaves_the_plain_run():
    start, f = failures.CYCLE_START, failures.convex_objective
    _, x1, x2, *later = failures.valley_run(start, 1)[0].iterates
    assert x1 > 1 and x2 == pytest.approx(-249) and f(x2) > f(x1) and np.abs(later).min() > 1
    plain, guarded = failures.valley_run(start, 0), failures.valley_run(start, 1, "objective")
    assert guarded[0].iterates == pytest.approx(plain[0].iterates)


def test_a_link_that_counts_the_figures_leads_to_the_same_one_at_the_same_values():
    released = nbformat.read(ROOT / "tests/data/released/444fa76/lecture.ipynb", 4)
    code = [cell.source for cell in released.cells if "demonstrate" in cell.source]
    for source, link in zip(code, NUMBERED_LECTURE, strict=True):
        then = run_cell(source, {"ex": ex})[0]._state
        lesson, query = link.split(".html?")
        cells, figures, _ = read(lesson)
        assert lesson in notebooks.names()
        counted = [s for n, s in figures.items() if "own-figure" not in str(cells[n].metadata)]
        texts = dict(parse_qsl(query))
        now = counted[int(texts.pop("figure")) - 1]
        assert now.figure.call(now.figure.typed(now.start, texts)) == then.scene.code
