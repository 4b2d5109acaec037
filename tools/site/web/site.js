// The script of every interactive page: it starts Python, the figures and the warm-ups.

/** @import { Stored } from "./figure.js" */
import { element, setShown, setText } from "../../../aa_helpers/_figures/web/dom.js";
import { startSlides } from "../../../aa_helpers/_figures/web/slides.js";
import { LiveFigure } from "./figure.js";
import { followMovedFigure } from "./link.js";
import { turnPagesInPlace } from "./navigation.js";
import { followReader } from "./progress_view.js";
import { Python } from "./python.js";
import { showWarmUps } from "./warm_up.js";

const RETRY_MS = [500, 2000, 5000];

const python = new Python();
const notice = /** @type {HTMLElement} */ (document.querySelector(".aa-notice"));
const [words, bar] = [element("span"), element("progress", { "aria-label": "Download" })];
let life = new AbortController();
let trouble = ""; // with this lesson alone

function announce() {
  const { failure, started, progress } = python;
  if (failure) life.abort();
  const stills = failure ? `Python could not run here. ${failure}` : trouble;
  notice.dataset.state = stills ? "failed" : started && !progress.total ? "ready" : "starting";
  setText(words, stills ? `The pictures are stills, because ${stills}` : python.words);
  setShown(bar, progress.total && !stills);
  bar.value = progress.done / (progress.total || 1);
}

/** A page's figures, in several tries. @param {string} name @returns {Promise<Stored[] | null>} */
async function fetchFigures(name) {
  for (const pause of [0, ...RETRY_MS]) {
    if (pause) await new Promise((wake) => setTimeout(wake, pause));
    const stored = await fetch(new URL(`${name}.json`, import.meta.url), { cache: "no-cache" })
      .then((reply) => (reply.ok ? reply.json() : null))
      .catch(() => null);
    if (stored) return stored;
  }
  return null;
}

async function bringToLife() {
  life.abort();
  life = new AbortController();
  const { signal } = life;
  const name = document.querySelector("[data-figures]")?.getAttribute("data-figures") ?? "";
  showWarmUps();
  trouble = "";
  announce();
  if (python.failure) return;
  try {
    const stored = await fetchFigures(name);
    if (signal.aborted) return;
    if (!stored) throw new Error(`${name}.json did not arrive.`);
    const figures = stored.map((each, place) => new LiveFigure(each, place, python, signal));
    await figures[0].wake();
    // A lecture must not stop for a download.
    if (name === "lecture") for (const figure of figures) figure.open();
  } catch (error) {
    if (signal.aborted) return;
    life.abort();
    trouble = `${/** @type {Error} */ (error).message} Reload this page to try again.`;
    announce();
  }
}

if (document.querySelector("[data-figures=lecture]")) {
  followMovedFigure();
  const links = [...document.querySelectorAll("a")].filter((link) => link.matches(".aa-open"));
  startSlides(/** @type {Element} */ (document.querySelector("article")), links);
}
if (!document.getElementById("aa-old-browser")) {
  notice.replaceChildren(words, bar);
  notice.setAttribute("aria-live", "off"); // or a screen reader would read out every megabyte
  document.body.append(notice);
  python.addEventListener("change", announce);
  bringToLife();
  if (!document.querySelector(".aa-deck")) {
    const showProgress = followReader();
    turnPagesInPlace(() => {
      showProgress();
      return bringToLife();
    });
  }
}
