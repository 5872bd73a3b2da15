// A clock that moves only when a test moves it, with the timers that depend on it.
import { setImmediate as promisesSettled } from "node:timers/promises";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

export class Clock {
  now = Date.parse("2026-12-20T06:00:00Z");
  #timers = new Set();

  after(delay, run) {
    const timer = { due: this.now + delay, run };
    this.#timers.add(timer);
    return timer;
  }

  cancel(timer) {
    this.#timers.delete(timer);
  }

  // Runs each timer that falls due, and lets the promises that it resolves finish before the next.
  async pass(duration) {
    const end = this.now + duration;
    await promisesSettled();
    for (let timer = this.#next(end); timer; timer = this.#next(end)) {
      this.#timers.delete(timer);
      this.now = Math.max(this.now, timer.due);
      timer.run();
      await promisesSettled();
    }
    this.now = end;
  }

  #next(end) {
    return [...this.#timers].filter(({ due }) => due <= end).sort((a, b) => a.due - b.due)[0];
  }
}
