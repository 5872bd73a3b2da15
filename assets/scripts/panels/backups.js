// Runs the pages for backing up and restoring, and tells planning when nothing is being backed up.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const API = "/api/v1/backups";
  const REFRESH_MS = 2000;
  const ADVICE_MS = 10000;
  // What the server last drew in each spot. The page itself differs once somebody types in it.
  /** @type {Map<string | undefined, Node>} */
  const drawn = new Map();
  let refreshes = 0;
  let busy = false;

  /** @param {ParentNode} page */
  const spots = (page) => [...page.querySelectorAll(".backups > [data-spot]")];

  async function refresh() {
    const mine = ++refreshes;
    const text = await fetch(location.pathname)
      .then((reply) => (reply.ok ? reply.text() : ""))
      .catch(() => "");
    if (mine !== refreshes) return;
    for (const fresh of spots(new DOMParser().parseFromString(text, "text/html"))) {
      const { spot } = fresh.dataset;
      if (drawn.get(spot)?.isEqualNode(fresh)) continue;
      drawn.set(spot, fresh.cloneNode(true));
      const old = post.find(`.backups > [data-spot="${spot}"]`);
      if (old.querySelector("details[open]"))
        fresh.querySelector("details")?.setAttribute("open", "");
      old.replaceWith(fresh);
    }
  }

  // Posts a task, and returns whether it was done. If it was not, the person is told why.
  /** @type {(path: string, body: BodyInit, button: HTMLElement) => Promise<boolean>} */
  async function run(path, body, button) {
    if (busy) return false;
    [busy, button.ariaBusy] = [true, "true"];
    const reply = await fetch(API + path, { method: "POST", body }).catch(() => null);
    /** @type {{ error?: Refusal } | null} */
    const answer = await post.answerOf(reply);
    [busy, button.ariaBusy] = [false, null];
    if (!reply?.ok) void post.alert(answer?.error?.message ?? post.say("needsLink"));
    return Boolean(reply?.ok);
  }

  /** @type {(path: string, body: BodyInit, button: HTMLElement) => Promise<void>} */
  async function runOnPage(path, body, button) {
    const done = await run(path, body, button);
    await refresh();
    if (done && !path) post.tray.toast(post.say("backedUp"), "saved");
    if (done && path !== "/verify") scrollTo(0, 0);
  }

  /** @param {HTMLElement} page */
  function startPage(page) {
    spots(document).forEach((each) => drawn.set(each.dataset.spot, each.cloneNode(true)));
    page.addEventListener("click", async ({ target }) => {
      if (!(target instanceof HTMLElement)) return;
      if ("restoreFile" in target.dataset)
        post.chooseFiles(([file]) => runOnPage("/restore", file, target));
      if (!target.dataset.task) return;
      /** @type {{ path: string, body: object | null, question: string }} */
      const { path, body, question } = JSON.parse(target.dataset.task);
      if (question && !(await post.confirm(question))) return;
      await runOnPage(path, JSON.stringify(body), target);
    });
    page.addEventListener("submit", (event) => {
      event.preventDefault();
      const form = post.find("form", page);
      const body = JSON.stringify(Object.fromEntries(new FormData(form)));
      void runOnPage("/folder", body, post.find("[type=submit]", form));
    });
    const keepUp = () => setTimeout(() => refresh().finally(keepUp), REFRESH_MS);
    keepUp();
  }

  // Advice that was dismissed stays away until backups have worked, or the trouble is another one.
  async function advise() {
    if (document.hidden || post.link.state !== "live") return;
    // Requests that a stuck drive left unanswered must not use up the connections of the outbox.
    const reply = await fetch(API, { signal: AbortSignal.timeout(ADVICE_MS) }).catch(() => null);
    /** @type {BackupStatus | null} */
    const status = reply?.ok ? await post.answerOf(reply) : null;
    if (!status) return;
    const key = /** @type {const} */ (`backup-advice:${post.settings.incident}`);
    if (status.state === "on") post.storage.write(key, null);
    const slot = post.find("#backup-advice");
    const advice = post.storage.read(key) === status.state ? null : status.advice;
    const dismiss = () => {
      post.storage.write(key, status.state);
      post.redraw(slot, null, () => []);
    };
    post.redraw(slot, advice, () =>
      advice
        ? [
            post.element("span", {}, advice.message),
            fixButton(advice),
            post.button(advice.later, dismiss),
          ]
        : [],
    );
  }

  /** @param {BackupAdvice} advice */
  function fixButton({ label, folder, action }) {
    if (action) return post.actionButton(label, action, "on");
    const choose = async () => {
      if (await run("/folder", JSON.stringify({ folder }), button))
        post.tray.toast(post.say("backedUp"), "saved");
      await advise();
    };
    const button = post.button(label, choose, "on");
    return button;
  }

  function start() {
    const page = document.querySelector(".backups");
    if (page) startPage(page);
    if (!document.querySelector("#backup-advice")) return;
    post.on("link", advise);
    setInterval(advise, ADVICE_MS);
    void advise();
  }

  post.backups = { start };
})();
