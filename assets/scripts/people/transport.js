// The queue of patients who wait for transport. Somebody picks patients and an ambulance, and then
// a tap on a hospital sends them off together.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const COLOURS = ["red", "yellow", "green"];
  const MOST_ABOARD = 4; // More than this is either a bus or a slip, so the sender is asked.
  const FRESH_MS = 120000; // A patient who was picked longer ago may have been forgotten.

  /** @type {Map<string, number>} The patients who are picked, and when each was. */
  const picked = new Map();
  let ambulance = "";

  const desk = () => document.querySelector("[data-current] .triage-desk");
  const ambulances = () => [...document.querySelectorAll(".triage-desk [data-ambulance]")];
  const waiting = () =>
    [...post.people.all().values()]
      .filter((person) => person.waiting)
      .sort((a, b) => (a.waiting ?? 0) - (b.waiting ?? 0) || a.id.localeCompare(b.id));

  /** @param {Listed[]} people */
  function toggle(people) {
    const all = people.every(({ id }) => picked.has(id));
    people.forEach(({ id }) => (all ? picked.delete(id) : picked.set(id, post.clock.now())));
    draw();
  }

  function unpick() {
    picked.clear();
    ambulance = "";
    draw();
  }

  const vehicle = () => ambulances().find(({ dataset }) => dataset.ambulance === ambulance);
  /** @param {Listed[]} people */
  const names = (people) => people.map(post.people.called).join("、");

  // Says above the hospitals who a tap on one will send, since the queue may have scrolled them away.
  /** @type {(row: Redrawn, people: Listed[]) => void} */
  function drawLoad(row, people) {
    const tile = vehicle();
    const name = tile?.dataset.name ?? "";
    const away = tile?.closest(".away") ? post.say("stillAway", name) : "";
    const load = people.length ? post.say("load", people.length) + names(people) : "";
    post.redraw(row, [name, away, load], () => [
      element(
        "div",
        {},
        element("b", { className: load ? "" : "muted" }, load || post.say("pickFirst")),
        element("small", { className: away ? "away" : "muted" }, away || name),
      ),
      (load || name) && post.button(post.say("unpick"), unpick),
    ]);
  }

  // Marks a button that only picks patients, so that a closed incident does not offer it.
  /** @param {HTMLElement} button */
  function picking(button) {
    button.dataset.leadsTo = "casualty.transport";
    return button;
  }

  /** @param {Listed} person */
  function patient(person) {
    const minutes = element("span");
    minutes.dataset.minutesSince = String(person.waiting);
    const site = post.controls
      .linked("sites")
      .find(([id], at, all) => all.length > 1 && id === person.site);
    const name = [person.tag && person.name, site?.[1]].filter(Boolean).join(" · ");
    const tile = element(
      "button",
      { type: "button", className: "tile", onclick: () => toggle([person]) },
      element("b", {}, person.tag || post.people.called(person)),
      element("small", {}, minutes, name && ` · ${name}`),
    );
    tile.dataset.patient = person.id;
    const node = element("li", {}, picking(tile), post.households.moreButton(person));
    node.toggleAttribute("data-unsent", Boolean(person.unsent));
    return node;
  }

  /** @type {(colour: string, people: Listed[]) => Child} */
  const group = (colour, people) =>
    people.length &&
    element(
      "section",
      { className: colour },
      element(
        "header",
        {},
        element(
          "h3",
          {},
          element("span", { className: `badge triage ${colour}` }, post.say(`triage_${colour}`)),
          String(people.length),
        ),
        picking(post.button(post.say("pickAll"), () => toggle(people))),
      ),
      element("ul", {}, ...people.map(patient)),
    );

  /** @type {(people: Listed[]) => Child} */
  const blackTags = (people) =>
    people.length &&
    element(
      "section",
      { className: "black" },
      element(
        "h3",
        {},
        element("span", { className: "badge triage black" }, post.say("triage_black")),
        String(people.length),
        element("small", { className: "muted" }, post.say("unconfirmedDeath")),
      ),
      element(
        "ul",
        {},
        ...people.map((each) =>
          element(
            "li",
            {},
            post.actionButton(post.people.called(each), { person: each.id }, "tile"),
          ),
        ),
      ),
    );

  function draw() {
    const node = desk();
    if (!node) return;
    const people = waiting();
    const ids = new Set(people.map(({ id }) => id));
    picked.forEach((_, id) => ids.has(id) || picked.delete(id));
    const shown = people.map(({ id, triage, tag, name, site, unsent }) => [
      id,
      triage,
      tag,
      name,
      site,
      unsent,
    ]);
    const black = [...post.people.all().values()].filter(
      ({ triage, status }) => triage === "black" && status !== "dead",
    );
    post.redraw(post.find(".queue", node), [shown, black.map(post.people.called)], () => [
      !people.length && element("p", { className: "empty" }, post.say("nobodyWaits")),
      ...COLOURS.map((colour) =>
        group(
          colour,
          people.filter(({ triage }) => triage === colour),
        ),
      ),
      blackTags(black),
    ]);
    for (const tile of node.querySelectorAll("[data-patient]")) {
      tile.ariaPressed = String(picked.has(tile.dataset.patient ?? ""));
    }
    if (!vehicle()) ambulance = "";
    const leaving = post.outbox.unseen("casualty.transport").map(({ data }) => data.ambulance_id);
    for (const tile of ambulances()) {
      tile.ariaPressed = String(tile.dataset.ambulance === ambulance);
      tile.toggleAttribute("data-leaving", leaving.includes(tile.dataset.ambulance));
    }
    post.setText(
      post.find("[data-picked]", node),
      picked.size ? post.say("picked", picked.size) : "",
    );
    drawLoad(
      post.find(".next-load", node),
      people.filter(({ id }) => picked.has(id)),
    );
    post.clock.tick();
  }

  // Returns what the sender should look at again before a trip is recorded.
  /** @param {Listed[]} people */
  function doubtsAbout(people) {
    const old = people.filter(({ id }) => post.clock.now() - (picked.get(id) ?? 0) > FRESH_MS);
    return [
      people.length > MOST_ABOARD && post.say("manyAboard", people.length),
      old.length && post.say("pickedLongAgo", names(old)),
      !ambulance && ambulances().length && post.say("noAmbulance"),
    ].filter(Boolean);
  }

  // The room that the server counted does not include this device's trips that it has yet to show.
  /** @type {(action: Actions["sendTo"], ids: string[]) => boolean} */
  function overloads({ sendTo, room = {} }, ids) {
    const earlier = post.outbox
      .unseen("casualty.transport")
      .filter(({ data }) => data.hospital_id === sendTo.hospital_id)
      .flatMap(({ data }) => (Array.isArray(data.person_ids) ? data.person_ids.map(String) : []));
    /** @type {(ids: string[], colour: string) => number} */
    const count = (ids, colour) =>
      ids.filter((id) => post.people.all().get(id)?.triage === colour).length;
    return Object.entries(room).some(
      ([colour, left]) => count(ids, colour) && count([...earlier, ...ids], colour) > left,
    );
  }

  /** @type {Post["transport"]["sendTo"]} */
  async function sendTo(action) {
    const people = waiting().filter(({ id }) => picked.has(id));
    if (!people.length) return post.tray.toast(post.say("pickFirst"), "waiting");
    const person_ids = people.map(({ id }) => id);
    const data = { person_ids, ...(ambulance && { ambulance_id: ambulance, ambulance: "" }) };
    const subject = names(people);
    if (!action.name)
      return post.act({ open: "casualty.transport", data, subject, leading: ["hospital"] });
    const doubts = doubtsAbout(people);
    const question = [...doubts, post.say("sendAnyway", action.name)].join(" ");
    if (doubts.length && !(await post.confirm(question))) return;
    const over = overloads(action, person_ids);
    const sent = { type: "casualty.transport", data: { ...data, ...action.sendTo } };
    if (!post.tray.queue({ ...sent, subject: `${subject} → ${action.name}` })) return;
    post.setText(post.find("[data-overloaded]"), over ? post.say("overloaded", action.name) : "");
  }

  /** @type {Post["transport"]["pickAmbulance"]} */
  function pickAmbulance(id) {
    ambulance = ambulance === id ? "" : id;
    draw();
  }

  function start() {
    post.on("people", draw);
    post.on("drawn", draw);
    // Whoever comes back from another page starts a new trip.
    post.on("page", unpick);
    // An ambulance is picked for one trip, however that trip is recorded.
    /** @type {Set<string>} */
    const heard = new Set();
    post.on("outbox", (entry) => {
      if (entry?.type !== "casualty.transport" || heard.has(entry.id)) return;
      heard.add(entry.id);
      if (entry.data.ambulance_id === ambulance) ambulance = "";
    });
  }

  post.transport = { start, sendTo, pickAmbulance };
})();
