// An explorer as an anywidget: in Jupyter, in Colab, and in marimo.

/** @import { Send } from "./types.js" */
import { element, setText } from "./dom.js";
import { explorerView } from "./explorer.js";
import { keepInNotebook } from "./notebook_answer.js";
import { Session } from "./session.js";
import { keepListening, standInForLostViews } from "./widget_timeouts.js";

/**
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(event: string, listener: (...given: any[]) => void) => void} on
 * @property {(message: unknown, callbacks?: unknown, buffers?: ArrayBuffer[]) => void} send
 * @property {any} widget_manager
 */

function wakeAdvice() {
  const binder = "If Binder has shut down, open its link again.";
  if (document.querySelector("body[data-voila]")) return `Reload this page. ${binder}`;
  if (!document.querySelector(".jp-Notebook")) return "If no cell is running, run them all again.";
  return `If no cell is running, choose Kernel ▸ Restart Kernel and Run All Cells. ${binder}`;
}

/**
 * Once for the page: anywidget would write it for each widget, and restyle everything each time.
 * @param {string} css @param {ParentNode} home
 */
function addStyles(css, home) {
  const old = home.querySelector("#aa-styles");
  setText(old ?? home.appendChild(element("style", { id: "aa-styles" })), css);
}

// It ends things by returning a function, since Colab's anywidget 0.9 passes no signal.
export default () => {
  /** @type {Session} */
  let session;
  /** @param {Model} model @param {AbortSignal} signal */
  function view(model, signal) {
    const hideStill = element("style", {}, `.aa-still-${model.get("name")} { display: none; }`);
    return element("div", {}, hideStill, explorerView(session, wakeAdvice(), signal));
  }
  return {
    /** @param {{model: Model}} given */
    initialize({ model }) {
      const life = new AbortController();
      /** @type {Send} */
      const send = (message, data) =>
        model.send(JSON.stringify(message), undefined, data && [data]);
      const rest = () => model.get("rest");
      session = new Session(
        JSON.parse(model.get("plan")),
        JSON.parse(rest().message),
        rest().data,
        send,
      );
      model.on("change:rest", () => session.receive(JSON.parse(rest().message), rest().data));
      model.on("msg:custom", (/** @type {string} */ reply, /** @type {DataView[]} */ buffers) =>
        session.receive(JSON.parse(reply), buffers?.[0]),
      );
      const { context } = model.widget_manager ?? {};
      keepInNotebook(session, context, model.get("name"), model.get("place"), life.signal);
      addStyles(model.get("css"), document.head);
      keepListening(model.widget_manager, model.get("name"));
      standInForLostViews(model.get("name"), () => view(model, life.signal), life.signal);
      return () => {
        life.abort();
        session.close();
      };
    },

    /** @param {{model: Model, el: HTMLElement}} given */
    render({ model, el }) {
      const [life, root] = [new AbortController(), el.getRootNode()];
      if (root instanceof ShadowRoot) addStyles(model.get("css"), root); // as in marimo
      el.append(view(model, life.signal));
      return () => life.abort();
    },
  };
};
