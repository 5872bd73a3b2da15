// Runs two devices, one of them with two tabs, through random faults. SEEDS=1000 runs more seeds,
// and SEED=17 runs that one alone.
import assert from "node:assert/strict";
import { test } from "node:test";

import { HOUR, MINUTE, SECOND } from "./kit/clock.js";
import { refusal } from "./kit/server.js";
import { DELIVERED, OFFLINE, REPLY_LOST, REQUEST_LOST, Tent } from "./kit/tent.js";

const STEPS = 80;
const SEEDS = process.env.SEED
  ? [Number(process.env.SEED)]
  : Array.from({ length: Number(process.env.SEEDS ?? 50) }, (_, index) => index + 1);

const FATES = [
  ...Array(6).fill(DELIVERED),
  OFFLINE,
  REQUEST_LOST,
  REPLY_LOST,
  { ...REPLY_LOST, fails: true },
  { there: 3 * SECOND },
  { back: 3 * SECOND },
  { there: 15 * SECOND },
  { answer: { status: 200, body: "<html>Sign in</html>" } },
  { answer: refusal(503, "the database is unavailable") },
];

// The server refuses "unit.wrong". After a restore, only "log.add" is sent again by itself.
const TYPES = [
  ...Array(6).fill("log.add"),
  "unit.wrong",
  "log.strike",
  "alarm.raise",
  "photo.attach",
];

class Run {
  made = [];
  backups = [[]];
  // The entries that the server had stored and a restore then lost.
  lost = new Set();

  constructor(seed) {
    this.tent = new Tent(seed);
    this.tent.network = () => this.pick(FATES);
    this.tent.server.judge = ({ type }) => (type === "unit.wrong" ? refusal(400, "wrong") : null);
    const [laptop, tablet] = [this.tent.newDevice(), this.tent.newDevice()];
    this.tabs = [laptop, laptop, tablet].map((device) => this.tent.open(device));
  }

  pick(choices) {
    return choices[Math.floor(this.tent.random() * choices.length)];
  }

  add(tab) {
    const [text, type] = [`entry ${this.made.length}`, this.pick(TYPES)];
    assert.ok(type === "photo.attach" ? tab.addPhoto(text) : tab.add(text, type));
    this.made.push({ text, type, device: tab.device });
  }

  // Restores one of the two newest backups. The backups made after that one are given up.
  restore() {
    if (this.backups.length > 1 && this.pick([true, false, false])) this.backups.pop();
    const backup = this.backups.at(-1);
    this.tent.server.texts.slice(backup.length).forEach((text) => this.lost.add(text));
    this.tent.restore(backup);
  }

  async step() {
    const tab = this.pick(this.tabs);
    const act = this.pick([
      ...Array(7).fill(() => this.add(tab)),
      ...Array(2).fill(() => this.backups.push(this.tent.server.backUp())),
      () => this.restore(),
      () => (this.tabs[this.tabs.indexOf(tab)] = tab.reload()),
      () => tab.reconnect({ wasLost: this.pick([true, false]) }),
      () => (tab.device.clockError += this.pick([-HOUR, HOUR])),
    ]);
    act();
    await this.tent.pass(this.pick([0, 7, SECOND, 5 * SECOND, 15 * SECOND]));
  }

  // The network recovers, and every tab connects again.
  async recover() {
    this.tent.network = () => DELIVERED;
    await this.tent.pass(20 * SECOND);
    this.tabs.forEach((tab) => tab.reconnect());
    await this.tent.pass(MINUTE);
  }

  verify(tab) {
    const made = this.made.filter(({ device }) => device === tab.device);
    const stored = this.tent.server.texts;
    const unsaved = tab.states.filter((state) => !state.endsWith("saved"));
    const absent = made.filter(({ text }) => !stored.includes(text));
    assert.equal(new Set(stored).size, stored.length, "An entry was stored twice.");
    assert.deepEqual(
      unsaved,
      absent.map(({ text }) => `${text} refused`),
    );
    for (const { text, type } of absent) {
      const excused = type === "unit.wrong" || (type !== "log.add" && this.lost.has(text));
      assert.ok(excused, `The ${type} "${text}" should have been stored.`);
    }
    for (const lane of ["log.", "alarm.", "photo."]) {
      const texts = made.filter(({ type }) => type.startsWith(lane)).map(({ text }) => text);
      assert.deepEqual(
        stored.filter((text) => texts.includes(text)),
        texts.filter((text) => stored.includes(text)),
      );
    }
  }
}

for (const seed of SEEDS) {
  test(`through drops, reloads and restores, each entry is stored once and in order, or shows as refused (seed ${seed})`, async () => {
    const run = new Run(seed);
    for (let step = 0; step < STEPS; step++) await run.step();
    await run.recover();
    run.tabs.forEach((tab) => run.verify(tab));
  });
}
