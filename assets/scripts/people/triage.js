// The triage pad. One tap on a colour records a patient under the tag in the box, or else under the
// next number of a series that the server has given to this browser alone. No two devices can
// therefore give out the same number, whether or not they are online.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // A second tap on one colour within this time is a bounce. It is short, because somebody who counts a line of
  // walking wounded taps quickly on purpose.
  const BOUNCE_MS = 250;

  let armed = ""; // This is the last tag that was scanned and has had no colour yet.
  let lastTap = { at: -Infinity, triage: "" };
  /** @type {{ id: string, isNew: boolean, was?: string } | null} */
  let last = null;

  /** @type {() => `triage:${string}`} */
  const key = () => `triage:${post.settings.incident}`;
  const kept = () => post.storage.read(key()) ?? {};
  /** @param {TriageMemory} change */
  const keep = (change) => post.storage.write(key(), { ...kept(), ...change });
  const pad = () => document.querySelector("[data-current] .triage-pad");
  const box = () => post.find("input[data-triage-tag]");

  // This asks again on every connection, because a restore can make the server forget the claim.
  async function claim() {
    if (!kept().holder && !keep({ holder: post.outbox.newId() })) return;
    const { holder, series } = kept();
    const reply = await fetch(`/api/v1/incidents/${post.settings.incident}/tag-series`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ holder, series }),
    }).catch(() => null);
    /** @type {Answer<{ series: number }> | null} */
    const answer = await post.answerOf(reply);
    if (answer?.series) keep({ series: answer.series });
    draw();
  }

  // Without a series there is no next tag, and the server numbers the patient instead.
  function next() {
    const { series, given = 0 } = kept();
    const tags = new Set([...post.people.all().values()].map(({ tag }) => tag));
    let number = given + 1;
    while (tags.has(`T${series}-${number}`)) number++;
    return { number, tag: series ? `T${series}-${number}` : "" };
  }

  function site() {
    const [sites, { site: chosen }] = [post.controls.linked("sites"), kept()];
    return sites.length > 1 && sites.some(([id]) => id === chosen) ? chosen : undefined;
  }

  // The number is used up before the entry is stored, so that a failure can only skip one.
  function takeNext() {
    const { number, tag } = next();
    return tag && keep({ given: number }) ? { tag, fresh: true } : {};
  }

  // Somebody on the roll who has no tag gets the next one, and is told which.
  /** @type {Post["triage"]["recordFor"]} */
  function recordFor(entry, triage) {
    const person = post.required(post.people.all().get(entry));
    const tag = person.tag && !person.untagged ? {} : takeNext();
    const subject = post.people.called(person);
    post.tray.queue({ type: "casualty.triage", data: { entry, triage, ...tag }, subject });
  }

  /** @type {Post["triage"]["record"]} */
  function record(triage) {
    const bounced = triage === lastTap.triage && performance.now() - lastTap.at < BOUNCE_MS;
    lastTap = { at: performance.now(), triage };
    if (bounced) return post.tray.toast(post.say("doubleTap"), "waiting");
    const typed = box().value.trim();
    const known = post.people.tagged(typed);
    const tag = typed ? { tag: typed } : takeNext();
    const data = { triage, ...tag, site_id: site() };
    const entry = post.tray.queue({
      type: "casualty.triage",
      data,
      subject: post.say(`triage_${triage}`),
    });
    if (!entry) return;
    box().value = armed = "";
    last = { id: known?.id ?? entry.id, isNew: !known, was: known?.triage };
    navigator.vibrate?.(40);
  }

  /** @param {Redrawn} row */
  function drawSites(row) {
    const sites = post.controls.linked("sites");
    post.redraw(row, [sites, site()], () =>
      (sites.length > 1 ? sites : []).map(([id, name]) => {
        const button = post.button(name, () => {
          keep({ site: id });
          draw();
        });
        button.ariaPressed = String(id === site());
        return button;
      }),
    );
  }

  /** @param {Redrawn} row */
  function drawLast(row) {
    const person = last && post.people.all().get(last.id);
    post.redraw(row, person ?? null, () => {
      if (!person) return [];
      const name = post.people.called(person);
      const strike = { send: "casualty.strike", data: { entry: person.id }, subject: name };
      const back = { triage: last?.was ?? "", of: person.id };
      return [
        post.element(
          "p",
          { className: "heading" },
          post.say("triaged", name),
          ...post.households.badges(person).slice(1),
        ),
        post.actionButton(post.say("particulars"), post.dialogs.particulars(person)),
        last?.isNew &&
          person.status === "injured" &&
          post.actionButton(post.say("wrongTap"), strike),
        last?.was && last.was !== person.triage && post.actionButton(post.say("wrongTap"), back),
      ];
    });
  }

  function draw() {
    const node = pad();
    if (!node) return;
    const typed = box().value.trim();
    const known = post.people.tagged(typed);
    const words = known
      ? post.say("knownTag", post.people.called(known))
      : post.say(typed ? "newTag" : "nextTag");
    const tag = typed || next().tag || post.say("noSeries");
    post.redraw(post.find(".next-tag", node), [words, tag], () => [
      post.element("small", {}, words),
      post.element("b", {}, tag),
    ]);
    drawSites(post.find(".triage-site", node));
    drawLast(post.find(".last-triaged", node));
  }

  // A barcode reader types the code and then Enter, wherever the focus is. The code goes into the
  // tag box, and is left selected, so that the next scan replaces it.
  /** @param {KeyboardEvent} event */
  function scanned(event) {
    if (!pad() || document.querySelector("dialog[open]") || post.composing(event)) return;
    const typing =
      event.target instanceof Element && event.target.matches("input, textarea, select");
    const plainKey = /^\S$/.test(event.key) && !(event.ctrlKey || event.metaKey || event.altKey);
    if (plainKey && !typing) {
      box().focus({ preventScroll: true });
      box().select();
    }
    if (event.key !== "Enter" || event.target !== box()) return;
    box().select();
    arm();
  }

  async function scan() {
    const code = await post.scanner.scan(box().maxLength);
    if (!code) return;
    box().value = code;
    navigator.vibrate?.(40);
    arm();
    draw();
  }

  function arm() {
    const code = box().value.trim();
    const dropped = armed !== code && !post.people.tagged(armed) && armed;
    if (dropped) post.tray.toast(post.say("scanDropped", dropped), "refused");
    armed = code;
  }

  // A listed patient's tag that was left in the box would give them the next patient's colour.
  /** @param {Event} event */
  function disarm({ target }) {
    const elsewhere = target instanceof Element && target.closest("button:not(.triage-pad *)");
    if (!elsewhere || !post.people.tagged(box().value)) return;
    box().value = armed = "";
    draw();
  }

  function start() {
    if (!document.querySelector(".triage-pad")) return;
    post.on("link", (state) => state === "live" && claim());
    document.body.toggleAttribute("data-camera", Boolean(navigator.mediaDevices));
    post.on("people", draw);
    post.on("drawn", draw);
    post.on("page", draw);
    document.addEventListener("keydown", scanned);
    document.addEventListener("click", disarm);
    document.addEventListener("input", ({ target }) => target === box() && draw());
  }

  post.triage = { start, scan, record, recordFor };
})();
