// Decides whether a person fits what was typed into the roll's search box.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  // Lists hide the middle of a name with one of these, as in 王○明.
  const MASK = /^[○〇◯o0x*]$/;

  /** @typedef {{ words: string, keys: string, names: string[][] }} Searched */
  /** @type {WeakMap<Listed, Searched>} */
  const prepared = new WeakMap();

  /** @param {string} name */
  const characters = (name) => [...post.names.plain(name).replace(/\s/g, "")];

  /** @type {(person: Listed) => Searched} */
  function prepare(person) {
    const listings = [person.values ?? {}, ...(person.merged ?? [])];
    const typed = listings.flatMap(({ site_id, sex, foreign, ...told }) => Object.values(told));
    const { name, tag, about, where, home, status } = person;
    const texts = [name, tag, about, where, home, post.say(`status_${status}`), ...typed]
      .filter((each) => typeof each === "string")
      .filter(Boolean);
    const words = post.names.plain(texts.join("\n"));
    // A phone number is found with or without its dashes, and 5樓之2 finds 5F-2.
    const keys = [...texts.map(post.names.key), words.replace(/[-. ]/g, "")].join("\n");
    const names = [name, ...listings.map((each) => each.name)];
    return { words, keys, names: names.filter(Boolean).map(String).map(characters) };
  }

  /** @type {(one: string[], other: string[]) => boolean} */
  const sameButMasked = (one, other) =>
    one.length === 3 &&
    other.length === 3 &&
    one[0] === other[0] &&
    one[2] === other[2] &&
    (MASK.test(one[1]) || MASK.test(other[1]));

  // Returns a test of whether a person fits every word of a query.
  post.finder = (query) => {
    const wanted = query
      .split(/\s+/)
      .filter(Boolean)
      .map((word) => ({
        plain: post.names.plain(word),
        key: post.names.key(word.replace(/樓之?/g, "F")),
        digits: /^[\d()+. -]{6,}$/.test(word) && word.replace(/\D/g, ""),
        name: characters(word),
      }));
    if (!wanted.length) return () => true;
    return (person) => {
      if (!prepared.has(person)) prepared.set(person, prepare(person));
      const { words, keys, names } = post.required(prepared.get(person));
      return wanted.every(
        ({ plain, key, digits, name }) =>
          words.includes(plain) ||
          (key && keys.includes(key)) ||
          (digits && keys.includes(digits)) ||
          names.some((each) => sameButMasked(each, name)),
      );
    };
  };
})();
