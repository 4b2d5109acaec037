// The reader's progress, kept in this browser's storage. docs/running.md has the format.

/** @import { Predicted } from "../../../aa_helpers/_figures/web/types.js" */
/** @import { Session } from "../../../aa_helpers/_figures/web/session.js" */
import { ANSWER_KEY } from "../../../aa_helpers/_figures/web/saved_answers.js";

/**
 * @typedef {object} Visit
 * @property {{id: string, title: string} | null} section  Where the reader stopped.
 * @property {string[]} solved
 * @property {Record<string, Predicted>} guesses  The predictions, by figure and question.
 *
 * @typedef {{version: number, last: string, lessons: Record<string, Visit>}} ReaderProgress
 */

const PROGRESS_VERSION = 1;
const FOLDER = new URL("..", import.meta.url).pathname; // one host may have several sites
const PROGRESS_KEY = `aa-progress ${FOLDER}`;

/** It tells of each change. */
export const progressNews = new EventTarget();

/** The name of the lesson, or "" on any other page. */
export function lessonOnShow() {
  const name = document.querySelector("[data-figures]")?.getAttribute("data-figures") ?? "";
  return /^\d/.test(name) ? name : "";
}

/** As much of it as has the right shape. @param {any} stored @returns {Visit} */
function asVisit(stored) {
  const { section, solved, guesses } = stored ?? {};
  return {
    section: typeof section?.id === "string" && typeof section.title === "string" ? section : null,
    solved: Array.isArray(solved) ? solved : [],
    guesses: Object.fromEntries(
      Object.entries(guesses ?? {}).filter(([, guess]) => typeof guess?.words === "string"),
    ),
  };
}

/** Null if a later release wrote it, which is left alone. @returns {ReaderProgress | null} */
export function readProgress() {
  /** @type {any} */
  let stored;
  try {
    stored = JSON.parse(localStorage.getItem(PROGRESS_KEY) ?? "null");
  } catch {
    stored = null; // it is damaged, or the storage is blocked
  }
  if (stored?.version > PROGRESS_VERSION) return null;
  const visits = Object.entries(stored?.lessons ?? {});
  const lessons = Object.fromEntries(visits.map(([name, visit]) => [name, asVisit(visit)]));
  return { version: PROGRESS_VERSION, last: `${stored?.last ?? ""}`, lessons };
}

/** It reads first, since another tab may have written.
 * @param {string} lesson @param {(visit: Visit) => void} change */
export function changeLesson(lesson, change) {
  const progress = readProgress();
  if (!progress || !lesson) return;
  progress.last = lesson;
  progress.lessons[lesson] ??= asVisit(null);
  change(progress.lessons[lesson]);
  try {
    localStorage.setItem(PROGRESS_KEY, JSON.stringify(progress));
  } catch {
    return; // the storage is full or blocked, and the lessons work without it
  }
  progressNews.dispatchEvent(new Event("change"));
}

/** The answers on the site's pages go too. Notebooks in JupyterLite stay. */
export function forgetProgress() {
  for (const key of Object.keys(localStorage)) {
    const isAnswer = key.startsWith(`${ANSWER_KEY}${FOLDER}notebooks/`);
    if (isAnswer || key === PROGRESS_KEY) localStorage.removeItem(key);
  }
}

/** Store the reader's prediction, and show it again on their next visit. @param {Session} session */
export function keepPrediction(session) {
  const { plan, about } = session;
  if (!about.prediction) return;
  const [lesson, key] = [lessonOnShow(), `${plan.name}: ${about.question}`];
  // A lesson asks one question of a figure, and a later release may word it differently.
  const made = Object.entries(readProgress()?.lessons[lesson]?.guesses ?? {});
  let stored = made.find(([asked]) => asked.startsWith(`${plan.name}: `))?.[1];
  if (stored) {
    [session.predicted, session.uncovered] = [stored, true];
    session.changed();
  }
  session.addEventListener("change", () => {
    const { predicted } = session;
    if (!predicted || predicted === stored) return;
    stored = predicted;
    changeLesson(lesson, (visit) => {
      visit.guesses[key] = predicted;
    });
  });
}
