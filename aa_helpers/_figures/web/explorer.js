// Builds one display of an explorer on the page, from its inputs, picture, verdict and toolbar.

/** @import { Session } from "./session.js" */
import { demonstrationPart } from "./demonstration.js";
import { element, setAttribute } from "./dom.js";
import { inputsPart } from "./inputs.js";
import { keepPlainKeys } from "./keys.js";
import { picturePart } from "./picture.js";
import { pollPart } from "./poll.js";
import { predictionPart } from "./prediction.js";
import { followLinks } from "./prose.js";
import { toolsPart } from "./tools.js";
import { verdictPart } from "./verdict.js";

/**
 * @param {Session} session @param {string} advice How to wake Python, where this page runs.
 * @param {AbortSignal} signal @param {HTMLElement[]} [extras] More for the row of tools.
 */
export function explorerView(session, advice, signal, extras = []) {
  // MathJax must not read a reader's text as formulas.
  const root = element("div", { class: "aa-explorer tex2jax_ignore mathjax_ignore" });
  root.dataset.name = session.plan.name;
  const home = element("div", { class: "aa-home" }, root);
  keepPlainKeys(root, signal);
  followLinks(session, root, home, signal);
  const prediction = predictionPart(session, home, signal);
  const demonstration = demonstrationPart(session, root, signal);
  const tools = toolsPart(session, signal, [demonstration.node, ...extras]);
  const inputs = inputsPart(session, signal);
  const picture = picturePart(session, root, signal);
  const verdict = verdictPart(session, advice, prediction, signal);
  const poll = pollPart(session, root);
  const figure = element("div", { class: "aa-figure" }, picture.node, verdict.status);
  const bench = element("div", { class: "aa-bench" }, inputs.node, figure);
  root.append(tools.node, tools.code, bench, poll.node, demonstration.before, ...verdict.nodes);
  function update() {
    for (const part of [picture, inputs, verdict, prediction, poll, tools, demonstration])
      part.update();
    setAttribute(root, "data-phase", session.phase);
    setAttribute(home, "data-home", session.about.task ? "" : session.plan.name);
  }
  root.addEventListener("pointerleave", () => session.relax());
  session.addEventListener("change", update, { signal });
  update();
  return home;
}
