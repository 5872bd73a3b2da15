// Puts an editor on the screen, either in a dialog or in a page's own [data-editor] element.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const REOPEN = "open-editor";
  /** @type {(HTMLDialogElement & { editor: OpenEditor }) | null} */
  let dialog = null;

  /** @type {EditorPlaces["open"]} */
  function open(action, how = {}) {
    dialog?.editor.finish();
    const editor = new post.Editor(action, how, () => {
      dialog?.remove();
      dialog = null;
      post.tabStorage.write(REOPEN, null);
    });
    const close = post.button("", () => editor.finish(), "close");
    close.ariaLabel = post.say("close");
    const title = [action.title ?? editor.command.title, action.subject]
      .filter(Boolean)
      .join(" · ");
    const head = element("header", {}, element("h2", {}, title), close);
    const node = element("dialog", { id: "editor", ariaLabel: title }, head, editor.form);
    dialog = Object.assign(node, { editor });
    dialog.addEventListener("close", () => editor.finish());
    document.body.append(dialog);
    dialog.showModal();
    post.chips.fitAll(dialog);
    post.tabStorage.write(REOPEN, action);
    // An edit focuses no field, because any of them may be the one to change, and a tablet's
    // keyboard would cover the present values.
    const required = editor.fields.filter((field) => field.spec.required);
    const empty = editor.fields.find((field) => field.input && !field.get());
    const next = how.run && (required.find((field) => !field.get()) ?? empty);
    const first = editor.command.edits ? null : (next ?? required[0]);
    (editor.fields.find((field) => field.name === action.focus) ?? first)?.focus();
  }

  /** @param {HTMLElement} container */
  function inline(container) {
    const editor = new post.Editor({ open: post.required(container.dataset.editor) }, {}, () => {
      inline(container);
      scrollTo(0, 0);
    });
    container.replaceChildren(editor.form);
  }

  function start() {
    post.on(
      "outbox",
      (entry) => entry && [...post.Editor.all].forEach((editor) => editor.heard(entry)),
    );
    document.querySelectorAll("[data-editor]").forEach(inline);
    const action = post.tabStorage.read(REOPEN);
    if (
      action &&
      action.open in post.settings.commands &&
      post.storage.read(post.Editor.draftKey(action))
    )
      open(action, { resuming: true });
  }

  /** @type {EditorPlaces["holds"]} */
  const holds = (entry) => [...post.Editor.all].some((editor) => editor.entry?.id === entry.id);

  // Adds values that were typed or drawn elsewhere to a command's draft, and opens its editor.
  // Returns whether the draft could be stored.
  /** @type {EditorPlaces["openWith"]} */
  function openWith(action, values) {
    const kept = post.storage.read(post.Editor.draftKey(action)) ?? { values: {}, seen: {} };
    const stored = post.storage.write(post.Editor.draftKey(action), {
      ...kept,
      values: { ...kept.values, ...values },
    });
    open(action, { fresh: Object.keys(values) });
    dialog?.editor.message.querySelector(".notice")?.remove();
    return stored;
  }

  post.editor = { start, open, openWith, holds };
})();
