// Settings as a link. Its values are text, which Python checks as if they had been typed.

/** @import { Session } from "../../../aa_helpers/_figures/web/session.js" */
import { button, setText } from "../../../aa_helpers/_figures/web/dom.js";

/** @param {number} figure */
export function linkedValues(figure) {
  const { figure: named, ...texts } = Object.fromEntries(new URLSearchParams(location.search));
  return named === `${figure + 1}` ? texts : null;
}

/** @param {Session} session @param {number} figure */
export function linkTool(session, figure) {
  const node = button("Copy link", () => {
    const { setting, written } = session.shown;
    const address = new URL(`?figure=${figure + 1}`, location.href);
    for (const { name, kind } of session.plan.dials) {
      if (setting[name] === session.plan.start[name]) continue;
      if (!written[name]) return setText(node, "An uploaded file cannot go in a link");
      address.searchParams.set(
        name,
        kind === "slider" ? `${setting[name] ?? "inf"}` : written[name],
      );
    }
    history.replaceState(null, "", address);
    Promise.resolve()
      .then(() => navigator.clipboard.writeText(address.href))
      .then(
        () => setText(node, "Copied"),
        () => setText(node, "It is in the address bar"),
      );
  });
  node.addEventListener("blur", () => setText(node, "Copy link"));
  return node;
}
