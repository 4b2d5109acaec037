// Keeping a slider exercise's answer in this browser. saved_answers.py reads what is stored.

/** @import { Session } from "./session.js" */

/** @param {Session} session @param {string} place The notebook or the page. */
export function keepAnswers(session, place) {
  let [key, seen] = ["", ""];
  function look() {
    const { kept } = session.about;
    if (!kept || seen === JSON.stringify(kept)) return;
    const first = !key;
    [key, seen] = [`aa-answer ${place} ${kept.exercise} ${kept.opened}`, JSON.stringify(kept)];
    try {
      const stored = localStorage.getItem(key);
      if (first && stored && stored !== seen) session.request({ kind: "recall", record: stored });
      else if (kept.time) localStorage.setItem(key, seen);
    } catch {
      session.forgetful = true;
    }
  }
  session.addEventListener("change", look);
  look();
}
