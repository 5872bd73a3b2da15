// One control for each kind of field in forms/fields. A control is {node, get, set}, and holds
// text as it was typed: reading it is the server's job.
(() => {
  const post = (window.post ??= {});
  const element = (...given) => post.element(...given);
  const MOST_PICKS = 24;
  const MOST_SEGMENTS = 8;
  // A name that may have its count in it, such as 救護車 3 or 兩輛消防車, is not taken to be one.
  const NUMBERED =
    /[\d一二兩三四五六七八九十廿百數]|\b(two|three|four|five|six|seven|eight|nine|ten)\b/i;
  let serial = 0;

  const plain = (text) =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s/g, "")
      .replaceAll("台", "臺")
      .replace(/(?<=[市縣])政府/g, "");
  const changed = (node) => node.dispatchEvent(new Event("input", { bubbles: true }));

  function picksFor(list, typed = "") {
    const used =
      document.querySelector(`[data-picks="${CSS.escape(list)}"]`)?.textContent.split("\n") ?? [];
    const known = new Set([...used, ...(post.settings.picks[list] ?? [])]);
    return [...known].filter(
      (pick) =>
        pick &&
        (plain(pick).includes(plain(typed)) ||
          post.names.key(pick).includes(post.names.key(typed))),
    );
  }

  // A row of chips is one stop for Tab; the arrow keys move along it.
  function chips(...buttons) {
    const row = element("div", { className: "chips" });
    row.offer = (offered) => {
      row.replaceChildren(...offered);
      if (offered.length) offered[0].tabIndex = 0;
    };
    row.addEventListener("keydown", ({ key, target }) => {
      if (key === "ArrowRight") target.nextElementSibling?.focus();
      if (key === "ArrowLeft") target.previousElementSibling?.focus();
    });
    row.offer(buttons);
    return row;
  }

  function chip(label, act) {
    const button = post.button(label, act);
    button.tabIndex = -1;
    return button;
  }

  function typedInto(input, ...more) {
    return {
      node: element("div", {}, input, ...more),
      input,
      get: () => input.value,
      set: (value) => (input.value = value),
    };
  }

  const textInput = (properties) => element("input", { autocomplete: "off", ...properties });

  function fill(input, text) {
    input.value = text;
    changed(input);
  }

  function line(spec, inRow) {
    const input = textInput({ inputMode: spec.phone ? "tel" : "text" });
    const picks = spec.picks ? picksFor(spec.picks) : [];
    if (!picks.length) return typedInto(input);
    if (inRow) {
      const options = picks.map((value) => element("option", { value }));
      const list = element("datalist", { id: `picks-${++serial}` }, ...options);
      input.setAttribute("list", list.id);
      return typedInto(input, list);
    }
    const row = chips();
    const offer = () => {
      const matching = picksFor(spec.picks, input.value).slice(0, MOST_PICKS);
      row.offer(matching.map((pick) => chip(pick, () => fill(input, pick))));
    };
    input.addEventListener("input", offer);
    offer();
    return typedInto(input, row);
  }

  const prose = () => typedInto(element("textarea", { rows: 3 }));

  const measure = () => typedInto(textInput({ inputMode: "decimal" }));

  // What is not a plain number is left as it was typed.
  function stepBy(input, by) {
    const value = Number(plain(input.value).replaceAll(",", ""));
    if (Number.isInteger(value)) fill(input, String(Math.max(value + by, 0)));
  }

  function count(spec, inRow) {
    const input = textInput({ inputMode: "numeric", onfocus: () => input.select() });
    if (inRow) return typedInto(input);
    const step = (label, by, name) => {
      const button = chip(label, () => stepBy(input, by));
      button.ariaLabel = post.say(name);
      return button;
    };
    const control = typedInto(input, step("−", -1, "less"), step("＋", 1, "plus"));
    control.node.className = "stepper";
    return control;
  }

  function moment(spec, inRow) {
    const input = textInput({ placeholder: "1430" });
    if (inRow) return typedInto(input);
    const away = (label, minutes) =>
      chip(label, () => fill(input, post.clock.roc(post.clock.now() + minutes * 60000)));
    const offered = spec.ahead
      ? [
          away(post.say("inMinutes", 30), 30),
          ...[1, 2, 4].map((n) => away(post.say("inHours", n), n * 60)),
        ]
      : [away(post.say("now"), 0), ...[10, 30].map((n) => away(post.say("minutesAgo", n), -n))];
    return typedInto(input, chips(...offered));
  }

  function boxes(type, options) {
    const name = `options-${++serial}`;
    const inputs = options.map(([value]) => element("input", { type, name, value }));
    const labels = inputs.map((input, index) => element("label", {}, input, options[index][1]));
    return {
      node: element("div", { className: "options" }, ...labels),
      ticked: () => inputs.filter((input) => input.checked).map((input) => input.value),
      tick: (values) => inputs.forEach((input) => (input.checked = values.includes(input.value))),
    };
  }

  function choice(spec, inRow) {
    const blankable = spec.initial === "" && !spec.required;
    const options = blankable ? [["", spec.blank], ...spec.options] : spec.options;
    if (!inRow && options.length <= MOST_SEGMENTS) {
      const { node, ticked, tick } = boxes("radio", options);
      return { node, get: () => ticked()[0] ?? "", set: (value) => tick([value]) };
    }
    const listed = options.map(([value, label]) => element("option", { value }, label));
    return typedInto(element("select", {}, ...listed));
  }

  function ticks(spec) {
    const { node, ticked, tick } = boxes("checkbox", spec.options);
    return { node, get: ticked, set: (values) => tick(values || []) };
  }

  function flag(spec) {
    const { node, ticked, tick } = boxes("checkbox", [["on", spec.label]]);
    return { node, get: () => ticked().length > 0, set: (on) => tick(on ? ["on"] : []) };
  }

  function rows(spec) {
    const list = element("div", { className: "rows" });
    const read = (row) => Object.fromEntries(row.cells.map((cell) => [cell.name, cell.get()]));

    function addRow(values = {}) {
      const cells = spec.columns.map((column) => labelled(column, true));
      const remove = post.button("✕", () => {
        row.remove();
        changed(list);
      });
      remove.ariaLabel = post.say("removeRow");
      const fields = element("div", {}, ...cells.map((cell) => cell.node));
      const row = element("div", { className: "row", cells }, fields, remove);
      spec.columns.forEach((column, index) => {
        cells[index].set(values[column.name] ?? column.initial);
        const leader = cells.find((cell) => cell.name === column.follows);
        leader?.node.addEventListener("input", () => cells[index].set(""));
      });
      list.append(row);
      return cells;
    }

    const [first, second] = spec.columns;
    // Where a row says how many of a thing there are, each tap on its chip is one more.
    const counted = second?.control === "count";
    const listed = (pick) =>
      [...list.children].find(({ cells }) => plain(cells[0].get()) === plain(pick))?.cells;
    const named = (pick) =>
      chip(`＋ ${pick}`, () => {
        const [, next] = (counted && listed(pick)) || addRow({ [first.name]: pick });
        if (counted) stepBy(next.input, 1);
        next.focus();
        changed(list);
      });
    // The commonest keep their places, so that a thumb finds them without looking.
    const usual = first.picks
      ? [...post.settings.picks[first.picks].slice(0, 2), ...picksFor(first.picks)]
      : [];
    const offered = spec.chips ?? usual;
    const picks = [...new Set(offered)].slice(0, MOST_PICKS).map(named);
    // A thing that is typed counts as one too, until its count is touched. An empty row is dropped.
    function addTyped() {
      const [thing, howMany] = addRow();
      const one = () => {
        const name = thing.get().normalize("NFKC").trim();
        howMany.set(name && !NUMBERED.test(name) ? "1" : "");
      };
      if (counted && first.picks) {
        thing.node.addEventListener("input", one);
        howMany.node.addEventListener("input", () => thing.node.removeEventListener("input", one));
      }
      thing.focus();
    }
    const blank = post.button(post.say("addRow"), addTyped, "add-row");
    return {
      node: element("div", {}, list, chips(blank, ...picks)),
      get: () => [...list.children].map(read),
      set(values) {
        list.replaceChildren();
        (values || []).forEach(addRow);
      },
      // `path` is the rest of a refusal's field name, such as ["2", "count"].
      inner: ([index, name]) => list.children[index]?.cells.find((cell) => cell.name === name),
    };
  }

  const KINDS = { line, prose, count, measure, moment, choice, ticks, flag, rows };

  function labelled(spec, inRow = false) {
    const control = KINDS[spec.control](spec, inRow);
    const id = `field-${++serial}`;
    const marked =
      spec.required && element("span", { title: post.say("required", spec.label) }, " *");
    const label = element(
      control.input ? "label" : "span",
      { id: `${id}-label` },
      spec.label,
      marked,
    );
    const hint = spec.hint && element("small", { className: "muted" }, spec.hint);
    const head = spec.control !== "flag" && element("div", { className: "label" }, label, hint);
    const node = element("div", { className: `field ${spec.control}` }, head, control.node);
    node.dataset.field = spec.name;
    if (control.input) {
      label.htmlFor = control.input.id = id;
    } else if (head) {
      node.role = "group";
      node.setAttribute("aria-labelledby", label.id);
    }
    const focus = () => node.querySelector("input, textarea, select")?.focus();
    return { ...control, node, focus, name: spec.name, spec };
  }

  post.controls = { labelled, plain };
})();
