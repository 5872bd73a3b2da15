// Carries out what a button asks for. The button's data-action is written by
// layouts/kit/actions.py, and one of its keys names a handler in ACTIONS.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // A tap that sends an entry can change the button under the finger. A second tap within this time
  // is taken for a bounce, so that it does not press the new button.
  const BOUNCE_MS = 700;
  /** @type {Lookup | null} */
  let finding = null;
  /** @type {Timer | undefined} */
  let refinding;
  /** @type {(() => void) | undefined} */
  let stopFinding;
  let lastSend = { at: -Infinity, x: 0, y: 0 };

  // Returns whether the link is up, and tells the person if it is not. Call it before asking the
  // server a question, and before leaving the page, which may not load again offline.
  post.needsLink = () => {
    const cut = ["stale", "revoked"].includes(post.link.state);
    if (cut) post.tray.toast(post.say("needsLink"), "waiting");
    return !cut;
  };

  /** @param {SendAction} action */
  function send({ send: type, data, seen = {}, subject, minutes, until, quiet }) {
    // A quiet command, such as turning a slide, matters only now, so it is not queued offline.
    if (quiet) return void (post.needsLink() && post.outbox.add({ type, data }));
    const unseen = post.outbox.unseen(type);
    // A tap that repeats the last unseen tap on the same entry is ignored. Only the last one is
    // compared, because a crew may go in, come out and go in again.
    const targets = post.lists.targetsOf(data);
    /** @param {Entry} entry */
    const related = (entry) => post.lists.targetsOf(entry.data).some((id) => targets.includes(id));
    const last = (targets.length ? post.outbox.unseen().filter(related) : unseen).at(-1);
    if (last?.type === type && JSON.stringify(last.data) === JSON.stringify(data)) return;
    // The button may have been drawn before this device's earlier taps on the entry were saved.
    // Their values count as seen, or the server would report a clash with the device itself.
    const earlier = unseen.filter((entry) => data.entry && entry.data.entry === data.entry);
    /** @type {Values} */
    const own = Object.assign({}, seen, ...earlier.map((entry) => entry.data));
    const saw = Object.fromEntries(Object.keys(seen).map((name) => [name, own[name]]));
    post.tray.queue({ type, data, seen: saw, subject, minutes, until });
  }

  /** @param {Lookup} wanted */
  function look(wanted) {
    if (!post.needsLink()) return;
    stopFinding ??= post.on("advanced", findAgain);
    const dialog = post.find("dialog#lookup-dialog");
    if (!dialog.open) {
      window.dash_clientside.set_props("lookup-result", { children: "…" });
      dialog.showModal();
    }
    dialog.scrollTop = 0;
    finding = wanted.find ? wanted : null;
    post.ask("lookup", { ...wanted, asked: Date.now() });
  }

  // Repeats the search when the incident changes, because entries can be edited from its results.
  function findAgain() {
    clearTimeout(refinding);
    if (!finding || !post.find("dialog#lookup-dialog").open) return;
    refinding = setTimeout(
      () => finding && post.ask("lookup", { ...finding, asked: Date.now() }),
      300,
    );
  }

  document.addEventListener("submit", (event) => {
    if (!(event.target instanceof HTMLFormElement)) return;
    const { find } = event.target.dataset;
    if (!find) return;
    event.preventDefault();
    look({ find, ...Object.fromEntries(new FormData(event.target)) });
  });

  /** @type {{ [Kind in keyof Actions]: ActionHandler<Actions[Kind]> }} */
  const ACTIONS = {
    open: (action) => post.editor.open(action),
    send,
    go: ({ go, spot, otherwise, press }) =>
      post.navigation.go(go, spot, press) || (otherwise && post.act(otherwise)),
    forms: ({ forms }) => post.navigation.goToForms(forms),
    searchBox: () => post.searchBox.open(),
    look: (action) => look(action.look),
    page: ({ page }) => post.search.turnTo(page),
    revoke: ({ revoke }) => post.needsLink() && post.ask("access-request", { revoke }),
    draw: (action) => post.draft.begin(action),
    select: ({ select, seek }) => post.map.select(select, seek),
    zoom: ({ zoom }, button) => post.map.zoom(zoom, post.required(button)),
    upload: (action) => post.pictures.choose(action),
    photo: (action) => post.pictures.show(action),
    dialog: ({ dialog }) => post.find(`dialog#${dialog}`).showModal(),
    download: (action, button) => post.files.download(action.download, button),
    copy: (action, button) => post.files.copy(post.required(button)),
    archive: (action, button) => post.files.openArchive(post.required(button)),
    purge: (action) => post.files.purge(action.purge),
    import: (action) => post.imports.open(action),
    mapFile: (action) => post.mapFiles.choose(action),
    scenario: (action) => post.files.loadScenario(action.scenario),
    file: (action, button) => post.files.takeIn(action, post.required(button)),
    layer: ({ layer }, button) => post.layers.toggle(layer, post.required(button)),
    wind: (action) => post.past.wind(action.wind),
    mark: (action) => send(post.households.marking(action)),
    person: ({ person }) => post.dialogs.person(person),
    several: ({ several }) => post.roll.openForAll(several),
    addPerson: ({ addPerson }) => post.dialogs.add(addPerson),
    findPerson: () => post.roll.find(),
    flat: (action) => post.dialogs.flat(action),
    triage: ({ triage, of }) =>
      of ? post.triage.recordFor(of, triage) : post.triage.record(triage),
    ambulance: ({ ambulance }) => post.transport.pickAmbulance(ambulance),
    sendTo: (action) => post.transport.sendTo(action),
    figuresSeen: ({ figuresSeen }) => post.changes.markSeen(figuresSeen),
    tray: () => post.tray.open(),
    menu: () => post.find("dialog#menu").showModal(),
    close: (action, button) => button?.closest("dialog")?.close(),
    hold: ({ hold }) => post.seat.hold(hold),
    signOut: () => post.forgetting.signOut(),
    scanTag: () => post.triage.scan(),
    rename: () => post.holder.ask(),
    theme: () => post.switchTheme(),
    sound: () => post.sound.test(),
    wall: ({ wall }) =>
      post.needsLink() && location.assign(`${post.navigation.base()}/wall${wall && `/${wall}`}`),
    print: () => print(),
    visit({ visit }) {
      if (!post.needsLink()) return;
      if (visit === "wall") window.open(`${post.navigation.base()}/wall`);
      else location.assign(visit);
    },
    lang({ lang }) {
      if (!post.needsLink()) return;
      document.cookie = `post_lang=${lang}; path=/; max-age=${400 * 86400}; samesite=lax`;
      post.kept.reopen("server");
    },
  };

  post.act = async (action, button) => {
    const closed = post.closed.refusal(action);
    if (closed) return post.alert(closed);
    // The page may have been drawn hours ago, so `confirmBefore` is compared at the tap.
    const question = post.clock.now() < (action.confirmBefore ?? Infinity) && action.confirm;
    if (question && !(await post.confirm(question))) return;
    if (action.landing) post.navigation.go(action.landing);
    if (action.dismiss) button?.closest("dialog")?.close();
    const [, handle] = post.required(Object.entries(ACTIONS).find(([kind]) => kind in action));
    // The type checker cannot see that the handler was chosen to suit this action.
    /** @type {ActionHandler<Action>} */ (handle)(action, button);
  };

  document.addEventListener("click", (event) => {
    const button = event.target instanceof Element && event.target.closest("[data-action]");
    if (!button || !post.settings) return;
    /** @type {Action} */
    const action = JSON.parse(post.required(button.dataset.action));
    const sent = "mark" in action ? action.mark : "send" in action && !action.quiet && action.data;
    // A distress call is never taken for a slip of the finger.
    if (sent && sent.kind !== "mayday") {
      const tap = { at: performance.now(), x: event.clientX, y: event.clientY };
      const near = Math.hypot(tap.x - lastSend.x, tap.y - lastSend.y) < 30;
      const bounced = near && tap.at - lastSend.at < BOUNCE_MS;
      lastSend = tap;
      if (bounced || post.lists.slidUnder(event, sent)) return;
    } else {
      lastSend.at = -Infinity;
    }
    post.act(action, button);
  });

  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLSelectElement)) return;
    if (!target.matches("[data-periods-of]") || !target.value) return;
    look({ form: Number(target.dataset.periodsOf), period: Number(target.value) });
    target.value = "";
  });
})();
