// Shows how far the EOC's figures have moved since this device's user last marked them as seen. It
// fills in the marks that layouts/city/changes.py leaves beside them, so it also works offline.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const CITY = "city";
  // This stands in for the stored value on a device whose storage is full or switched off.
  /** @type {SeenFigures | null} */
  let unstored = null;

  /** @returns {`seen-figures:${string}`} */
  const key = () => `seen-figures:${post.settings.incident}`;
  const stored = () => unstored ?? post.storage.read(key());
  /** @param {SeenFigures} seen */
  const store = (seen) => (unstored = post.storage.write(key(), seen) ? null : seen);

  /** @returns {Record<string, Figures>} */
  const present = () =>
    Object.fromEntries(
      [...document.querySelectorAll("[data-figures]")].map(({ dataset }) => [
        dataset.scope,
        JSON.parse(post.required(dataset.figures)),
      ]),
    );

  // Marks one scope's figures as seen or, with a blank, those of every scope.
  /** @param {string} scope */
  function markSeen(scope) {
    const [figures, at, before] = [present(), post.clock.now(), stored()];
    const scopes = Object.fromEntries(
      (scope ? [scope] : Object.keys(figures)).map((each) => [
        each,
        { at, figures: figures[each] ?? {} },
      ]),
    );
    store(
      scope && before ? { at: before.at, scopes: { ...before.scopes, ...scopes } } : { at, scopes },
    );
    draw();
  }

  // Writes a time of day, with its date unless that is today's.
  /** @param {number} time */
  function when(time) {
    const [[date, clock], [today]] = [time, post.clock.now()].map((each) =>
      post.clock.roc(each).split(" "),
    );
    return date === today ? clock : `${date.slice(-5)} ${clock}`;
  }

  /** @param {number} change */
  const signed = (change) => (change > 0 ? "+" : "−") + Math.abs(change).toLocaleString("en");

  function draw() {
    const [now, seen] = [present(), stored()];
    if (!(CITY in now)) return;
    // A device's first look is what it compares with until somebody taps.
    if (!seen) return markSeen("");
    // A station that has been linked since the last look is compared with nothing.
    /** @param {string} scope */
    const last = (scope) => seen.scopes[scope] ?? { at: seen.at, figures: {} };
    /** @type {(scope: string, name: string) => number} */
    const change = (scope, name) => (now[scope]?.[name] ?? 0) - (last(scope).figures[name] ?? 0);
    /** @param {string} scope */
    const names = (scope) => Object.keys({ ...now[scope], ...last(scope).figures });
    /** @param {string} scope */
    const moved = (scope) => names(scope).some((name) => change(scope, name));
    /** @param {string} scope */
    const since = (scope) => post.say("changedSince", when(last(scope).at));

    for (const mark of document.querySelectorAll("[data-change]")) {
      const { scope = "", change: figure = "", name = "" } = mark.dataset;
      const amount = change(scope, figure);
      const dated = mark.classList.contains("dated") && since(scope);
      post.redraw(mark, [amount, dated], () =>
        amount ? [name + signed(amount), dated && post.element("small", {}, dated)] : [],
      );
    }
    for (const mark of document.querySelectorAll("[data-changed-since]")) {
      const scope = post.required(mark.dataset.changedSince);
      const words = post.say("rowChangedSince", when(last(scope).at));
      post.setText(mark, moved(scope) ? words : "");
    }
    for (const bar of document.querySelectorAll("[data-seen-bar]")) {
      const scope = bar.dataset.seenBar;
      const scopes = scope ? [scope] : Object.keys(now);
      const changed = scopes.some(moved);
      // The city's figures are marked only together with all the others.
      const words = changed ? "changesSince" : "noChangeSince";
      const at = changed || scope ? last(scope || CITY).at : latest(seen);
      bar.hidden = !scopes.some((each) => names(each).length);
      bar.toggleAttribute("data-changed", changed);
      post.setText(bar.firstChild, post.say(words, when(at)));
      post.find("button", bar).disabled = !changed;
    }
  }

  /** @param {SeenFigures} seen */
  const latest = (seen) => Math.max(seen.at, ...Object.values(seen.scopes).map(({ at }) => at));

  function start() {
    post.on("drawn", draw);
    addEventListener("storage", (event) => event.key === key() && draw());
    draw();
  }

  post.changes = { start, markSeen };
})();
