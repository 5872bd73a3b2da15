// The tray shows each entry as waiting, saved or refused, and lets a person settle a refusal.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const SLOW_MS = 2000;

  /** @type {HTMLDialogElement} */
  let dialog;
  // A tab announces only the entries that it made itself.
  /** @type {Set<string>} */
  const mine = new Set();
  // These entries were signed by somebody other than the person who is using this device.
  /** @type {Set<string>} */
  const signings = new Set();

  /** @param {Entry} entry */
  const titleOf = (entry) => post.settings.commands[entry.type]?.title ?? entry.type;

  /** @type {Tray["summary"]} */
  function summary(entry) {
    if (entry.type === "command.undo" && entry.state === "saved") return entry.subject ?? "";
    const { text, name, work, place, tag, unit, resource } = entry.data;
    const subject = [entry.subject, tag, text ?? name ?? work ?? place ?? unit, resource];
    return [titleOf(entry), ...new Set(subject.filter(Boolean))].join(" · ");
  }

  /** @type {Tray["stateOf"]} */
  function stateOf({ bearer, state, type, outcome }) {
    if (state !== "saved") return post.say(state);
    if (outcome && outcome.state !== "waiting") return post.say(`arrival_${outcome.state}`);
    return post.say(bearer ? "handedIn" : type === "command.undo" ? "undone" : state);
  }

  /** @param {Entry[]} waiting */
  function markRows(waiting) {
    const spots = new Set(
      waiting.map(({ data, spot }) => spot ?? data.entry ?? data.seat ?? data.hazard),
    );
    for (const row of document.querySelectorAll(".desk [data-spot]")) {
      row.toggleAttribute("data-unsent", spots.has(row.dataset.spot));
    }
  }

  /** @type {Tray["queue"]} */
  function queue(command, replaces) {
    const entry = post.outbox.add(command, replaces);
    if (!entry) {
      post.alert(post.say("storageFull"));
      return null;
    }
    mine.add(entry.id);
    announce(entry);
    // Somebody who signs on another person's device may be taking it over or only borrowing it, so
    // they are asked whether the device should now carry their name.
    const signer = entry.action?.signer;
    if (signer && signer !== post.storage.read("name")) {
      signings.add(entry.id);
      const unanswered = () => offerName(post.outbox.all().find(({ id }) => id === entry.id));
      setTimeout(unanswered, post.link.state === "stale" ? 0 : SLOW_MS);
    }
    return entry;
  }

  /** @param {Entry | null} entry */
  function announce(entry) {
    if (!entry || !mine.has(entry.id)) return;
    // A tap that has been undone is not announced when it is saved on the way to its undo.
    if (post.undo.asked(entry) || post.undo.needless(entry)) return;
    // An arriving team's page lists its entries at the top, and a toast would cover Send.
    if (entry.bearer) return;
    if (post.dialogs.question(entry)) return;
    post.toast.show(`${stateOf(entry)}　${summary(entry)}`, entry.state, entry);
    if (entry.state === "saved") offerName(entry);
  }

  /** @type {(entry: Entry | undefined) => void} */
  function offerName(entry) {
    if (document.getElementById("alarm")) return void setTimeout(offerName, SLOW_MS, entry);
    if (entry && entry.state !== "refused" && signings.delete(entry.id))
      post.holder.ask(entry.action?.signer);
  }

  // Draws the refusal's message, with a button for each way that the server offers to settle it.
  /** @type {Tray["refusal"]} */
  function refusal(entry, resent = () => {}) {
    // The language may have been switched since the entry was refused.
    const given = post.required(entry.error);
    const error = { ...given, ...given.languages?.[post.settings.lang] };
    const { offers = [], clashes = [] } = error.outdated ? {} : error;
    /** @type {(data: Values, seen?: Values) => void} */
    const resend = (data, seen) => resent(queue({ ...entry, data, seen }, entry));
    const offered = offers.map((offer) =>
      post.button(offer.label, () => resend({ ...entry.data, ...offer.data }, entry.seen)),
    );
    return post.element(
      "div",
      { className: "refusal", role: "alert" },
      post.element("p", { className: "problem" }, error.message),
      offered.length && post.element("div", { className: "choices" }, ...offered),
      ...clashChoices(entry, clashes, resend),
    );
  }

  /** @type {(entry: Entry, clashes: Clash[], resend: (data: Values, seen: Values) => void) => Node[]} */
  function clashChoices(entry, clashes, resend) {
    const [data, seen] = [{ ...entry.data }, { ...entry.seen }];
    let open = clashes.length;
    return clashes.map((clash) => {
      /** @type {(settle: () => void) => (event: Event) => void} */
      const choose = (settle) => (event) => {
        settle();
        if (event.currentTarget instanceof Element) event.currentTarget.classList.add("on");
        choices.disabled = true;
        if (--open === 0) resend(data, seen);
      };
      /** @param {string} value */
      const shown = (value) => value || post.say("blank");
      const choices = post.element(
        "fieldset",
        { className: "choices" },
        post.element("legend", {}, clash.label),
        post.button(
          post.say("theirs", clash.by) + shown(clash.theirs),
          choose(() => delete data[clash.field]),
        ),
        post.button(
          post.say("yours") + shown(clash.yours),
          choose(() => (seen[clash.field] = clash.current)),
        ),
      );
      return choices;
    });
  }

  // Returns the action that reopens an entry's editor. If the language has been switched since, the
  // action's words give way to the command's own title, except for a title that is a warning.
  /** @type {(entry: Entry) => OpenAction} */
  function actionOf(entry) {
    const { lang = post.settings.lang } = entry;
    const action = post.required(entry.action);
    if (lang === post.settings.lang) return action;
    const warning = action.title?.startsWith("⚠") ? action.title : undefined;
    return { ...action, title: warning, also: [], verb: action.verb && titleOf(entry) };
  }

  /** @param {Entry} entry */
  function item(entry) {
    const head = post.element(
      "div",
      {},
      post.element("b", {}, stateOf(entry)),
      post.element("span", {}, summary(entry)),
      post.element("time", { className: "muted" }, post.clock.roc(Date.parse(entry.at)).slice(4)),
    );
    const node = post.element("li", { className: entry.state }, head);
    if (entry.bearer && entry.state === "saved") post.arrival.describe(entry, node);
    if (post.undo.offered(entry))
      head.append(post.button(post.say("undoTap"), () => post.undo.ask(entry)));
    if (entry.state !== "refused") return node;
    const fix = () => {
      dialog.close();
      post.editor.open(actionOf(entry), { refused: entry });
    };
    const discard = async () =>
      (await post.confirm(post.say("confirmDiscard"))) && post.outbox.remove(entry.id);
    const fixable = entry.action && entry.type in post.settings.commands;
    const buttons = [
      fixable && post.button(post.say("fix"), fix, "primary"),
      post.button(post.say("discard"), discard),
    ];
    node.append(refusal(entry), post.element("div", { className: "actions" }, ...buttons));
    return node;
  }

  /** @type {(list: Redrawn, entries: Entry[]) => void} */
  function fill(list, entries) {
    const rank = { refused: 0, waiting: 1, saved: 2 };
    const sorted = entries.reverse().sort((a, b) => rank[a.state] - rank[b.state]);
    // An unchanged list is not rebuilt, because that could take a button from under a finger.
    const drawn = sorted
      .map(
        (entry) =>
          entry.id +
          entry.state +
          JSON.stringify([entry.typed, entry.outcome, post.undo.offered(entry)]),
      )
      .join();
    if (list.shown !== drawn) list.replaceChildren(...sorted.map(item));
    list.shown = drawn;
  }

  function draw() {
    const entries = post.outbox.all();
    /** @param {EntryState} state */
    const count = (state) => entries.filter((entry) => entry.state === state).length;
    const button = document.getElementById("outbox-button");
    if (button) {
      const labels = [
        count("refused") && post.say("countRefused", count("refused")),
        count("waiting") && post.say("countWaiting", count("waiting")),
      ];
      button.className = count("refused") ? "refused" : count("waiting") ? "waiting" : "saved";
      post.setText(button, labels.filter(Boolean).join(" ") || post.say("allSaved"));
    }
    markRows(entries.filter((entry) => entry.state === "waiting"));
    post.toast.rest();
    if (dialog.open) fill(post.find("ul", dialog), [...entries]);

    // A page without the tray's button lists the entries that its own editor sent. An entry that
    // the editor is still showing is left out.
    const sent = document.getElementById("sent");
    const type = document.querySelector("[data-editor]")?.dataset.editor;
    /** @param {Entry} entry */
    const listed = (entry) =>
      entry.type === type && !post.editor.holds(entry) && (entry.bearer || entry.state !== "saved");
    if (sent) fill(sent, entries.filter(listed));
  }

  function open() {
    dialog.showModal();
    draw();
  }

  function start() {
    post.toast.start();
    const close = post.button("", () => dialog.close(), "close");
    close.ariaLabel = post.say("close");
    const list = post.element("ul", { className: "tray" });
    list.dataset.empty = post.say("nothingSent");
    const head = post.element("header", {}, post.element("h2", {}, post.say("outbox")), close);
    dialog = post.element("dialog", { id: "tray" }, head, list);
    document.body.append(dialog);
    document.body.style.setProperty("--unsent", JSON.stringify(post.say("waiting")));
    post.on("drawn", () => document.querySelector("#outbox-button.waiting") && draw());
    post.on("outbox", (entry) => {
      announce(entry);
      if (entry) post.undo.settle(entry);
      if (entry?.opened && mine.has(entry.id)) location.assign(`/incidents/${entry.opened}`);
      queueMicrotask(draw);
    });
    draw();
  }

  /** @type {Tray["toast"]} */
  const toast = (text, state) => post.toast.show(text, state);

  post.tray = { start, open, draw, queue, refusal, toast, stateOf, summary };
})();
