// Clears what this device holds when it signs out, is revoked, or finds that an incident has been
// purged. Entries that the server has never had are kept, because nobody else has them.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const REPLY_MS = 5000;

  // Forgets one incident, or all of them. `drafts` says whether half-typed entries go too.
  /** @type {(incident: string | undefined, drafts: boolean) => Promise<void>} */
  async function forget(incident, drafts) {
    const prefix = /** @type {const} */ (`draft:${incident ? `${incident}:` : ""}`);
    if (drafts) {
      post.storage.keys(prefix).forEach((key) => post.storage.write(key, null));
      post.tabStorage.keys(prefix).forEach((key) => post.tabStorage.write(key, null));
      post.tabStorage.write("open-editor", null);
    }
    post.journal.clear(incident);
    if (!incident)
      post.storage.keys("journal-last:").forEach((key) => post.storage.write(key, null));
    for (const entry of post.outbox.all()) {
      const concerned = !incident || entry.incident === incident;
      if (concerned && entry.state === "saved") post.outbox.remove(entry.id);
    }
    await post.kept.forget(incident).catch(() => null);
  }

  async function purged() {
    await forget(post.settings.incident, true);
    location.assign("/incidents");
  }

  // Asks whether this device, and each incident that it holds something of, still exists. They may
  // have gone while it was asleep. A server that merely does not know the device or the incident
  // may be a spare laptop that is about to be restored, so nothing is forgotten on its word.
  async function review() {
    const journalled = post.storage.keys("journal:").map((key) => key.split(":")[1]);
    const held = new Set([...journalled, ...(await post.kept.incidents().catch(() => []))]);
    if (!held.size && post.link.state !== "revoked") return;
    const reply = await fetch("/api/v1/incidents").catch(() => null);
    /** @type {{ incidents?: { id: string }[], purged?: string[], error?: { revoked?: boolean } } | null} */
    const answer = await post.answerOf(reply);
    if (answer?.error?.revoked) {
      await forget(undefined, false);
      if (post.settings.incident) post.regions.apply({}, true);
    }
    for (const id of answer?.purged ?? []) {
      if (!held.has(id) || answer?.incidents?.some((each) => each.id === id)) continue;
      await (id === post.settings.incident ? purged() : forget(id, true));
    }
  }

  // The token's cookie can be ended only by the server, so an offline device does that later.
  async function finishSigningOut() {
    await forget(undefined, true);
    const signal = AbortSignal.timeout(REPLY_MS);
    const reply = await fetch("/api/v1/sign-out", { method: "POST", signal }).catch(() => null);
    if (reply?.ok) post.storage.write("signing-out", null);
    if (reply?.ok && location.pathname.startsWith("/join")) return;
    location.replace("/join");
  }

  async function signOut() {
    const unsent = post.outbox.all().filter(({ state }) => state !== "saved").length;
    const warning = unsent ? ` ${post.say("signOutUnsent", unsent)}` : "";
    if (!(await post.confirm(post.say("confirmSignOut") + warning))) return;
    post.storage.write("signing-out", true);
    await finishSigningOut();
  }

  function start() {
    if (post.settings.bearer) return;
    if (post.storage.read("signing-out")) return void finishSigningOut();
    addEventListener("storage", ({ key, newValue }) => {
      if (key === "signing-out" && newValue)
        forget(undefined, true).then(() => location.replace("/join"));
    });
    post.on("link", (state) => (state === "live" || state === "revoked") && review());
    if (!post.settings.incident) review();
  }

  post.forgetting = { start, purged, review, signOut };
})();
