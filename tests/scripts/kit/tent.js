// A command post: one server, its devices, and the unreliable network between them.
import { Clock } from "./clock.js";
import { seeded } from "./random.js";
import { Server } from "./server.js";
import { Storage } from "./storage.js";
import { Tab } from "./tab.js";

// A fate says what happens to one request. `there` and `back` are the milliseconds that the request
// and its reply take, and Infinity loses either without a word. With `fails`, the browser reports a
// network error in place of the reply. `answer` is a reply that does not come from the model.
export const DELIVERED = { there: 5, back: 5 };
export const OFFLINE = { there: Infinity, fails: true };
export const REQUEST_LOST = { there: Infinity };
export const REPLY_LOST = { back: Infinity };

export class Tent {
  clock = new Clock();
  server = new Server();
  // Every request that a tab has made, whether or not it arrived.
  requests = [];
  // A test replaces this to choose the fate of each request.
  network = () => DELIVERED;
  #restores = 0;

  constructor(seed = 0) {
    this.random = seeded(seed);
  }

  newDevice() {
    return { storage: new Storage(), pictures: new Map(), clockError: 0 };
  }

  open(device = this.newDevice(), settings = {}) {
    return new Tab(this, device, settings);
  }

  pass(duration) {
    return this.clock.pass(duration);
  }

  // Gives the next requests these fates, and delivers all that follow them.
  next(...fates) {
    this.network = () => fates.shift() ?? DELIVERED;
  }

  // Requests and replies that are on their way are lost with the old server.
  restore(backup) {
    this.server.log = [...backup];
    this.#restores += 1;
  }

  fetch(tab, url, { headers = {}, body, signal }) {
    const request = { url, headers, body: typeof body === "string" ? JSON.parse(body) : body };
    this.requests.push(request);
    const { there, back, fails, answer } = { ...DELIVERED, ...this.network(request) };
    const restores = this.#restores;
    const travel = (delay, arrive) => {
      if (delay < Infinity) this.clock.after(delay, () => restores === this.#restores && arrive());
    };
    return new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(new Error("aborted")));
      if (fails) this.clock.after(1, () => tab.closed || reject(new TypeError("failed to fetch")));
      travel(there, () => {
        const reply = asResponse(answer ?? this.server.answer(request));
        travel(back, () => tab.closed || resolve(reply));
      });
    });
  }
}

function asResponse({ status, body }) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  return { status, ok: status < 300, json: async () => JSON.parse(text) };
}
