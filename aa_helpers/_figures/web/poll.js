// A question on a slide, with lettered options for a vote. It is visible at every step.

/** @import { Session } from "./session.js" */
import { button, element, setAttribute } from "./dom.js";

/** @param {Session} session @param {HTMLElement} root */
export function pollPart(session, root) {
  const node = element("div", { class: "aa-poll" });
  let built = "";

  /** A click marks the choice of the class. @param {string} words @param {number} place */
  function option(words, place) {
    const made = button(words, () => {
      for (const each of node.querySelectorAll("button")) each.ariaPressed = `${each === made}`;
    });
    made.prepend(element("b", {}, String.fromCharCode(65 + place)), " ");
    made.classList.toggle("aa-right", words === session.about.prediction?.answer);
    return made;
  }

  function update() {
    const { question, prediction, demonstration } = session.about;
    const steps = [];
    if (question !== null || demonstration?.length) steps.push("demonstration");
    if (prediction?.options.length) steps.push("reveal");
    setAttribute(root, "data-steps", steps.join(" "));
    // Only a slide tells its explorer the step, and a lesson has its own prediction buttons.
    const wanted = Boolean(root.dataset.step && root.closest(".aa-deck") && question !== null);
    const polled = wanted && (!prediction || prediction.options.length > 0);
    if (built === JSON.stringify([wanted, question, prediction])) return;
    built = JSON.stringify([wanted, question, prediction]);
    root.classList.toggle("aa-polled", polled);
    const options = (prediction?.options ?? []).map(([words], place) => option(words, place));
    // A number is predicted as in a lesson, so only the presenter's window shows this.
    const number = element("span", { class: "aa-right" }, ` Answer: ${prediction?.answer}`);
    const answers = polled ? element("span", {}, ...options) : number;
    node.replaceChildren(...(wanted ? [element("strong", {}, question ?? ""), answers] : []));
  }
  return { node, update };
}
