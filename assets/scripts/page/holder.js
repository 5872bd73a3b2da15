// Who is using this device. Shifts change with the link down too, so the name changes here first.
(() => {
  const post = (window.post ??= {});
  const RETRY_MS = 10000;
  const unsentKey = () => `unsent-name:${post.settings.device}`;

  // Stored, so that every tab puts the same name on what it queues.
  function show(name) {
    post.storage.write("name", name);
    post.setText(document.getElementById("my-name"), name);
    document.body.toggleAttribute("data-nameless", !name);
  }

  // `offer` is the name of somebody who has just taken a seat on this device.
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
    const answer = await reply?.json().catch(() => null);
    const refused = answer?.error?.field === "name";
    if (!(answer?.name || refused) || post.storage.read(unsentKey())?.name !== unsent.name) return;
    post.storage.write(unsentKey(), null);
    show(refused ? unsent.before : answer.name);
    if (refused) post.alert(answer.error.message);
  }

  function start() {
    show(post.storage.read(unsentKey())?.name ?? post.settings.name);
    post.on("link", (state) => state === "live" && tell());
    setInterval(() => post.link.state === "live" && tell(), RETRY_MS);
  }

  post.holder = { start, ask };
})();
