// Moves between a role's pages without asking the server, so that it also works offline.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const DEVICES_MS = 5000;
  let current = "";
  // This is the page that was last asked for. Home is shown while there is no such page.
  let wanted = "";
  let lastForm = "";

  const base = () => `/incidents/${post.settings.incident}`;
  const pages = () => [...document.querySelectorAll("[data-page]")];
  /** @param {string} name */
  const exists = (name) => pages().some((page) => page.dataset.page === name);

  /** @param {string} name */
  const isForm = (name) => name.startsWith("forms/");

  // Marks the tab that leads to the page in view, or More if that tab is not in sight.
  function markTabs() {
    const shared = document.querySelector("[data-current] [data-under]")?.dataset.under;
    const names = [current, isForm(current) ? "forms" : shared];
    for (const tab of document.querySelectorAll("[data-tab], [data-form-tab]")) {
      const name = tab.dataset.tab ?? tab.dataset.formTab;
      tab.ariaCurrent = names.includes(name) ? "page" : null;
    }
    const more = document.querySelector("nav .unfold");
    const inSight = document.querySelector("nav [data-tab][aria-current]")?.offsetParent;
    if (more) more.ariaCurrent = inSight ? null : "true";
  }

  /** @param {string} name */
  function show(name) {
    [wanted, current] = [name, exists(name) ? name : ""];
    pages().forEach((page) => page.toggleAttribute("data-current", page.dataset.page === current));
    post.regions.open(current);
    if (isForm(current)) lastForm = current;
    markTabs();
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
  function go(name, spot = "", press = false) {
    if (name !== wanted) history.pushState(null, "", name ? `${base()}/${name}` : base());
    show(name);
    scrollTo(0, 0);
    if (spot) clearFilters();
    if (name === "roll" && spot) post.roll.filter(spot);
    const place =
      spot && document.querySelector(`[data-current] [data-spot="${CSS.escape(spot)}"]`);
    if (!place) return false;
    place.closest("details")?.setAttribute("open", "");
    place.scrollIntoView({ block: "center" });
    const button = place.querySelector("button:not(.camera, .thumbnails *, .otherwise)");
    button?.focus({ preventScroll: true });
    if (press) button?.click();
    post.glow(place);
    return true;
  }

  // A tap outside More or the search closes it. If the tap was on MAYDAY or Stop, it presses that
  // too, so that neither is ever two taps away.
  /** @param {MouseEvent} event */
  function tappedOutside({ target, clientX: x, clientY: y }) {
    if (!(target instanceof HTMLDialogElement && target.matches("#more, #search"))) return;
    const { left, right, top, bottom } = target.getBoundingClientRect();
    if (x >= left && x <= right && y >= top && y <= bottom) return;
    target.close();
    document.elementFromPoint(x, y)?.closest("button:is(.mayday-button, .alarm-button)")?.click();
  }

  function start() {
    document.addEventListener("click", tappedOutside);
    const fromAddress = () => show(location.pathname.slice(base().length + 1));
    addEventListener("popstate", fromAddress);
    addEventListener("resize", markTabs);
    setInterval(() => post.link.state === "live" && listDevices(), DEVICES_MS);
    // A station's page arrives in a push, which may be after its address was opened.
    // It goes again if the EOC is restored to before that station was linked.
    post.on("drawn", () => {
      const inView = document.querySelector("[data-current]")?.dataset.page;
      if (inView !== (exists(wanted) ? wanted : "")) show(wanted);
    });
    fromAddress();
  }

  post.navigation = { start, go, base, goToForms: (first) => go(lastForm || first) };
})();
