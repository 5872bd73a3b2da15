// The `post` namespace, to which each script in assets/scripts adds its own part.

/** The events that scripts send one another, each with what it carries. */
interface PostEvents {
  /** The screen now shows a later event of the log. */
  advanced: void;
  /** An editor has closed, so the stored drafts may have changed. */
  drafts: void;
  /** Regions have been redrawn. */
  drawn: void;
  /** The map's cases and places have been fetched. */
  layers: void;
  link: LinkState;
  /** Sound has become possible, for the first time or again. */
  sound: void;
  /** An entry has been stored, or one has been removed. */
  outbox: Entry | null;
  /** Another page is in view. */
  page: void;
  /** This device's copy of the register of people has changed. */
  people: void;
  /** Regions are about to be redrawn. */
  shifting: void;
  theme: void;
}

/** A toll's reported figures, by name. */
type Figures = Record<string, number>;

/** The EOC's figures as a device's user last saw them. */
interface SeenFigures {
  /** When all of them were last marked as seen. */
  at: number;
  /** Those of the city and of each station. */
  scopes: Record<string, { at: number; figures: Figures }>;
}

/** What `localStorage` holds under each key. */
interface DeviceValues {
  name: string;
  theme: string;
  "wall-theme": string;
  [key: `alarm:${string}`]: true;
  [key: `draft:${string}`]: Typed;
  [key: `journal:${string}`]: Entry;
  [key: `journal-last:${string}`]: string;
  [key: `outbox:${string}`]: Entry;
  [key: `seat:${string}`]: string;
  [key: `seen-figures:${string}`]: SeenFigures;
  [key: `triage:${string}`]: TriageMemory;
  [key: `unsent-name:${string}`]: { name: string; before: string };
}

/** What `sessionStorage` holds under each key. */
interface TabValues {
  sound: true;
  "open-editor": OpenAction;
  [key: `draft:${string}`]: MapDraft;
  [key: `layers:${string}`]: Record<string, boolean>;
  [key: `view:${string}`]: { centre: L.LatLngLiteral; zoom: number };
}

/** The line box's draft is plain text, although its key starts like an editor's. */
type Stored<Area, K extends keyof Area> = K extends `draft:${string}:line-box` ? string : Area[K];

interface JsonStorage<Area> {
  read<K extends keyof Area & string>(key: K): Stored<Area, K> | null;
  /** Null removes the key. Returns false if the storage is full or switched off. */
  write<K extends keyof Area & string>(key: K, value: Stored<Area, K> | null): boolean;
  keys<P extends string>(prefix: P): `${P}${string}`[];
}

type Child = Node | string | Falsy;

/** An element that remembers what it was last drawn from, so that it is not redrawn needlessly. */
type Redrawn = HTMLElement & { shown?: string };

interface Post {
  // page/base.js
  on<N extends keyof PostEvents>(name: N, listener: (detail: PostEvents[N]) => void): () => void;
  emit<N extends keyof PostEvents>(
    name: N,
    ...detail: PostEvents[N] extends void ? [] : [PostEvents[N]]
  ): void;
  isWall(): boolean;
  say(word: string, filling?: string | number): string;
  required<T>(value: T | null | undefined, what?: string): T;
  find<S extends string>(selector: S, within?: ParentNode): Selected<S>;
  command(type: string): CommandSpec;
  element<T extends Tag>(
    tag: T,
    properties?: Partial<HTMLElementTagNameMap[T]>,
    ...children: Child[]
  ): HTMLElementTagNameMap[T];
  button(
    label: string,
    onclick: (event: MouseEvent) => void,
    className?: string,
  ): HTMLButtonElement;
  actionButton(label: string, action: Action, className?: string): HTMLButtonElement;
  chooseFiles(then: (files: File[]) => unknown, properties?: Partial<HTMLInputElement>): void;
  redraw(node: Redrawn, facts: unknown, children: () => Child[]): void;
  setText(node: Node | null, text: string): void;
  storage: JsonStorage<DeviceValues>;
  tabStorage: JsonStorage<TabValues>;
  composing(event: KeyboardEvent): boolean;
  answerOf<T = unknown>(reply: Response | null): Promise<T | null>;
  ask(
    store: "access-request" | "log-query" | "lookup" | "past-moment" | "search-query",
    data: object | null,
  ): void;

