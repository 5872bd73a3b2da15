import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { HOUR, MINUTE, SECOND } from "./kit/clock.js";
import { refusal } from "./kit/server.js";
import { DELIVERED, OFFLINE, REPLY_LOST, REQUEST_LOST, Tent } from "./kit/tent.js";

function setUp() {
  const tent = new Tent();
  tent.server.judge = ({ data }) => (data.text === "wrong" ? refusal(400, "not allowed") : null);
  return { tent, server: tent.server, tab: tent.open() };
}

test("an entry is stored on the device before the server answers, and then shows as saved", async () => {
  const { tent, server, tab } = setUp();
  tab.add("one");
  assert.deepEqual(tab.states, ["one waiting"]);
  await tent.pass(SECOND);
  assert.deepEqual(tab.states, ["one saved"]);
  assert.deepEqual(server.texts, ["one"]);
});

test("entries made offline survive a reload, and arrive in order with their own time and author", async () => {
  const { tent, server, tab } = setUp();
  tent.network = () => OFFLINE;
  tab.post.storage.write("name", "Lin");
  tab.add("one");
  await tent.pass(MINUTE);
  tab.post.storage.write("name", "Chen");
  tab.add("two");
  tab.reload();
  await tent.pass(MINUTE);
  tent.network = () => DELIVERED;
  await tent.pass(MINUTE);
  assert.deepEqual(
    server.log.map(({ data, at, by }) => [data.text, at, by]),
    [
      ["one", "2026-12-20T06:00:00.000Z", "Lin"],
      ["two", "2026-12-20T06:01:00.000Z", "Chen"],
    ],
  );
});

test("entries keep their order and the server's time when the device's clock is set back", async () => {
  const { tent, server, tab } = setUp();
  tent.network = () => OFFLINE;
  for (const text of ["one", "two", "three"]) {
    tab.add(text);
    tab.device.clockError -= HOUR;
  }
  tent.network = () => DELIVERED;
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["one", "two", "three"]);
  assert.equal(server.log[2].at, "2026-12-20T06:00:00.000Z");
});

const SETBACKS = {
  "a network error": OFFLINE,
  "a lost request": REQUEST_LOST,
  "a lost reply": REPLY_LOST,
  "a router's sign-in page": { answer: { status: 200, body: "<html>Sign in</html>" } },
  "a router's own JSON": { answer: { status: 200, body: { captive: true } } },
  "a proxy's refusal": { answer: { status: 403, body: {} } },
  "a database failure": { answer: refusal(503, "the database is unavailable") },
  "a rate limit": { answer: refusal(429, "too many entries") },
  "being signed out": { answer: refusal(401, "signed out") },
};

for (const [setback, fate] of Object.entries(SETBACKS)) {
  test(`after ${setback} an entry waits, is not overtaken, and is then stored once`, async () => {
    const { tent, server, tab } = setUp();
    tent.next(fate);
    tab.add("one");
    tab.add("two");
    await tent.pass(SECOND);
    assert.deepEqual(tab.states, ["one waiting", "two waiting"]);
    await tent.pass(MINUTE);
    assert.deepEqual(tab.states, ["one saved", "two saved"]);
    assert.deepEqual(server.texts, ["one", "two"]);
  });
}

test("a lane has only one request under way at a time", async () => {
  const { tent, tab } = setUp();
  tent.next({ back: 10 * SECOND });
  tab.add("one");
  tab.add("two");
  await tent.pass(MINUTE);
  assert.deepEqual(
    tent.requests.map(({ body }) => body.data.text),
    ["one", "two"],
  );
});

test("an entry that went out on a lost connection is sent again as soon as the link is back", async () => {
  const { tent, server, tab } = setUp();
  tent.next(REQUEST_LOST);
  tab.add("one");
  tab.reconnect();
  await tent.pass(SECOND);
  assert.deepEqual(server.texts, ["one"]);
});

test("an alarm, a photo and an ordinary entry do not wait for one another", async () => {
  for (const stuck of ["alarm", "photo", "line"]) {
    const { tent, server, tab } = setUp();
    tent.network = ({ body }) => (body.data?.text === stuck ? REQUEST_LOST : DELIVERED);
    const adders = {
      alarm: () => tab.add("alarm", "alarm.raise"),
      photo: () => tab.addPhoto("photo"),
      line: () => tab.add("line"),
    };
    const others = Object.keys(adders).filter((text) => text !== stuck);
    [stuck, ...others].forEach((text) => adders[text]());
    await tent.pass(SECOND);
    assert.deepEqual(server.texts.sort(), others.sort());
  }
});

test("a picture is uploaded once, even if the command that names it has to be sent again", async () => {
  const { tent, server, tab } = setUp();
  tent.next(DELIVERED, REQUEST_LOST);
  tab.addPhoto("photo");
  await tent.pass(MINUTE);
  assert.equal(server.pictures.length, 1);
  assert.deepEqual(server.log[0].data, { text: "photo", picture_id: "id of photo" });
});

