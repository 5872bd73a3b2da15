// What lies under the shapes: the basemap or a metric grid, and site plans over either.
(() => {
  const post = (window.post ??= {});
  const MARGIN = 0.25; // of the view, drawn beyond each edge so that a pan shows no gap
  const GRID_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 50000];
  const pictures = new Map();

  // A canvas that Leaflet moves and scales with the map between one drawing and the next.
  function sheet(map, pane, paint) {
    const canvas = document.createElement("canvas");
    const overlay = L.svgOverlay(canvas, map.getBounds(), { pane }).addTo(map);
    return () => {
      if (!post.map.visible(map) || !map.hasLayer(overlay)) return;
      const view = map.getPixelBounds();
      const margin = view.getSize().multiplyBy(MARGIN).round();
      const [origin, end] = [view.min.subtract(margin), view.max.add(margin)];
      const [size, density] = [end.subtract(origin), Math.min(devicePixelRatio, 2)];
      Object.assign(canvas, { width: size.x * density, height: size.y * density });
      overlay.setBounds(L.latLngBounds(map.unproject(origin), map.unproject(end)));
      const context = canvas.getContext("2d");
      context.scale(density, density);
      const style = getComputedStyle(map.frame);
      context.font = `${map.frame.closest(".wall") ? post.map.rem() : 13}px ${style.fontFamily}`;
      const colour = (name) => style.getPropertyValue(`--map-${name}`);
      const pixel = (point) => map.project(point).subtract(origin);
      paint({ map, context, origin, size, margin, colour, pixel });
    };
  }

  // Returns the grid's step in metres.
  function grid({ map, context, size, margin, colour, pixel }) {
    const { twd97, fromTwd97, metresInAPixel } = post.geo;
    const scale = metresInAPixel(map);
    const step =
      GRID_STEPS.find((each) => each / scale >= 4.5 * post.map.rem()) ?? GRID_STEPS.at(-1);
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
        if (map.frame.closest(".wall")) continue; // too small to read from across the tent
        if (axis) context.fillText(value, margin.x + 4, (from.y + to.y) / 2 - 4);
        else context.fillText(value, (from.x + to.x) / 2 + 4, margin.y + 14);
      }
    }
    return step;
  }

  function picture(id, loaded) {
    if (!pictures.has(id)) {
      const image = new Image();
      image.src = `/api/v1/incidents/${post.settings.incident}/pictures/${id}`;
      image.addEventListener("error", () => pictures.delete(id));
      pictures.set(id, image);
    }
    const image = pictures.get(id);
    if (image.complete) return image;
    image.addEventListener("load", loaded, { once: true });
    return null;
  }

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

  function add(map) {
    const { basemap, online } = post.settings;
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
    const drawStreets = sheet(map, "streets", (canvas) => {
      const covered = basemap?.vector && post.streets.draw(canvas, drawStreets);
      // Under tiles that are pictures, the grid shows only where they have a gap.
      const step = covered ? null : grid(canvas);
      const credits = [
        basemap?.attribution,
        online?.attribution,
        step && !rasters.length && post.say("grid", step),
      ];
      post.setText(map.frame.querySelector(".credit"), credits.filter(Boolean).join(" · "));
    });
    const drawPlans = sheet(map, "plans", (canvas) => plans(canvas, drawPlans));
    let shown = null;
    map.on("moveend restyled", drawStreets);
    map.on("moveend placing", drawPlans);
    map.on("pushed", () => {
      const now = JSON.stringify(post.map.extentOf(map).plans);
      if (now !== shown) drawPlans();
      shown = now;
    });
    // What failed to load while the link was down.
    const relinked = (state) => {
      if (state !== "live") return;
      drawStreets();
      drawPlans();
      rasters
        .filter((layer) => layer.failed)
        .forEach((layer) => Object.assign(layer, { failed: false }).redraw());
    };
    rasters.forEach((layer) => layer.on("tileerror", () => (layer.failed = true)));
    map.on("unload", post.on("link", relinked));
    drawStreets();
    drawPlans();
  }

  post.ground = { add };
})();
