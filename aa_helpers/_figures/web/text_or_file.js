// A box for a value that a reader types, or uploads as a file.

/** @import { Input } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button, element, menuOf, setShown, setText } from "./dom.js";

const PIECE_BYTES = 4e6;

/** @param {Session} session @param {Input} input @param {AbortSignal} signal */
export function textOrFilePart(session, input, signal) {
  const { name, limit = 0, labels = { box: "", menu: "" } } = input;
  const box = element("textarea", { rows: "3", "aria-label": labels.box, spellcheck: "false" });
  const picker = element("input", { type: "file", hidden: "" });
  const origin = element("span", { class: "aa-origin" });
  const menu = menuOf({ "aria-label": labels.menu }, [], signal);
  menu.addEventListener("change", () =>
    session.request({ kind: "choose", input: name, name: menu.value }),
  );

  /** @param {string} kind @param {Blob} content @param {string} file */
  async function upload(kind, content, file) {
    if (content.size > limit) {
      session.trouble = `${file} is too large: the limit is ${limit / 1e6} MB.`;
      return session.changed();
    }
    const bytes = await content.arrayBuffer();
    for (let offset = 0, last = false; !last; offset += PIECE_BYTES) {
      last = offset + PIECE_BYTES >= bytes.byteLength;
      const message = { kind: "upload", input: name, file, offset, last, typed: kind === "typed" };
      const piece = bytes.slice(offset, offset + PIECE_BYTES);
      if (last) session.request(message, undefined, piece);
      else session.tell({ ...message, id: null }, piece);
    }
  }
  picker.addEventListener("change", () => {
    for (const file of picker.files ?? []) upload("file", file, file.name);
    picker.value = ""; // so that the same file can be sent again
  });
  const actions = [
    button("Use what I typed", () => upload("typed", new Blob([box.value]), "The text")),
    button("Upload a file", () => picker.click()),
  ];
  const row = element("div", { class: "aa-actions" }, ...actions, picker, menu, origin);

  /** @type {unknown} */
  let shown;
  function update() {
    const { setting, written, notes, menus } = session.shown;
    if (setting[name] === shown) return;
    shown = setting[name];
    if (written[name]) box.value = written[name]; // after an upload, what was typed is kept
    box.classList.toggle("aa-unused", !written[name]);
    setText(origin, notes[name]);
    const { names, chosen } = menus[name];
    menu.replaceChildren(...names.map((value) => element("option", { value }, value)));
    menu.value = chosen;
    setShown(menu, names.length);
  }
  return { node: element("div", { class: "aa-text-or-file" }, box, row), update };
}
