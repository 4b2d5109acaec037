// Tracks the requests that are waiting for a reply from Python, and detects when no reply comes.

/** @import { Send, Setting } from "./types.js" */

const PATIENCE_MS = 3000;

/**
 * @typedef {object} Request
 * @property {number} sent
 * @property {string} kind
 * @property {Setting} [changes]  What Python will have done, once it answers.
 * @property {string[]} [keys]  The scenes that were asked for.
 * @property {boolean} [urgent]
 * @property {string} [coming]  What to tell the reader while it waits.
 * @property {(words: string) => void} [refused]
 * @property {(frames: Setting[]) => void} [routed]
 */

/** @param {Request} [request] */
const isQuestion = (request) => request?.kind === "ask" || request?.kind === "link";

export class Requests {
  /** @type {Map<string, Request>} oldest first */
  #open = new Map();
  #page = Math.random().toString(36).slice(2); // other pages may be talking to the same Python
  #count = 0;
  #timer = 0;
  #send;
  #fellSilent;
  silent = false;
  patient = false; // on the web site, where Python may be slow to come but never goes away

  /** @param {Send} send @param {() => void} fellSilent */
  constructor(send, fellSilent) {
    this.#send = send;
    this.#fellSilent = fellSilent;
  }

  get waiting() {
    return [...this.#open.values()];
  }

  /**
   * @param {{kind: string} & Record<string, unknown>} message
   * @param {Partial<Request>} [about] @param {ArrayBuffer} [data]
   */
  request(message, about, data) {
    const id = `${this.#page}-${this.#count++}`;
    this.#open.set(id, { ...about, kind: message.kind, sent: performance.now() });
    if (!this.#timer) this.#wait(PATIENCE_MS);
    this.tell({ ...message, id }, data);
  }

  /** @param {Record<string, unknown>} message @param {ArrayBuffer} [data] */
  tell(message, data) {
    try {
      this.#send(message, data);
    } catch {
      this.#wait(0); // the kernel has gone, and its channel with it
    }
  }

  /**
   * Python has spoken. It answers in order, so any earlier request that is still open was lost.
   * @param {string | null} id
   */
  heard(id) {
    const request = id === null ? undefined : this.#open.get(id);
    for (const earlier of request ? this.#open.keys() : []) {
      // A scene at rest travels as a trait, and a later message can overtake it.
      const overtaken = !isQuestion(this.#open.get(earlier)) && isQuestion(request);
      if (!overtaken) this.#open.delete(earlier);
      if (earlier === id) break;
    }
    this.silent = false;
    this.close();
    if (this.#open.size) this.#wait(PATIENCE_MS);
    return request;
  }

  close() {
    clearTimeout(this.#timer);
    this.#timer = 0;
  }

  /** @param {number} ms */
  #wait(ms) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      if (this.patient) return;
      this.silent = true;
      this.#fellSilent();
    }, ms);
  }
}
