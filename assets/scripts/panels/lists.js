// What the lists of crews and casualties do in the browser alone: showing what is still in the
// outbox so that it can be acted on offline, sifting rows, and not taking a tap for the wrong row.
(() => {
  const post = (window.post ??= {});
  const AIMING_MS = 1500; // from looking at a row until the finger lands
  const USUAL_MINUTES = 30;
  let recently = []; // where each row's one-tap buttons were before the latest changes

  const clockOf = (entry) => post.clock.roc(Date.parse(entry.at)).slice(-5);

  // Minutes before its saving, for a 24-hour time. Other spellings are for the server to read.
  function minutesEarlier(entry) {
    const typed = entry.data.entered_at?.normalize("NFKC").trim();
    if (!typed) return 0;
    const [, hour, minute] = typed.match(/^(?:[\d/]+ )?(\d\d?):?(\d\d)$/) ?? [];
    const [hourThen, minuteThen] = clockOf(entry).split(":");
    const apart = (hourThen - hour) * 60 + (minuteThen - minute);
    return Math.max(((apart + 1450) % 1440) - 10, 0);
  }

  // Only this device knows that the crew went in, so it has to keep the time itself.
  function countdown(entries) {
    let [since, limit] = [null, USUAL_MINUTES];
    for (const entry of entries) {
      const { type, data } = entry;
      const minutes = String(data.minutes ?? entry.minutes ?? limit).normalize("NFKC");
      const going = type === "crew.enter" || (type === "crew.add" && !data.standby);
      limit = Number(minutes);
      if (type === "crew.exit") since = null;
      if (data.entered_at || (going && since === null)) {
        since = Date.parse(entry.at) - minutesEarlier(entry) * 60000;
      }
      if (data.out_at) since = null;
    }
    if (since === null) return null;
    const until = since + limit * 60000;
    if (Number.isNaN(until)) return post.element("b", {}, post.say("timeUnknown"));
    const node = post.element("b", { className: "countdown" });
    Object.assign(node.dataset, { until, amber: 300, red: 0 });
    return node;
  }

  function unsentRow(id, entries, buttons) {
    const [first] = entries;
    const { unit, tag, name, people } = first.data;
    const subject =
      first.subject ?? ([unit, tag, name].filter(Boolean).join(" ") || clockOf(first));
    const done = entries.map(
      (each) => `${clockOf(each)} ${post.settings.commands[each.type].title}`,
    );
    const drawn = buttons.map(([label, action]) => {
      const button = post.element("button", { type: "button" }, label);
      button.dataset.action = JSON.stringify({
        ...action,
        data: { entry: id },
        subject,
        signer: action.signer && name,
      });
      return button;
    });
    const title = post.element(
      "b",
      {},
      `${post.say("waiting")}　${subject}`,
      first.id === id && people && ` × ${people}`,
    );
    const words = post.element("div", {}, title, post.element("small", {}, done.join(" → ")));
    return post.element(
      "li",
      {},
      words,
      countdown(entries),
      post.element("div", { className: "actions" }, ...drawn),
    );
  }

  // A list shows what its command added. While the link is down it also shows taps on saved rows.
  function drawUnsent() {
    const waiting = post.outbox.unseen().filter((entry) => entry.state === "waiting");
    const cut = post.link.state === "stale";
    const ids = waiting.map((entry) => entry.id).join() + cut;
    for (const list of document.querySelectorAll("[data-unsent-of]")) {
      if (list.shown === ids) continue;
      const { type, buttons } = JSON.parse(list.dataset.unsentOf);
      const rows = new Map();
      for (const entry of waiting.filter((each) =>
        each.type.startsWith(type.replace(/\w+$/, "")),
      )) {
        const id = entry.data.entry ?? entry.id;
        if (cut || entry.type === type || rows.has(id))
          rows.set(id, [...(rows.get(id) ?? []), entry]);
      }
      list.shown = ids;
      list.replaceChildren(
        ...[...rows].map(([id, entries]) =>
          unsentRow(id, entries, entries[0].id === id ? buttons : []),
        ),
      );
    }
  }

  function notePlaces() {
    const at = performance.now();
    const buttons = document.querySelectorAll(
      "[data-current] :is(.crews, .persons, .unsent) [data-action^='{\"send\"']",
    );
    const places = [...buttons].map((button) => ({
      at,
      box: button.getBoundingClientRect(),
      action: button.dataset.action,
    }));
    const inSight = places.filter(
      ({ box }) => box.height && box.bottom > 0 && box.top < innerHeight,
    );
    recently = [...recently.filter((place) => at - place.at < AIMING_MS), ...inSight];
  }

  // Whether another row's button was under this tap a moment ago. The next tap is taken.
  function slidUnder({ clientX: x, clientY: y, target }, { data }) {
    const meantForAnother = recently.some(
      ({ at, box, action }) =>
        performance.now() - at < AIMING_MS &&
        x >= box.left &&
        x <= box.right &&
        y >= box.top &&
        y <= box.bottom &&
        JSON.parse(action).data.entry !== data.entry,
    );
    if (!meantForAnother) return false;
    recently = [];
    post.glow(target.closest("li"));
    post.tray.toast(post.say("listMoved"), "refused");
    return true;
  }

  function sift() {
    for (const input of document.querySelectorAll("[data-sifts]")) {
      const { plain, key } = post.names;
      const [words, whole] = [input.value.split(/\s+/), key(input.value)];
      for (const row of document.querySelectorAll(`${input.dataset.sifts}[data-words]`)) {
        const { words: text, keys, names } = row.dataset;
        const holds = (word) =>
          text.includes(plain(word)) || (key(word) && keys.includes(key(word)));
        const exact = whole !== "" && names.split(" ").includes(whole);
        row.hidden = !exact && !words.every(holds);
        row.style.order = exact ? "-1" : "";
      }
    }
  }

  function start() {
    for (const news of ["outbox", "link", "shifting"]) post.on(news, notePlaces);
    for (const news of ["outbox", "link"]) post.on(news, drawUnsent);
    post.on("drawn", sift);
    document.addEventListener("input", ({ target }) => target.matches("[data-sifts]") && sift());
    drawUnsent();
  }

  post.lists = { start, slidUnder };
})();
