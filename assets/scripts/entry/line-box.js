// The one box for a log line. What is half typed in it survives a reload.
(() => {
  const post = (window.post ??= {});
  const boxes = () => document.querySelectorAll(".line-box");
  const draftKey = () => `draft:${post.settings.incident}:line-box`;
  const ADDING = { open: "log.add" };
  let last = null;

  function keep(text, typedIn = null) {
    post.storage.write(draftKey(), text || null);
    boxes().forEach((box) => box !== typedIn && (box.elements.text.value = text));
  }

  function showState(entry) {
    if (!entry || entry.id !== last) return;
    for (const output of document.querySelectorAll(".line-box output")) {
      output.className = entry.state;
      output.textContent = `${post.tray.stateOf(entry)}　${entry.error?.message ?? entry.data.text}`;
    }
  }

  function send(text) {
    const typed = { values: { text }, seen: {} };
    const entry = post.tray.queue({
      type: "log.add",
      data: { text },
      action: { open: "log.add" },
      typed,
    });
    if (!entry) return;
    last = entry.id;
    keep("");
    showState(entry);
  }

  function wire(box) {
    const input = box.elements.text;
    input.value = post.storage.read(draftKey()) ?? "";
    input.addEventListener("input", () => keep(input.value, box));
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && post.composing(event) && !event.isComposing)
        event.preventDefault();
    });
    box.addEventListener("submit", (event) => {
      event.preventDefault();
      if (input.value.trim()) send(input.value);
    });
    box.elements.more.addEventListener("click", () => {
      const values = input.value ? { text: input.value } : {};
      const action = { ...ADDING, slot: `#${Date.now()}`, focus: input.value ? "at" : "text" };
      if (post.editor.openWith(action, values)) keep("");
    });
  }

  // Each back-dated line that was left unsent has a draft of its own, and a button back to it.
  function offerDrafts() {
    const prefix = post.Editor.draftKey(ADDING);
    const drafts = post.storage
      .keys(prefix)
      .sort()
      .flatMap((key) => {
        const { at, text } = post.storage.read(key)?.values ?? {};
        const words = [at, text].filter(Boolean).join(" ");
        if (!words && !document.getElementById("editor")) post.storage.write(key, null);
        return words ? [[words, { ...ADDING, slot: key.slice(prefix.length) }]] : [];
      });
    for (const list of document.querySelectorAll(".line-box .drafts")) {
      const offer = ([words, action]) =>
        post.button(post.say("parked", words), () => post.editor.open(action, { resuming: true }));
      list.replaceChildren(...drafts.map(offer));
    }
  }

  post.lineBox = {
    start() {
      boxes().forEach(wire);
      post.on("outbox", showState);
      post.on("drafts", offerDrafts);
      offerDrafts();
    },
  };
})();
