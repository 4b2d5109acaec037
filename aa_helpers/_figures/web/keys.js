// Stops keys pressed inside a figure from triggering Jupyter's one-letter shortcuts, which would
// cut the cell or change it to Markdown.

const SUPPRESS = "data-lm-suppress-shortcuts";

/** Shortcuts such as Ctrl+S and Shift+Enter still reach Jupyter.
 * @param {HTMLElement} root @param {AbortSignal} signal */
export function keepPlainKeys(root, signal) {
  const first = { capture: true, signal }; // before Jupyter looks
  /** @type {Element | null} the focused element, while a plain key is the last one pressed */
  let marked = null;
  /** @param {KeyboardEvent} event */
  function pressed({ target, key, ctrlKey, metaKey, altKey, shiftKey }) {
    const types = key?.length === 1 || (key === "Enter" && !shiftKey); // autofill sends no key
    const plain = types && !ctrlKey && !metaKey && !altKey;
    marked?.removeAttribute(SUPPRESS);
    // Not on the root: a shortcut matches the focused element before it looks further up.
    marked = plain && target instanceof Element && root.contains(target) ? target : null;
    marked?.setAttribute(SUPPRESS, "");
  }
  /** Jupyter cancels every line break in a cell's output. @param {Event} event */
  function typed(event) {
    if (event.target === marked) event.stopPropagation();
  }
  /** Or Jupyter would give the focus to the cell. @param {PointerEvent} event */
  function clicked({ pointerType }) {
    if (pointerType !== "touch" && !root.matches(":focus-within"))
      root.focus({ preventScroll: true });
  }
  root.tabIndex = -1;
  window.addEventListener("keydown", pressed, first);
  root.addEventListener("beforeinput", typed, first);
  root.addEventListener("pointerdown", clicked, first);
}
