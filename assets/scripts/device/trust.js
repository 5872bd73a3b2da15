// Finds out whether this device trusts the post's certificate, by trying it.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const RETRY_MS = 3000;

  /** @param {string} secure */
  const trusts = (secure) =>
    fetch(`${secure}/manifest.webmanifest`, {
      mode: "no-cors",
      signal: AbortSignal.timeout(RETRY_MS),
    }).then(
      () => true,
      () => false,
    );

  /** @type {(status: HTMLElement, secure: string) => Promise<void>} */
  async function report(status, secure) {
    const trusted = await trusts(secure);
    status.dataset.trusted = String(trusted);
    if (!trusted) setTimeout(report, RETRY_MS, status, secure);
  }

  async function start() {
    const { secure } = post.settings;
    if (!secure) return;
    const status = document.querySelector("[data-trusted]");
    if (status) return report(status, secure);
    // A device that can use https joins there. Its storage on plain http is separate, so it stays
    // while that holds unsent entries.
    const unsent = post.outbox.all().some(({ state }) => state !== "saved");
    if (isSecureContext || unsent || !(await trusts(secure))) return;
    location.replace(secure + location.pathname);
  }

  post.trust = { start };
})();
