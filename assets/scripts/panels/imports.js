// The import dialog. The file stays in the browser and is sent with each request, so the server
// keeps nothing between the preview and the import.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const POLL_MS = 300;
  const number = (value = 0) => value.toLocaleString("en");
  const newId = () => `import-${Date.now()}-${Math.random().toString(36).slice(2)}`;

  /**
   * @param {string} label
   * @param {Choice[]} options
   * @param {string | null} value
   * @param {(value: string) => void} onchange
   */
  function select(label, options, value, onchange) {
    const listed = options.map(([value, text]) => element("option", { value }, text));
    const node = element("select", { ariaLabel: label }, ...listed);
    node.value = value ?? "";
    node.addEventListener("change", () => onchange(node.value));
    return node;
  }

  /** @type {(heads: string[], rows: string[][]) => Node} */
  function table(heads, rows) {
    /** @type {(tag: "th" | "td", cells: string[]) => Node} */
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
    const body = element("table", {}, row("th", heads), ...rows.map((cells) => row("td", cells)));
    return element("div", { className: "paper", tabIndex: 0 }, body);
  }

  /** @type {(file: string) => ImportChoices} */
  const noChoices = (file) => ({ file, sheet: "", columns: {}, answers: {}, skip_errors: false });

  class Importer {
    id = "";
    choices = noChoices("");
    /** @type {Timer | undefined} */
    pause;

    /** @param {Actions["import"]} action */
    constructor({ import: kind, title, note }) {
      this.url = `/api/v1/incidents/${post.settings.incident}/imports`;
      this.kind = kind;
      const file = element("input", { type: "file", hidden: true });
      file.addEventListener("change", () => {
        const [chosen] = post.required(file.files);
        this.take(chosen, chosen.name);
        file.value = ""; // This lets the same file be chosen again once it has been corrected.
      });
      const pasted = element("textarea", {
        rows: 2,
        placeholder: post.say("pasteCells"),
        ariaLabel: post.say("pasteCells"),
      });
      pasted.addEventListener("input", () => {
        clearTimeout(this.pause);
        this.pause = setTimeout(() => this.take(new Blob([pasted.value]), ""), POLL_MS);
      });
      const close = post.button("", () => this.dialog.close(), "close");
      close.ariaLabel = post.say("close");
      this.bar = element("progress", { hidden: true });
      this.preview = element(
        "div",
        { className: "stack" },
        element("p", { className: "notice" }, note ?? post.say("importLimits")),
      );
      const choose = post.button(post.say("chooseFile"), () => file.click(), "primary");
      const source = element("div", { className: "finder" }, choose, pasted, file);
      const head = element("header", {}, element("h2", {}, post.say("importOf", title)), close);
      const body = element("div", { className: "stack" }, source, this.bar, this.preview);
      this.dialog = element("dialog", { id: "importer", ariaLabel: title }, head, body);
      this.dialog.addEventListener("close", () => this.dialog.remove());
      document.body.append(this.dialog);
      this.dialog.showModal();
    }

    /** @type {(blob: Blob, file: string) => void} */
    take(blob, file) {
      this.blob = blob;
      this.choices = noChoices(file);
      this.preview.replaceChildren();
      this.choose(() => {});
    }

    // Changing a choice makes a new import with a new id. A retry keeps its id, so it cannot import
    // the rows twice.
    /** @param {(choices: ImportChoices) => void} change */
    choose(change) {
      change(this.choices);
      this.id = newId();
      this.send(false);
    }

    /** @param {boolean} apply */
    async send(apply) {
      const { id } = this;
      const asked = new URLSearchParams({ with: JSON.stringify({ ...this.choices, id, apply }) });
      this.preview.inert = true;
      this.bar.hidden = false;
      this.bar.removeAttribute("value");
      const polling = setInterval(() => this.poll(id), POLL_MS);
      const options = { method: "POST", body: this.blob };
      const reply = await fetch(`${this.url}/${this.kind}?${asked}`, options).catch(() => null);
      /** @type {Answer<ImportPreview>} */
      const answer = (await post.answerOf(reply)) ?? { error: { message: post.say("importCut") } };
      clearInterval(polling);
      if (id !== this.id) return;
      this.preview.inert = false;
      this.bar.hidden = true;
      this.preview.querySelector(".problem")?.remove();
      if (answer.error) {
        const problem = element("p", { className: "problem", role: "alert" }, answer.error.message);
        this.preview.append(problem);
        problem.scrollIntoView({ block: "nearest" });
      } else if (apply) {
        this.dialog.close();
        post.tray.toast(`✓ ${this.counts(answer)}`, "saved");
      } else {
        this.show(answer);
      }
    }

    /** @param {string} id */
    async poll(id) {
      /** @type {{ progress?: number } | null} */
      const answer = await post.answerOf(await fetch(`${this.url}?id=${id}`).catch(() => null));
      if (answer?.progress) this.bar.value = answer.progress;
    }

    /** @param {ImportPreview} preview */
    counts({ counts }) {
      const names = ["added", "updated", "known", "replaced", "dropped"].filter(
        (name) => name === "added" || counts[name],
      );
      return names.map((name) => post.say(`rows_${name}`, number(counts[name]))).join(" · ");
    }

    /** @param {ImportPreview} preview */
    columns({ columns, targets, repeatable }) {
      /** @type {Choice[]} */
      const options = [["", post.say("notRead")], ...targets];
      /** @type {(column: ImportPreview["columns"][number], at: number) => Child} */
      const one = ({ heading, field, sample }, at) => {
        /** @param {string} name */
        const chosen = (name) =>
          this.choose(({ columns }) => {
            for (const other in columns)
              if (columns[other] === name && !repeatable.includes(name)) delete columns[other];
            columns[at] = name;
          });
        const about = element("small", { className: "muted" }, sample);
        return (
          (heading || sample) &&
          element(
            "div",
            {},
            element("b", {}, heading),
            select(heading || sample, options, field, chosen),
            about,
          )
        );
      };
      return element("div", { className: "mapping" }, ...columns.map(one));
    }

    /** @param {ImportPreview} preview */
    questions({ questions, sheets, sheet }) {
      const asked = questions.map(({ key, text, options, answer }) => {
        /** @param {string} value */
        const chosen = (value) => this.choose(({ answers }) => (answers[key] = value));
        const control = select(text, [["", "…"], ...options], answer, chosen);
        return element("label", { className: `notice ${answer ? "" : "warn"}` }, text, control);
      });
      if (sheets.length < 2 || questions.some(({ key }) => key === "sheet")) return asked;
      /** @param {string} name */
      const turn = (name) =>
        this.choose((choices) => Object.assign(choices, { sheet: name, columns: {} }));
      /** @type {Choice[]} */
      const names = sheets.map((name) => [name, name]);
      return [
        element("label", {}, post.say("sheet"), select(post.say("sheet"), names, sheet, turn)),
        ...asked,
      ];
    }

    /** @param {ImportPreview} preview */
    problems({ problems, problem_count: count }) {
      /** @param {ImportPreview["problems"][number]} problem */
      const line = ({ level, row, message }) =>
        element(
          "li",
          { className: level },
          `${level === "error" ? "✕" : "△"} `,
          row && post.say("row", row),
          message,
        );
      const more =
        count > problems.length &&
        element("li", {}, post.say("moreProblems", number(count - problems.length)));
      return (
        count > 0 &&
        element("ul", { className: "problems", tabIndex: 0 }, ...problems.map(line), more)
      );
    }

    /** @param {ImportPreview} answer */
    show(answer) {
      const go = post.button(
        post.say("importRows", number(answer.row_count)),
        () => this.send(true),
        "primary",
      );
      const skip = element("input", { type: "checkbox", checked: this.choices.skip_errors });
      const ready = () => {
        this.choices.skip_errors = skip.checked;
        const waiting = answer.questions.some((question) => !question.answer);
        go.disabled = waiting || !answer.row_count || (answer.refused > 0 && !skip.checked);
      };
      skip.addEventListener("change", ready);
      ready();
      const skipping = element(
        "div",
        { className: "options" },
        element("label", {}, skip, post.say("skipErrors", number(answer.refused))),
      );
      const totals = answer.totals.map(([name, total]) => `${name} ${number(total)}`).join(" · ");
      // Errors stop the import, so they come first. Warnings follow the rows that they are about,
      // and the footer leads to them.
      const problems = this.problems(answer);
      const stopped = answer.refused > 0 || !answer.first.length;
      const warnings =
        problems &&
        !stopped &&
        post.button(post.say("warnings", number(answer.problem_count)), () =>
          problems.scrollIntoView({ block: "center" }),
        );
      const parts = [
        this.choices.file && element("b", {}, this.choices.file),
        answer.summary && element("p", { className: "notice" }, answer.summary),
        ...this.questions(answer),
        stopped && problems,
        answer.first.length > 0 && table(answer.heads, answer.first),
        totals && element("p", { className: "notice" }, post.say("totals", totals)),
        !stopped && problems,
        this.columns(answer),
        element(
          "footer",
          { className: "actions" },
          warnings,
          element("b", {}, this.counts(answer)),
          answer.refused > 0 && answer.row_count > 0 && skipping,
          go,
        ),
      ];
      this.preview.replaceChildren(...parts.filter(Boolean));
    }
  }

  post.imports = { open: (action) => post.needsLink() && new Importer(action) };
})();
