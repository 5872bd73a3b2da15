// Chooses, keeps and shows pictures. A picture is too large for localStorage, so it waits in
// picture-store.js until its entry in the outbox has been sent.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // A new picture is not swept away, since another tab may have stored it but not yet queued it.
  const SETTLING_MS = 60000;
  let toldToReload = false;

  /** @type {(file: File, action: UploadAction) => Promise<unknown>} */
  async function queue(file, { upload: type, data, subject, plan }) {
    const key = `${Date.now()}:${Math.random()}`;
    const placing = plan
      ? { ...post.draft.landing(), name: file.name.replace(/\.\w+$/, "").slice(0, 120) }
      : {};
    // The bytes are copied, because a camera's file may be gone by the time the link is back.
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return post.alert(post.say("pictureUnreadable", file.name));
    const stored = await post.pictureStore.put(key, bytes);
    const entry = post.tray.queue({
      type,
      data: { ...data, ...placing },
      subject,
      file: { key, plan },
    });
    if (entry && plan) post.draft.awaitPlan(entry.id);
    if (entry && !stored) post.alert(post.say("pictureHeld"));
  }

  /** @param {UploadAction} action */
  function choose(action) {
    /** @param {File[]} files */
    async function queueAll(files) {
      for (const file of files) await queue(file, action);
    }
    post.chooseFiles(queueAll, { accept: "image/*", multiple: !action.plan });
  }

  // Resolves to undefined if the picture is no longer on the device.
  /** @type {Post["pictures"]["bytesOf"]} */
  async function bytesOf(key) {
    try {
      const bytes = await post.pictureStore.get(key);
      toldToReload = false;
      return bytes;
    } catch (error) {
      // Safari's storage sometimes stays lost until a reload, which on plain http needs the link.
      if (!toldToReload && post.link.state === "live") {
        toldToReload = true;
        post.alert(post.say("picturesStuck"));
      }
      throw error;
    }
  }

  const waitingKeys = () =>
    post.outbox.all().flatMap(({ state, file }) => (file && state !== "saved" ? [file.key] : []));

  /** @param {string} key */
  const isWanted = (key) =>
    Date.now() - parseInt(key) <= SETTLING_MS || waitingKeys().includes(key);

  /** @param {Actions["photo"]} action */
  function show({ photo, caption, also = [] }) {
    const close = post.button("", () => dialog.close(), "close");
    close.ariaLabel = post.say("close");
    const buttons = also.map(([label, action]) =>
      post.button(label, () => {
        dialog.close();
        post.act(action);
      }),
    );
    const head = post.element(
      "header",
      {},
      post.element("h2", {}, caption),
      post.element("div", { className: "actions" }, ...buttons, close),
    );
    const dialog = post.element(
      "dialog",
      { id: "photo", ariaLabel: caption },
      head,
      post.element("img", { src: photo, alt: caption }),
    );
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
  }

  function start() {
    // If the storage is lost just now, the next sweep does the work.
    const sweep = () => post.pictureStore.tidy(isWanted).catch(() => {});
    setInterval(sweep, SETTLING_MS);
    document.addEventListener("visibilitychange", sweep);
  }

  /** @type {Post["pictures"]["forget"]} */
  const forget = (sent) =>
    post.pictureStore.tidy((key) => !sent.includes(key) && isWanted(key)).catch(() => {});

  post.pictures = { start, choose, bytesOf, show, forget };
})();
