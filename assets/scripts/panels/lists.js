// The parts of the crew and casualty lists that work without the server. They show entries that are
// still in the outbox, filter the rows, and ignore a tap on a row that has just moved.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const AIMING_MS = 1500; // This is the time from looking at a row until the finger lands.
  const SETTLING_MS = 250;
  const USUAL_MINUTES = 30;
  const ONE_TAP = `[data-action^='{"send"'], [data-action^='{"mark"']`;
  // This holds where each row's one-tap buttons were before the latest changes.
  /** @type {{ at: number, box: DOMRect, action: string }[]} */
  let recently = [];

  /** @param {Entry} entry */
  const clockOf = (entry) => post.clock.roc(Date.parse(entry.at)).slice(-5);

  // Returns how many minutes before its saving an entry says that the crew went in. Only a 24-hour
  // time is understood here. Any other spelling gives NaN, and is left for the server to read.
  /** @param {Entry} entry */
  function minutesEarlier(entry) {
    const typed = String(entry.data.entered_at ?? "")
      .normalize("NFKC")
      .trim();
    if (!typed) return 0;
    const [, hour, minute] = (typed.match(/^(?:[\d/]+ )?(\d\d?):?(\d\d)$/) ?? []).map(Number);
    const [hourThen, minuteThen] = clockOf(entry).split(":").map(Number);
    const apart = (hourThen - hour) * 60 + (minuteThen - minute);
    return Math.max(((apart + 1450) % 1440) - 10, 0);
  }

  // Says whether an entry takes back a whole crew's Out, by an undo or by the button on its row.
  /** @param {Entry} entry */
  const putsBack = ({ type, data, undoes }) =>
    undoes
      ? undoes.type === "crew.exit" && !undoes.data.member_ids
      : type === "crew.edit" && data.out_at === "";

  // Until the entry is sent, only this device knows that the crew went in, so it counts down
  // itself.
  /** @param {Entry[]} entries */
  function countdown(entries) {
    /** @type {number | null} */
    let since = null;
    let limit = USUAL_MINUTES;
    for (const entry of entries) {
      const { type, data } = entry;
      const told = entry.undoes ?? entry;
      const minutes = String(data.minutes ?? told.minutes ?? limit).normalize("NFKC");
      const going =
        type === "crew.enter" || (type === "crew.add" && !data.standby && !data.rescue_crew);
      limit = Number(minutes);
      if (type === "crew.exit" && !data.member_ids) since = null;
      if (putsBack(entry)) since = (told.until ?? NaN) - limit * 60000;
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

  /** @type {(id: Value, entries: Entry[], buttons: LabelledAction[]) => HTMLElement} */
  function unsentRow(id, entries, buttons) {
    const [first] = entries;
    const told = first.undoes ?? first;
    const { unit, tag, name, people } = told.data;
    const subject = told.subject ?? ([unit, tag, name].filter(Boolean).join(" ") || clockOf(first));
    const done = entries.map((each) => {
      const titles = [each, each.undoes]
        .filter(Boolean)
        .map(({ type }) => post.command(type).title);
      return [clockOf(each), ...titles].join(" ");
    });
    // An entry that is new, or whose saved row is hidden, can be acted on only from here.
    const standsAlone = first.id === id || entries.some(putsBack);
    const drawn = (standsAlone ? buttons : []).map(([label, action]) =>
      post.actionButton(label, {
        ...action,
        data: { entry: id },
        subject,
        ...("signer" in action && { signer: action.signer && String(name ?? "") }),
      }),
    );
    const title = post.element(
      "b",
      {},
      `${post.say("waiting")}　${subject}`,
      standsAlone && Boolean(people) && ` × ${people}`,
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

  // Each list shows the waiting entries that add a row to it. While the link is down, it also shows
  // the waiting taps on rows that are already saved.
  function drawUnsent() {
    const waiting = post.outbox.unseen().filter((entry) => entry.state === "waiting");
    const cut = post.link.state === "stale";
    const ids = waiting.map((entry) => entry.id).join() + cut;
    /** @type {NodeListOf<Redrawn>} */
    const lists = document.querySelectorAll("[data-unsent-of]");
    for (const list of lists) {
      if (list.shown === ids) continue;
      /** @type {{ type: string, buttons: LabelledAction[] }} */
      const { type, buttons } = JSON.parse(post.required(list.dataset.unsentOf));
      /** @type {Map<Value, Entry[]>} */
      const rows = new Map();
      for (const entry of waiting) {
        const told = entry.undoes ?? entry;
        if (!told.type.startsWith(type.replace(/\w+$/, ""))) continue;
        // The roll and the queue show entries for several people, and a roll call has no row.
        if (told.data.person_ids || entry.type === "crew.call_roll") continue;
        if (entry.undoes && !told.data.entry) continue;
        const id = told.data.entry ?? entry.id;
        if (cut || entry.type === type || rows.has(id))
          rows.set(id, [...(rows.get(id) ?? []), entry]);
      }
      list.shown = ids;
      list.replaceChildren(...[...rows].map(([id, entries]) => unsentRow(id, entries, buttons)));
    }
    const back = waiting.filter(putsBack).map((entry) => entry.spot ?? entry.data.entry);
    for (const row of document.querySelectorAll(".crews > [data-spot]"))
      row.toggleAttribute("data-put-back", cut && back.includes(row.dataset.spot));
  }

  // A member's name has a button for Out and one for In. This says which applies once the entries
  // that the screen does not show yet are counted, so that a second tap puts them back offline too.
  function markMembers() {
    const moves = post.outbox
      .unseen()
      .filter((entry) => ["crew.enter", "crew.exit"].includes((entry.undoes ?? entry).type));
    for (const member of document.querySelectorAll(".names [data-member]")) {
      const crew = member.closest("[data-spot]")?.dataset.spot;
      const last = moves.findLast((entry) => {
        const { entry: id, member_ids: ids } = (entry.undoes ?? entry).data;
        return (
          id === crew && (Array.isArray(ids) ? ids.includes(member.dataset.member) : !entry.undoes)
        );
      });
      if (!last) delete member.dataset.now;
      else if (last.undoes) member.dataset.now = last.undoes.type === "crew.exit" ? "in" : "out";
      else member.dataset.now = last.type === "crew.exit" ? "out" : "in";
    }
  }

  function notePlaces() {
    const at = performance.now();
    const lists = "[data-current] :is(.crews, .persons, .unsent, .households, .matches)";
    const buttons = document.querySelectorAll(`${lists} :is(${ONE_TAP})`);
    const places = [...buttons].map((button) => ({
      at,
      box: button.getBoundingClientRect(),
      action: post.required(button.dataset.action),
    }));
    const inSight = places.filter(
      ({ box }) => box.height && box.bottom > 0 && box.top < innerHeight,
    );
    recently = [...recently.filter((place) => at - place.at < AIMING_MS), ...inSight];
  }

  /** @type {Post["lists"]["targetsOf"]} */
  const targetsOf = ({ entry, person_ids }) =>
    Array.isArray(person_ids) ? person_ids : entry ? [entry] : [];

  /** @type {(action: string, data: Values) => boolean} */
  function isForOthers(action, data) {
    /** @type {{ data?: Values, mark?: Values }} */
    const { data: sent, mark } = JSON.parse(action);
    const [before, now] = [targetsOf(sent ?? mark ?? {}), targetsOf(data)];
    return before.length + now.length > 0 && !before.some((id) => now.includes(id));
  }

  // Returns whether another row's button was under this tap a moment ago. If so, the person is
  // told, and their next tap is accepted.
  /** @type {Post["lists"]["slidUnder"]} */
  function slidUnder({ clientX: x, clientY: y, target }, data) {
    if (target instanceof Element && target.closest("dialog")) return false;
    const meantForAnother = recently.some(
      ({ at, box, action }) =>
        performance.now() - at < AIMING_MS &&
        x >= box.left &&
        x <= box.right &&
        y >= box.top &&
        y <= box.bottom &&
        isForOthers(action, data),
    );
    if (!meantForAnother) return false;
    recently = [];
    if (target instanceof Element) post.glow(target.closest("li"));
    post.tray.toast(post.say("listMoved"), "refused");
    return true;
  }

  function sift() {
    for (const input of document.querySelectorAll("input[data-sifts]")) {
      const { plain, key } = post.names;
      const [words, whole] = [input.value.split(/\s+/), key(input.value)];
      for (const row of document.querySelectorAll(`${input.dataset.sifts}[data-words]`)) {
        const { words: text = "", keys = "", names = "" } = row.dataset;
        /** @param {string} word */
        const holds = (word) =>
          text.includes(plain(word)) || (key(word) && keys.includes(key(word)));
        const exact = whole !== "" && names.split(" ").includes(whole);
        row.hidden = !exact && !words.every(holds);
        row.style.order = exact ? "-1" : "";
      }
    }
  }

  function start() {
    post.on("outbox", notePlaces);
    post.on("link", notePlaces);
    post.on("shifting", notePlaces);
    post.on("page", () => (recently = []));
    // Somebody who scrolls aims afresh. A scroll just after a change was caused by that change.
    const scrolled = () =>
      (recently = recently.filter(({ at }) => performance.now() - at < SETTLING_MS));
    addEventListener("scroll", scrolled, { capture: true, passive: true });
    post.on("outbox", drawUnsent);
    post.on("link", drawUnsent);
    post.on("page", drawUnsent);
    post.on("outbox", markMembers);
    post.on("advanced", markMembers);
    post.on("page", markMembers);
    post.on("drawn", sift);
    document.addEventListener("input", ({ target }) => {
      if (target instanceof Element && target.matches("[data-sifts]")) sift();
    });
    drawUnsent();
  }

  post.lists = { start, slidUnder, targetsOf };
})();
