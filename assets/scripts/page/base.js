// The functions that all the other scripts share. Each script adds its part to `post`, and uses the
// other parts only after boot.js has started the page, so their order does not matter. The type of
// `post` is declared in tests/scripts/types/post.d.ts.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const events = new EventTarget();

  // Returns a function that removes the listener again.
  post.on = (name, listener) => {
    /** @param {Event} event */
    const heard = (event) => listener(/** @type {CustomEvent} */ (event).detail);
    events.addEventListener(name, heard);
    return () => events.removeEventListener(name, heard);
  };
  post.emit = (name, ...[detail]) => events.dispatchEvent(new CustomEvent(name, { detail }));

  post.isWall = () => /\/wall(\/\w+)?$/.test(location.pathname);

  post.say = (word, filling = "") => post.settings.words[word].replace("{}", () => String(filling));

  // Returns a value that cannot be missing unless the program has a fault, and throws if it is.
  post.required = (value, what = "A required value") => {
    if (value === null || value === undefined) throw new TypeError(`${what} is missing`);
    return value;
  };
  post.find = (selector, within = document) =>
    post.required(within.querySelector(selector), selector);
  post.command = (type) => post.required(post.settings.commands[type], type);

  // Strings become text nodes, so what people typed is never read as markup.
  post.element = (tag, properties = {}, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children.filter(Boolean));
    return node;
  };

  post.button = (label, onclick, className = "") =>
    post.element("button", { type: "button", onclick, className }, label);

  // Returns a button that page/actions.js carries out, like those that the server draws.
  post.actionButton = (label, action, className = "") => {
    const button = post.element("button", { type: "button", className }, label);
    button.dataset.action = JSON.stringify(action);
    return button;
  };

  // Opens the device's file picker, and calls `then` unless it is cancelled.
  post.chooseFiles = (then, properties = {}) => {
    const input = post.element("input", { ...properties, type: "file", hidden: true });
    input.addEventListener("cancel", () => input.remove());
    input.addEventListener("change", async () => {
      if (input.files?.length) await then([...input.files]);
      input.remove();
    });
    document.body.append(input);
    input.click();
  };

  // Fills a node, unless it already shows these facts. Refilling could take a button from under a
  // finger.
  post.redraw = (node, facts, children) => {
    const shown = JSON.stringify(facts);
    if (node.shown !== shown) node.replaceChildren(...children().filter(Boolean));
    node.shown = shown;
  };

  post.setText = (node, text) => {
    if (node && node.textContent !== text) node.textContent = text;
  };

  // Wraps a storage area so that it holds JSON and never throws. Storage may be full or switched
  // off, so `write` returns whether it worked.
  /** @type {<Area>(area: "localStorage" | "sessionStorage") => JsonStorage<Area>} */
  const storage = (area) => ({
    read(key) {
      try {
        return JSON.parse(window[area].getItem(key) ?? "null");
      } catch {
        return null;
      }
    },
    write(key, value) {
      try {
        if (value === null) window[area].removeItem(key);
        else window[area].setItem(key, JSON.stringify(value));
        return true;
      } catch {
        return false;
      }
    },
    keys(prefix) {
      try {
        const keys = Object.keys(window[area]).filter((key) => key.startsWith(prefix));
        return /** @type {`${typeof prefix}${string}`[]} */ (keys);
      } catch {
        return [];
      }
    },
  });
  post.storage = storage("localStorage");
  post.tabStorage = storage("sessionStorage");

  // Tells whether a key belongs to an input method, like the Enter that picks a Chinese character.
  // Safari reports that Enter only through keyCode 229.
  post.composing = (event) => event.isComposing || event.keyCode === 229;

  // Returns the JSON of a reply, or null if there was no reply or it cannot be read.
  post.answerOf = async (reply) => {
    try {
      return reply && (await reply.json());
    } catch {
      return null;
    }
  };

  // Writes to a Dash store, which runs the callback that listens to it on the server.
  post.ask = (store, data) => window.dash_clientside.set_props(store, { data });
})();
