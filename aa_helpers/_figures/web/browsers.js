// Supplies AbortSignal.any where it is missing, and shows a warning if the browser is too old.
//
// This plain script runs before the figures, and uses only syntax that old browsers can parse.

(() => {
  // Safari has this only from 17.4, and anywidget needs it as much as we do.
  AbortSignal.any =
    AbortSignal.any ||
    ((signals) => {
      const any = new AbortController();
      for (const signal of signals) {
        if (signal.aborted) any.abort(signal.reason);
        signal.addEventListener("abort", () => any.abort(signal.reason), { signal: any.signal });
      }
      return any.signal;
    });

  const able =
    "DecompressionStream" in window &&
    CSS.supports("color: color-mix(in srgb, red, blue)") &&
    CSS.supports("selector(:has(a))");
  if (able || document.getElementById("aa-old-browser")) return;
  const note = document.createElement("p");
  note.id = "aa-old-browser";
  note.setAttribute("role", "alert");
  note.style.cssText =
    "position:fixed;z-index:9999;left:0;right:0;bottom:0;margin:0;padding:.6em 1em;" +
    "background:#fde9b8;color:#222;visibility:visible";
  note.textContent =
    "This browser is too old for the interactive figures. " +
    "They need Safari 16.4, Chrome 112, Firefox 121 or later.";
  document.body.appendChild(note);
})();
