// Parses a number typed as a prediction, which is never sent to Python.
//
// It follows the same rules as `typed` in numerals.py.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** @param {string} text */
function oneNumber(text) {
  const plain = text.trim().replace(/^10(\^|\*\*)/, "1e");
  if (/^[+-]?(∞|inf|infinity)$/i.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  return DECIMAL.test(plain) ? Number(plain) : Number.NaN;
}

/** Such as 0.25, 2/3, −1e-8, 10^-8, 0,5, 45° or ∞. Anything else is NaN. @param {string} text */
export function typedNumber(text) {
  if (/[1-9]\d*,\d{3}(?!\d)/.test(text)) return Number.NaN; // 1,000 could be either
  const plain = text.trim().replaceAll("−", "-").replace(/°$/, "").replaceAll(",", ".");
  const [top, bottom = 1, ...more] = plain.split("/").map(oneNumber);
  return more.length || bottom === 0 ? Number.NaN : top / bottom;
}
