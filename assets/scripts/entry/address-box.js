// Suggests addresses, crossings and landmarks under a text box. It only helps: whatever is typed is
// still saved as it is, and the server looks it up then, so the box works without the link too.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PAUSE_MS = 150;
  const LONGEST = 2000;

  /** @type {Post["addresses"]["search"]} */
  async function search(text) {
    const query = new URLSearchParams({ text: text.slice(0, LONGEST) });
    if (post.settings.incident) query.set("incident", post.settings.incident);
    const reply = await fetch(`/api/v1/addresses?${query}`).catch(() => null);
    return reply?.ok ? post.answerOf(reply) : null;
  }

  /** @type {Post["addresses"]["nearest"]} */
  async function nearest(point) {
    const reply = await fetch(`/api/v1/addresses/nearest?at=${point}`).catch(() => null);
    /** @type {AddressAnswer | null} */
    const answer = reply?.ok ? await post.answerOf(reply) : null;
    return answer?.matches[0] ?? null;
  }

  /** @type {(match: AddressMatch, choose: () => void) => HTMLElement} */
  function suggestion(match, choose) {
    const exact = ["house", "point", "crossing", "landmark"].includes(match.precision);
    const tone = exact ? "badge good" : "badge warn";
    const button = post.button(match.address, choose);
    button.append(post.element("span", { className: tone }, match.exactness));
    // The box keeps the focus, so that a tablet's keyboard does not close and move the list.
    button.addEventListener("mousedown", (event) => event.preventDefault());
    return button;
  }

  /** @type {Post["addresses"]["suggest"]} */
  function suggest(input, chosen) {
    const list = post.element("div", { className: "suggestions", ariaLive: "polite" });
    /** @type {Timer | undefined} */
    let pause;

    async function offer() {
      const text = input.value;
      const answer = text.trim().length > 1 ? await search(text) : null;
      if (input.value !== text) return;
      const offered = (answer?.matches ?? []).map((match) =>
        suggestion(match, () => {
          chosen(match);
          clearTimeout(pause);
          // The choice stays in sight, because it says how exact the match is.
          list.replaceChildren(suggestion(match, () => list.replaceChildren()));
        }),
      );
      const none = answer?.ready && !offered.length && text.trim().length > 3;
      const notFound = post.element("small", { className: "muted" }, post.say("noAddress"));
      list.replaceChildren(...(none ? [notFound] : offered));
    }

    input.addEventListener("input", () => {
      clearTimeout(pause);
      pause = setTimeout(offer, PAUSE_MS);
    });
    return list;
  }

  post.addresses = { search, nearest, suggest };
})();
