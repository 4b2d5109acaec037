// Functions that the tests and the benchmarks use to inspect a page and to time its updates.
//
// This file is loaded before the page's own scripts.

let lastKey = 0;
addEventListener("keydown", ({ timeStamp }) => (lastKey = timeStamp), true);

/** @param {Element} control */
const outputOf = (control) =>
  /** @type {HTMLElement} */ (control.closest(".aa-explorer, .jp-Cell-outputArea"));

/**
 * Call back whenever a new picture has been put on the page: ours, or an image from `interact`.
 * @param {Element} control @param {() => void} seen
 */
function watchPictures(control, seen) {
  const [output, observer] = [outputOf(control), new MutationObserver(seen)];
  observer.observe(output, { subtree: true, attributeFilter: ["data-shows"] });
  output.addEventListener("load", seen, true);
  return () => {
    observer.disconnect();
    output.removeEventListener("load", seen, true);
  };
}

/** @param {Element} control */
function checksum(control) {
  let sum = 0;
  for (const canvas of outputOf(control).querySelectorAll("canvas")) {
    if (!canvas.closest(".aa-stage")) continue;
    // Through a copy, because reading a canvas changes how the browser paints on it.
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    pen?.drawImage(canvas, 0, 0);
    const data = pen?.getImageData(0, 0, canvas.width, canvas.height).data.buffer;
    for (const pixel of data ? new Int32Array(data) : []) sum = (sum * 31 + pixel) | 0;
  }
  return sum;
}

/**
 * Milliseconds from an action to the first frame with a new picture, or null if none comes.
 * @param {Element} control @param {() => void} action @param {number} patience
 * @returns {Promise<number | null>}
 */
function timed(control, action, patience) {
  return new Promise((resolve) => {
    const stop = watchPictures(control, () => {
      stop();
      requestAnimationFrame(() => resolve(performance.now() - start));
    });
    setTimeout(() => resolve(stop() ?? null), patience);
    const start = performance.now();
    action();
  });
}

/** @param {Element} control @param {string} key @param {number} patience */
function press(control, key, patience) {
  const event = new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true });
  return timed(control, () => control.dispatchEvent(event), patience);
}

/**
 * Milliseconds from the next real key until the browser presents the frame with a new picture.
 * Element Timing gives that moment, for a letter that is put on the page in the same frame.
 * @param {Element} control @returns {Promise<number>}
 */
function keyToPaint(control) {
  const letter = Object.assign(document.createElement("p"), { textContent: "x" });
  letter.setAttribute("elementtiming", "picture");
  letter.style.cssText = "position: fixed; top: 0; z-index: 9999";
  const stop = watchPictures(control, () => stop() ?? document.body.append(letter));
  return new Promise((resolve) => {
    new PerformanceObserver((list, observer) => {
      observer.disconnect();
      letter.remove();
      resolve(list.getEntries()[0].startTime - lastKey);
    }).observe({ type: "element" });
  });
}

/** Count the frames that bring a new picture. Call the result to stop, and get pictures a second.
 * @param {Element} control */
function countPictures(control) {
  let [count, counted] = [0, false];
  const start = performance.now();
  const stop = watchPictures(control, () => {
    if (counted) return;
    [count, counted] = [count + 1, true];
    requestAnimationFrame(() => {
      counted = false;
    });
  });
  return () => stop() ?? (1000 * count) / (performance.now() - start);
}

/** Try every control. @param {HTMLElement} explorer @param {number} patience */
async function workAll(explorer, patience) {
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
  const faults = [];
  for (const control of explorer.querySelectorAll("[type=range], .aa-handle:not([hidden])")) {
    if (control.closest("[hidden]")) continue;
    const range = control instanceof HTMLInputElement ? control : null;
    const atEnd = range ? range.value === range.max : control.ariaValueNow === control.ariaValueMax;
    const sums = [];
    for (const key of atEnd ? ["ArrowLeft", "ArrowRight"] : ["ArrowRight", "ArrowLeft"]) {
      if ((await press(control, key, patience)) === null) break;
      sums.push(checksum(control));
    }
    if (new Set(sums).size < 2) faults.push(`${control.ariaLabel} changes nothing`);
    if (range && range.offsetWidth < 70) faults.push(`${control.ariaLabel} has no room`);
  }
  return faults;
}

/** @param {HTMLElement} slide */
async function overflowing(slide) {
  for (let i = 0; i < 6; i++) await new Promise(requestAnimationFrame);
  const room = slide.getBoundingClientRect();
  const parts = slide.querySelectorAll("h1, h2, p, li, mjx-container, .aa-explorer, .aa-lead");
  const out = [...parts].filter((node) => {
    const box = node.getBoundingClientRect();
    return (
      box.height &&
      (box.top < room.top - 4 || box.bottom > room.bottom + 1 || box.right > room.right + 1)
    );
  });
  const small = [...slide.querySelectorAll(".aa-stage")].filter(
    (stage) => stage.clientHeight < 0.38 * innerHeight,
  );
  return [...out, ...small].map((node) => node.className || node.tagName);
}

Object.assign(window, {
  probe: { checksum, press, keyToPaint, countPictures, workAll, overflowing },
});
