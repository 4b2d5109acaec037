// The sliders and menus.

/** @import { Input } from "./types.js" */
/** @import { Session } from "./session.js" */
import { element, menuOf, onKey, setAttribute, setShown, setText } from "./dom.js";
import { playButton } from "./play.js";
import { notchedFrom, notchesFor, positionOf } from "./stops.js";
import { textOrFilePart } from "./text_or_file.js";

const SLIDE_PIXELS = 6;

/** @param {Session} session @param {AbortSignal} signal */
export function inputsPart(session, signal) {
  const node = element("div", { class: "aa-controls" });
  const plain = element("div", { class: "aa-inputs" });
  /** @type {(() => void)[]} */
  const updates = [];
  for (const control of new Set(session.plan.inputs.map((input) => input.control))) {
    const inputs = session.plan.inputs.filter((input) => input.control === control);
    const builders = { slider: sliderPart, menu: menuPart, textOrFile: textOrFilePart };
    const parts = inputs.map((input) => builders[input.kind](session, input, signal));
    updates.push(...parts.map(({ update }) => update));
    let whole = parts[0].node;
    if (inputs.length > 1) {
      const facts = element("div", { class: "aa-facts" });
      const entries = element("div", { class: "aa-entries" }, ...parts.map((part) => part.node));
      const { group = control, columns = 2 } = inputs[0];
      const name = `The ${columns > 1 ? "matrix" : "vector"} ${group}`;
      const about = { class: "aa-matrix", role: "group", "aria-label": name };
      whole = node.appendChild(element("div", about, entries, facts));
      whole.style.setProperty("--aa-columns", `${columns}`);
      // With no facts beside it, it is one of several, which must be small enough to fit together.
      if (!session.shown.notes[control]) {
        whole.classList.add("aa-compact");
        whole.prepend(element("span", { class: "aa-label", "aria-hidden": "true" }, `${group} =`));
      }
      updates.push(() => setText(facts, session.shown.notes[control]));
    } else (inputs[0].kind === "textOrFile" ? node : plain).append(whole);
    let offered = !inputs[0].hidden;
    updates.push(() => {
      offered ||= inputs.some(({ name }) => session.wanted[name] !== session.plan.start[name]);
      setShown(whole, offered);
    });
  }
  node.prepend(plain);
  const update = () => {
    for (const each of updates) each();
  };
  return { node, update };
}

/** With Python gone, a control goes back to what the picture shows.
 * @param {Session} session @param {Input} input */
function standingOf(session, { name }) {
  return (session.phase === "silent" ? session.shown.setting : session.wanted)[name];
}

