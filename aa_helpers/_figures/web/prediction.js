// Asks for the reader's prediction, and shows it beside the answer. It never leaves the browser.

/** @import { Predicted, Prediction } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button, element, setShown, setText } from "./dom.js";
import { typedNumber } from "./numerals.js";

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

  /** The inputs that are not where the question has them. */
  const strayed = () =>
    session.plan.inputs.filter(({ name }) => {
      const asked = session.about.prediction?.asked[name];
      return asked && asked[0] !== session.wanted[name];
    });
  function goBack() {
    const asked = Object.entries(session.about.prediction?.asked ?? {});
    session.settle(Object.fromEntries(asked.map(([name, [value]]) => [name, value])));
  }
  const reminder = element("span");
  const back = button("Go back to that setting", () => {
    goBack();
    /** @type {HTMLElement} */ (taking.querySelector("input, button")).focus();
  });
  const astray = element("div", { class: "aa-strayed" }, reminder, " ", back);
  const taking = element("span", { class: "aa-taking" });
  choices.append(astray, taking);

  /** @type {(() => Predicted | null) | null} a prediction that waits for Python to read a typed value */
  let waiting = null;

  /** @param {() => Predicted | null} predicted */
  function take(predicted) {
    const dragged = session.about.prediction?.drag;
    waiting = dragged && session.phase === "waiting" && !session.absent ? predicted : null;
    if (waiting || !session.covered || (dragged && strayed().length)) return;
    const made = predicted();
    if (!made) return;
    goBack(); // so that the picture agrees with the answer
    session.predicted = made;
    reveal();
    outcome.focus({ preventScroll: true });
  }

  /** @param {string} words @param {() => Predicted | null} predicted */
  function commit(words, predicted) {
    const node = button(words, () => take(predicted));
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
        const at = session.wanted[input.name]; // the picture may be only a stored one near it
        const written = input.written[input.stops.indexOf(at)] ?? session.shown.written[input.name];
        return judged(`${input.label} = ${written}`, at ?? Infinity);
      };
      const instruction = `Drag ${input.label} to your prediction, and then: `;
      return [instruction, commit("This is my prediction", there)];
    }
    const field = element("input", { type: "text", autocomplete: "off", maxlength: "60" });
    const done = commit("This is my prediction", () => {
      const number = typedNumber(field.value);
      field.setCustomValidity(Number.isNaN(number) ? "Type a number, such as 12.5 or 2/3." : "");
      return field.reportValidity() ? judged(field.value.trim(), number) : null;
    });
    field.addEventListener("input", () => field.setCustomValidity(""));
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      event.stopPropagation();
      done.click();
    });
    return [element("label", {}, "Your prediction: ", field), done];
  }

  let [built, told] = ["", ""];
  function update() {
    const { about, covered, predicted } = session;
    const { question, prediction } = about;
    setShown(choices, prediction && covered);
    if (built !== JSON.stringify([question, prediction])) {
      built = JSON.stringify([question, prediction]);
      choices.ariaLabel = question;
      taking.replaceChildren(...(prediction ? build(prediction) : []));
    }
    const moved = strayed().map(({ name, label }) => `${label} = ${prediction?.asked[name][1]}`);
    setText(reminder, moved.length ? `The question was asked with ${moved.join(", ")}.` : "");
    setShown(astray, moved.length);
    // A drag is made by eye, so on another picture it answers another question.
    setShown(taking, !(prediction?.drag && moved.length));
    if (waiting && session.phase !== "waiting") queueMicrotask(() => waiting && take(waiting));
    const truth = covered ? undefined : prediction?.answer;
    if (told === JSON.stringify([truth, predicted])) return;
    told = JSON.stringify([truth, predicted]);
    if (predicted) explanationAfter(home)?.toggleAttribute("open", true); // it may be a stored one
    outcome.dataset.state = predicted ? (predicted.right ? "right" : "wrong") : "";
    /** @param {string} label @param {string} words */
    const pair = (label, words) => element("span", {}, label, element("b", {}, words));
    const yours = predicted
      ? [pair(`${predicted.right ? "✓" : "✗"} Your prediction: `, predicted.words)]
      : [];
    const reply = element("div", {}, predicted?.reply ?? "");
    if (truth === undefined) outcome.replaceChildren();
    else outcome.replaceChildren(`${question} `, ...yours, pair("Answer: ", truth), reply);
  }
  return { nodes: [choices, outcome], reveal, update };
}