test("a slow upload is left to finish when the socket merely reconnects", async () => {
  const { tent, server, tab } = setUp();
  tent.next({ there: MINUTE });
  tab.addPhoto("photo");
  await tent.pass(SECOND);
  tab.reconnect({ wasLost: false });
  await tent.pass(2 * MINUTE);
  assert.equal(server.pictures.length, 1);
  assert.deepEqual(tab.states, ["photo saved"]);
});

test("an upload starts again when the link comes back after being lost", async () => {
  const { tent, tab } = setUp();
  tent.next(REQUEST_LOST);
  tab.addPhoto("photo");
  await tent.pass(SECOND);
  tab.reconnect({ wasLost: true });
  await tent.pass(SECOND);
  assert.deepEqual(tab.states, ["photo saved"]);
});

test("a picture that is no longer on the device is refused, and the next one is sent", async () => {
  const { tent, tab } = setUp();
  tab.add("gone", "photo.attach", { file: { key: "gone" } });
  tab.addPhoto("photo");
  await tent.pass(SECOND);
  assert.deepEqual(tab.states, ["gone refused", "photo saved"]);
  assert.equal(tab.entries[0].error.message, "pictureLost");
});

test("a refused entry stays with its reason, is not sent again, and holds up no other", async () => {
  const { tent, server, tab } = setUp();
  ["one", "wrong", "two"].forEach((text) => tab.add(text));
  await tent.pass(MINUTE);
  assert.deepEqual(tab.reload().states, ["one saved", "wrong refused", "two saved"]);
  assert.equal(tab.entries[1].error.message, "not allowed");
  assert.deepEqual(server.texts, ["one", "two"]);
  assert.equal(tent.requests.length, 3);
});

for (const [type, keeps, at] of [
  ["log.add", "entry keeps the time of its first saving", "2026-12-20T06:00:00.000Z"],
  ["form.sign", "signature takes the time of its correction", "2026-12-20T06:01:00.000Z"],
]) {
  test(`a corrected ${keeps}, and replaces the refused one`, async () => {
    const { tent, server, tab } = setUp();
    tab.add("wrong", type);
    await tent.pass(MINUTE);
    const [refused] = tab.entries;
    tab.outbox.add({ ...refused, data: { text: "right" } }, refused);
    await tent.pass(SECOND);
    assert.deepEqual(tab.states, ["right saved"]);
    assert.equal(server.log[0].at, at);
  });
}

test("what is typed into a refused entry is kept, and outdates the server's offers", async () => {
  const { tent, tab } = setUp();
  const { id } = tab.add("wrong");
  await tent.pass(SECOND);
  const typed = { values: { text: "half righ" }, seen: {} };
  tab.outbox.retype(id, typed);
  const [entry] = tab.reload().entries;
  assert.deepEqual([entry.state, entry.typed, entry.error.outdated], ["refused", typed, true]);
});

test("an entry that is withdrawn while it is on its way does not come back", async () => {
  const { tent, tab } = setUp();
  tab.outbox.remove(tab.add("evacuate", "alarm.raise").id);
  await tent.pass(SECOND);
  assert.deepEqual(tab.states, []);
});

test("only the newest thirty saved entries stay listed, but a refused one always does", async () => {
  const { tent, tab } = setUp();
  tab.add("wrong");
  for (let number = 1; number <= 35; number++) tab.add(String(number));
  await tent.pass(MINUTE);
  assert.equal(tab.states.length, 31);
  assert.deepEqual(tab.states.slice(0, 2), ["wrong refused", "6 saved"]);
});

test("an entry counts as unseen until the screen shows its event", async () => {
  const { tent, tab } = setUp();
  tab.add("one");
  assert.equal(tab.outbox.unseen("log.add").length, 1);
  assert.equal(tab.outbox.unseen("crew.enter").length, 0);
  await tent.pass(SECOND);
  assert.equal(tab.outbox.unseen().length, 1);
  tab.post.link.seq = 1;
  assert.equal(tab.outbox.unseen().length, 0);
});

test("an entry goes to the incident in which it was made, whichever page sends it", async () => {
  const { tent, server, tab } = setUp();
  tent.next(OFFLINE);
  tab.add("one");
  tab.closed = true;
  const other = tent.open(tab.device, { incident: "typhoon" });
  assert.equal(other.outbox.unseen().length, 0);
  await tent.pass(SECOND);
  assert.deepEqual(server.texts, ["one"]);
});

test("a correction goes to the incident of the entry that it replaces", async () => {
  const { tent, server, tab } = setUp();
  tab.add("wrong");
  await tent.pass(SECOND);
  const other = tent.open(tab.device, { incident: "typhoon" });
  other.outbox.add({ type: "log.add", data: { text: "right" } }, other.entries[0]);
  await tent.pass(SECOND);
  assert.deepEqual(server.texts, ["right"]);
});

