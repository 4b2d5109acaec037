// The panels of an explorer. They are redrawn when the scene, the page's size or its theme changes.

/** @import { Point } from "./types.js" */
/** @import { Session } from "./session.js" */
import { element, setAttribute } from "./dom.js";
import { PanelView } from "./panel.js";
import { showReading } from "./reading.js";
import { themeOf, watchTheme } from "./theme.js";

/** @param {Session} session @param {HTMLElement} root @param {AbortSignal} signal */
export function picturePart(session, root, signal) {
  const node = element("div", { class: "aa-picture", role: "group" });
  /** @type {PanelView[]} */
  const views = [];
  let theme = themeOf(root, session.plan.paint);
  /** @type {unknown[]} */
  let painted = [];
  /** @type {HTMLElement[]} */
  let reading = [];

  /** @param {PanelView} [view] @param {Point} [pointer] */
  const read = (view, pointer) => {
    for (const old of reading) old.remove();
    reading = view && pointer ? showReading(views, view, pointer, theme) : [];
  };
  const restyle = () => {
    theme = themeOf(root, session.plan.paint);
    update();
  };
  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      const view = views.find(({ stage }) => stage === target);
      if (view) view.size = contentRect;
    }
    restyle();
  });
  signal.addEventListener("abort", () => sizes.disconnect());
  watchTheme(restyle, signal);
  // A page is printed at once, with no time for an observer. So take the paper's width, and paint.
  for (const type of ["beforeprint", "afterprint"]) {
    const repaint = () => {
      session.onPaper = root.classList.toggle("aa-paper", type === "beforeprint");
      for (const view of views) view.size = view.stage.getBoundingClientRect();
      theme = themeOf(root, session.plan.paint);
      session.changed();
    };
    window.addEventListener(type, repaint, { signal });
  }

  function addView() {
    const view = new PanelView(session, signal);
    /** @param {PointerEvent} event */
    const hover = (event) =>
      event.target instanceof HTMLCanvasElement ? read(view, view.pointer(event)) : read();
    view.stage.addEventListener("pointermove", hover);
    view.stage.addEventListener("pointerdown", hover);
    view.stage.addEventListener("pointerleave", (event) => event.pointerType === "touch" || read());
    views.push(view);
    node.append(view.node);
    sizes.observe(view.stage);
  }

  function update() {
    const { shown, pins, covered } = session;
    const before = session.before.filter((scene) => scene !== shown);
    const wanted = [shown, pins, covered, theme, before.length, ...before];
    if (wanted.every((part, i) => part === painted[i])) return;
    painted = wanted;
    read();
    const rows = shown.panels.reduce((sum, { share }) => sum + share, 0);
    node.classList.toggle("aa-two-rows", rows > 1.5);
    node.classList.toggle("aa-square", shown.panels.length === 1 && shown.panels[0].equal);
    while (views.length < shown.panels.length) addView();
    for (const spare of views.splice(shown.panels.length)) spare.node.remove();
    views.forEach((view, i) => {
      const ghosts = [...before, ...pins].flatMap(({ panels }) => panels[i] ?? []);
      view.paint(shown.panels[i], ghosts, theme);
    });
    const label = covered ? "The figure, with its answer covered." : shown.description;
    setAttribute(node, "aria-label", label);
    node.dataset.shows = Object.values(shown.setting).join() + (shown.coarse ? " draft" : "");
  }
  return { node, update };
}
