// Clears what this device holds when it signs out, is revoked, or finds that an incident has been
// purged. Entries that the server has never had are kept, because nobody else has them.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const REPLY_MS = 5000;
  const RETRY_MS = 3000;
  let knownRevoked = false;

  const pause = () => new Promise((resume) => setTimeout(resume, RETRY_MS));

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
    post.storage
      .keys(`seen-figures:${incident ?? ""}`)
      .forEach((key) => post.storage.write(key, null));
    if (!incident)
      post.storage.keys("journal-last:").forEach((key) => post.storage.write(key, null));
    const saved = post.outbox
      .all()
      .filter((entry) => entry.state === "saved" && (!incident || entry.incident === incident));
    saved.forEach(({ id }) => post.outbox.remove(id));
    const pictures = post.pictures.forget(saved.map(({ file }) => file?.key));
    await post.kept.forget(incident).catch(() => null);
    // Safari's store of pictures can hang, which must not hold up signing out.
    await Promise.race([pictures, pause()]);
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
    if (post.link.state === "revoked" ? knownRevoked : !held.size) return;
    const reply = await fetch("/api/v1/incidents").catch(() => null);
    /** @type {{ incidents?: { id: string }[], purged?: string[], error?: { revoked?: boolean } } | null} */
    const answer = await post.answerOf(reply);
    if (answer?.error?.revoked) {
      knownRevoked = true;
      await forget(undefined, false);
      if (post.settings.incident) post.regions.apply({}, true);
    }
    for (const id of answer?.purged ?? []) {
      if (!held.has(id) || answer?.incidents?.some((each) => each.id === id)) continue;
      await (id === post.settings.incident ? purged() : forget(id, true));
    }
  }

  // Forgets everything, including the entries that are saved between now and leaving the page.
  function forgetTheUser() {
    post.on("outbox", (entry) => entry?.state === "saved" && forget(undefined, true));
    for (const key of ["name", ...post.storage.keys("unsent-name:")])
      post.storage.write(/** @type {"name"} */ (key), null);
    return forget(undefined, true);
  }

  // Only the server can end the token, so an offline device asks again later. It names the device,
  // because somebody else may have joined by then. Returns whether it is done.
  async function endToken() {
    const device = post.storage.read("signing-out");
    const url = `/api/v1/sign-out?device=${device ?? post.settings.device}`;
    const signal = AbortSignal.timeout(REPLY_MS);
    const reply = await fetch(url, { method: "POST", signal }).catch(() => null);
    if (reply?.ok) post.storage.write("signing-out", null);
    return Boolean(reply?.ok);
  }

  async function finishSigningOut() {
    await forgetTheUser();
    if (!location.pathname.startsWith("/join")) {
      await endToken();
      return location.replace("/join");
    }
    while (post.storage.read("signing-out") && !(await endToken())) await pause();
  }

  async function signOut() {
    const unsent = post.outbox.all().filter(({ state }) => state !== "saved").length;
    const warning = unsent ? ` ${post.say("signOutUnsent", unsent)}` : "";
    if (!(await post.confirm(post.say("confirmSignOut") + warning))) return;
    post.journal.givingWayTo(() =>
      post.storage.write("signing-out", post.required(post.settings.device)),
    );
    await finishSigningOut();
  }

  function start() {
    if (post.settings.bearer) return;
    const [leaving, { device }] = [post.storage.read("signing-out"), post.settings];
    if (leaving && device && device !== leaving) post.storage.write("signing-out", null);
    else if (leaving) return void finishSigningOut();
    addEventListener("storage", ({ key, newValue }) => {
      if (key === "signing-out" && newValue) forgetTheUser().then(() => location.replace("/join"));
    });
    post.on("link", (state) => state === "live" && review());
    if (!post.settings.incident) review();
  }

  post.forgetting = { start, purged, review, signOut };
})();
