// Converts between metres and coordinates for drawing. The server measures a shape again when it is
// saved. A point is [latitude, longitude].
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const [RADIUS, FLATTENING] = [6378137, 1 / 298.257222101];
  const E2 = FLATTENING * (2 - FLATTENING);
  /** @param {number} degrees */
  const radians = (degrees) => (degrees * Math.PI) / 180;

  /** @type {(lat: number) => [eastwards: number, northwards: number]} */
  function metresInADegree(lat) {
    const curve = 1 - E2 * Math.sin(radians(lat)) ** 2;
    return [
      radians((RADIUS * Math.cos(radians(lat))) / curve ** 0.5),
      radians((RADIUS * (1 - E2)) / curve ** 1.5),
    ];
  }

  /** @type {(point: Point, east: number, north: number) => Point} */
  function moved([lat, lon], east, north) {
    const [across, up] = metresInADegree(lat);
    return [lat + north / up, lon + east / across];
  }

  // A bearing is in degrees clockwise from north.
  /** @type {Geo["along"]} */
  const along = (point, metres, bearing) =>
    moved(point, metres * Math.sin(radians(bearing)), metres * Math.cos(radians(bearing)));

  /** @type {Geo["towards"]} */
  function towards(from, to) {
    const [across, up] = metresInADegree(from[0]);
    const [east, north] = [(to[1] - from[1]) * across, (to[0] - from[0]) * up];
    const bearing = (Math.atan2(east, north) * 180) / Math.PI;
    return { metres: Math.hypot(east, north), bearing };
  }

  // Returns the corners clockwise, starting at the top left.
  /** @type {Geo["rectangle"]} */
  function rectangle(centre, width, depth, turned) {
    const { bearing } = towards(centre, moved(centre, width, depth));
    const reach = Math.hypot(width, depth) / 2;
    const bearings = [-bearing, bearing, 180 - bearing, 180 + bearing];
    return bearings.map((each) => along(centre, reach, each + turned));
  }

  // Projects a point onto the TWD97 grid, a transverse Mercator on 121° E, by Krüger's series.
  /** @type {Geo["twd97"]} */
  function twd97([lat, lon]) {
    const n = FLATTENING / (2 - FLATTENING);
    const [sine, away, e] = [Math.sin(radians(lat)), radians(lon - 121), Math.sqrt(E2)];
    const t = Math.sinh(Math.atanh(sine) - e * Math.atanh(e * sine));
    const [xi, eta] = [
      Math.atan2(t, Math.cos(away)),
      Math.atanh(Math.sin(away) / Math.hypot(1, t)),
    ];
    const terms = [n / 2 - (2 * n ** 2) / 3, (13 * n ** 2) / 48];
    let [x, y] = [eta, xi];
    terms.forEach((term, index) => {
      const k = 2 * (index + 1);
      x += term * Math.cos(k * xi) * Math.sinh(k * eta);
      y += term * Math.sin(k * xi) * Math.cosh(k * eta);
    });
    const scale = ((0.9999 * RADIUS) / (1 + n)) * (1 + n ** 2 / 4);
    return [250000 + scale * x, scale * y];
  }

  /** @type {Geo["fromTwd97"]} */
  function fromTwd97([east, north], near) {
    for (let pass = 0; pass < 4; pass++) {
      const [x, y] = twd97(near);
      near = moved(near, east - x, north - y);
    }
    return near;
  }

  /** @type {Geo["edgesCross"]} */
  function edgesCross(points) {
    /** @type {(a: Point, b: Point, c: Point) => number} */
    const side = (a, b, c) =>
      Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
    const edges = points.map((point, index) => [point, points[(index + 1) % points.length]]);
    /** @type {(one: Point[], other: Point[]) => boolean} */
    const cross = ([a, b], [c, d]) =>
      side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
    return edges.some((one, index) => edges.slice(index + 2).some((other) => cross(one, other)));
  }

  /** @type {Geo["write"]} */
  const write = ([lat, lon]) => `${lat.toFixed(6)}, ${lon.toFixed(6)}`;

  // Reads only the spelling that `write` produces. The server reads any other that people type.
  /** @type {Geo["read"]} */
  function read(text) {
    if (typeof text !== "string" || !/^2\d\.\d+, 1\d\d\.\d+$/.test(text)) return null;
    const [lat, lon] = text.split(",").map(Number);
    return [lat, lon];
  }

  /** @type {Geo["inBoth"]} */
  function inBoth(point) {
    const grid = point[1] >= 119.9 ? `　TWD97 ${twd97(point).map(Math.round).join(", ")}` : "";
    return `WGS84 ${write(point)}${grid}`;
  }

  /** @type {Geo["metresInAPixel"]} */
  const metresInAPixel = (map) =>
    (metresInADegree(map.getCenter().lat)[0] * 360) / (256 * 2 ** map.getZoom());

  post.geo = {
    along,
    towards,
    rectangle,
    twd97,
    fromTwd97,
    edgesCross,
    write,
    read,
    inBoth,
    metresInAPixel,
  };
})();
