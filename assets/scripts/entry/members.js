// The control in which a crew's members are picked. It offers the members of the unit that the
// editor names, and takes any other name as typed. The head count follows the names that are picked.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);

  /** @typedef {{ name: string, member_id: string }} Picked */

  // layouts/crews/members.py writes this list.
  /** @param {string} unit */
  function membersOf(unit) {
    const lines = document.querySelector('[data-picks="members"]')?.textContent ?? "";
    return lines
      .split("\n")
      .map((line) => line.split("\t"))
      .filter(([, of]) => of && post.names.key(of) === post.names.key(unit))
      .map(([member_id, , name, note]) => ({ member_id, name, note }));
  }

  /** @type {(one: Picked, other: Picked) => boolean} */
  const same = (one, other) => one.member_id === other.member_id && one.name === other.name;

  post.membersControl = () => {
    /** @type {Picked[]} */
    let picked = [];
    let counted = 0;
    const box = element("input", { autocomplete: "off", placeholder: post.say("addNames") });
    const row = element("div", { className: "choices" });
    const node = element("div", { className: "stack" }, row, box);
    /** @type {(name: string) => HTMLInputElement | null | undefined} */
    const beside = (name) =>
      node.closest("form")?.querySelector(`[data-field="${name}"]`)?.querySelector("input");
    /** @param {string} text */
    const typed = (text) =>
      text
        .split(/[、,，;；\n\t]/)
        .map((name) => ({ name: name.trim(), member_id: "" }))
        .filter(({ name }) => name);
    const all = () => [...picked, ...typed(box.value)];

    // A count that somebody typed is only ever raised, since the crew may have people with no name.
    function recount() {
      const [people, count] = [beside("people"), all().length];
      if (!people) return;
      const before = Number(people.value.normalize("NFKC"));
      if (before === counted || before < count) people.value = String(count || "");
      counted = count;
    }

    /** @param {Picked[]} now */
    function pick(now) {
      picked = now;
      recount();
      draw();
      node.dispatchEvent(new Event("input", { bubbles: true }));
    }

    function draw() {
      const offered = membersOf(beside("unit")?.value ?? "");
      const others = picked.filter((one) => !offered.some((each) => same(each, one)));
      const shown = [...offered, ...others.map((each) => ({ ...each, note: "" }))];
      post.redraw(row, [shown, picked], () =>
        shown.map(({ note, ...member }) => {
          const rest = picked.filter((each) => !same(each, member));
          const on = rest.length < picked.length;
          const toggle = () => pick(on ? rest : [...picked, member]);
          const button = post.button(member.name, toggle);
          if (note) button.append(element("small", {}, ` △ ${note}`));
          button.ariaPressed = String(on);
          return button;
        }),
      );
    }

    /** @param {string} text */
    function take(text) {
      box.value = "";
      pick([...picked, ...typed(text)]);
    }

    box.addEventListener("input", recount);
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || post.composing(event) || !box.value.trim()) return;
      event.preventDefault();
      event.stopPropagation();
      take(box.value);
    });
    // A one-line box would run the lines of a pasted list together.
    box.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      if (!text.includes("\n")) return;
      event.preventDefault();
      take(`${box.value}\n${text}`);
    });
    queueMicrotask(() => {
      node.closest("form")?.addEventListener("input", draw);
      draw();
    });
    return {
      node,
      get: all,
      set(values) {
        picked = Array.isArray(values) ? /** @type {Picked[]} */ (values) : [];
        [box.value, counted] = ["", picked.length];
        draw();
      },
    };
  };
})();
