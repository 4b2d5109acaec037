// The legend below a panel.

/** @import { Point, Style } from "./types.js" */
/** @import { Theme } from "./theme.js" */
import { element } from "./dom.js";
import { paintLine, paintMarkers } from "./marks.js";

/**
 * Size a canvas for this screen, and clear it. The pen works in CSS pixels.
 * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height
 * @param {Theme} theme
 */
export function cleanPen(canvas, width, height, { density }) {
  const [across, up] = [width, height].map((side) => Math.round(side * density));
  if (canvas.width !== across || canvas.height !== up) [canvas.width, canvas.height] = [across, up];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(across / width, 0, 0, up / height, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

/** @param {Style} style @param {Theme} theme */
export function legendEntry(style, theme) {
  const [sample, width, height] = [element("canvas"), 2 * theme.em, 1.3 * theme.em];
  const pen = cleanPen(sample, width, height, theme);
  /** @param {number} x @returns {Point} */
  const at = (x) => [x, height / 2];
  pen.globalAlpha = Math.max(style.alpha, 0.6);
  if (style.line) paintLine(pen, [at(0), at(width)], style, theme);
  const small = { ...style, size: Math.min(style.size, 9) };
  if (style.marker) paintMarkers(pen, [at(width / 2)], small, theme);
  return element("span", {}, sample, style.label);
}

/** @param {Theme} theme */
export function coveredEntry(theme) {
  return element("span", { class: "aa-covered" }, theme.box.covered);
}
