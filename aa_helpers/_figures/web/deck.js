// Splits a page into slides. Each heading begins a new slide.

import { element } from "./dom.js";

// The blocks of a page, under Voilà and in the book.
const BLOCKS = ".jp-MarkdownOutput, .jp-CodeCell, section > :not(section)";
const NOTES = ".celltag_notes, .aa-notes";
export const ANSWER = "details:not(.cell *, .aa-more)";
const SMALLEST_TYPE = 0.5; // as a share of the usual size. A longer slide scrolls
const LEAST_PICTURE = 0.3; // of the slide's height. Below that, the words shrink instead

/**
 * @typedef {object} Slide
 * @property {HTMLElement} node
 * @property {HTMLElement} notes
 * @property {string} title
 * @property {boolean} awaitsExplorer
 */

/** Move the page's blocks into slides, with their notes set apart. @param {Element} page */
export function cutIntoSlides(page) {
  /** @type {Slide[]} */
  const slides = [];
  for (const block of page.querySelectorAll(BLOCKS)) {
    if (!page.contains(block)) continue;
    shortenErrors(block);
    if (block.querySelector(".aa-setup") && !block.querySelector(".aa-error")) continue;
    const isNote = block.matches(NOTES);
    if (!isNote) enlargeOpeningHeading(block);
    const heading = block.matches("h1, h2") ? block : block.querySelector("h1, h2");
    if ((heading && !isNote) || !slides.length) {
      const title = heading?.textContent.replace(/[¶#]$/, "") ?? "";
      const [node, notes] = [element("section", { class: "aa-slide" }), element("aside")];
      slides.push({ node, notes, title, awaitsExplorer: false });
    }
    const slide = slides[slides.length - 1];
    (isNote ? slide.notes : slide.node).append(block);
    if (isNote) continue;
    if (block.matches(".jp-CodeCell:has(.jp-OutputArea-child), .cell"))
      block.classList.add("aa-exhibit");
    // Voilà may not have drawn the cell's outputs yet, so look at their source too.
    slide.awaitsExplorer ||= block.matches(".cell") || block.innerHTML.includes("aa-still");
    for (const fold of slide.node.querySelectorAll(ANSWER)) fold.setAttribute("open", "");
  }
  return slides;
}

/** A small heading that opens a cell begins a slide too. @param {Element} block */
function enlargeOpeningHeading(block) {
  const first = block.firstElementChild;
  if (block.matches(".jp-MarkdownOutput") && first?.matches("h3, h4, h5, h6"))
    first.replaceWith(element("h2", {}, ...first.childNodes));
}

/** A traceback becomes its line and its cause, and a warning is dropped. @param {Element} block */
function shortenErrors(block) {
  for (const output of block.querySelectorAll("[data-mime-type$='.stderr']")) {
    const text = output.textContent;
    const line = text.match(/Cell In ?\[\d*\], line (\d+)/)?.[1];
    const kind = text.match(/^(\w+) +Traceback/m)?.[1] ?? text.match(/^(\w+Error):/m)?.[1];
    if (!kind) {
      output.parentElement?.remove();
      continue;
    }
    const stopped = "It ran for two minutes, and was stopped.";
    const cause =
      kind === "KeyboardInterrupt" ? stopped : text.slice(text.lastIndexOf(`\n${kind}`));
    const where = element("b", {}, `This slide's code failed${line ? ` in line ${line}` : ""}.`);
    const look = { class: "aa-error tex2jax_ignore mathjax_ignore", role: "alert" };
    output.replaceWith(element("p", look, where, `\n${cause.trim()}`));
  }
}

/** Only those that change something. An explorer names its own, once it is there.
 * @param {Slide} slide */
export function stepsOf({ node, awaitsExplorer }) {
  const named = [...node.querySelectorAll("[data-steps]")].map((n) => n.getAttribute("data-steps"));
  const wanted = named.length || !awaitsExplorer ? named.join(" ").split(" ") : ["demonstration"];
  if (node.querySelector(ANSWER)) wanted.push("reveal");
  return ["question", ...["demonstration", "reveal"].filter((step) => wanted.includes(step))];
}

/** Page Down passes over a slide whose notes open with "**Extra**". @param {Slide} slide */
export function isExtra({ notes }) {
  return /^Extra\b/.test(notes.querySelector("strong")?.textContent ?? "");
}

/** The number of the next slide, forwards or backwards, or -1.
 * @param {Slide[]} slides @param {number} from @param {number} direction */
export function neighbourOf(slides, from, direction) {
  let to = from + direction;
  while (slides[to] && isExtra(slides[to])) to += direction;
  return slides[to] ? to : -1;
}

/** @param {HTMLElement} slide */
export function fitSlide(slide) {
  slide.classList.remove("aa-long");
  slide.style.removeProperty("--aa-fit");
  const scrolls = getComputedStyle(slide).overflowY === "auto"; // as on a phone
  for (let size = 0.95; !scrolls && isTooLong(slide); size -= 0.05) {
    if (size < SMALLEST_TYPE) {
      slide.classList.add("aa-long");
      break;
    }
    slide.style.setProperty("--aa-fit", size.toFixed(2));
  }
  fitPicture(slide);
}

/** Even with its picture at the least height. @param {HTMLElement} slide */
function isTooLong(slide) {
  const boxes = [...slide.children].map((block) => block.getBoundingClientRect());
  const shown = boxes.filter(({ height }) => height);
  const used = Math.max(...shown.map((b) => b.bottom)) - Math.min(...shown.map((b) => b.top));
  // A square picture stands beside the words, and takes none of their height.
  const stages = [...slide.querySelectorAll(".aa-stage")].filter(
    (stage) => !stage.closest(".aa-figure:has(.aa-square)"),
  );
  const rows = rowsOf(stages.map((stage) => stage.getBoundingClientRect()));
  const picture = rows * (stages[0]?.clientHeight ?? 0);
  return used - picture + (rows && LEAST_PICTURE * slide.clientHeight) > slide.clientHeight + 1;
}

/** @param {DOMRect[]} stages */
function rowsOf(stages) {
  return new Set(stages.map(({ top }) => Math.round(top / stages[0].height))).size;
}

/** Give the picture all the height that the rest of the slide leaves. @param {HTMLElement} slide */
function fitPicture(slide) {
  const stages = [...slide.querySelectorAll(".aa-stage")].map((s) => s.getBoundingClientRect());
  if (!stages[0]?.height) return;
  const figure = slide.querySelector(".aa-figure");
  const beside = figure && getComputedStyle(figure).position === "absolute";
  const blocks = beside ? [figure] : [...slide.children];
  const bottom = Math.max(...blocks.map((block) => block.getBoundingClientRect().bottom));
  const spare = (slide.getBoundingClientRect().bottom - bottom - 2) / rowsOf(stages);
  const tallest = 1.2 * Math.max(...stages.map(({ width }) => width));
  const height = Math.max(Math.floor(Math.min(stages[0].height + spare, tallest)), 120);
  if (height < stages[0].height - 0.5 || height > stages[0].height + 4) {
    slide.style.setProperty("--aa-height", `${height}px`);
  }
}
