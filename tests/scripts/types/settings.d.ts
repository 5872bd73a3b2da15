// What the server tells a page as it loads. layouts/pages/settings.py writes most of it.

type Lang = "zh" | "en";

interface Settings {
  lang: Lang;
  /** The server's time, in milliseconds. */
  now: number;
  /** The commands that this viewer may send, by type. */
  commands: Partial<Record<string, CommandSpec>>;
  longestName: number;
  /** The standard suggestions of each list. */
  picks: Record<string, string[]>;
  words: Record<string, string>;
  incident?: string;
  /** The invitation code with which an arriving team's page signs its requests. */
  bearer?: string;
  name?: string;
  device?: string;
  /** A digest of the code that drew the page. A page reloads when the server's differs. */
  build?: string;
  basemap?: TileSource | null;
  online?: TileSource | null;
}

interface CommandSpec {
  title: string;
  /** Whether the command changes an existing entry, and so sends only the changed fields. */
  edits: boolean;
  /** Whether the command is a signature. */
  signs: boolean;
  fields: FieldSpec[];
  /** The fields that only a late entry needs. */
  late: string[];
  /** The fields that are under "More fields". */
  folded: string[];
  /** The fields that Save and next keeps, if the editor has that button. */
  kept: string[] | null;
  /** If a tap can be undone, the fields that it may set. An empty list allows any. */
  undoable: string[] | null;
}

type Choice = [value: string, label: string];

/** One field of an editor. The optional members belong to particular kinds of control. */
interface FieldSpec {
  name: string;
  control:
    | "line"
    | "prose"
    | "count"
    | "measure"
    | "number"
    | "moment"
    | "choice"
    | "ticks"
    | "flag"
    | "rows"
    | "link"
    | "links"
    | "members";
  label: string;
  hint: string;
  required: boolean;
  initial: Value;
  picks?: string;
  phone?: boolean;
  /** Whether a time is expected to be in the future. */
  ahead?: boolean;
  /** The field whose time this one soon follows. */
  after?: string;
  options?: Choice[];
  /** Headings for a long list of options, each with the values that go under it. */
  groups?: [heading: string, values: string[]][];
  blank?: string;
  /** Another field of the same row. Retyping that field clears this one. */
  follows?: string;
  /** The field whose value decides which options are offered. `parents` has each one's value. */
  within?: string;
  parents?: Record<string, string | null>;
  /** The register that a link points to, and how many entries it needs before it is asked. */
  to?: string;
  fewest?: number;
  columns?: FieldSpec[];
  chips?: string[];
}

interface TileSource {
  url: string;
  minZoom?: number;
  maxZoom: number;
  attribution?: string;
  vector?: boolean;
  middle?: Point | null;
}
