// Draws cases and places on a map. There may be thousands, so they are fetched instead of pushed.
// After the first time, only the cases that have changed are fetched.
// Those that would overlap are drawn as one mark that shows how many there are.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const CELL_REM = 3.4;
  // A request that hangs is given up after this long, because it holds up all later ones.
  const PATIENCE_MS = 60_000;
  const CASE_LAYERS = ["open", "done"];
  /** @type {string | null} The version that the page showed when points were last asked for. */
  let asked = null;
  // The version that `dots` holds, which can be later than the page's.
  let held = "";
  let fetching = false;
  /** @type {Dots} */
  let dots = {};

  /** @param {PostMap} map */
  const toggles = (map) => [...map.frame.querySelectorAll("[data-layer]")];
  /** @param {HTMLElement} toggle */
  const layerOf = (toggle) => post.required(toggle.dataset.layer);
  /** @type {(map: PostMap) => `layers:${string}`} */
  const keyOf = (map) => `layers:${map.frame.dataset.map}`;
  /** @type {(map: PostMap) => Record<string, boolean>} */
  const chosen = (map) => ({ open: true, danger: true, ...post.tabStorage.read(keyOf(map)) });

  /** @type {(changes: DotChanges) => Dots} */
  function changed({ whole, removed, added }) {
    if (whole) return added;
    if (!removed.length && !Object.keys(added).length) return dots;
    const [gone, found] = [new Set(removed), { ...dots }];
    for (const layer of CASE_LAYERS) {
      const kept = (dots[layer] ?? []).filter((dot) => !gone.has(dot[4]));
      // Clusters depend on the order of the points, so it must be the same as after a reload.
      const all = kept.concat(added[layer] ?? []).sort((a, b) => a[4] - b[4]);
      found[layer] = all.length ? all : undefined;
    }
    return found;
  }

  /** @param {PostMap} map */
  async function fetchIfChanged(map) {
    const wanted = map.frame.querySelector("[data-layers]")?.dataset.layers;
    // Each answer builds on the one before, so only one request is made at a time.
    if (!wanted || wanted === asked || fetching) return;
    fetching = true;
    const path = `/api/v1/incidents/${post.settings.incident}/layers`;
    const reply = await fetch(`${path}?since=${encodeURIComponent(held)}`, {
      signal: AbortSignal.timeout(PATIENCE_MS),
    }).catch(() => null);
    /** @type {DotChanges | null} */
    const answer = reply?.ok ? await post.answerOf(reply) : null;
    fetching = false;
    if (!answer) return;
    [asked, held, dots] = [wanted, answer.version, changed(answer)];
    // Every map is then drawn, and asks again if a push came during this request.
    post.emit("layers");
  }

  /** @type {(group: Dot[]) => Point} */
  function middleOf(group) {
    /** @param {0 | 1} axis */
    const mean = (axis) => group.reduce((sum, dot) => sum + dot[axis], 0) / group.length;
    return [mean(0), mean(1)];
  }

  /** @type {(map: PostMap, layer: string) => { middle: L.LatLng, group: Dot[] }[]} */
  function clusters(map, layer) {
    const [size, bounds] = [CELL_REM * post.map.rem(), map.getBounds().pad(0.1)];
    /** @type {Map<string, Dot[]>} */
    const cells = new Map();
    for (const dot of dots[layer] ?? []) {
      if (!bounds.contains([dot[0], dot[1]])) continue;
      const { x, y } = map.project([dot[0], dot[1]]).divideBy(size).floor();
      const key = `${x} ${y}`;
      const cell = cells.get(key);
      if (cell) cell.push(dot);
      else cells.set(key, [dot]);
    }
    // Groups on either side of a cell's edge could still overlap, so close groups are merged.
    /** @type {{ at: L.Point, group: Dot[] }[]} */
    const merged = [];
    for (const group of [...cells.values()].sort((a, b) => b.length - a.length)) {
      const at = map.project(middleOf(group));
      const near = merged.find((each) => each.at.distanceTo(at) < size);
      if (near) near.group = near.group.concat(group);
      else merged.push({ at, group });
    }
    return merged.map(({ at, group }) => ({ middle: map.unproject(at), group }));
  }

  /** @type {(map: PostMap, toggle: HTMLElement, cluster: { middle: L.LatLng, group: Dot[] }) => L.Marker} */
  function mark(map, toggle, { middle, group }) {
    const urgent = group.some((dot) => dot[3]);
    const words = `${toggle.dataset.symbol}${group.length > 1 ? group.length : ""}${urgent ? "!" : ""}`;
    const html = post.element(
      "i",
      { className: `dot ${toggle.dataset.layer} ${urgent ? "alert" : ""}` },
      words,
    );
    const marker = L.marker(middle, {
      icon: L.divIcon({ html, className: "", iconSize: [0, 0] }),
      keyboard: false,
    });
    marker.on("click", () => {
      const bounds = L.latLngBounds(group.map(([lat, lon]) => [lat, lon]));
      if (bounds.getNorthEast().distanceTo(bounds.getSouthWest()) > 10) {
        map.own = true;
        return map.fitBounds(bounds.pad(0.3), { animate: false });
      }
      const names = group.slice(0, 12).map((dot) => post.element("div", {}, dot[2]));
      L.popup({ closeButton: false, autoPan: false })
        .setLatLng(middle)
        .setContent(post.element("div", {}, ...names))
        .openOn(map);
    });
    return marker;
  }

  /** @param {PostMap} map */
  function draw(map) {
    if (!post.map.visible(map)) return;
    fetchIfChanged(map);
    const on = toggles(map).filter((toggle) => {
      toggle.ariaPressed = toggle.matches("button")
        ? String(Boolean(chosen(map)[layerOf(toggle)]))
        : null;
      return chosen(map)[layerOf(toggle)];
    });
    const state = JSON.stringify([on.map(layerOf), map.getBounds()]);
    const drawn = post.required(map.dots);
    if (drawn.state === state && drawn.of === dots) return;
    Object.assign(drawn, { state, of: dots }).clearLayers();
    for (const toggle of on) {
      clusters(map, layerOf(toggle)).forEach((group) => mark(map, toggle, group).addTo(drawn));
    }
  }

  // Returns the bounds that the map of cases keeps in sight.
  /** @returns {Point[] | null} */
  function extent() {
    const points = dots.open ?? dots.done;
    if (!points) return null;
    // A few positions are always wrong and far away, so the outermost 1% on each side is ignored.
    const trimmed = Math.floor(points.length / 100);
    /** @param {0 | 1} axis */
    const sorted = (axis) => new Float64Array(points.map((dot) => dot[axis])).sort();
    const [lats, lons] = [sorted(0), sorted(1)];
    return [trimmed, -1 - trimmed].map((at, end) => [
      Number(lats.at(at)) + (end - 0.5) / 200,
      Number(lons.at(at)) + (end - 0.5) / 200,
    ]);
  }

  /** @param {PostMap} map */
  function add(map) {
    if (map.frame.closest("#past")) return; // The server has only the present cases and places.
    map.dots = L.layerGroup().addTo(map);
    map.on("moveend pushed resize", () => draw(map));
    /** @type {Dots | null} */
    let framed = null;
    const reframe = () => {
      if (framed !== dots) {
        framed = dots;
        if (map.frame.dataset.map === "cases") map.ownBounds = extent();
        post.map.follow(map);
      }
      draw(map);
    };
    map.on("unload", post.on("layers", reframe));
    reframe();
  }

  /** @type {Post["layers"]["toggle"]} */
  function toggle(layer, button) {
    const map = post.map.holding(button);
    post.tabStorage.write(keyOf(map), { ...chosen(map), [layer]: !chosen(map)[layer] });
    draw(map);
  }

  /** @type {Post["layers"]["restore"]} */
  function restore(kept) {
    dots = kept;
    post.emit("layers");
  }

  post.layers = { add, toggle, restore, dots: () => dots };
})();
