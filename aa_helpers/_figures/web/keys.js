// Keys pressed in a figure. In Jupyter, a letter would cut the cell or turn it into text.

/** Shortcuts such as Ctrl+S and Shift+Enter still reach Jupyter.
 * @param {HTMLElement} root @param {AbortSignal} signal */
export function keepPlainKeys(root, signal) {
  root.tabIndex = -1; // so that a click on the picture brings the focus here, and not to the cell
  /** @param {KeyboardEvent} event */
  function pressed({ key, ctrlKey, metaKey, altKey, shiftKey }) {
    const types = key.length === 1 || (key === "Enter" && !shiftKey);
    root.toggleAttribute("data-lm-suppress-shortcuts", types && !ctrlKey && !metaKey && !altKey);
  }
  window.addEventListener("keydown", pressed, { capture: true, signal }); // before Jupyter looks
}
