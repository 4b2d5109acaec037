// Formats and restores a slider exercise's answer, and stores it in the browser's localStorage.
//
// saved_answers.py writes the records, and checks each record that is read back.

/** @import { Answer, Plan } from "./types.js" */
/** @import { Session } from "./session.js" */

export const ANSWER_KEY = "aa-answer ";
export const NOT_YET_KEPT = "Your last move has not been recorded yet.";

/** Whether it has the shape of an answer that a reader gave. @param {any} record */
export const isAnswer = (record) =>
  typeof record?.exercise === "string" && record.time > 0 && record.setting instanceof Object;

/** @param {Answer} one @param {Answer} other */
export const sameSetting = (one, other) =>
  Object.entries(one.setting).every(([name, text]) => other.setting[name] === text);

/** @param {Plan} plan @param {Record<string, string>} texts By the name of the input. */
export function inWords(plan, texts) {
  return plan.inputs
    .filter(({ name }) => name in texts)
    .map(({ name, label, kind, stops, written }) => {
      const text = `${texts[name]}`.slice(0, 60);
      const stop = kind === "slider" ? stops.indexOf(text === "inf" ? null : Number(text)) : -1;
      return `${label} = ${written[stop] ?? text}`;
    })
    .join(", ");
}

/** @param {Session} session @param {Answer} answer */
export function recallAnswer(session, answer) {
  const coming = `Loading your answer: ${inWords(session.plan, answer.setting)}.`;
  session.restore({ kind: "recall", record: JSON.stringify(answer) }, coming);
}

/** Set the controls as a stored answer has them. It counts as the reader's move.
 * @param {Session} session @param {Answer} answer */
export function moveToAnswer(session, { setting }) {
  const coming = `Loading your answer: ${inWords(session.plan, setting)}.`;
  session.restore({ kind: "type", texts: setting }, coming);
}

/** @param {string} place A notebook or a page. @param {Answer} answer Any, for this exercise. */
const keyOf = (place, { exercise, opened }) => `${ANSWER_KEY}${place} ${exercise} ${opened}`;

/** @param {string} place @param {Answer} like @returns {Answer | null} */
export function storedAnswer(place, like) {
  try {
    const stored = JSON.parse(localStorage.getItem(keyOf(place, like)) ?? "null");
    return isAnswer(stored) && stored.version === like.version ? stored : null;
  } catch {
    return null;
  }
}

/** False if the storage is full or blocked. @param {string} place @param {Answer} answer */
export function storeAnswer(place, answer) {
  try {
    localStorage.setItem(keyOf(place, answer), JSON.stringify(answer));
    return true;
  } catch {
    return false;
  }
}

/** @param {string} place @param {Answer} like */
export function dropAnswer(place, like) {
  if (storedAnswer(place, like)) localStorage.removeItem(keyOf(place, like));
}
