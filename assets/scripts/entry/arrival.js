// Tells an arriving team's phone what the desk made of its check-in, and where to wait. The page has
// no socket, because it may see nothing of the incident, so it asks after its own entries by id.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const EVERY_MS = 4000;
  const REPLY_MS = 8000;
  const MOST = 5;

  /** @param {NonNullable<Entry["outcome"]>} outcome */
  const news = ({ state, standby, channel = "" }) => [state, standby, channel].join("\n");

  /** @param {Entry} entry */
  async function askAfter(entry) {
    const reply = await fetch(`/api/v1/incidents/${entry.incident}/arrivals/${entry.id}`, {
      headers: { Authorization: `Bearer ${post.settings.bearer}` },
      signal: AbortSignal.timeout(REPLY_MS),
    }).catch(() => null);
    /** @type {Entry["outcome"] | null} */
    const answer = await post.answerOf(reply);
    const known = entry.outcome ?? { state: "waiting", standby: "" };
    const outcome = answer?.state ? answer : { ...known, stale: true };
    if (JSON.stringify(outcome) === JSON.stringify(entry.outcome)) return;
    post.outbox.store({ ...entry, outcome });
    if (news(outcome) === news(known)) return;
    // The news is at the top of the page, and must not take the place of a form being filled in.
    if (!document.activeElement?.closest(".editor")) scrollTo(0, 0);
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(200);
  }

  async function poll() {
    const sent = post.outbox
      .all()
      .filter(({ state, incident }) => state === "saved" && incident === post.settings.incident);
    await Promise.all(sent.slice(-MOST).map(askAfter));
    setTimeout(poll, EVERY_MS);
  }

  /** @type {Post["arrival"]["describe"]} */
  function describe({ outcome }, node) {
    const { state = "waiting", standby = "", channel = "", stale = false } = outcome ?? {};
    if (state !== "waiting") node.classList.add(state);
    const confirmed = standby ? "waitAt" : "askWhere";
    const advice = { waiting: "keepOpen", rejected: "seeTheDesk", confirmed }[state];
    const place = standby && post.element("strong", { className: "standby" }, standby);
    node.append(post.element("p", {}, post.say(advice), place));
    const radio = post.element("strong", { className: "standby" }, channel);
    if (channel) node.append(post.element("p", {}, post.say("yourChannel"), radio));
    if (stale) node.append(post.element("p", { className: "notice warn" }, post.say("noNews")));
  }

  post.arrival = { start: () => void poll(), describe };
})();
