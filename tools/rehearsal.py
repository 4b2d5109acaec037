"""Step through the lecture's slides with Page Down in a browser, and check each step."""

from collections.abc import Container, Iterator

from playwright.sync_api import Locator, Page, expect

from . import drive_controls
from .browser import await_rest

ANSWER = "details:not(.cell *, .aa-more)"

# Before the page loads: each canvas keeps a list of the words on it, with their size and their box.
WATCH_CANVASES = """{
  const pen = CanvasRenderingContext2D.prototype, { fillText, clearRect } = pen;
  pen.clearRect = function (...given) { this.canvas.words = []; clearRect.apply(this, given); };
  pen.fillText = function (words, x, y) {
    const ink = this.measureText(words), at = (x, y) => this.getTransform().transformPoint({x, y});
    const corners = [
      at(x - ink.actualBoundingBoxLeft, y - ink.actualBoundingBoxAscent),
      at(x + ink.actualBoundingBoxRight, y + ink.actualBoundingBoxDescent),
    ];
    const { width, height } = this.canvas;
    const whole = corners.every(({x, y}) => x > -1 && y > -1 && x < width + 1 && y < height + 1);
    this.canvas.words?.push({ words, size: parseFloat(this.font), whole });
    fillText.call(this, words, x, y);
  };
}"""

_HARD_TO_READ = """(deck, least) => {
  const seen = (node) => node.checkVisibility({ visibilityProperty: true });
  const hasText = (node) => [...node.childNodes].some((c) => c.nodeType === 3 && c.data.trim());
  const written = [...deck.querySelectorAll(":not(mjx-container *)")]
    .filter((node) => seen(node) && (hasText(node) || node.matches("mjx-container, [type=text]")))
    .map((node) => ({
      words: node.value || node.textContent,
      size: parseFloat(getComputedStyle(node).fontSize),
      whole: true,
    }));
  const painted = [...deck.querySelectorAll(".aa-stage > canvas")].filter(seen)
    .flatMap((canvas) => canvas.words);
  return [...written, ...painted]
    .filter(({ words, size, whole }) => words && (size < least || !whole))
    .map(({ words }) => words);
}"""


def current(page: Page) -> Locator:
    return page.locator(".aa-slide:not([hidden])")


def place(page: Page) -> str:
    """The slide and step in the address, such as 7.2. `page.url` can lag a key behind."""
    return page.evaluate("location.hash.slice(1)")


def overflowing(page: Page) -> list[str]:
    """What sticks out of the slide, and any picture that is left too small."""
    return current(page).evaluate("slide => probe.overflowing(slide)")


def hard_to_read(page: Page, least: float = 24) -> list[str]:
    """Words in type under `least` pixels, or cut off by a canvas. It needs WATCH_CANVASES."""
    return page.locator(".aa-deck").evaluate(_HARD_TO_READ, least)


def open_notes(page: Page) -> Page:
    with page.expect_popup() as opened:
        page.keyboard.press("n")
    expect(opened.value.locator(".aa-presenter h1")).to_contain_text("/")
    return opened.value


def rehearse(page: Page, only: Container[int] = ()) -> Iterator[str]:
    """Every screen of every slide, extra ones included. Yields names such as 7.2."""
    page.keyboard.press("Home")
    slides = page.locator(".aa-slide").count()
    menu = page.get_by_label("Go to slide")
    for number, title in enumerate(menu.locator("option").all_text_contents(), 1):
        if title.endswith("(extra)"):
            assert place(page) == f"{number + 1}"  # Page Down has passed over it
            menu.select_option(index=number - 1)
        slide, explorer = current(page), current(page).locator(".aa-explorer")
        assert place(page) == f"{number}" and "$" not in slide.inner_text()
        if only and number not in only:
            for _ in range(2 * explorer.count()):
                page.keyboard.press("PageDown")
        elif not explorer.count():
            yield f"{number}"
        else:
            lead, answer = explorer.locator(".aa-lead"), slide.locator(ANSWER)
            await_rest(explorer)
            question = explorer.locator(".aa-poll").inner_text()
            assert "?" in question and not answer.is_visible() and not lead.is_visible()
            yield f"{number}"
            covered = drive_controls.checksum(explorer)

            page.keyboard.press("PageDown")
            expect(explorer).to_have_attribute("data-step", "demonstration")
            await_rest(explorer)
            result = lead.text_content()
            assert drive_controls.checksum(explorer) != covered
            assert lead.is_visible() and not answer.is_visible()
            assert explorer.locator(".aa-input:visible").count() <= 4
            yield f"{number}.2"

            page.keyboard.press("PageDown")
            await_rest(explorer)
            assert answer.is_visible() and lead.text_content() == result
            assert question in slide.inner_text() and "$" not in slide.inner_text()
            yield f"{number}.3"
        page.keyboard.press("PageDown")
    assert place(page) == f"{slides}"
