// Reads the colours and the font of the page around an explorer, and detects when they change.

/** @import { PaintBox } from "./types.js" */

/**
 * @typedef {object} Theme
 * @property {(colour: string) => string} colour  A colour of the course, as it looks on this page.
 * @property {string} paper
 * @property {string} family
 * @property {number} em  The size of the type, in pixels.
 * @property {number} point  Pixels to a point, which grow with the type.
 * @property {boolean} onSlide  There, no words are smaller than `em`.
 * @property {number} density  Dots to a CSS pixel.
 * @property {PaintBox} box
 */

/** @param {HTMLElement} node @param {PaintBox} box @returns {Theme} */
export function themeOf(node, box) {
  const { color, fontFamily, fontSize } = getComputedStyle(node);
  const [red, green, blue] = (color.match(/[\d.]+/g) ?? []).map(Number);
  const dark = red + green + blue > 384; // light text means a dark page
  const em = Number.parseFloat(fontSize) || 13;
  node.classList.toggle("aa-dark", dark);
  // A slide's type is large beside its picture, so the marks grow less than the words.
  const onSlide = Boolean(node.closest(".aa-deck"));
  return {
    colour: (colour) => (dark && box.onDark[colour]) || colour,
    paper: dark ? "#111111" : "#FFFFFF",
    family: fontFamily,
    em,
    point: (em / 13) * (100 / 72) * (onSlide ? 0.75 : 1),
    onSlide,
    density: node.classList.contains("aa-paper") ? 3 : devicePixelRatio,
    box,
  };
}

/**
 * Call back when the theme, the zoom or the screen may have changed.
 * @param {() => void} changed @param {AbortSignal} signal
 */
export function watchTheme(changed, signal) {
  const observer = new MutationObserver(changed);
  const attributeFilter = ["data-jp-theme-name", "data-jp-theme-light", "data-theme"];
  for (const node of [document.documentElement, document.body]) {
    observer.observe(node, { attributeFilter });
  }
  signal.addEventListener("abort", () => observer.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", changed, { signal });
  const watchDensity = () => {
    const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener("change", watchDensity, { signal, once: true });
    query.addEventListener("change", changed, { signal, once: true });
  };
  watchDensity();
}
