// Start Pyodide from files fetched by downloads.js, whatever MIME types the web host sends.

/** @import { Downloads } from "./downloads.js" */
import { plainFetch } from "./downloads.js";

/** @param {ArrayBuffer} content @param {string} [type] */
const addressOf = (content, type) => URL.createObjectURL(new Blob([content], { type }));

/** @param {Downloads} downloads @param {string} library The name of the standard library's file. */
export const fetchRuntime = (downloads, library) =>
  Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", library].map((n) => downloads.get(n)),
  );

/**
 * @param {Downloads} downloads @param {ArrayBuffer[]} runtime
 * @param {Record<string, unknown>} options For `loadPyodide`.
 */
export async function startRuntime(downloads, [loader, glue, wasm, library], options) {
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(
    [loader, glue].map((code) => import(addressOf(code, "text/javascript"))),
  );
  const indexURL = downloads.folder.href;
  globalThis.fetch = async (address, ...more) => {
    const name = String(address).replace(indexURL, "");
    const headers = { "Content-Type": "application/wasm" };
    if (name === "pyodide.asm.wasm") return new Response(wasm, { headers });
    if (Object.hasOwn(downloads.listed, name)) return new Response(await downloads.get(name));
    return plainFetch(address, ...more);
  };
  // If its WebAssembly does not compile, Pyodide only logs a warning and waits for ever.
  const instantiate = WebAssembly.instantiateStreaming;
  const refused = new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...given) => {
      const instance = instantiate(...given);
      instance.catch(reject);
      return instance;
    };
  });
  const stdLibURL = addressOf(library);
  const loaded = loadPyodide({ ...options, indexURL, stdLibURL, createPyodideModule });
  return Promise.race([loaded, refused]).finally(() => URL.revokeObjectURL(stdLibURL));
}
