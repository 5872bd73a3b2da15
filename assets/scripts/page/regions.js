// The browser side of layouts/kit/components.py. A region keeps its parts outside Dash's store,
// so a push re-renders those parts and no other component is woken.
(() => {
  const post = (window.post ??= {});
  const EMPTY = { order: [], parts: new Map() };
  const regions = new Map();
  const watchers = new Map();
  const fresh = new WeakSet(); // trees that came by a push, and so glow when drawn

  function update(name, change, whole) {
    if (change === null) return regions.delete(name);
    const before = regions.get(name);
    const sent = new Map(Object.entries(change.parts ?? {}));
    const order = change.order ?? before.order;
    const parts = new Map();
    for (const key of order) {
      const [old, tree] = [before?.parts.get(key), sent.get(key)];
      const same = !tree || (whole && old && JSON.stringify(old) === JSON.stringify(tree));
      parts.set(key, same ? old : tree);
      if (!same && before && !name.startsWith("past/")) fresh.add(tree);
    }
    regions.set(name, { order, parts });
  }

  const opened = new Set(); // pages whose regions are drawn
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
    applyPast: (patch) => post.regions.apply({ ...patch }, true, true),
    apply(patch, whole = false, past = false) {
      if (Object.keys(patch).length) post.emit("shifting");
      // A whole screen replaces the live regions, or else those of the time slider.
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

  function draw(node, extra, slots) {
    if (!Array.isArray(node)) return node;
    const [element, props, ...children] = node;
    if (slots?.has(props.id)) return slots.get(props.id);
    const [namespace, type] = element.split(".");
    const drawn = children.map((child) => draw(child, null, slots));
    if ("data-page" in props)
      return h(element, props, h(Page, { name: props["data-page"] }, ...drawn));
    if (!type) return h(element, { ...props, ...extra }, ...drawn);
    if (namespace === "command_post") return h(window.command_post[type], props);
    const setProps = ({ clickData }) =>
      props.id && clickData && post.map.tappedShape(props.id, clickData);
    const component = h(window[namespace][type], { ...props, setProps }, ...drawn);
    const insideMap = namespace === "dash_leaflet" && type !== "MapContainer";
    return insideMap ? component : h(OnceSeen, { chart: type === "Graph" }, component);
  }

  let polyfills = null;
  const loadPolyfills = () =>
    (polyfills ??= new Promise((onload, onerror) => {
      const src = document.querySelector("[data-polyfills]").dataset.polyfills;
      document.head.append(post.element("script", { src, onload, onerror }));
    }).catch((error) => {
      polyfills = null;
      throw error;
    }));

  // Holds back another library's component, and so its download, until it is on the screen.
  // If the download fails, the rest of the page stays up.
  class OnceSeen extends React.Component {
    state = { seen: false, failed: false };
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
      this.observer.observe(this.box.current);
    }
    componentWillUnmount() {
      this.observer.disconnect();
    }
    render() {
      const content = this.state.failed ? post.say("needsLink") : this.props.children;
      return h("div", { ref: this.box }, this.state.seen ? content : null);
    }
  }

  const Part = React.memo(({ tree }) => {
    const ref = React.useRef();
    React.useEffect(() => {
      if (fresh.delete(tree)) post.glow(ref.current);
    }, [tree]);
    return draw(tree, { ref });
  });

  post.glow = (node) => {
    if (!node?.offsetParent) return;
    node.dataset.glow = "";
    clearTimeout(node.glowing);
    node.glowing = setTimeout(() => delete node.dataset.glow, 2500);
  };

  function useWatched(name, read) {
    const watch = React.useCallback(
      (wake) => {
        if (!watchers.has(name)) watchers.set(name, new Set());
        watchers.get(name).add(wake);
        return () => watchers.get(name).delete(wake);
      },
      [name],
    );
    return React.useSyncExternalStore(watch, read);
  }

  function Page({ name, children }) {
    return h(
      Open.Provider,
      { value: useWatched(`page:${name}`, () => opened.has(name)) },
      children,
    );
  }

  function Drawing({ tree, slots, children }) {
    const filled = React.Children.toArray(children);
    const draft = () => draw(tree, null, new Map(slots.map((id, index) => [id, filled[index]])));
    return React.useMemo(draft, []);
  }

  function Region({ name, tag, className }) {
    const open = React.useContext(Open);
    const { order, parts } = useWatched(name, () => (open && regions.get(name)) || EMPTY);
    const children = order.map((key) => h(Part, { key, tree: parts.get(key) }));
    return tag ? h(tag, { className: className || undefined }, children) : children;
  }

  const Input = ({ setProps, componentPath, dashRenderType, children, ...props }) =>
    h("input", props);

  function Boot({ settings }) {
    React.useEffect(() => void setTimeout(() => post.start(settings)), []);
    return null;
  }

  window.command_post = { Drawing, Region, Input, Boot };
})();
