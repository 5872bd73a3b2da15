// Entries on their way to the server, and the editors that they are typed into.

type Value = string | number | boolean | null | undefined | Value[] | Values;
/** A command's values by field name. Only the server knows which fields a command has. */
type Values = { [field: string]: Value };

/** What has been typed into an editor, and what those fields held before. */
interface Typed {
  values: Values;
  seen: Values;
}

/** A command as it is handed to the outbox. */
interface Command {
  type: string;
  data: Values;
  /** The values that the sender saw, from which the server detects a clash. */
  seen?: Values;
  subject?: string;
  /** With `typed`, this reopens the editor if the entry is refused. */
  action?: OpenAction;
  typed?: Typed;
  /** The language of the words in `action`. */
  lang?: Lang;
  /** When it was first saved on the device, in ISO 8601. */
  at?: string;
  /** When it was queued again after a restore, by the device's clock. */
  resent?: number;
  minutes?: number;
  /** When a crew was due out, in milliseconds, for showing its clock if it is put back inside. */
  until?: number;
  /** The tap that an undo takes back, so that the screen can show the outcome while it waits. */
  undoes?: Command;
  /** The row that an undo is about, which is marked while the undo waits. */
  spot?: Value;
  /** A picture that waits in IndexedDB. */
  file?: { key: string; plan?: boolean };
  /** The outline that the map shows until the saved shape arrives. */
  sketch?: { tool: ToolName; shape: Shape };
}

type EntryState = "waiting" | "saved" | "refused";

/** A command in the outbox or the journal. It is stored, so later versions must still read it. */
interface Entry extends Command {
  id: string;
  order: number;
  at: string;
  by: Value;
  incident?: string;
  bearer?: string;
  /** The version of the incident that was on the screen, if the command names a number. */
  saw?: string;
  state: EntryState;
  error: Refusal | null;
  /** The number of the event that it became. */
  seq?: number;
  /** The id of the incident that it opened. */
  opened?: string;
  /** What the desk has made of an arriving team's check-in. state/arrivals.py writes it. */
  outcome?: {
    state: "waiting" | "confirmed" | "rejected";
    standby: string;
    channel?: string;
    stale?: boolean;
  };
}

/** The server's reason for refusing a request. dashboard/errors.py writes it. */
interface Refusal {
  message: string;
  field?: string;
  offers?: { label: string; data: Values }[];
  clashes?: Clash[];
  languages?: Record<Lang, Refusal>;
  /** Whether the entry has been retyped since it was refused. */
  outdated?: boolean;
}

/** A field that somebody else changed while this device was editing it. */
interface Clash {
  field: string;
  label: string;
  theirs: string;
  yours: string;
  current: Value;
  by: string;
}

/** The body of a reply, which is either what was asked for or a refusal. */
type Answer<T> =
  (T & { error?: undefined }) | ({ error: Refusal } & { [K in keyof T]?: undefined });

interface Outbox {
  start(): void;
  add(command: Command, replaces?: Entry | null): Entry | null;
  store(entry: Entry): boolean;
  pump(): void;
  retype(id: string, typed: Typed): void;
  all(): Entry[];
  remove(id: string): void;
  unseen(type?: string): Entry[];
  newId(): string;
}

interface Journal {
  givingWayTo(write: () => boolean): boolean;
  keep(entry: Entry): void;
  last(incident?: string): string | null;
  check(incident?: string): Promise<void>;
  resend(incident?: string): Promise<void>;
  clear(incident?: string): void;
  byNumber(command: Command): boolean;
}

interface Tray {
  start(): void;
  open(): void;
  draw(): void;
  queue(command: Command, replaces?: Entry | null): Entry | null;
  refusal(entry: Entry, resent?: (again: Entry | null) => void): HTMLElement;
  toast(text: string, state?: EntryState | ""): void;
  stateOf(entry: Entry): string;
  summary(entry: Entry): string;
}

interface Toast {
  start(): void;
  show(text: string, state?: EntryState | "", about?: Entry): void;
  rest(): void;
}

interface Undo {
  offered(entry: Entry): boolean;
  asked(entry: Entry): boolean;
  needless(entry: Entry): boolean;
  ask(entry: Entry): void;
  settle(entry: Entry): void;
}

interface Chips {
  row(...buttons: HTMLElement[]): HTMLElement;
  fill(row: HTMLElement, buttons: HTMLElement[], steady?: boolean): void;
  chip(label: string, act: () => void): HTMLButtonElement;
  fitAll(within: HTMLElement): void;
}

/** A run is the ids of the entries that Save and next has sent one after another. */
interface Runs {
  of(action: OpenAction, opening: EditorOpening): string[] | null;
  next(action: OpenAction, fields: Field[], run: string[]): void;
  progress(run: string[]): HTMLElement;
}

/** The part of a field that holds its value. */
interface Control<V extends Value = Value> {
  node: HTMLElement;
  input?: HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;
  /** Whether the editor leaves the field out, because there is nothing to choose between. */
  absent?: boolean;
  get(): V;
  set(value: V): void;
  /** Brings the suggestions up to date with the editor's values. */
  refresh?: (values: Values) => void;
  /** Finds a cell of a row from the rest of a refusal's field name, such as ["2", "count"]. */
  inner?(path: string[]): Field | undefined;
}

/** A control with its label. */
interface Field extends Control {
  name: string;
  spec: FieldSpec;
  focus(): void;
}

interface EditorOpening {
  /** An outbox entry that is to be put right. */
  refused?: Entry;
  /** Whether a reload interrupted this editor. */
  resuming?: boolean;
  /** The draft's fields that were just given. The others may be left from something else. */
  fresh?: string[];
  /** The entries that Save and next has sent before this one. */
  run?: string[];
}

/** What other scripts may use of an editor. */
interface OpenEditor {
  command: CommandSpec;
  fields: Field[];
  form: HTMLFormElement;
  message: HTMLElement;
  entry: Entry | null;
  heard(entry: Entry): void;
  finish(): void;
}

interface EditorClass {
  new (action: OpenAction, opening: EditorOpening, done: () => void): OpenEditor;
  draftKey(action: OpenAction): `draft:${string}`;
  all: Set<OpenEditor>;
}

interface EditorPlaces {
  start(): void;
  open(action: OpenAction, opening?: EditorOpening): void;
  openWith(action: OpenAction, values: Values): boolean;
  holds(entry: Entry): boolean;
}

interface Post {
  /** Returns the date and time that a field's bare time will mean, or "" if that is not known. */
  dateMeant(spec: FieldSpec, values: Values): string;
}