test("an entry that opens an incident learns the incident's id", async () => {
  const tent = new Tent();
  const tab = tent.open(tent.newDevice(), { incident: undefined });
  const { id } = tab.add("quake", "incident.open");
  await tent.pass(SECOND);
  assert.equal(tab.entries[0].opened, `opened-by-${id}`);
});

test("two tabs that both send the device's entries store each once and in order", async () => {
  const { tent, server, tab } = setUp();
  const second = tent.open(tab.device);
  tab.add("one");
  second.add("two");
  tab.add("three");
  await tent.pass(MINUTE);
  assert.ok(tent.requests.length > 3);
  assert.deepEqual(server.texts, ["one", "two", "three"]);
  assert.deepEqual(second.states, ["one saved", "two saved", "three saved"]);
});

test("a tab hears of an entry that another tab has stored", () => {
  const { tent, tab } = setUp();
  const second = tent.open(tab.device);
  const heard = [];
  second.post.on("outbox", (entry) => heard.push(entry.data.text));
  second.dispatch("storage", { key: `outbox:${tab.add("one").id}` });
  second.dispatch("storage", { key: "theme" });
  assert.deepEqual(heard, ["one"]);
});

test("an arriving team's page sends its code, and keeps its entries apart from the staff's", async () => {
  const { tent, tab } = setUp();
  const arriving = tent.open(tab.device, { bearer: "CODE" });
  tent.next({ answer: refusal(401, "the code has expired") });
  arriving.add("team", "unit.check_in");
  tab.add("staff");
  await tent.pass(MINUTE);
  assert.deepEqual(
    tent.requests.map(({ headers }) => headers.Authorization),
    ["Bearer CODE", undefined],
  );
  assert.deepEqual([arriving.states, tab.states], [["team refused"], ["staff saved"]]);
});

test("an entry that the device cannot store is reported and is not sent", async () => {
  const { tent, tab } = setUp();
  tab.device.storage.leaveRoomFor(0);
  assert.equal(tab.add("one"), null);
  await tent.pass(MINUTE);
  assert.deepEqual(tent.requests, []);
});

test("a correction that the device cannot store leaves the refused entry in place", async () => {
  const { tent, tab } = setUp();
  tab.add("wrong");
  await tent.pass(SECOND);
  tab.device.storage.leaveRoomFor(0);
  assert.equal(tab.outbox.add({ type: "log.add", data: { text: "right" } }, tab.entries[0]), null);
  assert.deepEqual(tab.states, ["wrong refused"]);
});

test("with no room to note that an entry was saved, it is removed and the next is sent", async () => {
  const { tent, server, tab } = setUp();
  tab.add("one");
  tab.add("two");
  tab.device.storage.leaveRoomFor(0);
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["one", "two"]);
  assert.deepEqual(tab.states, ["two saved"]);
});

test("with no room to note a refusal, the entry waits until there is room", async () => {
  const { tent, tab } = setUp();
  tab.add("wrong");
  tab.device.storage.leaveRoomFor(0);
  await tent.pass(MINUTE);
  assert.deepEqual(tab.states, ["wrong waiting"]);
  tab.device.storage.leaveRoomFor(Infinity);
  await tent.pass(MINUTE);
  assert.deepEqual(tab.states, ["wrong refused"]);
});

// The file is a device's localStorage as the released version wrote it. Never regenerate it.
test("what the released version left on a device is still sent, and resent after a restore", async () => {
  const tent = new Tent();
  const device = tent.newDevice();
  const left = JSON.parse(readFileSync(new URL("released-storage.json", import.meta.url), "utf8"));
  for (const [key, value] of Object.entries(left))
    device.storage.setItem(key, JSON.stringify(value));
  device.pictures.set("photo", new Uint8Array([1]));
  const tab = tent.open(device);
  await tent.pass(MINUTE);
  assert.deepEqual(tab.states, [
    "acknowledged saved",
    "wrong refused",
    "queued saved",
    "evacuate saved",
    "photo saved",
  ]);
  const lines = tent.server.log.filter(({ type }) => type === "log.add");
  assert.deepEqual(
    lines.map(({ data, at, by }) => [data.text, at, by]),
    [
      ["acknowledged", "2026-12-20T06:00:00.000Z", "林志明"],
      ["queued", "2026-12-20T06:01:00.000Z", "林志明"],
    ],
  );
});

for (const [what, fate] of Object.entries({
  "is never answered": { there: Infinity },
  "makes the server fail": { answer: refusal(500, "failed") },
  "names an alarm that a restore lost": { answer: refusal(404, "there is no such entry") },
})) {
  test(`a MAYDAY does not wait for a receipt that ${what}`, async () => {
    const tent = new Tent();
    const tab = tent.open();
    tent.network = ({ body }) => (body.type === "alarm.raise" ? {} : fate);
    for (const type of ["alarm.receive", "alarm.answer"]) tab.add("receipt", type);
    tab.add("mayday", "alarm.raise");
    await tent.pass(100);
    assert.deepEqual(tent.server.texts, ["mayday"]);
  });
}
