// The list on the roll's page. It draws only the first households that fit the search and filters.
// A household stays where it is when it stops fitting them, so that no row moves under a finger.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const PAGE = 30;
  const NAMED = 60;
  const HOUSEHOLD = 6; // A mark for more people than this can be taken back all at once.
  const MOST_AT_ONCE = 1000; // See Links in forms/fields/links.py.
  const collator = new Intl.Collator("zh-Hant", { numeric: true });

  /** @type {(...statuses: string[]) => (person: Listed) => boolean} */
  const among =
    (...statuses) =>
    ({ status }) =>
      statuses.includes(status);
  /** @type {Record<string, (person: Listed) => unknown>} */
  const FILTERS = {
    all: () => true,
    unconfirmed: among("unconfirmed"),
    sought: among("missing", "inside", "trapped", "contacted"),
    visiting: (person) => person.visiting,
    unharmed: among("safe", "away"),
    unhoused: (person) => person.status === "safe" && !person.housed,
    housed: (person) => person.housed,
    hurt: among("rescued", "injured", "hospital", "treated"),
    dead: among("dead"),
  };

  const view = { filter: "all", site: "", room: PAGE };
  /** @type {Map<string, Redrawn>} The households in sight, in their order on the screen. */
  let drawn = new Map();

  const section = () => document.querySelector("[data-current] .roll");
  const box = () => post.find("input[data-roll-search]");
  /** @type {WeakMap<Map<string, Listed>, Map<string, string>>} */
  const soleBlocks = new WeakMap();

  // If only one block of a site has a name, a list that gives no block means that one. A flat's key
  // is its site, block, floor and name (layouts/people/store.py).
  /** @param {Listed} person */
  function householdOf({ household, id }) {
    const [site, block, ...rest] = household?.split("|") ?? [];
    if (block !== "" || rest.length !== 2) return household ?? `~${id}`;
    const people = post.people.all();
    if (!soleBlocks.has(people)) {
      /** @type {Map<string, string>} */
      const found = new Map();
      for (const [at, named, , flat] of [...people.values()].map(
        (e) => e.household?.split("|") ?? [],
      )) {
        if (named && flat !== undefined)
          found.set(at, (found.get(at) ?? named) === named ? named : "");
      }
      soleBlocks.set(people, found);
    }
    return [site, soleBlocks.get(people)?.get(site) ?? "", ...rest].join("|");
  }

  /** @param {Listed} person */
  const placeOf = (person) =>
    (person.household && householdOf(person)) ??
    `${person.site ?? ""}|~${person.values?.place ?? ""} ${person.tag ?? ""} ${person.name}`;

  /** @type {Post["roll"]["membersOf"]} */
  function membersOf(keys) {
    const members = new Map(keys.map((key) => [key, /** @type {Listed[]} */ ([])]));
    for (const person of [...post.people.all().values(), ...post.people.unreconciled()]) {
      (members.get(householdOf(person)) ?? members.get(person.household ?? ""))?.push(person);
    }
    members.forEach((people) =>
      people.sort(
        (a, b) => collator.compare(a.name ?? "", b.name ?? "") || collator.compare(a.id, b.id),
      ),
    );
    return members;
  }

  /** @param {Partial<typeof view>} change */
  function choose(change) {
    Object.assign(view, { room: PAGE }, change);
    drawn = new Map();
    draw();
  }

  /** @type {(label: Child, on: boolean, change: Partial<typeof view>) => HTMLElement} */
  function chip(label, on, change) {
    const button = element("button", { type: "button", onclick: () => choose(change) }, label);
    button.ariaPressed = String(on);
    return button;
  }

  function undoOfLastMark() {
    const { person_ids, status } =
      post.outbox
        .all()
        .filter(({ type }) => type === "casualty.mark")
        .at(-1)?.data ?? {};
    const marked = post.lists.targetsOf({ person_ids }).filter((id) => {
      const person = post.people.all().get(String(id));
      return person?.status === status && !person?.housed;
    });
    const action = { send: "casualty.unmark", data: { person_ids: marked, status } };
    return marked.length > HOUSEHOLD ? { count: marked.length, action } : null;
  }

  /** @type {(query: string, people: Listed[]) => Listed[]} */
  function search(query, people) {
    const found = new Set(people.filter(post.finder(query)));
    // A namesake may be the same person on another list, who has been found under a tag.
    const names = new Set(found.size <= HOUSEHOLD ? [...found].map(({ name }) => name) : []);
    return people.filter(
      (each) => found.has(each) || (each.name && each.tag && names.has(each.name)),
    );
  }

  /** @type {(row: Redrawn, people: Listed[], sites: Choice[]) => void} */
  function drawFilters(row, people, sites) {
    const counts = Object.entries(FILTERS).map(([name, fits]) => ({
      name,
      count: people.filter(fits).length,
    }));
    const housing = counts.some(({ name, count }) => name === "housed" && count);
    const offered = counts.filter(
      ({ name, count }) => name === view.filter || (count && (name !== "unhoused" || housing)),
    );
    /** @type {Choice[]} */
    const places = sites.length > 1 ? [["", post.say("allSites")], ...sites] : [];
    const undo = undoOfLastMark();
    post.redraw(row, [offered, places, view.filter, view.site, undo], () => [
      undo && post.actionButton(post.say("unmarkAll", undo.count), undo.action),
      ...places.map(([site, name]) => chip(name, site === view.site, { site })),
      places.length && element("hr"),
      ...offered.map(({ name, count }) => {
        const words = element(
          "span",
          {},
          `${post.say(`filter_${name}`)} `,
          element("b", {}, String(count)),
        );
        const button = chip(words, name === view.filter, { filter: name });
        button.dataset.filter = name;
        return button;
      }),
    ]);
  }

  /** @type {(list: HTMLElement, fitting: Listed[], sites: Choice[], query: string) => number} */
  function drawHouseholds(list, fitting, sites, query) {
    const firsts = new Map(fitting.map((each) => [householdOf(each), each]));
    const others = [...firsts].filter(([key]) => !drawn.has(key));
    const room = Math.max(view.room - drawn.size, 0);
    if (room) {
      const places = new Map(others.map(([key, person]) => [key, placeOf(person)]));
      others.sort(([a], [b]) => collator.compare(places.get(a) ?? "", places.get(b) ?? ""));
    }
    const keys = [...drawn.keys(), ...others.slice(0, room).map(([key]) => key)];
    const found = new Set(query ? fitting.map(({ id }) => id) : []);
    const shelters = post.controls.linked("shelters").length > 0;
    const before = drawn;
    drawn = new Map();
    for (const [key, people] of membersOf(keys)) {
      if (!people.length) continue;
      const { site, home, values } = people.reduce((a, b) =>
        (b.home?.length ?? 0) > (a.home?.length ?? 0) ? b : a,
      );
      const place = sites.length > 1 && sites.find(([id]) => id === site)?.[1];
      const title = [place, home || values?.household].filter(Boolean).join(" · ");
      const how = { title, found: people.map(({ id }) => id).filter((id) => found.has(id)) };
      const shown = JSON.stringify([people, how, shelters]);
      const old = before.get(key);
      const node = old?.shown === shown ? old : post.households.draw(people, how);
      drawn.set(key, Object.assign(node, { shown }));
      if (old && old !== node) old.replaceWith(node);
    }
    const nodes = [...drawn.values()];
    const unchanged =
      nodes.length === list.children.length &&
      nodes.every((node, at) => list.children[at] === node);
    if (!unchanged) list.replaceChildren(...nodes);
    return Math.max(others.length - room, 0);
  }

  /** @type {Post["roll"]["openForAll"]} */
  function openForAll(ids) {
    post.dialogs.open(post.say("allOfThem", ids.length), () => {
      const now = ids.map((id) => post.people.all().get(id)).filter(Boolean);
      const move = { open: "casualty.move", data: { person_ids: ids } };
      const buttons = [
        ...post.households.markButtons(now),
        ...post.households.stayButtons(now),
        ...post.households.moveButtons(now),
        post.controls.linked("sites").length > 1 &&
          post.actionButton(post.command(move.open).title, move),
      ];
      return [
        element(
          "p",
          { className: "muted" },
          now.slice(0, NAMED).map(post.people.called).join("、"),
          now.length > NAMED && "…",
        ),
        post.dialogs.closing(buttons),
      ];
    });
  }

  /** @type {(end: Redrawn, fitting: Listed[], left: number, query: string) => void} */
  function drawEnd(end, fitting, left, query) {
    const everybody = [...post.people.all().values()];
    const nameless = query ? everybody.filter((each) => !each.name).length : 0;
    /** @param {string} words */
    const note = (words) => element("p", { className: "notice" }, words);
    const more = () => {
      view.room = drawn.size + PAGE;
      draw();
    };
    const report = { addPerson: { name: query, source: "relatives", site_id: view.site } };
    const hidden = !query && !fitting.length && everybody.length;
    const showAll = () => choose({ filter: "all", site: "" });
    post.redraw(end, [hidden, !everybody.length, !fitting.length, left, query, nameless], () => [
      !everybody.length && !query && note(post.say("emptyRoll")),
      hidden && note(post.say("noneFit")),
      hidden && post.button(post.say("showEverybody", hidden), showAll),
      left && post.button(post.say("showMore", left), more),
      query && !fitting.length && note(post.say("nobodyFound")),
      query && !fitting.length && nameless && note(post.say("nameless", nameless)),
      query && !fitting.length && post.actionButton(post.say("reportPerson"), report),
    ]);
  }

  function draw() {
    const roll = section();
    if (!roll) return;
    const [query, sites] = [box().value.trim(), post.controls.linked("sites")];
    if (!sites.some(([id]) => id === view.site)) view.site = "";
    const everybody = [...post.people.all().values()];
    const here = everybody.filter(({ site }) => !view.site || site === view.site);
    // A family's question is about everybody, so a search sets the filters aside.
    const fitting = query
      ? search(query, [...everybody, ...post.people.unreconciled()])
      : here.filter(FILTERS[view.filter]);
    const filters = post.find(".roll-filters", roll);
    filters.hidden = Boolean(query);
    drawFilters(filters, here, sites);
    const left = drawHouseholds(post.find(".households", roll), fitting, sites, query);
    drawEnd(post.find(".roll-end", roll), fitting, left, query);

    const listed = fitting.filter(({ unlisted }) => !unlisted);
    const forAll = post.find("button[data-for-all]", roll);
    forAll.disabled = listed.length < 2 || listed.length > MOST_AT_ONCE;
    forAll.onclick = () => openForAll(listed.map(({ id }) => id));
    post.setText(forAll, `${post.say("allOfThem", listed.length)}…`);
  }

  function start() {
    post.on("people", draw);
    // A filter that has come to fit nobody would make the roll look empty on returning to it.
    post.on("page", () =>
      choose([...post.people.all().values()].some(FILTERS[view.filter]) ? {} : { filter: "all" }),
    );
    post.on("drawn", () => {
      const links = JSON.stringify(["sites", "shelters"].map(post.controls.linked));
      /** @type {Redrawn | null} */
      const roll = section();
      if (!roll || roll.shown === links) return;
      roll.shown = links;
      draw();
    });
    document.addEventListener("input", ({ target }) => {
      if (target instanceof Element && target.matches("[data-roll-search]")) choose({});
    });
  }

  // An alert names the filter that shows the people whom it is about.
  /** @type {Post["roll"]["filter"]} */
  function filter(name) {
    if (!section() || !(name in FILTERS)) return;
    box().value = "";
    choose({ site: "", filter: name });
  }

  function find() {
    post.navigation.go("roll");
    box().focus();
  }

  post.roll = { start, filter, find, membersOf, openForAll };
})();
