// Chooses, keeps and shows pictures. A picture is too large for localStorage, so it waits in
// IndexedDB until its entry in the outbox has been sent.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const STORE = "pictures";
  // A new picture is not swept away, since another tab may have stored it but not yet queued it.
  const SETTLING_MS = 60000;
  /** @type {Promise<IDBDatabase> | null} */
  let database = null;

  /** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
  const answer = (request) =>
    new Promise((resolve, reject) =>
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
    );

  /**
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => IDBRequest<T>} act
   */
  async function inStore(mode, act) {
    if (!database) {
      const opening = indexedDB.open("command-post", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
      database = answer(opening);
    }
    const transaction = (await database).transaction(STORE, mode);
    const request = act(transaction.objectStore(STORE));
    await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
    return request.result;
  }

  /** @type {(file: File, action: UploadAction) => Promise<unknown>} */
  async function queue(file, { upload: type, data, subject, plan }) {
    const key = `${Date.now()}:${Math.random()}`;
    const placing = plan
      ? { ...post.draft.landing(), name: file.name.replace(/\.\w+$/, "").slice(0, 120) }
      : {};
    try {
      // The bytes are copied, because a camera's file may be gone by the time the link is back.
      const bytes = await file.arrayBuffer();
      await inStore("readwrite", (store) => store.put(bytes, key));
    } catch {
      return post.alert(post.say("storageFull"));
    }
    const entry = post.tray.queue({
      type,
      data: { ...data, ...placing },
      subject,
      file: { key, plan },
    });
    if (entry && plan) post.draft.awaitPlan(entry.id);
  }

  /** @param {UploadAction} action */
  function choose(action) {
    const input = post.element("input", {
      type: "file",
      accept: "image/*",
      multiple: !action.plan,
      hidden: true,
    });
    input.addEventListener("change", async () => {
      for (const file of input.files ?? []) await queue(file, action);
      input.remove();
    });
    input.addEventListener("cancel", () => input.remove());
    document.body.append(input);
    input.click();
  }

  // Resolves to undefined if the picture is no longer on the device.
  /** @type {Post["pictures"]["bytesOf"]} */
  const bytesOf = (key) => inStore("readonly", (store) => store.get(key));

  async function sweep() {
    const wanted = new Set(
      post.outbox
        .all()
        .filter((entry) => entry.state !== "saved")
        .map((entry) => entry.file?.key),
    );
    const keys = await inStore("readonly", (store) => store.getAllKeys());
    for (const key of keys.map(String)) {
      if (!wanted.has(key) && Date.now() - parseInt(key) > SETTLING_MS)
        await inStore("readwrite", (store) => store.delete(key));
    }
  }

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

  const start = () => setInterval(() => sweep().catch(() => {}), SETTLING_MS);

  post.pictures = { start, choose, bytesOf, show };
})();
