// What a button does. Its data-action is made in layouts/kit/actions.py and names one of these.
(() => {
  const post = (window.post ??= {});
  // A tap that sends changes the button under the finger; a bounce must not press the new one.
  const BOUNCE_MS = 700;
  let [finding, refinding, stopFinding] = [];
  let lastSend = { at: -Infinity, x: 0, y: 0 };

  // For what only the server can answer, and for leaving the page, which offline would lose it.
  post.needsLink = () => {
    const cut = ["stale", "revoked"].includes(post.link.state);
    if (cut) post.tray.toast(post.say("needsLink"), "waiting");
    return !cut;
  };

  function send({ send: type, data, seen, subject, minutes, quiet }) {
    // Turning a slide is for now or never: it must not be queued and played later.
    if (quiet) return void (post.needsLink() && post.outbox.add({ type, data }));
    const unseen = post.outbox.unseen(type);
    // In, out and in again are three taps. In and in again is one.
    const last = (
      data.entry ? post.outbox.unseen().filter((entry) => entry.data.entry === data.entry) : unseen
    ).at(-1);
    if (last?.type === type && JSON.stringify(last.data) === JSON.stringify(data)) return;
    // The button was drawn before this device's own earlier tap on the same entry arrived.
    const earlier = unseen.filter((entry) => data.entry && entry.data.entry === data.entry);
    const own = Object.assign({}, seen, ...earlier.map((entry) => entry.data));
    const saw = Object.fromEntries(Object.keys(seen).map((name) => [name, own[name]]));
    post.tray.queue({ type, data, seen: saw, subject, minutes });
  }

  function look(wanted) {
    if (!post.needsLink()) return;
    stopFinding ??= post.on("advanced", findAgain);
    const dialog = document.getElementById("lookup-dialog");
    if (!dialog.open) {
      window.dash_clientside.set_props("lookup-result", { children: "…" });
      dialog.showModal();
    }
    dialog.scrollTop = 0;
    finding = wanted.find && wanted;
    post.ask("lookup", { ...wanted, asked: Date.now() });
  }

  // What was found is looked up again when something changes, since it can be edited there.
  function findAgain() {
    clearTimeout(refinding);
    if (!finding || !document.getElementById("lookup-dialog").open) return;
    refinding = setTimeout(
      () => finding && post.ask("lookup", { ...finding, asked: Date.now() }),
      300,
    );
  }

  document.addEventListener("submit", (event) => {
    const { find } = event.target.dataset;
    if (!find) return;
    event.preventDefault();
    look({ find, ...Object.fromEntries(new FormData(event.target)) });
  });

  const ACTIONS = {
    open: (action) => post.editor.open(action),
    send,
    go: ({ go, spot }) => post.navigation.go(go, spot),
    look: (action) => look(action.look),
    page: ({ page }) => post.search.turnTo(page),
    revoke: ({ revoke }) => post.needsLink() && post.ask("access-request", { revoke }),
    draw: (action) => post.draft.begin(action),
    select: ({ select, seek }) => post.map.select(select, seek),
    zoom: ({ zoom }, button) => post.map.zoom(zoom, button),
    upload: (action) => post.pictures.choose(action),
    photo: (action) => post.pictures.show(action),
    dialog: ({ dialog }) => document.getElementById(dialog).showModal(),
    download: (action, button) => post.files.download(action.download, button),
    copy: (action, button) => post.files.copy(button),
    archive: (action, button) => post.files.openArchive(button),
    purge: (action) => post.files.purge(action.purge),
    import: (action) => post.imports.open(action),
    scenario: (action, button) => post.files.loadScenario(action.scenario, button),
    file: (action, button) => post.files.takeIn(action, button),
    unfold: (action, button) => (button.ariaExpanded = String(button.ariaExpanded !== "true")),
    layer: ({ layer }, button) => post.layers.toggle(layer, button),
    wind: (action) => post.past.wind(action.wind),
    tray: () => post.tray.open(),
    menu: () => document.getElementById("menu").showModal(),
    close: (action, button) => button.closest("dialog").close(),
    rename: () => post.holder.ask(),
    theme: () => post.switchTheme(),
    sound: () => post.clock.testChime(),
    print: () => print(),
    visit({ visit }) {
      if (!post.needsLink()) return;
      if (visit === "wall") window.open(`${post.navigation.base()}/wall`);
      else location.assign(visit);
    },
    lang({ lang }) {
      if (!post.needsLink()) return;
      document.cookie = `post_lang=${lang}; path=/; max-age=${400 * 86400}; samesite=lax`;
      location.replace(location.pathname);
    },
  };

  // Said before anything is typed. With the link down, it may have been reopened since.
  function closedTo(type) {
    const banner = document.querySelector(".top .closed-banner");
    const taken = banner?.dataset.takes.split(" ").some((start) => type?.startsWith(start));
    return banner && type && !taken && post.link.state === "live" ? banner.textContent : null;
  }

  post.act = async (action, button) => {
    const closed = closedTo(action.open ?? action.send ?? action.upload);
    if (closed) return post.alert(closed);
    // The page may have been drawn hours ago, so whether it is early is judged at the tap.
    const asking = action.confirm && post.clock.now() < (action.confirmBefore ?? Infinity);
    if (asking && !(await post.confirm(action.confirm))) return;
    if (action.landing) post.navigation.go(action.landing);
    if (action.dismiss) button.closest("dialog")?.close();
    ACTIONS[Object.keys(ACTIONS).find((kind) => kind in action)](action, button);
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (!button || !post.settings) return;
    const action = JSON.parse(button.dataset.action);
    if ("send" in action && !action.quiet) {
      const tap = { at: performance.now(), x: event.clientX, y: event.clientY };
      const near = Math.hypot(tap.x - lastSend.x, tap.y - lastSend.y) < 30;
      const bounced = near && tap.at - lastSend.at < BOUNCE_MS;
      lastSend = tap;
      if (bounced || post.lists.slidUnder(event, action)) return;
    } else {
      lastSend.at = -Infinity;
    }
    post.act(action, button);
  });

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("[data-periods-of]") || !target.value) return;
    look({ form: Number(target.dataset.periodsOf), period: Number(target.value) });
    target.value = "";
  });
})();
