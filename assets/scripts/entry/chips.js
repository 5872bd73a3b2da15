// Chips are small buttons that fill in a field. A set of them wraps onto two lines, and a last chip
// shows the rest. Tab stops once at the set, and the arrow keys move along it.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const LINES = 2;

  /** @type {Chips["chip"]} */
  function chip(label, act) {
    const button = post.button(label, act);
    button.tabIndex = -1;
    return button;
  }

  /** @param {HTMLElement} row */
  const inSight = (row) => [...row.querySelectorAll("button")].filter(({ hidden }) => !hidden);

  /** @param {HTMLElement} row */
  function fit(row, unfolded = false) {
    row.querySelector(".rest")?.remove();
    const buttons = [...row.querySelectorAll("button")];
    buttons.forEach((button) => (button.hidden = false));
    const tops = buttons.map(({ offsetTop }) => offsetTop);
    const beyond = [...new Set(tops)][LINES];
    if (beyond !== undefined) {
      const rest = chip(post.say(unfolded ? "fewerPicks" : "morePicks"), () => {
        fit(row, !unfolded);
        inSight(row).at(-1)?.focus({ preventScroll: true });
      });
      Object.assign(rest, { className: "rest", ariaExpanded: String(unfolded) });
      row.append(rest);
      if (unfolded) return;
      let count = tops.indexOf(beyond);
      buttons.slice(count).forEach((button) => (button.hidden = true));
      while (count > 1 && rest.offsetTop >= beyond) buttons[--count].hidden = true;
    }
  }

  // With `steady` the set keeps its height, so that no other field moves under a bouncing finger.
  /** @type {Chips["fill"]} */
  function fill(row, buttons, steady = false) {
    row.style.minHeight = steady ? `${row.offsetHeight}px` : "";
    row.replaceChildren(...buttons);
    if (buttons.length) buttons[0].tabIndex = 0;
    fit(row);
  }

  /** @type {Chips["row"]} */
  function row(...buttons) {
    const node = post.element("div", { className: "chips" });
    node.addEventListener("keydown", ({ key, target }) => {
      const shown = inSight(node);
      const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
      if (step) shown[shown.findIndex((each) => each === target) + step]?.focus();
    });
    // Chips can be measured only once they are on the screen, and again when it is turned. Fitting
    // changes the set's size, which an observer may not do within the same frame.
    let width = 0;
    new ResizeObserver(() => {
      if (width === node.clientWidth) return;
      width = node.clientWidth;
      requestAnimationFrame(() => fit(node));
    }).observe(node);
    fill(node, buttons);
    return node;
  }

  // Fits the sets of an editor that has just been shown, before they are first painted.
  /** @type {Chips["fitAll"]} */
  const fitAll = (within) => within.querySelectorAll("div.chips").forEach((each) => fit(each));

  post.chips = { row, fill, chip, fitAll };
})();
