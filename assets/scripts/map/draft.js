// The shape being drawn or reshaped. It is this tab's alone until Done, and survives a reload.
// leaflet-draw is not used: it cannot reopen saved shapes, and loses taps on touch screens.
(() => {
  const post = (window.post ??= {});
  const HANDLE = 44;
  let draft = null; // {action, seen, shape, earlier shapes, picked corner}
  let map = null;
  let layers = null; // {outline, handles, unsent}
  let awaitedPlan = null;
  let awaitedMark = null;

  const key = () => `draft:${post.settings.incident}:map`;
  const tool = () => post.tools[draft.action.draw];
  const adding = () => !draft.action.editor.data?.entry;
  const pointOf = (marker) => [marker.getLatLng().lat, marker.getLatLng().lng];
  const style = (kind, more = "") => ({
    className: `sketch ${kind ?? ""} ${more}`,
    pane: "draft",
    interactive: false,
  });
  const savedPlan = (wanted) => post.map.extentOf(map).plans?.find((each) => each.key === wanted);

  async function begin(action) {
    if (!map || (draft?.earlier.length && !(await post.confirm(post.say("confirmDrawing")))))
      return;
    document.getElementById("palette")?.close();
    post.map.select("");
    const { open, data = {}, values = {} } = action.editor;
    // This device's own edits may still be on their way; the next one builds on them.
    const onTheWay = post.outbox
      .unseen(open)
      .filter((entry) => data.entry && entry.data.entry === data.entry);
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

  const remember = () => draft.earlier.push(JSON.stringify(draft.shape));

  function undo() {
    Object.assign(draft, { shape: JSON.parse(draft.earlier.pop()), picked: null });
    show();
  }

  function removeCorner() {
    remember();
    draft.shape.points.splice(draft.picked, 1);
    draft.picked = null;
    show();
  }

  // Says whether a tool took the tap.
  function tapped(point) {
    if (!draft) return false;
    remember();
    if (!tool().tap(draft.shape, point, map, adding())) draft.earlier.pop();
    draft.picked = null;
    show();
    return true;
  }

  function changes() {
    const values = Object.entries(tool().values(draft.shape) ?? {});
    return Object.fromEntries(
      values.filter(([name, value]) => adding() || value !== draft.seen[name]),
    );
  }

  function done() {
    const { action, shape } = draft;
    const [{ editor }, values] = [action, changes()];
    const names = Object.keys(values);
    if (action.ask) return typeIn();
    if (!names.length) return end();
    const seen = adding() ? {} : Object.fromEntries(names.map((name) => [name, draft.seen[name]]));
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
    awaitedMark = action.draw === "mark" ? entry : null;
    end();
    if (action.key) post.map.select(action.key);
  }

  function typeIn() {
    const { editor, ask } = draft.action;
    if (post.editor.openWith({ ...editor, focus: ask ? "name" : undefined }, changes())) end();
  }

  async function cancel() {
    if (draft.earlier.length >= 3 && !(await post.confirm(post.say("confirmDrawing")))) return;
    // A plan is saved as soon as it is chosen, so that it can wait offline.
    const { data, subject } = draft.action.editor;
    if (draft.justAdded) post.tray.queue({ type: "site_plan.strike", data, subject });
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

  // Handles are left alone during a drag: making one again would take it from under the finger.
  function drawHandles() {
    layers.handles.clearLayers();
    for (const handle of draft ? tool().handles(draft.shape, map, adding()) : []) {
      const picked = handle.index === draft.picked ? "picked" : "";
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
        draft.picked = null;
      };
      marker.on("dragstart", grab);
      marker.on("drag", () => {
        handle.move(pointOf(marker));
        drawOutline();
      });
      marker.on("dragend", () => setTimeout(show));
      marker.on("click", () => {
        if (handle.grab) grab();
        else draft.picked = picked ? null : (handle.index ?? null);
        show();
      });
      layers.handles.addLayer(marker);
    }
  }

  function drawBar() {
    const bar = map.frame.querySelector(".map-bar");
    if (!draft) return bar.replaceChildren();
    const { shape, action, earlier, picked } = draft;
    const problem = tool().problem?.(shape);
    const title = action.editor.subject ?? post.settings.commands[action.editor.open].title;
    const figures = shape.centre && [tool().figures?.(shape), post.geo.inBoth(shape.centre)];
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
    const buttons = [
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
        JSON.stringify(JSON.parse(button.dataset.action)) === JSON.stringify(draft?.action),
      );
    }
    // Two quick taps are two corners.
    map.doubleClickZoom[draft ? "disable" : "enable"]();
    drawOutline();
    drawHandles();
  }

  // What was drawn here and has not come back from the server yet.
  function drawUnsent() {
    if (!map) return;
    layers.unsent.clearLayers();
    for (const { sketch, data } of post.outbox.unseen().filter((entry) => entry.sketch)) {
      const outline = post.tools[sketch.tool].layers(sketch.shape, style(data.kind, "unsent"));
      outline.forEach((layer) => layers.unsent.addLayer(layer));
    }
  }

  // Once it is back from the server, a new plan is ready to be positioned, and a mark that was put
  // somewhere unsafe shows its warning.
  function followUp() {
    const plan = awaitedPlan && map.frame.querySelector(`[data-card="site_plans:${awaitedPlan}"]`);
    if (plan) awaitedPlan = null;
    if (plan && !draft) {
      plan.querySelector(".primary").click();
      draft.justAdded = true;
      show();
    }
    if (!awaitedMark || post.outbox.unseen().some((entry) => entry.id === awaitedMark.id)) return;
    const at = post.geo.write(awaitedMark.sketch.shape.centre);
    const warned = map.frame.querySelector(`[data-card][data-at="${at}"]:has(.warning)`);
    awaitedMark = null;
    if (warned && !draft && post.map.visible(map)) post.map.select(warned.dataset.card);
  }

  function resume(shown) {
    map = shown;
    const group = () => L.layerGroup().addTo(map);
    layers = { outline: group(), handles: group(), unsent: group() };
    const kept = post.tabStorage.read(key());
    draft = kept?.action.editor.open in post.settings.commands ? kept : null;
    map.on("zoomend", drawHandles);
    show();
    drawUnsent();
  }

  // Where a new plan lands: across the middle of the view, ready to be put right.
  function landing() {
    const { lat, lng } = map.getCenter();
    const across = Math.min(map.getSize().x, map.getSize().y) * post.geo.metresInAPixel(map) * 0.5;
    return { position: post.geo.write([lat, lng]), width: Math.min(Math.ceil(across), 20000) };
  }

  // The place that a plan is being given, in the words of its record.
  function placing(shown, wanted) {
    if (shown !== map || draft?.action.key !== wanted || !draft.shape.centre) return {};
    const { centre: position, width, turned } = draft.shape;
    return { position, width, turned };
  }

  function start() {
    for (const news of ["outbox", "advanced"]) {
      post.on(news, drawUnsent);
      post.on(news, followUp);
    }
  }

  const awaitPlan = (id) => (awaitedPlan = id);
  post.draft = { start, resume, begin, tapped, placing, landing, awaitPlan };
})();
