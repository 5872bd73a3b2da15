// Orders a field's suggestions: what this device used last and most, then what the incident has used
// (layouts/panels/picks.py), then the standard choices.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // Each use of a value counts for this share of the use that came after it.
  const FADING = 0.8;

  /** @type {(list: string, fields: FieldSpec[], data: Values) => string[]} */
  const valuesIn = (list, fields, data) =>
    fields.flatMap(({ name, picks, columns }) => {
      const value = data[name];
      if (columns && Array.isArray(value))
        return value.flatMap((row) => valuesIn(list, columns, /** @type {Values} */ (row)));
      return picks === list && typeof value === "string" ? [value.trim()] : [];
    });

  // A saved value counts only while the server still lists it, because it may have been renamed or
  // struck out since. One that is waiting offline is known to this device alone.
  /** @type {(list: string, known: string[]) => string[]} */
  function usedHere(list, known) {
    const uses = post.outbox
      .all()
      .filter(({ incident, state }) => incident === post.settings.incident && state !== "refused")
      .flatMap(({ type, data, state }) =>
        valuesIn(list, post.settings.commands[type]?.fields ?? [], data).filter(
          (value) => state === "waiting" || known.includes(value),
        ),
      );
    /** @type {Map<string, number>} */
    const weights = new Map();
    uses.reverse().forEach((use, age) => weights.set(use, (weights.get(use) ?? 0) + FADING ** age));
    return [...weights].sort((a, b) => b[1] - a[1]).map(([value]) => value);
  }

  post.picksFor = (list, typed = "") => {
    const { plain } = post.controls;
    const used =
      document.querySelector(`[data-picks="${CSS.escape(list)}"]`)?.textContent.split("\n") ?? [];
    const known = [...used, ...(post.settings.picks[list] ?? [])];
    // A unit whose check-in is still waiting on this device can send a crew in too.
    const unsent = list === "crew_units" ? usedHere("units", []) : [];
    return [...new Set([...usedHere(list, known), ...known, ...unsent])].filter(
      (pick) =>
        pick &&
        (plain(pick).includes(plain(typed)) ||
          post.names.key(pick).includes(post.names.key(typed))),
    );
  };
})();
