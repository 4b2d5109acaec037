// Links in a lesson's text that set a figure: [raise it to 0.99](#playground?M11=0.99).
//
// If the figure is far from the link, it is moved next to the link, so the reader need not scroll.

/** @import { Session } from "./session.js" */
import { button, element } from "./dom.js";
import { play } from "./play.js";

const GLIDE_MS = 70;
const SECOND_LOOKS_MS = [500, 1200];
const calm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** The box that scrolls a node, and the part of the screen where its content is in sight.
 * @param {Element} node */
function windowOn(node) {
  let box = node.parentElement;
  const scrolls = (/** @type {Element} */ it) =>
    it.scrollHeight > it.clientHeight + 1 && /auto|scroll/.test(getComputedStyle(it).overflowY);
  while (box && !scrolls(box)) box = box.parentElement;
  const { top, bottom } = box?.getBoundingClientRect() ?? { top: 0, bottom: innerHeight };
  box ??= document.documentElement;
  const header = Number.parseFloat(getComputedStyle(box).scrollPaddingTop) || 0;
  return { box, top: Math.max(top, 0) + header + 4, bottom: Math.min(bottom, innerHeight) - 4 };
}

/** The top and the bottom of some nodes together. @param {Element[]} nodes */
function span(...nodes) {
  const boxes = nodes.map((node) => node.getBoundingClientRect());
  return [Math.min(...boxes.map(({ top }) => top)), Math.max(...boxes.map(({ bottom }) => bottom))];
}

/** Change the page, and keep a node where it is on the screen.
 * @param {Element} node @param {() => void} change */
function steadily(node, change) {
  const before = node.getBoundingClientRect().top;
  change();
  windowOn(node).box.scrollBy({
    top: node.getBoundingClientRect().top - before,
    behavior: "instant",
  });
}

/** Whether a notebook has no words between these two, so that the second is a reader's copy.
 * @param {Element} first @param {Element} second */
function isPastedUnder(first, second) {
  const [from, to] = [first.closest(".jp-Cell"), second.closest(".jp-Cell")];
  for (let cell = from; cell?.matches(".jp-CodeCell"); cell = cell.nextElementSibling) {
    if (cell === to) return cell !== from;
  }
  return false;
}

/** The last explorer of this name above a link, or else the first.
 * Never one with an answer in it, nor a copy under its original.
 * @param {Element} link @param {string} name */
function homeFor(link, name) {
  const page = link.closest(".aa-slide, .jp-Notebook") ?? document;
  const homes = [...page.querySelectorAll(`[data-home="${CSS.escape(name)}"]`)].filter(
    (home, i, all) => !(i && isPastedUnder(all[i - 1], home)),
  );
  const above = (/** @type {Element} */ home) =>
    link.compareDocumentPosition(home) & Node.DOCUMENT_POSITION_PRECEDING;
  return homes.filter(above).pop() ?? homes[0];
}

/**
 * @param {Session} session @param {HTMLElement} root The explorer.
 * @param {HTMLElement} home Its own place in the page. @param {AbortSignal} signal
 */
export function followLinks(session, root, home, signal) {
  const back = button("This figure has moved to the link that you clicked. Move it back", goHome);
  const vacancy = element("div", { class: "aa-vacancy" }, back);
  /** @param {Element} node */
  const inSight = (node) => {
    const [{ top, bottom }, seen] = [node.getBoundingClientRect(), windowOn(node)];
    return bottom > seen.top && top < seen.bottom;
  };
  const watcher = new IntersectionObserver(() => inSight(vacancy) && !inSight(root) && goHome());
  let gliding = new AbortController();

  function goHome() {
    watcher.disconnect();
    if (root.parentNode !== home) steadily(home, () => home.replaceChildren(root));
  }

  /** @param {Element} link */
  function bringBeside(link) {
    const words = link.closest("p, li, table") ?? link;
    const { box, top, bottom } = windowOn(link);
    const fits = (/** @type {number[]} */ [from, to]) => to - from <= bottom - top;
    const picture = root.querySelector(".aa-figure") ?? root;
    if (words.previousSibling !== root && !(root.offsetHeight && fits(span(words, picture)))) {
      steadily(link, () => {
        if (root.parentNode === home) vacancy.style.height = `${root.offsetHeight}px`;
        words.before(root);
        home.replaceChildren(vacancy);
      });
      for (const node of [root, vacancy]) watcher.observe(node);
    }
    // As much as there is room for: the controls go first, and then the rest of the paragraph.
    const parts = [span(words, root), span(words, picture), span(link, picture)];
    const [from, to] = parts.find(fits) ?? [span(link)[1] - (bottom - top), span(link)[1]];
    const shift = Math.min(Math.max(to - bottom, 0), from - top);
    box.scrollBy({ top: shift, behavior: calm() ? "instant" : "smooth" });
  }

  /** The page may shift as the figure changes. So look again, unless the reader has moved on.
   * @param {Element} link */
  function keepBeside(link) {
    bringBeside(link);
    const timers = SECOND_LOOKS_MS.map((ms) => setTimeout(bringBeside, ms, link));
    const over = new AbortController();
    const stop = () => {
      timers.forEach(clearTimeout);
      over.abort();
    };
    const options = { capture: true, passive: true, signal: over.signal };
    for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, stop, options);
    signal.addEventListener("abort", stop, options);
  }

  /** @param {MouseEvent} event */
  function clicked(event) {
    const link = event.target instanceof Element && event.target.closest("a[href^='#']");
    if (!link) return;
    const [, name, query = ""] = /^#([^?]*)\??(.*)/s.exec(link.getAttribute("href") ?? "") ?? [];
    if (name !== session.plan.name || homeFor(link, name) !== home) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!link.closest(".aa-slide")) keepBeside(link);
    gliding.abort();
    gliding = new AbortController();
    const stop = AbortSignal.any([signal, gliding.signal]);
    root.dispatchEvent(new CustomEvent("aa-step", { detail: "away" })); // ends a demonstration
    session.uncovered = true;
    session.follow(query, async (frames) => {
      if (!stop.aborted) await play(session, calm() ? frames.slice(-1) : frames, GLIDE_MS, stop);
    });
  }

  window.addEventListener("click", clicked, { capture: true, signal });
  window.addEventListener("beforeprint", goHome, { signal });
  // Among the prose, a double click would open the cell's editor.
  root.addEventListener("dblclick", (event) => event.stopPropagation());
  signal.addEventListener("abort", () => {
    watcher.disconnect();
    root.remove();
  });
}
