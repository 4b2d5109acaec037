// Fetching Python's files, and counting the bytes. pyodide.py lists them in files.json.

/**
 * @typedef {object} Listed
 * @property {string} path
 * @property {number} size
 * @property {boolean} packed  With gzip, since a plain web host would not do that.
 * @property {string[]} [imports]  The packages that a pack holds.
 *
 * @typedef {{done: number, total: number}} Progress  In bytes. Both are 0 when all is here.
 */

export const plainFetch = fetch.bind(globalThis); // runtime.js sends the global one through here

export class Downloads {
  /** @type {Map<string, number>} the bytes that have come, by the name of the file */
  #come = new Map();
  #open = 0;
  #reported = 0;
  #report;

  /** @param {URL} folder @param {(progress: Progress) => void} report */
  static async from(folder, report) {
    const reply = await fetch(new URL("files.json", folder), { cache: "no-cache" });
    if (!reply.ok) throw new Error("files.json is missing from the site.");
    return new Downloads(folder, await reply.json(), report);
  }

  /**
   * @param {URL} folder @param {Record<string, Listed>} listed
   * @param {(progress: Progress) => void} report
   */
  constructor(folder, listed, report) {
    this.folder = folder;
    this.listed = listed;
    this.#report = report;
  }

  /**
   * @param {string} name
   * @param {Promise<unknown>} [after] It counts at once, but leaves the line free until then.
   */
  async get(name, after) {
    const { path, packed } = this.listed[name];
    this.#open++;
    this.#come.set(name, 0);
    this.#tell();
    try {
      await after;
      const { ok, body } = await plainFetch(new URL(path, this.folder));
      if (!ok || !body) throw new Error("It is missing from the site.");
      const counted = body.pipeThrough(this.#counter(name));
      const plain = packed ? counted.pipeThrough(new DecompressionStream("gzip")) : counted;
      return await new Response(plain).arrayBuffer();
    } catch (cause) {
      throw new Error(`The file “${name}” did not arrive.`, { cause });
    } finally {
      if (--this.#open === 0) this.#come.clear();
      this.#tell();
    }
  }

  /** @param {string} name */
  #counter(name) {
    return new TransformStream({
      transform: (piece, onward) => {
        this.#come.set(name, (this.#come.get(name) ?? 0) + piece.length);
        if (performance.now() > this.#reported + 100) this.#tell();
        onward.enqueue(piece);
      },
    });
  }

  #tell() {
    const progress = { done: 0, total: 0 };
    for (const [name, bytes] of this.#come) {
      progress.done += bytes;
      progress.total += this.listed[name].size;
    }
    this.#reported = performance.now();
    this.#report(progress);
  }
}

/** @param {Progress} progress */
export const inMegabytes = ({ done, total }) =>
  `${(done / 1e6).toFixed(1)} of ${(total / 1e6).toFixed(1)} MB`;
