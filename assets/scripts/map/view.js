// Each map's own view, and what is selected on the map's page. dash-leaflet makes the maps.
(() => {
  const post = (window.post ??= {});
  const PANES = { streets: 150, plans: 250, cold: 391, warm: 392, hot: 393, draft: 500 };
  const maps = new Set();
  let selected = "";
  let found = null;

  const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
  const viewKey = (map) =>
    `view:${post.settings.incident}:${location.pathname.endsWith("/wall")}:${map.frame.dataset.map}`;
  const named = (name) => [...maps].find((map) => map.frame.dataset.map === name);
  const extentOf = (map) =>
    JSON.parse(map.frame.querySelector("[data-extent]")?.dataset.extent ?? "{}");
  const visible = (map) => map.getContainer().offsetWidth > 0;

  function attach(map) {
    map.frame = map.getContainer().closest("[data-map]");
    map.frame.leaflet = map;
    for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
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
    container.addEventListener("wheel", () => (map.own ||= map.options.scrollWheelZoom), {
      passive: true,
    });
    container.addEventListener("touchstart", ({ touches }) => (map.own ||= touches.length > 1), {
      passive: true,
    });
  }

  // Until somebody moves a map, it keeps everything in sight. After that no push moves it.
  function follow(map, anyway = false) {
    const bounds = map.ownBounds ?? extentOf(map).bounds;
    if (map.own || !bounds || !visible(map)) return;
    const wall = map.frame.closest(".wall");
    const changed = JSON.stringify(bounds) !== map.framed;
    if (!anyway && !(changed && (wall || !map.framed || !map.getBounds().contains(bounds)))) return;
    map.framed = JSON.stringify(bounds);
    const padding = [1.2 * rem(), 1.2 * rem()];
    map.fitBounds(bounds, { padding, maxZoom: 19.5 + Math.log2(rem() / 17), animate: false });
  }

  function zoom(by, button) {
    const map = button.closest("[data-map]").leaflet;
    map.own = by !== 0;
    if (by) return map.zoomIn(by);
    post.tabStorage.write(viewKey(map), null);
    follow(map, true);
  }

  function showSelection() {
    const page = document.querySelector('[data-map="page"]');
    for (const node of page?.querySelectorAll("[data-card], .pin") ?? []) {
      node.toggleAttribute("data-selected", (node.dataset.card ?? node.dataset.key) === selected);
    }
  }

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
    const at = post.geo.read(card.dataset.at);
    if (!map.getBounds().pad(-0.2).contains(at)) goTo(map, at, map.getZoom());
  }

  function goTo(map, point, level) {
    map.own = true;
    map.setView(point, level, { animate: false });
  }

  function pointOut(point) {
    select("");
    found = L.circleMarker(point, { className: "found", interactive: false }).addTo(named("page"));
    post.setText(document.querySelector(".locate output"), post.geo.inBoth(point));
  }

  function tappedGround(point) {
    if (!post.draft.tapped(point)) pointOut(point);
  }

  async function locate(form) {
    const text = form.elements.text.value;
    if (!text.trim() || !post.needsLink()) return;
    const answer = await fetch(
      `/api/v1/coordinates?${new URLSearchParams({ text: text.slice(0, 2001) })}`,
    )
      .then((reply) => reply.json())
      .catch(() => ({ error: { message: post.say("needsLink") } }));
    if (answer.error) {
      const problem = post.element("p", { className: "problem" }, answer.error.message);
      return form.querySelector("output").replaceChildren(problem);
    }
    const [map, point] = [named("page"), [answer.lat, answer.lon]];
    map.frame.scrollIntoView({ block: "nearest" });
    goTo(map, point, Math.max(map.getZoom(), 18));
    post.draft.tapped(point);
    pointOut(point);
  }

  function start() {
    L.Map.addInitHook(function () {
      attach(this);
    });
    post.on("drawn", () => {
      showSelection();
      for (const map of maps) {
        follow(map);
        map.fire("pushed");
      }
    });
    post.on("theme", () => maps.forEach((map) => map.fire("restyled")));
    document.querySelector("form.locate")?.addEventListener("submit", (event) => {
      event.preventDefault();
      locate(event.target);
    });
    post.draft.start();
  }

  const tappedShape = (key, { latlng }) => {
    if (!document.querySelector('[data-current][data-page="map"]')) return;
    pointOut([latlng.lat, latlng.lng]);
    selected = key;
    showSelection();
  };

  post.map = { start, follow, zoom, select, tappedShape, named, extentOf, visible, rem };
})();
