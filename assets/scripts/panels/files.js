// Requests that bypass the outbox: downloading documents, uploading archives and other files,
// pairing with another post, and purging an incident. Copying text is here too.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @param {string} path */
  const api = (path) =>
    path.startsWith("/") ? path : `/api/v1/incidents/${post.settings.incident}/${path}`;

  // Returns the reply if the request succeeded. Otherwise it tells the person why and returns null.
  /** @type {(url: string, options?: RequestInit) => Promise<Response | null>} */
  async function ask(url, options) {
    const reply = await fetch(url, options).catch(() => null);
    if (reply?.ok) return reply;
    /** @type {{ error?: Refusal } | null} */
    const answer = await post.answerOf(reply);
    post.alert(answer?.error?.message ?? post.say("needsLink"));
    return null;
  }

  /** @param {Response} reply */
  function nameOf(reply) {
    const said = post.required(reply.headers.get("Content-Disposition"));
    const [, encoded] = said.match(/filename\*=UTF-8''([^;]+)/) ?? [];
    return encoded
      ? decodeURIComponent(encoded)
      : post.required(said.match(/filename="?([^";]+)/))[1];
  }

  // The file is fetched instead of followed as a link, so that a failure cannot replace the page.
  /** @type {Post["files"]["download"]} */
  async function download(path, button) {
    if (!post.needsLink() || button?.ariaBusy) return;
    if (button) button.ariaBusy = "true";
    post.tray.toast(post.say("making"), "waiting");
    const reply = await ask(api(path));
    const file = await reply?.blob().catch(() => void post.alert(post.say("needsLink")));
    if (button) button.ariaBusy = null;
    if (!reply || !file) return;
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

  // The clipboard API needs a secure context, so this uses the older command. If that fails too,
  // the text stays selected for the person to copy.
  /** @param {HTMLElement} button */
  function copy(button) {
    const text = post.find("[data-copied]", post.required(button.closest(".stack")));
    getSelection()?.selectAllChildren(text);
    post.setText(button, post.say(document.execCommand("copy") ? "copied" : "copyByHand"));
  }

  /** @type {<T>(url: string, accept: string, button: HTMLElement, then?: (answer: T) => void) => void} */
  function upload(url, accept, button, then = () => {}) {
    /** @param {File[]} files */
    async function send([body]) {
      button.ariaBusy = "true";
      const reply = await ask(url, { method: "POST", body });
      button.ariaBusy = null;
      if (reply) then(await reply.json());
    }
    post.chooseFiles(send, { accept });
  }

  /** @param {HTMLElement} button */
  const openArchive = (button) =>
    upload("/api/v1/archives", ".zip", button, (/** @type {{ id: string }} */ { id }) =>
      location.assign(`/incidents/${id}`),
    );

  /** @param {string} query Names the built-in scenario or a template. */
  const loadScenario = (query) =>
    post.needsLink() && ask(api(`scenario?${query}`), { method: "POST" });

  /** @param {{ added: number, known: number, problems?: Refusal[] }} answer */
  function reportTaken({ added, known, problems = [] }) {
    const done = post.say("taken", added) + (known ? post.say("takenBefore", known) : "");
    if (!problems.length) return post.tray.toast(done, "saved");
    post.alert([done, ...problems.slice(0, 5).map(({ message }) => message)].join("\n"));
  }

  /** @type {(action: Actions["file"], button: HTMLElement) => unknown} */
  const takeIn = ({ file, accept }, button) =>
    post.needsLink() && upload(api(file), accept, button, reportTaken);

  // A link's key goes straight to the server, because the outbox would leave it on this device.
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!(form instanceof HTMLFormElement && "pairs" in form.dataset)) return;
    event.preventDefault();
    const button = post.find("[type=submit]", form);
    if (!post.needsLink() || button.ariaBusy) return;
    button.ariaBusy = "true";
    const body = JSON.stringify(Object.fromEntries(new FormData(form)));
    const reply = await ask(api("link"), { method: "POST", body });
    button.ariaBusy = null;
    if (!reply) return;
    /** @type {{ links: { trouble: unknown }[] }} */
    const { links } = await reply.json();
    if (!links.some(({ trouble }) => trouble)) form.reset();
  });

  /** @param {string} warning */
  async function purge(warning) {
    const name = post.needsLink() && (await post.prompt(warning, ""));
    if (name && (await ask(api("purge"), { method: "POST", body: JSON.stringify({ name }) })))
      post.forgetting.purged();
  }

  post.files = { download, copy, openArchive, loadScenario, takeIn, purge };
})();
