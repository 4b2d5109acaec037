// A line above JupyterLite: what is being fetched, and where the student's work is kept.

import { element } from "../../../aa_helpers/_figures/web/dom.js";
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
