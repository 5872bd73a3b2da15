// Keeps the socket to the server open and applies what comes through it. When the screen may be out
// of date, a banner says so.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const SILENT_MS = 5000; // The server sends a heartbeat every second.
  const RETRY_MS = 1000;
  const REFUSED_MS = 5000;
  const CONNECT_MS = 5000;
  const FIRST_SCREEN_MS = 30000; // A whole screen can take this long over a weak signal.
  const PUSHES = /** @type {const} */ (["screen", "push", "beat"]);
  const EVENTS = [...PUSHES, "revoked", "purged", "connect_error"];

  /** @type {ReturnType<typeof ReactDOM.createRoot> | null} */
  let root = null;
  /** @type {Timer | undefined} */
  let retry;
  // The revision is null until this connection has brought a whole screen.
  /** @type {number | null} */
  let revision = null;
  // Messages that arrive before the page has started are held here. Afterwards it is null.
  /** @type {SocketProps[] | null} */
  let held = [];
  let heard = { steady: 0, wall: 0 };

  post.link = { state: "connecting", seq: 0, heard: 0, everLive: false, start };
  const { link } = post;

  // Silence is measured on two clocks. One of them may stop while a tablet sleeps, and which one
  // does so depends on the device.
  const mark = () => ({ steady: performance.now(), wall: Date.now() });
  /** @param {typeof heard} then */
  const since = (then) => Math.max(performance.now() - then.steady, Date.now() - then.wall);

  function start() {
    heard = mark();
    const kept = post.kept.screen();
    link.heard = kept?.heard ?? post.settings.now;
    if (kept) {
      [link.seq, link.version] = [kept.seq, kept.version];
      document.body.dataset.kept = String(kept.seq);
      post.regions.apply(kept.patch, true);
      post.layers.restore(kept.dots ?? {});
      post.emit("advanced");
    }
    show(post.kept.opened ? "stale" : "connecting");
    const early = held ?? [];
    held = null;
    if (root) early.forEach(receive);
    else connect();
    setInterval(watch, 500);
    const wake = () => {
      if (document.hidden) return;
      watch();
      connect();
    };
    document.addEventListener("visibilitychange", wake);
    addEventListener("pageshow", (event) => event.persisted && wake());
    addEventListener("online", wake);
  }

  // Connecting this early lets the first screen arrive while Dash is still starting.
  document.addEventListener("DOMContentLoaded", () => {
    const live = window.dash_socketio && /^\/incidents\/\w/.test(location.pathname);
    if (live && !root && !post.kept.opened) connect();
  });

  /** @param {number} milliseconds */
  function connectIn(milliseconds) {
    clearTimeout(retry);
    retry = setTimeout(connect, milliseconds);
  }

  // The socket component is mounted outside Dash, which drops messages that arrive in a burst.
  function connect() {
    drop();
    held &&= [];
    const mine = (root = ReactDOM.createRoot(document.createElement("div")));
    const options = {
      transports: ["websocket"],
      forceNew: true,
      reconnection: false,
      auth: { lang: post.settings?.lang, clock: Date.now() },
    };
    /** @param {SocketProps} props */
    const setProps = (props) => root === mine && (held ? held.push(props) : receive(props));
    const { DashSocketIO } = post.required(window.dash_socketio);
    mine.render(React.createElement(DashSocketIO, { options, eventNames: EVENTS, setProps }));
    connectIn(CONNECT_MS);
  }

  function drop() {
    const old = root;
    [root, revision] = [null, null];
    old?.unmount();
  }

  /** @param {SocketProps} props */
  function receive(props) {
    if ("data-purged" in props) return post.forgetting.purged();
    if ("data-revoked" in props || props["data-connect_error"]?.message === "signed out") {
      drop();
      show("revoked");
      post.forgetting.review();
      // The refusal may come from the demo or from a spare laptop, and the real post may return.
      connectIn(REFUSED_MS);
    } else if (props.connected) {
      connectIn(FIRST_SCREEN_MS);
    } else if (props.connected === false || "data-connect_error" in props) {
      if (props["data-connect_error"]?.message === "no such incident") post.forgetting.review();
      revision = null;
      if (link.state === "live") show("connecting");
      connectIn(RETRY_MS);
    } else {
      const name = post.required(PUSHES.find((event) => `data-${event}` in props));
      take(name, JSON.parse(post.required(props[`data-${name}`])));
    }
  }

  /** @type {(name: (typeof PUSHES)[number], message: Push) => void} */
  function take(name, message) {
    if (name === "screen") {
      clearTimeout(retry);
      // The page is of another release, or somebody else has joined in this browser since.
      if (message.build !== post.settings.build || message.device !== post.settings.device) {
        drop();
        connectIn(FIRST_SCREEN_MS * 2);
        return post.kept.reopen("server");
      }
    } else {
      if (revision === null) return connect();
      const expected = name === "push" ? revision + 1 : revision;
      const from = message.from ?? message.to;
      if (message.revision !== expected || from !== link.seq) return connect();
    }
    const clockWasSet = post.clock.hear(message.now);
    post.clock.warn(message.clock);
    const advanced = message.to !== link.seq;
    [revision, link.seq, link.version] = [null, message.to, message.version];
    if (message.patch) post.regions.apply(message.patch, name === "screen");
    // The revision is set only now, so that a patch that throws leads to a whole new screen.
    revision = message.revision;
    [heard, link.heard, link.everLive] = [mark(), message.now, true];
    show("live");
    if (advanced) post.emit("advanced");
    // Connecting again tells the server this device's time.
    if (clockWasSet && name !== "screen") connect();
  }

  function watch() {
    if (link.state === "revoked" || since(heard) < SILENT_MS) return;
    show("stale");
    if (revision !== null) connect(); // The socket looks open, but nothing comes through.
  }

  /** @param {LinkState} state */
  function show(state) {
    if (document.body.dataset.link === state) return;
    link.state = document.body.dataset.link = state;
    const banner = post.find("#stale");
    if (state === "stale") {
      const writes = "log.add" in post.settings.commands;
      const stopped = post.say("stale", post.clock.roc(link.heard));
      const age = post.element("b");
      age.dataset.since = String(link.heard);
      const advice = writes ? ` ${post.say("staleKeepWorking")}` : "";
      const [before, after] = post.say("staleAge", "\n").split("\n");
      banner.replaceChildren(stopped + before, age, after + advice);
      post.clock.tick();
    } else if (state === "revoked") {
      const again = post.element("a", { href: "/join" }, post.say("joinAgain"));
      banner.replaceChildren(`${post.say("signedOut")} `, again);
    } else {
      banner.replaceChildren();
    }
    post.emit("link", state);
  }
})();
