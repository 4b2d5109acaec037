// Searches an input's stops: the values that it can be moved to, in increasing order.

/** @import { Value } from "./types.js" */

/**
 * The index of a value, with a fraction if it lies between two stops.
 * @param {Value[]} stops @param {Value} value
 */
export function positionOf(stops, value) {
  if (value === null) return stops.length - 1;
  let [low, high] = [0, stops.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((stops[middle] ?? Infinity) <= value) low = middle;
    else high = middle;
  }
  const [below, above] = [stops[low] ?? Infinity, stops[high] ?? Infinity];
  if (value >= above) return high;
  return value <= below ? low : low + Math.max((value - below) / (above - below), 1e-9);
}

/**
 * The stop that is `count` notches away.
 * @param {Value[]} stops @param {Value} value @param {number} count
 * @param {boolean} [round] Go on past an end, which is the same place as the other end.
 */
export function notchedFrom(stops, value, count, round) {
  const last = stops.length - 1;
  const index = (count > 0 ? Math.floor : Math.ceil)(positionOf(stops, value)) + count;
  if (round && Number.isFinite(index)) return stops[(index + last) % last];
  return stops[Math.min(Math.max(index, 0), last)];
}

/** How many notches a key moves a slider, or 0. @param {KeyboardEvent} event */
export function notchesFor({ key, shiftKey, altKey, ctrlKey, metaKey }) {
  /** @type {Record<string, number>} */
  const keys = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };
  Object.assign(keys, { Home: -Infinity, End: Infinity });
  return altKey || ctrlKey || metaKey ? 0 : (keys[key] ?? 0) * (shiftKey ? 10 : 1);
}
