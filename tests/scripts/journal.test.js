import assert from "node:assert/strict";
import { test } from "node:test";

import { HOUR, MINUTE, SECOND } from "./kit/clock.js";
import { INCIDENT, refusal } from "./kit/server.js";
import { DELIVERED, OFFLINE, Tent } from "./kit/tent.js";

// Returns a tent whose server has stored "kept", and a backup that was made just afterwards.
async function backedUp() {
  const tent = new Tent();
  const tab = tent.open();
  tab.add("kept");
  await tent.pass(MINUTE);
  return { tent, server: tent.server, tab, backup: tent.server.backUp() };
}

function journalOf({ device }) {
  const keys = Object.keys(device.storage).filter((key) => key.startsWith("journal:"));
  return keys.map((key) => JSON.parse(device.storage.getItem(key)));
}

const textsIn = (entries) => entries.map(({ data }) => data.text);

async function restoreAndReconnect(tent, tab, backup) {
  await tent.pass(MINUTE);
  tent.restore(backup);
  tab.reconnect();
  await tent.pass(5 * SECOND);
}

test("on reconnecting after a restore, the lost entries are sent again as they first were", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("one");
  tab.add("two");
  await tent.pass(SECOND);
  const essentials = () => server.log.map(({ id, data, at }) => ({ id, data, at }));
  const before = essentials();
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(essentials(), before);
  assert.deepEqual(
    server.log.map(({ resent }) => resent),
    [undefined, true, true],
  );
  assert.deepEqual(tab.toasts, ["resending"]);
});

test("a new entry does not get in ahead of what a restore lost", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("lost");
  await tent.pass(SECOND);
  tent.restore(backup);
  tab.add("new");
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["kept", "lost", "new"]);
});

test("a new entry goes on waiting until the server has said what it lacks", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("lost");
  await tent.pass(SECOND);
  tent.restore(backup);
  tent.network = ({ url }) => (url.endsWith("/missing") ? OFFLINE : DELIVERED);
  tab.add("new");
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["kept"]);
  tent.network = () => DELIVERED;
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["kept", "lost", "new"]);
});

test("a new alarm goes through before what a restore lost", async () => {
  const { tent, server, tab } = await backedUp();
  tent.restore([]);
  tab.add("evacuate", "alarm.raise");
  await tent.pass(SECOND);
  assert.deepEqual(server.texts, ["evacuate"]);
  tab.add("new");
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["evacuate", "kept", "new"]);
});

test("reconnecting to a server that has lost nothing sends nothing again", async () => {
  const { tent, tab, backup } = await backedUp();
  await restoreAndReconnect(tent, tab, backup);
  assert.equal(tent.requests.filter(({ url }) => url.endsWith("/commands")).length, 1);
  assert.deepEqual(tab.toasts, []);
});

const FOR_A_PERSON = [
  "alarm.raise",
  "case.merge",
  "casualty.merge",
  "casualty.settle",
  "log.correct",
  "log.flag",
  "log.strike",
  "photo.attach",
  "site_plan.add",
];

for (const type of FOR_A_PERSON) {
  test(`a lost ${type} is listed as not saved instead of being sent again`, async () => {
    const { tent, server, tab, backup } = await backedUp();
    tab.add("lost", type);
    await restoreAndReconnect(tent, tab, backup);
    assert.deepEqual(server.texts, ["kept"]);
    assert.deepEqual(tab.states, ["kept saved", "lost refused"]);
    assert.equal(tab.entries[1].error.message, "lostInRestore");
  });
}

test("a lost entry that a person has discarded is not listed again", async () => {
  const { tent, tab, backup } = await backedUp();
  const { id } = tab.add("lost", "log.strike");
  await restoreAndReconnect(tent, tab, backup);
  tab.outbox.remove(id);
  tab.add("new");
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(tab.states, ["kept saved", "new saved"]);
});

test("only a command that names a number says which version of the incident it saw", async () => {
  const { tent, server, tab } = await backedUp();
  tab.add("strike", "log.strike");
  tab.outbox.add({ type: "photo.attach", data: { to: "line" } });
  tab.outbox.add({ type: "photo.attach", data: { to: "site" } });
  await tent.pass(SECOND);
  assert.deepEqual(
    server.log.map(({ saw }) => saw),
    [undefined, "version-0", "version-0", undefined],
  );
});

test("a resent entry waits for another device to resend what it acts on", async () => {
  const { tent, server, tab, backup } = await backedUp();
  server.judge = ({ type }) =>
    type === "crew.exit" && !server.texts.includes("in") ? refusal(404, "no such crew") : null;
  const other = tent.open();
  other.add("in", "crew.add");
  await tent.pass(SECOND);
  tab.add("out", "crew.exit");
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(tab.states, ["kept saved", "out waiting"]);
  other.reconnect();
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["kept", "in", "out"]);
});

test("a resent entry whose subject never comes back is refused, with an offer to send it again", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("out", "crew.exit");
  await tent.pass(SECOND);
  server.judge = () => refusal(404, "no such crew");
  await restoreAndReconnect(tent, tab, backup);
  await tent.pass(MINUTE);
  assert.deepEqual(tab.states, ["kept saved", "out refused"]);
  assert.deepEqual(tab.entries[1].error.offers, [{ label: "sendAgain", data: {} }]);
});

