// Reduces a name or a tag to the key by which searches compare it. This follows `match_key` in
// forms/fields/names.py for spaces, punctuation, character width, leading zeros and Chinese
// numerals below a hundred.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const DIGITS = "〇一二三四五六七八九";
  const NUMERAL = /([一二三四五六七八九]?)十([一二三四五六七八九]?)|[〇一二三四五六七八九]+/g;

  /** @param {string} text */
  const plain = (text) => text.normalize("NFKC").toLowerCase().replaceAll("台", "臺");
  /** @param {string} char */
  const digit = (char) => DIGITS.indexOf(char);

  /** @type {(numeral: string, tens?: string, ones?: string) => string} */
  const inDigits = (numeral, tens, ones) =>
    tens === undefined
      ? ` ${[...numeral].map(digit).join("")} `
      : ` ${digit(tens || "一")}${digit(ones || "〇")} `;

  /** @param {string} text */
  const key = (text) =>
    plain(text)
      .replace(NUMERAL, inDigits)
      .replace(/(^|[^\d.])0+(?=\d)/g, "$1")
      .replace(/第\s*(?=\d)/g, "")
      .replace(/(\d)[^\p{L}\p{N}]+(?=\d)|[^\p{L}\p{N}]/gu, (gap, /** @type {string=} */ before) =>
        before ? `${before}-` : "",
      );

  post.names = { plain, key };
})();
