// The row of tools: presets, Reset, Pin, Copy as code and Save.

/** @import { Scene } from "./types.js" */
/** @import { Session } from "./session.js" */
import { button, element, menuOf, onKey, setShown, setText } from "./dom.js";

/**
 * A menu whose first line is its name.
 * @param {string} name @param {string[]} choices @param {AbortSignal} signal
 * @param {(index: number) => void} chosen
 */
function toolMenu(name, choices, signal, chosen) {
  const menu = menuOf({ "aria-label": name }, [`${name}…`, ...choices], signal);
  menu.options[0].hidden = true;
  menu.addEventListener("change", () => chosen(menu.selectedIndex - 1));
  return menu;
}

/**
 * On a closed menu, an arrow or a letter chooses a line at once. That is too soon for a download.
 * @param {HTMLSelectElement} menu @param {KeyboardEvent} event
 */
function openInsteadOfChoosing(menu, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (!/^(Arrow.*|Page.*|Home|End|\S)$/.test(event.key)) return;
  event.preventDefault();
  menu.showPicker?.();
}

/** @param {Session} session @param {AbortSignal} signal @param {HTMLElement[]} extras */
export function toolsPart(session, signal, extras) {
  const { plan } = session;
  const names = plan.presets.map(([name]) => name);
  const presets = toolMenu("Presets", names, signal, (i) => session.settle(plan.presets[i][1]));
  setShown(presets, names.length);
  const formats = plan.formats.map((format) => format.toUpperCase());
  const save = toolMenu("Save", formats, signal, (i) => {
    const { pins, covered } = session;
    save.selectedIndex = 0;
    session.request({ kind: "save", format: plan.formats[i], pins: pins.length, covered });
  });
  onKey(save, (event) => openInsteadOfChoosing(save, event), signal);
  const pinButton = button(
    "Pin",
    () => session.pin(),
    "Keep a faded copy of these curves, for comparison",
  );
  const unpin = button("Unpin", () => {
    pinButton.focus(); // this button is about to go
    session.pins = [];
    session.changed();
  });
  const pinned = element("span", { class: "aa-pinned" });
  const code = element("code", { class: "aa-code" });
  /** @type {string | null} */
  let copied = null;
  const copy = button("Copy as code", async () => {
    copied = session.shown.code;
    session.changed();
    // A page that may not use the clipboard still shows the code, selected.
    await Promise.resolve()
      .then(() => navigator.clipboard.writeText(session.shown.code))
      .then(
        () => setText(copy, "Copied"),
        () => getSelection()?.selectAllChildren(code),
      );
  });
  const node = element(
    "div",
    { class: "aa-tools" },
    presets,
    button("Reset", () => session.settle(plan.start)),
    pinButton,
    unpin,
    pinned,
    ...extras,
    copy,
    save,
  );

  /** @param {Event} event */
  function download(event) {
    const { name, data } = /** @type {CustomEvent} */ (event).detail;
    event.stopImmediatePropagation(); // one file, however many views there are
    const href = URL.createObjectURL(new Blob([data]));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  session.addEventListener("file", download, { signal });

  /** How a ghost differs from the picture. @param {Scene} pin */
  const difference = ({ setting, written }) =>
    plan.inputs
      .filter(({ name }) => setting[name] !== session.shown.setting[name])
      .map(({ name, label, kind }) =>
        kind === "textOrFile" ? label : `${label} = ${written[name]}`,
      )
      .join(", ") || "this one";

  function update() {
    const { shown, pins } = session;
    const wanted = session.phase === "silent" ? shown.setting : session.wanted;
    const matches = plan.presets.map(([, setting]) =>
      Object.entries(setting).every(([name, value]) => wanted[name] === value),
    );
    if (!matches[presets.selectedIndex - 1]) {
      const index = matches.indexOf(true) + 1;
      if (presets.selectedIndex !== index) presets.selectedIndex = index;
    }
    setShown(unpin, pins.length);
    setText(pinned, pins.length ? `Ghosts: ${pins.map(difference).join("; ")}` : "");
    if (copied !== shown.code) {
      copied = null;
      setText(copy, "Copy as code");
    }
    setText(code, copied ?? "");
    setShown(code, copied);
  }
  return { node, code, update };
}
