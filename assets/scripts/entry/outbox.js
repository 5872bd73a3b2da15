// Every write goes through here: stored first, then sent in order until the server answers.
// Each entry has a storage key of its own, so tabs never overwrite one another's. Any tab may
// send any entry, because the server applies an id only once.
(() => {
  const post = (window.post ??= {});
  const PREFIX = "outbox:";
  const RETRY_MS = 2000;
  const REPLY_MS = 12000;
  const SAVED_KEPT = 30;
  const OTHERS_MS = 20000;

  const UPLOAD_MS = 180000;
  // Each lane is sent in order and waits for no other: an alarm is never behind a slow photo.
  const lanes = { alarm: {}, ordinary: {}, pictures: {} };
  const laneOf = ({ type, file }) =>
    file ? lanes.pictures : type.startsWith("alarm.") ? lanes.alarm : lanes.ordinary;

  // crypto.randomUUID needs a secure context, which plain http is not.
  const newId = () =>
    Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) =>
      byte.toString(16).padStart(2, "0"),
    ).join("");

  const get = (id) => post.storage.read(PREFIX + id);

  // An arriving team's page and the staff's pages keep to their own entries.
  const all = () =>
    post.storage
      .keys(PREFIX)
      .map((key) => post.storage.read(key))
      .filter((entry) => entry && !entry.bearer === !post.settings.bearer)
      .sort((a, b) => a.order - b.order || a.id.localeCompare(b.id));

  function store(entry) {
    const stored = post.journal.givingWayTo(() => post.storage.write(PREFIX + entry.id, entry));
    if (stored) post.emit("outbox", entry);
    return stored;
  }

  function remove(id) {
    post.storage.write(PREFIX + id, null);
    post.emit("outbox", null);
  }

  // Takes {type, data, seen, subject} and, from an editor, {action, typed} to reopen it with, and
  // `at` if it was first saved earlier.
  // Returns null if the device could not store it. `replaces` is a refused entry being sent again.
  function add(command, replaces = null) {
    const signs = post.settings.commands[command.type]?.signs && !command.resent;
    const entry = {
      ...command,
      id: newId(),
      order: Math.max(Date.now(), ...all().map((each) => each.order + 1)),
      incident: replaces?.incident ?? post.settings.incident,
      bearer: post.settings.bearer,
      lang: command.lang ?? post.settings.lang, // of the words in its action
      at: (!signs && command.at) || new Date(post.clock.now()).toISOString(),
      by: (command.action?.signer && command.data.name) || post.storage.read("name"),
      saw: post.journal.byNumber(command) ? post.link.version : undefined,
      resent: undefined,
      state: "waiting",
      error: null,
    };
    if (!store(entry)) return null;
    if (replaces) remove(replaces.id);
    pump();
    return entry;
  }

  // Keeps what is being typed into a refused entry. The server's offers were for its old text.
  function retype(id, typed) {
    const entry = get(id);
    if (entry?.state !== "refused") return;
    const error = { ...entry.error, outdated: true };
    post.storage.write(PREFIX + id, { ...entry, typed, error });
  }

  // What this device has sent that its screen does not show yet, of one type or of all.
  const unseen = (type) =>
    all().filter(
      (entry) =>
        (!type || entry.type === type) &&
        entry.incident === post.settings.incident &&
        (entry.state === "waiting" || (entry.state === "saved" && entry.seq > post.link.seq)),
    );

  function request({ id, type, data, seen, at, by, incident, saw, resent }) {
    if (type === "incident.open") return ["/api/v1/incidents", { ...data, command_id: id }];
    // An alarm goes through whatever the post lacks.
    const after = laneOf({ type }) === lanes.alarm ? null : post.journal.last(incident);
    const body = { id, type, data, seen, at, by, after, saw, resent: resent && true };
    return [`/api/v1/incidents/${incident}/commands`, body];
  }

  // Null means "try again". Only the post's own answer settles an entry: a router's sign-in page
  // also says 200.
  async function exchange(entry, url, body, type, patience) {
    const headers = { "Content-Type": type, "Post-Languages": "all" };
    if (entry.bearer) headers.Authorization = `Bearer ${entry.bearer}`;
    const abort = (laneOf(entry).inFlight = new AbortController());
    const timer = setTimeout(() => abort.abort(), patience);
    try {
      const reply = await fetch(url, { method: "POST", headers, body, signal: abort.signal });
      const { seq, id, picture_id, error } = await reply.json();
      if (reply.ok && picture_id) return { data: { ...entry.data, picture_id } };
      if (reply.ok && (seq || id)) return { state: "saved", seq, opened: id, error: null };
      if (reply.status === 412) return void (await post.journal.resend(entry.incident));
      // What it acts on may be on its way from another tablet.
      if (entry.resent && error && reply.status === 404) {
        if (Date.now() - entry.resent < OTHERS_MS) return null;
        error.offers = [{ label: post.say("sendAgain"), data: {} }];
      }
      const passing = reply.status >= 500 || reply.status === 429;
      const signedOut = reply.status === 401 && !entry.bearer; // sent after joining again
      return error && !passing && !signedOut ? { state: "refused", error } : null;
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  // An entry with a picture takes two turns: the picture, and then the command that names it.
  async function send(entry) {
    if (!entry.file || entry.data.picture_id) {
      const [url, body] = request(entry);
      return exchange(entry, url, JSON.stringify(body), "application/json", REPLY_MS);
    }
    const bytes = await post.pictures.bytesOf(entry.file.key).catch(() => null);
    if (bytes === undefined)
      return { state: "refused", error: { message: post.say("pictureLost") } };
    const url = `/api/v1/incidents/${entry.incident}/pictures${entry.file.plan ? "?as=plan" : ""}`;
    return bytes && exchange(entry, url, bytes, "application/octet-stream", UPLOAD_MS);
  }

  async function drain(lane) {
    if (lane.sending) return;
    lane.sending = true;
    try {
      const next = () => all().find((each) => each.state === "waiting" && laneOf(each) === lane);
      for (let entry; (entry = next());) {
        const outcome = await send(entry);
        if (!outcome) break;
        if (outcome.state === "saved") post.journal.keep({ ...entry, ...outcome });
        const stored = get(entry.id);
        if (stored && !store({ ...stored, ...outcome })) {
          // No room to note the answer. A saved entry can go; a refused one is asked about again.
          if (outcome.state !== "saved") break;
          remove(entry.id);
        }
      }
    } finally {
      lane.sending = false;
    }
  }

  function pump() {
    Object.values(lanes).forEach(drain);
    const saved = all().filter((entry) => entry.state === "saved");
    saved.slice(0, -SAVED_KEPT).forEach((entry) => remove(entry.id));
  }

  function start() {
    let wasCut = false;
    setInterval(pump, RETRY_MS);
    post.on("link", (state) => {
      wasCut ||= state === "stale";
      if (state !== "live") return;
      // They went out on the link that was lost. A mere reconnection leaves a picture to finish.
      const cut = wasCut ? Object.values(lanes) : [lanes.alarm, lanes.ordinary];
      cut.forEach((lane) => lane.inFlight?.abort());
      wasCut = false;
      post.journal.check(post.settings.incident);
      setTimeout(pump, 50);
    });
    addEventListener("storage", (event) => {
      if (event.key?.startsWith(PREFIX)) post.emit("outbox", post.storage.read(event.key));
    });
    pump();
  }

  post.outbox = { start, add, store, pump, retype, all, remove, unseen };
})();
