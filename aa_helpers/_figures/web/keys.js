// Keys pressed in a figure. In Jupyter, a letter would cut the cell or turn it into text.

const SUPPRESS = "data-lm-suppress-shortcuts";

/** Shortcuts such as Ctrl+S and Shift+Enter still reach Jupyter.
 * @param {HTMLElement} root @param {AbortSignal} signal */
export function keepPlainKeys(root, signal) {
  const first = { capture: true, signal }; // before Jupyter looks
  /** @param {KeyboardEvent} event */
  function pressed({ target, key, ctrlKey, metaKey, altKey, shiftKey }) {
    if (!(target instanceof Element && root.contains(target))) return;
    const types = key?.length === 1 || (key === "Enter" && !shiftKey); // autofill sends no key
    // On the focused element itself, which the shortcuts match before they look further up.
    target.toggleAttribute(SUPPRESS, types && !ctrlKey && !metaKey && !altKey);
  }
  /** Jupyter cancels every line break in a cell's output. @param {Event} event */
  function typed(event) {
    if (/** @type {Element} */ (event.target).hasAttribute(SUPPRESS)) event.stopPropagation();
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
