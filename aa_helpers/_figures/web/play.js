// Plays a sequence of settings, one after another, as an animation.

/** @import { Input, Setting, Value } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button } from "./dom.js";

/**
 * Go through settings at an even pace. It waits for a scene rather than skip it, and gives way
 * as soon as anything else moves one of its inputs.
 * @param {Session} session @param {Setting[]} frames @param {number} pause
 * @param {AbortSignal} signal @param {() => void} [leaving] Called before each move.
 */
export async function play(session, frames, pause, signal, leaving) {
  /** @param {number} ms */
  const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));
  session.prepare(frames);
  let due = performance.now();
  for (const frame of frames) {
    /** @param {Setting} setting */
    const agrees = (setting) => Object.keys(frame).every((name) => setting[name] === frame[name]);
    const playing = () => !signal.aborted && agrees(session.wanted) && session.phase !== "silent";
    leaving?.();
    session.move(frame);
    while (playing() && !agrees(session.shown.setting)) await sleep(10);
    due = Math.max(due + pause, performance.now() + pause / 2);
    await sleep(due - performance.now());
    if (!playing()) break;
  }
}

/** @param {Session} session @param {Input} input @param {AbortSignal} signal */
export function playButton(session, { name, label, stops, pause = 0 }, signal) {
  const frames = stops.map((stop) => ({ [name]: stop }));
  /** @type {AbortController | null} */
  let playing = null;
  /** @type {Value | undefined} */
  let pausedAt;
  /** @param {AbortController | null} state */
  const become = (state) => {
    playing = state;
    node.setAttribute("aria-label", `${state ? "Pause" : "Play"} ${label}`);
    node.classList.toggle("aa-playing", Boolean(state));
  };
  const node = button("", async () => {
    const value = session.wanted[name];
    if (playing) {
      pausedAt = value;
      playing.abort();
      return become(null);
    }
    const mine = new AbortController();
    // From the beginning, where the story is, unless it was paused here.
    const first = value === pausedAt && value !== stops.at(-1) ? stops.indexOf(value) + 1 : 0;
    become(mine);
    await play(session, frames.slice(first), pause, AbortSignal.any([signal, mine.signal]));
    if (playing === mine) become(null);
  });
  node.className = "aa-play";
  // Or its next step would count as a later move, and overrule the link.
  session.addEventListener("link", () => playing?.abort(), { signal });
  node.addEventListener("pointerenter", () => session.prepare(frames));
  become(null);
  return node;
}
