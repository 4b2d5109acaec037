// The page's connection to worker.js. It stays open when the reader moves to another lesson.

/** @import { Progress } from "./downloads.js" */
import { inMegabytes } from "./downloads.js";

/** @typedef {{message?: any, data?: ArrayBuffer, waiting?: boolean}} News */

/** It tells of each change of its `words`, `progress` or `failure`. */
export class Python extends EventTarget {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Map<number, (news: News) => void>} */
  #figures = new Map();
  #count = 0;
  /** @type {Progress} */
  progress = { done: 0, total: 0 };
  started = false;
  failure = "";

  get words() {
    const what = this.started ? "Fetching more of Python" : "Starting Python";
    if (this.progress.total) return `${what}: ${inMegabytes(this.progress)}.`;
    return this.started ? "Python is getting ready." : `${what}…`;
  }

  /**
   * Open a line to a new figure, and return how to send on it. The first message starts Python.
   * @param {(news: News) => void} heard @param {AbortSignal} signal
   */
  connect(heard, signal) {
    const figure = this.#count++;
    /** @param {Record<string, unknown>} message @param {ArrayBuffer} [data] */
    const send = (message, data) => {
      this.#worker ??= this.#start();
      this.#worker.postMessage({ figure, message, data });
    };
    this.#figures.set(figure, heard);
    signal.addEventListener("abort", () => {
      this.#figures.delete(figure);
      if (this.#worker) send({ kind: "close" });
    });
    return send;
  }

  #start() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    /** @param {{started?: boolean, failed?: string, progress?: Progress}} news */
    const learn = ({ started, failed, progress }) => {
      this.started ||= Boolean(started);
      this.failure ||= failed ?? "";
      this.progress = progress ?? this.progress;
      this.dispatchEvent(new Event("change"));
    };
    worker.addEventListener("error", () => learn({ failed: "Its worker did not load." }));
    worker.addEventListener("message", ({ data }) =>
      "figure" in data ? this.#figures.get(data.figure)?.(data) : learn(data),
    );
    return worker;
  }
}
