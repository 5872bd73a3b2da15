// This device's copy of the register of people. It is what the server last pushed
// (layouts/people/store.py), changed by this device's entries that the server has yet to show.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const MARKS = ["safe", "away", "inside"];
  // The server lets a mark follow only these statuses. See MARKABLE in state/people/roll.py.
  const MARKABLE = [...MARKS, "unconfirmed", "missing"];

  /** @type {WeakMap<Tree, Listed[]>} */
  const parsed = new WeakMap();
  /** @type {Map<string, Listed> | null} */
  let everybody = null;
  /** @type {unknown[]} What `everybody` was made from. */
  let madeFrom = [];
  let checking = false;
  /** @type {Map<string, Map<string, Listed | undefined>>} Each entry's people as it found them. */
  const foundBy = new Map();

  /** @type {(region: string) => Listed[]} */
  const pushed = (region) =>
    post.regions.parts(region).flatMap((tree) => {
      if (!parsed.has(tree)) parsed.set(tree, JSON.parse(String(tree[2])));
      return parsed.get(tree) ?? [];
    });

  /** @param {Value} value */
  const text = (value) => String(value ?? "").trim();

  /** @type {(people: Iterable<Listed>, tag: string) => Listed | undefined} */
  function withTag(people, tag) {
    const key = post.names.key(tag);
    return key
      ? [...people].find((each) => each.tag && post.names.key(each.tag) === key)
      : undefined;
  }

  /** @type {(person: Listed, entry: Entry, status: string, triage?: Value) => Partial<Listed>} */
  function stepped(person, entry, status, triage) {
    const colour = text(triage) || person.triage;
    const waits = ["injured", "rescued"].includes(status) && colour && colour !== "black";
    const waiting = waits ? (person.waiting ?? Date.parse(entry.at)) : undefined;
    const before = MARKS.includes(status) ? person.status : undefined;
    return { status, triage: colour, waiting, before, where: "" };
  }

  /** @param {Listed} person */
  const seenInPerson = ({ status }) =>
    MARKABLE.includes(status) && status !== "away" ? "safe" : status;

  // These say how an entry will change each person whom it names, once the server has it.
  /** @type {Partial<Record<string, (person: Listed, entry: Entry) => Partial<Listed>>>} */
  const EFFECTS = {
    "casualty.mark": (person, entry) =>
      person.status === entry.data.status ? {} : stepped(person, entry, text(entry.data.status)),
    "casualty.unmark": (person, { data }) =>
      person.status === data.status
        ? {
            status: person.before ?? "unconfirmed",
            before: undefined,
            where: "",
            housed: person.housed && !data.unhouse,
          }
        : {},
    "casualty.step": (person, entry) =>
      stepped(person, entry, text(entry.data.status), entry.data.triage),
    "casualty.triage": (person, entry) => ({
      ...stepped(
        person,
        entry,
        person.status === "hospital" ? "hospital" : "injured",
        entry.data.triage,
      ),
      tag: entry.data.fresh ? text(entry.data.tag) : person.tag,
    }),
    "casualty.move": (person, { data }) => ({ site: text(data.site_id) }),
    "casualty.transport": (person, entry) => stepped(person, entry, "hospital"),
    "casualty.shelter": (person) => ({ status: seenInPerson(person), housed: true }),
    "casualty.leave_shelter": () => ({ housed: false }),
    "casualty.visit": (person) => ({ status: seenInPerson(person), visiting: true }),
    "casualty.end_visit": () => ({ visiting: false }),
    "casualty.identify": (person, { data }) => ({ identified: true, name: text(data.name) }),
    "casualty.edit": (person, { data }) => ({
      name: text(data.name ?? person.name),
      tag: text(data.tag ?? person.tag),
      values: { ...person.values, ...data },
    }),
  };

  /** @type {(entry: Entry) => Listed} */
  function added(entry) {
    const { status = "injured", triage, ...values } = entry.data;
    const [tag, name, site] = [values.tag, values.name, values.site_id].map(text);
    const person = { id: entry.id, status: "unconfirmed", tag, name, site, values, unsent: true };
    return { ...person, ...stepped(person, entry, text(status), triage) };
  }

  /** @type {(people: Map<string, Listed>, entry: Entry, person: Listed) => void} */
  function put(people, entry, person) {
    const found = foundBy.get(entry.id) ?? new Map();
    if (!found.has(person.id)) found.set(person.id, people.get(person.id));
    foundBy.set(entry.id, found);
    people.set(person.id, person);
  }

  /** @type {(people: Map<string, Listed>, undo: Entry) => void} */
  function takeBack(people, { data, state }) {
    for (const [id, person] of foundBy.get(text(data.command_id)) ?? []) {
      if (person) people.set(id, { ...person, unsent: state === "waiting" });
      else people.delete(id);
    }
  }

  /** @type {(people: Map<string, Listed>, entry: Entry) => void} */
  function apply(people, entry) {
    if (entry.undoes) return takeBack(people, entry);
    const { type, data } = entry;
    let ids = Array.isArray(data.person_ids) ? data.person_ids : [data.entry];
    if (type === "casualty.strike") return void people.delete(text(data.entry));
    if (type === "casualty.add" || (type === "casualty.triage" && !data.entry)) {
      const known =
        people.get(entry.id) ?? (!data.fresh && withTag(people.values(), text(data.tag)));
      if (!known) return put(people, entry, added(entry));
      ids = [known.id];
    }
    for (const id of ids.map(text)) {
      const [person, effect] = [people.get(id), EFFECTS[type]];
      if (!person || !effect) continue;
      put(people, entry, {
        ...person,
        ...effect(person, entry),
        unsent: entry.state === "waiting",
      });
    }
  }

  const unseen = () =>
    post.outbox.unseen().filter((entry) => (entry.undoes ?? entry).type.startsWith("casualty."));

  function all() {
    if (everybody) return everybody;
    const people = new Map(pushed("store.people").map((each) => [each.id, each]));
    unseen().forEach((entry) => apply(people, entry));
    return (everybody = people);
  }

  // The check waits for the end of the task, by when a push has changed both the regions and the
  // number of the event that they show.
  function check() {
    if (checking) return;
    checking = true;
    queueMicrotask(() => {
      checking = false;
      const sources = [
        ...post.regions.parts("store.people"),
        ...post.regions.parts("store.admissions"),
        ...unseen().map(({ id, state }) => id + state),
      ];
      if (sources.length === madeFrom.length && sources.every((each, at) => each === madeFrom[at]))
        return;
      [madeFrom, everybody] = [sources, null];
      post.emit("people");
    });
  }

  function start() {
    post.on("drawn", check);
    post.on("advanced", check);
    post.on("outbox", check);
  }

  post.people = {
    MARKS,
    start,
    all,
    unreconciled: () => pushed("store.admissions"),
    tagged: (tag) => withTag(all().values(), tag),
    markable: ({ status, unlisted }) => MARKABLE.includes(status) && !unlisted,
    called: ({ tag, name }) => [tag, name].filter(Boolean).join(" ") || post.say("noName"),
  };
})();
