// Shows a page as slides, controlled by the keyboard or a presentation remote.

import { cutIntoSlides, fitSlide, isExtra, neighbourOf, stepsOf } from "./deck.js";
import { button, element, setShown } from "./dom.js";
import { presenterWindow } from "./presenter.js";

/** @type {Record<string, number>} */
const KEYS = {
  PageDown: 1,
  PageUp: -1,
  " ": 1,
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
};
const CONTROLS = "input, select, textarea, button, [role=slider]";
const FIELDS = "input:not([type=range]), select, textarea";
const KEY_LIST = [
  ["Page Down, Space, →", "Next step"],
  ["Page Up, ←", "Previous step"],
  ["7, then Enter", "Go to slide 7"],
  ["Home, End", "Go to the first or the last slide"],
  ["B or full stop", "Blank the screen, or show the slide again"],
  ["F", "Full screen"],
  ["N", "Open the notes in a separate window"],
  ["R", "Restart that window's clock"],
  ["?", "Show this list"],
];

/** Show the keys in this window, or put them away. @param {Document} page */
function listKeys(page) {
  const old = page.querySelector(".aa-keys");
  if (old) return old.remove();
  const rows = KEY_LIST.flatMap(([keys, use]) => [element("dt", {}, keys), element("dd", {}, use)]);
  const list = element("dl", { class: "aa-keys", "aria-label": "Keys" }, ...rows);
  list.addEventListener("click", () => list.remove());
  page.querySelector(".aa-deck, .aa-presenter")?.append(list);
}