/** @param {Session} session @param {Input} input @param {AbortSignal} signal */
function sliderPart(session, input, signal) {
  const { name, label, stops } = input;
  const range = element("input", {
    type: "range",
    max: `${stops.length - 1}`,
    "aria-label": label,
  });
  const field = valueField(session, input);
  const caption = element("span", { class: "aa-label", "aria-hidden": "true" }, label);
  const node = element(
    "div",
    { class: "aa-input", "data-input": name },
    caption,
    range,
    field.node,
  );
  if (input.pause) node.insertBefore(playButton(session, input, signal), range);

  let gripped = false;
  /** @type {Touch | null} where a finger came down, for as long as it may be scrolling the page */
  let finger = null;
  const aim = () => session.aim({ [name]: stops });
  const follow = () => finger || session.move({ [name]: stops[range.valueAsNumber] }, gripped);
  const letGo = () => {
    gripped = false;
    session.settle();
  };
  range.addEventListener("pointerenter", (event) => event.buttons || aim());
  range.addEventListener("focus", aim);
  range.addEventListener("pointerdown", () => {
    gripped = true;
    aim();
  });
  range.addEventListener("input", follow);
  range.addEventListener("pointerup", () => {
    const tapped = finger; // a scroll would have cancelled the pointer
    finger = null;
    if (tapped) follow();
  });
  for (const ending of ["pointerup", "pointercancel", "blur"])
    range.addEventListener(ending, letGo);
  /** @param {TouchEvent} event */
  function touched({ type, changedTouches: [now] }) {
    if (type === "touchstart") finger = now;
    else if (type !== "touchmove") {
      finger = null;
      update();
    } else if (finger && gripped) {
      const across = Math.abs(now.clientX - finger.clientX);
      if (across > Math.max(SLIDE_PIXELS, Math.abs(now.clientY - finger.clientY))) finger = null;
      follow();
    }
  }
  for (const type of /** @type {const} */ (["touchstart", "touchmove", "touchend", "touchcancel"]))
    range.addEventListener(type, touched, { passive: true });
  /** @param {KeyboardEvent} event */
  function press(event) {
    const notches = notchesFor(event);
    if (!notches) return;
    event.preventDefault();
    event.stopPropagation();
    aim();
    session.move({ [name]: notchedFrom(stops, standingOf(session, input), notches) });
  }
  onKey(range, press, signal);

  function update() {
    const value = standingOf(session, input);
    const index = Math.round(positionOf(stops, value));
    if (!gripped && range.valueAsNumber !== index) range.valueAsNumber = index;
    const shown = value === session.shown.setting[name] && session.shown.written[name];
    setAttribute(range, "aria-valuetext", shown || input.written[index]);
    field.update();
  }
  return { node, update };
}

/** The value of the picture, which can be typed over.
 * @param {Session} session @param {Input} input */
function valueField(session, { name, label, stops, written }) {
  const node = element("input", {
    type: "text",
    "aria-label": `${label}, exact value`,
    title: "Type an exact value, such as 2/3",
    autocomplete: "off",
    spellcheck: "false",
    maxlength: "60",
  });
  let editing = false;
  /** @type {unknown} the value at which typed text was refused */
  let refusedAt;
  function update() {
    if (refusedAt !== session.shown.setting[name]) refusedAt = undefined;
    setAttribute(node, "aria-invalid", String(refusedAt !== undefined));
    const text = session.shown.written[name];
    if (!editing && refusedAt === undefined && node.value !== text) node.value = text;
  }
  function submit() {
    if (!editing) return;
    const text = node.value;
    [editing, refusedAt] = [false, undefined];
    // Python reads what is typed. Until it is there, one of the slider's own values can be shown.
    const stop = stops.findIndex((value, i) => [`${value}`, written[i]].includes(text.trim()));
    if (session.absent && stop >= 0) session.settle({ [name]: stops[stop] });
    session.request({ kind: "type", texts: { [name]: text } }, () => {
      [node.value, refusedAt] = [text, session.shown.setting[name]];
    });
  }
  node.addEventListener("input", () => {
    editing = true;
  });
  node.addEventListener("focus", () => node.select());
  node.addEventListener("mousedown", (event) => {
    if (node.matches(":focus")) return;
    event.preventDefault(); // or WebKit puts a caret in the selection, and typing adds to the value
    node.focus();
  });
  node.addEventListener("blur", submit);
  node.addEventListener("keydown", (event) => {
    if (event.key === "Escape") [editing, refusedAt, session.trouble] = [false, undefined, ""];
    if (event.key === "Enter") submit();
    if (/^(Enter|Escape)$/.test(event.key) && !event.shiftKey) event.stopPropagation();
    session.changed();
  });
  return { node, update };
}

/** @param {Session} session @param {Input} input @param {AbortSignal} signal */
function menuPart(session, input, signal) {
  const menu = menuOf({}, input.written, signal);
  menu.addEventListener("change", () => session.settle({ [input.name]: menu.selectedIndex }));
  const caption = element("span", { class: "aa-label" }, input.label);
  const update = () => {
    const index = standingOf(session, input) ?? 0;
    if (menu.selectedIndex !== index) menu.selectedIndex = index;
  };
  return {
    node: element("label", { class: "aa-input", "data-input": input.name }, caption, menu),
    update,
  };
}
