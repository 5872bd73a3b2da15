// Where an editor appears: in a dialog, or in a page's own [data-editor] element.
(() => {
  const post = (window.post ??= {});
  const element = (...given) => post.element(...given);
  const REOPEN = "open-editor";
  let dialog = null;

  function open(action, how = {}) {
    dialog?.editor.finish();
    const editor = new post.Editor(action, how, () => {
      dialog.remove();
      dialog = null;
      post.tabStorage.write(REOPEN, null);
    });
    const close = post.button("✕", () => editor.finish(), "close");
    close.ariaLabel = post.say("close");
    const title = [action.title ?? editor.command.title, action.subject]
      .filter(Boolean)
      .join(" · ");
    const head = element("header", {}, element("h2", {}, title), close);
    dialog = element("dialog", { id: "editor", editor, ariaLabel: title }, head, editor.form);
    dialog.addEventListener("close", () => editor.finish());
    document.body.append(dialog);
    dialog.showModal();
    post.tabStorage.write(REOPEN, action);
    // An edit starts from no field in particular, and a keyboard would cover what is there.
    const first = editor.command.edits ? null : editor.fields.find((field) => field.spec.required);
    (editor.fields.find((field) => field.name === action.focus) ?? first)?.focus();
  }

  function inline(container) {
    const editor = new post.Editor({ open: container.dataset.editor }, {}, () => {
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
    if (action?.open in post.settings.commands && post.storage.read(post.Editor.draftKey(action)))
      open(action, { resuming: true });
  }

  const holds = (entry) => [...post.Editor.all].some((editor) => editor.entry?.id === entry.id);

  // Puts what was typed or drawn elsewhere into a command's draft, and opens it.
  function openWith(action, values) {
    const kept = post.storage.read(post.Editor.draftKey(action)) ?? { values: {}, seen: {} };
    const stored = post.storage.write(post.Editor.draftKey(action), {
      ...kept,
      values: { ...kept.values, ...values },
    });
    open(action, { fresh: Object.keys(values) });
    dialog.editor.message.querySelector(".notice")?.remove();
    return stored;
  }

  post.editor = { start, open, openWith, holds };
})();
