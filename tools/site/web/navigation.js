// Going from one lesson to another without a new page, which would have to start Python again.

const { MathJax } = /** @type {any} */ (window);
const SITE = new URL("..", import.meta.url).href;
const LESSON = /^((index|notebooks\/\d\w+)\.html)?$/;
// What differs between two lessons' pages.
const PARTS = ["article", ".prev-next-footer", "nav.bd-links", "#jb-print-docs-body"];

/** @param {{origin: string, pathname: string}} address */
const isLesson = ({ origin, pathname }) => LESSON.test((origin + pathname).replace(SITE, ""));

/** The frame of the page stays, and its relative addresses would go astray. */
function fixAddresses() {
  for (const link of document.links) {
    if (!link.getAttribute("href")?.startsWith("#")) link.setAttribute("href", link.href);
  }
  for (const form of document.forms) form.setAttribute("action", form.action);
}

/** @param {Document} page */
function swapIn(page) {
  for (const once of page.querySelectorAll("article :is(.aa-notice, script, link)")) once.remove();
  MathJax.typesetClear?.();
  for (const part of PARTS) {
    const fresh = page.querySelector(part);
    if (fresh) document.querySelector(part)?.replaceWith(fresh);
  }
  document.title = page.title;
  for (const menu of document.querySelectorAll("dialog")) menu.close();
  const article = /** @type {HTMLElement} */ (document.querySelector("article"));
  article.tabIndex = -1;
  article.focus({ preventScroll: true });
  return article;
}

/** @param {() => Promise<void>} arrived Called with each new lesson in place. */
export function turnPagesInPlace(arrived) {
  /** @type {Map<string, number>} how far each page had been scrolled */
  const left = new Map();
  let [shown, turns] = [location.pathname, 0];

  /** @param {URL} address @param {boolean} followed A link, and not Back or Forward. */
  async function turnTo(address, followed) {
    const turn = ++turns;
    left.set(shown, scrollY);
    const text = await fetch(address).then(
      (reply) => (reply.ok ? reply.text() : ""),
      () => "",
    );
    if (turn !== turns) return;
    const page = new DOMParser().parseFromString(text, "text/html");
    if (!page.querySelector("[data-figures]")) return location.assign(address);
    if (followed) history.pushState(null, "", address);
    shown = address.pathname;
    const article = swapIn(page);
    scrollTo({ top: 0, behavior: "instant" });
    await Promise.all([arrived(), MathJax.typesetPromise?.([article])]);
    if (turn !== turns) return;
    const top = followed ? undefined : left.get(shown);
    if (top) scrollTo({ top, behavior: "instant" });
    else document.getElementById(address.hash.slice(1))?.scrollIntoView({ behavior: "instant" });
  }

  fixAddresses();
  document.head.append(...document.querySelectorAll("article link"));
  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!link || elsewhere || !isLesson(link) || link.pathname === shown) return;
    event.preventDefault();
    turnTo(new URL(link.href), true);
  });
  addEventListener("popstate", () => {
    if (location.pathname === shown) turns++;
    else turnTo(new URL(location.href), false);
  });
}
