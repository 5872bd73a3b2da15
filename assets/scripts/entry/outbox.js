// Every command goes through the outbox. It is stored on the device first, and then sent in order
// until the server answers. Each entry has a storage key of its own, so tabs never overwrite one
// another's entries. Any tab may send any entry, because the server applies an id only once.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PREFIX = "outbox:";
  const RETRY_MS = 2000;
  const REPLY_MS = 12000;
  const SAVED_KEPT = 30;
  const OTHERS_MS = 20000;
  const UPLOAD_MS = 180000;

  /** @typedef {{ sending?: boolean, inFlight?: AbortController }} Lane */
  /** @typedef {Partial<Entry> | null | undefined} Outcome */

  // Each lane is sent in order and waits for no other, so a slow photo never delays an alarm.
  // Nor does the receipt for an earlier alarm, which is often on its way when somebody calls MAYDAY.
  /** @type {Record<"alarm" | "receipts" | "ordinary" | "pictures", Lane>} */
  const lanes = { alarm: {}, receipts: {}, ordinary: {}, pictures: {} };
  /** @param {Pick<Command, "type" | "file">} command */
  function laneOf({ type, file }) {
    if (file) return lanes.pictures;
    if (type === "alarm.receive" || type === "alarm.answer") return lanes.receipts;
    return type.startsWith("alarm.") ? lanes.alarm : lanes.ordinary;
  }

  // crypto.randomUUID needs a secure context, which plain http is not.
  const newId = () =>
    Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) =>
      byte.toString(16).padStart(2, "0"),
    ).join("");

  /** @type {(id: string) => `outbox:${string}`} */
  const keyOf = (id) => `${PREFIX}${id}`;
  /** @param {string} id */
  const get = (id) => post.storage.read(keyOf(id));

  // An arriving team's page has a bearer code and the staff's pages have none. Each kind of page
  // sees only the entries of its own kind.
  const all = () =>
    post.storage
      .keys(PREFIX)
      .map((key) => post.storage.read(key))
      .filter(Boolean)
      .filter((entry) => !entry.bearer === !post.settings.bearer)
      .sort((a, b) => a.order - b.order || a.id.localeCompare(b.id));

  /** @type {Outbox["store"]} */
  function store(entry) {
    const stored = post.journal.givingWayTo(() => post.storage.write(keyOf(entry.id), entry));
    if (stored) post.emit("outbox", entry);
    return stored;
  }

  /** @type {Outbox["remove"]} */
  function remove(id) {
    post.storage.write(keyOf(id), null);
    post.emit("outbox", null);
  }

  // Queues a command, and returns its entry, or null if the device could not store it. `replaces`
  // is the refused entry that this command corrects. A correction keeps the time of its first
  // saving, but a refused signature never took effect, so its correction takes the present time.
  /** @type {Outbox["add"]} */
  function add(command, replaces = null) {
    const signs = post.settings.commands[command.type]?.signs && !command.resent;
    /** @type {Entry} */
    const entry = {
      ...command,
      id: newId(),
      order: Math.max(Date.now(), ...all().map((each) => each.order + 1)),
      incident: replaces?.incident ?? post.settings.incident,
      bearer: post.settings.bearer,
      lang: command.lang ?? post.settings.lang,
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

  // Keeps what is being typed into a refused entry. The refusal is marked as outdated, because what
  // the server offered was meant for the old text.
  /** @type {Outbox["retype"]} */
  function retype(id, typed) {
    const entry = get(id);
    if (entry?.state !== "refused") return;
    const error = { ...post.required(entry.error), outdated: true };
    post.storage.write(keyOf(id), { ...entry, typed, error });
  }

  // Returns this device's entries that its screen does not show yet, of one type or of all types.
  // If both a tap and its undo are among them, they are left out, because together they do nothing.
  /** @type {Outbox["unseen"]} */
  function unseen(type) {
    const entries = all().filter(
      ({ incident, state, seq = 0 }) =>
        incident === post.settings.incident &&
        (state === "waiting" || (state === "saved" && seq > post.link.seq)),
    );
    const cancelled = entries
      .filter((each) => each.type === "command.undo")
      .map(({ id, data }) => [id, data.command_id])
      .filter(([, tap]) => entries.some(({ id }) => id === tap))
      .flat();
    return entries.filter((each) => (!type || each.type === type) && !cancelled.includes(each.id));
  }

  /** @type {(entry: Entry) => [url: string, body: object]} */
  function request({ id, type, data, seen, at, by, incident, saw, resent }) {
    if (type === "incident.open") return ["/api/v1/incidents", { ...data, command_id: id }];
    // An alarm names no earlier command, so that it goes through even after a restore.
    const after = type.startsWith("alarm.") ? null : post.journal.last(incident);
    const body = { id, type, data, seen, at, by, after, saw, resent: resent && true };
    return [`/api/v1/incidents/${incident}/commands`, body];
  }

  /**
   * Makes one request, and returns the changes that its answer makes to the entry. It returns
   * nothing if the entry must be tried again. The status alone never settles an entry, because a
   * router's sign-in page also answers with 200.
   * @param {Entry} entry
   * @param {string} url
   * @param {BodyInit} body
   * @param {string} type The body's media type.
   * @param {number} patience How long to wait for the answer, in milliseconds.
   * @returns {Promise<Outcome>}
   */
  async function exchange(entry, url, body, type, patience) {
    /** @type {Record<string, string>} */
    const headers = { "Content-Type": type, "Post-Languages": "all" };
    if (entry.bearer) headers.Authorization = `Bearer ${entry.bearer}`;
    const abort = (laneOf(entry).inFlight = new AbortController());
    const timer = setTimeout(() => abort.abort(), patience);
    try {
      const reply = await fetch(url, { method: "POST", headers, body, signal: abort.signal });
      /** @type {{ seq?: number, id?: string, picture_id?: string, error?: Refusal }} */
      const { seq, id, picture_id, error } = await reply.json();
      if (reply.ok && picture_id) return { data: { ...entry.data, picture_id } };
      if (reply.ok && (seq || id)) return { state: "saved", seq, opened: id, error: null };
      if (reply.status === 412) return void (await post.journal.resend(entry.incident));
      // After a restore, what this entry acts on may still be on its way from another device.
      if (entry.resent && error && reply.status === 404) {
        if (Date.now() - entry.resent < OTHERS_MS) return null;
        error.offers = [{ label: post.say("sendAgain"), data: {} }];
      }
      const passing = reply.status >= 500 || reply.status === 429;
      // A device that has been signed out keeps its entries, and sends them once it joins again.
      const signedOut = reply.status === 401 && !entry.bearer;
      return error && !passing && !signedOut ? { state: "refused", error } : null;
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  // An entry with a picture takes two requests: the picture, and then the command that names it.
  /** @type {(entry: Entry) => Promise<Outcome>} */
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

  /** @param {Lane} lane */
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
          // There is no room to store the answer. A saved entry can simply be removed. A refused
          // one stays waiting, so it is sent and refused again later.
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
      // Requests that went out on the old connection may never be answered, so they are abandoned
      // and sent again. An upload is left to finish unless the link was really lost.
      const cut = wasCut ? Object.values(lanes) : [lanes.alarm, lanes.receipts, lanes.ordinary];
      cut.forEach((lane) => lane.inFlight?.abort());
      wasCut = false;
      post.journal.check(post.settings.incident);
      setTimeout(pump, 50);
    });
    addEventListener("storage", (event) => {
      if (event.key?.startsWith(PREFIX)) post.emit("outbox", get(event.key.slice(PREFIX.length)));
    });
    pump();
  }

  post.outbox = { start, add, store, pump, retype, all, remove, unseen, newId };
})();
