// The dialogs that show one person or one flat, with what can be done next. They are built on the
// device from its own copy of the register, so they work offline.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const COLOURS = ["red", "yellow", "green", "black"];
  const LEVELS = ["3", "4", "5"];
  const MOST_CREWS = 12;
  const BOUNCE_MS = 700;
  const HOME = ["site_id", "block", "floor", "flat"];
  const ASKED = ["name", "sex", "age", "phone", ...HOME, "household", "family", "condition"];
  // These are the fields whose values layouts/people/store.py sends.
  const EDITED = [...ASKED, "tag", "id_number", "nationality", "foreign", "place"];

  // Opens a dialog whose content is drawn again whenever the register changes what it shows.
  /** @type {Post["dialogs"]["open"]} */
  function open(title, content) {
    const close = post.button("", () => dialog.close(), "close");
    close.ariaLabel = post.say("close");
    const body = element("div", { className: "stack" });
    const head = element("header", {}, element("h2", {}, title), close);
    const dialog = element("dialog", { className: "people-dialog", ariaLabel: title }, head, body);
    const draw = () => {
      const fresh = element("div", { className: "stack" }, ...content());
      if (!fresh.isEqualNode(body)) body.replaceChildren(...fresh.children);
    };
    const stop = post.on("people", draw);
    dialog.addEventListener("close", () => {
      stop();
      dialog.remove();
    });
    draw();
    document.body.append(dialog);
    dialog.showModal();
    return draw;
  }

  // Returns a row of buttons, each of which also closes the dialog.
  /** @type {Post["dialogs"]["closing"]} */
  function closing(buttons) {
    const row = element("div", { className: "choices" }, ...buttons);
    for (const { dataset } of row.querySelectorAll("[data-action]")) {
      dataset.action = JSON.stringify({ ...JSON.parse(dataset.action ?? ""), dismiss: true });
    }
    return row;
  }

  /** @type {(title: string, buttons: Child[]) => Child} */
  const group = (title, buttons) =>
    element("section", {}, element("h3", { className: "muted" }, title), closing(buttons));

  /** @type {Post["dialogs"]["particulars"]} */
  const particulars = (person) => ({
    open: "casualty.edit",
    data: { entry: person.id },
    values: person.values,
    title: post.say("particulars"),
    subject: post.people.called(person),
    only: EDITED,
    leading: ["name", "age", "sex", "tag", "phone", "condition"],
    unfolded: true,
  });

  /** @param {Listed} person */
  function nextSteps(person) {
    const [data, subject] = [{ entry: person.id }, post.people.called(person)];
    const asking = { ...data, ask: true };
    /** @type {(type: string, more?: Partial<OpenAction>, style?: string) => HTMLElement} */
    const opener = (type, more, style) =>
      post.actionButton(post.command(type).title, { open: type, data, subject, ...more }, style);
    if (person.status === "dead") {
      const values = { name: person.name, mortuary: person.values?.mortuary };
      const known = Object.fromEntries(Object.entries(values).filter(([, value]) => value));
      if (person.released) return [];
      return [
        opener(
          person.identified ? "casualty.release" : "casualty.identify",
          { values: known },
          "next",
        ),
      ];
    }
    const treated = { send: "casualty.step", data: { ...data, status: "treated" }, subject };
    const dead = {
      open: "casualty.step",
      data: { ...asking, status: "dead" },
      subject,
      only: ["at"],
    };
    return [
      person.waiting && post.actionButton(post.say("notTransported"), treated),
      person.triage === "black" && post.actionButton(post.say("status_dead"), dead, "next"),
      ...post.households.stayButtons([person], true),
      ...post.households.moveButtons([person]),
      post.actionButton(post.say("otherStatus"), { open: "casualty.step", data: asking, subject }),
    ];
  }

  /** @param {Listed} person */
  function triageButtons(person) {
    const tagged = { open: "casualty.triage", data: { entry: person.id }, only: ["triage", "tag"] };
    return [
      ...COLOURS.map((triage) =>
        post.actionButton(
          post.say(`triage_${triage}`),
          { triage, of: person.id },
          `colour ${triage}`,
        ),
      ),
      !person.triage &&
        post.actionButton(post.say("withTag"), { ...tagged, subject: post.people.called(person) }),
    ];
  }

  /** @type {Post["dialogs"]["person"]} */
  function openPerson(id) {
    const first = post.people.all().get(id);
    if (!first) return;
    open(post.people.called(first), () => {
      const person = post.people.all().get(id) ?? first;
      const { phone, family, condition } = person.values ?? {};
      const told = [person.home, person.about, phone, family, condition].filter(Boolean);
      return [
        element("p", { className: "heading" }, ...post.households.badges(person), person.where),
        told.length && element("p", { className: "muted" }, told.join(" · ")),
        person.status !== "dead" &&
          group(post.say(person.triage ? "retriage" : "triageNow"), triageButtons(person)),
        closing([
          ...nextSteps(person),
          post.actionButton(post.say("particulars"), particulars(person)),
          post.actionButton(post.say("trail"), { look: { find: "casualties", entry: id } }),
        ]),
      ];
    });
  }

  /** @type {Post["dialogs"]["add"]} */
  const add = (values) =>
    post.act({
      open: "casualty.add",
      title: post.say("addPersonTitle"),
      values: { status: "unconfirmed", source: "other", ...values },
      only: ["status", "source", "said_by", ...ASKED],
      options: { status: ["unconfirmed", ...post.people.MARKS, "missing"] },
      leading: ["name", "phone", "status", ...HOME, "said_by"],
      focus: "name",
      unfolded: true,
    });

  /** @type {(action: Actions["flat"], wholeFloor: boolean) => Child[]} */
  function searchButtons({ flat, title: subject, state }, wholeFloor) {
    const where = { ...flat, ...(wholeFloor && { whole_floor: true }) };
    /** @type {(finding: Values) => SendAction} */
    const report = (finding) => ({ send: "flat.search", data: { ...where, ...finding }, subject });
    const warned = document.querySelector(".alarm-banner") && { confirm: post.say("alarmStands") };
    const crews = post.controls.linked("crews").slice(-MOST_CREWS);
    const send = group(post.say("sendCrew"), [
      ...crews.map(([crew_id, name]) =>
        post.actionButton(name, { ...report({ state: "searching", crew_id }), ...warned }),
      ),
      post.actionButton(post.say("newCrew"), {
        open: "flat.send_crew",
        data: where,
        subject,
        only: ["unit", "name", "members", "people", "minutes", "pressure"],
        ...warned,
      }),
    ]);
    const clear = group(
      post.say("markCleared"),
      LEVELS.map((level) =>
        post.actionButton(`✓ ${post.say(`search_${level}`)}`, report({ state: "cleared", level })),
      ),
    );
    const others = closing([
      (state !== "unsearched" || wholeFloor) &&
        post.actionButton(post.say("markUnsearched"), report({ state: "unsearched" })),
      post.actionButton(post.say("otherFinding"), { open: "flat.search", data: where, subject }),
    ]);
    return state === "searching" ? [clear, send, others] : [send, clear, others];
  }

  /** @param {Actions["flat"]} action */
  function residents({ flat, households }) {
    const people = [...post.roll.membersOf(households).values()].flat();
    return [
      people.length
        ? element("ul", { className: "households" }, post.households.draw(people, {}))
        : element("p", { className: "notice" }, post.say("nobodyHere")),
      element("div", {}, post.actionButton(post.say("addPerson"), { addPerson: flat })),
    ];
  }

  /** @type {Post["dialogs"]["flat"]} */
  function openFlat(action) {
    let wholeFloor = false;
    const draw = open(action.title, () => {
      const toggle = post.button(post.say("wholeFloor"), () => {
        wholeFloor = !wholeFloor;
        draw();
      });
      toggle.ariaPressed = String(wholeFloor);
      const searches = "flat.search" in post.settings.commands;
      return [
        ...("casualty.mark" in post.settings.commands ? [...residents(action), element("hr")] : []),
        element("header", {}, element("b", {}, action.search), searches && toggle),
        ...(searches ? searchButtons(action, wholeFloor) : []),
      ];
    });
  }

  // Outlines the flats whose search this device has reported but not yet sent.
  function markUnsent() {
    const waiting = post.outbox
      .unseen()
      .filter(({ type, state }) => type.startsWith("flat.") && state === "waiting");
    const flats = waiting.length ? "button.flat" : "button.flat[data-unsent]";
    for (const button of document.querySelectorAll(flats)) {
      /** @type {Actions["flat"]} */
      const { flat } = JSON.parse(post.required(button.dataset.action));
      /** @param {Entry} entry */
      const covers = ({ data }) =>
        HOME.every((name) => data[name] === flat[name] || (name === "flat" && data.whole_floor));
      button.toggleAttribute("data-unsent", waiting.some(covers));
    }
  }

  // Puts the post's question about a tap to the person who has just made it. If they close the
  // question, the tap is sent again without an answer, so that it is never lost.
  /** @type {Post["dialogs"]["question"]} */
  function question(entry) {
    if (entry.state !== "refused" || entry.action || entry.error?.field !== "counted") return false;
    const dialog = element("dialog", { className: "question-box", ariaLabel: entry.subject ?? "" });
    const answers = post.tray.refusal(entry, () => dialog.close());
    // The answers may appear under the finger that has just tapped, so they ignore a bounce.
    answers.inert = true;
    setTimeout(() => (answers.inert = false), BOUNCE_MS);
    dialog.append(answers);
    dialog.addEventListener("close", () => {
      dialog.remove();
      if (post.outbox.all().some(({ id }) => id === entry.id))
        post.tray.queue({ ...entry, data: { ...entry.data, ask: false } }, entry);
    });
    document.body.append(dialog);
    dialog.showModal();
    return true;
  }

  const start = () => void post.on("outbox", markUnsent);

  post.dialogs = {
    start,
    open,
    closing,
    particulars,
    add,
    question,
    person: openPerson,
    flat: openFlat,
  };
})();
