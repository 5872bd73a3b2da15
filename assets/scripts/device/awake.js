// Keeps the screen awake, because a sleeping tablet misses an alarm. The menu says whether it is.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  let holding = false;
  // Before iPadOS 18.4 an installed app is granted the lock, and its screen sleeps all the same.
  // That version is recognised by `Iterator`, which it was the first to have.
  const ineffective = Reflect.get(navigator, "standalone") === true && !("Iterator" in window);

  // The browser drops the lock whenever the page is hidden, and Safari grants one only after a tap.
  async function hold() {
    if (holding || document.hidden || !navigator.wakeLock) return;
    holding = true;
    try {
      const lock = await navigator.wakeLock.request("screen");
      document.body.toggleAttribute("data-awake", !ineffective);
      await new Promise((released) => lock.addEventListener("release", released));
    } catch {
      // A device refuses when its battery is low. The next tap asks again.
    }
    holding = false;
    document.body.toggleAttribute("data-awake", false);
  }

  function start() {
    document.addEventListener("visibilitychange", hold);
    document.addEventListener("click", hold);
    hold();
  }

  post.awake = { start };
})();
