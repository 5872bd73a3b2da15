// The single box in which a log line is typed. What is half typed in it survives a reload.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const boxes = () => document.querySelectorAll("form.line-box");
  /** @param {HTMLFormElement} box */
  const inputOf = (box) => post.find("input[name=text]", box);
  /** @returns {`draft:${string}:line-box`} */
  const draftKey = () => `draft:${post.settings.incident}:line-box`;
  const ADDING = { open: "log.add" };
  /** @type {string | null} */
  let last = null;

  /** @type {(text: string, typedIn?: HTMLFormElement | null) => void} */
  function keep(text, typedIn = null) {
    post.storage.write(draftKey(), text || null);
    boxes().forEach((box) => box !== typedIn && (inputOf(box).value = text));
  }

  /** @param {Entry | null} entry */
  function showState(entry) {
    if (!entry || entry.id !== last) return;
    for (const output of document.querySelectorAll(".line-box output")) {
      output.className = entry.state;
      output.textContent = `${post.tray.stateOf(entry)}　${entry.error?.message ?? entry.data.text}`;
    }
  }

  /** @param {string} text */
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

  /** @param {HTMLFormElement} box */
  function wire(box) {
    const input = inputOf(box);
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
    post.find("[name=more]", box).addEventListener("click", () => {
      const values = input.value ? { text: input.value } : {};
      const action = { ...ADDING, slot: `#${Date.now()}`, focus: input.value ? "at" : "text" };
      if (post.editor.openWith(action, values)) keep("");
    });
  }

  // Each back-dated line that was left unsent has a draft of its own. This draws a button that
  // reopens each draft, and removes the empty ones.
  function offerDrafts() {
    const prefix = post.Editor.draftKey(ADDING);
    const drafts = post.storage
      .keys(prefix)
      .sort()
      .flatMap((key) => {
        const { at, text } = post.storage.read(key)?.values ?? {};
        const words = [at, text].filter(Boolean).join(" ");
        if (!words && !document.getElementById("editor")) post.storage.write(key, null);
        return words ? [{ words, action: { ...ADDING, slot: key.slice(prefix.length) } }] : [];
      });
    for (const list of document.querySelectorAll(".line-box .drafts")) {
      /** @param {{ words: string, action: OpenAction }} draft */
      const offer = ({ words, action }) =>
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
