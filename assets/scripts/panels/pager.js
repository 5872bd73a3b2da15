// The wall never scrolls. A panel that overflows shows a page at a time, cut between rows.
(() => {
  const post = (window.post ??= {});
  const PAGE_MS = 8000;
  const ROWS =
    "tr, p, h3, header, .fact, .seat, .chart, .figure, .badges, .tally, li:not(:has(li, .fact))";
  const KEPT_TOGETHER = ".card, .task";
  const WHOLE = [{ top: 0 }];
  let measuring = null;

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

  // Each page's top, in pixels down the content, and the table head to repeat above it.
  function paginate(content, height) {
    content.querySelectorAll("thead").forEach((head) => (head.style.transform = ""));
    const origin = content.getBoundingClientRect();
    if (origin.height <= height + 1) return WHOLE;
    const all = (selector) => [...content.querySelectorAll(selector)];
    const span = ({ top, bottom }) => ({ top: top - origin.top, bottom: bottom - origin.top });
    const spanOf = (node) => span(node.getBoundingClientRect());
    const fits = (node) => node.offsetHeight <= height;
    const rows = all(ROWS).flatMap((node) => (fits(node) ? spanOf(node) : linesOf(node).map(span)));
    const groups = all(KEPT_TOGETHER).filter(fits).map(spanOf);
    const tables = all("table").map((table) => ({ ...spanOf(table), head: table.tHead }));

    const pages = [...WHOLE];
    for (;;) {
      const { top, head } = pages.at(-1);
      const limit = top + height - (head?.offsetHeight ?? 0);
      if (origin.height <= limit + 1) return pages;
      // Columns side by side may leave no clean cut. Then a strip is shown on both pages.
      const cuts = [
        cutAbove(limit, [...rows, ...groups]),
        cutAbove(limit, rows),
        limit - height / 5,
      ];
      const cut = cuts.find((each) => each > top + height / 4) ?? limit;
      const table = tables.find((each) => each.top + 1 < cut && cut < each.bottom - 1);
      pages.push({ top: cut, head: table?.head, headTop: table?.top });
    }
  }

  function cutAbove(limit, blocks) {
    const crossing = (block) => block.top < limit - 1 && block.bottom > limit + 1;
    const tops = blocks.filter(crossing).map((block) => block.top);
    return tops.length ? cutAbove(Math.min(...tops), blocks) : limit;
  }

  function show(frame) {
    const { pages, firstElementChild: content } = frame;
    frame.page %= pages.length;
    const [{ top, head, headTop }, next] = pages.slice(frame.page);
    const from = top - (head?.offsetHeight ?? 0);
    if (head) head.style.transform = `translateY(${from - headTop}px)`;
    const below = next ? `calc(100% - ${next.top}px)` : "-1rem";
    content.style.transform = from ? `translateY(${-from}px)` : "";
    content.style.clipPath = pages.length > 1 ? `inset(${from}px -1rem ${below})` : "";
    const folio = frame.parentElement.querySelector(".folio");
    post.setText(folio, pages.length > 1 ? `${frame.page + 1}/${pages.length}` : "");
  }

  const frames = () => [...document.querySelectorAll("[data-pager]")];

  function measure() {
    measuring = null;
    for (const frame of frames()) {
      frame.pages = paginate(frame.firstElementChild, frame.clientHeight);
      // A new log line is shown at once, whichever page the log was on.
      const newest = frame.querySelector(".log-panel li");
      if (newest !== frame.newest)
        Object.assign(frame, { newest, page: 0, shownAt: performance.now() });
    }
    frames().forEach(show);
  }

  function turn(read = () => true) {
    for (const frame of frames().filter(read)) {
      Object.assign(frame, { page: frame.page + 1, shownAt: performance.now() });
    }
    measure();
  }

  function start() {
    const soon = () => (measuring ??= requestAnimationFrame(measure));
    const read = (frame) => performance.now() - frame.shownAt >= PAGE_MS;
    post.on("drawn", soon);
    post.on("link", soon); // the banner takes room
    addEventListener("resize", soon);
    setInterval(() => frames().some(read) && turn(read), 1000);
  }

  post.pager = { start, turn };
})();
