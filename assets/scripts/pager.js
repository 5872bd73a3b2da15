// The wall never scrolls. A panel that overflows shows a page at a time, cut between rows.
(() => {
  const post = (window.post ??= {});
  const PAGE_MS = 8000;
  const UNBROKEN = "tr, p, h3, header, .fact, .seat, .chart, .figure, .badges, .tally, li:not(:has(li, .fact))";
  let measuring = null;

  // Where the pages start, in pixels from the top of the content.
  function breaks(content, height) {
    const origin = content.getBoundingClientRect();
    if (origin.height <= height + 1) return [0];
    const blocks = [...content.querySelectorAll(UNBROKEN)]
      .flatMap((node) => (node.offsetHeight > height ? linesOf(node) : [node.getBoundingClientRect()]))
      .map(({ top, bottom }) => ({ top: top - origin.top, bottom: bottom - origin.top }))
      .sort((a, b) => b.top - a.top);
    const starts = [0];
    while (origin.height - starts.at(-1) > height + 1) {
      const start = starts.at(-1);
      let cut = start + height;
      for (const block of blocks) if (block.top < cut - 1 && block.bottom > cut + 1) cut = block.top;
      // Columns side by side may leave no clean cut. Then a strip is shown on both pages.
      starts.push(cut > start + height / 4 ? cut : start + height * 0.8);
    }
    return starts;
  }

  function linesOf(node) {
    const range = document.createRange();
    const texts = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
    const lines = [];
    while (texts.nextNode()) {
      range.selectNodeContents(texts.currentNode);
      lines.push(...range.getClientRects());
    }
    return lines;
  }

  function show(frame) {
    const content = frame.firstElementChild;
    const starts = frame.starts ?? [0];
    const page = (frame.page = (frame.page ?? 0) % starts.length);
    const below = page + 1 < starts.length ? `calc(100% - ${starts[page + 1]}px)` : "-1rem";
    content.style.transform = page ? `translateY(${-starts[page]}px)` : "";
    content.style.clipPath = starts.length > 1 ? `inset(${starts[page]}px -1rem ${below})` : "";
    const folio = frame.parentElement.querySelector(".folio");
    post.setText(folio, starts.length > 1 ? `${page + 1}/${starts.length}` : "");
  }

  const frames = () => [...document.querySelectorAll("[data-pager]")];

  function measure() {
    measuring = null;
    frames().forEach((frame) => (frame.starts = breaks(frame.firstElementChild, frame.clientHeight)));
    frames().forEach(show);
  }

  function turn() {
    frames().forEach((frame) => (frame.page = (frame.page ?? 0) + 1));
    measure();
  }

  function start() {
    const soon = () => (measuring ??= requestAnimationFrame(measure));
    post.on("drawn", soon);
    addEventListener("resize", soon);
    setInterval(turn, PAGE_MS);
  }

  post.pager = { start, turn };
})();
