// What the other scripts share. Each adds its part to `post` and uses the others only after
// boot.js has started the page, so the order in which they load does not matter.
(() => {
  const post = (window.post ??= {});
  const events = new EventTarget();

  // Returns what stops the listening.
  post.on = (name, listener) => {
    const heard = (event) => listener(event.detail);
    events.addEventListener(name, heard);
    return () => events.removeEventListener(name, heard);
  };
  post.emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

  post.say = (word, filling = "") => post.settings.words[word].replace("{}", () => filling);

  // Strings become text nodes, so what people typed is never read as markup.
  post.element = (tag, properties = {}, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children.filter(Boolean));
    return node;
  };

  post.button = (label, onclick, className = "") =>
    post.element("button", { type: "button", onclick, className }, label);

  post.setText = (node, text) => {
    if (node && node.textContent !== text) node.textContent = text;
  };

  // `write` says whether it worked: storage may be full or switched off.
  const storage = (area) => ({
    read(key) {
      try {
        return JSON.parse(window[area].getItem(key));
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
        return Object.keys(window[area]).filter((key) => key.startsWith(prefix));
      } catch {
        return [];
      }
    },
  });
  post.storage = storage("localStorage");
  post.tabStorage = storage("sessionStorage");

  // The Enter that picks an IME candidate. Safari reports it only through keyCode 229.
  post.composing = (event) => event.isComposing || event.keyCode === 229;

  post.ask = (store, data) => window.dash_clientside.set_props(store, { data });
})();
