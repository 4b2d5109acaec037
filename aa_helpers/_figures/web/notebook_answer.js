// Stores a slider exercise's answer in its notebook. Only that copy is restored automatically.
//
// Until the notebook is saved, the browser stores a backup (the "spare") under the notebook's name.
// A different notebook may have that name later, so the reader is asked before a backup is used.

/** @import { Answer, Keeping } from "./types.js" */
/** @import { Session } from "./session.js" */
import { notebookFile } from "./notebook_file.js";
import {
  dropAnswer,
  inWords,
  moveToAnswer,
  NOT_YET_KEPT,
  recallAnswer,
  sameSetting,
  storeAnswer,
  storedAnswer,
} from "./saved_answers.js";

const REDRAW_MS = 250;

/**
 * @param {Session} session @param {any} context Jupyter's, for the open notebook, if there is one.
 * @param {string} id The widget's. @param {string} oldPlace Where earlier releases kept answers.
 * @param {AbortSignal} signal
 */
export function keepInNotebook(session, context, id, oldPlace, signal) {
  const file = notebookFile(context); // for every explorer, since a run may stop before the exercise
  const placeNow = () => (file ? `notebook:${file.path}` : oldPlace);
  let place = placeNow();
  let recalled = false;
  let [spared, drawn, timer] = [session.about.kept?.time, 0, 0];
  /** @type {Answer | undefined} what the notebook holds */
  let held;
  /** @type {Answer | undefined} */
  let spare;
  let inCell = false;

  /** @param {Answer} answer */
  function keepInCells(answer) {
    const cells = file?.ready ? file.cellsShowing(id) : [];
    inCell = cells.length > 0;
    if (!file || !inCell) return;
    held = file.answerIn(cells[0], answer.exercise);
    if (!recalled) {
      recalled = true;
      if (held && held.time > answer.time) return recallAnswer(session, held);
    }
    if (!answer.time || session.coming) return;
    for (const cell of cells)
      if (file.answerIn(cell, answer.exercise)?.time !== answer.time) file.write(cell, answer);
    held = answer;
  }

  /** @param {Answer} answer */
  function keepSpare(answer) {
    if (place !== placeNow()) {
      const moving = storedAnswer(place, answer); // the notebook has been renamed
      if (moving && storeAnswer(placeNow(), moving)) dropAnswer(place, answer);
      place = placeNow();
    }
    const spares = [place, oldPlace].flatMap((where) => {
      const found = storedAnswer(where, answer);
      if (found && held && sameSetting(found, held) && file?.isSaved(held)) {
        dropAnswer(where, answer);
        return [];
      }
      return found ?? [];
    });
    const latest = Math.max(answer.time, held?.time ?? 0);
    spare = spares.sort((a, b) => b.time - a.time).find(({ time }) => time > latest);
    // An answer that has only come back from the notebook must not replace a later spare.
    if (answer.time && answer.time !== spared && !spare && !file?.isSaved(answer)) {
      spared = answer.time;
      storeAnswer(place, answer);
    }
  }

  /** The notebook's stored picture follows the answer. @param {Answer} answer */
  function keepPicture({ time }) {
    if (timer || time === drawn || (file && !inCell)) return;
    timer = setTimeout(() => {
      timer = 0;
      if (signal.aborted || !session.settled) return;
      drawn = session.about.kept?.time ?? 0;
      session.tell({ kind: "redraw", id: null });
    }, REDRAW_MS);
  }

  /** @param {Answer} offered @returns {Keeping} */
  function offer(offered) {
    const when = new Date(offered.time).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const decline = () => {
      for (const where of [place, oldPlace]) dropAnswer(where, offered);
      look();
    };
    return {
      words: `This browser has an answer from ${when}, which is not in this notebook: ${inWords(session.plan, offered.setting)}.`,
      actions: [
        ["It is mine: use it", () => moveToAnswer(session, offered)],
        ["Delete it", decline],
      ],
    };
  }

  session.keeping = () => {
    if (!session.about.kept || session.coming || (file && !file.ready)) return { words: "" };
    if (session.phase !== "rest") return { words: NOT_YET_KEPT };
    if (spare) return offer(spare);
    if (file && inCell) {
      if (!held) return { words: "" };
      const setting = inWords(session.plan, held.setting);
      if (file.isSaved(held))
        return { words: `Your answer is saved in this notebook: ${setting}.` };
      return { words: `Your answer is not saved yet: ${setting}. Save the notebook to keep it.` };
    }
    if (!session.about.kept.time) return { words: "" };
    const words = "This page cannot save your answer. To save it, put this in the cell and run it:";
    return { words, code: session.shown.code };
  };

  let [seen, said] = ["", ""];
  function look() {
    const answer = session.about.kept;
    if (!answer) return;
    keepInCells(answer);
    keepSpare(answer);
    keepPicture(answer);
    const now = JSON.stringify(session.keeping());
    if (said === now) return;
    said = now;
    session.changed();
  }
  // Not at every frame of a drag.
  function lookIfNew() {
    const now = `${session.about.kept?.time} ${session.settled} ${session.coming}`;
    if (seen === now) return;
    seen = now;
    look();
  }
  session.addEventListener("change", lookIfNew, { signal });
  file?.addEventListener("change", look, { signal });
  lookIfNew();
}
