// Runs the page on which planning prepares the laptop: it uploads a file, and then fetches the
// page again until the server has finished reading it.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const REFRESH_MS = 700;
  /** @type {Set<string>} */
  const uploading = new Set();

  async function refresh() {
    const reply = await fetch("/prepare").catch(() => null);
    if (!reply?.ok) return;
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const [fresh, shown] = [post.find(".standing", page), post.find(".standing")];
    shown.toggleAttribute("data-busy", fresh.hasAttribute("data-busy"));
    // Only the cards that differ are replaced, so that no button vanishes under a finger.
    [...fresh.querySelectorAll("section")].forEach((card, index) => {
      const old = shown.children[index];
      if (!uploading.has(card.dataset.spot ?? "") && !old.isEqualNode(card)) old.replaceWith(card);
    });
  }

  // This uses XMLHttpRequest because fetch cannot tell how much of a large file has been sent.
  /** @type {(name: string, file: File) => void} */
  function upload(name, file) {
    const dated = new Date(file.lastModified).toISOString();
    const request = new XMLHttpRequest();
    const button = post.find(`[data-upload="${name}"]`);
    uploading.add(name);
    button.setAttribute("disabled", "");
    request.open(
      "POST",
      `/api/v1/standing/${name}?${new URLSearchParams({ file: file.name, dated })}`,
    );
    request.responseType = "json";
    request.upload.addEventListener("progress", ({ loaded, total }) =>
      post.setText(button, post.say("uploading", Math.floor((100 * loaded) / total))),
    );
    request.addEventListener("loadend", () => {
      uploading.delete(name);
      post.find(".standing").setAttribute("data-busy", "");
      if (request.status !== 200)
        void post.alert(request.response?.error?.message ?? post.say("needsLink"));
    });
    request.send(file);
  }

  async function keepUp() {
    if (document.querySelector(".standing[data-busy]")) await refresh();
    setTimeout(keepUp, REFRESH_MS);
  }

  function start() {
    post.find(".standing").addEventListener("click", ({ target }) => {
      const name = target instanceof HTMLElement && target.dataset.upload;
      if (name) post.chooseFiles(([file]) => upload(name, file));
    });
    void keepUp();
  }

  post.standing = { start };
})();
