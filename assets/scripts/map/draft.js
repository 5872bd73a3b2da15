// Holds the shape that is being drawn or reshaped. Only this tab knows it until Done is pressed,
// and it survives a reload. leaflet-draw is not used, because it cannot reopen a saved shape and it
// loses taps on touch screens.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const HANDLE = 44;
  /** @type {MapDraft | null} */
  let draft = null;
  // The map and its layers are set by `resume`, when the map's page is first shown.
  /** @type {PostMap} */
  let map;
  /** @type {Record<"outline" | "handles" | "unsent", L.LayerGroup>} */
  let layers;
  /** @type {string | null} */
  let awaitedPlan = null;
  /** @type {{ id: string, centre: Point } | null} */
  let awaitedMark = null;

  /** @returns {`draft:${string}`} */
  const key = () => `draft:${post.settings.incident}:map`;
  const current = () => post.required(draft, "The map's draft");
  const tool = () => post.tools[current().action.draw];
  const adding = () => !current().action.editor.data?.entry;
  /** @param {Shape} shape */
  const centreOf = (shape) => ("centre" in shape ? shape.centre : null);
  /** @type {(marker: L.Marker) => Point} */
  const pointOf = (marker) => [marker.getLatLng().lat, marker.getLatLng().lng];
  /** @type {(kind: Value, more?: string) => L.PolylineOptions} */
  const style = (kind, more = "") => ({
    className: `sketch ${kind ?? ""} ${more}`,
    pane: "draft",
    interactive: false,
  });
  /** @param {string} [wanted] */
  const savedPlan = (wanted) => post.map.extentOf(map).plans?.find((each) => each.key === wanted);

  /** @type {MapDrafts["begin"]} */
  async function begin(action) {
    if (!map || (draft?.earlier.length && !(await post.confirm(post.say("confirmDrawing")))))
      return;
    document.querySelector("dialog#palette")?.close();
    post.map.select("");
    const { open, data = {}, values = {} } = action.editor;
    // This device's earlier edits may still be on their way, and this edit starts from them.
    const onTheWay = post.outbox
      .unseen(open)
      .filter((entry) => data.entry && entry.data.entry === data.entry);
    /** @type {Values} */
    const seen = Object.assign({ ...values }, ...onTheWay.map((entry) => entry.data));
    const shape = post.tools[action.draw].read(seen, savedPlan(action.key) ?? {});
    draft = { action, seen, shape, earlier: [], picked: null };
    map.own = true;
    map.frame.scrollIntoView({ block: "nearest" });
    show();
  }

  function end() {
    draft = null;
    show();
  }

  const remember = () => current().earlier.push(JSON.stringify(current().shape));

  function undo() {
    const undone = current();
    undone.shape = JSON.parse(post.required(undone.earlier.pop()));
    undone.picked = null;
    show();
  }

  function removeCorner() {
    remember();
    const { shape, picked } = current();
    if ("points" in shape) shape.points.splice(post.required(picked), 1);
    current().picked = null;
    show();
  }

  // Passes a tap on the map to the tool in use. Returns false if nothing is being drawn.
  /** @type {MapDrafts["tapped"]} */
  function tapped(point) {
    if (!draft) return false;
    remember();
    if (!tool().tap(draft.shape, point, map, adding())) draft.earlier.pop();
    draft.picked = null;
    show();
    return true;
  }

  function changes() {
    const values = Object.entries(tool().values(current().shape) ?? {});
    return Object.fromEntries(
      values.filter(([name, value]) => adding() || value !== current().seen[name]),
    );
  }

  function done() {
    const { action, shape } = current();
    const [{ editor }, values] = [action, changes()];
    const names = Object.keys(values);
    if (action.ask) return typeIn();
    if (!names.length) return end();
    const seen = adding()
      ? {}
      : Object.fromEntries(names.map((name) => [name, current().seen[name]]));
    const entry = post.tray.queue({
      type: editor.open,
      data: { ...editor.data, ...values },
      seen,
      subject: editor.subject,
      action: editor,
      typed: { values, seen },
      sketch: { tool: action.draw, shape },
    });
    if (!entry) return;
    const centre = action.draw === "mark" ? centreOf(shape) : null;
    awaitedMark = centre && { id: entry.id, centre };
    end();
    if (action.key) post.map.select(action.key);
  }

  function typeIn() {
    const { editor, ask } = current().action;
    if (post.editor.openWith({ ...editor, focus: ask ? "name" : undefined }, changes())) end();
  }

  async function cancel() {
    if (current().earlier.length >= 3 && !(await post.confirm(post.say("confirmDrawing")))) return;
    // A plan is queued as soon as it is chosen, so that it can wait offline. Cancelling a new plan
    // therefore has to strike it out.
    const { data = {}, subject } = current().action.editor;
    if (current().justAdded) post.tray.queue({ type: "site_plan.strike", data, subject });
    end();
  }

  function drawOutline() {
    layers.outline.clearLayers();
    map.fire("placing");
    if (draft) {
      const kind = draft.action.editor.data?.kind ?? draft.seen.kind;
      tool()
        .layers(draft.shape, style(kind))
        .forEach((layer) => layers.outline.addLayer(layer));
    }
    drawBar();
  }

  // This is not called during a drag, because a redrawn handle would slip from under the finger.
  function drawHandles() {
    layers.handles.clearLayers();
    for (const handle of draft ? tool().handles(draft.shape, map, adding()) : []) {
      const picked = handle.index === current().picked ? "picked" : "";
      const html = post.element("i", {}, handle.label);
      const icon = L.divIcon({
        html,
        className: `handle ${handle.style ?? ""} ${picked}`,
        iconSize: [HANDLE, HANDLE],
      });
      const marker = L.marker(handle.at, {
        icon,
        draggable: true,
        keyboard: false,
        title: post.say("handle"),
      });
      const grab = () => {
        remember();
        handle.grab?.();
        current().picked = null;
      };
      marker.on("dragstart", grab);
      marker.on("drag", () => {
        handle.move(pointOf(marker));
        drawOutline();
      });
      marker.on("dragend", () => setTimeout(show));
      marker.on("click", () => {
        if (handle.grab) grab();
        else current().picked = picked ? null : (handle.index ?? null);
        show();
      });
      layers.handles.addLayer(marker);
    }
  }

  function drawBar() {
    const bar = post.find(".map-bar", map.frame);
    if (!draft) return bar.replaceChildren();
    const { shape, action, earlier, picked } = draft;
    const problem = tool().problem?.(shape);
    const title = action.editor.subject ?? post.command(action.editor.open).title;
    const centre = centreOf(shape);
    const figures = centre && [tool().figures?.(shape), post.geo.inBoth(centre)];
    const finish = post.button(post.say("done"), done, "primary");
    finish.disabled = Boolean(problem) || !tool().values(shape);
    const back = post.button(post.say("undo"), undo);
    back.disabled = !earlier.length;
    const words = post.element(
      "div",
      {},
      post.element("b", {}, title),
      post.element(
        "span",
        { className: problem ? "crossed" : "" },
        post.say(problem || tool().hint(shape, adding())),
      ),
      post.element("small", { className: "muted" }, figures && figures.filter(Boolean).join("　")),
    );
    /** @param {Point} point */
    const standHere = (point) => tapped(point) && map.panTo(point);
    const buttons = [
      ["mark", "rings"].includes(action.draw) && post.position.button(standHere),
      picked === null
        ? post.button(post.say("typeIn"), typeIn)
        : post.button(post.say("removePoint"), removeCorner),
      back,
      post.button(post.say("cancel"), cancel),
      finish,
    ];
    bar.replaceChildren(words, post.element("div", { className: "actions" }, ...buttons));
  }

  function show() {
    post.tabStorage.write(key(), draft && { ...draft, earlier: draft.earlier.slice(-20) });
    map.frame.toggleAttribute("data-drawing", Boolean(draft));
    for (const button of document.querySelectorAll(".toolbar button")) {
      button.classList.toggle(
        "on",
        JSON.stringify(JSON.parse(post.required(button.dataset.action))) ===
          JSON.stringify(draft?.action),
      );
    }
    // While a shape is being drawn, two quick taps add two corners instead of zooming in.
    map.doubleClickZoom[draft ? "disable" : "enable"]();
    drawOutline();
    drawHandles();
  }

  // Outlines the shapes that were drawn on this device and have not come back from the server yet.
  function drawUnsent() {
    if (!map) return;
    layers.unsent.clearLayers();
    for (const { sketch, data } of post.outbox.unseen()) {
      if (!sketch) continue;
      const outline = post.tools[sketch.tool].layers(sketch.shape, style(data.kind, "unsent"));
      outline.forEach((layer) => layers.unsent.addLayer(layer));
    }
  }

  // Acts on a shape that has come back from the server. A new plan is opened for positioning, and a
  // mark that was put somewhere unsafe shows its warning.
  function followUp() {
    const plan = awaitedPlan && map.frame.querySelector(`[data-card="site_plans:${awaitedPlan}"]`);
    if (plan) awaitedPlan = null;
    if (plan && !draft) {
      post.find(".primary", plan).click();
      current().justAdded = true;
      show();
    }
    if (!awaitedMark || post.outbox.unseen().some((entry) => entry.id === awaitedMark?.id)) return;
    const at = post.geo.write(awaitedMark.centre);
    const warned = map.frame.querySelector(`[data-card][data-at="${at}"]:has(.warning)`);
    awaitedMark = null;
    if (warned && !draft && post.map.visible(map))
      post.map.select(post.required(warned.dataset.card));
  }

  /** @type {MapDrafts["resume"]} */
  function resume(shown) {
    map = shown;
    const group = () => L.layerGroup().addTo(map);
    layers = { outline: group(), handles: group(), unsent: group() };
    const kept = post.tabStorage.read(key());
    draft = kept && kept.action.editor.open in post.settings.commands ? kept : null;
    map.on("zoomend", drawHandles);
    show();
    drawUnsent();
  }

  // Returns where a new plan starts out, which is across the middle of the view.
  function landing() {
    const { lat, lng } = map.getCenter();
    const across = Math.min(map.getSize().x, map.getSize().y) * post.geo.metresInAPixel(map) * 0.5;
    return { position: post.geo.write([lat, lng]), width: Math.min(Math.ceil(across), 20000) };
  }

  // If this plan is being positioned, returns its new place under the field names of a saved plan.
  /** @type {MapDrafts["placing"]} */
  function placing(shown, wanted) {
    if (shown !== map || draft?.action.key !== wanted || !("width" in draft.shape)) return {};
    const { centre: position, width, turned } = draft.shape;
    return position ? { position, width, turned } : {};
  }

  function start() {
    for (const news of /** @type {const} */ (["outbox", "advanced"])) {
      post.on(news, drawUnsent);
      post.on(news, followUp);
    }
  }

  /** @param {string} id */
  const awaitPlan = (id) => (awaitedPlan = id);
  post.draft = { start, resume, begin, tapped, placing, landing, awaitPlan };
})();
