// A stand-in for localStorage. As in a browser, its keys are its enumerable properties.
export class Storage {
  #room = Infinity;

  getItem(key) {
    return Object.hasOwn(this, key) ? this[key] : null;
  }

  setItem(key, value) {
    if (this.#room < Infinity && sizeOf({ ...this, [key]: value }) > this.#room) {
      throw new Error("QuotaExceededError");
    }
    this[key] = value;
  }

  removeItem(key) {
    delete this[key];
  }

  // From now on, the storage takes only this many more characters than it holds.
  leaveRoomFor(characters) {
    this.#room = sizeOf(this) + characters;
  }
}

const sizeOf = (items) => Object.entries(items).flat().join("").length;
