// The types of the data that wire.py and service.py send. Only the type checker reads this file.

/**
 * @typedef {number | null} Value  An input's exact value; null is ∞.
 * @typedef {Record<string, Value>} Setting  By the name of the input.
 * @typedef {[number, number]} Point
 *
 * @typedef {object} Input
 * @property {"slider" | "menu" | "textOrFile"} kind
 * @property {string} name
 * @property {string} control  The argument that it belongs to; a matrix has four inputs.
 * @property {string} label
 * @property {Value[]} stops
 * @property {string[]} written
 * @property {boolean} hidden  It is not offered, unless something else has moved it.
 * @property {number} [pause]  Milliseconds between steps, if it can be played.
 * @property {boolean} [round]  Its two ends are the same place.
 * @property {string} [group]  The name of the matrix or the vector that it is an entry of.
 * @property {number} [columns]  Of that matrix.
 * @property {number} [limit]  The largest upload, in bytes.
 * @property {{box: string, menu: string}} [labels]  Of a text-or-file input, for screen readers.
 *
 * @typedef {{markers: Record<string, Point[]>, onDark: Record<string, string>, ink: string,
 *   grid: string, frame: string, covered: string}} PaintBox
 *
 * @typedef {object} Plan
 * @property {string} name
 * @property {boolean} own  It runs the reader's code or data, so nothing is computed unasked.
 * @property {string[]} formats
 * @property {Input[]} inputs
 * @property {Setting} start
 * @property {[string, Setting][]} presets
 * @property {number} pins
 * @property {PaintBox} paint
 * @property {Record<string, Setting>} [links]  On the web site, where the prose's links lead.
 *
 * @typedef {{label: string, low: number, high: number, log: boolean, steps: boolean,
 *   ticks: [number, string][]}} Axis  On a log axis, places are logarithms.
 *
 * @typedef {{colour: string, label: string, line: boolean, dashes: number[], width: number,
 *   marker: string, size: number, hollow: boolean, edge: [string, number], alpha: number,
 *   answer: boolean}} Style  Sizes are in points.
 *
 * @typedef {{axis: Axis, palette: string[]}} Colours
 * @typedef {Colours & {values: Float32Array, columns: number}} Grid
 *
 * @typedef {{kind: "line" | "area" | "arrow" | "text" | "image", style: Style, x: Float32Array,
 *   y: Float32Array, steps?: Float32Array, words?: string, side?: Point, grid?: Grid}} Mark
 *
 * @typedef {{input: string, measure: "x" | "y" | "radius" | "point", snaps: number[],
 *   x: Float32Array, y: Float32Array}} Rail  x and y give the handle's place at each stop, then at
 *   each snap.
 *
 * @typedef {{x: number, y: number, answer: boolean, rails: Rail[]}} Handle
 *
 * @typedef {{title: string, x: Axis, y: Axis, equal: boolean, share: number, bar: Colours | null,
 *   legend: Style[], marks: Mark[], ghostNames: Mark[] | null, ghostLegend: Style[],
 *   handles: Handle[]}} Panel
 *
 * @typedef {object} Scene
 * @property {Setting} setting
 * @property {Record<string, string>} written
 * @property {Record<string, string>} notes
 * @property {Record<string, {names: string[], chosen: string}>} menus  The items in a file.
 * @property {Panel[]} panels
 * @property {string} lead
 * @property {string} rest
 * @property {string} description
 * @property {string} caption
 * @property {boolean} coarse
 * @property {string[][]} report
 * @property {string} traceback
 * @property {string} code
 * @property {{state: string, text: string} | null} feedback
 * @property {number} bytes  Its share of the batch that it came in.
 *
 * @typedef {{options: [string, string][], answer: string, value: number | null,
 *   drag: string | null, asked: Record<string, [Value, string]>}} Prediction  An option has its
 *   reply. `value` is the answer, if it is a number. `asked` is the setting that the question is
 *   about, with each value as it is written.
 *
 * @typedef {{words: string, right: boolean, reply: string}} Predicted  What the reader predicted.
 *
 * @typedef {{version: number, exercise: string, opened: string, time: number,
 *   setting: Record<string, string>}} Answer  To a slider exercise. docs/marking.md describes it.
 *
 * @typedef {object} Keeping  What the reader is told about their answer.
 * @property {string} words
 * @property {string} [code]
 * @property {[string, () => void][]} [actions]  Buttons.
 *
 * @typedef {object} Rest
 * @property {"rest"} kind
 * @property {string | null} id  The last request that moved the controls.
 * @property {string | null} question
 * @property {Prediction | null} prediction
 * @property {Answer | null} kept  Its time is 0 until the reader has moved something.
 * @property {string | null} task
 * @property {Setting[] | null} demonstration
 *
 * @typedef {Rest
 *   | {kind: "scenes", id: string}
 *   | {kind: "route", id: string, frames: Setting[]}
 *   | {kind: "file", id: string, name: string}
 *   | {kind: "refused", id: string, words: string}
 *   | {kind: "progress", fraction: number}} Reply
 *
 * @typedef {(message: Record<string, unknown>, data?: ArrayBuffer) => void} Send
 */

export {};