/** Voilà needs the _xsrf cookie to end its kernel as the page closes, but only JupyterLab sets it. */
function askForCookie() {
  const server = location.pathname.match(/^(.*)\/voila\/render\//)?.[1];
  if (server !== undefined && !/\b_xsrf=/.test(document.cookie)) fetch(`${server}/lab`);
}

/** @param {Element} page @param {HTMLElement[]} [extras] More for the bar at the foot. */
export function startSlides(page, extras = []) {
  const slides = cutIntoSlides(page);
  const screen = document.documentElement;
  // The step may be one that the slide will have only when its explorer has arrived.
  let [wanted, typed, shown] = [{ slide: 0, step: 0 }, "", ""];
  const presenter = presenterWindow(slides, place, press);

  const titles = slides.map((slide, i) => {
    const title = isExtra(slide) ? `${slide.title} (extra)` : slide.title;
    return element("option", {}, `${i + 1} / ${slides.length}  ${title}`);
  });
  const jump = element("select", { "aria-label": "Go to slide" }, ...titles);
  const dots = element("span", { "aria-hidden": "true" });
  const more = button("All controls", () => deck.classList.toggle("aa-all-controls"));
  const aids = [button("Notes", openNotes), button("?", () => listKeys(document), "Keys")];
  const arrows = [button("‹", () => turn(-1), "Back"), button("›", () => turn(1), "On")];
  const left = [element("span", { class: "aa-aids" }, ...aids), more, ...extras];
  const bar = element("nav", {}, ...left, element("i"), jump, dots, ...arrows);
  const blocked = "The browser blocked the window for the notes. Allow pop-ups here, and press N.";
  const warning = element("p", { class: "aa-warning", role: "alert", hidden: "" }, blocked);
  // The notes stay on the page, unseen, since that is where their mathematics is typeset.
  const drawer = element("div", { hidden: "" }, ...slides.map(({ notes }) => notes));
  const nodes = slides.map(({ node }) => node);
  const deck = element("div", { class: "aa-deck" }, ...nodes, drawer, warning, bar);
  /** @type {Set<Element>} the explorers that have been told the step */
  const told = new Set();

  function openNotes() {
    setShown(warning, !presenter.open());
  }

  function place() {
    const steps = stepsOf(slides[wanted.slide]);
    return { slide: wanted.slide, step: Math.min(wanted.step, steps.length - 1), steps };
  }

  /** Explorers arrive after the slides do, and may bring a step with them. */
  function followExplorers() {
    if (shown !== JSON.stringify(place())) showStep();
    const { slide, step, steps } = place();
    for (const explorer of slides[slide].node.querySelectorAll(".aa-explorer")) {
      if (told.has(explorer)) continue;
      told.add(explorer);
      explorer.dispatchEvent(new CustomEvent("aa-step", { detail: steps[step] }));
    }
  }

  function showStep() {
    const { slide, step, steps } = place();
    shown = JSON.stringify({ slide, step, steps });
    for (const old of told) old.dispatchEvent(new CustomEvent("aa-step", { detail: "away" }));
    told.clear();
    for (const [i, { node }] of slides.entries()) {
      node.hidden = i !== slide;
      node.dataset.step = steps[i === slide ? step : 0];
    }
    jump.selectedIndex = slide;
    dots.textContent = steps.map((_, i) => (i > step ? "○" : "●")).join("");
    history.replaceState(null, "", `#${slide + 1}${step ? `.${step + 1}` : ""}`);
  }

  /** @param {number} slide @param {number} step */
  function go(slide, step) {
    if (!slides[slide] || !(step >= 0)) return;
    wanted = { slide, step };
    deck.classList.remove("aa-all-controls");
    setShown(warning, false);
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    showStep();
    followExplorers();
    fitSlide(slides[slide].node);
  }

  /** One step on, or back. @param {number} direction */
  function turn(direction) {
    const { slide, step, steps } = place();
    if (steps[step + direction]) go(slide, step + direction);
    else go(neighbourOf(slides, slide, direction), direction > 0 ? 0 : Infinity);
  }

  /** @param {string} name Such as "7", or "7.2" for its second step, if it has one. */
  function goTo(name) {
    const [slide, step = 1] = name.split(".").map(Number);
    go(slide - 1, step - 1);
  }

  function fillScreen() {
    const asked = document.fullscreenElement
      ? document.exitFullscreen()
      : screen.requestFullscreen?.();
    // A browser grants it only to the window in which the key was pressed.
    asked?.catch(() => presenter.say("For full screen, click on the slides and press F there."));
  }

  /** A key, in this window or the presenter's. @param {KeyboardEvent} event */
  function press(event) {
    const target = /** @type {Element} */ (event.target);
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const blank = screen.classList.contains("aa-blank");
    /** @type {Record<string, () => void>} */
    const commands = {
      b: () => screen.classList.toggle("aa-blank"),
      ".": () => screen.classList.toggle("aa-blank"),
      f: fillScreen,
      n: openNotes,
      r: presenter.restartClock,
      "?": () => listKeys(target.ownerDocument),
    };
    /** @type {Record<string, () => void>} */
    const moves = {
      Home: () => go(0, 0),
      End: () => go(slides.length - 1, Infinity),
      Enter: () => goTo(typed),
    };
    // A typed value is done with, and the next key is for the slides.
    if (key === "Enter" && target.matches?.("input:is([type=text], [type=number])")) {
      /** @type {HTMLElement} */ (target).blur();
      return;
    }
    const isDigit = /^\d$/.test(key);
    const taken = !key.startsWith("Page") && target.closest?.(key in commands ? FIELDS : CONTROLS);
    if ((taken && !blank) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "Escape" || key in KEYS) target.ownerDocument?.querySelector(".aa-keys")?.remove();
    if (key in KEYS || key in moves) screen.classList.remove("aa-blank");
    if (key in KEYS) {
      // From a blank screen, the class must first see the step that it left.
      if (!blank) turn(KEYS[key] * (key === " " && event.shiftKey ? -1 : 1));
    } else if (key in commands || key in moves) (commands[key] ?? moves[key])();
    else if (!isDigit) return;
    typed = isDigit ? typed + key : "";
    presenter.update();
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  window.addEventListener("keydown", press, true);
  window.addEventListener("hashchange", () => goTo(location.hash.slice(1)));
  screen.addEventListener("click", ({ target }) => {
    if (target === screen) screen.classList.remove("aa-blank");
    // A button that kept the focus would keep the space bar and the arrows too.
    if (target instanceof HTMLButtonElement && target.closest("nav, .aa-poll")) target.blur();
  });
  jump.addEventListener("change", () => goTo(`${jump.selectedIndex + 1}`));
  document.body.append(deck);
  screen.classList.add("aa-presenting");
  const arrivals = { childList: true, subtree: true, attributeFilter: ["data-steps"] };
  new MutationObserver(followExplorers).observe(deck, arrivals);
  const sizes = new ResizeObserver(() =>
    requestAnimationFrame(() => fitSlide(slides[wanted.slide].node)),
  );
  for (const { node } of slides) for (const block of [node, ...node.children]) sizes.observe(block);
  const remembered = location.hash.slice(1);
  go(0, 0);
  goTo(remembered);
  askForCookie();
}
