// One panel on the page: its title, canvas, handles and legend.

/** @import { Mark, Panel, Point } from "./types.js" */
/** @import { Session } from "./session.js" */
/** @import { Theme } from "./theme.js" */
import { element, holdHeight, setAttribute, setText } from "./dom.js";
import { Plot, paintFrame } from "./frame.js";
import { HandleView } from "./handle.js";
import { cleanPen, coveredEntry, legendEntry } from "./legend.js";
import { paintMark } from "./marks.js";

const GHOSTLY = ["line", "arrow", "area"];

/**
 * The names of the ghosts whose names have left the panel. Python places them for each stage of a
 * demonstration. At any other setting, a ghost keeps its name where it was.
 * @param {Panel} panel @param {Mark[]} ghosts
 */
function ghostNames(panel, ghosts) {
  /** @param {Mark[]} marks @param {Mark} name */
  const has = (marks, name) => marks.some(({ style }) => style.label === name.words);
  const names = panel.ghostNames ?? ghosts.filter(({ kind }) => kind === "text");
  return names.filter((name) => has(ghosts, name) && !has(panel.marks, name));
}

export class PanelView {
  #title = element("div", { class: "aa-title" });
  #canvas = element("canvas", { role: "img" });
  #legend = element("div", { class: "aa-legend" });
  #listed = "";
  /** @type {HandleView[]} */
  #handles = [];
  #session;
  #signal;
  stage = element("div", { class: "aa-stage" }, this.#canvas);
  node = element("div", { class: "aa-panel" }, this.#title, this.stage, this.#legend);
  size = { width: 0, height: 0 };
  /** @type {{panel: Panel, plot: Plot, marks: Mark[]} | null} what is on the canvas */
  painted = null;

  /** @param {Session} session @param {AbortSignal} signal */
  constructor(session, signal) {
    this.#session = session;
    this.#signal = signal;
    holdHeight(this.#legend, signal);
    holdHeight(this.#title, signal);
  }

  /** @param {PointerEvent} event @returns {Point} */
  pointer({ clientX, clientY }) {
    const { left, top } = this.stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** @param {Panel} panel @param {Panel[]} ghosts @param {Theme} theme */
  paint(panel, ghosts, theme) {
    const { covered } = this.#session;
    setText(this.#title, panel.title);
    const label = `${panel.title}: ${panel.y.label} against ${panel.x.label}`;
    const hides = covered && panel.marks.some(({ style }) => style.answer);
    setAttribute(this.#canvas, "aria-label", hides ? `${label}, covered` : label);
    setAttribute(this.node, "style", `--aa-share: ${panel.share}`);
    const { width, height } = this.size;
    if (!width || !height) return;

    /** @param {Panel} from */
    const visible = (from) => from.marks.filter(({ style }) => !(covered && style.answer));
    const marks = visible(panel);
    const earlier = ghosts
      .filter(({ x, y }) => x.label === panel.x.label && y.label === panel.y.label)
      .flatMap(visible);
    // On a slide the question says what is missing, and only a bare panel needs the words.
    const saysCovered =
      hides && !(theme.onSlide && marks.some(({ kind, x }) => kind !== "line" || x.length > 2));
    const keys = theme.onSlide && earlier.length ? panel.ghostLegend : [];
    const legend = [...panel.legend, ...keys].filter(({ answer }) => !(covered && answer));
    const listed = JSON.stringify([legend, saysCovered, theme.paper, theme.em, theme.density]);
    if (listed !== this.#listed) {
      this.#legend.replaceChildren(...legend.map((style) => legendEntry(style, theme)));
      if (saysCovered) this.#legend.append(coveredEntry(theme));
      this.#listed = listed;
    }

    const pen = cleanPen(this.#canvas, width, height, theme);
    const plot = new Plot(panel, width, height, theme.em);
    const faded = earlier.filter(
      ({ kind, style }) => GHOSTLY.includes(kind) && style.marker !== "D", // no handles
    );
    paintFrame(pen, panel, plot, theme);
    for (const mark of marks) if (mark.grid) paintMark(pen, mark, plot, theme);
    for (const mark of faded) paintMark(pen, mark, plot, theme, 0.3);
    if (theme.onSlide)
      for (const name of ghostNames(panel, earlier)) paintMark(pen, name, plot, theme, 0.7);
    for (const mark of marks) if (!mark.grid) paintMark(pen, mark, plot, theme);
    this.painted = { panel, plot, marks };
    setAttribute(this.#canvas, "data-plot", [plot.left, plot.top, plot.width, plot.height].join());

    // A handle is kept from scene to scene, so that it keeps the focus and the pointer.
    while (this.#handles.length < panel.handles.length)
      this.#handles.push(new HandleView(this, this.#session, this.#signal));
    this.#handles.forEach((view, i) => {
      const handle = panel.handles[i];
      view.show(handle && !(covered && handle.answer) ? handle : null, plot);
    });
  }
}
