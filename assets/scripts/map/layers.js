// Cases and places on a map. There may be thousands, so they are fetched, not pushed, and those
// that would overlap are drawn as one mark with their number.
(() => {
  const post = (window.post ??= {});
  const CELL_REM = 3.4;
  let [version, dots] = [null, {}];

  const toggles = (map) => [...map.frame.querySelectorAll("[data-layer]")];
  const keyOf = (map) => `layers:${map.frame.dataset.map}`;
  const chosen = (map) => ({ open: true, danger: true, ...post.tabStorage.read(keyOf(map)) });

  async function fetchIfChanged(map) {
    const wanted = map.frame.querySelector("[data-layers]")?.dataset.layers;
    if (!wanted || wanted === version) return;
    version = wanted;
    const reply = await fetch(`/api/v1/incidents/${post.settings.incident}/layers`).catch(
      () => null,
    );
    const answer = reply?.ok && (await reply.json().catch(() => null));
    if (version !== wanted) return;
    if (!answer) return void (version = null);
    dots = answer;
    post.emit("layers");
  }

  const middleOf = (group) =>
    [0, 1].map((axis) => group.reduce((sum, dot) => sum + dot[axis], 0) / group.length);

  function clusters(map, layer) {
    const [size, bounds, cells] = [CELL_REM * post.map.rem(), map.getBounds().pad(0.1), new Map()];
    for (const dot of dots[layer] ?? []) {
      if (!bounds.contains([dot[0], dot[1]])) continue;
      const { x, y } = map.project([dot[0], dot[1]]).divideBy(size).floor();
      const key = `${x} ${y}`;
      cells.get(key)?.push(dot) ?? cells.set(key, [dot]);
    }
    // Neighbours across a cell's edge would still overlap.
    const merged = [];
    for (const group of [...cells.values()].sort((a, b) => b.length - a.length)) {
      const at = map.project(middleOf(group));
      const near = merged.find((each) => each.at.distanceTo(at) < size);
      if (near) near.group = near.group.concat(group);
      else merged.push({ at, group });
    }
    return merged.map(({ at, group }) => ({ middle: map.unproject(at), group }));
  }

  function mark(map, toggle, { middle, group }) {
    const urgent = group.some((dot) => dot[3]);
    const words =
      toggle.dataset.symbol + (group.length > 1 ? group.length : "") + (urgent ? "!" : "");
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
      const bounds = L.latLngBounds(group.map((dot) => dot.slice(0, 2)));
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

  function draw(map) {
    if (!post.map.visible(map)) return;
    fetchIfChanged(map);
    const on = toggles(map).filter((toggle) => {
      toggle.ariaPressed = toggle.matches("button")
        ? String(Boolean(chosen(map)[toggle.dataset.layer]))
        : null;
      return chosen(map)[toggle.dataset.layer];
    });
    const state = JSON.stringify([on.map((toggle) => toggle.dataset.layer), map.getBounds()]);
    if (map.dots.state === state && map.dots.of === dots) return;
    Object.assign(map.dots, { state, of: dots }).clearLayers();
    for (const toggle of on) {
      clusters(map, toggle.dataset.layer).forEach((group) =>
        mark(map, toggle, group).addTo(map.dots),
      );
    }
  }

  // What the map of cases keeps in sight.
  function extent() {
    const points = dots.open ?? dots.done;
    if (!points) return null;
    // A few positions are always wrong, and far away.
    const trimmed = Math.floor(points.length / 100);
    const [lats, lons] = [0, 1].map((axis) => points.map((dot) => dot[axis]).sort((a, b) => a - b));
    return [trimmed, -1 - trimmed].map((at, end) => [
      lats.at(at) + (end - 0.5) / 200,
      lons.at(at) + (end - 0.5) / 200,
    ]);
  }

  function add(map) {
    if (map.frame.closest("#past")) return; // what is fetched is live
    map.dots = L.layerGroup().addTo(map);
    map.on("moveend pushed resize", () => draw(map));
    const reframe = () => {
      if (map.frame.dataset.map === "cases") map.ownBounds = extent();
      post.map.follow(map);
      draw(map);
    };
    map.on("unload", post.on("layers", reframe));
    reframe();
  }

  function toggle(layer, button) {
    const map = button.closest("[data-map]").leaflet;
    post.tabStorage.write(keyOf(map), { ...chosen(map), [layer]: !chosen(map)[layer] });
    draw(map);
  }

  post.layers = { add, toggle };
})();
