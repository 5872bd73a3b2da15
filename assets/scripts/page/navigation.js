// Moves between a role's pages without asking the server, so that it also works offline.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const DEVICES_MS = 5000;
  let current = "";

  const base = () => `/incidents/${post.settings.incident}`;
  const pages = () => [...document.querySelectorAll("[data-page]")];

  /** @param {string} name */
  function show(name) {
    current = pages().some((page) => page.dataset.page === name) ? name : "";
    pages().forEach((page) => page.toggleAttribute("data-current", page.dataset.page === current));
    post.regions.open(current);
    const tabbed = document.querySelector("[data-current] [data-under]")?.dataset.under ?? current;
    for (const tab of document.querySelectorAll("[data-tab]")) {
      tab.ariaCurrent = tab.dataset.tab === tabbed ? "page" : null;
    }
    document.querySelector("nav .unfold")?.setAttribute("aria-expanded", "false");
    listDevices();
    post.emit("page");
  }

  function listDevices() {
    if (current === "devices") post.ask("access-request", { asked: Date.now() });
  }

  // Clears the page's search boxes, which could otherwise hide the row that an alert points to.
  function clearFilters() {
    const boxes = "[data-current] :is([data-sifts], .filters input, .filters select)";
    for (const box of document.querySelectorAll(boxes)) {
      if (!("value" in box && box.value)) continue;
      box.value = "";
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }

  /** @type {Post["navigation"]["go"]} */
  function go(name, spot = "") {
    if (name !== current) history.pushState(null, "", name ? `${base()}/${name}` : base());
    show(name);
    scrollTo(0, 0);
    if (spot) clearFilters();
    if (name === "roll" && spot) post.roll.filter(spot);
    const place =
      spot && document.querySelector(`[data-current] [data-spot="${CSS.escape(spot)}"]`);
    if (!place) return;
    place.scrollIntoView({ block: "center" });
    place
      .querySelector("button:not(.camera, .thumbnails *, .otherwise)")
      ?.focus({ preventScroll: true });
    post.glow(place);
  }

  function start() {
    const fromAddress = () => show(location.pathname.slice(base().length + 1));
    addEventListener("popstate", fromAddress);
    setInterval(() => post.link.state === "live" && listDevices(), DEVICES_MS);
    fromAddress();
  }

  post.navigation = { start, go, base };
})();
