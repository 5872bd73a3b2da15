// Searches the log on form 9. The server searches the whole log, and is asked again as it grows.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PAUSE_MS = 250;
  /** @type {HTMLFormElement} */
  let form;
  let page = 1;
  /** @type {Timer | undefined} */
  let timer;
  let active = false;

  function run() {
    timer = undefined;
    const filters = [...new FormData(form)].filter(([, value]) => String(value).trim());
    const wanted = filters.length > 0 || page > 1;
    if (wanted && !post.needsLink()) return;
    active = wanted;
    post.find("#log-latest").hidden = active;
    post.ask(
      "log-query",
      active ? { ...Object.fromEntries(filters), page, seq: post.link.seq } : null,
    );
  }

  /** @param {number} number */
  function turnTo(number) {
    page = number;
    run();
    form.scrollIntoView({ block: "center" });
  }

  /** @param {Event & { isComposing?: boolean }} event */
  function typed(event) {
    if (event.isComposing) return;
    page = 1;
    clearTimeout(timer);
    timer = setTimeout(run, PAUSE_MS);
  }

  function start() {
    const found = document.querySelector("form.filters");
    if (!found) return;
    form = found;
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", typed);
    form.addEventListener("compositionend", typed);
    post.on("advanced", () => active && (timer ??= setTimeout(run, PAUSE_MS)));
  }

  post.search = { start, turnTo };
})();
