// What the server pushes to a screen. dashboard/fan_out.py sends it.

type LinkState = "connecting" | "live" | "stale" | "revoked";

/** A whole screen, a change to one, or a heartbeat. */
interface Push {
  /** The number of the event that a change starts from. */
  from?: number;
  /** The number of the last event that the screen now shows. */
  to: number;
  /** Counts the changes to the screen, since time alone also changes it. */
  revision: number;
  version: string;
  /** The server's time, in milliseconds. */
  now: number;
  clock?: ClockReport;
  build?: string;
  /** The device that the server takes this browser for. */
  device?: string;
  patch?: Patch;
}

/** What the server finds wrong with the laptop's clock. */
interface ClockReport {
  problems?: string[];
  behind?: boolean;
}

/** The changes to regions, by name. Null removes a region. */
type Patch = Record<string, RegionChange | null>;

interface RegionChange {
  /** The keys of the region's parts, if they have changed. */
  order?: string[];
  /** The parts that were redrawn, by key. */
  parts?: Record<string, Tree | undefined>;
}

/** A drawing. Its element is an HTML tag, or a component named as `namespace.Type`. */
type Tree = [element: string, props: TreeProps, ...children: TreeChild[]];
type TreeChild = Tree | string | number | null;
type TreeProps = { id?: string; "data-page"?: string } & Record<string, unknown>;

/** The screen as it was at the time on the slider. */
interface PastScreen {
  at: number;
  iso: string;
  patch: Patch;
}

/** An alarm in force, which is in a banner's `data-alarm`. */
interface Alarm {
  id: string;
  kind: string;
  order: string;
  instruction: string;
  message: string;
  given: string;
  /** The device that gave the order. */
  device: string;
  /** Whether walls have been told to stop sounding. */
  hushed: boolean;
}

interface Link {
  state: LinkState;
  seq: number;
  version?: string;
  /** The server's time in its last message. */
  heard: number;
  everLive: boolean;
  start(): void;
}

interface Regions {
  open(page: string): void;
  apply(patch: Patch, whole?: boolean, past?: boolean): void;
  parts(name: string): Tree[];
  /** Returns the live screen, as a patch that draws it from nothing. */
  whole(): Patch;
  applyPast(patch: Patch): void;
}
