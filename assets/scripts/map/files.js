// The dialog that lists what a map file holds, and puts it on the map. The file stays in the
// browser and is sent with each request, so the server keeps nothing between them.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @type {Post["element"]} */
  const element = (...given) => post.element(...given);
  const OUTCOMES = ["added", "undecided", "known", "left_out"];
  const LEAVE_OUT = "none";

  class MapImporter {
    /** @type {Record<string, string>} The kinds chosen, by an item's number or by geometry. */
    kinds = {};
    requests = 0;

    /**
     * @param {File} file
     * @param {Record<string, string>} words
     */
    constructor(file, words) {
      this.file = file;
      this.words = words;
      const close = post.button("", () => this.dialog.close(), "close");
      close.ariaLabel = post.say("close");
      this.bar = element("progress");
      this.list = element("div", { className: "stack" });
      this.problem = element("p", { className: "problem", role: "alert", hidden: true });
      this.counts = element("b");
      this.go = post.button(words.go, () => this.send(true), "primary");
      this.retry = post.button(words.retry, () => this.send(false));
      const head = element("header", {}, element("h2", {}, words.title), close);
      const actions = [this.bar, this.counts, this.retry, this.go];
      const foot = element("footer", { className: "actions" }, ...actions);
      const name = element("b", {}, file.name);
      const body = element("div", { className: "stack" }, name, this.list, this.problem, foot);
      this.dialog = element("dialog", { id: "importer", ariaLabel: words.title }, head, body);
      this.dialog.className = "map-import";
      this.dialog.addEventListener("close", () => this.dialog.remove());
      document.body.append(this.dialog);
      this.dialog.showModal();
    }

    /** @param {boolean} apply */
    async send(apply) {
      const request = ++this.requests;
      const asked = JSON.stringify({ file: this.file.name, kinds: this.kinds, apply });
      const query = new URLSearchParams({ with: asked });
      const url = `/api/v1/incidents/${post.settings.incident}/map/imports?${query}`;
      this.go.disabled = true;
      this.retry.hidden = true;
      this.list.inert = apply;
      this.bar.hidden = false;
      const reply = await fetch(url, { method: "POST", body: this.file }).catch(() => null);
      /** @type {Answer<MapPreview>} */
      const answer = (await post.answerOf(reply)) ?? { error: { message: post.say("importCut") } };
      if (request !== this.requests) return;
      this.list.inert = false;
      this.bar.hidden = true;
      this.problem.hidden = !answer.error;
      this.retry.hidden = apply || Boolean(reply);
      if (answer.error) {
        this.problem.textContent = answer.error.message;
        this.problem.scrollIntoView({ block: "center" });
        // Only what has been seen in a preview may be sent again.
        this.go.disabled = !apply;
      } else if (apply) {
        this.dialog.close();
        post.tray.toast(`✓ ${this.counted(answer)}`, "saved");
      } else {
        this.show(answer);
      }
    }

    /** @param {MapPreview} preview */
    counted({ counts }) {
      const shown = OUTCOMES.filter((name) => name === "added" || counts[name]);
      return shown.map((name) => `${this.words[name]} ${counts[name] ?? 0}`).join(" · ");
    }

    /** @type {(key: string, label: string, kinds: string[], value: string | null, preview: MapPreview) => Node} */
    chooser(key, label, kinds, value, { labels, items }) {
      /** @type {(value: string, text: string) => Node} */
      const option = (value, text) => element("option", { value, disabled: !value }, text);
      const select = element(
        "select",
        { name: key, ariaLabel: label },
        option("", this.words.choose),
        option(LEAVE_OUT, this.words.none),
        ...kinds.map((kind) => option(kind, labels[kind])),
      );
      select.value = value ?? "";
      select.addEventListener("change", () => {
        for (const { number, geometry } of items) if (geometry === key) delete this.kinds[number];
        this.kinds[key] = select.value;
        this.send(false);
      });
      return select;
    }

    // Returns one chooser for all the items of a geometry, if there are several.
    /** @type {(geometry: string, preview: MapPreview) => Child} */
    chooserForAll(geometry, preview) {
      const alike = preview.items.filter(
        (item) => item.geometry === geometry && item.kinds.length && !item.stated,
      );
      const kinds = [...new Set(alike.flatMap((item) => item.kinds))];
      const label = this.words[`all_${geometry}`];
      const chooser = this.chooser(geometry, label, kinds, this.kinds[geometry], preview);
      return alike.length > 1 && element("li", {}, element("b", {}, label), chooser);
    }

    /** @type {(item: MapItem, preview: MapPreview) => Node} */
    row(item, preview) {
      const { number, outcome, kinds } = item;
      const geometry = this.words[`a_${item.geometry}`];
      const name = item.name || `${geometry} ${number}`;
      const about = [geometry, item.size, item.folder, item.description].filter(Boolean);
      const sign = { left_out: "✕", known: "✓" }[outcome] ?? "△";
      const facts = element(
        "div",
        {},
        element("b", {}, name),
        element("small", { className: "muted" }, about.join(" · ")),
        ...item.remarks.map((text) => element("small", { className: "remark" }, `${sign} ${text}`)),
      );
      const choice = kinds.length
        ? this.chooser(String(number), name, kinds, item.kind, preview)
        : element("span", { className: "muted" }, this.words[outcome]);
      return element("li", { className: outcome }, facts, choice);
    }

    /** @param {MapPreview} preview */
    show(preview) {
      const focused = this.list.querySelector("select:focus")?.getAttribute("name");
      const forAll = ["area", "line", "point"].map((each) => this.chooserForAll(each, preview));
      const parts = [
        preview.notice && element("p", { className: "notice" }, preview.notice),
        forAll.some(Boolean) && element("ul", {}, ...forAll),
        element("ul", {}, ...preview.items.map((item) => this.row(item, preview))),
      ];
      this.list.replaceChildren(...parts.filter(Boolean));
      if (focused) this.list.querySelector(`[name="${focused}"]`)?.focus({ preventScroll: true });
      this.counts.textContent = this.counted(preview);
      this.go.disabled = !preview.counts.added || Boolean(preview.counts.undecided);
    }
  }

  /** @param {Actions["mapFile"]} action */
  function choose({ words }) {
    if (!post.needsLink()) return;
    // The picker is given no file types, because iPadOS greys out those that it does not know.
    post.chooseFiles(([file]) => void new MapImporter(file, words).send(false));
  }

  post.mapFiles = { choose };
})();
