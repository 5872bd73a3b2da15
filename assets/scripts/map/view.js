// Keeps each map's view, and the selection on the map's page. dash-leaflet creates the maps.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PANES = {
    streets: 150,
    numbers: 240,
    plans: 250,
    cold: 391,
    warm: 392,
    hot: 393,
    draft: 500,
  };
  /** @type {Set<PostMap>} */
  const maps = new Set();
  let selected = "";
  /** @type {L.CircleMarker | null} */
  let found = null;

  const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
  /** @type {(map: PostMap) => `view:${string}`} */
  const viewKey = (map) =>
    `view:${post.settings.incident}:${post.isWall()}:${map.frame.dataset.map}`;
  /** @type {MapViews["named"]} */
  const named = (name) => [...maps].find((map) => map.frame.dataset.map === name);
  /** @type {MapViews["extentOf"]} */
  const extentOf = (map) =>
    JSON.parse(map.frame.querySelector("[data-extent]")?.dataset.extent ?? "{}");
  /** @type {MapViews["visible"]} */
  const visible = (map) => map.getContainer().offsetWidth > 0;

  /** @type {MapViews["holding"]} */
  function holding(button) {
    /** @type {MapFrame | null} */
    const frame = button.closest("[data-map]");
    return post.required(frame?.leaflet);
  }

  /** @param {PostMap} map */
  function attach(map) {
    map.frame = post.required(map.getContainer().closest("[data-map]"));
    map.frame.leaflet = map;
    for (const [name, zIndex] of Object.entries(PANES))
      map.createPane(name).style.zIndex = String(zIndex);
    // A map in a hidden page has no size, and Leaflet notices only the window's changes.
    const sizes = new ResizeObserver(() => {
      if (!visible(map)) return;
      map.invalidateSize({ animate: false });
      follow(map, true);
    });
    map.whenReady(() =>
      queueMicrotask(() => {
        maps.add(map);
        const kept = post.tabStorage.read(viewKey(map));
        const middle = post.settings.basemap?.middle;
        if (kept) map.setView(kept.centre, kept.zoom, { animate: false });
        else if (middle) map.setView(middle, 14, { animate: false });
        map.own = Boolean(kept);
        follow(map, true);
        post.ground.add(map);
        post.labels.watch(map);
        post.layers.add(map);
        sizes.observe(map.getContainer());
        if (map === named("page")) post.draft.resume(map);
      }),
    );
    map.on("moveend", () => {
      if (map.own)
        post.tabStorage.write(viewKey(map), { centre: map.getCenter(), zoom: map.getZoom() });
    });
    map.on(
      "click",
      ({ latlng }) => map === named("page") && tappedGround([latlng.lat, latlng.lng]),
    );
    map.on("unload", () => {
      maps.delete(map);
      sizes.disconnect();
    });
    map.on("dragstart dblclick keydown boxzoomstart", () => (map.own = true));
    const container = map.getContainer();
    container.addEventListener("wheel", () => (map.own ||= Boolean(map.options.scrollWheelZoom)), {
      passive: true,
    });
    container.addEventListener("touchstart", ({ touches }) => (map.own ||= touches.length > 1), {
      passive: true,
    });
  }

  // Until somebody moves a map, it keeps every shape in sight. After that, no push moves it.
  /** @type {MapViews["follow"]} */
  function follow(map, anyway = false) {
    const bounds = map.ownBounds ?? extentOf(map).bounds;
    if (map.own || !bounds || !visible(map)) return;
    const wall = map.frame.closest(".wall");
    const changed = JSON.stringify(bounds) !== map.framed;
    if (!anyway && !(changed && (wall || !map.framed || !map.getBounds().contains(bounds)))) return;
    map.framed = JSON.stringify(bounds);
    /** @type {L.PointTuple} */
    const padding = [1.2 * rem(), 1.2 * rem()];
    map.fitBounds(bounds, { padding, maxZoom: 19.5 + Math.log2(rem() / 17), animate: false });
  }

  /** @type {MapViews["zoom"]} */
  function zoom(by, button) {
    const map = holding(button);
    map.own = by !== 0;
    if (by) return void map.zoomIn(by);
    post.tabStorage.write(viewKey(map), null);
    follow(map, true);
  }

  function showSelection() {
    const page = document.querySelector('[data-map="page"]');
    for (const node of page?.querySelectorAll("[data-card], .pin") ?? []) {
      node.toggleAttribute("data-selected", (node.dataset.card ?? node.dataset.key) === selected);
    }
  }

  /** @type {MapViews["select"]} */
  function select(key, seek = false) {
    if (key && !document.querySelector('[data-current][data-page="map"]'))
      post.navigation.go("map");
    selected = key;
    showSelection();
    const [map, card] = [named("page"), document.querySelector("[data-card][data-selected]")];
    post.setText(document.querySelector(".locate output"), "");
    found?.remove();
    if (!map || !card || !seek) return;
    map.frame.scrollIntoView({ block: "nearest" });
    const at = post.required(post.geo.read(card.dataset.at));
    if (!map.getBounds().pad(-0.2).contains(at)) goTo(map, at, map.getZoom());
  }

  /** @type {(map: PostMap, point: Point, level: number) => void} */
  function goTo(map, point, level) {
    map.own = true;
    map.setView(point, level, { animate: false });
  }

  /** @param {Point} point */
  function pointOut(point) {
    select("");
    found = L.circleMarker(point, { className: "found", interactive: false }).addTo(
      post.required(named("page")),
    );
    post.setText(document.querySelector(".locate output"), post.geo.inBoth(point));
    void nameNearest(point, found);
  }

  /** @type {(point: Point, marker: L.CircleMarker) => Promise<void>} */
  async function nameNearest(point, marker) {
    const match = await post.addresses.nearest(point);
    if (!match || marker !== found || !named("page")?.hasLayer(marker)) return;
    const words = post.say("nearestAddress", `${match.address} (${match.metres} m)`);
    document.querySelector(".locate output")?.append(post.element("p", {}, words));
  }

  /** @param {Point} point */
  function tappedGround(point) {
    if (!post.draft.tapped(point)) pointOut(point);
  }

  /** @param {HTMLFormElement} form */
  async function locate(form) {
    const text = post.find("input[name=text]", form).value;
    if (!text.trim() || !post.needsLink()) return;
    const [best] = (await post.addresses.search(text))?.matches ?? [];
    if (best) return showMatch(best);
    // Nothing was found, and this route says why if coordinates or a link were meant.
    const query = new URLSearchParams({ text: text.slice(0, 2001) });
    const reply = await fetch(`/api/v1/coordinates?${query}`).catch(() => null);
    /** @type {Answer<{ lat: number, lon: number }>} */
    const answer = (await post.answerOf(reply)) ?? { error: { message: post.say("needsLink") } };
    if (answer.error) {
      const problem = post.element("p", { className: "problem" }, answer.error.message);
      return post.find("output", form).replaceChildren(problem);
    }
    showPoint([answer.lat, answer.lon]);
  }

  /** @param {AddressMatch} match */
  function showMatch({ address, lat, lon, precision, exactness }) {
    showPoint([lat, lon]);
    document.querySelector(".locate .suggestions")?.replaceChildren();
    if (precision === "point") return;
    const said = post.element("p", {}, `${address} · ${exactness}`);
    document.querySelector(".locate output")?.prepend(said);
  }

  /** @param {Point} point */
  function showPoint(point) {
    const map = post.required(named("page"));
    map.frame.scrollIntoView({ block: "nearest" });
    goTo(map, point, Math.max(map.getZoom(), 18.5));
    post.draft.tapped(point);
    pointOut(point);
  }

  function start() {
    L.Map.addInitHook(
      /** @this {PostMap} */ function () {
        attach(this);
      },
    );
    post.on("drawn", () => {
      showSelection();
      for (const map of maps) {
        follow(map);
        map.fire("pushed");
      }
    });
    post.on("theme", () => maps.forEach((map) => map.fire("restyled")));
    const form = document.querySelector("form.locate");
    form?.addEventListener("submit", (event) => {
      event.preventDefault();
      locate(form);
    });
    const box = form?.querySelector("input");
    if (box) form?.querySelector("output")?.before(post.addresses.suggest(box, showMatch));
    post.draft.start();
  }

  /** @type {MapViews["tappedShape"]} */
  const tappedShape = (key, { latlng }) => {
    if (!document.querySelector('[data-current][data-page="map"]')) return;
    pointOut([latlng.lat, latlng.lng]);
    selected = key;
    showSelection();
  };

  post.map = { start, follow, zoom, select, tappedShape, named, holding, extentOf, visible, rem };
})();
