// What a long list does in the browser alone: showing entries that are still in the outbox, so
// that they can be acted on offline, and sifting its rows by what is typed.
(() => {
  const post = (window.post ??= {});

  function unsentRow(entry, buttons) {
    const { unit, tag, name, people } = entry.data;
    const subject =
      [unit, tag, name].filter(Boolean).join(" ") || post.clock.roc(Date.parse(entry.at)).slice(-5);
    const followUps = post.outbox.unseen().filter((each) => each.data.entry === entry.id);
    const done = [entry, ...followUps].map(
      (each) =>
        `${post.clock.roc(Date.parse(each.at)).slice(-5)} ${post.settings.commands[each.type].title}`,
    );
    const drawn = buttons.map(([label, action]) => {
      const button = post.element("button", { type: "button" }, label);
      button.dataset.action = JSON.stringify({ ...action, data: { entry: entry.id }, subject });
      return button;
    });
    const title = post.element(
      "b",
      {},
      `${post.say("waiting")}　${subject}`,
      people && ` × ${people}`,
    );
    const words = post.element("div", {}, title, post.element("small", {}, done.join(" → ")));
    return post.element("li", {}, words, post.element("div", { className: "actions" }, ...drawn));
  }

  function drawUnsent() {
    const waiting = post.outbox.unseen().filter((entry) => entry.state === "waiting");
    const ids = waiting.map((entry) => entry.id).join();
    for (const list of document.querySelectorAll("[data-unsent-of]")) {
      if (list.shown === ids) continue;
      const { type, buttons } = JSON.parse(list.dataset.unsentOf);
      list.shown = ids;
      list.replaceChildren(
        ...waiting.filter((entry) => entry.type === type).map((entry) => unsentRow(entry, buttons)),
      );
    }
  }

  function sift() {
    for (const input of document.querySelectorAll("[data-sifts]")) {
      const words = input.value.normalize("NFKC").toLowerCase().replaceAll("台", "臺").split(/\s+/);
      for (const row of document.querySelectorAll(`${input.dataset.sifts}[data-words]`)) {
        row.hidden = !words.every((word) => row.dataset.words.includes(word));
      }
    }
  }

  function start() {
    post.on("outbox", drawUnsent);
    post.on("drawn", sift);
    document.addEventListener("input", ({ target }) => target.matches("[data-sifts]") && sift());
    drawUnsent();
  }

  post.lists = { start };
})();
