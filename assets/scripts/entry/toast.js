// The toast confirms each entry, and offers to undo a tap. Between messages it lists the entries
// that are still waiting.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const SHOWN_MS = 3500;
  const UNDO_MS = 8000;
  // Undo may appear under the finger that has just tapped, so it ignores a bounce of that tap.
  const BOUNCE_MS = 700;

  /** @type {HTMLElement} */
  let node;
  /** @type {HTMLElement} */
  let words;
  /** @type {Timer | undefined} */
  let timer;
  /** @type {{ id: string, since: number, button: HTMLElement } | null} */
  let offer = null;
  // This is the entry whose Undo was withdrawn. It is not offered again when the entry is saved.
  let passed = "";

  /** @param {Entry | undefined} entry */
  function offerUndo(entry) {
    if (offer?.id === entry?.id) return;
    offer?.button.remove();
    offer = null;
    if (!entry) return;
    const since = performance.now();
    const undo = () => performance.now() - since > BOUNCE_MS && post.undo.ask(entry);
    offer = { id: entry.id, since, button: post.button(post.say("undoTap"), undo) };
    node.append(offer.button);
  }

  // Nothing outside an open dialog can be pressed, so Undo goes into the one that the tap was in.
  function place() {
    const home = (offer && document.querySelector("dialog.people-dialog[open]")) ?? document.body;
    if (node.parentNode !== home) home.append(node);
  }

  // On a small phone, Undo can land on the triage pad, where the next patient's tap would press it.
  function liesOverThePad() {
    const undo = offer?.button.getBoundingClientRect();
    return [...document.querySelectorAll("[data-current] [data-colour]")].some((colour) => {
      const { left, right, top, bottom } = colour.getBoundingClientRect();
      return (
        undo && undo.left < right && left < undo.right && undo.top < bottom && top < undo.bottom
      );
    });
  }

  /** @type {Toast["show"]} */
  function show(text, state = "", about = undefined) {
    words.textContent = text;
    node.className = `toast ${state}`;
    offerUndo(about && about.id !== passed && post.undo.offered(about) ? about : undefined);
    place();
    if (liesOverThePad()) offerUndo(undefined);
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        timer = undefined;
        rest();
      },
      offer ? UNDO_MS : SHOWN_MS,
    );
  }

  function rest() {
    if (timer) return;
    offerUndo(undefined);
    place();
    const waiting = post.outbox
      .all()
      .filter((entry) => entry.state === "waiting")
      .reverse();
    const shown = waiting.length > 0 && document.getElementById("outbox-button");
    node.className = "toast waiting";
    const listed = waiting.map(post.tray.summary).join("｜");
    post.setText(words, shown ? `${post.say("countWaiting", waiting.length)}　${listed}` : "");
  }

  // Somebody who has begun their next piece of work has accepted the last. Undo would now only lie
  // over the button that they reach for, so it leaves the toast. The tray still offers it.
  /** @param {Event} event */
  function movedOn({ target }) {
    if (!offer || !(target instanceof Element) || !target.closest("main button")) return;
    if (target.closest("[data-action]") && performance.now() - offer.since <= BOUNCE_MS) return;
    passed = offer.id;
    offerUndo(undefined);
  }

  function start() {
    document.addEventListener("click", movedOn, true);
    words = post.element("span");
    node = post.element("div", { className: "toast", role: "status" }, words);
    place();
    document.addEventListener("close", place, true);
  }

  post.toast = { start, show, rest };
})();
