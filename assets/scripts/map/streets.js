// Draws the vector tiles that the server has decoded. A tile that has been fetched serves every
// closer zoom too, so the streets around the scene stay on the map when the link drops.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const EXTENT = 4096;
  const MOST_IN_VIEW = 20;
  const MOST_KEPT = 40;

  /** @typedef {{ content?: TilePaths | null, waiting: Set<() => void> | null }} CachedTile */
  /** @typedef {{ content: TilePaths, corner: L.Point, scale: number }} PlacedTile */

  /** @type {Map<string, CachedTile>} */
  const tiles = new Map();

  /** @param {number[][]} lines */
  function pathOf(lines, path = new Path2D()) {
    for (const line of lines) {
      path.moveTo(line[0], line[1]);
      for (let at = 2; at < line.length; at += 2) path.lineTo(line[at], line[at + 1]);
    }
    return path;
  }

  /** @type {(tile: VectorTile) => TilePaths} */
  function prepare({ water, streams, buildings, streets, names }) {
    const widths = [...new Set(streets.map((street) => street.width))].sort((a, b) => a - b);
    /** @param {number} width */
    const ofWidth = (width) => streets.filter((each) => each.width === width && !each.unseen);
    /** @param {number[][]} rings */
    const middle = ([ring]) =>
      [0, 1].map((axis) => {
        const values = ring.filter((_, index) => index % 2 === axis);
        return values.reduce((sum, value) => sum + value) / values.length;
      });
    const areas = [...water, ...buildings].filter((each) => each.name);
    return {
      water: pathOf(water.flatMap((each) => each.rings)),
      streams: pathOf(streams.map((each) => each.line)),
      // Each building has its own path, because a browser skips only whole paths that are out of
      // sight.
      buildings: buildings.map((each) => pathOf(each.rings)),
      streets: widths.map((width) => [width, pathOf(ofWidth(width).map((each) => each.line))]),
      lines: [...streets, ...streams].filter((each) => each.name),
      names: [...names, ...areas.map(({ name, rings }) => ({ name, at: middle(rings) }))],
    };
  }

  // Returns a tile, or null if it has not arrived yet or the basemap has none there.
  /** @type {(z: number, x: number, y: number, arrived: () => void) => TilePaths | null} */
  function tile(z, x, y, arrived) {
    const url = L.Util.template(post.required(post.settings.basemap).url, { z, x, y });
    const known = tiles.get(url) ?? { waiting: new Set() };
    if (!tiles.delete(url)) {
      fetch(url)
        .then(async (reply) => (reply.status === 204 ? null : prepare(await reply.json())))
        .then((content) => {
          const { waiting } = known;
          Object.assign(known, { content, waiting: null });
          waiting?.forEach((redraw) => redraw());
        })
        .catch(() => tiles.delete(url));
    }
    tiles.set(url, known);
    if (tiles.size > MOST_KEPT) tiles.delete([...tiles.keys()][0]);
    known.waiting?.add(arrived);
    return known.content ?? null;
  }

  /** @type {(canvas: MapCanvas, arrived: () => void) => PlacedTile[]} */
  function inView({ map, origin, size }, arrived) {
    const { minZoom = 0, maxZoom } = post.required(post.settings.basemap);
    const z = Math.min(Math.max(Math.floor(map.getZoom()) - 1, minZoom), maxZoom);
    const side = 256 * 2 ** (map.getZoom() - z);
    const [from, to] = [origin, origin.add(size)].map((corner) => corner.divideBy(side).floor());
    if ((to.x - from.x + 1) * (to.y - from.y + 1) > MOST_IN_VIEW) return [];
    const found = [];
    for (let x = Math.max(from.x, 0); x <= to.x; x++) {
      for (let y = Math.max(from.y, 0); y <= to.y; y++) {
        const corner = L.point(x * side, y * side).subtract(origin);
        const content = tile(z, x, y, arrived);
        if (content) found.push({ content, corner, scale: side / EXTENT });
      }
    }
    return found;
  }

  /** @type {(canvas: MapCanvas, tile: PlacedTile) => void} */
  function paint({ map, context, colour }, { content, corner, scale }) {
    const metres = post.geo.metresInAPixel(map);
    /** @type {(path: Path2D, width: number, name: string) => void} */
    const stroke = (path, width, name) => {
      Object.assign(context, {
        lineWidth: Math.max(width / metres, 0.6) / scale,
        strokeStyle: colour(name),
      });
      context.stroke(path);
    };
    context.save();
    context.transform(scale, 0, 0, scale, corner.x, corner.y);
    context.beginPath();
    context.rect(0, 0, EXTENT + 1 / scale, EXTENT + 1 / scale);
    context.clip();
    Object.assign(context, { lineCap: "round", lineJoin: "round", fillStyle: colour("water") });
    context.fill(content.water);
    stroke(content.streams, 3, "water");
    for (const [width, path] of content.streets)
      if (width > 1 || metres < 2) stroke(path, width, "street");
    Object.assign(context, {
      fillStyle: colour("building"),
      strokeStyle: colour("wall"),
      lineWidth: 1 / scale,
    });
    for (const path of metres < 6 ? content.buildings : []) {
      context.fill(path, "evenodd");
      if (metres < 1.5) context.stroke(path);
    }
    context.restore();
  }

  // Returns the two ends of the longest nearly straight stretch of a line that is in sight.
  /** @type {(line: number[], place: (at: number[]) => L.Point, sight: L.Bounds) => L.Point[]} */
  function stretch(line, place, sight) {
    const points = [];
    for (let at = 0; at < line.length; at += 2) points.push(place(line.slice(at, at + 2)));
    const corners = L.LineUtil.simplify(points, 3);
    const pieces = corners
      .slice(1)
      .map((end, index) => L.LineUtil.clipSegment(corners[index], end, sight));
    /** @param {L.Point[]} ends */
    const length = ([from, to]) => from.distanceTo(to);
    return pieces.filter(Boolean).sort((a, b) => length(b) - length(a))[0] ?? [];
  }

  /**
   * @param {MapCanvas} canvas
   * @param {PlacedTile[]} shown
   */
  function candidates({ size, margin }, shown) {
    const sight = L.bounds(margin, size.subtract(margin));
    const found = [];
    for (const { content, corner, scale } of shown) {
      /** @param {number[]} at */
      const place = ([x, y]) => L.point(corner.x + x * scale, corner.y + y * scale);
      for (const { name, line, width } of content.lines) {
        const [from, to] = stretch(line, place, sight);
        if (!from) continue;
        const angle = Math.atan((to.y - from.y) / (to.x - from.x || 1e-9));
        found.push({
          name,
          at: from.add(to).divideBy(2),
          angle,
          room: from.distanceTo(to),
          rank: width,
        });
      }
      for (const { name, at } of content.names) {
        if (sight.contains(place(at)))
          found.push({ name, at: place(at), angle: 0, room: 400, rank: 5 });
      }
    }
    return found.sort((a, b) => b.rank - a.rank || b.room - a.room);
  }

  /** @type {(canvas: MapCanvas, shown: PlacedTile[]) => L.Bounds[]} */
  function label(canvas, shown) {
    const { context, colour } = canvas;
    const height = parseFloat(context.font);
    /** @type {[L.Bounds[], Set<string>]} */
    const [taken, named] = [[], new Set()];
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(context, {
      fillStyle: colour("words"),
      strokeStyle: colour("land"),
      lineWidth: height / 4,
    });
    for (const { name, at, angle, room } of candidates(canvas, shown)) {
      if (named.has(name)) continue;
      const { width } = context.measureText(name);
      const [cosine, sine] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
      /** @param {number} margin */
      const around = (margin) => {
        const half = L.point(width * cosine + margin, width * sine + margin).divideBy(2);
        return L.bounds(at.subtract(half), at.add(half));
      };
      const box = around(3 * height);
      if (width > room * 1.3 || taken.some((other) => other.intersects(box))) continue;
      taken.push(around(height));
      named.add(name);
      context.save();
      context.translate(at.x, at.y);
      context.rotate(angle);
      context.strokeText(name, 0, 0);
      context.fillText(name, 0, 0);
      context.restore();
    }
    return taken;
  }

  // Returns the boxes that its names take up, or null if there was nothing to draw. `again` is
  // called when a missing tile arrives.
  /** @type {Post["streets"]["draw"]} */
  function draw(canvas, again) {
    const shown = inView(canvas, again);
    shown.forEach((each) => paint(canvas, each));
    return shown.length ? label(canvas, shown) : null;
  }

  post.streets = { draw };
})();
