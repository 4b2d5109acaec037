// The presenter's window: the notes, the next step and a clock.
//
// This code runs in the slides' window, which updates the presenter's window.

/** @import { Slide } from "./deck.js" */
import { ANSWER, isExtra, neighbourOf } from "./deck.js";
import { element, setText } from "./dom.js";

const CALL = "aa-presenter";
const [BEGAN, IS_OPEN] = ["aa-clock", "aa-notes-open"];
/** @type {Record<string, string>} */
const STEP_NAMES = {
  question: "the question",
  demonstration: "the demonstration",
  reveal: "the answer",
};

/** What outlives a reload of the slides, and a closing of the notes. */
function tabStorage() {
  try {
    return sessionStorage;
  } catch {
    return null; // the browser blocks it
  }
}

/** All that the window does by itself is to keep calling, so the slides fill it after a reload. */
function presenterPage() {
  const call = `setInterval(() => opener?.postMessage("${CALL}", location.origin), 250)`;
  const head = [element("title", {}, "Notes"), element("base", { href: location.href })];
  const html = [...head, element("script", {}, call)].map((node) => node.outerHTML).join("");
  return new Blob([`<!doctype html>${html}<body>`], { type: "text/html;charset=utf-8" });
}

/** Our rules for the window, and those that MathJax has made for the formulas so far. */
function presenterStyles() {
  const sheets = [...document.styleSheets].filter(
    ({ href }) => !href || href.startsWith(`${location.origin}/`),
  );
  const rules = sheets.flatMap((sheet) => {
    try {
      return [...sheet.cssRules].map(({ cssText }) => cssText);
    } catch {
      return []; // one that failed to load
    }
  });
  return rules.filter((rule) => /mjx|aa-presenter|aa-keys/i.test(rule)).join("\n");
}

/** Notes open with their length, as in "**3 minutes.**" @param {Slide} slide */
function minutesOf(slide) {
  const minutes = slide.notes.querySelector("strong")?.textContent.match(/([\d.]+) min/)?.[1];
  return minutes && !isExtra(slide) ? Number(minutes) : 0;
}

/** @typedef {{slide: number, step: number, steps: string[]}} Place */

/** @param {Slide[]} slides @param {Place} place @returns {(Node | string)[]} */
function whatComesNext(slides, { slide, step, steps }) {
  const { node } = slides[slide];
  if (steps[step + 1] === "demonstration") {
    const moves = node.querySelector("[data-moves]")?.getAttribute("data-moves");
    return [`the demonstration${moves ? ` (${moves})` : ""}.`];
  }
  if (steps[step + 1] === "reveal") {
    return ["the answer. ", ...[...node.querySelectorAll(ANSWER)].map((n) => n.cloneNode(true))];
  }
  const next = neighbourOf(slides, slide, 1);
  return [next < 0 ? "the end." : `slide ${next + 1}, ${slides[next].title}`];
}

/**
 * @param {Slide[]} slides @param {() => Place} place Where they stand.
 * @param {(event: KeyboardEvent) => void} press
 */
export function presenterWindow(slides, place, press) {
  const [where, plan, clock] = [element("h1"), element("span"), element("time")];
  const [news, notes] = [element("p", { role: "status" }), element("article")];
  const [asked, next] = [element("div"), element("div", { class: "aa-next" })];
  const hint = element("small", {}, "Page Down: next step. R: restart clock. ?: list the keys.");
  const [header, footer] = [
    element("header", {}, where, plan, clock),
    element("footer", {}, asked, next, hint),
  ];
  const view = element("main", { class: "aa-presenter" }, header, news, notes, footer);
  const styles = element("style");
  function host() {
    const popup = view.ownerDocument.defaultView;
    return popup === window || popup?.closed ? null : popup;
  }
  let [drawn, said] = ["", ""];

  const storage = tabStorage();
  let began = Number(storage?.getItem(BEGAN));

  function restartClock() {
    began = Date.now();
    storage?.setItem(BEGAN, `${began}`);
  }

  /** @param {Window} caller */
  function adopt(caller) {
    drawn = "";
    caller.document.body.replaceChildren(styles, view);
    caller.addEventListener("keydown", press, true);
    if (!began) restartClock();
  }

  function update() {
    const popup = host();
    if (!popup) return;
    const { slide, step, steps } = place();
    const { node, title } = slides[slide];
    const name = STEP_NAMES[steps[step]];
    setText(where, `${slide + 1} / ${slides.length}  ${title}${steps[1] ? ` · ${name}` : ""}`);
    const blank = document.documentElement.classList.contains("aa-blank");
    setText(news, blank ? "The screen is blank. Press B to show the slide." : said);

    const seconds = Math.floor((Date.now() - began) / 1000);
    setText(clock, `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`);
    const due = slides.slice(0, slide + 1).reduce((sum, each) => sum + minutesOf(each), 0);
    const late = due && minutesOf(slides[slide]) && seconds > 60 * due;
    setText(
      plan,
      minutesOf(slides[slide]) ? `${late ? "Late: leave" : "Leave"} by minute ${due}` : "",
    );
    clock.classList.toggle("aa-late", Boolean(late));

    // Formulas and explorers may arrive after the window has opened.
    const poll = node.querySelector(".aa-poll");
    const formulas = document.querySelectorAll("mjx-container").length;
    const now = [slide, step, steps, poll?.textContent, formulas];
    if (drawn === now.join()) return;
    const sameSlide = drawn.startsWith(`${slide},`);
    drawn = now.join();
    said = "";
    setText(styles, presenterStyles());
    const written = slides[slide].notes;
    notes.replaceChildren(
      written.firstChild ? written.cloneNode(true) : "This slide has no notes.",
    );
    if (!sameSlide) notes.scrollTop = 0;
    asked.replaceChildren(poll?.cloneNode(true) ?? "");
    next.replaceChildren(element("b", {}, "Next: "), ...whatComesNext(slides, place()));
  }

  window.addEventListener("message", ({ data, origin, source }) => {
    if (data !== CALL || origin !== location.origin || !source) return;
    const caller = /** @type {Window} */ (source);
    if (caller.closed || !caller.document.body) return;
    if (view.ownerDocument !== caller.document) adopt(caller);
    update();
  });
  window.addEventListener("pagehide", () => {
    const popup = host();
    if (!popup) return;
    storage?.setItem(IS_OPEN, "yes");
    popup.removeEventListener("keydown", press, true);
    setText(news, "The slides have closed. If they are reloading, this window will reconnect.");
    document.adoptNode(view);
    popup.document.body.append(view.cloneNode(true));
  });

  const show = () =>
    window.open(URL.createObjectURL(presenterPage()), CALL, "width=1100,height=760");

  /** False if the browser would not have it. */
  function open() {
    const popup = host() ?? show();
    popup?.focus();
    return Boolean(popup);
  }

  // The window's address died with the page that made it, so it needs a new one to be reloaded.
  if (storage?.getItem(IS_OPEN)) {
    storage.removeItem(IS_OPEN);
    show();
  }

  /** @param {string} words */
  const say = (words) => {
    said = words;
  };
  return { open, update, restartClock, say };
}
