// Taking a prediction, and then showing it beside the truth. The prediction stays on this page.

/** @import { Prediction } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button, element, setShown } from "./dom.js";

const CLOSE = 0.15; // a number that misses by less than this share of the answer

/** The fold that directly follows the figure's cell. @param {HTMLElement} home */
function explanationAfter(home) {
  const cell = home.closest(".aa-deck") ? null : home.closest(".jp-Cell, .cell");
  const next = cell?.nextElementSibling ?? cell?.parentElement?.nextElementSibling; // Voilà wraps it
  if (next instanceof HTMLDetailsElement) return next;
  return next?.querySelector(".jp-RenderedMarkdown > details:first-child");
}

/** @param {Session} session @param {HTMLElement} home @param {AbortSignal} signal */
export function predictionPart(session, home, signal) {
  const choices = element("div", { class: "aa-choices", role: "group" });
  const outcome = element("div", { class: "aa-outcome", role: "status", tabindex: "-1" });

  function reveal() {
    if (!session.covered) return;
    session.uncovered = true;
    session.changed();
    explanationAfter(home)?.toggleAttribute("open", true);
    const event = new CustomEvent("aa-step", { detail: "demonstration" });
    if (session.about.demonstration?.length) choices.closest(".aa-explorer")?.dispatchEvent(event);
  }
  /** @param {Event} event */
  const opened = ({ target }) =>
    target instanceof HTMLDetailsElement &&
    target.open &&
    target === explanationAfter(home) &&
    reveal();
  window.addEventListener("toggle", opened, { capture: true, signal });

  /** @param {string} words @param {() => Session["predicted"]} predicted */
  function commit(words, predicted) {
    const node = button(words, () => {
      session.predicted = predicted();
      if (!session.predicted) return;
      reveal();
      outcome.focus({ preventScroll: true });
    });
    node.className = "aa-prediction";
    return node;
  }

  /** @param {Prediction} prediction */
  function build({ options, answer, value, drag }) {
    if (value === null) {
      return options.map(([words, reply]) =>
        commit(words, () => ({ words, reply, right: words === answer })),
      );
    }
    /** @param {string} words @param {number} number */
    const judged = (words, number) => {
      const right = Math.abs(number - value) <= CLOSE * Math.abs(value);
      return { words, right, reply: right && number !== value ? "Close enough." : "" };
    };
    const input = session.plan.inputs.find(({ name }) => name === drag);
    if (input) {
      const there = () => {
        const { written, setting } = session.shown;
        return judged(`${input.label} = ${written[input.name]}`, setting[input.name] ?? Infinity);
      };
      return [`Drag ${input.label} to your guess, and then: `, commit("This is my guess", there)];
    }
    const field = element("input", { type: "number", step: "any", required: "" });
    const done = commit("This is my guess", () =>
      field.reportValidity() ? judged(field.value, field.valueAsNumber) : null,
    );
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      event.stopPropagation();
      done.click();
    });
    return [element("label", {}, "Your guess: ", field), done];
  }

  let [built, told] = ["", ""];
  function update() {
    const { about, covered, predicted } = session;
    const { question, prediction } = about;
    setShown(choices, prediction && covered);
    if (built !== JSON.stringify([question, prediction])) {
      built = JSON.stringify([question, prediction]);
      choices.ariaLabel = question;
      choices.replaceChildren(...(prediction ? build(prediction) : []));
    }
    const truth = covered ? undefined : prediction?.answer;
    if (told === JSON.stringify([truth, predicted])) return;
    told = JSON.stringify([truth, predicted]);
    outcome.dataset.state = predicted ? (predicted.right ? "right" : "wrong") : "";
    /** @param {string} label @param {string} words */
    const pair = (label, words) => element("span", {}, label, element("b", {}, words));
    const yours = predicted
      ? [pair(`${predicted.right ? "✓" : "✗"} Your guess: `, predicted.words)]
      : [];
    const reply = element("div", {}, predicted?.reply ?? "");
    if (truth === undefined) outcome.replaceChildren();
    else outcome.replaceChildren(`${question} `, ...yours, pair("Answer: ", truth), reply);
  }
  return { nodes: [choices, outcome], reveal, update };
}
