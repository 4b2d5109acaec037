// Where a panel's axes go on its canvas, and painting them. still.py does the same for matplotlib.

/** @import { Axis, Panel, Point } from "./types.js" */
/** @import { Theme } from "./theme.js" */
import { paintColours } from "./colours.js";

const MARGIN = { left: 4.62, right: 1.23, top: 0.69, bottom: 3.08, bar: 4.77 }; // in em

/** The box of a panel's axes, in CSS pixels. */
export class Plot {
  /** @param {Panel} panel @param {number} width @param {number} height @param {number} em */
  constructor(panel, width, height, em) {
    this.x = panel.x;
    this.y = panel.y;
    const [across, up] = [panel.x.high - panel.x.low, panel.y.high - panel.y.low];
    const wide = Math.max(
      width - em * (MARGIN.left + MARGIN.right + (panel.bar ? MARGIN.bar : 0)),
      9,
    );
    const tall = Math.max(height - em * (MARGIN.top + MARGIN.bottom), 9);
    const unit = Math.min(wide / across, tall / up);
    this.width = Math.round(panel.equal ? unit * across : wide);
    this.height = Math.round(panel.equal ? unit * up : tall);
    this.left = Math.round(em * MARGIN.left + (wide - this.width) / 2);
    this.top = Math.round(em * MARGIN.top + (tall - this.height) / 2);
    this.right = this.left + this.width;
    this.bottom = this.top + this.height;
  }

  /** @param {number} x @param {number} y @returns {Point} */
  pixel(x, y) {
    return [
      this.left + ((x - this.x.low) / (this.x.high - this.x.low)) * this.width,
      this.bottom - ((y - this.y.low) / (this.y.high - this.y.low)) * this.height,
    ];
  }

  /** How far across and up the box a pixel is, from 0 to 1. @param {Point} pixel */
  shares([x, y]) {
    return [(x - this.left) / this.width, (this.bottom - y) / this.height];
  }

  /** @param {Point} pixel */
  holds([x, y]) {
    return x >= this.left - 1 && x <= this.right + 1 && y >= this.top - 1 && y <= this.bottom + 1;
  }
}

/** @param {CanvasRenderingContext2D} pen @param {Panel} panel @param {Plot} plot @param {Theme} theme */
export function paintFrame(pen, panel, plot, theme) {
  const { em, box } = theme;
  /** @param {string} words @param {number} x @param {number} y @param {CanvasTextAlign} align */
  const write = (words, x, y, align = "center") => {
    pen.textAlign = align;
    pen.fillText(words, x, y);
  };
  /** @param {string} words @param {number} x */
  const writeUpwards = (words, x) => {
    pen.save();
    pen.translate(x, Math.max(plot.top + plot.height / 2, pen.measureText(words).width / 2));
    pen.rotate(-Math.PI / 2);
    write(words, 0, 0);
    pen.restore();
  };
  pen.font = `${em}px ${theme.family}`;
  pen.textBaseline = "middle";
  pen.fillStyle = theme.colour(box.grid);
  for (const [place] of panel.x.ticks) {
    pen.fillRect(Math.round(plot.pixel(place, 0)[0] - 0.5), plot.top, 1, plot.height + 4);
  }
  for (const [place] of panel.y.ticks) {
    pen.fillRect(plot.left - 4, Math.round(plot.pixel(0, place)[1] - 0.5), plot.width + 4, 1);
  }
  pen.strokeStyle = box.frame;
  pen.strokeRect(plot.left - 0.5, plot.top - 0.5, plot.width + 1, plot.height + 1);

  pen.fillStyle = theme.colour(box.ink);
  const widest = Math.max(...panel.x.ticks.map(([, words]) => words.length));
  for (const [place, words] of thinned(panel.x, plot.width, em * (0.6 * widest + 0.4))) {
    write(words, plot.pixel(place, 0)[0], plot.bottom + em);
  }
  for (const [place, words] of thinned(panel.y, plot.height, 1.2 * em)) {
    write(words, plot.left - 6, plot.pixel(0, place)[1], "right");
  }
  write(panel.x.label, plot.left + plot.width / 2, plot.bottom + 2.4 * em);
  writeUpwards(panel.y.label, plot.left - em * (panel.y.ticks.length ? MARGIN.left - 0.85 : 1.1));
  if (!panel.bar) return;
  const { low, high, label } = panel.bar.axis;
  const values = Float32Array.from({ length: 128 }, (_, i) => low + ((high - low) * i) / 127);
  const bar = { left: plot.right + 0.6 * em, top: plot.top, width: 0.8 * em, height: plot.height };
  paintColours(pen, { ...panel.bar, values, columns: 1 }, bar, theme);
  for (const [place, words] of thinned(panel.bar.axis, plot.height, 1.2 * em)) {
    const y = plot.bottom - (plot.height * (place - low)) / (high - low);
    write(words, plot.right + 1.7 * em, y, "left");
  }
  // Close to its own numbers, or it would seem to belong to the next panel.
  const widths = panel.bar.axis.ticks.map(([, words]) => pen.measureText(words).width);
  const numbers = Math.max(...widths);
  writeUpwards(label, plot.right + Math.min(2.5 * em + numbers, em * (MARGIN.bar + 0.6)));
}

/** Every tick, or every second or third if their labels would touch.
 * @param {Axis} axis @param {number} length @param {number} room */
function thinned({ ticks, low, high }, length, room) {
  const gap = ticks.length > 1 ? (length * (ticks[1][0] - ticks[0][0])) / (high - low) : room;
  const zero = ticks.findIndex(([place]) => place === 0);
  return ticks.filter((_, i) => (i - Math.max(zero, 0)) % Math.ceil(room / gap) === 0);
}
