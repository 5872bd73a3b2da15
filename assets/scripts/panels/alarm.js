// An alarm takes over the screen, with a siren, until its order is acknowledged on this device. The
// order is part of the pushed screen, so it also reaches a page that reconnects or reloads.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const SIREN_MS = 1500;
  // The button is disabled at first, so that a tap meant for the page does not acknowledge it.
  const ARMING_MS = 800;
  const UNSENT_MS = 1500;
  const INSIST_MS = 20_000;
  /** @type {Set<string>} */
  const noted = new Set();
  /** @type {(HTMLDialogElement & { ids: string, wailing: boolean, siren?: Timer }) | null} */
  let dialog = null;

  /** @type {(string | undefined)[]} */
  let announced = [];

  /** @typedef {"receive" | "answer"} Receipt */

  /** @param {Alarm[]} alarms */
  const idsOf = (alarms) => alarms.map(({ id }) => id).join();
  const onWall = () => !document.querySelector(".desk");
  // A laptop's desk and its wall are one device, but the alarm is acknowledged on each of them.
  /** @type {(alarm: Alarm, what: Receipt) => `alarm:${string}`} */
  const noteKey = (alarm, what) => `alarm:${alarm.id}:${post.settings.device}:${onWall()}:${what}`;
  /** @type {(alarm: Alarm, what: Receipt) => boolean | null} */
  const has = (alarm, what) =>
    noted.has(noteKey(alarm, what)) || post.storage.read(noteKey(alarm, what));

  /** @type {(alarm: Alarm, what: Receipt) => void} */
  function report(alarm, what) {
    if (has(alarm, what)) return;
    noted.add(noteKey(alarm, what));
    const queued = post.outbox.add({
      type: `alarm.${what}`,
      data: { entry: alarm.id },
      subject: alarm.order,
    });
    if (queued) post.storage.write(noteKey(alarm, what), true);
  }

  /** @param {Alarm} alarm */
  function section(alarm) {
    // The heading takes the focus, so that a key meant for a form cannot press the button.
    const order = post.element("h2", { tabIndex: -1, autofocus: true }, `⚠ ${alarm.order}`);
    const lines = [alarm.instruction, alarm.message, alarm.given].map(
      (line) => line && post.element("p", {}, line),
    );
    const facts = post.element("div", { className: "facts-of" });
    facts.dataset.of = alarm.id;
    return post.element("section", { className: alarm.kind }, order, facts, ...lines);
  }

  // One takeover shows every alarm that is unanswered, so that none hides another.
  /** @param {Alarm[]} alarms */
  function takeOver(alarms) {
    const acknowledge = post.button(post.say("acknowledge"), () => {
      alarms.forEach((alarm) => report(alarm, "answer"));
      check();
    });
    acknowledge.disabled = true;
    setTimeout(() => (acknowledge.disabled = false), ARMING_MS);
    const ariaLabel = alarms.map(({ order }) => order).join(" · ");
    const properties = { id: "alarm", role: "alertdialog", ariaLabel };
    const sections = post.element("div", { className: "alarms" }, ...alarms.map(section));
    const silent = post.element("p", { className: "silent" }, post.say("soundOff"));
    const node = post.element("dialog", properties, sections, silent, acknowledge);
    const wailing = alarms.some(({ kind }) => kind !== "stop_work");
    /** @type {NonNullable<typeof dialog>} */
    const shown = Object.assign(node, { ids: idsOf(alarms), wailing });
    shown.addEventListener("keydown", (event) => event.key === "Escape" && event.preventDefault());
    shown.addEventListener("cancel", (event) => event.preventDefault());
    shown.addEventListener("close", () => dialog === shown && shown.showModal());
    document.body.append((dialog = shown));
    shown.showModal();
    startSiren();
  }

  // This is also called when sound returns, so that the siren does not wait for its next turn.
  function startSiren() {
    if (!dialog) return;
    const { wailing } = dialog;
    clearInterval(dialog.siren);
    dialog.siren = setInterval(() => post.sound.siren(wailing), SIREN_MS);
    post.sound.siren(wailing);
  }

  function release() {
    const shown = post.required(dialog);
    dialog = null;
    clearInterval(shown.siren);
    shown.close();
    shown.remove();
  }

  // Some banners chime once as they appear, such as that of a breach or of work resuming.
  function announce() {
    const banners = [...document.querySelectorAll("[data-chime]:not(#past *)")];
    const shown = banners.map(({ dataset }) => dataset.chime);
    if (shown.some((each) => !announced.includes(each))) post.sound.chime(3);
    announced = shown;
  }

  function check() {
    const banners = [...document.querySelectorAll("[data-alarm]:not(#past *)")];
    /** @type {Alarm[]} */
    const alarms = banners.map(({ dataset }) => JSON.parse(post.required(dataset.alarm)));
    /** @param {Alarm} alarm */
    const excused = (alarm) => (onWall() ? alarm.hushed : alarm.device === post.settings.device);
    const owed = alarms.filter((alarm) => !excused(alarm) && !has(alarm, "answer"));
    if (dialog && dialog.ids !== idsOf(owed)) release();
    if (owed.length && !dialog) takeOver(owed);
    // What is known of a crew in distress can change while the takeover is up.
    for (const slot of dialog?.querySelectorAll("[data-of]") ?? []) {
      const banner = banners[alarms.findIndex(({ id }) => id === slot.dataset.of)];
      const facts = banner.querySelector(".distress")?.cloneNode(true);
      slot.replaceChildren(...(facts ? [facts] : []));
    }
    alarms.forEach((alarm) => report(alarm, "receive"));
    announce();
  }

  // Shows a banner while an order has not reached the server, so that the person who gave it does
  // not believe that it has been heard.
  function warnIfUnsent() {
    /** @type {Redrawn} */
    const banner = post.find("#unsent-alarm");
    const cut = post.link.state !== "live";
    const stuck = post.outbox
      .all()
      .filter(
        ({ type, state, at, incident }) =>
          type === "alarm.raise" &&
          incident === post.settings.incident &&
          (state === "refused" ||
            (state === "waiting" && (cut || post.clock.now() - Date.parse(at) > UNSENT_MS))),
      );
    const ids = stuck.map((entry) => entry.id).join();
    if (ids === (banner.shown ?? "")) return;
    banner.shown = ids;
    const withdraw = post.button(post.say("alarmWithdraw"), () => {
      stuck.forEach((entry) => post.outbox.remove(entry.id));
      if (stuck.some((entry) => entry.state === "waiting"))
        post.alert(post.say("alarmMayHaveGone"));
    });
    const distress = stuck.some(({ data }) => data.kind === "mayday");
    const words = post.element("span", {}, post.say(distress ? "maydayUnsent" : "alarmUnsent"));
    banner.replaceChildren(...(ids ? [words, withdraw] : []));
    if (ids) post.sound.siren(false);
  }

  function start() {
    post.on("drawn", check);
    post.on("sound", startSiren);
    // At the EOC, a station's alarm chimes again and again until somebody acknowledges it.
    setInterval(() => document.querySelector("[data-insists]") && post.sound.chime(3), INSIST_MS);
    addEventListener("storage", ({ key }) => key?.startsWith("alarm:") && check());
    if (!("alarm.raise" in post.settings.commands)) return;
    setInterval(warnIfUnsent, 500);
    post.on("outbox", warnIfUnsent);
    post.on(
      "sound",
      () => !dialog && post.find("#unsent-alarm").firstChild && post.sound.siren(false),
    );
  }

  post.alarm = { start };
})();
