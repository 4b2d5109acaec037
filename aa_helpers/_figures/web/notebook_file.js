// Reads and writes the slider answers in a notebook open in JupyterLab, Notebook 7 or JupyterLite.
//
// The answers are in their cells' metadata, which running a cell does not clear. The cell's outputs
// also have a copy. Earlier releases stored the answer only in the outputs.

/** @import { Answer } from "./types.js" */
import { keepLateEdits } from "./late_edits.js";
import { isAnswer } from "./saved_answers.js";

const METADATA_KEY = "aa_answers";
const ANSWER_TYPE = "application/vnd.aa-helpers.answer+json";
const VIEW_TYPE = "application/vnd.jupyter.widget-view+json";

/** @param {unknown} stored @returns {any[]} */
const asList = (stored) => (Array.isArray(stored) ? stored : []);

/** @param {any} cell As in the file. @returns {Answer[]} */
const copiesIn = (cell) => asList(cell.outputs).flatMap(({ data }) => data?.[ANSWER_TYPE] ?? []);

/** The data of each output. @param {any} cell Jupyter's model of it. @returns {any[]} */
const outputsOf = ({ outputs }) =>
  Array.from({ length: outputs?.length ?? 0 }, (_, i) => outputs.get(i).data);

/** It tells of each edit, save and rename with a "change". */
class NotebookFile extends EventTarget {
  #context;
  /** @type {Set<number>} the times of the answers that are saved, each with its picture */
  #saved = new Set();
  ready = false; // the answers of earlier releases have been moved to the metadata

  /** @param {any} context */
  constructor(context) {
    super();
    this.#context = context;
    // Later, since Jupyter is in the middle of an edit, and a listener may make another.
    const changed = () => queueMicrotask(() => this.dispatchEvent(new Event("change")));
    /** @type {any[]} */
    let saving = [];
    context.saveState.connect((/** @type {unknown} */ _, /** @type {string} */ state) => {
      if (state === "started") saving = context.model.toJSON().cells;
      if (state === "completed") this.#noteSaved(saving);
      changed();
    });
    for (const signal of [context.model.contentChanged, context.pathChanged])
      signal.connect(changed);
    context.sessionContext.iopubMessage.connect(
      (/** @type {unknown} */ _, /** @type {any} */ { header, content }) =>
        header.msg_type === "update_display_data" && this.#updateOutput(content),
    );
    this.#savedCells().then((cells) => {
      if (context.isDisposed) return;
      if (!this.#saved.size) this.#noteSaved(cells);
      this.#takeFromOutputs(cells);
      this.ready = true;
      changed();
    });
  }

  /** @returns {string} */
  get path() {
    return this.#context.path;
  }

  /** The cells that show a widget. A copy with the same name and kernel has none.
   * @param {string} id */
  cellsShowing(id) {
    return this.#cells().filter((cell) =>
      outputsOf(cell).some((data) => data[VIEW_TYPE]?.model_id === id),
    );
  }

  /** @param {any} cell @param {string} exercise @returns {Answer | undefined} */
  answerIn(cell, exercise) {
    return asList(cell.getMetadata(METADATA_KEY))
      .filter(isAnswer)
      .find((answer) => answer.exercise === exercise);
  }

  /** @param {any} cell @param {Answer} answer */
  write(cell, answer) {
    const all = asList(cell.getMetadata(METADATA_KEY));
    const others = all.filter((other) => other?.exercise !== answer.exercise);
    cell.setMetadata(METADATA_KEY, [...others, answer]);
  }

  /** @param {Answer} answer */
  isSaved({ time }) {
    return this.#saved.has(time);
  }

  /** @returns {any[]} */
  #cells() {
    return this.#context.isDisposed ? [] : [...this.#context.model.cells];
  }

  /** Run All clears every output at once, but the file still has them. @returns {Promise<any[]>} */
  async #savedCells() {
    const { model, urlResolver, path } = this.#context;
    if (!model.dirty) return model.toJSON().cells;
    try {
      const name = encodeURIComponent(path.split("/").pop());
      const address = await urlResolver.getDownloadUrl(await urlResolver.resolveUrl(name));
      return asList((await (await fetch(address, { cache: "no-store" })).json()).cells);
    } catch {
      return []; // it has been deleted, or the server has gone
    }
  }

  /** @param {any[]} cells */
  #noteSaved(cells) {
    this.#saved.clear();
    for (const cell of cells) {
      const copies = copiesIn(cell);
      for (const answer of [...asList(cell.metadata?.[METADATA_KEY]), ...copies].filter(isAnswer)) {
        const drawn = copies.find(({ exercise }) => exercise === answer.exercise) ?? answer;
        if (drawn.time === answer.time) this.#saved.add(answer.time);
      }
    }
  }

  /** @param {any[]} saved */
  #takeFromOutputs(saved) {
    const cells = this.#cells();
    for (const old of saved) {
      for (const answer of copiesIn(old).filter(isAnswer)) {
        const source = [old.source].flat().join("");
        const cell =
          cells.find(({ id }) => id === old.id) ??
          cells.find(({ sharedModel }) => sharedModel.getSource() === source);
        if (cell && answer.time > (this.answerIn(cell, answer.exercise)?.time ?? 0))
          this.write(cell, answer);
      }
    }
  }

  /** After a reload, Jupyter no longer knows which output an update is for. @param {any} update */
  #updateOutput({ data, metadata, transient }) {
    const tag = `data-display="${transient?.display_id}"`;
    for (const cell of this.#cells()) {
      for (const [i, old] of outputsOf(cell).entries()) {
        const same = ["text/html", ANSWER_TYPE].every(
          (type) => JSON.stringify(old[type]) === JSON.stringify(data[type]),
        );
        if (!same && `${old["text/html"]}`.includes(tag))
          cell.outputs.set(i, { output_type: "display_data", data, metadata });
      }
    }
  }
}

/**
 * One for each open notebook. It is kept on Jupyter's object, since widgets share no module.
 * @param {any} context @returns {NotebookFile | null} Null where the page cannot reach a notebook.
 */
export function notebookFile(context) {
  if (!context?.model?.cells || !context.saveState) return null;
  keepLateEdits(context);
  context.aaNotebookFile ??= new NotebookFile(context);
  return context.aaNotebookFile;
}
