// Draws house numbers on a map that is zoomed in closely. With no basemap it names the roads too.
// Numbers that have been fetched are kept, so they stay on the map when the link drops.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const TILE_ZOOM = 17;
  const SHOWN_FROM = 18.2;
  const MOST_KEPT = 120;
  // A post that has no doorplates yet is asked again after this long.
  const ASK_AGAIN_MS = 30000;

  /** @type {Map<string, HouseTile | null>} */
  const tiles = new Map();
  /** @type {Set<() => void>} */
  const waiting = new Set();

  /** @param {string} name */
  async function load(name) {
    tiles.set(name, null);
    if (tiles.size > MOST_KEPT) tiles.delete([...tiles.keys()][0]);
    const reply = await fetch(`/api/v1/addresses/tiles/${name}`).catch(() => null);
    /** @type {HouseTile | null} */
    const tile = reply?.status === 200 ? await post.answerOf(reply) : null;
    if (!tile) return void setTimeout(() => tiles.delete(name), reply ? ASK_AGAIN_MS : 0);
    tiles.set(name, tile);
    const redraws = [...waiting];
    waiting.clear();
    redraws.forEach((redraw) => redraw());
  }

  /** @type {(canvas: MapCanvas, arrived: () => void) => HouseTile[]} */
  function inView({ map, origin, size }, arrived) {
    const side = 256 * 2 ** (map.getZoom() - TILE_ZOOM);
    const [from, to] = [origin, origin.add(size)].map((corner) => corner.divideBy(side).floor());
    const found = [];
    for (let x = Math.max(from.x, 0); x <= to.x; x++) {
      for (let y = Math.max(from.y, 0); y <= to.y; y++) {
        const name = `${x}/${y}`;
        if (!tiles.has(name)) void load(name);
        const tile = tiles.get(name);
        if (tile) found.push(tile);
        else waiting.add(arrived);
      }
    }
    return found;
  }

  // A label that would overlap one in `taken`, such as a street's name, is left out.
  /** @type {Post["houseNumbers"]["draw"]} */
  function draw(canvas, again, taken) {
    const { map, context, colour, pixel } = canvas;
    const shown = map.getZoom() >= SHOWN_FROM ? inView(canvas, again) : [];
    const [height, boxes] = [parseFloat(context.font), taken ?? []];
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(context, {
      fillStyle: colour("words"),
      strokeStyle: colour("land"),
      lineWidth: 3,
    });
    /** @param {MapWords} words */
    const write = ([lat, lon, text]) => {
      const at = pixel([lat, lon]);
      const half = L.point(context.measureText(text).width + 3, height * 0.9).divideBy(2);
      const box = L.bounds(at.subtract(half), at.add(half));
      if (boxes.some((other) => other.overlaps(box))) return false;
      boxes.push(box);
      context.strokeText(text, at.x, at.y);
      context.fillText(text, at.x, at.y);
      return true;
    };
    if (!taken) shown.flatMap((tile) => tile.roads).forEach(write);
    const houses = shown.flatMap((tile) => tile.houses).filter(write);
    map.frame.dataset.houseNumbers = String(houses.length);
  }

  post.houseNumbers = { draw };
})();
