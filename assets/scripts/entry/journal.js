// What the post has acknowledged from this device, kept in case the post is restored from a backup
// that lacks it. Each command names the one before, so nothing new can get in ahead of what is lost.
(() => {
  const post = (window.post ??= {});
  const MOST = 1000;
  const KEPT_MS = 48 * 3600 * 1000;
  const REPLY_MS = 12000;
  const prefix = (incident) => `journal:${incident ? `${incident}:` : ""}`;
  const lastKey = (incident) => `journal-last:${incident}`;

  // These name a line, a case, a tag or an event by a number, which a restore can give to another.
  const byNumber = ({ type, data }) =>
    /^(log\.(correct|flag|strike)|case\.merge|casualty\.(merge|settle))/.test(type) ||
    (type === "photo.attach" && data.to === "line");
  // An old alarm must not sound again, and a picture went with the log.
  const forAPerson = (entry) =>
    byNumber(entry) || /^(alarm\.|photo\.attach|site_plan\.add)/.test(entry.type);

  const PASSING = ["briefing.show", "clock.accept", "alarm.receive", "alarm.answer"];

  const last = (incident) => post.storage.read(lastKey(incident));
  const kept = (incident) =>
    post.storage
      .keys(prefix(incident))
      .map((key) => post.storage.read(key))
      .filter(Boolean)
      .sort((a, b) => a.order - b.order);
  const drop = ({ incident, id }) => post.storage.write(prefix(incident) + id, null);

  function keep({ action, typed, resent, ...entry }) {
    if (entry.bearer || !entry.incident || PASSING.includes(entry.type)) return;
    post.storage.write(prefix(entry.incident) + entry.id, entry);
    if (!entry.type.startsWith("alarm.")) post.storage.write(lastKey(entry.incident), entry.id);
  }

  function clear(incident) {
    post.storage.keys(prefix(incident)).forEach((key) => post.storage.write(key, null));
    if (incident) post.storage.write(lastKey(incident), null);
  }

  // When storage is full, what has been saved makes room for what has not.
  const givingWayTo = (write) => write() || (clear(), write());

  // Null if the post did not answer.
  async function missing(incident, ids) {
    const options = {
      method: "POST",
      body: JSON.stringify({ ids }),
      signal: AbortSignal.timeout(REPLY_MS),
    };
    return fetch(`/api/v1/incidents/${incident}/missing`, options)
      .then(async (reply) => (await reply.json()).ids ?? null)
      .catch(() => null);
  }

  async function resend(incident) {
    const entries = kept(incident).slice(-MOST);
    const lacking = await missing(
      incident,
      entries.map(({ id }) => id),
    );
    if (!lacking) return;
    const lost = entries.filter(({ id }) => lacking.includes(id));
    for (const entry of lost) {
      const held = { state: "refused", error: { message: post.say("lostInRestore") } };
      const fate = forAPerson(entry) ? held : { state: "waiting", resent: Date.now() };
      drop(entry);
      post.outbox.store({ ...entry, seq: undefined, ...fate });
    }
    post.storage.write(lastKey(incident), null);
    if (lost.length) post.tray.toast(post.say("resending", lost.length), "waiting");
    setTimeout(post.outbox.pump);
  }

  async function check(incident) {
    const entries = kept();
    const old = (entry, index) =>
      index < entries.length - MOST || post.clock.now() - Date.parse(entry.at) > KEPT_MS;
    entries.filter(old).forEach(drop);
    const alarm = entries.findLast(
      (entry) => entry.incident === incident && entry.type.startsWith("alarm."),
    );
    const newest = [last(incident), alarm?.id].filter(Boolean);
    if (newest.length && (await missing(incident, newest))?.length) await resend(incident);
  }

  post.journal = { givingWayTo, keep, last, check, resend, clear, byNumber };
})();
