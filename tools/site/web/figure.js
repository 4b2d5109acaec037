// Replace a still by a live explorer. It shows precomputed scenes until Python has started.

/** @import { Plan, Rest } from "../../../aa_helpers/_figures/web/types.js" */
/** @import { Python } from "./python.js" */
import { explorerView } from "../../../aa_helpers/_figures/web/explorer.js";
import { Session } from "../../../aa_helpers/_figures/web/session.js";
import { keepInBrowser } from "./answer.js";
import { linkedValues, linkTool, openLink } from "./link.js";
import { keepPrediction } from "./progress.js";

/** @typedef {{plan: Plan, about: Rest, scene: string, code: string, scenes: string}} Stored */

const NEAR = { rootMargin: "100% 0px" };

export class LiveFigure {
  #stored;
  #python;
  #send;
  /** @type {Promise<void> | undefined} */
  #fetched;
  #asked = false;
  #failed = false;

  /** @param {Stored} stored @param {number} place @param {Python} python @param {AbortSignal} life */
  constructor(stored, place, python, life) {
    this.#stored = stored;
    this.#python = python;
    const bytes = Uint8Array.from(atob(stored.scene), (letter) => letter.charCodeAt(0));
    this.#send = python.connect((news) => this.#hear(news), life);
    const session = new Session(stored.plan, stored.about, bytes, (message, data) => {
      this.open();
      this.#send(message, data);
    });
    this.session = session;
    session.waitForPython(python.words);
    const keepUp = () => session.absent && !this.#failed && session.waitForPython(python.words);
    python.addEventListener("change", keepUp, { signal: life });

    const view = explorerView(session, "Reload this page.", life, [linkTool(session, place)]);
    const cell = document.querySelector(`.tag_aa-figure-${place}`);
    cell?.classList.add("aa-alive");
    cell?.append(view);
    const watcher = new IntersectionObserver((seen) => {
      if (seen.some(({ isIntersecting }) => isIntersecting)) this.wake();
    }, NEAR);
    // The explorer itself, and not its place: a link in the text can bring it to the reader.
    watcher.observe(view.querySelector(".aa-explorer") ?? view);
    life.addEventListener("abort", () => {
      watcher.disconnect();
      session.close();
      view.remove();
      cell?.classList.remove("aa-alive");
    });

    const texts = linkedValues(session, place, view);
    if (session.about.kept) keepInBrowser(session, place, Boolean(texts));
    if (!view.closest(".aa-deck")) keepPrediction(session);
    if (texts) {
      queueMicrotask(() => openLink(session, texts)); // after a slide has set the figure for its step
      requestAnimationFrame(() => view.scrollIntoView({ block: "center", behavior: "instant" }));
    }
  }

  /** The reader is near. Scenes come first, since Python's megabytes would hold them up. */
  async wake() {
    if (!this.#python.started) await this.#fetchScenes();
    this.open();
  }

  open() {
    if (!this.#asked) this.#send({ kind: "open", id: "open", code: this.#stored.code });
    this.#asked = true;
  }

  #fetchScenes() {
    this.#fetched ??= fetch(new URL(this.#stored.scenes, import.meta.url))
      .then(({ body }) => new Response(body?.pipeThrough(new DecompressionStream("gzip"))))
      .then((unpacked) => unpacked.arrayBuffer())
      .then((scenes) => this.session.keep(new DataView(scenes)))
      .catch(() => {}); // without them, the figure waits for Python
    return this.#fetched;
  }

  /** @param {import("./python.js").News} news */
  #hear({ message, data, waiting }) {
    const { session } = this;
    if (this.#failed) return;
    if (message?.id === "open") {
      this.#failed = true;
      session.waitForPython(`${message.words} Reload this page to try again.`);
    } else if (message) session.receive(message, new DataView(data ?? new ArrayBuffer(0)));
    else if (waiting) {
      session.waitForPython(this.#python.words);
      this.#fetchScenes();
    } else if (session.absent) session.resume();
  }
}
