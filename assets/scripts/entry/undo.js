// Takes back a mistaken tap. The undo is a command of its own (state/undo.py), queued behind the
// tap. A waiting tap is never just dropped, because an earlier try may have reached the server.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const TYPE = "command.undo";
  const OFFERED_MS = 5 * 60000;

  /** @type {Undo["asked"]} */
  const asked = ({ id }) =>
    post.outbox.all().some(({ type, data }) => type === TYPE && data.command_id === id);

  // An entry with an `action` came from an editor, and is put right by editing it.
  /** @type {Undo["offered"]} */
  function offered(entry) {
    const fields = post.settings.commands[entry.type]?.undoable;
    if (!fields || entry.action || entry.state === "refused") return false;
    /** @param {string} name */
    const allowed = (name) => !fields.length || name === "entry" || fields.includes(name);
    return (
      Object.keys(entry.data).every(allowed) &&
      entry.incident === post.settings.incident &&
      entry.by === post.storage.read("name") &&
      post.clock.now() - Date.parse(entry.at) < OFFERED_MS &&
      !post.closed.refusal({ send: entry.type, data: entry.data }) &&
      !asked(entry)
    );
  }

  /** @type {Undo["ask"]} */
  function ask(entry) {
    if (asked(entry)) return;
    const { type, data, subject, minutes, until } = entry;
    post.tray.queue({
      type: TYPE,
      data: { command_id: entry.id },
      subject: post.tray.summary(entry),
      spot: data.entry,
      undoes: { type, data, subject, minutes, until },
    });
  }

  /** @param {Entry} undo */
  const refusedTap = ({ data }) =>
    post.outbox.all().find(({ id, state }) => id === data.command_id && state === "refused");

  // Says whether an entry is an undo that was refused because its tap had been refused too.
  /** @type {Undo["needless"]} */
  const needless = (entry) =>
    entry.type === TYPE && entry.state === "refused" && Boolean(refusedTap(entry));

  // Then nothing was stored, which is what the person wanted, so neither is left for them to settle.
  /** @type {Undo["settle"]} */
  function settle(entry) {
    if (!needless(entry)) return;
    [post.required(refusedTap(entry)), entry].forEach(({ id }) => post.outbox.remove(id));
    post.toast.show(post.say("neverSaved"), "saved");
  }

  post.undo = { offered, asked, needless, ask, settle };
})();
