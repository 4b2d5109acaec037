// A question on a slide, with lettered options for a show of hands. It stays in sight throughout.

/** @import { Session } from "./session.js" */
import { button, element } from "./dom.js";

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
    const { question, prediction } = session.about;
    // Only a slide tells its explorer the step, and a lesson has its own prediction buttons.
    const wanted = root.dataset.step && root.closest(".aa-deck") && question !== null;
    const polled = Boolean(wanted && (!prediction || prediction.options.length));
    if (built === JSON.stringify([polled, question, prediction])) return;
    built = JSON.stringify([polled, question, prediction]);
    root.classList.toggle("aa-polled", polled);
    const options = (prediction?.options ?? []).map(([words], place) => option(words, place));
    const parts = [element("strong", {}, question ?? ""), element("span", {}, ...options)];
    node.replaceChildren(...(polled ? parts : []));
  }
  return { node, update };
}
