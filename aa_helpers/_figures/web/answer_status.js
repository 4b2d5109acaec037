// The status line that says whether the answer to a slider exercise is saved.

/** @import { Session } from "./session.js" */
import { button, element, setShown, setText } from "./dom.js";

/** @param {Session} session */
export function answerStatusPart(session) {
  const [words, buttons] = [element("span"), element("span")];
  const code = element("code", { class: "aa-code" });
  const node = element("div", { class: "aa-keeping", tabindex: "-1" }, words, buttons, code);

  /** @param {string} label */
  const action = (label) =>
    button(label, () => {
      node.focus({ preventScroll: true }); // the button is about to go
      session
        .keeping()
        .actions?.find(([name]) => name === label)?.[1]();
    });

  function update() {
    const now = session.keeping();
    setText(words, now.words);
    setText(code, now.code ?? "");
    setShown(code, now.code);
    const labels = (now.actions ?? []).map(([label]) => label);
    if (buttons.textContent !== labels.join("")) buttons.replaceChildren(...labels.map(action));
  }
  return { node, update };
}
