// Python for the web site. It starts on what most figures need, and fetches the rest on demand.
// Each figure's messages are answered in order, and one that waits for a download holds up no other.

import { Downloads } from "./downloads.js";
import { fetchRuntime, startRuntime } from "./runtime.js";

/** @typedef {{figure: number, message: Record<string, unknown>, data?: ArrayBuffer}} Letter */

/** @param {number} figure @param {string} message @param {any} bytes */
function sendToPage(figure, message, bytes) {
  const data = bytes.toJs().buffer;
  postMessage({ figure, message: JSON.parse(message), data }, { transfer: [data] });
}

async function startPython() {
  const folder = new URL("../pyodide/", import.meta.url);
  const downloads = await Downloads.from(folder, (progress) => postMessage({ progress }));
  const runtime = fetchRuntime(downloads, "first-library");
  // Python starts up while NumPy and the course are on their way.
  const [pyodide, course] = await Promise.all([
    runtime.then((files) => startRuntime(downloads, files, {})),
    downloads.get("course", runtime),
  ]);
  /** @param {ArrayBuffer} pack */
  function unpack(pack) {
    const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
    pyodide.unpackArchive(pack, "zip", { extractDir });
    pyodide.runPython("import importlib; importlib.invalidate_caches()");
  }
  unpack(course);
  const page = pyodide.pyimport("page").Page(sendToPage);

  /** @type {Map<string, Promise<void>>} */
  const added = new Map();
  /** @param {string} name */
  function add(name) {
    const pack = added.get(name) ?? downloads.get(name).then(unpack);
    added.set(name, pack);
    pack.catch(() => added.delete(name)); // so that the reader can try again
    return pack;
  }

  /** @param {Letter} letter */
  return async ({ figure, message, data }) => {
    const attempt = () => page.receive(figure, JSON.stringify(message), new Uint8Array(data ?? []));
    const tried = new Set();
    for (let missing = attempt(); missing; missing = attempt()) {
      if (tried.has(missing)) throw new Error(`The site's Python has no ${missing}.`);
      tried.add(missing);
      const holders = Object.keys(downloads.listed).filter((name) =>
        downloads.listed[name].imports?.includes(missing.split(".")[0]),
      );
      postMessage({ figure, waiting: true });
      await Promise.all(["rest", ...holders].map(add));
    }
  };
}

/** @param {any} error */
const lastLine = (error) => String(error.message).trim().split("\n").pop();

const python = startPython();
python.then(
  () => postMessage({ started: true }),
  (error) => postMessage({ failed: lastLine(error) }),
);

/** @type {Map<number, Promise<void>>} */
const queues = new Map();
addEventListener("message", (/** @type {MessageEvent<Letter>} */ { data: letter }) => {
  const { figure, message } = letter;
  async function answer() {
    try {
      await (await python)(letter);
    } catch (error) {
      postMessage({ figure, message: { kind: "refused", id: message.id, words: lastLine(error) } });
    }
    postMessage({ figure, waiting: false });
  }
  queues.set(figure, (queues.get(figure) ?? Promise.resolve()).then(answer));
  if (message.kind === "close") queues.delete(figure);
});
