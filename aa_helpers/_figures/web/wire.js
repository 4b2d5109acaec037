// Reading a batch of scenes, as wire.py writes it.

/** @import { Scene } from "./types.js" */

/** @param {ArrayBufferView} data A DataView, or in Colab bytes. @returns {Scene[]} */
export function decode(data) {
  const length = new DataView(data.buffer, data.byteOffset).getUint32(0, true);
  const text = new Uint8Array(data.buffer, data.byteOffset + 4, length);
  const end = data.byteOffset + data.byteLength;
  const floats = new Float32Array(data.buffer.slice(data.byteOffset + 4 + length, end));
  const batch = JSON.parse(new TextDecoder().decode(text));
  const shared = batch.shared.map((/** @type {unknown} */ part) =>
    Array.isArray(part) ? floats.subarray(part[0], part[0] + part[1]) : part,
  );
  /** @param {Record<string, number> | undefined} holder @param {string[]} names */
  const resolve = (holder, ...names) => {
    for (const name of names) if (holder && name in holder) holder[name] = shared[holder[name]];
  };
  for (const scene of batch.scenes) {
    scene.bytes = data.byteLength / batch.scenes.length;
    resolve(scene, "description");
    for (const panel of scene.panels) {
      resolve(panel, "x", "y");
      resolve(panel.bar, "axis");
      for (const list of [panel.legend, panel.ghostLegend]) resolve(list, ...Object.keys(list));
      for (const mark of [...panel.marks, ...(panel.ghostNames ?? [])]) {
        resolve(mark, "style", "x", "y", "steps");
        resolve(mark.grid, "values", "axis");
      }
      for (const handle of panel.handles) for (const rail of handle.rails) resolve(rail, "x", "y");
    }
  }
  return batch.scenes;
}
