// The browser side of layouts/kit/components.py. A region is an area of the page that the server
// redraws part by part. Its parts are kept outside Dash's store, so that a push renders only those
// parts and no other component.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  /** @typedef {{ order: string[], parts: Map<string, Tree | undefined> }} RegionParts */
  /** @type {RegionParts} */
  const EMPTY = { order: [], parts: new Map() };
  /** @type {Map<string, RegionParts>} */
  const regions = new Map();
  /** @type {Map<string, Set<() => void>>} */
  const watchers = new Map();
  // These trees came in a push, so they glow when they are drawn.
  /** @type {WeakSet<Tree>} */
  const fresh = new WeakSet();

  /** @type {(name: string, change: RegionChange | null, whole: boolean) => void} */
  function update(name, change, whole) {
    if (change === null) return void regions.delete(name);
    const before = regions.get(name);
    const sent = new Map(Object.entries(change.parts ?? {}));
    const order = change.order ?? post.required(before).order;
    /** @type {RegionParts["parts"]} */
    const parts = new Map();
    for (const key of order) {
      const [old, tree] = [before?.parts.get(key), sent.get(key)];
      const same = !tree || (whole && old && JSON.stringify(old) === JSON.stringify(tree));
      parts.set(key, same ? old : tree);
      if (!same && before && !name.startsWith("past/")) fresh.add(tree);
    }
    regions.set(name, { order, parts });
  }

  /** @type {Set<string>} */
  const opened = new Set();
  /** @param {string[]} names */
  const wakeAll = (names) =>
    ReactDOM.flushSync(() =>
      names.forEach((name) => watchers.get(name)?.forEach((wake) => wake())),
    );

  post.regions = {
    // A page's regions are kept current from the start, but drawn only once it has been opened.
    open(page) {
      if (opened.has(page)) return;
      opened.add(page);
      wakeAll([`page:${page}`]);
      post.emit("drawn");
    },
    parts: (name) => [...(regions.get(name) ?? EMPTY).parts.values()].filter(Boolean),
    whole() {
      const live = [...regions].filter(([name]) => !name.startsWith("past/"));
      return Object.fromEntries(
        live.map(([name, { order, parts }]) => [name, { order, parts: Object.fromEntries(parts) }]),
      );
    },
    applyPast: (patch) => post.regions.apply({ ...patch }, true, true),
    apply(patch, whole = false, past = false) {
      if (Object.keys(patch).length) post.emit("shifting");
      // A whole screen removes the regions that it does not name. The live regions and those of the
      // time slider are separate screens.
      for (const name of whole ? regions.keys() : []) {
        if (name.startsWith("past/") === past) patch[name] ??= null;
      }
      for (const [name, change] of Object.entries(patch)) update(name, change, whole);
      wakeAll(Object.keys(patch));
      post.emit("drawn");
    },
  };

  // The plain pages load this file without React.
  if (!window.React) return;
  const h = React.createElement;

  const Open = React.createContext(true);

  /** @typedef {Map<string | undefined, React.ReactNode>} Slots */

  // Scripts fill empty elements that they find by a data attribute. React knows nothing of that
  // content, so the key stops it from reusing such an element for a sibling that takes its place.
  /** @type {(node: TreeChild, index: number) => object | null} */
  function keyOf(node, index) {
    if (!Array.isArray(node) || node.length > 2) return null;
    const found = Object.keys(node[1]).find((name) => name.startsWith("data-"));
    return found ? { key: `${index} ${found}` } : null;
  }

  /** @type {(node: TreeChild, extra: object | null, slots?: Slots) => React.ReactNode} */
  function draw(node, extra, slots) {
    if (!Array.isArray(node)) return node;
    const [element, props, ...children] = node;
    if (slots?.has(props.id)) return slots.get(props.id);
    const [namespace, type] = element.split(".");
    const drawn = children.map((child, index) => draw(child, keyOf(child, index), slots));
    if (props["data-page"] !== undefined)
      return h(element, props, h(Page, { name: props["data-page"] }, ...drawn));
    if (!type) return h(element, { ...props, ...extra }, ...drawn);
    if (namespace === "command_post") return h(window.command_post[type], props);
    /** @param {{ clickData?: { latlng: L.LatLngLiteral } }} changed */
    const setProps = ({ clickData }) =>
      props.id && clickData && post.map.tappedShape(props.id, clickData);
    // Each of Dash's component libraries puts itself on `window` under its own name.
    /** @type {Record<string, React.ElementType>} */
    const library = Reflect.get(window, namespace);
    const component = h(library[type], { ...props, setProps }, ...drawn);
    const insideMap = namespace === "dash_leaflet" && type !== "MapContainer";
    return insideMap ? component : h(OnceSeen, { chart: type === "Graph" }, component);
  }

  /** @type {Promise<unknown> | null} */
  let polyfills = null;
  const loadPolyfills = () =>
    (polyfills ??= new Promise((onload, onerror) => {
      const src = post.find("[data-polyfills]").dataset.polyfills;
      document.head.append(post.element("script", { src, onload, onerror }));
    }).catch((error) => {
      polyfills = null;
      throw error;
    }));

  // Holds back another library's component until it is on the screen, so that the library is
  // downloaded only when it is needed. If the download fails, the rest of the page stays up.
  /** @extends {React.Component<React.PropsWithChildren<{ chart: boolean }>>} */
  class OnceSeen extends React.Component {
    state = { seen: false, failed: false };
    /** @type {React.RefObject<HTMLDivElement>} */
    box = React.createRef();
    static getDerivedStateFromError = () => ({ failed: true });
    componentDidMount() {
      this.observer = new IntersectionObserver((entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        if (!this.props.chart) return this.setState({ seen: true });
        loadPolyfills().then(
          () => this.setState({ seen: true, failed: false }),
          () => this.setState({ seen: true, failed: true }),
        );
      });
      this.observer.observe(post.required(this.box.current));
    }
    componentWillUnmount() {
      this.observer?.disconnect();
    }
    render() {
      const content = this.state.failed ? post.say("needsLink") : this.props.children;
      return h("div", { ref: this.box }, this.state.seen ? content : null);
    }
  }

  const Part = React.memo((/** @type {{ tree: Tree | null }} */ { tree }) => {
    /** @type {React.RefObject<HTMLElement>} */
    const ref = React.useRef(null);
    React.useEffect(() => {
      if (tree && fresh.delete(tree)) post.glow(ref.current);
    }, [tree]);
    return draw(tree, { ref });
  });

  post.glow = (node) => {
    if (!node?.offsetParent) return;
    node.dataset.glow = "";
    clearTimeout(node.glowing);
    node.glowing = setTimeout(() => delete node.dataset.glow, 2500);
  };

  /** @type {<T>(name: string, read: () => T) => T} */
  function useWatched(name, read) {
    const watch = React.useCallback(
      (/** @type {() => void} */ wake) => {
        if (!watchers.has(name)) watchers.set(name, new Set());
        watchers.get(name)?.add(wake);
        return () => watchers.get(name)?.delete(wake);
      },
      [name],
    );
    return React.useSyncExternalStore(watch, read);
  }

  /** @param {React.PropsWithChildren<{ name: string }>} props */
  function Page({ name, children }) {
    return h(
      Open.Provider,
      { value: useWatched(`page:${name}`, () => opened.has(name)) },
      children,
    );
  }

  /** @param {React.PropsWithChildren<{ tree: Tree, slots: string[] }>} props */
  function Drawing({ tree, slots, children }) {
    const filled = React.Children.toArray(children);
    const draft = () => draw(tree, null, new Map(slots.map((id, index) => [id, filled[index]])));
    return React.useMemo(draft, []);
  }

  /** @param {{ name: string, tag?: string, className?: string }} props */
  function Region({ name, tag, className }) {
    const open = React.useContext(Open);
    const { order, parts } = useWatched(name, () => (open && regions.get(name)) || EMPTY);
    const children = order.map((key) => h(Part, { key, tree: parts.get(key) ?? null }));
    return tag ? h(tag, { className: className || undefined }, children) : children;
  }

  /** @param {Record<string, unknown>} props */
  const Input = ({ setProps, componentPath, dashRenderType, children, ...props }) =>
    h("input", props);

  /** @param {{ settings: Settings }} props */
  function Boot({ settings }) {
    React.useEffect(() => void setTimeout(() => post.start(settings)), []);
    return null;
  }

  window.command_post = { Drawing, Region, Input, Boot };
})();
