// Keeps the screen awake, because a sleeping tablet misses an alarm. The menu says whether it is.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  let holding = false;

  // The browser drops the lock whenever the page is hidden, and Safari grants one only after a tap.
  async function hold() {
    if (holding || document.hidden || !navigator.wakeLock) return;
    holding = true;
    try {
      const lock = await navigator.wakeLock.request("screen");
      document.body.toggleAttribute("data-awake", true);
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
