// The shapes that wire.py and service.py send. This file is read only by the type checker.

/**
 * @typedef {number | null} Value  A dial's exact value; null is ∞.
 * @typedef {Record<string, Value>} Setting  By the name of the dial.
 * @typedef {[number, number]} Point
 *
 * @typedef {object} Dial
 * @property {"slider" | "menu" | "source"} kind
 * @property {string} name
 * @property {string} control  The argument that it belongs to; a matrix has four dials.
 * @property {string} label
 * @property {Value[]} stops
 * @property {string[]} written
 * @property {number} [pause]  Milliseconds between steps, if it can be played.
 * @property {boolean} [round]  Its two ends are the same place.
 * @property {number} [limit]  The largest upload, in bytes.
 *
 * @typedef {object} PaintBox
 * @property {Record<string, Point[]>} markers
 * @property {Record<string, string>} onDark
 * @property {string} ink
 * @property {string} grid
 * @property {string} frame
 *
 * @typedef {object} Plan
 * @property {string} name
 * @property {boolean} own  It runs the reader's q or matrix, so nothing is computed unasked.
 * @property {string[]} formats
 * @property {Dial[]} dials
 * @property {Setting} start
 * @property {[string, Setting][]} presets
 * @property {number} pins
 * @property {PaintBox} paint
 *
 * @typedef {object} Axis  On a log axis, places are logarithms.
 * @property {string} label
 * @property {number} low
 * @property {number} high
 * @property {boolean} log
 * @property {boolean} steps
 * @property {[number, string][]} ticks
 *
 * @typedef {object} Style  Sizes are in points.
 * @property {string} colour
 * @property {string} label
 * @property {boolean} line
 * @property {number[]} dashes
 * @property {number} width
 * @property {string} marker
 * @property {number} size
 * @property {boolean} hollow
 * @property {[string, number]} edge
 * @property {number} alpha
 * @property {boolean} answer
 *
 * @typedef {{axis: Axis, palette: string[]}} Colours
 * @typedef {Colours & {values: Float32Array, columns: number}} Grid
 *
 * @typedef {object} Mark
 * @property {"line" | "area" | "arrow" | "text" | "image"} kind
 * @property {Style} style
 * @property {Float32Array} x
 * @property {Float32Array} y
 * @property {Float32Array} [steps]
 * @property {string} [words]
 * @property {Point} [side]
 * @property {Grid} [grid]
 *
 * @typedef {object} Rail  x and y give the handle's place at each stop, then at each snap.
 * @property {string} dial
 * @property {"x" | "y" | "radius" | "point"} measure
 * @property {number[]} snaps
 * @property {Float32Array} x
 * @property {Float32Array} y
 *
 * @typedef {{x: number, y: number, answer: boolean, rails: Rail[]}} Handle
 *
 * @typedef {object} Panel
 * @property {string} title
 * @property {Axis} x
 * @property {Axis} y
 * @property {boolean} equal
 * @property {number} share
 * @property {Colours | null} bar
 * @property {Style[]} legend
 * @property {Mark[]} marks
 * @property {Handle[]} handles
 *
 * @typedef {object} Scene
 * @property {Setting} setting
 * @property {Record<string, string>} written
 * @property {Record<string, string>} notes
 * @property {Record<string, {names: string[], chosen: string}>} menus  The matrices in a file.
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
 * @typedef {object} Rest
 * @property {"rest"} kind
 * @property {string | null} id  The last request that moved the controls.
 * @property {string | null} question
 * @property {string | null} task
 * @property {Setting[] | null} demonstration
 *
 * @typedef {Rest
 *   | {kind: "scenes", id: string}
 *   | {kind: "file", id: string, name: string}
 *   | {kind: "refused", id: string, words: string}
 *   | {kind: "progress", fraction: number}} Reply
 *
 * @typedef {(message: Record<string, unknown>, data?: ArrayBuffer) => void} Send
 */

export {};
