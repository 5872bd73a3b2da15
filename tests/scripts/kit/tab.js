// One tab of a browser, running the real outbox and journal.
import { readFileSync } from "node:fs";
import { Script, createContext } from "node:vm";

import { INCIDENT } from "./server.js";

const SCRIPTS = ["entry/journal.js", "entry/outbox.js", "page/base.js"].map((name) => {
  const url = new URL(`../../../assets/scripts/${name}`, import.meta.url);
  return new Script(readFileSync(url, "utf8"), { filename: url.href });
});

// Every word is its own key, so that a test can tell which one was said.
const WORDS = new Proxy({}, { get: (_, word) => word });
const COMMANDS = { "form.sign": { signs: true } };

// Node 18 has no global CustomEvent.
class CustomEvent extends Event {
  constructor(name, { detail }) {
    super(name);
    this.detail = detail;
  }
}

export class Tab {
  closed = false;
  toasts = [];
  #listeners = {};

  constructor(tent, device, settings = {}) {
    this.tent = tent;
    this.device = device;
    const window = createContext(this.#globals());
    window.window = window;
    SCRIPTS.forEach((script) => script.runInContext(window));
    this.post = Object.assign(window.post, {
      settings: { incident: INCIDENT, lang: "en", commands: COMMANDS, words: WORDS, ...settings },
      clock: { now: () => tent.clock.now },
      link: { state: "live", seq: 0, version: "version-0" },
      tray: { toast: (text) => this.toasts.push(text) },
      pictures: { bytesOf: async (key) => device.pictures.get(key) },
    });
    this.outbox = this.post.outbox;
    this.outbox.start();
  }

  add(text, type = "log.add", more = {}) {
    return this.outbox.add({ type, data: { text }, ...more });
  }

  addPhoto(text) {
    this.device.pictures.set(text, new TextEncoder().encode(text));
    return this.add(text, "photo.attach", { file: { key: text } });
  }

  get entries() {
    return JSON.parse(JSON.stringify(this.outbox.all()));
  }

  // Each entry as its text and its state, such as "one saved".
  get states() {
    return this.entries.map(({ data, state }) => `${data.text} ${state}`);
  }

  // Tells the scripts that the socket has connected again.
  reconnect({ wasLost = true } = {}) {
    this.post.emit("link", wasLost ? "stale" : "connecting");
    this.post.emit("link", "live");
  }

  // A closed tab runs no timer and hears no reply, but its requests may still reach the server.
  reload() {
    this.closed = true;
    return new Tab(this.tent, this.device, this.post.settings);
  }

  dispatch(name, event) {
    this.#listeners[name](event);
  }

  #globals() {
    const { tent, device } = this;
    const setTimeout = (run, delay = 0) => tent.clock.after(delay, () => this.closed || run());
    const setInterval = (run, delay) =>
      setTimeout(() => {
        setInterval(run, delay);
        run();
      }, delay);
    const timeout = (delay) => {
      const abort = new AbortController();
      setTimeout(() => abort.abort(), delay);
      return abort.signal;
    };
    return {
      AbortController,
      AbortSignal: { timeout },
      CustomEvent,
      EventTarget,
      Date: class extends Date {
        static now = () => tent.clock.now + device.clockError;
      },
      addEventListener: (name, listener) => (this.#listeners[name] = listener),
      clearTimeout: (timer) => tent.clock.cancel(timer),
      crypto: { getRandomValues: (bytes) => bytes.map(() => tent.random() * 256) },
      fetch: (url, options) => tent.fetch(this, url, options),
      localStorage: device.storage,
      setInterval,
      setTimeout,
    };
  }
}
