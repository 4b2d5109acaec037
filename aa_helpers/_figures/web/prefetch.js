// Choosing the scenes to fetch before the pointer reaches them.

/** @import { Setting, Value } from "./types.js" */
import { positionOf } from "./stops.js";

const STRIDES = [1, 2, 4, 8, 16, 32];
const STILL_MS = 150;
const HORIZON_MS = 400;

/** The one or two inputs that the hand is on, and how it is moving over them. */
export class Aim {
  /** @type {{time: number, at: number[]}[]} */
  #trail = [];

  /** @param {Record<string, Value[]>} stops by the name of the input
   * @param {Setting[]} [script] The changes to come, if they are known. */
  constructor(stops, script = []) {
    this.script = script;
    this.names = Object.keys(stops);
    this.stops = Object.values(stops);
  }

  /** @param {Setting} setting */
  follow(setting) {
    this.#trail = [...this.#recent(), { time: performance.now(), at: this.#position(setting) }];
  }

  get moving() {
    return this.#recent().length > 1;
  }

  /**
   * Settings, most urgent first. For a moving hand they lie along its path, and no others are
   * asked for, since Python and the page may share a processor. For a resting one they are its
   * surroundings, finely nearby and coarsely far away.
   * @param {Setting} wanted @param {number} delay How long an answer takes, in ms.
   * @param {number} pace The time between two scenes on the path, in ms.
   */
  *settingsToPrefetch(wanted, delay, pace) {
    const reached = this.script.findIndex((frame) =>
      Object.keys(frame).every((name) => frame[name] === wanted[name]),
    );
    for (const frame of [...this.script.slice(reached + 1), ...this.script])
      yield { ...wanted, ...frame };
    if (!this.names.length) return;
    const [now, trail] = [this.#position(wanted), this.#recent()];
    /** @param {number} ms */
    const after = (ms) => {
      if (trail.length < 2) return now;
      const [first, last] = [trail[0], trail[trail.length - 1]];
      const elapsed = Math.max(last.time - first.time, 16);
      return now.map((place, i) => place + ((last.at[i] - first.at[i]) * ms) / elapsed);
    };
    /** @param {number[]} at */
    const setting = (at) => {
      const chosen = this.stops.map((stops, i) => {
        const index = Math.min(Math.max(Math.round(at[i]), 0), stops.length - 1);
        return [this.names[i], stops[index]];
      });
      return /** @type {Setting} */ ({ ...wanted, ...Object.fromEntries(chosen) });
    };
    if (trail.length < 2) {
      for (const at of this.#surroundings(now)) yield setting(at);
      return;
    }
    // With two inputs the pointer may leave the expected path, so ask for where it is, too.
    if (now.length > 1) yield wanted;
    // On a grid as coarse as the hand is quick, so that the next prefetch finds the same settings.
    const strides = after(pace).map(
      (place, i) => 2 ** Math.round(Math.log2(Math.max(Math.abs(place - now[i]), 1))),
    );
    for (let ms = 0; ms < HORIZON_MS / now.length; ms += pace) {
      const ahead = after(delay + ms);
      yield setting(ahead.map((place, i) => Math.round(place / strides[i]) * strides[i]));
    }
  }

  /** @param {number[]} centre */
  #surroundings(centre) {
    const reach = centre.length === 1 ? 400 : 3;
    /** @type {{at: number[], rank: number}[]} */
    const found = [];
    for (const stride of STRIDES) {
      const [across, up] = centre.map((place, i) => {
        const middle = Math.round(place / stride);
        const places = [];
        const last = Math.min(middle + reach, Math.ceil((this.stops[i].length - 1) / stride));
        for (let j = Math.max(middle - reach, 0); j <= last; j++) places.push(j * stride);
        return places;
      });
      for (const x of across) {
        for (const at of up ? up.map((y) => [x, y]) : [[x]]) {
          const away = Math.hypot(...at.map((place, i) => place - centre[i]));
          found.push({ at, rank: away / stride + Math.log2(stride) / 3 });
        }
      }
    }
    return found.sort((a, b) => a.rank - b.rank).map(({ at }) => at);
  }

  #recent() {
    return this.#trail.filter(({ time }) => time > performance.now() - STILL_MS);
  }

  /** @param {Setting} setting */
  #position(setting) {
    return this.names.map((name, i) => positionOf(this.stops[i], setting[name]));
  }
}
