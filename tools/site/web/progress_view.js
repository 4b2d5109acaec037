// Recording the reader's place in a lesson, and showing their progress when they return.

/** @import { ReaderProgress, Visit } from "./progress.js" */
import { button, element } from "../../../aa_helpers/_figures/web/dom.js";
import {
  changeLesson,
  forgetProgress,
  lessonOnShow,
  progressNews,
  readProgress,
} from "./progress.js";

const SCROLL_PAUSE_MS = 300;

/** The sidebar's links to the lessons, by the lesson's name. */
function lessonLinks() {
  /** @type {Map<string, HTMLAnchorElement>} */
  const links = new Map();
  for (const link of document.querySelectorAll("nav.bd-links .toctree-l1 > a")) {
    if (!(link instanceof HTMLAnchorElement)) continue;
    const [, name] = /\/notebooks\/(\d\w+)(\.html)?$/.exec(link.pathname) ?? [];
    if (name) links.set(name, link);
  }
  return links;
}

/** @param {Visit} visit */
const standing = ({ solved }) => (solved.length ? "✓ exercise A solved" : "opened");

function markSidebar() {
  const lessons = readProgress()?.lessons ?? {};
  for (const [name, link] of lessonLinks()) {
    link.querySelector(".aa-mark")?.remove();
    if (lessons[name]) link.append(element("span", { class: "aa-mark" }, standing(lessons[name])));
  }
}

/** A link to where the reader stopped in a lesson.
 * @param {HTMLAnchorElement} lesson @param {Visit} visit */
function linkToStop(lesson, { section }) {
  const here = lesson.pathname === location.pathname;
  const href = `${here ? "" : lesson.pathname}#${encodeURIComponent(section?.id ?? "")}`;
  const title = lesson.firstChild?.textContent?.trim();
  return element("a", { href }, section ? `${title}: ${section.title}` : `${title}`);
}

function forget() {
  if (!confirm("Forget the lessons that you opened, your predictions and your answers?")) return;
  forgetProgress();
  location.replace(new URL("../index.html", import.meta.url)); // a lesson would be noted again
}

/** @param {ReaderProgress} progress */
function summaryOf({ last, lessons }) {
  const links = lessonLinks();
  const opened = [...links].filter(([name]) => lessons[name]);
  if (!opened.length) return null;
  const solved = opened.filter(([name]) => lessons[name].solved.length);
  const items = opened.map(([name, link]) =>
    element("li", {}, linkToStop(link, lessons[name]), ` (${standing(lessons[name])})`),
  );
  const counts = `Lessons opened: ${opened.length} of ${links.size}. Slider exercises solved: ${solved.length}.`;
  const details = element(
    "details",
    { class: "aa-more" },
    element("summary", {}, counts),
    element("ul", {}, ...items),
    element("p", {}, "Only this browser knows this. Nothing is sent anywhere."),
    button("Forget my progress", forget),
  );
  const stopped = links.get(last);
  const onward =
    stopped && lessons[last]
      ? [element("p", {}, "You stopped at ", linkToStop(stopped, lessons[last]), ".")]
      : [];
  return element(
    "aside",
    { class: "aa-progress", "aria-label": "Your progress" },
    ...onward,
    details,
  );
}

/** On the front page, all of it. In a lesson, only the way back to the reader's place. */
function welcome() {
  const [progress, lesson] = [readProgress(), lessonOnShow()];
  const row = document.querySelector("[data-figures]");
  const section = progress?.lessons[lesson]?.section;
  if (progress && !lesson) row?.after(summaryOf(progress) ?? "");
  if (section) {
    const link = element("a", { href: `#${encodeURIComponent(section.id)}` }, section.title);
    row?.prepend(element("span", { class: "aa-stopped" }, "You stopped at ", link, ". "));
  }
  changeLesson(lesson, () => {});
  markSidebar();
}

/** The last heading above the middle of the screen. A look at the top of the page changes nothing. */
function noteSection() {
  const heading = [...document.querySelectorAll("article section > h2")].findLast(
    (each) => each.getBoundingClientRect().top < innerHeight / 2,
  );
  if (!heading?.parentElement) return;
  const title = heading.textContent.replace(/#$/, "").trim();
  const section = { id: heading.parentElement.id, title };
  changeLesson(lessonOnShow(), (visit) => {
    visit.section = section;
  });
}

/** Returns what to call when another page has taken this one's place. */
export function followReader() {
  let timer = 0;
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(noteSection, SCROLL_PAUSE_MS);
  });
  progressNews.addEventListener("change", markSidebar);
  welcome();
  return welcome;
}
