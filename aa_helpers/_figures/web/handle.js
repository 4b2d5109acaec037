// A handle: a diamond in a picture, which moves sliders. It responds to the mouse, touch and keys.

/** @import { Handle, Point, Rail, Setting, Value } from "./types.js" */
/** @import { Plot } from "./frame.js" */
/** @import { PanelView } from "./panel.js" */
/** @import { Session } from "./session.js" */
import { element, onKey, setAttribute, setPlace, setShown } from "./dom.js";
import { notchedFrom, notchesFor, positionOf } from "./stops.js";

const SNAP_PIXELS = 5;

export class HandleView {
  #node = element("div", { class: "aa-handle", role: "slider", tabindex: "0" });
  #session;
  /** @type {{handle: Handle, plot: Plot} | null} */
  #now = null;

  /** @param {PanelView} view @param {Session} session @param {AbortSignal} signal */
  constructor(view, session, signal) {
    this.#session = session;
    view.stage.append(this.#node);
    /** @type {((event: PointerEvent) => void) | null} */
    let follow = null;
    this.#node.addEventListener("pointerenter", () => this.#aim());
    this.#node.addEventListener("focus", () => this.#aim());
    this.#node.addEventListener("blur", () => follow || session.settle());
    onKey(this.#node, (event) => this.#press(event), signal);
    this.#node.addEventListener("pointerdown", (down) => {
      if (!this.#now || down.button) return;
      // The rails stay as they were at the start, so that they cannot run from the pointer.
      const { handle, plot } = this.#now;
      const [centre, start] = [plot.pixel(handle.x, handle.y), view.pointer(down)];
      follow = (event) => {
        const [x, y] = view.pointer(event);
        /** @type {Point} */
        const goal = [x + centre[0] - start[0], y + centre[1] - start[1]];
        const chosen = handle.rails.map((rail) => [
          rail.input,
          nearestValue(rail, this.#input(rail).stops, goal, plot, !event.shiftKey),
        ]);
        session.move(Object.fromEntries(chosen), true);
      };
      down.preventDefault();
      this.#node.focus({ preventScroll: true });
      this.#node.setPointerCapture(down.pointerId);
      this.#aim();
    });
    this.#node.addEventListener("pointermove", (event) => follow?.(event));
    this.#node.addEventListener("lostpointercapture", () => {
      follow = null;
      session.settle();
    });
  }

  /** @param {Handle | null} handle @param {Plot} plot */
  show(handle, plot) {
    setShown(this.#node, handle);
    this.#now = handle && { handle, plot };
    if (!handle) return;
    const [inputs, scene] = [handle.rails.map((rail) => this.#input(rail)), this.#session.shown];
    const [{ stops, name }] = inputs;
    setPlace(this.#node, plot.pixel(handle.x, handle.y));
    for (const [key, value] of Object.entries({
      "aria-label": `Drag ${inputs.map(({ label }) => label).join(" and ")}`,
      "aria-valuetext": inputs.map((input) => scene.written[input.name]).join(", "),
      "aria-valuemax": stops.length - 1,
      "aria-valuenow": Math.round(positionOf(stops, scene.setting[name])),
      "data-inputs": inputs.map((input) => input.name).join(),
    })) {
      setAttribute(this.#node, key, String(value));
    }
  }

  /** @param {Rail} rail */
  #input(rail) {
    return this.#session.plan.inputs.filter(({ name }) => name === rail.input)[0];
  }

  /** Its stops and its snaps, in order. @param {Rail} rail */
  #values(rail) {
    const values = new Set([...this.#input(rail).stops, ...rail.snaps]);
    return [...values].sort((a, b) => (a ?? Infinity) - (b ?? Infinity));
  }

  #aim() {
    const rails = this.#now?.handle.rails ?? [];
    this.#session.aim(Object.fromEntries(rails.map((rail) => [rail.input, this.#values(rail)])));
  }

  /** With two inputs, ← and → move the first, and ↑ and ↓ the second. @param {KeyboardEvent} event */
  #press(event) {
    const [notches, rails] = [notchesFor(event), this.#now?.handle.rails];
    if (!notches || !rails) return;
    event.preventDefault();
    event.stopPropagation();
    const rail = rails[/Up|Down/.test(event.key) ? rails.length - 1 : 0];
    const from = this.#session.wanted[rail.input];
    /** @type {Setting} */
    const change = {
      [rail.input]: notchedFrom(this.#values(rail), from, notches, this.#input(rail).round),
    };
    this.#aim();
    this.#session.move(change);
  }
}

/**
 * The value that puts the handle nearest to a pixel.
 * @param {Rail} rail @param {Value[]} stops @param {Point} goal @param {Plot} plot
 * @param {boolean} snapping
 */
function nearestValue(rail, stops, goal, plot, snapping) {
  const origin = plot.pixel(0, 0);
  /** @param {Point} a @param {Point} b */
  const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  /** @param {number} i */
  const place = (i) => plot.pixel(rail.x[i], rail.measure === "radius" ? 0 : rail.y[i]);
  /** @type {(a: Point, b: Point) => number} */
  const gap = {
    x: (/** @type {Point} */ a, /** @type {Point} */ b) => Math.abs(a[0] - b[0]),
    y: (/** @type {Point} */ a, /** @type {Point} */ b) => Math.abs(a[1] - b[1]),
    radius: (/** @type {Point} */ a, /** @type {Point} */ b) =>
      Math.abs(between(a, origin) - between(b, origin)),
    point: between,
  }[rail.measure];
  let best = 0;
  for (let i = 1; i < stops.length; i++) {
    if (!(gap(place(i), goal) >= gap(place(best), goal)) && !Number.isNaN(rail.x[i])) best = i;
  }
  const caught = rail.snaps.find((_, i) => gap(place(stops.length + i), place(best)) < SNAP_PIXELS);
  return snapping && caught !== undefined ? caught : stops[best];
}
