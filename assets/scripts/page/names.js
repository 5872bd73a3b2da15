// A name or tag as look-ups compare it. This follows `match_key` in forms/fields/names.py for
// spaces, punctuation, width, padding zeros and Chinese numerals below a hundred.
(() => {
  const post = (window.post ??= {});
  const DIGITS = "〇一二三四五六七八九";
  const NUMERAL = /([一二三四五六七八九]?)十([一二三四五六七八九]?)|[〇一二三四五六七八九]+/g;

  const plain = (text) => text.normalize("NFKC").toLowerCase().replaceAll("台", "臺");
  const digit = (char) => DIGITS.indexOf(char);

  const inDigits = (numeral, tens, ones) =>
    tens === undefined
      ? ` ${[...numeral].map(digit).join("")} `
      : ` ${digit(tens || "一")}${digit(ones || "〇")} `;

  const key = (text) =>
    plain(text)
      .replace(NUMERAL, inDigits)
      .replace(/(^|[^\d.])0+(?=\d)/g, "$1")
      .replace(/第\s*(?=\d)/g, "")
      .replace(/(\d)[^\p{L}\p{N}]+(?=\d)|[^\p{L}\p{N}]/gu, (gap, before) =>
        before ? `${before}-` : "",
      );

  post.names = { plain, key };
})();
