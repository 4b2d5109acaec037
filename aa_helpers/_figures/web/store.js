// The browser's cache of scenes, which has a size limit.

/** @import { Input, Scene, Setting } from "./types.js" */
import { positionOf } from "./stops.js";

const STORE_BYTES = 6e6;

export class Store {
  /** @type {Map<string, {scene: Scene, at: number[]}>} oldest first */
  #kept = new Map();
  #bytes = 0;

  /** @param {Input[]} inputs */
  constructor(inputs) {
    this.inputs = inputs;
  }

  /** @param {Setting} setting */
  key(setting) {
    return this.inputs.map(({ name }) => setting[name]).join();
  }

  /** @param {Setting} setting */
  get(setting) {
    return this.#kept.get(this.key(setting))?.scene;
  }

  /** A draft never replaces an exact scene. @param {Scene} scene */
  add(scene) {
    if (scene.coarse && this.get(scene.setting)) return;
    const key = this.key(scene.setting);
    this.#remove(key);
    this.#kept.set(key, { scene, at: this.#position(scene.setting) });
    this.#bytes += scene.bytes;
    for (const oldest of this.#kept.keys()) {
      if (this.#bytes <= STORE_BYTES || oldest === key) break;
      this.#remove(oldest);
    }
  }

  clear() {
    this.#kept.clear();
    this.#bytes = 0;
  }

  /**
   * The scene nearest to `wanted` that differs from it only in the `free` inputs.
   * It is `shown` unless another is nearer, so that a picture never moves away from the hand.
   * @param {Setting} wanted @param {string[]} free @param {Scene} shown
   */
  nearest(wanted, free, shown) {
    const goal = this.#position(wanted);
    const fixed = this.inputs.map(({ name }) => name).filter((name) => !free.includes(name));
    /** @param {Scene} scene @param {number[]} at */
    const distance = ({ setting }, at) =>
      fixed.every((name) => setting[name] === wanted[name])
        ? Math.hypot(...at.map((share, i) => share - goal[i]))
        : Infinity;
    let [best, least] = [shown, distance(shown, this.#position(shown.setting))];
    for (const { scene, at } of this.#kept.values()) {
      const away = distance(scene, at);
      if (away < least) [best, least] = [scene, away];
    }
    return best;
  }

  /** @param {Setting} setting */
  #position(setting) {
    return this.inputs.map(({ name, stops }) => positionOf(stops, setting[name]) / stops.length);
  }

  /** @param {string} key */
  #remove(key) {
    this.#bytes -= this.#kept.get(key)?.scene.bytes ?? 0;
    this.#kept.delete(key);
  }
}
