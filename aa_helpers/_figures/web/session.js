// The browser's copy of one explorer's values and scenes, shared by every display of that explorer.
// It exchanges messages with service.py.
//
// Python holds the current values. The "wanted" values are those values, with any changes that
// Python has not yet confirmed. Each scene is cached under its own setting, so a scene that arrives
// late cannot be mistaken for the current one.

/** @import { Keeping, Plan, Predicted, Reply, Rest, Scene, Send, Setting, Value } from "./types.js" */
import { Aim } from "./prefetch.js";
import { Requests } from "./requests.js";
import { Store } from "./store.js";
import { decode } from "./wire.js";

const BATCH = 12;
const IN_FLIGHT = { resting: 2, moving: 3 };
const AHEAD_BYTES = 2.5e6; // fetched for a resting hand, at most
const AHEAD_BATCHES = 48;
const SETTLE_MS = 220;
const FRAME_MS = 20;
const ENOUGH_MS = 100; // of the path ahead, already in hand

export class Session extends EventTarget {
  /** @type {Setting} changes not yet sent */
  #held = {};
  /** @type {Setting} the inputs that are in the hand, which nothing else may move */
  #gripped = {};
  /** @type {string[]} the inputs of the last change */
  #latest = [];
  #aim = new Aim({});
  #allowance = { bytes: 0, batches: 0 };
  #delay = 60;
  #batch = BATCH; // as many scenes as Python has lately managed at once
  #timer = 0;
  #requests;
  #store;
  #atRest;
  /** @type {Scene[]} */
  pins = [];
  /** @type {Setting[]} where a demonstration has been */
  earlier = [];
  /** @type {number | null} */
  progress = null;
  trouble = "";
  absent = ""; // why Python cannot answer yet, in words
  uncovered = false;
  /** @type {Predicted | null} */
  predicted = null;
  /** @type {() => Keeping} set by whatever keeps an exercise's answer */
  keeping = () => ({ words: "" });
  onPaper = false;

  /** @param {Plan} plan @param {Rest} about @param {ArrayBufferView} data @param {Send} send */
  constructor(plan, about, data, send) {
    super();
    this.plan = plan;
    this.about = about;
    this.#requests = new Requests(send, () => this.#update());
    this.#store = new Store(plan.inputs);
    this.shown = this.#atRest = decode(data)[0];
    this.#store.add(this.shown);
  }

