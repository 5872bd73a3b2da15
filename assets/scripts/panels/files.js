// Documents out and archives in, copying text, and purging.
(() => {
  const post = (window.post ??= {});
  const api = (path) =>
    path.startsWith("/") ? path : `/api/v1/incidents/${post.settings.incident}/${path}`;

  // Null, once the person has been told why.
  async function ask(url, options) {
    const reply = await fetch(url, options).catch(() => null);
    if (reply?.ok) return reply;
    const answer = await reply?.json().catch(() => null);
    post.alert(answer?.error?.message ?? post.say("needsLink"));
    return null;
  }

  function nameOf(reply) {
    const said = reply.headers.get("Content-Disposition");
    const [, encoded] = said.match(/filename\*=UTF-8''([^;]+)/) ?? [];
    return encoded ? decodeURIComponent(encoded) : said.match(/filename="?([^";]+)/)[1];
  }

  // Fetched rather than followed as a link, so that a failure cannot take the page away.
  async function download(path, button) {
    if (!post.needsLink() || button?.ariaBusy) return;
    if (button) button.ariaBusy = "true";
    post.tray.toast(post.say("making"), "waiting");
    const reply = await ask(api(path));
    const file = await reply?.blob().catch(() => void post.alert(post.say("needsLink")));
    if (button) button.ariaBusy = null;
    if (!file) return;
    const link = post.element("a", { href: URL.createObjectURL(file), download: nameOf(reply) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    post.tray.toast(`✓ ${link.download}`, "saved");
    const missing = reply.headers.get("X-Missing-Characters")?.split(" ") ?? [];
    const named = missing.map(
      (code) => `${String.fromCodePoint(parseInt(code.slice(2), 16))} ${code}`,
    );
    if (named.length) post.alert(post.say("missingCharacters", named.join(", ")));
  }

  // The clipboard's own API needs a secure context. The text stays selected in case this fails too.
  function copy(button) {
    getSelection().selectAllChildren(button.closest(".stack").querySelector("[data-copied]"));
    post.setText(button, post.say(document.execCommand("copy") ? "copied" : "copyByHand"));
  }

  function upload(url, accept, button, then = () => {}) {
    const input = post.element("input", { type: "file", accept, hidden: true });
    input.addEventListener("change", async () => {
      button.ariaBusy = "true";
      const reply = await ask(url, { method: "POST", body: input.files[0] });
      button.ariaBusy = null;
      input.remove();
      if (reply) then(await reply.json());
    });
    document.body.append(input);
    input.click();
  }

  const openArchive = (button) =>
    upload("/api/v1/archives", ".zip", button, ({ id }) => location.assign(`/incidents/${id}`));

  const loadScenario = (source, button) =>
    source === "file"
      ? upload(api("scenario"), "", button)
      : ask(api("scenario?built_in"), { method: "POST" });

  const takeIn = ({ file, accept }, button) =>
    post.needsLink() &&
    upload(api(file), accept, button, ({ added, known, problems = [] }) => {
      const done = post.say("taken", added) + (known ? post.say("takenBefore", known) : "");
      if (!problems.length) return post.tray.toast(done, "saved");
      post.alert([done, ...problems.slice(0, 5).map(({ message }) => message)].join("\n"));
    });

  // The key goes straight to the server. The outbox would keep it on this device.
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!("pairs" in form.dataset)) return;
    event.preventDefault();
    const button = form.querySelector("[type=submit]");
    if (!post.needsLink() || button.ariaBusy) return;
    button.ariaBusy = "true";
    const body = JSON.stringify(Object.fromEntries(new FormData(form)));
    const reply = await ask(api("link"), { method: "POST", body });
    button.ariaBusy = null;
    if (reply && !(await reply.json()).links.some(({ trouble }) => trouble)) form.reset();
  });

  // What this browser still holds of an incident that has been purged, bar what it never sent.
  function forget() {
    const { incident } = post.settings;
    for (const area of [post.storage, post.tabStorage]) {
      area.keys(`draft:${incident}:`).forEach((key) => area.write(key, null));
    }
    post.tabStorage.write("open-editor", null);
    post.journal.clear(incident);
    for (const entry of post.outbox.all()) {
      if (entry.incident === incident && entry.state === "saved") post.outbox.remove(entry.id);
    }
    location.assign("/incidents");
  }

  async function purge(warning) {
    const name = post.needsLink() && (await post.prompt(warning, ""));
    if (name && (await ask(api("purge"), { method: "POST", body: JSON.stringify({ name }) })))
      forget();
  }

  post.files = { download, copy, openArchive, loadScenario, takeIn, purge, forget };
})();
