// The search dialog of layouts/pages/search.py. Pages, actions and people are found on the device.
// The server finds other entries while the link is up.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PAUSE_MS = 250;
  const MOST = 5;
  /** @type {Timer | undefined} */
  let timer;

  const dialog = () => post.find("dialog#search");
  const box = () => post.find("input", dialog());
  const typed = () => box().value.trim();
  const answers = () => post.find("#search-result");
  const hits = () =>
    [...dialog().querySelectorAll("button.hit")].filter((hit) => hit.offsetParent !== null);

  function siftPagesAndActions() {
    const words = post.names.plain(typed()).split(/\s+/);
    for (const section of dialog().querySelectorAll("[data-hits]:has([data-words])")) {
      // Before anything is typed, the first few actions show what the box can do.
      let room = typed() || section.dataset.hits === "actions" ? MOST : 0;
      for (const hit of section.querySelectorAll("[data-words]")) {
        const text = post.names.plain(hit.dataset.words ?? "").replace(/\s/g, "");
        const shut = "shut" in hit.dataset && post.link.state === "live";
        const fits = !shut && words.every((word) => text.includes(word));
        hit.hidden = !(fits && room-- > 0);
      }
    }
  }

  /** @param {Listed} person */
  function personHit(person) {
    const mark = post.element("i");
    mark.dataset.icon = "user";
    const about = [person.home, post.say(`status_${person.status}`)].filter(Boolean).join(" · ");
    const hit = post.actionButton("", { person: person.id, dismiss: true }, "hit");
    const name = post.element("span", {}, post.people.called(person));
    hit.append(mark, name, post.element("small", {}, about));
    return hit;
  }

  function findPeople() {
    const section = dialog().querySelector("[data-hits=people]");
    if (!section) return;
    const found = typed() ? [...post.people.all().values()].filter(post.finder(typed())) : [];
    const rest = found.length - MOST;
    section.replaceChildren(
      post.find("h3", section),
      ...found.slice(0, MOST).map(personHit),
      ...(rest > 0 ? [post.element("p", {}, post.say("moreProblems", rest))] : []),
    );
  }

  // The server's answer is shown only while it is for the words in the box, so that Enter never
  // opens a result of an earlier search.
  function settle() {
    const answered = answers().querySelector("[data-answers]")?.dataset.answers === typed();
    const offline = post.link.state !== "live";
    answers().hidden = !answered;
    post.find(".offline", dialog()).hidden = !offline;
    const found = hits();
    post.find(".nothing", dialog()).hidden = found.length > 0 || !(answered || offline);
    dialog().querySelector("[data-first]")?.removeAttribute("data-first");
    if (typed()) found[0]?.setAttribute("data-first", "");
  }

  function askServer() {
    if (typed() && post.link.state === "live" && dialog().open)
      post.ask("search-query", { words: typed(), asked: Date.now() });
  }

  /** @param {Event & { isComposing?: boolean }} [event] */
  function run(event) {
    if (event?.isComposing) return;
    siftPagesAndActions();
    findPeople();
    settle();
    clearTimeout(timer);
    timer = setTimeout(askServer, PAUSE_MS);
  }

  function open() {
    box().value = "";
    window.dash_clientside.set_props("search-result", { children: "" });
    dialog().showModal();
    box().focus();
    run();
  }

  /** @param {KeyboardEvent} event */
  function move(event) {
    if (post.composing(event)) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const stops = [box(), ...hits()];
      stops.at((stops.findIndex((each) => each === event.target) + step) % stops.length)?.focus();
    } else if (event.key === "Enter" && event.target === box()) {
      dialog().querySelector("[data-first]")?.click();
    } else if (event.key === "Escape") {
      dialog().close();
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  function shortcut(event) {
    if (document.querySelector("dialog[open]") || post.composing(event) || event.altKey) return;
    const typing =
      event.target instanceof Element && event.target.matches("input, textarea, select");
    // On the triage page a barcode reader types wherever the focus is, and a code may hold a slash.
    const scanning = document.querySelector("[data-current] .triage-pad");
    const held = event.ctrlKey || event.metaKey;
    if (held ? event.key.toLowerCase() !== "k" : event.key !== "/" || typing || scanning) return;
    event.preventDefault();
    open();
  }

  function start() {
    document.addEventListener("keydown", shortcut);
    dialog().addEventListener("keydown", move);
    box().addEventListener("input", run);
    box().addEventListener("compositionend", run);
    new MutationObserver(settle).observe(answers(), {
      subtree: true,
      childList: true,
      attributeFilter: ["data-answers"],
    });
    post.on("link", () => dialog().open && run());
  }

  post.searchBox = { start, open };
})();
