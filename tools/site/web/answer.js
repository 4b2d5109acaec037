// Keeping an exercise's answer on the web site, where the reader's copy is their browser.

/** @import { Answer } from "../../../aa_helpers/_figures/web/types.js" */
/** @import { Session } from "../../../aa_helpers/_figures/web/session.js" */
import {
  inWords,
  moveToAnswer,
  NOT_YET_KEPT,
  recallAnswer,
  sameSetting,
  storeAnswer,
  storedAnswer,
} from "../../../aa_helpers/_figures/web/saved_answers.js";
import { leaveLink, linkedFigure } from "./link.js";
import { changeLesson, lessonOnShow } from "./progress.js";

/**
 * @param {Session} session @param {number} figure Its place on the page.
 * @param {boolean} linked A link sets it. Nothing is kept until the reader leaves that setting.
 */
export function keepInBrowser(session, figure, linked) {
  const [place, lesson] = [location.pathname, lessonOnShow()];
  const blank = /** @type {Answer} */ (session.about.kept);
  let own = storedAnswer(place, blank);
  let [visiting, refused, seen] = [linked, false, 0];

  function leave() {
    visiting = false;
    if (linkedFigure() === `${figure + 1}`) leaveLink();
  }

  /** @param {Answer} answer */
  function keep(answer) {
    if (answer.time !== own?.time) {
      refused = !storeAnswer(place, answer);
      if (!refused) own = answer;
      leave();
    }
    if (refused) return;
    const right = session.shown.feedback?.state === "right";
    changeLesson(lesson, (visit) => {
      visit.solved = visit.solved.filter((exercise) => exercise !== answer.exercise);
      if (right) visit.solved.push(answer.exercise);
    });
  }

  function look() {
    const answer = session.about.kept;
    if (!answer?.time || answer.time === seen || session.phase !== "rest") return;

    if (!seen && own && sameSetting(answer, own)) visiting = false; // a link to their own answer
    seen = answer.time;
    if (visiting) return;
    keep(answer);
    session.changed();
  }

  function goBack() {
    own = storedAnswer(place, blank);
    leave();
    moveToAnswer(session, own ?? blank);
  }

  function adopt() {
    leave();
    seen = 0;
    look();
    session.changed();
  }

  session.keeping = () => {
    const setting = own && inWords(session.plan, own.setting);
    if (visiting) {
      const safe = own ? ` Your own answer is safe: ${setting}.` : "";
      const words = `This figure was opened by a link, so it is not kept as your answer.${safe}`;
      /** @type {[string, () => void][]} */
      const actions = [[own ? "Go back to my answer" : "Start my own answer", goBack]];
      if (session.about.kept?.time) actions.push(["Keep this as my answer", adopt]);
      return { words, actions };
    }
    if (session.coming) return { words: "" };
    if (session.phase !== "rest") return { words: NOT_YET_KEPT };
    if (refused) return { words: "This answer is not kept: the browser's storage is full or off." };
    return { words: own ? `This browser keeps your answer: ${setting}.` : "" };
  };

  session.addEventListener("change", look);
  if (own && !linked) recallAnswer(session, own);
}
