// Asks again for each tile of the online map that the post did not have yet, while it is in view.
(() => {
  const FIRST_WAIT = 2000;
  const LONGEST_WAIT = 15000;
  /** @type {WeakMap<HTMLImageElement, number>} */
  const waits = new WeakMap();

  /** @param {Event} event */
  function askAgain({ target: tile }) {
    if (!(tile instanceof HTMLImageElement)) return;
    const address = tile.src;
    if (!address.includes("/api/v1/online-tiles/")) return;
    const wait = waits.get(tile) ?? FIRST_WAIT;
    waits.set(tile, Math.min(2 * wait, LONGEST_WAIT));
    setTimeout(() => {
      if (tile.isConnected && tile.src === address) tile.src = address;
    }, wait);
  }

  // An image's error does not bubble, so it is caught on its way down.
  document.addEventListener("error", askAgain, true);
})();
