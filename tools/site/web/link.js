// Settings as a link. Its values are text, which Python checks as if they had been typed.

/** @import { Session } from "../../../aa_helpers/_figures/web/session.js" */
import { button, setText } from "../../../aa_helpers/_figures/web/dom.js";
import { inWords } from "../../../aa_helpers/_figures/web/saved_answers.js";

const linkParts = () => Object.fromEntries(new URLSearchParams(location.search));

/**
 * A lesson's link counts the figures. The lecture's names one, since slides come and go.
 * @param {Session} session @param {number} figure @param {Element} view
 */
export function linkedValues(session, figure, view) {
  const { figure: named, ...texts } = linkParts();
  const slide = view.closest(".aa-slide");
  const meant = slide ? !slide.matches("[hidden]") && session.plan.name : `${figure + 1}`;
  return named === meant ? texts : null;
}

/** @param {Session} session @param {Record<string, string>} texts */
export function openLink(session, texts) {
  session.uncovered = true;
  const setting = inWords(session.plan, texts) || "the opening values";
  session.restore({ kind: "type", texts }, `Loading the link's setting: ${setting}.`);
}

export const linkedFigure = () => linkParts().figure;

/** Or a reload would open the link again. */
export function leaveLink() {
  if (location.search) history.replaceState(null, "", location.pathname + location.hash);
}

/** Leave for the figure's new place, if the page's `data-moved` lists one. */
export function followMovedFigure() {
  const { figure, ...texts } = linkParts();
  const places = document.querySelector("[data-moved]")?.getAttribute("data-moved")?.split(" ");
  const place = places?.[Number(figure) - 1];
  if (!place) return;
  const address = new URL(place, location.href);
  for (const [name, text] of Object.entries(texts)) address.searchParams.set(name, text);
  location.replace(address);
}

/** @param {Session} session @param {number} figure */
export function linkTool(session, figure) {
  const node = button("Copy link", () => {
    const { setting, written } = session.shown;
    const onSlide = node.closest(".aa-slide");
    const slide = `?figure=${session.plan.name}#${Number.parseInt(location.hash.slice(1), 10)}.3`;
    const address = new URL(onSlide ? slide : `?figure=${figure + 1}`, location.href);
    for (const { name, kind } of session.plan.inputs) {
      if (!onSlide && setting[name] === session.plan.start[name]) continue;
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
