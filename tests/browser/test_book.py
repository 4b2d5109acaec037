import html
import re

import pytest
from playwright.sync_api import expect

from tools import book, formulas, notebooks
from tools.site.serve import served

OVER_THE_EDGE = """() => {
  for (const fold of document.querySelectorAll('details')) fold.open = true;
  return [...document.querySelectorAll('article mjx-math')]
    .filter(formula => !formula.closest('table'))
    .map(formula => [formula.getBoundingClientRect(), formula.parentNode.textContent])
    .filter(([{left, right}]) => left < 0 || right > 375);
}"""
# Code is left out, since a matplotlib label may hold dollar signs.
PROSE = """article => {
  const copy = article.cloneNode(true);
  for (const code of copy.querySelectorAll('.highlight')) code.remove();
  return copy.textContent;
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "book"
    assert book.build(folder) == 0
    return folder


@pytest.fixture(scope="module")
def address(site):
    with served(site) as base:
        yield base


def test_every_explorer_has_a_described_picture(site):
    for name in notebooks.names():
        page = (site / "notebooks" / f"{name}.html").read_text(encoding="utf-8")
        described = re.findall(r'<figure[^>]*>\s*<img alt="[A-Z][^"]{40,}"', page)
        assert len(described) == notebooks.explorer_count(name)


def test_every_experiment_has_a_described_picture(site):
    for name in notebooks.lesson_names()[1:12]:
        page = (site / "notebooks" / f"{name}.html").read_text(encoding="utf-8")
        (cell,) = (c for c in notebooks.source_cells(name) if "mystnb" in c.metadata)
        assert f'<img alt="{cell.metadata.mystnb.image.alt}"' in html.unescape(page)


def test_a_broken_link_fails_the_build(tmp_path):
    (tmp_path / "index.md").write_text("# Title\n\n[gone](missing.md)\n")
    assert book.sphinx(tmp_path, tmp_path / "site") != 0


@pytest.mark.parametrize(
    ("tex", "level", "expected"),
    [
        (r"a = b, \qquad c = d", 0, ["a = b, ", r"{}\qquad c = d"]),
        (r"a = \frac{b = c}{d} \le \left| e = f \right|", 1, ["a ", "{}= ", r"{}\le "]),
        (r"\big[a - b,\;\; c\big]", 2, [r"\big[a - b,", r"{}\;\; c\big]"]),
        (r"{}= -a^{-1} - (b + c) + d", 3, ["{}= -a^{-1} ", "{}- (b + c) ", "{}+ d"]),
    ],
)
def test_a_formula_is_cut_only_outside_its_brackets(tex, level, expected):
    found = formulas.pieces(tex, level)
    assert all(piece.startswith(start) for piece, start in zip(found, expected, strict=True))
    assert found[0] + "".join(piece.removeprefix("{}") for piece in found[1:]) == tex


def test_aligned_rows_are_joined_and_a_matrix_keeps_its_own():
    matrix = r"\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}"
    tex = rf"\begin{{aligned}} a &= b \\ &= {matrix}, \\ c &= d \end{{aligned}}"
    assert formulas.in_one_line(tex) == rf"a = b = {matrix}, \qquad c = d"


def test_every_formula_is_whole_on_a_phone(address, tab):
    page = tab.page
    page.set_viewport_size({"width": 375, "height": 667})
    for name in notebooks.names():
        page.goto(f"{address}notebooks/{name}.html")
        expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
        assert page.locator("mjx-container").count() > 0
        assert page.locator("mjx-merror, article details[open]").count() == 0
        assert not re.search(r"\$|\\\(", page.locator("article").evaluate(PROSE)), name
        assert page.evaluate(OVER_THE_EDGE) == [], name
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, name
    size = "heading => parseFloat(getComputedStyle(heading).fontSize)"
    title, section = (page.locator(f"article {tag}").first.evaluate(size) for tag in ("h1", "h2"))
    assert title > section


def test_search_contents_and_paper(address, tab):
    page = tab.page
    page.goto(f"{address}search.html?q=staircase")
    expect(page.locator("#search-results")).to_contain_text("The memory effect")
    page.goto(f"{address}search.html?q=induction")
    expect(page.locator("#search-results mjx-container").first).to_be_visible()
    assert not re.search(r"\\|[\ue000-\uf8ff]", page.inner_text("#search-results"))

    page.emulate_media(color_scheme="dark")
    page.goto(f"{address}notebooks/06_recurrence.html")
    page.locator(".aa-contents").get_by_text("Exercises").click()
    expect(page.locator("#exercises > h2")).to_be_in_viewport()

    look = """() => [document.documentElement.dataset.theme,
      ...[...document.querySelectorAll('details[open] > summary')].map(s => s.textContent)]"""
    page.evaluate(f"addEventListener('beforeprint', () => {{ window.printed = ({look})() }})")
    page.pdf()
    theme, *opened = page.evaluate("printed")
    assert theme == "light" and "Proof of Proposition 3.1" in opened and "Solution" not in opened
    assert page.evaluate(look) == ["dark"]
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})
    assert page.locator("pre").evaluate_all("all => all.every(p => p.scrollWidth <= p.offsetWidth)")
