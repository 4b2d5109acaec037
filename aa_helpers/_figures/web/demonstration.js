// Steps an explorer through its stages on a slide: the question, the demonstration and the answer.

/** @import { Session } from "./session.js" */
import { button, element, setAttribute, setShown, setText } from "./dom.js";
import { play } from "./play.js";

const WHOLE_MS = 3000;
const PAUSE_MS = { least: 80, most: 1100 };
const MOST_STAGES = 4; // with more frames than this it is a glide, and only its ends are results

/** The earlier verdict, less any last clauses that still hold. @param {string} old @param {string} now */
function whatItWas(old, now) {
  const [was, is] = [old, now].map((verdict) => verdict.split(/(?=[,;] )/));
  while (was.length && was.at(-1) === is.pop()) was.pop();
  return was.length ? `Before: ${was.join("").replace(/\.?$/, ".")}` : "";
}

/**
 * slides.js sends the explorer an "aa-step" event at each step.
 * @param {Session} session @param {HTMLElement} root @param {AbortSignal} signal
 */
export function demonstrationPart(session, root, signal) {
  const { start, inputs } = session.plan;
  let playing = new AbortController();

  const moving = () =>
    inputs.filter(({ name }) =>
      session.about.demonstration?.some((frame) => name in frame && frame[name] !== start[name]),
    );

  /** The results that stay on a slide. The steps of a run need none, as each holds the last. */
  function stages() {
    const frames = session.about.demonstration ?? [];
    if (!root.closest(".aa-deck") || moving().every(({ pause }) => pause)) return [];
    const between = frames.length > MOST_STAGES ? [] : frames.slice(0, -1);
    return [{}, ...between].map((frame) => ({ ...start, ...frame }));
  }

  /** @param {string} step */
  async function show(step) {
    const frames = session.about.demonstration ?? [];
    playing.abort();
    playing = new AbortController();
    const stop = AbortSignal.any([signal, playing.signal]);
    root.dataset.step = step;
    if (step === "away") return;
    session.uncovered = step !== "question";
    session.pins = [];
    session.earlier = step === "reveal" ? stages() : [];
    session.settle({ ...start, ...(step === "reveal" && frames.at(-1)) });
    session.prepare(step === "reveal" ? session.earlier : frames);
    if (step !== "demonstration" || !frames.length) return;
    const pause = Math.min(Math.max(WHOLE_MS / frames.length, PAUSE_MS.least), PAUSE_MS.most);
    root.dataset.step = "playing";
    await play(session, [start], PAUSE_MS.most, stop); // a look at where it begins
    const untouched = inputs.every(({ name }) => session.wanted[name] === start[name]);
    const left = stages();
    const leave = () => {
      session.earlier = left.slice(0, session.earlier.length + 1);
    };
    if (!stop.aborted && untouched) await play(session, frames, pause, stop, leave);
    if (!stop.aborted) root.dataset.step = step;
  }
  root.addEventListener("aa-step", (event) => show(/** @type {CustomEvent} */ (event).detail));

  const node = button("Demonstrate", () => show("demonstration"));
  node.className = "aa-demonstrate";
  const before = element("div", { class: "aa-before" });
  function update() {
    const { about, shown, wanted } = session;
    const frames = about.demonstration;
    setShown(node, frames?.length && !(session.covered && about.prediction));
    const last = session.before.at(-1);
    setText(before, last ? whatItWas(last.lead, shown.lead) : "");
    const end = { ...start, ...frames?.at(-1) };
    const strayed = inputs.some(({ name }) => wanted[name] !== end[name]);
    root.classList.toggle("aa-what-if", strayed);
    if (!frames) return;
    const offered = moving().filter(({ hidden }) => !hidden);
    root.classList.toggle("aa-one-input", offered.length === 1);
    for (const input of root.querySelectorAll("[data-input]")) {
      const name = input.getAttribute("data-input");
      input.classList.toggle("aa-spare", !offered.some((each) => each.name === name));
    }
    const moves = moving().map(({ name, label, stops, written }) => {
      const [from, to] = [start, end].map((at) => written[stops.indexOf(at[name])] ?? at[name]);
      return `${label}: from ${from} to ${to}`;
    });
    setAttribute(root, "data-moves", moves.join("; "));
  }
  return { node, before, update };
}
