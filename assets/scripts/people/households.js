// Draws a household: the people of one flat or party, with the buttons that mark one or all.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const SOUGHT = ["missing", "inside", "trapped", "contacted"];
  // The server houses people, and lets them visit home, only from these statuses or a mark.
  const ON_THEIR_FEET = ["rescued", "treated"];

  /** @param {Listed[]} people */
  const idsOf = (people) => ({ person_ids: people.map(({ id }) => id) });
  /** @param {Listed[]} people */
  const subjectOf = (people) =>
    people.slice(0, 3).map(post.people.called).join("、") + (people.length > 3 ? "…" : "");

  /** @type {(people: Listed[], status: string) => Action} */
  const marking = (people, status) => ({
    mark: { ...idsOf(people), status, was: people[0].status },
    subject: `${subjectOf(people)} → ${post.say(`status_${status}`)}`,
  });

  /** @type {(type: string, people: Listed[], more?: Values) => Action} */
  const sending = (type, people, more) => ({
    send: type,
    data: { ...idsOf(people), ...more },
    subject: subjectOf(people),
  });

  /** @type {(type: string, people: Listed[]) => Action} */
  const opening = (type, people) => ({
    open: type,
    data: { ...idsOf(people), ask: true },
    subject: subjectOf(people),
    repeating: ["shelter_id", "minutes", "escort"],
  });

  /** @param {Listed} person */
  const isHoused = ({ housed, status }) =>
    housed && ![...SOUGHT, "hospital", "dead"].includes(status);
  // See _take_back_housing in state/people/roll.py.
  /** @param {Listed} person */
  const losesHousing = (person) =>
    isHoused(person) && [...SOUGHT, "unconfirmed"].includes(person.before ?? "");

  /** @param {Listed[]} people */
  function undoButton(people) {
    const { status } = people[0];
    const housed = people.filter(losesHousing);
    const action = housed.length
      ? {
          ...sending("casualty.unmark", people, { status, unhouse: true }),
          confirm: post.say("unhouse", subjectOf(housed)),
        }
      : sending("casualty.unmark", people, { status });
    const button = post.actionButton("", action, "undo");
    button.dataset.icon = "undo-2";
    button.ariaLabel = button.title = post.say("unmark");
    // The button keeps its place while it cannot be used, so that its neighbours never move.
    button.disabled = !people.every((each) => each.before && each.status === status);
    return button;
  }

  // Returns the buttons for where people sleep and for their visits home.
  /** @type {Post["households"]["stayButtons"]} */
  function stayButtons(people, alone = false) {
    const free = people.filter(
      (each) => post.people.markable(each) || ON_THEIR_FEET.includes(each.status),
    );
    const visiting = people.filter((each) => each.visiting);
    // Housing somebody marks them safe. A household's button must not do that to a member who is
    // still sought or unconfirmed while the others have been heard from.
    const present = free.filter(({ status }) => ["safe", ...ON_THEIR_FEET].includes(status));
    const unheard = free.every(({ status }) => status === "unconfirmed");
    const housing = alone
      ? free.filter((each) => !isHoused(each))
      : (unheard ? free : present).filter((each) => !each.housed);
    const out = post.say("signOutAll", visiting.length);
    return [
      visiting.length && post.actionButton(out, sending("casualty.end_visit", visiting), "next"),
      housing.length &&
        post.actionButton(
          post.say("houseAll", housing.length),
          opening("casualty.shelter", housing),
        ),
      !visiting.length &&
        present.length &&
        post.actionButton(post.say("visitAll"), opening("casualty.visit", present)),
    ].filter(Boolean);
  }

  /** @type {Post["households"]["moveButtons"]} */
  function moveButtons(people) {
    const housed = people.filter(isHoused);
    if (!housed.length) return [];
    const leave = "casualty.leave_shelter";
    const leaving =
      housed.length > 1 ? post.say("leaveAll", housed.length) : post.command(leave).title;
    return [
      post.actionButton(post.say("moveAll", housed.length), opening("casualty.shelter", housed)),
      post.actionButton(leaving, sending(leave, housed)),
    ];
  }

  // A household's marks are only for those whom nobody has heard from, so that they never undo what
  // is known of one member.
  /** @type {Post["households"]["markButtons"]} */
  function markButtons(people) {
    const unconfirmed = people.filter(({ status }) => status === "unconfirmed");
    if (!unconfirmed.length) return [];
    /** @param {string} status */
    const label = (status) =>
      post.say(unconfirmed.length > 1 ? `all_${status}` : `other_${status}`, unconfirmed.length);
    return post.people.MARKS.map((status) =>
      post.actionButton(label(status), marking(unconfirmed, status)),
    );
  }

  /** @type {Post["households"]["badges"]} */
  function badges({ status, triage, visiting }) {
    const untreated = status === "injured" && triage === "black";
    const good = ["safe", "away"].includes(status) ? "good" : "busy";
    const tone = SOUGHT.includes(status)
      ? "warn"
      : ["unconfirmed", "dead"].includes(status)
        ? ""
        : good;
    /** @type {(words: string, style: string) => HTMLElement} */
    const badge = (words, style) => element("span", { className: `badge ${style}` }, words);
    return [
      badge(post.say(untreated ? "unconfirmedDeath" : `status_${status}`), untreated ? "" : tone),
      triage && badge(post.say(`triage_${triage}`), `triage ${triage}`),
      visiting && badge(post.say("filter_visiting"), "warn"),
    ].filter(Boolean);
  }

  /** @type {Post["households"]["moreButton"]} */
  function moreButton(person) {
    const button = post.actionButton("", { person: person.id }, "more");
    button.dataset.icon = "ellipsis";
    button.ariaLabel = post.say("moreActions");
    return button;
  }

  /** @type {(person: Listed, found: boolean) => HTMLElement} */
  function member(person, found) {
    const marks = post.people.MARKS.map((status) => {
      const button = post.actionButton(post.say(`mark_${status}`), marking([person], status));
      button.ariaPressed = String(person.status === status);
      button.disabled = person.status === status;
      return button;
    });
    const name = element("b", {}, post.people.called(person));
    const told = [!person.household && person.values?.place, person.about, person.where];
    const node = element(
      "li",
      { className: found ? "member found" : "member" },
      element(
        "div",
        {},
        element("div", { className: "heading" }, name, ...badges(person)),
        element("small", { className: "muted" }, told.filter(Boolean).join(" · ")),
      ),
      element(
        "div",
        { className: "marks" },
        ...(post.people.markable(person) ? [...marks, undoButton([person])] : []),
        !person.unlisted && moreButton(person),
      ),
    );
    node.dataset.person = person.id;
    node.toggleAttribute("data-unsent", Boolean(person.unsent));
    return node;
  }

  /** @type {Post["households"]["draw"]} */
  function draw(people, { title = "", found = [] }) {
    const several = people.length > 1;
    const unheard = people.some(({ status }) => status === "unconfirmed");
    // Until a shelter is open, a household that nobody has heard from is only asked about.
    const stays = !unheard || post.controls.linked("shelters").length ? stayButtons(people) : [];
    const housed = people.filter(isHoused).map(({ id }) => id);
    if (housed.length)
      stays.unshift(post.actionButton(post.say("changeStay"), { several: housed }));
    const buttons = [...stays, ...(several ? [...markButtons(people), undoButton(people)] : [])];
    const head = element(
      "header",
      {},
      element("h3", {}, title),
      element("div", { className: "actions" }, ...buttons),
    );
    const members = people.map((each) => member(each, found.includes(each.id)));
    const headed = people[0].household && (title || several);
    return element("li", { className: "household" }, headed && head, element("ul", {}, ...members));
  }

  // The name of whoever said so is read at the tap, since it may be typed after the row was drawn.
  /** @type {Post["households"]["marking"]} */
  function asSent({ mark, subject }) {
    const informant = document.querySelector("input[data-informant]")?.value.trim();
    return {
      send: "casualty.mark",
      data: { ...mark, ask: true, said_by: informant || undefined },
      subject,
    };
  }

  post.households = {
    draw,
    badges,
    moreButton,
    markButtons,
    stayButtons,
    moveButtons,
    marking: asSent,
  };
})();
