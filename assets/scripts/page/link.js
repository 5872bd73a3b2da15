// The socket. A screen is current, or says loudly that it is not.
(() => {
  const post = (window.post ??= {});
  const SILENT_MS = 5000; // the server beats every second
  const RETRY_MS = 1000;
  const CONNECT_MS = 5000;
  const FIRST_SCREEN_MS = 30000; // a whole screen over a weak signal
  const EVENTS = ["screen", "push", "beat", "revoked", "purged", "connect_error"];

  let root = null;
  let retry = null;
  let revision = null; // null until this connection has brought a whole screen
  let heard = null;
  let held = []; // what came before the page was ready for it
  let serverTimeHeard = null;

  const link = (post.link = { state: "connecting", seq: 0, start });

  // One of the two clocks keeps running while a tablet sleeps, and which one varies.
  const mark = () => ({ steady: performance.now(), wall: Date.now() });
  const since = (then) => Math.max(performance.now() - then.steady, Date.now() - then.wall);

  function start() {
    heard = mark();
    serverTimeHeard = post.settings.now;
    show("connecting");
    const early = held;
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

  // The first screen can be on its way while Dash is still starting.
  document.addEventListener("DOMContentLoaded", () => {
    if (window.dash_socketio && /^\/incidents\/\w/.test(location.pathname) && !root) connect();
  });

  function connectIn(milliseconds) {
    clearTimeout(retry);
    retry = setTimeout(connect, milliseconds);
  }

  // Mounted outside Dash, whose props drop messages that arrive in a burst.
  function connect() {
    if (link.state === "revoked") return;
    drop();
    held &&= [];
    const mine = (root = ReactDOM.createRoot(document.createElement("div")));
    const options = {
      transports: ["websocket"],
      forceNew: true,
      reconnection: false,
      auth: { lang: post.settings?.lang, clock: Date.now() },
    };
    const setProps = (props) => root === mine && (held ? held.push(props) : receive(props));
    const { DashSocketIO } = window.dash_socketio;
    mine.render(React.createElement(DashSocketIO, { options, eventNames: EVENTS, setProps }));
    connectIn(CONNECT_MS);
  }

  function drop() {
    const old = root;
    [root, revision] = [null, null];
    old?.unmount();
  }

  function receive(props) {
    if ("data-purged" in props) return post.files.forget();
    if ("data-revoked" in props || props["data-connect_error"]?.message === "signed out") {
      drop();
      show("revoked");
    } else if (props.connected) {
      connectIn(FIRST_SCREEN_MS);
    } else if (props.connected === false || "data-connect_error" in props) {
      revision = null;
      if (link.state === "live") show("connecting");
      connectIn(RETRY_MS);
    } else {
      const name = EVENTS.find((event) => `data-${event}` in props);
      take(name, JSON.parse(props[`data-${name}`]));
    }
  }

  function take(name, message) {
    if (name === "screen") {
      if (message.build !== post.settings.build) return location.reload();
      clearTimeout(retry);
    } else {
      const expected = name === "push" ? revision + 1 : revision;
      const from = message.from ?? message.to;
      if (revision === null || message.revision !== expected || from !== link.seq) return connect();
    }
    const clockWasSet = post.clock.hear(message.now);
    post.clock.warn(message.clock);
    const advanced = message.to !== link.seq;
    [revision, link.seq, link.version] = [null, message.to, message.version];
    if (message.patch) post.regions.apply(message.patch, name === "screen");
    revision = message.revision; // only now, so that a patch that throws leads to a whole screen
    [heard, serverTimeHeard] = [mark(), message.now];
    show("live");
    if (advanced) post.emit("advanced");
    if (clockWasSet && name !== "screen") connect(); // which tells the post this device's time
  }

  function watch() {
    if (link.state === "revoked" || since(heard) < SILENT_MS) return;
    show("stale");
    if (revision !== null) connect(); // the socket looks open, but nothing comes through
  }

  function show(state) {
    if (document.body.dataset.link === state) return;
    link.state = document.body.dataset.link = state;
    const banner = document.getElementById("stale");
    if (state === "stale") {
      const writes = "log.add" in post.settings.commands;
      const stopped = post.say("stale", post.clock.roc(serverTimeHeard));
      banner.replaceChildren(stopped, writes ? ` ${post.say("staleKeepWorking")}` : "");
    } else if (state === "revoked") {
      const again = post.element("a", { href: "/join" }, post.say("joinAgain"));
      banner.replaceChildren(`${post.say("signedOut")} `, again);
    } else {
      banner.replaceChildren();
    }
    post.emit("link", state);
  }
})();
