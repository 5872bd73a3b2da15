// What a closed incident still takes. While it is closed, every other button that would change it
// is marked `data-shut`, which assets/styles/6-pages/closed.css hides or draws as plain text.
// A button that has no action of its own names the command that it leads to in `data-leads-to`.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const banner = () => document.querySelector(".top .closed-banner");

  /** @param {Action} action */
  function commandOf(action) {
    if ("open" in action) return action.open;
    if ("send" in action) return action.send;
    if ("draw" in action) return action.editor.open;
    if ("mapFile" in action) return action.mapFile;
    if ("import" in action) return "import";
    if ("addPerson" in action) return "casualty.add";
    if ("mark" in action) return "casualty.mark";
    if ("triage" in action) return "casualty.triage";
    if ("sendTo" in action || "ambulance" in action) return "casualty.transport";
    return "upload" in action ? action.upload : action.starts;
  }

  /** @type {(action: Action, takes: string[]) => boolean} */
  function isShut(action, takes) {
    const type = commandOf(action);
    return Boolean(type) && !takes.some((start) => type?.startsWith(start));
  }

  const takes = () => banner()?.dataset.takes?.split(" ");

  // Returns the words that refuse an action, before anything has been typed. While the link is down
  // nothing is refused, since the incident may have been reopened.
  /** @param {Action} action */
  function refusal(action) {
    const taken = takes();
    const shut = taken && post.link.state === "live" && isShut(action, taken);
    return shut ? (banner()?.textContent ?? null) : null;
  }

  function markButtons() {
    const taken = takes();
    for (const button of document.querySelectorAll("[data-action], [data-leads-to]")) {
      const { action: told, leadsTo = "" } = button.dataset;
      /** @type {Action} */
      const action = told ? JSON.parse(told) : { open: leadsTo };
      const shut = Boolean(taken && isShut(action, taken));
      if (shut || "shut" in button.dataset)
        button.toggleAttribute("disabled", shut && post.link.state !== "stale");
      button.toggleAttribute("data-shut", shut);
    }
  }

  // Buttons come from pushes, callbacks and scripts alike, so the document itself is watched. An
  // open incident is not watched at all.
  function start() {
    const observer = new MutationObserver((changes) => {
      const elements = changes.some(
        ({ type, addedNodes }) =>
          type === "attributes" || [...addedNodes].some((node) => node instanceof Element),
      );
      if (elements) markButtons();
    });
    let closed = false;
    post.on("link", () => closed && markButtons());
    post.on("drawn", () => {
      if (closed === Boolean(banner())) return;
      closed = !closed;
      document.body.toggleAttribute("data-closed", closed);
      markButtons();
      if (!closed) return observer.disconnect();
      const watched = { subtree: true, childList: true, attributeFilter: ["data-action"] };
      observer.observe(document.body, watched);
    });
  }

  post.closed = { start, refusal };
})();
