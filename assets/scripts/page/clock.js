// Runs the clocks and countdowns from the server's time, because the device's own clock may be
// wrong by any amount.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const TAIPEI_MS = 8 * 3600 * 1000; // Taiwan has no summer time
  const JUMP_MS = 3000;
  const SET_MS = 60000;
  const DISAGREEING_MS = 120000;

  let offsets = [0];
  // This holds how urgent each countdown was when it was last drawn, by the time that it ends.
  /** @type {Map<number, number>} */
  const levels = new Map();

  // A message's time is out of date by its time in transit, so the largest offset is the best.
  const offset = () => Math.max(...offsets);
  const now = () => Date.now() + offset();
  /** @param {number} number */
  const two = (number) => String(number).padStart(2, "0");

  // Notes the server's time from a message. Returns whether the server's clock or the device's has
  // been set since the last message.
  /** @param {number} serverTime */
  function hear(serverTime) {
    const sample = serverTime - Date.now();
    const step = Math.abs(sample - offset());
    offsets = step > JUMP_MS ? [sample] : [...offsets.slice(-7), sample];
    return step > SET_MS;
  }

  // Shows the server's warnings about the laptop's clock. If there are none, it warns when this
  // device's clock is far from the server's.
  /** @param {ClockReport} [report] */
  function warn({ problems = [], behind = false } = {}) {
    const minutes = Math.round(Math.abs(offset()) / 60000);
    const own = Math.abs(offset()) >= DISAGREEING_MS ? [post.say("ownClock", minutes)] : [];
    const words = (problems.length ? problems : own).join(" · ");
    /** @type {Redrawn | null} */
    const banner = document.getElementById("clock-warning");
    if (!banner || banner.shown === words) return;
    banner.shown = words;
    const command = behind && post.settings.commands["clock.accept"];
    const accept = {
      send: "clock.accept",
      data: {},
      quiet: true,
      confirm: post.say("acceptClock"),
    };
    const shown = [
      post.element("span", {}, words),
      command && post.button(command.title, () => post.act(accept)),
    ];
    banner.replaceChildren(...(words ? shown.filter(Boolean) : []));
  }

  // Writes a time as it is read in Taipei, with the year of the Republic of China calendar.
  /** @param {number} time */
  function roc(time) {
    const local = new Date(time + TAIPEI_MS);
    const date = [
      local.getUTCFullYear() - 1911,
      two(local.getUTCMonth() + 1),
      two(local.getUTCDate()),
    ];
    return `${date.join("/")} ${two(local.getUTCHours())}:${two(local.getUTCMinutes())}`;
  }

  // A length of time is written in words, so that nobody takes it for a time of day.
  /** @param {number} milliseconds */
  function elapsed(milliseconds) {
    const minutes = Math.max(Math.floor(milliseconds / 60000), 0);
    const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
    const parts = [
      days && post.say("days", days),
      (days || hours) && post.say("hours", hours),
      !days && post.say("minutes", minutes % 60),
    ];
    return parts.filter(Boolean).join(" ");
  }

  /** @type {(node: HTMLElement, time: number) => void} */
  function countdown(node, time) {
    const [until, amber, red] = ["until", "amber", "red"].map((key) => Number(node.dataset[key]));
    const left = Math.ceil((until - time) / 1000);
    const seconds = Math.abs(left);
    const hours = Math.floor(seconds / 3600);
    const clock = `${hours}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
    // A crew's seconds still matter when it is overdue, but a late meeting's do not.
    const late = left < 0 && "meeting" in node.dataset;
    post.setText(node, late ? elapsed(seconds * 1000) : (left < 0 ? "+" : "") + clock);
    node.toggleAttribute("data-late", late);

    const level = [amber, red, 0].filter((threshold) => left <= threshold).length;
    const name = ["calm", "amber", "red", "red"][level];
    if (node.dataset.level !== name) node.dataset.level = name;
    if (node.closest("[data-frozen]")) return;
    // A countdown chimes once when it turns amber, twice at red and three times when it runs out.
    if (level > (levels.get(until) ?? (levels.size ? 0 : level))) post.sound.chime(level);
    levels.set(until, level);
  }

  function tick() {
    const time = now();
    /** @param {HTMLElement} node */
    const timeOf = (node) => Number(node.closest("[data-frozen]")?.dataset.frozen ?? time);
    /** @type {(selector: string, draw: (node: HTMLElement) => void) => void} */
    const each = (selector, draw) => document.querySelectorAll(selector).forEach(draw);
    each("[data-clock]", (node) => post.setText(node, roc(timeOf(node))));
    each("[data-since]", (node) =>
      post.setText(node, elapsed(timeOf(node) - Number(node.dataset.since))),
    );
    each("[data-minutes-since]", (node) => {
      const minutes = Math.floor((timeOf(node) - Number(node.dataset.minutesSince)) / 60000);
      post.setText(node, post.say("minutes", Math.max(minutes, 0)));
    });
    each("[data-stopwatch]", (node) => {
      const seconds = Math.max(
        Math.floor((timeOf(node) - Number(node.dataset.stopwatch)) / 1000),
        0,
      );
      const minutes = post.say("minutes", Math.floor(seconds / 60));
      post.setText(node, `${minutes} ${post.say("seconds", two(seconds % 60))}`);
    });
    each("[data-until]", (node) => countdown(node, timeOf(node)));
    each("[data-from]", (node) => {
      const [from, to] = [Number(node.dataset.from), Number(node.dataset.to)];
      const turn = `${Math.min(Math.max((timeOf(node) - from) / (to - from), 0), 1).toFixed(3)}turn`;
      if (node.style.getPropertyValue("--turn") !== turn) node.style.setProperty("--turn", turn);
    });
  }

  function tickEachSecond() {
    tick();
    setTimeout(tickEachSecond, 1005 - (now() % 1000));
  }

  function start() {
    offsets = [post.settings.now - Date.now()];
    post.on("drawn", tick);
    tickEachSecond();
  }

  post.clock = { start, hear, warn, now, roc, tick };
})();
