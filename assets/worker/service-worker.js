// Answers for the server when it cannot be reached. The page itself decides what is kept, in
// assets/scripts/device/kept.js. This script holds no version and no state, so the worker of any
// release can serve the kept page of any other, and the cache names below must never change.
(() => {
  const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
  // A Wi-Fi network that has lost its server often drops requests in silence.
  const PATIENCE_MS = 4000;
  // A page that reloads itself says in `?from=` which copy it wants. Without that, an outdated page
  // on a slow link would be given itself again for ever.
  /** @type {Record<string, number | undefined>} */
  const PATIENCE_FROM = { server: 30000, device: 0 };
  const PAGE = /^\/incidents\/(\w+)(\/wall(?:\/\w+)?$)?/;
  // A file whose name holds a digest or a version never changes.
  const UNCHANGING = /^\/bundles\/|^\/_dash-component-suites\/.*\.v\w+m\d+\./;
  const PROGRAM = /^\/(bundles|assets|_dash-component-suites)\//;
  const TILE = /^\/api\/v1\/(basemap|online-tiles|addresses\/tiles)\//;
  const PICTURE = /^\/api\/v1\/incidents\/(\w+)\/pictures\/\w/;
  const NOTHING_KEPT = `<!DOCTYPE html><html lang="zh-Hant-TW"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark"><meta http-equiv="refresh" content="5">
    <title>前進指揮所</title>
    <body style="font: 1.2rem/1.6 system-ui; max-width: 36rem; margin: 15vh auto; padding: 1rem">
    <h1>連不上指揮所</h1>
    <p>請確認已連上指揮所的 Wi-Fi。這一頁會自動重試，未送出的資料都還在。緊急事項請用無線電。</p>
    <p lang="en">The post cannot be reached. Check that you are on its Wi-Fi. This page tries again
    by itself, and unsent entries are kept. Use the radio for anything urgent.</p>`;

  // A browser can refuse its caches, for example when its disk is full. The network still works.
  /** @type {(key: RequestInfo, cacheName?: string) => Promise<Response | undefined>} */
  const stored = (key, cacheName) =>
    caches.match(key, { cacheName, ignoreVary: true }).catch(() => undefined);

  // Returns the server's answer, or `kept` if there is none in time. A proxy whose server is down
  // answers with a 5xx.
  /** @type {(asked: Promise<Response>, kept: Response, patience?: number) => Promise<Response>} */
  const orElse = (asked, kept, patience = PATIENCE_MS) =>
    new Promise((resolve) => {
      if (!patience) resolve(kept);
      setTimeout(resolve, patience, kept);
      asked.then(
        (reply) => resolve(reply.status < 500 ? reply : kept),
        () => resolve(kept),
      );
    });

  /** @param {string} path */
  async function keptPage(path) {
    if (path === "/" || path === "/incidents") {
      const last = await (await stored("/", "kept-last"))?.text();
      return last && (await stored(last)) ? Response.redirect(last) : undefined;
    }
    const [key, incident] = path.match(PAGE) ?? [];
    return key ? stored(key, `kept:${incident}`) : undefined;
  }

  /** @type {(request: Request, path: string) => Promise<Response>} */
  async function page(request, path) {
    const [asked, kept] = [fetch(request), await keptPage(path)];
    const headers = { "Content-Type": "text/html; charset=utf-8" };
    const from = new URL(request.url).searchParams.get("from") ?? "";
    if (kept) return orElse(asked, kept, PATIENCE_FROM[from]);
    return asked.catch(() => new Response(NOTHING_KEPT, { status: 503, headers }));
  }

  // If the link drops while a new release's scripts are loading, the kept page is opened instead.
  /** @type {(event: FetchEvent) => Promise<Response>} */
  async function unchanging({ request, clientId }) {
    try {
      return (await stored(request)) ?? (await fetch(request));
    } catch (error) {
      const client = /** @type {WindowClient | undefined} */ (await worker.clients.get(clientId));
      const needed = request.destination === "script" && !request.url.includes("polyfill");
      const page = client && needed && new URL(client.url);
      if (page && page.search !== "?from=device" && (await keptPage(page.pathname)))
        client.navigate(`${page.origin}${page.pathname}?from=device`).catch(() => null);
      throw error;
    }
  }

  // Keeps a copy of what has been seen, but only while the page keeps that cache in being.
  /** @type {(event: FetchEvent, name: string, options?: RequestInit) => Promise<Response>} */
  async function seen(event, name, options) {
    const asked = fetch(event.request, options);
    const keep = async (/** @type {Response} */ reply) => {
      const copy = reply.status === 200 && reply.clone();
      if (copy && (await caches.has(name)))
        await (await caches.open(name)).put(event.request, copy);
    };
    event.waitUntil(asked.then(keep).catch(() => null));
    const kept = await stored(event.request, name);
    return kept ? orElse(asked, kept) : asked;
  }

  // A picture never changes. It stays out of the browser's own cache, which a purge cannot clear.
  /** @type {(event: FetchEvent, name: string) => Promise<Response>} */
  const pictureIn = async (event, name) =>
    (await stored(event.request, name)) ?? seen(event, name, { cache: "no-store" });

  worker.addEventListener("install", () => worker.skipWaiting());
  worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
  worker.addEventListener("fetch", (event) => {
    const { request } = event;
    if (request.method !== "GET") return;
    const path = new URL(request.url).pathname;
    const picture = path.match(PICTURE);
    if (request.mode === "navigate") {
      if (/^\/($|incidents|join$)/.test(path)) event.respondWith(page(request, path));
    } else if (UNCHANGING.test(path)) event.respondWith(unchanging(event));
    else if (PROGRAM.test(path)) event.respondWith(seen(event, "kept-program"));
    else if (TILE.test(path)) event.respondWith(seen(event, "kept-tiles"));
    else if (picture) event.respondWith(pictureIn(event, `kept:${picture[1]}`));
  });
})();
