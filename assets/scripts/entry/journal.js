// The journal keeps the entries that the server has acknowledged, in case the server is restored
// from a backup that lacks them. Each command names the one acknowledged before it. The server
// refuses a command if it lacks that one, so nothing new is stored ahead of what was lost.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const MOST = 1000;
  const KEPT_MS = 48 * 3600 * 1000;
  const REPLY_MS = 12000;
  /** @type {(incident?: string) => `journal:${string}`} */
  const prefix = (incident) => `journal:${incident ? `${incident}:` : ""}`;
  /** @type {(incident?: string) => `journal-last:${string}`} */
  const lastKey = (incident) => `journal-last:${incident}`;

  // These commands name a log line, a case, a tag or an event by its number. After a restore, that
  // number may belong to something else.
  /** @type {Journal["byNumber"]} */
  const byNumber = ({ type, data }) =>
    /^(log\.(correct|flag|strike)|case\.merge|casualty\.(merge|settle|answer|admit$))/.test(type) ||
    (type === "photo.attach" && data.to === "line");
  // A person decides whether to repeat these entries after a restore. An old alarm must not sound
  // again by itself, and an uploaded picture was lost along with the log.
  /** @param {Entry} entry */
  const forAPerson = (entry) =>
    byNumber(entry) || /^(alarm\.|photo\.attach|site_plan\.add)/.test(entry.type);

  // These commands matter only at the time, so the journal does not keep them.
  const PASSING = [
    "briefing.show",
    "clock.accept",
    "alarm.receive",
    "alarm.answer",
    "crew.call_roll",
  ];

  /** @param {Entry} entry */
  const isAlarm = ({ type }) => type.startsWith("alarm.");

  /** @type {Journal["last"]} */
  const last = (incident) => post.storage.read(lastKey(incident));
  /** @param {string} [incident] */
  const kept = (incident) =>
    post.storage
      .keys(prefix(incident))
      .map((key) => post.storage.read(key))
      .filter(Boolean)
      .sort((a, b) => a.order - b.order);
  /** @type {(a: Entry, b: Entry) => number} */
  const bySeq = (a, b) => (a.seq ?? 0) - (b.seq ?? 0);
  /** @param {Entry} entry */
  const drop = ({ incident, id }) => post.storage.write(`${prefix(incident)}${id}`, null);

  /** @type {Journal["keep"]} */
  function keep({ action, typed, resent, ...entry }) {
    if (entry.bearer || !entry.incident || PASSING.includes(entry.type)) return;
    post.storage.write(`${prefix(entry.incident)}${entry.id}`, entry);
    if (isAlarm(entry)) return;
    // Replies can cross between lanes and tabs, so an earlier event must not replace a later one.
    const before = post.storage.read(`${prefix(entry.incident)}${last(entry.incident)}`);
    if (!before || bySeq(before, entry) < 0) post.storage.write(lastKey(entry.incident), entry.id);
  }

  /** @type {Journal["clear"]} */
  function clear(incident) {
    post.storage.keys(prefix(incident)).forEach((key) => post.storage.write(key, null));
    if (incident) post.storage.write(lastKey(incident), null);
  }

  // Tries a write, and if storage is full, empties the journal and tries again. An entry that the
  // server already has matters less than one that it does not.
  /** @type {Journal["givingWayTo"]} */
  const givingWayTo = (write) => write() || (clear(), write());

  // Asks the server which of these commands it lacks. Returns null if it did not answer.
  /** @type {(incident: string | undefined, ids: string[]) => Promise<string[] | null>} */
  async function missing(incident, ids) {
    const options = {
      method: "POST",
      body: JSON.stringify({ ids }),
      signal: AbortSignal.timeout(REPLY_MS),
    };
    const reply = await fetch(`/api/v1/incidents/${incident}/missing`, options).catch(() => null);
    /** @type {Answer<{ ids: string[] }> | null} */
    const answer = await post.answerOf(reply);
    return answer?.ids ?? null;
  }

  // Moves the entries that the server lacks back into the outbox, with their ids and times.
  /** @type {Journal["resend"]} */
  async function resend(incident) {
    const entries = kept(incident).slice(-MOST);
    const lacking = await missing(
      incident,
      entries.map(({ id }) => id),
    );
    if (!lacking) return;
    const lost = entries.filter(({ id }) => lacking.includes(id));
    for (const entry of lost) {
      /** @type {Partial<Entry>} */
      const held = { state: "refused", error: { message: post.say("lostInRestore") } };
      /** @type {Partial<Entry>} */
      const fate = forAPerson(entry) ? held : { state: "waiting", resent: Date.now() };
      drop(entry);
      post.outbox.store({ ...entry, seq: undefined, ...fate });
    }
    // The next command names the newest entry that survived, so a further restore is noticed too.
    const survivors = kept(incident)
      .slice(-MOST)
      .filter((entry) => !isAlarm(entry));
    post.storage.write(lastKey(incident), survivors.sort(bySeq).at(-1)?.id ?? null);
    if (lost.length) post.tray.toast(post.say("resending", lost.length), "waiting");
    setTimeout(post.outbox.pump);
  }

  // Drops old entries, and then asks whether the server still has the newest ones. This finds a
  // restore even when the device has nothing new to send.
  /** @type {Journal["check"]} */
  async function check(incident) {
    const entries = kept();
    /** @type {(entry: Entry, index: number) => boolean} */
    const old = (entry, index) =>
      index < entries.length - MOST || post.clock.now() - Date.parse(entry.at) > KEPT_MS;
    entries.filter(old).forEach(drop);
    // An alarm names no earlier command, so a later one does not show that the others are there.
    const alarms = entries.filter((entry) => entry.incident === incident && isAlarm(entry));
    const newest = [...alarms.map(({ id }) => id), last(incident)].filter(Boolean).slice(-MOST);
    if (newest.length && (await missing(incident, newest))?.length) await resend(incident);
  }

  post.journal = { givingWayTo, keep, last, check, resend, clear, byNumber };
})();
