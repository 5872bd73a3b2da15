// Keeps the name of the person who is using this device. Shifts also change while the link is down,
// so a new name takes effect here at once and is sent to the server when it can be.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const RETRY_MS = 10000;
  /** @returns {`unsent-name:${string}`} */
  const unsentKey = () => `unsent-name:${post.settings.device}`;

  // The name is stored, so that every tab puts the same name on the entries that it queues.
  /** @param {string} name */
  function show(name) {
    post.storage.write("name", name);
    post.setText(document.getElementById("my-name"), name);
    document.body.toggleAttribute("data-nameless", !name);
  }

  // `offer` is the name of somebody who has just taken a seat on this device.
  /** @param {string} [offer] */
  async function ask(offer) {
    const question = offer ? post.say("offerName", offer) : post.say("askName");
    const before = post.storage.read("name") ?? "";
    const name = (await post.prompt(question, offer ?? before))
      ?.replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, "")
      .trim();
    if (!name) return;
    if (name.length > post.settings.longestName)
      return post.alert(post.say("nameTooLong", post.settings.longestName));
    const store = () =>
      post.storage.write(unsentKey(), { name, before }) && post.storage.write("name", name);
    if (!post.journal.givingWayTo(store)) {
      post.storage.write(unsentKey(), null);
      return post.alert(post.say("storageFull"));
    }
    show(name);
    tell();
  }

  async function tell() {
    const unsent = post.storage.read(unsentKey());
    if (!unsent) return;
    const body = JSON.stringify({ name: unsent.name });
    const reply = await fetch("/api/v1/me", { method: "POST", body }).catch(() => null);
    /** @type {Answer<{ name: string }> | null} */
    const answer = await post.answerOf(reply);
    const refusal = answer?.error?.field === "name" ? answer.error : null;
    const name = refusal ? unsent.before : answer?.name;
    if (!(name || refusal) || post.storage.read(unsentKey())?.name !== unsent.name) return;
    post.storage.write(unsentKey(), null);
    show(name ?? "");
    if (refusal) post.alert(refusal.message);
  }

  function start() {
    show(post.storage.read(unsentKey())?.name ?? post.settings.name ?? "");
    post.on("link", (state) => state === "live" && tell());
    setInterval(() => post.link.state === "live" && tell(), RETRY_MS);
  }

  post.holder = { start, ask };
})();
