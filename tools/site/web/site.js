// The explorers of a page of the web site, fed by Python in a worker.

/** @import { Plan, Rest } from "./types.js" */
import { explorerView } from "./explorer.js";
import { linkedValues, linkTool } from "./link.js";
import { Session } from "./session.js";

/** @typedef {{plan: Plan, about: Rest, scene: string, code: string}} Stored */

/** @param {string} path From this script. */
const beside = (path) => new URL(path, import.meta.url);

/** @param {string} name */
async function storedFile(name) {
  const reply = await fetch(beside(name));
  if (!reply.ok) throw new Error(`${name} is missing from the site.`);
  return reply;
}

/** Put an explorer in the place of its still, until `life` ends.
 * @param {Stored} stored @param {number} figure @param {Worker} worker @param {AbortSignal} life */
function mount({ plan, about, scene }, figure, worker, life) {
  const bytes = Uint8Array.from(atob(scene), (letter) => letter.charCodeAt(0));
  const session = new Session(plan, about, new DataView(bytes.buffer), (message, data) =>
    worker.postMessage({ figure, message, data }),
  );
  session.starting = true;
  const view = explorerView(session, "Reload this page.", life, [linkTool(session, figure)]);
  const cell = document.querySelector(`.tag_aa-figure-${figure}`);
  cell?.classList.add("aa-alive");
  cell?.append(view);
  life.addEventListener("abort", () => {
    view.remove();
    cell?.classList.remove("aa-alive");
  });
  const texts = linkedValues(figure);
  if (texts) {
    session.uncovered = true;
    session.request({ kind: "type", texts });
    requestAnimationFrame(() => view.scrollIntoView({ block: "center", behavior: "instant" }));
  }
  return session;
}

/** @param {string} page The name under which its explorers are stored. */
export async function bringToLife(page) {
  const notice = /** @type {HTMLElement} */ (document.querySelector(".aa-notice"));
  const life = new AbortController();
  /** @param {string} state @param {string} words */
  function announce(state, words) {
    if (life.signal.aborted) return;
    notice.dataset.state = state;
    notice.textContent = words;
    if (state === "failed") life.abort();
  }
  /** @param {string} reason */
  const giveUp = (reason) =>
    announce("failed", `The pictures are stills, because Python could not run here. ${reason}`);

  document.body.append(notice);
  announce("starting", "Starting Python…");
  try {
    const worker = new Worker(beside("worker.js"), { type: "module" });
    worker.addEventListener("error", () => giveUp("Its worker did not load."));
    // Without the stored scenes, the first slider only waits for Python like the others.
    const ahead = storedFile(`${page}.bin`).then(
      (reply) => reply.arrayBuffer(),
      () => null,
    );
    /** @type {Stored[]} */
    const stored = await (await storedFile(`${page}.json`)).json();
    const codes = stored.map(({ code }) => code);
    const scenes = await ahead; // first, since Python's megabytes would hold them up
    if (life.signal.aborted) return;
    worker.postMessage({ pyodide: beside("../pyodide/").href, codes });
    const sessions = stored.map((each, figure) => mount(each, figure, worker, life.signal));
    if (scenes) sessions[0].keep(new DataView(scenes));
    worker.addEventListener("message", ({ data: { figure, message, data, failed, ready } }) => {
      if (failed) giveUp(failed);
      else if (ready) {
        announce("ready", "");
        for (const session of sessions) session.started();
      } else sessions[figure].receive(message, new DataView(data));
    });
  } catch (error) {
    giveUp(String(error));
  }
}
