// Works out the date that a time such as 1430 will be given, so that its box can show it. The
// server decides, by the rules in forms/fields/times.py and state/dating.py. Only the plain forms
// are known here, and for any other the box shows nothing.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const MINUTE = 60000;
  const HOUR = 60 * MINUTE;
  const DAY = 24 * HOUR;
  const TAIPEI = 8 * HOUR;
  const [LOOKING_BACK, LOOKING_AHEAD, CLOCK_SLACK] = [23 * HOUR, 3 * HOUR, 10 * MINUTE];

  /** @param {Value} typed */
  const plain = (typed) => String(typed).normalize("NFKC").trim();

  // Returns the first moment from `opens` on that has a bare time of day, or NaN.
  /** @type {(text: string, opens: number) => number} */
  function firstFrom(text, opens) {
    const [, hour, minute] = text.match(/^([01]?\d|2[0-3]):?([0-5]\d)$/) ?? [];
    const moment = Number(hour) * HOUR + Number(minute) * MINUTE - TAIPEI;
    return opens + ((((moment - opens) % DAY) + DAY) % DAY);
  }

  /** @type {(text: string, now: number) => number} */
  function past(text, now) {
    const [, year, month, day, clock] = text.match(/^(\d{3})\/(\d\d?)\/(\d\d?) +(.+)$/) ?? [];
    if (!clock) return firstFrom(text, now - LOOKING_BACK);
    return firstFrom(clock, Date.UTC(Number(year) + 1911, Number(month) - 1, Number(day)) - TAIPEI);
  }

  /** @type {(spec: FieldSpec, values: Values, now: number) => number} */
  function meant({ name, ahead, after }, values, now) {
    const text = plain(values[name]);
    const usual = firstFrom(text, now - (ahead ? LOOKING_AHEAD : LOOKING_BACK));
    if (!after || values[after] === "") return usual;
    const following = firstFrom(text, past(plain(values[after]), now) - LOOKING_AHEAD);
    return following > now + CLOCK_SLACK ? usual : following;
  }

  post.dateMeant = (spec, values) => {
    const moment = meant(spec, values, post.clock.now());
    return Number.isNaN(moment) ? "" : post.clock.roc(moment);
  };
})();
