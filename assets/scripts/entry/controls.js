// Builds a control for each kind of field in forms/fields. A control holds text exactly as it was
// typed, because only the server interprets it.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const MOST_PICKS = 40;
  const MOST_SEGMENTS = 8;
  // A name that may already include its count, such as 救護車 3 or 兩輛消防車, gets no count of 1.
  const NUMBERED =
    /[\d一二兩三四五六七八九十廿百數]|\b(two|three|four|five|six|seven|eight|nine|ten)\b/i;
  let serial = 0;

  /** @typedef {(spec: FieldSpec, inRow: boolean) => Control} ControlMaker */
  /** @typedef {NonNullable<Control["input"]>} TextElement */

  /** @param {string} text */
  const plain = (text) =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s/g, "")
      .replaceAll("台", "臺")
      .replace(/(?<=[市縣])政府/g, "");
  /** @param {Node} node */
  const changed = (node) => node.dispatchEvent(new Event("input", { bubbles: true }));

  /** @type {Chips["row"]} */
  const chips = (...buttons) => post.chips.row(...buttons);
  /** @type {Chips["chip"]} */
  const chip = (label, act) => post.chips.chip(label, act);
  /** @type {Post["picksFor"]} */
  const picksFor = (list, typed) => post.picksFor(list, typed);

  /** @type {(input: TextElement, ...more: Child[]) => Control<string>} */
  function typedInto(input, ...more) {
    return {
      node: element("div", {}, input, ...more),
      input,
      get: () => input.value,
      set: (value) => (input.value = value),
    };
  }

  /** @param {Partial<HTMLInputElement>} properties */
  const textInput = (properties) => element("input", { autocomplete: "off", ...properties });

  /** @type {(input: TextElement, text: string) => void} */
  function fill(input, text) {
    input.value = text;
    changed(input);
  }

  // A position's box takes a suggestion's coordinates. An address keeps what was typed after it,
  // such as a floor, and is never replaced by a neighbour's number or by its bare lane.
  /** @type {(input: HTMLInputElement, holds: "address" | "position") => Control<string>} */
  function placeBox(input, holds) {
    /** @param {AddressMatch} match */
    async function chosen({ address, rest, lat, lon, precision }) {
      const vague = ["near", "lane", "street"].includes(precision) && /[號号]/.test(input.value);
      const [words, at] = [address + rest, post.geo.write([lat, lon])];
      if (holds === "position") input.value = at;
      else if (!vague) input.value = words;
      changed(input.form ?? input);
      if (holds === "position" || vague || ["point", "street"].includes(precision)) return;
      // If these words could mean another place too, the coordinates say which was chosen.
      const settled = (await post.addresses.search(words))?.matches.find((each) => each.settled);
      if (input.value !== words || (settled?.lat === lat && settled.lon === lon)) return;
      input.value = `${words} (${at})`;
      changed(input.form ?? input);
    }
    const here = post.position.button((point) => {
      const [words, at] = [
        input.value.replace(/\s*\([\d., ]+\)$/, "").trim(),
        post.geo.write(point),
      ];
      input.value = holds === "address" && words ? `${words} (${at})` : at;
      changed(input.form ?? input);
    });
    return typedInto(input, post.addresses.suggest(input, chosen), ...(here ? [here] : []));
  }

  /** @type {ControlMaker} */
  function line(spec, inRow) {
    const input = textInput({ inputMode: spec.phone ? "tel" : "text" });
    if (spec.suggests && !inRow) return placeBox(input, spec.suggests);
    const source = spec.picks;
    if (!source) return typedInto(input);
    if (inRow) {
      const options = picksFor(source).map((value) => element("option", { value }));
      const list = element("datalist", { id: `picks-${++serial}` }, ...options);
      if (options.length) input.setAttribute("list", list.id);
      return typedInto(input, list);
    }
    const row = chips();
    let [offered, tapped] = ["", ""];
    /** @param {string} pick */
    const offer = (pick) => chip(pick, () => fill(input, (tapped = pick)));
    // A list's name may hold another field's value, as in capabilities:{resource}.
    /** @param {Values} values */
    function refresh(values) {
      const list = source?.replace(/\{(\w+)\}/, (_, name) => String(values[name] ?? "").trim());
      const wanted = `${list}\n${input.value}`;
      if (offered === wanted) return;
      offered = wanted;
      const matching = picksFor(post.required(list), input.value).slice(0, MOST_PICKS);
      post.chips.fill(row, matching.map(offer), Boolean(tapped) && input.value === tapped);
    }
    return { ...typedInto(input, row), refresh };
  }

  const prose = () => typedInto(element("textarea", { rows: 3 }));

  const measure = () => typedInto(textInput({ inputMode: "decimal" }));

  // A phone's decimal keypad has no minus, so a button changes the sign.
  function number() {
    const input = textInput({ inputMode: "decimal" });
    const sign = chip("±", () => {
      const [, typedSign, rest] = post.required(input.value.match(/^\s*([-−－+＋]?)(.*)/));
      fill(input, /[-−－]/.test(typedSign) ? rest : `-${rest}`);
      input.focus();
    });
    const control = typedInto(input, sign);
    control.node.className = "signed";
    return control;
  }

  // Text that is not a whole number is left as it was typed.
  /** @type {(input: TextElement, by: number) => void} */
  function stepBy(input, by) {
    const value = Number(plain(input.value).replaceAll(",", ""));
    if (Number.isInteger(value)) fill(input, String(Math.max(value + by, 0)));
  }

  /** @type {ControlMaker} */
  function count(spec, inRow) {
    /** @type {HTMLInputElement} */
    const input = textInput({ inputMode: "numeric", onfocus: () => input.select() });
    if (inRow) return typedInto(input);
    /** @type {(icon: string, by: number, name: string) => HTMLElement} */
    const step = (icon, by, name) => {
      const button = chip("", () => stepBy(input, by));
      button.dataset.icon = icon;
      button.ariaLabel = post.say(name);
      return button;
    };
    const control = typedInto(input, step("minus", -1, "less"), step("plus", 1, "plus"));
    control.node.className = "stepper";
    return control;
  }

  /** @type {ControlMaker} */
  function moment(spec, inRow) {
    const input = textInput({ placeholder: "1430" });
    if (inRow) return typedInto(input);
    /** @type {(label: string, minutes: number) => HTMLElement} */
    const away = (label, minutes) =>
      chip(label, () => fill(input, post.clock.roc(post.clock.now() + minutes * 60000)));
    const offered = spec.ahead
      ? [
          away(post.say("inMinutes", 30), 30),
          ...[1, 2, 4].map((n) => away(post.say("inHours", n), n * 60)),
        ]
      : [away(post.say("now"), 0), ...[10, 30].map((n) => away(post.say("minutesAgo", n), -n))];
    const meant = element("small", { className: "meant muted" });
    return {
      ...typedInto(input, meant, chips(...offered)),
      refresh: (values) => post.setText(meant, post.dateMeant(spec, values)),
    };
  }

  /**
   * @param {"radio" | "checkbox"} type
   * @param {Choice[]} options
   */
  function boxes(type, options) {
    const name = `options-${++serial}`;
    const inputs = options.map(([value]) => element("input", { type, name, value }));
    const labels = inputs.map((input, index) => element("label", {}, input, options[index][1]));
    return {
      node: element("div", { className: "options" }, ...labels),
      ticked: () => inputs.filter((input) => input.checked).map((input) => input.value),
      /** @param {Value[]} values */
      tick: (values) => inputs.forEach((input) => (input.checked = values.includes(input.value))),
    };
  }

  /** @type {ControlMaker} */
  function choice(spec, inRow) {
    const blankable = spec.initial === "" && !spec.required;
    const declared = post.required(spec.options);
    /** @type {Choice[]} */
    const options = blankable ? [["", post.required(spec.blank)], ...declared] : declared;
    if (!inRow && options.length <= MOST_SEGMENTS) {
      const { node, ticked, tick } = boxes("radio", options);
      return { node, get: () => ticked()[0] ?? "", set: (value) => tick([value]) };
    }
    const listed = options.map(([value, label]) => element("option", { value }, label));
    const select = element("select", {}, ...listed);
    return spec.groups ? grouped(select, spec.groups) : typedInto(select);
  }

  // A program may have stored a value that is not on the list, and it is then offered as it is.
  /** @type {(select: HTMLSelectElement, groups: [string, string[]][]) => Control<string>} */
  function grouped(select, groups) {
    /** @param {string[]} values */
    const optionsFor = (values) => [...select.options].filter((o) => values.includes(o.value));
    for (const [label, values] of groups)
      select.append(element("optgroup", { label }, ...optionsFor(values)));
    return {
      ...typedInto(select),
      set(value) {
        if (!optionsFor([value]).length) select.append(element("option", { value }, value));
        select.value = value;
      },
    };
  }

  /** @type {(spec: FieldSpec) => Control<string[]>} */
  function ticks(spec) {
    const { node, ticked, tick } = boxes("checkbox", post.required(spec.options));
    return { node, get: ticked, set: (values) => tick(values || []) };
  }

  // Returns the id and the name of each entry that a link can point to (layouts/panels/picks.py).
  /** @type {Post["controls"]["linked"]} */
  function linked(register) {
    const lines = document.querySelector(`[data-picks="links:${register}"]`)?.textContent ?? "";
    return lines
      .split("\n")
      .filter(Boolean)
      .map((line) => [line.slice(0, line.indexOf("\t")), line.slice(line.indexOf("\t") + 1)]);
  }

  // A link keeps the value that it was given until somebody chooses, even if that entry is no longer
  // offered. While there is nothing to choose between, it is not shown.
  /** @type {ControlMaker} */
  function link(spec, inRow) {
    const options = linked(post.required(spec.to));
    const absent = options.length < (spec.fewest ?? 1);
    const offered = { ...spec, options: absent ? [] : options };
    /** @type {Control} */
    const control = spec.control === "links" ? ticks(offered) : choice(offered, inRow);
    let held = spec.initial;
    control.node.addEventListener("input", () => (held = control.get()));
    const node = absent ? element("div") : control.node;
    return {
      ...control,
      node,
      absent,
      get: () => held,
      set: (value) => control.set((held = value)),
    };
  }

  /** @type {ControlMaker} */
  function flag(spec) {
    const { node, ticked, tick } = boxes("checkbox", [["on", spec.label]]);
    return { node, get: () => ticked().length > 0, set: (on) => tick(on ? ["on"] : []) };
  }

  /** @type {(spec: FieldSpec) => Control<Values[]>} */
  function rows(spec) {
    const list = element("div", { className: "rows" });
    const columns = post.required(spec.columns);
    /** @type {WeakMap<Element, Field[]>} */
    const cellsOf = new WeakMap();
    const allCells = () => [...list.children].map((row) => post.required(cellsOf.get(row)));
    /** @param {Field[]} cells */
    const read = (cells) => Object.fromEntries(cells.map((cell) => [cell.name, cell.get()]));

    /** @param {Values} values */
    function addRow(values = {}) {
      const cells = columns.map((column) => labelled(column, true));
      const remove = post.button("", () => {
        row.remove();
        changed(list);
      });
      remove.dataset.icon = "x";
      remove.ariaLabel = post.say("removeRow");
      const fields = element("div", {}, ...cells.map((cell) => cell.node));
      const row = element("div", { className: "row" }, fields, remove);
      cellsOf.set(row, cells);
      columns.forEach((column, index) => {
        cells[index].set(values[column.name] ?? column.initial);
        const leader = cells.find((cell) => cell.name === column.follows);
        leader?.node.addEventListener("input", () => cells[index].set(""));
      });
      list.append(row);
      return cells;
    }

    const [first, second] = columns;
    // If the second column is a count, each tap on a thing's chip adds one to that thing's row.
    const counted = second?.control === "count";
    /** @param {string} pick */
    const listed = (pick) =>
      allCells().find(([thing]) => plain(String(thing.get())) === plain(pick));
    /** @param {string} pick */
    const named = (pick) =>
      chip(`＋ ${pick}`, () => {
        const [, next] = (counted && listed(pick)) || addRow({ [first.name]: pick });
        if (counted) stepBy(post.required(next.input), 1);
        next.focus();
        changed(list);
      });
    // The two commonest picks always come first, so that a thumb finds them without looking.
    const usual = first.picks
      ? [...post.settings.picks[first.picks].slice(0, 2), ...picksFor(first.picks)]
      : [];
    const offered = spec.chips ?? usual;
    const picks = [...new Set(offered)].slice(0, MOST_PICKS).map(named);
    // A thing whose name is typed gets a count of 1, until somebody changes the count. While the
    // name is empty the count is empty too, so that the server drops the row.
    function addTyped() {
      const [thing, howMany] = addRow();
      const one = () => {
        const name = String(thing.get()).normalize("NFKC").trim();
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
      get: () => allCells().map(read),
      set(values) {
        list.replaceChildren();
        (values || []).forEach(addRow);
      },
      inner: ([index, name]) => allCells()[Number(index)]?.find((cell) => cell.name === name),
    };
  }

  /** @type {Record<FieldSpec["control"], ControlMaker>} */
  const KINDS = {
    line,
    prose,
    count,
    measure,
    number,
    moment,
    choice,
    ticks,
    flag,
    rows,
    link,
    links: link,
    members: () => post.membersControl(),
  };

  /** @type {Post["controls"]["labelled"]} */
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
    const style = spec.to ? "choice" : spec.control;
    const node = element("div", { className: `field ${style}` }, head, control.node);
    node.dataset.field = spec.name;
    node.hidden = Boolean(control.absent);
    if (control.input) {
      control.input.id = id;
      label.setAttribute("for", id);
    } else if (head) {
      node.role = "group";
      node.setAttribute("aria-labelledby", label.id);
    }
    const focus = () => node.querySelector("input, textarea, select")?.focus();
    return { ...control, node, focus, name: spec.name, spec };
  }

  post.controls = { labelled, linked, plain };
})();
