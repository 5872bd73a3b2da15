// Keeps the page and its last screen on the device, so that it opens without the server. This needs
// https, where assets/worker/service-worker.js serves what is kept.
//
// A kept page is whole. It holds the server's answers to Dash's opening requests and names its own
// scripts, and it is replaced only once the next one is whole too. A new release therefore cannot
// leave a device with half of each.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const SAVE_MS = 2000;
  // A screen that does not change is stored again this often, so that its stated age stays true.
  const UNCHANGED_MS = 30000;
  const KEPT_MS = 72 * 3600 * 1000;
  // A request on a link that has gone silent would otherwise never end.
  const DOWNLOAD_MS = 120000;
  const REPLY_MS = location.search === "?from=server" ? DOWNLOAD_MS : 20000;
  const MOST_TILES = 1000;
  const possible = location.protocol === "https:" && "serviceWorker" in navigator;

  // This element is present if the service worker has served a kept page.
  const embedded = document.getElementById("kept")?.textContent;
  /** @type {KeptPage | null} */
  const opened = embedded ? JSON.parse(embedded) : null;
  /** @type {Record<string, string>} */
  const answers = opened?.answers ?? {};
  const stamp = opened?.stamp ?? crypto.getRandomValues(new Uint32Array(2)).join("-");
  const [pageKey = "", incident = ""] =
    location.pathname.match(/^\/incidents\/(\w+)(\/wall(?:\/\w+)?$)?/) ?? [];
  const [cacheName, screenKey] = [`kept:${incident}`, `${pageKey}?screen`];

  /** @type {KeptScreen | null} */
  let screen = null;
  let [changed, savedAt, stopped] = [true, 0, false];
  /** @type {Promise<unknown> | null} */
  let saving = null;
  let programStored = false;

  // Loads this page again, without posting a refused form a second time. The service worker reads
  // `from`, which then leaves the address.
  /** @type {Post["kept"]["reopen"]} */
  function reopen(from) {
    location.replace(location.pathname + (possible ? `?from=${from}` : ""));
  }
  addEventListener("load", () => {
    if (location.search.startsWith("?from=")) history.replaceState(null, "", location.pathname);
  });

  async function readScreen() {
    const found = await caches.match(`${screenKey}=${stamp}`, { cacheName });
    screen = (await found?.json()) ?? null;
    if (!screen || Date.now() + screen.offset - screen.heard < KEPT_MS) return;
    await caches.delete(cacheName);
    location.reload();
    await new Promise(() => {});
  }

  // Returns the name of one of the three requests with which Dash opens a page, or null.
  /** @type {(url: unknown, options?: RequestInit) => string | null} */
  function openingRequest(url, options) {
    const [, name] = String(url).match(/^\/_dash-(layout|dependencies|update-component)/) ?? [];
    const other = name === "update-component" && !String(options?.body).includes('"page.children"');
    return name && !other ? name : null;
  }

  // If the link fails between the page and its opening requests, the kept page is opened instead.
  async function fallBack() {
    if (await caches.match(pageKey, { cacheName }).catch(() => null)) reopen("device");
  }

  // Dash has no hook for its requests, so they are recorded and replayed in `fetch` itself.
  if (possible && incident) {
    const fetchFromServer = window.fetch.bind(window);
    const restored = opened && readScreen().catch(() => null);
    window.fetch = async (url, options) => {
      const name = openingRequest(url, options);
      if (!name) return fetchFromServer(url, options);
      if (opened) await restored;
      else {
        const waiting = setTimeout(fallBack, REPLY_MS);
        try {
          const reply = await fetchFromServer(url, options);
          if (reply.status >= 500) await fallBack();
          if (!reply.ok) return reply;
          answers[name] = await reply.text();
        } catch (error) {
          await fallBack();
          throw error;
        } finally {
          clearTimeout(waiting);
        }
      }
      return new Response(answers[name], { headers: { "Content-Type": "application/json" } });
    };
  }

  /** @param {string} html */
  const filesOf = (html) =>
    [...html.matchAll(/"(\/(?:bundles|_dash-component-suites)\/[^"\\]+)"/g)].map(([, url]) => url);

  async function storeProgram() {
    const signal = AbortSignal.timeout(DOWNLOAD_MS);
    const reply = await fetch(pageKey, { redirect: "error", signal });
    const [html, program] = [await reply.text(), await caches.open("kept-program")];
    const own = post.required(post.find("script[src^='/bundles/']").getAttribute("src"));
    if (!reply.ok || !html.includes(own)) throw new Error("The server has changed");
    for (const url of new Set([...filesOf(html), "/assets/icon.svg", "/assets/camera.svg"])) {
      if (!(await program.match(url, { ignoreVary: true })))
        await program.add(new Request(url, { signal }));
    }
    const headers = new Headers(reply.headers);
    ["Content-Encoding", "Content-Length", "Vary"].forEach((name) => headers.delete(name));
    return { html, headers };
  }

  /** @type {(cache: Cache, shell: { html: string, headers: Headers }) => Promise<void>} */
  async function storePage(cache, { html, headers }) {
    const json = JSON.stringify({ stamp, answers }).replaceAll("<", "\\u003c");
    const data = `<script type="application/json" id="kept">${json}</script></head>`;
    headers.set("Kept-Stamp", stamp);
    headers.set("Kept-Files", filesOf(html).join(" "));
    const page = html.replace("</head>", () => data);
    await cache.put(pageKey, new Response(page, { headers }));
    for (const { url } of await cache.keys()) {
      if (url.includes(`${screenKey}=`) && !url.endsWith(stamp)) await cache.delete(url);
    }
    await tidy();
  }

  // Deletes the scripts that no kept page names, and the oldest tiles.
  async function tidy() {
    const needed = new Set();
    for (const name of await incidentCaches()) {
      for (const page of await (await caches.open(name)).matchAll()) {
        const files = page.headers.get("Kept-Files")?.split(" ") ?? [];
        files.forEach((url) => needed.add(new URL(url, location.href).href));
      }
    }
    const [program, tiles] = await Promise.all(
      ["kept-program", "kept-tiles"].map((name) => caches.open(name)),
    );
    for (const { url } of await program.keys()) {
      if (/\/bundles\/|\.v\w+m\d+\./.test(url) && !needed.has(url))
        await program.delete(url, { ignoreVary: true });
    }
    for (const request of (await tiles.keys()).slice(0, -MOST_TILES)) await tiles.delete(request);
  }

  async function store() {
    const { seq, version, heard } = post.link;
    const offset = post.clock.now() - Date.now();
    /** @type {KeptScreen} */
    const now = {
      seq,
      version,
      heard,
      offset,
      patch: post.regions.whole(),
      dots: post.layers.dots(),
    };
    const body = JSON.stringify(now);
    const cache = await caches.open(cacheName);
    // Another tab may have put its own page here, in another language. The last to save wins.
    const isOurs = (await cache.match(pageKey))?.headers.get("Kept-Stamp") === stamp;
    if (!isOurs && document.hidden && programStored) return;
    const page = isOurs ? null : await storeProgram();
    programStored ||= !isOurs;
    if (stopped) return;
    await cache.put(`${screenKey}=${stamp}`, new Response(body));
    if (page) await storePage(cache, page);
    await noteAsLast(cache);
    if (!stopped) document.body.dataset.kept = String(seq);
  }

  // The home screen's icon opens the page that was last in sight. A wall gives way to its
  // incident's own page, because an installed app has no way back from a wall.
  /** @param {Cache} cache */
  async function noteAsLast(cache) {
    const [last, desk] = [await caches.open("kept-last"), `/incidents/${incident}`];
    if (document.hidden && (await last.match("/"))) return;
    await last.put("/", new Response((await cache.match(desk)) ? desk : pageKey));
  }

  function save() {
    const due = changed || (post.link.state === "live" && Date.now() - savedAt > UNCHANGED_MS);
    if (stopped || saving || !due || !post.link.everLive) return;
    [changed, savedAt] = [false, Date.now()];
    saving = store()
      .catch(() => {
        changed = post.link.state === "live";
        delete document.body.dataset.kept;
      })
      .finally(() => (saving = null));
  }

  const incidentCaches = async () =>
    (await caches.keys()).filter((name) => name.startsWith("kept:"));

  function stop() {
    stopped = true;
    delete document.body.dataset.kept;
  }

  /** @type {Post["kept"]["forget"]} */
  async function forget(id) {
    if (!id || id === incident) stop();
    if (!possible) return;
    // A save that is under way writes to the deleted cache, so it need not be waited for.
    const names = id ? [`kept:${id}`] : [...(await incidentCaches()), "kept-last", "kept-tiles"];
    await Promise.all(names.map((name) => caches.delete(name)));
  }

  async function start() {
    if (!possible || post.settings.bearer) return;
    navigator.serviceWorker.register("/service-worker.js").catch(() => null);
    const { device } = post.settings;
    // What was kept for whoever was signed in here before is not this person's to see.
    if (device && !opened && post.storage.read("kept-device") !== device) {
      post.storage.write("kept-device", device);
      await Promise.all((await incidentCaches()).map((name) => caches.delete(name)));
    }
    if (!post.settings.incident) return;
    addEventListener("storage", ({ key }) => {
      if (key !== "kept-device" || post.storage.read(key) === device) return;
      stop();
      reopen("server");
    });
    // Without a worker nothing could open what is kept, so nothing is stored.
    await navigator.serviceWorker.ready;
    // An installed app is granted this without a question. It stops the browser evicting entries.
    if (matchMedia("(display-mode: standalone)").matches) navigator.storage?.persist?.();
    post.on("shifting", () => (changed = true));
    post.on("advanced", () => (changed = true));
    post.on("layers", () => (changed = true));
    post.on("link", save);
    document.addEventListener("visibilitychange", save);
    setInterval(save, SAVE_MS);
    save();
  }

  // A kept page's settings date from when it was loaded, and the time and the name have moved on.
  /** @type {Post["kept"]["present"]} */
  function present(settings) {
    if (!opened) return settings;
    const now = Math.max(Date.now() + (screen?.offset ?? 0), screen?.heard ?? 0);
    return { ...settings, now, name: post.storage.read("name") ?? settings.name };
  }

  post.kept = {
    opened: Boolean(opened),
    start,
    present,
    reopen,
    forget,
    screen: () => screen,
    incidents: async () => (possible ? await incidentCaches() : []).map((name) => name.slice(5)),
  };
})();
