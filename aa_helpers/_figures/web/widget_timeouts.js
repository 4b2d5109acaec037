// Works around two-second timeouts in anywidget and ipywidgets, which a slow computer or network
// can exceed.

const LOOK_AGAIN_MS = 1000;
const LOOKS = 30;

/**
 * anywidget 0.11 then drops every message from Python for good. So go round its gate.
 * @param {any} manager @param {string} id
 */
export async function keepListening(manager, id) {
  if (!manager?.rendermime) return; // only Jupyter's own manager is known to bear this
  const model = await manager.get_model(id);
  const ungated = model && Object.getPrototypeOf(Object.getPrototypeOf(model))._handle_comm_msg;
  if (ungated) model.comm?.on_msg(ungated.bind(model));
}

/**
 * ipywidgets 8 then writes "model not found", and never looks again. So show the explorer
 * beside its still instead.
 * @param {string} id @param {() => HTMLElement} makeView @param {AbortSignal} signal
 */
export function standInForLostViews(id, makeView, signal) {
  let looks = 0;
  const timer = setInterval(() => {
    if (signal.aborted || ++looks > LOOKS) return clearInterval(timer);
    for (const still of document.querySelectorAll(`.aa-still-${id}:first-child`)) {
      const output = still.closest(".jp-OutputArea-child")?.previousElementSibling;
      if (!output?.querySelector(":scope > .jupyter-widgets")) continue;
      const view = makeView();
      still.before(view);
      signal.addEventListener("abort", () => view.remove());
    }
  }, LOOK_AGAIN_MS);
}
