// Asks questions in a dialog of the page. The browser's own boxes stop every script while they are
// open, so one that was left open would keep an alarm off the screen.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));

  /** @type {(text: string, how?: { input?: Child, cancellable?: boolean }) => Promise<boolean>} */
  function ask(text, { input, cancellable = true } = {}) {
    return new Promise((resolve) => {
      const yes = post.element("button", { className: "primary" }, post.say("ok"));
      const no = cancellable && post.button(post.say("cancel"), () => dialog.close());
      const words = post.element("label", { className: "stack" }, text, input);
      const buttons = post.element("div", { className: "actions" }, no, yes);
      const form = post.element("form", { className: "stack" }, words, buttons);
      const dialog = post.element("dialog", { className: "question-box", ariaLabel: text }, form);
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        resolve(true);
        dialog.close();
      });
      dialog.addEventListener("close", () => {
        resolve(false);
        dialog.remove();
      });
      document.body.append(dialog);
      dialog.showModal();
    });
  }

  post.confirm = (text) => ask(text);
  post.alert = (text) => ask(text, { cancellable: false });
  post.prompt = async (text, value) => {
    const input = post.element("input", { value, autocomplete: "off" });
    return (await ask(text, { input })) ? input.value : null;
  };
})();
