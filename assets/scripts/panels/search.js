// Form 9's search. The server looks through the whole log, and again whenever the log grows.
(() => {
  const post = (window.post ??= {});
  const PAUSE_MS = 250;
  let form = null;
  let page = 1;
  let timer = null;
  let active = false;

  function run() {
    timer = null;
    const filters = [...new FormData(form)].filter(([, value]) => value.trim());
    const wanted = filters.length > 0 || page > 1;
    if (wanted && !post.needsLink()) return;
    active = wanted;
    document.getElementById("log-latest").hidden = active;
    post.ask(
      "log-query",
      active ? { ...Object.fromEntries(filters), page, seq: post.link.seq } : null,
    );
  }

  function turnTo(number) {
    page = number;
    run();
    form.scrollIntoView({ block: "center" });
  }

  function typed(event) {
    if (event.isComposing) return;
    page = 1;
    clearTimeout(timer);
    timer = setTimeout(run, PAUSE_MS);
  }

  function start() {
    form = document.querySelector("form.filters");
    if (!form) return;
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", typed);
    form.addEventListener("compositionend", typed);
    post.on("advanced", () => active && (timer ??= setTimeout(run, PAUSE_MS)));
  }

  post.search = { start, turnTo };
})();
