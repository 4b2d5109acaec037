// The text below a picture: the verdict, an exercise's feedback, and the status line.

/** @import { Session } from "./session.js" */
import { answerStatusPart } from "./answer_status.js";
import { button, element, holdHeight, setAttribute, setShown, setText } from "./dom.js";

/**
 * @param {Session} session @param {string} advice How to wake Python.
 * @param {{nodes: HTMLElement[], reveal: () => void}} prediction @param {AbortSignal} signal
 */
export function verdictPart(session, advice, prediction, signal) {
  const [lead, rest, caption] = ["lead", "rest", "caption"].map((name) =>
    element("span", { class: `aa-${name}` }),
  );
  const sign = element("summary");
  const more = element("details", { class: "aa-more" }, sign, rest);
  const uncover = button("Show the answer", () => {
    prediction.reveal();
    verdict.focus({ preventScroll: true });
  });
  const verdict = element("div", { class: "aa-verdict", tabindex: "-1" });
  verdict.append(lead, " ", uncover, more, " ", caption);
  more.addEventListener("toggle", () => verdict.style.removeProperty("--aa-held"));
  const reply = element("span", { role: "status" });
  const keeping = answerStatusPart(session);
  const feedback = element("div", { class: "aa-feedback" }, reply, keeping.node);
  const status = element("div", { class: "aa-status", role: "status" });
  const report = element("div", { class: "aa-report", tabindex: "0" });
  const traceback = element("pre", { class: "aa-code aa-traceback" });
  for (const box of [verdict, feedback]) holdHeight(box, signal);

  function news() {
    const { phase, progress, plan, wanted, shown } = session;
    if (session.trouble) return `⚠ ${session.trouble}`;
    if (phase === "silent")
      return `Python is not answering, so the picture stays as it is. ${advice}`;
    if (progress !== null) return `Working… ${Math.round(100 * Math.min(progress, 1))}%`;
    const next = plan.inputs.find(({ name }) => wanted[name] !== shown.setting[name]);
    if (session.absent) {
      if (session.coming) return `${session.absent} ${session.coming}`;
      if (next) return `${session.absent} This is the stored picture nearest to your setting.`;
      if (shown.coarse) return `${session.absent} This is a low-resolution picture.`;
      return phase === "waiting" ? session.absent : "";
    }
    if (plan.own && phase === "moving" && next) {
      return `Release to set ${next.label} = ${next.written[next.stops.indexOf(wanted[next.name])]}`;
    }
    return shown.coarse ? "Low resolution until you stop dragging." : "";
  }

  /** @type {unknown} */
  let tabled;
  let alarmed = false;
  function update() {
    const { shown, covered, plan } = session;
    setText(lead, covered ? `${session.about.question}` : shown.lead);
    setText(rest, covered ? "" : shown.rest);
    setShown(more, shown.rest && !covered);
    const outcome = ["✗", "○", "✓"].find((mark) => shown.rest.includes(mark));
    setText(sign, outcome ? `${outcome} measurements` : "more");
    // Bad news is never folded away, nor what the solver says of a reader's own problem.
    const alarming = outcome === "✗" || shown.lead.startsWith("⚠") || plan.own;
    if (alarming !== alarmed) more.open = alarmed = alarming;
    setText(caption, shown.caption);
    setShown(uncover, covered);
    setShown(feedback, shown.feedback);
    setText(reply, session.coming || (shown.feedback?.text ?? ""));
    setAttribute(feedback, "data-state", session.coming ? "" : (shown.feedback?.state ?? ""));
    keeping.update();
    setText(status, news());
    setText(traceback, shown.traceback);
    setShown(traceback, shown.traceback);
    setShown(report, shown.report.length && !covered);
    if (shown.report.length && tabled !== shown) {
      tabled = shown;
      const rows = shown.report.map((row, i) =>
        element("tr", {}, ...row.map((words) => element(i ? "td" : "th", {}, words))),
      );
      report.replaceChildren(element("table", {}, ...rows));
    }
  }
  return { nodes: [verdict, ...prediction.nodes, traceback, feedback, report], status, update };
}
