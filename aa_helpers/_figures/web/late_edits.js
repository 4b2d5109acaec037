// Keeps a notebook marked as unsaved if it was edited while a save was in progress.
//
// Jupyter itself marks a file as saved when a save ends, even if it was edited after the save
// began.

/** Such an edit leaves the file unsaved, so the next autosave takes it.
 * @param {any} context Jupyter's, for one open file. */
export function keepLateEdits(context) {
  if (context.aaKeepsLateEdits) return;
  context.aaKeepsLateEdits = true;
  let edited = false;
  context.model.contentChanged.connect(() => {
    edited = true;
  });
  context.saveState.connect((/** @type {unknown} */ _, /** @type {string} */ state) => {
    if (state === "started") edited = false;
    if (state === "completed" && edited) context.model.dirty = true;
  });
}
