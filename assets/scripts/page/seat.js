// Remembers which function this device's user holds, so that the home page shows its checklist.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @returns {`seat:${string}`} */
  const key = () => `seat:${post.settings.incident}:${post.settings.device}`;

  /** @param {string} seat A seat, or "none" for somebody who would rather not say. */
  function hold(seat) {
    post.storage.write(key(), seat);
    document.body.dataset.seat = seat;
    scrollTo(0, 0);
  }

  // The joining page leaves its answer in a cookie, because an incident may not be open yet. If the
  // seat has a holder, the newcomer is recorded as assisting them.
  function takeChosenSeat() {
    const seat = document.cookie.match(/(?:^|; )post_seat=(\w+)/)?.[1];
    if (!seat) return;
    document.cookie = "post_seat=; path=/; max-age=0";
    hold(seat);
    post.tray.queue({ type: "seat.take", data: { seat, if_held: "assist" } });
  }

  // Marks the boxes whose ticks are still on their way, so that a tap shows while offline too.
  function markUnsent() {
    const unsent = post.outbox.unseen("responsibility.tick").map(({ data }) => data.item);
    for (const item of document.querySelectorAll(".responsibilities [data-item]"))
      post.find(".box", item).toggleAttribute("data-unsent", unsent.includes(item.dataset.item));
  }

  function start() {
    post.on("outbox", markUnsent);
    post.on("advanced", markUnsent);
    post.on("drawn", markUnsent);
    const seat = post.storage.read(key());
    if (seat) document.body.dataset.seat = seat;
    if ("seat.take" in post.settings.commands) takeChosenSeat();
  }

  post.seat = { start, hold };
})();