  /** @returns {Setting} */
  get wanted() {
    const sent = this.#requests.waiting.map(({ changes }) => changes);
    return Object.assign({}, this.#atRest.setting, ...sent, this.#held, this.#gripped);
  }

  get covered() {
    return this.about.question !== null && !this.uncovered && !this.onPaper;
  }

  /** Those of the earlier scenes that are in hand. */
  get before() {
    return this.earlier.flatMap((setting) => this.#store.get(setting) ?? []);
  }

  /** @returns {"silent" | "moving" | "waiting" | "rest"} */
  get phase() {
    if (this.#requests.silent) return "silent";
    if (this.#requests.waiting.some(({ kind }) => kind !== "ask")) return "waiting";
    return Object.keys(this.#held).length ? "moving" : "rest";
  }

  /** What is on its way to replace the picture, in words. */
  get coming() {
    return this.#requests.waiting.findLast(({ coming }) => coming)?.coming ?? "";
  }

  /** Nothing is in the hand, and Python has confirmed every change. */
  get settled() {
    return this.phase === "rest" && !Object.keys(this.#gripped).length;
  }

  /** Python is not there yet. Hold the changes, and show stored scenes. @param {string} why */
  waitForPython(why) {
    this.#requests.patient = true;
    this.absent = why;
    this.changed();
  }

  resume() {
    this.absent = "";
    this.#commit();
  }

  /** Take scenes that were computed beforehand. @param {DataView} data */
  keep(data) {
    for (const scene of decode(data)) this.#store.add(scene);
    this.#update();
  }

  /** These changes are about to be made, in this order. @param {Setting[]} frames */
  prepare(frames) {
    this.#aim = new Aim({}, frames);
    this.#allowance = { bytes: AHEAD_BYTES, batches: AHEAD_BATCHES };
    this.#prefetch();
  }

  /** The hand is on these inputs: prepare their scenes. @param {Record<string, Value[]>} stops */
  aim(stops) {
    if (Object.keys(stops).join() !== this.#aim.names.join() || !this.#aim.moving) {
      this.#aim = new Aim(stops);
    }
    this.#allowance = { bytes: AHEAD_BYTES, batches: AHEAD_BATCHES };
    this.#prefetch();
  }

  /** The hand has gone elsewhere, and may need Python there. */
  relax() {
    if (!this.#aim.script.length) this.#allowance.batches = Math.min(this.#allowance.batches, 1);
  }

  /**
   * Follow the hand. Python is told once it pauses, or at `settle`.
   * @param {Setting} changes @param {boolean} [gripped] The hand holds on until `settle`.
   */
  move(changes, gripped) {
    const before = this.wanted;
    if (Object.entries(changes).every(([name, value]) => before[name] === value)) return;
    Object.assign(this.#held, changes);
    this.#latest = Object.keys(changes);
    if (gripped) Object.assign(this.#gripped, changes);
    this.#aim.follow(this.wanted);
    this.#allowance = { bytes: AHEAD_BYTES, batches: AHEAD_BATCHES };
    this.trouble = "";
    clearTimeout(this.#timer);
    // Nothing is prepared for a reader's own problem, so a key must not wait for a pause as well.
    const pause = this.plan.own && !this.#requests.waiting.length ? 0 : SETTLE_MS;
    if (!(gripped && this.plan.own)) this.#timer = setTimeout(() => this.#commit(), pause);
    this.#update();
  }

  /** The hand has let go, or has jumped to these values. @param {Setting} [changes] */
  settle(changes) {
    const [gripped, atRest] = [Object.entries(this.#gripped), this.#atRest.setting];
    const overruled = gripped.filter(([name, value]) => atRest[name] !== value);
    // Typed text on its way to Python may yet move anything, and the last action must win.
    const unsure = this.#requests.waiting.some(
      (request) => request.kind !== "ask" && !request.changes,
    );
    const wanted = unsure ? {} : this.wanted;
    const news = Object.entries(changes ?? {}).filter(([name, value]) => wanted[name] !== value);
    if (changes) this.#latest = Object.keys(changes);
    Object.assign(this.#held, Object.fromEntries([...overruled, ...news]));
    this.#gripped = {};
    this.#commit();
  }

  /**
   * Send what only Python can read: typed text, the last piece of a file, a wish to save.
   * @param {{kind: string} & Record<string, unknown>} message
   * @param {(words: string) => void} [refused] @param {ArrayBuffer} [data]
   */
  request(message, refused, data) {
    this.settle();
    this.#commit(true);
    this.trouble = "";
    this.#requests.request(message, { refused }, data);
    this.changed();
  }

  /**
   * Go to a stored setting, which only Python can read.
   * @param {{kind: string} & Record<string, unknown>} message @param {string} coming Said until then.
   */
  restore(message, coming) {
    this.#commit(true);
    this.#requests.request(message, { coming });
    this.changed();
  }

  /** Find the way to a link's setting. @param {string} query @param {(frames: Setting[]) => void} go */
  follow(query, go) {
    this.dispatchEvent(new Event("link"));
    const stored = this.plan.links?.[query];
    if (stored && this.absent) return this.settle(stored);
    this.settle();
    this.#commit(true);
    this.trouble = "";
    const from = this.#store.key(this.wanted);
    /** A hand that has moved since then has the last word. @param {Setting[]} frames */
    const routed = (frames) => from === this.#store.key(this.wanted) && go(frames);
    this.#requests.request({ kind: "link", query }, { routed });
    this.changed();
  }

  /** @param {Record<string, unknown>} message @param {ArrayBuffer} [data] */
  tell(message, data) {
    this.#requests.tell(message, data);
  }

  pin() {
    this.settle();
    this.pins = [...this.pins, this.shown].slice(-this.plan.pins);
    this.tell({ kind: "pin", id: null, setting: this.shown.setting });
    this.changed();
  }

  /** @param {Reply} reply @param {DataView} data */
  receive(reply, data) {
    const request = this.#requests.heard("id" in reply ? reply.id : null);
    this.progress = reply.kind === "progress" ? reply.fraction : null;
    if (reply.kind === "rest") {
      if (this.plan.own || reply.task !== this.about.task) this.#store.clear();
      if (reply.question !== this.about.question) [this.uncovered, this.predicted] = [false, null];
      this.about = reply;
      this.#atRest = decode(data)[0];
      this.#store.add(this.#atRest);
    } else if (reply.kind === "scenes" && request) {
      const scenes = decode(data);
      for (const scene of scenes) this.#store.add(scene);
      const cutShort = scenes.length < (request.keys?.length ?? 0);
      this.#batch = cutShort ? Math.max(scenes.length, 2) : Math.min(this.#batch + 1, BATCH);
      this.#delay += (Math.min(performance.now() - request.sent, 400) - this.#delay) / 3;
      this.#allowance.bytes -= data.byteLength;
    } else if (reply.kind === "refused" && request) {
      this.trouble = reply.words;
      this.#allowance.batches = -1;
      request.refused?.(reply.words);
    } else if (reply.kind === "route") {
      request?.routed?.(reply.frames);
    } else if (reply.kind === "file" && request) {
      this.dispatchEvent(new CustomEvent("file", { detail: { name: reply.name, data } }));
    }
    this.#update();
  }

  changed() {
    this.dispatchEvent(new Event("change"));
  }

  close() {
    clearTimeout(this.#timer);
    this.#requests.close();
    this.#store.clear();
  }

  /** @param {boolean} [urgent] Something is to follow that must not overtake these changes. */
  #commit(urgent) {
    clearTimeout(this.#timer);
    const changes = this.#held;
    if (Object.keys(changes).length && (urgent || !this.absent)) {
      this.#held = {};
      this.trouble = "";
      this.#requests.request({ kind: "move", changes }, { changes });
    }
    this.#update();
  }

  #update() {
    const [wanted, store] = [this.wanted, this.#store];
    const resting = store.key(wanted) === store.key(this.#atRest.setting);
    const exact = resting ? this.#atRest : store.get(wanted);
    if (exact) this.shown = exact;
    else if (this.absent) this.shown = this.#lastMoveAlone(wanted);
    else if (this.plan.own) this.shown = this.#atRest;
    else this.shown = store.nearest(wanted, this.#aim.names, this.shown);
    this.#prefetch();
    this.changed();
  }

  /** Stored scenes leave the start by one control, so earlier moves must wait for Python.
   * @param {Setting} wanted */
  #lastMoveAlone(wanted) {
    const alone = { ...this.plan.start };
    for (const name of this.#latest) alone[name] = wanted[name];
    return this.#store.nearest(alone, this.#latest, this.shown);
  }

  #prefetch() {
    const [requests, store, wanted] = [this.#requests, this.#store, this.wanted];
    if (this.plan.own || requests.silent || this.absent || this.#allowance.batches < 0) return;
    const asked = () => requests.waiting.filter(({ kind }) => kind === "ask");
    const taken = new Set(asked().flatMap(({ keys }) => keys));
    /** @param {Setting[]} settings @param {boolean} urgent */
    const ask = (settings, urgent) =>
      requests.request(
        { kind: "ask", settings },
        { keys: settings.map((s) => store.key(s)), urgent },
      );
    /** @param {Setting} setting */
    const claim = (setting) =>
      !store.get(setting) && !taken.has(store.key(setting)) && taken.add(store.key(setting));

    // After a jump, the one scene goes alone, and nothing competes with it until it is here.
    if (!this.#aim.moving) {
      if (asked().some(({ urgent }) => urgent)) return;
      if (this.phase === "moving" && claim(wanted)) return ask([wanted], true);
      if (this.phase === "waiting") return;
    }
    const pace = Math.max(FRAME_MS, this.#delay / (IN_FLIGHT.resting * this.#batch));
    const candidates = this.#aim.settingsToPrefetch(wanted, this.#delay, pace);
    let known = 0;
    while (asked().length < IN_FLIGHT[this.#aim.moving ? "moving" : "resting"]) {
      if (this.#allowance.bytes <= 0 || this.#allowance.batches === 0) return;
      const settings = [];
      while (settings.length < this.#batch) {
        const { value } = candidates.next();
        if (!value) break;
        if (claim(value)) settings.push(value);
        // Every message costs Jupyter a repaint, so a few large ones are best.
        else if (this.#aim.moving && !settings.length && ++known * pace > ENOUGH_MS) return;
      }
      if (!settings.length) return;
      this.#allowance.batches--;
      ask(settings, false);
    }
  }
}
