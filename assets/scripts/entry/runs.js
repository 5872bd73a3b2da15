// Save and next enters a run of similar things without leaving the editor. layouts/pages/runs.py
// says which editors have it, and which fields each keeps.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));

  // An editor that corrects a refusal, or that leads on to something else, is about one entry.
  /** @type {Runs["of"]} */
  const of = ({ open, after, slot }, { refused, run = [] }) =>
    post.command(open).kept && !(refused || after || slot) ? run : null;

  /** @type {Runs["next"]} */
  function next(action, fields, run) {
    const kept = fields.filter(({ name }) => post.command(action.open).kept?.includes(name));
    const values = Object.fromEntries(kept.map((field) => [field.name, field.get()]));
    post.editor.open({ ...action, values }, { run });
  }

  /** @type {(entry: Entry, number: number) => HTMLElement} */
  function line(entry, number) {
    const { message } = entry.error?.languages?.[post.settings.lang] ?? entry.error ?? {};
    const words = [
      post.say("previous", number),
      post.tray.stateOf(entry),
      post.tray.summary(entry),
    ];
    const text = [...words, message].filter(Boolean).join("　");
    const output = post.element("output", { className: entry.state }, text);
    const fix = entry.state === "refused" && post.button(post.say("fix"), post.tray.open);
    return post.element("li", {}, output, fix);
  }

  // The editor covers the tray's button and the toast, so it shows for itself how the last entry
  // fared, and any earlier one that has been refused.
  /** @type {Runs["progress"]} */
  function progress(run) {
    const list = post.element("ul", { className: "run" });
    function draw() {
      const shown = post.outbox
        .all()
        .filter(({ id, state }) => id === run.at(-1) || (state === "refused" && run.includes(id)));
      post.redraw(
        list,
        shown.map(({ id, state }) => id + state),
        () => shown.map((entry) => line(entry, run.indexOf(entry.id) + 1)),
      );
    }
    if (!run.length) return list;
    const stop = post.on("outbox", () => (list.isConnected ? draw() : stop()));
    draw();
    return list;
  }

  post.runs = { of, next, progress };
})();
