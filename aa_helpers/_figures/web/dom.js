// Functions that create and update DOM elements. Text is never interpreted as HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {string} words @param {() => void} action @param {string} [title] */
export function button(words, action, title) {
  const made = element("button", { type: "button", ...(title && { title }) }, words);
  made.addEventListener("click", action);
  return made;
}

/**
 * Hear a key before anything else does: Jupyter would take the arrows for moving between cells.
 * @param {HTMLElement} node @param {(event: KeyboardEvent) => void} pressed
 * @param {AbortSignal} signal
 */
export function onKey(node, pressed, signal) {
  const options = { capture: true, signal };
  /** @param {KeyboardEvent} event Seen from here, its target may be the host of a shadow tree. */
  const heard = (event) => event.composedPath()[0] === node && pressed(event);
  window.addEventListener("keydown", heard, options);
}

/** @param {Record<string, string>} attributes @param {string[]} choices @param {AbortSignal} signal */
export function menuOf(attributes, choices, signal) {
  const menu = element(
    "select",
    attributes,
    ...choices.map((words) => element("option", {}, words)),
  );
  onKey(menu, (event) => /^Arrow/.test(event.key) && event.stopPropagation(), signal);
  return menu;
}

// Writing what is already there would still cost the page a layout.

/** @param {Node} node @param {string} words */
export function setText(node, words) {
  if (node.textContent !== words) node.textContent = words;
}

/** @param {Element} node @param {string} name @param {string} value */
export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

/** @param {HTMLElement} node @param {unknown} shown */
export function setShown(node, shown) {
  node.toggleAttribute("hidden", !shown);
}

/** @param {HTMLElement} node @param {import("./types.js").Point} point */
export function setPlace(node, [x, y]) {
  node.style.translate = `${x}px ${y}px`;
}

/**
 * Let a box grow with its text, but not shrink until its width changes, so the page stays still.
 * @param {HTMLElement} node @param {AbortSignal} signal
 */
export function holdHeight(node, signal) {
  let width = 0;
  node.classList.add("aa-held");
  const observer = new ResizeObserver(([{ contentRect }]) => {
    node.style.setProperty(
      "--aa-held",
      `${contentRect.width === width ? contentRect.height : 0}px`,
    );
    width = contentRect.width;
  });
  observer.observe(node);
  signal.addEventListener("abort", () => observer.disconnect());
}
