// Keeps the map's labels from overlapping. A name takes the first free side of its symbol. If no
// side is free the name is left out, and the legend still explains the symbol. A minor symbol that
// has no room shrinks to a dot.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));

  /** @typedef {"right" | "left" | "below" | "above" | "centre"} Side */
  /** @typedef {{ left: number, right: number, top: number, bottom: number }} Box */
  /** @typedef {{ node: HTMLElement, symbol: Element | null, place: Box, words: DOMRect }} Pin */

  /** @type {Side[]} */
  const SIDES = ["right", "left", "below", "above"];
  const ALWAYS_SHOWN = 1; // Pins up to this rank never shrink to a dot.

  /** @type {(a: Box, b: Box) => boolean} */
  const overlap = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  /** @type {(a: Box, b: Box) => boolean} */
  const within = (a, b) =>
    a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

  /** @type {(side: Side, symbol: Box, words: DOMRect) => Box} */
  function beside(side, symbol, { width, height }) {
    const [x, y] = [(symbol.left + symbol.right) / 2, (symbol.top + symbol.bottom) / 2];
    const [left, top] = {
      right: [symbol.right, y - height / 2],
      left: [symbol.left - width, y - height / 2],
      below: [x - width / 2, symbol.bottom],
      above: [x - width / 2, symbol.top - height],
      centre: [x - width / 2, y - height / 2],
    }[side];
    return { left: left + 1, top: top + 1, right: left + width - 1, bottom: top + height - 1 };
  }

  /** @param {PostMap} map */
  function arrange(map) {
    /** @param {Element} node */
    const box = (node) => node.getBoundingClientRect();
    const nodes = [...map.frame.querySelectorAll(".pin")].sort(
      (a, b) => Number(a.dataset.rank) - Number(b.dataset.rank),
    );
    // Everything is measured before anything is moved, so the page is laid out once.
    /** @type {(Pin & { crowded?: boolean, side?: Side })[]} */
    const pins = nodes.map((node) => {
      const symbol = node.querySelector("i");
      const [whole, half] = [box(node), (symbol?.offsetWidth ?? 0) / 2];
      const [x, y] = [(whole.left + whole.right) / 2, (whole.top + whole.bottom) / 2];
      const place = { left: x - half, right: x + half, top: y - half, bottom: y + half };
      return { node, symbol, place, words: box(post.find(".words", node)) };
    });
    const sight = box(map.getContainer());
    /** @type {Box[]} */
    const taken = [
      ...map.frame.querySelectorAll(".wind, .zoom, .credit, .leaflet-control-scale"),
    ].map(box);
    /** @type {Box[]} */
    const symbols = [];
    for (const pin of pins.filter((each) => each.symbol)) {
      pin.crowded =
        Number(pin.node.dataset.rank) > ALWAYS_SHOWN &&
        symbols.some((each) => overlap(each, pin.place));
      if (!pin.crowded) symbols.push(pin.place);
    }
    taken.push(...symbols);
    for (const pin of pins.filter((each) => !each.crowded)) {
      /** @param {Box} place */
      const free = (place) => within(place, sight) && !taken.some((each) => overlap(each, place));
      /** @type {Side[]} */
      const sides = pin.symbol ? SIDES : ["centre", ...SIDES];
      pin.side = sides.find((side) => free(beside(side, pin.place, pin.words)));
      if (pin.side) taken.push(beside(pin.side, pin.place, pin.words));
    }
    // Leaflet's tooltips only pin the labels to the ground, so screen readers should not treat them
    // as tooltips.
    for (const node of nodes) post.required(node.closest(".leaflet-tooltip")).role = "presentation";
    for (const { node, side, crowded } of pins)
      node.dataset.side = crowded ? "dot" : (side ?? "none");
  }

  /** @param {PostMap} map */
  function watch(map) {
    /** @type {number | null} */
    let due = null;
    const soon = () =>
      (due ??= requestAnimationFrame(() => {
        due = null;
        if (post.map.visible(map)) arrange(map);
      }));
    // React fills a label in after Leaflet has added it.
    const labels = new MutationObserver(soon);
    labels.observe(post.required(map.getPane("tooltipPane")), {
      childList: true,
      subtree: true,
      characterData: true,
    });
    map.on("moveend", soon);
    map.on("unload", () => labels.disconnect());
    soon();
  }

  post.labels = { watch };
})();