  // The rest of page/
  settings: Settings;
  start(settings: Settings): void;
  switchTheme(): void;
  act(action: Action, button?: HTMLElement): Promise<unknown>;
  needsLink(): boolean;
  alert(text: string): Promise<boolean>;
  confirm(text: string): Promise<boolean>;
  prompt(text: string, value: string): Promise<string | null>;
  glow(node: (HTMLElement & { glowing?: Timer }) | null): void;
  clock: {
    start(): void;
    hear(serverTime: number): boolean;
    warn(report?: ClockReport): void;
    now(): number;
    roc(time: number): string;
    tick(): void;
  };
  sound: {
    start(): void;
    chime(notes: number): void;
    siren(wailing: boolean): void;
    test(): void;
  };
  holder: { start(): void; ask(offer?: string): Promise<unknown> };
  seat: { start(): void; hold(seat: string): void };
  changes: { start(): void; markSeen(scope: string): void };
  link: Link;
  names: { plain(text: string): string; key(text: string): string };
  navigation: {
    start(): void;
    /** Returns whether the page has an element for `spot`. */
    go(page: string, spot?: string, press?: boolean): boolean;
    /** Opens the form that was last in view, or else `first`. */
    goToForms(first: string): void;
    base(): string;
  };
  searchBox: { start(): void; open(): void };
  closed: { start(): void; refusal(action: Action): string | null };
  regions: Regions;

  // entry/
  arrival: { start(): void; describe(entry: Entry, node: HTMLElement): void };
  chips: Chips;
  controls: {
    labelled(spec: FieldSpec, inRow?: boolean): Field;
    linked(register: string): Choice[];
    plain(text: string): string;
  };
  Editor: EditorClass;
  editor: EditorPlaces;
  editorFields(action: OpenAction): Field[];
  journal: Journal;
  lineBox: { start(): void };
  membersControl(): Control;
  outbox: Outbox;
  picksFor(list: string, typed?: string): string[];
  runs: Runs;
  toast: Toast;
  tray: Tray;
  undo: Undo;

  // panels/
  alarm: { start(): void };
  files: {
    download(path: string, button?: HTMLElement): Promise<void>;
    copy(button: HTMLElement): void;
    openArchive(button: HTMLElement): void;
    loadScenario(query: string): void;
    takeIn(action: Actions["file"], button: HTMLElement): void;
    purge(warning: string): Promise<void>;
  };
  imports: { open(action: Actions["import"]): void };
  lists: {
    start(): void;
    slidUnder(tap: MouseEvent, data: Values): boolean;
    targetsOf(data: Values): Value[];
  };
  pager: { start(): void; turn(): void };
  past: { start(): void; wind(minutes: number): void; draw(answer: PastScreen | null): void };
  pictureStore: {
    /** Resolves to false if the picture is held only in this page's memory for now. */
    put(key: string, bytes: ArrayBuffer): Promise<boolean>;
    get(key: string): Promise<ArrayBuffer | undefined>;
    tidy(wanted: (key: string) => boolean): Promise<void>;
  };
  pictures: {
    start(): void;
    choose(action: UploadAction): void;
    bytesOf(key: string): Promise<ArrayBuffer | undefined>;
    show(action: Actions["photo"]): void;
    /** Deletes these sent pictures now, instead of at the next sweep. */
    forget(sent: (string | undefined)[]): Promise<void>;
  };
  search: { start(): void; turnTo(page: number): void };

  // map/
  mapFiles: { choose(action: Actions["mapFile"]): void };
  draft: MapDrafts;
  geo: Geo;
  ground: { add(map: PostMap): void };
  labels: { watch(map: PostMap): void };
  layers: {
    add(map: PostMap): void;
    toggle(layer: string, button: HTMLElement): void;
    dots(): Dots;
    /** Shows the points of a kept screen, until the server sends the present ones. */
    restore(kept: Dots): void;
  };
  map: MapViews;
  streets: { draw(canvas: MapCanvas, again: () => void): L.Bounds[] | null };
  tools: Record<ToolName, Tool>;
}