test("the journal leaves out passing commands, arriving teams and what an editor held", async () => {
  const { tent, tab } = await backedUp();
  for (const type of ["briefing.show", "clock.accept", "alarm.receive", "alarm.answer"]) {
    tab.add("passing", type);
  }
  tent.open(tab.device, { bearer: "CODE" }).add("team", "unit.check_in");
  tab.add("edited", "log.add", { action: { open: "log.add" }, typed: { values: {}, seen: {} } });
  await tent.pass(SECOND);
  assert.deepEqual(textsIn(journalOf(tab)), ["kept", "edited"]);
  assert.ok(journalOf(tab).every((entry) => !("action" in entry || "typed" in entry)));
});

test("the journal keeps an entry for 48 hours", async () => {
  const { tent, tab } = await backedUp();
  tent.clock.now += 47 * HOUR;
  tab.reconnect();
  assert.deepEqual(textsIn(journalOf(tab)), ["kept"]);
  tent.clock.now += HOUR;
  tab.reconnect();
  assert.deepEqual(journalOf(tab), []);
});

test("the journal keeps the newest thousand entries", async () => {
  const { tab } = await backedUp();
  const [kept] = journalOf(tab);
  for (let number = 1; number <= 1000; number++) {
    const [id, order] = [String(number), kept.order + number];
    tab.post.journal.keep({ ...kept, id, order, data: { text: id } });
  }
  tab.reconnect();
  const texts = textsIn(journalOf(tab));
  assert.deepEqual([texts.length, texts[0]], [1000, "1"]);
});

test("when storage is full, the journal is dropped to make room for a new entry", async () => {
  const { tent, server, tab } = await backedUp();
  tab.add("also kept");
  await tent.pass(SECOND);
  tab.device.storage.leaveRoomFor(0);
  assert.ok(tab.add("new"));
  assert.deepEqual(journalOf(tab), []);
  await tent.pass(SECOND);
  assert.deepEqual(server.texts, ["kept", "also kept", "new"]);
});

test("a device whose journal was dropped can still send after a restore", async () => {
  const { tent, server, tab } = await backedUp();
  tab.post.journal.clear();
  tent.restore([]);
  tab.add("new");
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["new"]);
});

test("clearing one incident's journal leaves another's", async () => {
  const { tab } = await backedUp();
  const { journal } = tab.post;
  journal.keep({ ...journalOf(tab)[0], incident: "typhoon", data: { text: "other" } });
  journal.clear(INCIDENT);
  assert.deepEqual(textsIn(journalOf(tab)), ["other"]);
  assert.equal(journal.last(INCIDENT), null);
});

test("a late reply to a second tab does not hide the loss of a newer entry", async () => {
  const { tent, server, tab } = await backedUp();
  tent.next(DELIVERED, { back: 5 * SECOND });
  tab.add("one");
  tent.open(tab.device);
  await tent.pass(SECOND);
  const backup = server.backUp();
  tab.add("two");
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(server.texts, ["kept", "one", "two"]);
});

test("a late reply about a photo does not hide the loss of a newer entry", async () => {
  const { tent, server, tab } = await backedUp();
  tent.next(DELIVERED, { back: 5 * SECOND });
  tab.addPhoto("photo");
  await tent.pass(SECOND);
  const backup = server.backUp();
  tab.add("newer");
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(server.texts, ["kept", "photo", "newer"]);
});

test("a second restore, from an older backup, is noticed too", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("strike", "log.strike");
  await restoreAndReconnect(tent, tab, backup);
  await restoreAndReconnect(tent, tab, []);
  assert.deepEqual(server.texts, ["kept"]);
});

test("a lost alarm is listed even if a newer alarm has been stored since the restore", async () => {
  const { tent, tab, backup } = await backedUp();
  tab.add("lost", "alarm.raise");
  await tent.pass(SECOND);
  tent.restore(backup);
  tab.add("newer", "alarm.raise");
  await tent.pass(SECOND);
  tab.reconnect();
  await tent.pass(SECOND);
  assert.deepEqual(tab.states, ["kept saved", "lost refused", "newer saved"]);
});

test("a resent signature that a person sends again keeps its time, and counts as their own", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("signed", "form.sign");
  await tent.pass(SECOND);
  server.judge = ({ resent }) => (resent ? refusal(409, "the form has changed") : null);
  await restoreAndReconnect(tent, tab, backup);
  const [, refused] = tab.entries;
  tab.outbox.add(refused, refused);
  await tent.pass(SECOND);
  assert.equal(server.log[1]?.at, "2026-12-20T06:01:00.000Z");
});

test("after a resending, a command names the survivor that was stored last, but never an alarm", async () => {
  const { tent, server, tab } = await backedUp();
  tent.network = ({ url }) => (url.endsWith("/pictures") ? { there: 5 * SECOND } : DELIVERED);
  const photo = tab.addPhoto("photo");
  tab.add("line");
  await tent.pass(MINUTE);
  tab.add("evacuate", "alarm.raise");
  await tent.pass(SECOND);
  const backup = server.backUp();
  tab.add("lost");
  await restoreAndReconnect(tent, tab, backup);
  assert.deepEqual(server.texts, ["kept", "line", "photo", "evacuate", "lost"]);
  assert.equal(server.log[4].after, photo.id);
});

test("an alarm that is stored after a restore does not hide the loss of earlier entries", async () => {
  const { tent, server, tab, backup } = await backedUp();
  tab.add("one");
  await tent.pass(SECOND);
  tent.restore(backup);
  for (const text of ["stop", "evacuate"]) tab.add(text, "alarm.raise");
  await tent.pass(SECOND);
  tab.add("two");
  await tent.pass(MINUTE);
  assert.deepEqual(server.texts, ["kept", "stop", "evacuate", "one", "two"]);
});
