// Shows the values under the pointer, and highlights the same step in every other panel.

/** @import { Axis, Mark, Point } from "./types.js" */
/** @import { Plot } from "./frame.js" */
/** @import { PanelView } from "./panel.js" */
/** @import { Theme } from "./theme.js" */
import { element, setPlace } from "./dom.js";

const REACH_PIXELS = 14;
const MOST_RINGS = 6; // more points of one mark at a step are a cloud, and not worth listing

/** @typedef {{mark: Mark, i: number, pixel: Point}} Spot */

/** @param {Axis} axis @param {number} place */
function figures({ log }, place) {
  if (log && place < -319) return "0";
  const value = log ? 10 ** place : place;
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  const text = plain ? String(Number(value.toPrecision(log ? 3 : 4))) : value.toExponential(2);
  return text.replaceAll("-", "−");
}

/** @param {PanelView} view @param {(mark: Mark, i: number) => boolean} wanted @returns {Spot[][]} */
function spotsOf({ painted }, wanted) {
  return (painted?.marks ?? [])
    .filter(({ kind }) => kind === "line")
    .map((mark) => {
      const spots = [];
      for (let i = 0; painted && i < mark.x.length; i++) {
        if (Number.isNaN(mark.x[i] + mark.y[i]) || !wanted(mark, i)) continue;
        spots.push({ mark, i, pixel: painted.plot.pixel(mark.x[i], mark.y[i]) });
      }
      return spots;
    });
}

/** The value of a map under a pixel. @param {Mark[]} marks @param {Plot} plot @param {Point} pixel */
function mapReading(marks, plot, pixel) {
  const grid = marks.find((mark) => mark.grid?.axis.label)?.grid;
  if (!grid) return [];
  const counts = [grid.columns, grid.values.length / grid.columns];
  const [column, row] = plot
    .shares(pixel)
    .map((share, i) => Math.min(Math.max(Math.floor(share * counts[i]), 0), counts[i] - 1));
  const value = grid.values[row * grid.columns + column];
  return Number.isNaN(value) ? [] : [`${grid.axis.label}: ${figures(grid.axis, value)}`];
}

/**
 * Mark what is under the pointer. Returns the elements that it added.
 * @param {PanelView[]} views @param {PanelView} view @param {Point} pointer @param {Theme} theme
 */
export function showReading(views, view, pointer, theme) {
  if (!view.painted?.plot.holds(pointer)) return [];
  const { panel, plot, marks } = view.painted;
  const [x, y] = plot.shares(pointer).map((share, i) => {
    const { low, high } = i ? panel.y : panel.x;
    return low + share * (high - low);
  });
  /** @param {Spot} spot */
  const away = ({ pixel }) => Math.hypot(pixel[0] - pointer[0], pixel[1] - pointer[1]);
  const near = spotsOf(view, () => true)
    .flat()
    .filter((spot) => away(spot) < REACH_PIXELS)
    .sort((a, b) => away(a) - away(b));
  const nearest = near.find(({ mark }) => mark.steps) ?? near[0];
  const step = panel.x.steps ? Math.round(x) : nearest?.mark.steps?.[nearest.i];

  /** @param {PanelView} other */
  const atStep = (other) =>
    spotsOf(other, (mark, i) => mark.steps?.[i] === step)
      .filter((spots) => spots.length <= MOST_RINGS)
      .flat();
  const here = step === undefined ? near.slice(0, 1) : atStep(view);
  if (
    nearest?.mark.steps?.[nearest.i] === step &&
    !here.some(({ mark }) => mark === nearest?.mark)
  ) {
    here.push(...near.slice(0, 1));
  }

  /** @type {HTMLElement[]} */
  const added = [];
  /** @param {PanelView} on @param {HTMLElement} node @param {Point} pixel */
  const put = (on, node, pixel) => {
    setPlace(node, pixel);
    added.push(on.stage.appendChild(node));
  };
  for (const other of views) {
    for (const { pixel } of other === view ? here : step === undefined ? [] : atStep(other)) {
      if (other.painted?.plot.holds(pixel)) put(other, element("i", { class: "aa-ring" }), pixel);
    }
  }

  const lines = here.map(({ mark, i }) => {
    const height = figures(panel.y, mark.y[i]);
    const value = panel.x.steps ? height : `(${figures(panel.x, mark.x[i])}, ${height})`;
    const dot = element("b", { style: `color: ${theme.colour(mark.style.colour)}` }, "● ");
    return element("div", {}, dot, mark.style.label ? `${mark.style.label}: ${value}` : value);
  });
  const place = [
    `${panel.x.label}: ${figures(panel.x, x)}`,
    `${panel.y.label}: ${figures(panel.y, y)}`,
  ];
  const heading = step !== undefined ? [`step ${step}`] : here.length ? [] : place;
  const words = [...heading, ...mapReading(marks, plot, pointer)].map((w) => element("div", {}, w));
  const tip = element("div", { class: "aa-reading" }, ...words, ...lines);
  const [leftward, upward] = [pointer[0] > view.size.width / 2, pointer[1] > view.size.height / 2];
  tip.style.transform = `translate(${leftward ? "calc(-100% - 12px)" : "12px"}, ${upward ? "calc(-100% - 12px)" : "12px"})`;
  put(view, tip, pointer);
  return added;
}
