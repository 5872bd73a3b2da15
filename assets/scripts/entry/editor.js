// The editor of any command, built from the command's declared fields. It lives outside React, so
// that other people's changes cannot disturb the focus, the caret or an input method.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  // An answer that comes within this time is shown in the editor. The tray shows a slower one.
  const PATIENCE_MS = 1200;

  /** @type {Set<OpenEditor>} */
  const editors = new Set();

  /** @type {(a: Value, b: Value) => boolean} */
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  /** @param {Value} value */
  const blank = (value) => value === "" || value === false || same(value, []);
  /** @type {(values: Values, names: string[]) => Values} */
  const pick = (values, names) => Object.fromEntries(names.map((name) => [name, values[name]]));

  /** @type {(typed: Typed, names: string[]) => Typed} */
  const only = ({ values, seen }, names) => ({
    values: pick(values, names),
    seen: pick(
      seen,
      names.filter((name) => name in seen),
    ),
  });

  /** @type {EditorClass["draftKey"]} */
  const draftKey = ({ open, data = {}, only: shown = [], slot = "" }) =>
    `draft:${post.settings.incident ?? ""}:${open}:${JSON.stringify(data)}:${shown}${slot}`;

  /** @param {string} name */
  const bare = (name) => post.controls.plain(name).replace(/[^\p{L}\p{N}\p{Co}]/gu, "");

  // Returns blanks for the fields that describe one sending, such as its reason. They are not part
  // of the entry, so the next edit must not inherit them.
  /** @param {CommandSpec} command */
  const onceOnly = ({ late }) => ({
    reason: "",
    correction: false,
    ...(late.includes("at") && { at: "" }),
  });

  // Returns what this device last sent in the fields that tend to repeat, such as the shelter that
  // one household after another is sent to.
  /** @type {(action: OpenAction) => Values} */
  function lastSent({ open, repeating = [] }) {
    const sent = post.outbox
      .all()
      .filter(({ type, incident }) => type === open && incident === post.settings.incident);
    const { data = {} } = sent.at(-1) ?? {};
    return pick(
      data,
      repeating.filter((name) => name in data),
    );
  }

  class Editor {
    /** @type {Entry | null} */
    entry = null;
    /** @type {Values} What the fields held before anything was typed. */
    seen = {};
    /** @type {Typed | null} The part of a draft that comes back only if it is asked for. */
    withheld = null;
    /** Whether Save and next was pressed, so that another editor follows this one. */
    continuing = false;
    message = element("div", { className: "message" });
    clear = post.button(post.say("discard"), () => this.discard());
    body = element("div");
    form = element("form", { className: "editor", noValidate: true }, this.body);

    /**
     * @param {OpenAction} action
     * @param {EditorOpening} opening
     * @param {() => void} done Called when the editor has finished.
     */
    constructor(action, opening, done) {
      this.action = action;
      this.done = done;
      this.command = post.command(action.open);
      this.fields = post.editorFields(action);
      this.run = post.runs.of(action, opening);
      this.build();
      this.load(opening);
      editors.add(this);
    }

    build() {
      /** @param {Field} field */
      const late = ({ name }) => !this.action.late && this.command.late.includes(name);
      /** @param {Field} field */
      const folded = ({ name }) => !this.action.unfolded && this.command.folded.includes(name);
      /** @param {(field: Field) => boolean} wanted */
      const nodesOf = (wanted) => this.fields.filter(wanted).map((field) => field.node);
      const nodes = nodesOf((field) => !late(field) && !folded(field));
      const rest = nodesOf((field) => !late(field) && folded(field));
      const earlier = nodesOf(late);
      /** @param {Node[]} children */
      const grid = (children) => element("div", { className: "fields" }, ...children);
      const more = element("summary", {}, post.say("more"));
      const side = (this.action.also ?? []).map(([label, action]) =>
        post.button(label, () => {
          this.finish();
          post.act(action);
        }),
      );
      const label = this.action.verb ?? post.say(post.settings.bearer ? "send" : "save");
      const save = element("button", { type: "submit", className: "primary" }, label);
      const next =
        this.run && post.button(post.say("saveAndNext"), () => this.submit(true), "and-next");
      this.body.append(
        element(
          "div",
          { className: "scroll" },
          this.action.note && element("p", { className: "notice" }, this.action.note),
          this.action.warning && element("p", { className: "notice warn" }, this.action.warning),
          grid(nodes),
          rest.length && element("details", {}, more, grid(rest)),
          earlier.length &&
            element(
              "details",
              { className: "late" },
              element("summary", {}, post.say("late")),
              grid(earlier),
            ),
        ),
        post.runs.progress(this.run ?? []),
        this.message,
        element("footer", { className: "actions" }, ...side, this.clear, next, save),
      );
      this.form.addEventListener("input", () => this.typing());
      this.form.addEventListener("keydown", (event) => this.key(event));
      this.form.addEventListener("submit", (event) => {
        event.preventDefault();
        this.submit();
      });
    }

    values() {
      return Object.fromEntries(this.fields.map((field) => [field.name, field.get()]));
    }

    /** @param {Values} values */
    set(values) {
      this.fields.forEach((field) => field.name in values && field.set(values[field.name]));
    }

    changes() {
      const values = this.values();
      return pick(
        values,
        Object.keys(values).filter((name) => !same(values[name], this.seen[name])),
      );
    }

    /** @param {EditorOpening} opening */
    load({ refused, resuming, fresh }) {
      const { open, data = {}, values = {} } = this.action;
      this.fields.forEach((field) => field.set(field.spec.initial));
      this.set(values);
      this.set(lastSent(this.action));
      // What is kept from the last entry must be in sight, or it would be sent unnoticed.
      if (this.run?.length) this.unfold(values);
      if (this.command.edits) {
        // This device's earlier edits may still be on their way, and this edit starts from them.
        const onTheWay = post.outbox
          .unseen(open)
          .filter((entry) => same(pick(entry.data, Object.keys(data)), data));
        onTheWay.forEach((entry) => this.set({ ...entry.data, ...onceOnly(this.command) }));
      }
      this.seen = this.values();
      if (this.action.ownName) this.set({ [this.action.ownName]: post.storage.read("name") ?? "" });
      const kept = refused?.typed ?? post.storage.read(draftKey(this.action));
      this.clear.hidden = !kept;
      this.narrow();
      if (!kept) return;
      // Counts and times in an old draft are offered instead of restored. Otherwise an abandoned
      // count or time could go out unnoticed with the next entry.
      /** @param {FieldSpec} spec */
      const risky = ({ control, ahead }) =>
        (control === "count" && this.command.edits) || (control === "moment" && !ahead);
      const doubtful = this.fields.filter(
        ({ name, spec }) =>
          !refused &&
          !resuming &&
          name in kept.values &&
          (fresh ? !fresh.includes(name) : risky(spec)),
      );
      const withheld = doubtful.map(({ name }) => name);
      const others = Object.keys(kept.values).filter((name) => !withheld.includes(name));
      if (others.length) this.restore(only(kept, others));
      if (refused) this.showRefusal(refused);
      if (!doubtful.length) return;
      this.withheld = only(kept, withheld);
      const listed = doubtful.map(({ spec, name }) => `${spec.label} ${kept.values[name]}`);
      const back = () => {
        this.restore(post.required(this.withheld));
        this.withheld = null;
      };
      this.message.append(
        post.button(post.say("draftOffer", listed.join(" · ")), back, "withheld"),
      );
    }

    /** @param {Typed} typed */
    restore({ values, seen }) {
      this.set(values);
      Object.assign(this.seen, seen);
      this.narrow();
      this.markChanges();
      this.unfold(values);
      this.message.replaceChildren(element("p", { className: "notice warn" }, post.say("draft")));
    }

    /** @param {Values} values */
    unfold(values) {
      const filled = this.fields.filter(({ name }) => name in values && !blank(values[name]));
      filled.forEach(({ node }) => node.closest("details")?.setAttribute("open", ""));
    }

    markChanges() {
      const changed = this.command.edits ? this.changes() : {};
      this.fields.forEach(({ node, name }) => node.classList.toggle("changed", name in changed));
    }

    // Hides the options that do not go with another field's value. For example, only the functions
    // of the chosen group are offered.
    narrow() {
      const values = { ...this.action.data, ...this.values() };
      for (const { spec, input, refresh } of this.fields) {
        refresh?.(values);
        if (!spec.within || !(input instanceof HTMLSelectElement)) continue;
        for (const option of input.options) {
          const foreign =
            option.value !== "" && spec.parents?.[option.value] !== values[spec.within];
          option.hidden = option.disabled = foreign && !option.selected;
        }
      }
    }

    typed() {
      const values = this.changes();
      return { values, seen: pick(this.seen, Object.keys(values)) };
    }

    typing() {
      this.markChanges();
      this.narrow();
      const [now, held] = [this.typed(), this.withheld];
      const typed = {
        values: { ...held?.values, ...now.values },
        seen: { ...held?.seen, ...now.seen },
      };
      const any = Object.keys(typed.values).length > 0;
      if (this.entry) post.outbox.retype(this.entry.id, typed);
      else post.storage.write(draftKey(this.action), any ? typed : null);
      this.clear.hidden = !any && !this.entry;
      // The server's offers are removed, because they were for the text that was sent.
      this.message.querySelectorAll(".choices").forEach((choices) => choices.remove());
    }

    // Enter moves on to the next field, so that it cannot send a half-filled form.
    /** @param {KeyboardEvent} event */
    key(event) {
      if (event.key !== "Enter") return;
      if (post.composing(event)) {
        if (!event.isComposing) event.preventDefault();
      } else if (event.ctrlKey || event.metaKey) {
        event.preventDefault();
        this.submit(event.shiftKey && Boolean(this.run));
      } else if (event.target instanceof HTMLInputElement) {
        const inputs = [...this.form.querySelectorAll("input, textarea, select")];
        const next = inputs
          .slice(inputs.indexOf(event.target) + 1)
          .find((input) => !input.closest("details:not([open])"));
        if (next) {
          event.preventDefault();
          next.focus();
        }
      }
    }

    async submit(continuing = false) {
      if (this.body.inert) return;
      const values = this.values();
      const { action, command } = this;
      const missing = this.fields.find(
        ({ spec, name }) => spec.required && blank(String(values[name]).trim()),
      );
      if (missing) return this.object(post.say("required", missing.spec.label), missing.name);
      // The signer is checked here as well as on the server. Offline, the server's refusal would
      // come long after the seat seemed to be taken.
      if (action.signer && values.name && bare(String(values.name)) !== bare(action.signer))
        return this.object(post.say("notTheSigner", action.signer), "name");
      const typed = this.typed();
      if (command.edits && !action.always && !Object.keys(typed.values).length)
        return this.withheld ? this.finish() : this.discard(true);
      // After Save and next, a second tap would add a copy of the fields that were kept.
      const untouched = this.run?.length && !Object.keys(typed.values).length;
      if (untouched && !(await post.confirm(post.say("nothingNew")))) return;
      this.continuing = continuing;
      const filled = Object.keys(values).filter((name) => !blank(values[name]));
      const edited = action.whole ? { values, seen: this.seen } : typed;
      const data = { ...action.data, ...(command.edits ? edited.values : pick(values, filled)) };
      const seen = command.edits ? edited.seen : action.seen;
      const sent = { type: action.open, data, seen, subject: action.subject, action, typed };
      // A corrected entry keeps the time of its first saving, unless a time was typed just now.
      const at = this.entry && !this.retimed(data) ? this.entry.at : undefined;
      this.await(post.tray.queue({ ...sent, at }, this.entry));
    }

    /** @type {(text: string, name: string) => void} */
    object(text, name) {
      this.message.replaceChildren(element("p", { className: "problem", role: "alert" }, text));
      this.point(name);
    }

    /** @param {Values} data */
    retimed(data) {
      /** @type {(spec: FieldSpec) => boolean | undefined} */
      const timed = (spec) => spec.control === "moment" || spec.columns?.some(timed);
      /** @param {string} name */
      const retyped = (name) => data[name] && !same(data[name], this.entry?.data[name]);
      return this.fields.some(({ spec, name }) => timed(spec) && retyped(name));
    }

    /** @param {Entry | null} entry */
    await(entry) {
      if (!entry) return;
      if (!this.entry) post.storage.write(draftKey(this.action), null);
      [this.entry, this.withheld] = [entry, null];
      this.body.inert = true;
      this.message.replaceChildren(element("p", { className: "notice" }, post.say("waiting")));
      this.patience = setTimeout(
        () => this.moveOn(),
        post.link.state === "stale" ? 0 : PATIENCE_MS,
      );
    }

    /** @param {Entry} entry */
    heard(entry) {
      if (entry.id !== this.entry?.id || !this.body.inert) return;
      if (entry.state === "saved") this.moveOn();
      if (entry.state === "refused") this.showRefusal(entry);
    }

    /** @param {Entry} entry */
    showRefusal(entry) {
      clearTimeout(this.patience);
      this.entry = entry;
      this.body.inert = false;
      this.clear.hidden = false;
      this.message.replaceChildren(post.tray.refusal(entry, (again) => this.await(again)));
      this.point(entry.error?.field ?? "");
    }

    /** @param {string} path */
    point(path) {
      this.form.querySelectorAll(".wrong").forEach((node) => node.classList.remove("wrong"));
      const [name, ...rest] = path.split(".");
      const field = this.fields.find((each) => each.name === name);
      const culprit = field?.inner?.(rest) ?? field;
      if (!culprit) return;
      culprit.node.classList.add("wrong");
      culprit.node.closest("details")?.setAttribute("open", "");
      requestAnimationFrame(() => culprit.focus());
    }

    async discard(unasked = false) {
      if (!unasked && !(await post.confirm(post.say("confirmDiscard")))) return;
      if (this.entry) post.outbox.remove(this.entry.id);
      else post.storage.write(draftKey(this.action), null);
      this.finish();
    }

    moveOn() {
      this.finish();
      if (!(this.continuing && this.run && this.entry)) return;
      post.runs.next(this.action, this.fields, [...this.run, this.entry.id]);
    }

    finish() {
      clearTimeout(this.patience);
      const sent = this.body.inert;
      if (editors.delete(this)) this.done();
      post.emit("drafts");
      if (sent && this.action.after) post.act(this.action.after);
      post.tray.draw();
    }
  }

  Editor.draftKey = draftKey;
  Editor.all = editors;
  post.Editor = Editor;
})();
