// Our part of JupyterLite's page. A line says what is being fetched, and where work is kept.

import { element } from "../../../aa_helpers/_figures/web/dom.js";
import { keepLateEdits } from "../../../aa_helpers/_figures/web/late_edits.js";
import { notebookFile } from "../../../aa_helpers/_figures/web/notebook_file.js";
import { inMegabytes } from "./downloads.js";

const KEPT =
  "Your work is kept only in this browser, which may delete it: Safari does after a week away. " +
  "To keep it, choose File ▸ Download.";
const NO_UPLOADS = " Python cannot read uploaded files here, because this address is not https.";

const fetching = element("b", { role: "status" });
const line = element("p", { class: "aa-lite" }, fetching, KEPT, isSecureContext ? "" : NO_UPLOADS);
document.body.append(line);
new ResizeObserver(() => {
  document.body.style.setProperty("--aa-lite", `${line.offsetHeight}px`);
  dispatchEvent(new Event("resize"));
}).observe(line);
new BroadcastChannel("aa-downloads").addEventListener("message", ({ data }) => {
  fetching.textContent = data.total ? `Fetching Python: ${inMegabytes(data)}. ` : "";
});
navigator.storage?.persist?.();

// JupyterLite opens the file of a link such as ?path=04_gmres.ipynb#cell-id=cell-7, but at its top.
const [linkedPath, linkedCell] = [new URLSearchParams(location.search).get("path"), location.hash];
let awaitsCell = linkedCell.startsWith("#cell-id=");

/** @param {any} panel A document in JupyterLite. */
async function showLinkedCell(panel) {
  if (!awaitsCell || panel.context?.path !== linkedPath) return;
  awaitsCell = false;
  await Promise.all([panel.context.ready, panel.revealed]);
  await panel.content.setFragment(linkedCell);
}

// From when a file opens: an autosave comes long before Python, and so before any figure's code.
const starting = setInterval(() => {
  const { shell } = /** @type {any} */ (window).jupyterapp ?? {};
  if (!shell) return;
  clearInterval(starting);
  const watchOpenFiles = () => {
    for (const panel of shell.widgets("main")) {
      const { context } = panel;
      context?.ready.then(() => notebookFile(context) ?? keepLateEdits(context));
      showLinkedCell(panel);
    }
  };
  shell.currentChanged.connect(watchOpenFiles);
  watchOpenFiles();
}, 100);
