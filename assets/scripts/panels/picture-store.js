// Keeps the bytes of unsent pictures in IndexedDB. iOS closes a page's connections while it is in
// the background, as it is whenever the camera is open, and may then fail a request or never answer
// it. Each use therefore opens a connection of its own, has a time limit, and is tried again.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const STORE = "pictures";
  // These are the time limits of the attempts. The last allows for a large picture on a slow device.
  const ATTEMPTS_MS = [2000, 5000, 20000];
  const PAUSE_MS = 200;
  // A picture that could not be stored is sent from here, and is stored as soon as that works.
  /** @type {Map<string, ArrayBuffer>} */
  const held = new Map();

  /**
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => IDBRequest<T>} act
   * @param {number} patience How long to wait for the result, in milliseconds.
   * @returns {Promise<T>}
   */
  const attempt = (mode, act, patience) =>
    new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error("IndexedDB did not answer")), patience);
      const opening = indexedDB.open("command-post", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
      opening.onerror = () => reject(opening.error);
      opening.onsuccess = () => {
        try {
          const transaction = opening.result.transaction(STORE, mode);
          const request = act(transaction.objectStore(STORE));
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = () => reject(transaction.error);
        } catch (error) {
          reject(error);
        } finally {
          opening.result.close(); // The connection closes once its transaction has ended.
        }
      };
    });

  /**
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => IDBRequest<T>} act It must be harmless to repeat.
   */
  async function inStore(mode, act) {
    let failure;
    for (const patience of ATTEMPTS_MS) {
      try {
        return await attempt(mode, act, patience);
      } catch (error) {
        failure = error;
        await new Promise((resume) => setTimeout(resume, PAUSE_MS));
      }
    }
    throw failure;
  }

  /** @type {Post["pictureStore"]["put"]} */
  async function put(key, bytes) {
    try {
      await inStore("readwrite", (store) => store.put(bytes, key));
      held.delete(key);
    } catch {
      held.set(key, bytes);
    }
    return !held.has(key);
  }

  /** @type {Post["pictureStore"]["get"]} */
  const get = async (key) => held.get(key) ?? inStore("readonly", (store) => store.get(key));

  // Stores the pictures that are held in memory, and deletes those that are no longer wanted.
  /** @type {Post["pictureStore"]["tidy"]} */
  async function tidy(wanted) {
    for (const [key, bytes] of [...held]) {
      if (wanted(key)) await put(key, bytes);
      else held.delete(key);
    }
    const keys = await inStore("readonly", (store) => store.getAllKeys());
    for (const key of keys.map(String)) {
      if (!wanted(key)) await inStore("readwrite", (store) => store.delete(key));
    }
  }

  post.pictureStore = { put, get, tidy };
})();
