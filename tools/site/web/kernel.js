// Pyodide as JupyterLite's kernel loads it. lite.js shows the progress.

import { Downloads } from "./downloads.js";
import { fetchRuntime, startRuntime } from "./runtime.js";

/** @param {Record<string, unknown>} options */
export async function loadPyodide(options) {
  const news = new BroadcastChannel("aa-downloads");
  const downloads = await Downloads.from(new URL(".", import.meta.url), (progress) =>
    news.postMessage(progress),
  );
  const runtime = await fetchRuntime(downloads, "python_stdlib.zip");
  return startRuntime(downloads, runtime, options);
}
