// Starts the other scripts. A Dash page gets its settings from the Boot component, and a plain page
// gets them from an attribute of <body>.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));

  // Dash adds its own members to this object, and may do so before or after this script runs.
  (window.dash_clientside ??= /** @type {Window["dash_clientside"]} */ ({})).post = {
    path: () => location.pathname,
    past: (answer) => post.past.draw(answer),
  };

  const themeKey = () => (post.isWall() ? "wall-theme" : "theme");

  function applyTheme() {
    const daylight = themeKey() === "theme" && matchMedia("(prefers-color-scheme: light)").matches;
    const chosen = post.storage.read(themeKey());
    document.documentElement.dataset.theme = chosen ?? (daylight ? "day" : "night");
  }

  post.switchTheme = () => {
    const other = document.documentElement.dataset.theme === "day" ? "night" : "day";
    post.storage.write(themeKey(), other);
    document.documentElement.dataset.theme = other;
    post.emit("theme");
  };

  post.start = (settings) => {
    if (post.settings) return;
    post.settings = post.kept.present(settings);
    applyTheme();
    document.documentElement.lang = settings.lang === "zh" ? "zh-Hant-TW" : "en";
    document.title = post.say("title");
    if ("name" in settings) post.holder.start();

    post.clock.start();
    post.tray.start();
    post.editor.start();
    post.outbox.start();
    if (settings.bearer) post.arrival.start();
    if (document.querySelector(".desk")) {
      post.lineBox.start();
      post.search.start();
      post.lists.start();
      post.past.start();
      post.pictures.start();
      [post.people, post.roll, post.dialogs, post.triage, post.transport].forEach((each) =>
        each.start(),
      );
      post.navigation.start();
      post.searchBox.start();
      post.closed.start();
      post.seat.start();
      post.changes.start();
    }
    if (document.querySelector(".desk, .wall")) {
      post.pager.start();
      post.map.start();
      post.sound.start();
      post.alarm.start();
      post.link.start();
      post.awake.start();
    }
    post.kept.start().catch(() => null);
    post.forgetting.start();
    post.trust.start();
    if (document.querySelector(".standing")) post.standing.start();
    post.backups.start();
    if (document.querySelector("[data-waiting]")) setInterval(enterOnceOpen, 3000);
  };

  async function enterOnceOpen() {
    const reply = await fetch("/api/v1/incidents").catch(() => null);
    if (!reply?.ok) return;
    /** @type {{ incidents: unknown[] }} */
    const { incidents } = await reply.json();
    if (incidents.length) location.assign("/");
  }

  document.addEventListener("DOMContentLoaded", () => {
    applyTheme();
    const { settings } = document.body.dataset;
    if (settings) post.start(JSON.parse(settings));
  });
})();
