// Draws what lies under the shapes: the basemap or a metric grid, with site plans on top.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // This share of the view is drawn beyond each edge, so that panning shows no gap.
  const MARGIN = 0.25;
  const GRID_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 50000];
  /** @type {Map<string, HTMLImageElement>} */
  const pictures = new Map();

  // Adds a canvas to the map, and returns a function that repaints it. Between paintings, Leaflet
  // moves and scales the canvas with the map.
  /** @type {(map: PostMap, pane: string, paint: (canvas: MapCanvas) => void) => () => void} */
  function sheet(map, pane, paint) {
    const canvas = document.createElement("canvas");
    // Leaflet's types ask for SVG here, but the overlay positions any element.
    const element = /** @type {SVGElement} */ (/** @type {Element} */ (canvas));
    const overlay = L.svgOverlay(element, map.getBounds(), { pane }).addTo(map);
    return () => {
      if (!post.map.visible(map) || !map.hasLayer(overlay)) return;
      const view = map.getPixelBounds();
      const margin = view.getSize().multiplyBy(MARGIN).round();
      const [origin, end] = [view.getTopLeft().subtract(margin), view.getBottomRight().add(margin)];
      const [size, density] = [end.subtract(origin), Math.min(devicePixelRatio, 2)];
      Object.assign(canvas, { width: size.x * density, height: size.y * density });
      overlay.setBounds(L.latLngBounds(map.unproject(origin), map.unproject(end)));
      const context = post.required(canvas.getContext("2d"));
      context.scale(density, density);
      const style = getComputedStyle(map.frame);
      context.font = `${map.frame.closest(".wall") ? post.map.rem() : 13}px ${style.fontFamily}`;
      /** @param {string} name */
      const colour = (name) => style.getPropertyValue(`--map-${name}`);
      /** @param {Point} point */
      const pixel = (point) => map.project(point).subtract(origin);
      paint({ map, context, origin, size, margin, colour, pixel });
    };
  }

  // Paints the grid, and returns the distance between its lines in metres.
  /** @param {MapCanvas} canvas */
  function grid({ map, context, size, margin, colour, pixel }) {
    const { twd97, fromTwd97, metresInAPixel } = post.geo;
    const scale = metresInAPixel(map);
    const step =
      GRID_STEPS.find((each) => each / scale >= 4.5 * post.map.rem()) ?? Math.max(...GRID_STEPS);
    const { lat, lng } = map.getCenter();
    const middle = twd97([lat, lng]);
    const reach = [size.x, size.y].map((pixels) => (pixels * scale) / 2 + step);
    Object.assign(context, {
      strokeStyle: colour("grid"),
      fillStyle: colour("words"),
      lineWidth: 1,
    });
    for (const axis of [0, 1]) {
      const first = Math.ceil((middle[axis] - reach[axis]) / step) * step;
      for (let value = first; value < middle[axis] + reach[axis]; value += step) {
        const [from, to] = [-1, 1].map((side) => {
          const across = middle[1 - axis] + side * reach[1 - axis];
          return pixel(fromTwd97(axis ? [across, value] : [value, across], [lat, lng]));
        });
        context.beginPath();
        context.moveTo(from.x, from.y);
        context.lineTo(to.x, to.y);
        context.stroke();
        // The wall has no grid numbers, which would be too small to read from across the tent.
        if (map.frame.closest(".wall")) continue;
        if (axis) context.fillText(String(value), margin.x + 4, (from.y + to.y) / 2 - 4);
        else context.fillText(String(value), (from.x + to.x) / 2 + 4, margin.y + 14);
      }
    }
    return step;
  }

  /** @type {(id: string, loaded: () => void) => HTMLImageElement | null} */
  function picture(id, loaded) {
    if (!pictures.has(id)) {
      const image = new Image();
      image.src = `/api/v1/incidents/${post.settings.incident}/pictures/${id}`;
      image.addEventListener("error", () => pictures.delete(id));
      pictures.set(id, image);
    }
    const image = post.required(pictures.get(id));
    if (image.complete) return image;
    image.addEventListener("load", loaded, { once: true });
    return null;
  }

  /** @type {(canvas: MapCanvas, again: () => void) => void} */
  function plans({ map, context, pixel }, again) {
    for (const saved of post.map.extentOf(map).plans ?? []) {
      const plan = { ...saved, ...post.draft.placing(map, saved.key) };
      const image = picture(plan.picture_id, again);
      if (!image) continue;
      const [width, depth] = [plan.width, plan.width * plan.aspect];
      const [left, right, , bottom] = post.geo
        .rectangle(plan.position, width, depth, plan.turned)
        .map(pixel);
      const [across, down] = [right.subtract(left), bottom.subtract(left)];
      context.save();
      context.globalAlpha = plan.opacity / 100;
      context.transform(across.x, across.y, down.x, down.y, left.x, left.y);
      context.drawImage(image, 0, 0, 1, 1);
      context.restore();
    }
  }

  /** @param {PostMap} map */
  function add(map) {
    const { basemap, online } = post.settings;
    /** @type {(L.TileLayer & { failed?: boolean })[]} */
    const rasters = [basemap?.vector ? null : basemap, online]
      .filter(Boolean)
      .map(({ url, minZoom = 0, maxZoom }) =>
        L.tileLayer(url, {
          minZoom: minZoom - 2,
          minNativeZoom: minZoom,
          maxNativeZoom: maxZoom,
          maxZoom: 22,
        }).addTo(map),
      );
    /** @type {L.Bounds[] | null} The boxes of the basemap's names, once it covers the view. */
    let covered = null;
    // House numbers have a sheet of their own, because they lie over raster tiles too.
    const drawNumbers = sheet(map, "numbers", (canvas) =>
      post.houseNumbers.draw(
        canvas,
        drawNumbers,
        covered ? [...covered] : rasters.length ? [] : null,
      ),
    );
    const drawBoth = () => {
      drawStreets();
      drawNumbers();
    };
    const drawStreets = sheet(map, "streets", (canvas) => {
      covered = basemap?.vector ? post.streets.draw(canvas, drawBoth) : null;
      // The grid is drawn under raster tiles too, where it shows only through their gaps.
      const step = covered ? null : grid(canvas);
      const credits = [
        basemap?.attribution,
        online?.attribution,
        step && !rasters.length && post.say("grid", step),
      ];
      post.setText(map.frame.querySelector(".credit"), credits.filter(Boolean).join(" · "));
    });
    const drawPlans = sheet(map, "plans", (canvas) => plans(canvas, drawPlans));
    /** @type {string | null} */
    let shown = null;
    map.on("moveend restyled", drawBoth);
    map.on("moveend placing", drawPlans);
    map.on("pushed", () => {
      const now = JSON.stringify(post.map.extentOf(map).plans);
      if (now !== shown) drawPlans();
      shown = now;
    });
    // When the link comes back, the tiles and plans that failed to load are fetched again.
    /** @param {LinkState} state */
    const relinked = (state) => {
      if (state !== "live") return;
      drawBoth();
      drawPlans();
      rasters
        .filter((layer) => layer.failed)
        .forEach((layer) => Object.assign(layer, { failed: false }).redraw());
    };
    rasters.forEach((layer) => layer.on("tileerror", () => (layer.failed = true)));
    map.on("unload", post.on("link", relinked));
    drawBoth();
    drawPlans();
  }

  post.ground = { add };
})();
