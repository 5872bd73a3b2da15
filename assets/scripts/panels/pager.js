// The wall never scrolls. A panel that overflows shows one page at a time, cut between its rows.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const PAGE_MS = 8000;
  const ROWS =
    "tr, p, h3, header, .fact, .seat, .chart, .figure, .badges, .tally, .floor, li:not(:has(li, .fact))";
  const KEPT_TOGETHER = ".card, .task, .elevation";

  /** @typedef {{ top: number, bottom: number }} Span */
  /** @typedef {{ top: number, head?: HTMLElement | null, headTop?: number }} Page */
  /** @typedef {{ pages: Page[], page: number, shownAt: number, newest: Element | null }} Paging */
  /** @typedef {HTMLElement & Partial<Paging>} Frame */

  /** @type {Page[]} */
  const WHOLE = [{ top: 0 }];
  /** @type {number | null} */
  let measuring = null;

  /** @param {Node} node */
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

  // Returns the pages of a panel. Each has its top, in pixels down the content, and the table head
  // that is repeated above it.
  /** @type {(content: HTMLElement, height: number) => Page[]} */
  function paginate(content, height) {
    content.querySelectorAll("thead").forEach((head) => (head.style.transform = ""));
    const origin = content.getBoundingClientRect();
    if (origin.height <= height + 1) return WHOLE;
    /** @type {<S extends string>(selector: S) => Selected<S>[]} */
    const all = (selector) => [...content.querySelectorAll(selector)];
    /** @type {(box: DOMRect) => Span} */
    const span = ({ top, bottom }) => ({ top: top - origin.top, bottom: bottom - origin.top });
    /** @param {Element} node */
    const spanOf = (node) => span(node.getBoundingClientRect());
    /** @param {HTMLElement} node */
    const fits = (node) => node.offsetHeight <= height;
    const rows = all(ROWS).flatMap((node) => (fits(node) ? spanOf(node) : linesOf(node).map(span)));
    const groups = all(KEPT_TOGETHER).filter(fits).map(spanOf);
    const tables = all("table").map((table) => ({ ...spanOf(table), head: table.tHead }));

    const pages = [...WHOLE];
    for (;;) {
      const { top, head } = pages[pages.length - 1];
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

  /** @type {(limit: number, blocks: Span[]) => number} */
  function cutAbove(limit, blocks) {
    /** @param {Span} block */
    const crossing = (block) => block.top < limit - 1 && block.bottom > limit + 1;
    const tops = blocks.filter(crossing).map((block) => block.top);
    return tops.length ? cutAbove(Math.min(...tops), blocks) : limit;
  }

  /** @param {Frame} frame */
  const contentOf = (frame) => post.find(":scope > *", frame);

  /** @param {Frame} frame */
  function show(frame) {
    const [pages, content] = [post.required(frame.pages), contentOf(frame)];
    frame.page = (frame.page ?? 0) % pages.length;
    const [{ top, head, headTop = 0 }, next] = pages.slice(frame.page);
    const from = top - (head?.offsetHeight ?? 0);
    if (head) head.style.transform = `translateY(${from - headTop}px)`;
    const below = next ? `calc(100% - ${next.top}px)` : "-1rem";
    content.style.transform = from ? `translateY(${-from}px)` : "";
    content.style.clipPath = pages.length > 1 ? `inset(${from}px -1rem ${below})` : "";
    const folio = post.required(frame.parentElement).querySelector(".folio");
    post.setText(folio, pages.length > 1 ? `${frame.page + 1}/${pages.length}` : "");
  }

  /** @returns {Frame[]} */
  const frames = () => [...document.querySelectorAll("[data-pager]")];

  function measure() {
    measuring = null;
    for (const frame of frames()) {
      frame.pages = paginate(contentOf(frame), frame.clientHeight);
      // A new log line is shown at once, whichever page the log was on.
      const newest = frame.querySelector(".log-panel li");
      if (newest !== frame.newest)
        Object.assign(frame, { newest, page: 0, shownAt: performance.now() });
    }
    frames().forEach(show);
  }

  /** @param {(frame: Frame) => boolean} read */
  function turn(read = () => true) {
    for (const frame of frames().filter(read)) {
      Object.assign(frame, { page: (frame.page ?? 0) + 1, shownAt: performance.now() });
    }
    measure();
  }

  function start() {
    const soon = () => (measuring ??= requestAnimationFrame(measure));
    /** @param {Frame} frame */
    const read = ({ shownAt = Infinity }) => performance.now() - shownAt >= PAGE_MS;
    post.on("drawn", soon);
    post.on("link", soon); // The banner about the link takes room from the panels.
    addEventListener("resize", soon);
    setInterval(() => frames().some(read) && turn(read), 1000);
  }

  post.pager = { start, turn };
})();
