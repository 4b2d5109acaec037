// A warm-up's text box. It shows the reply that warm_ups.py stored for the typed number.

import { element, setText } from "../../../aa_helpers/_figures/web/dom.js";
import { typedNumber } from "../../../aa_helpers/_figures/web/numerals.js";

/** @typedef {{replies: [number, string][], otherwise: string, tolerance: number}} WarmUp */

/** @param {WarmUp} warmUp @param {string} text */
function warmUpReply({ replies, otherwise, tolerance }, text) {
  const typed = typedNumber(text);
  if (Number.isNaN(typed)) return "Type a number, such as 0.25 or 2/3.";
  return replies.find(([number]) => Math.abs(typed - number) <= tolerance)?.[1] ?? otherwise;
}

export function showWarmUps() {
  for (const place of document.querySelectorAll("[data-warm-up]")) {
    const warmUp = JSON.parse(place.getAttribute("data-warm-up") ?? "");
    const field = element("input", { type: "text", autocomplete: "off", maxlength: "60" });
    const reply = element("p", { role: "status" });
    const label = element("label", {}, "Your number: ", field);
    const form = element("form", {}, label, element("button", {}, "Check"));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      setText(reply, warmUpReply(warmUp, field.value));
    });
    field.addEventListener("input", () => setText(reply, ""));
    place.replaceChildren(form, reply);
  }
}
