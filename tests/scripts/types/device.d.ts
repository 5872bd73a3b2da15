// The scripts in assets/scripts/device/.

/** What a kept page carries in its own text. */
interface KeptPage {
  /** Ties the page to its screen. */
  stamp: string;
  /** The server's answers to Dash's opening requests. */
  answers: Record<string, string>;
}

interface KeptScreen {
  seq: number;
  version?: string;
  /** The server's time when it was last heard, in milliseconds. */
  heard: number;
  /** The server's time less the device's. */
  offset: number;
  patch: Patch;
  dots?: Dots;
}

interface DeviceValues {
  "kept-device": string;
  /** The device whose token is still to be ended. */
  "signing-out": string;
}

interface Actions {
  signOut: { signOut: true };
  scanTag: { scanTag: true };
}

interface Settings {
  /** On the pages for joining and trusting, the https address of this host, if it has one. */
  secure?: string;
}

interface Window {
  BarcodeDetector?: new () => { detect(video: HTMLVideoElement): Promise<{ rawValue: string }[]> };
}

interface Post {
  awake: { start(): void };
  forgetting: {
    start(): void;
    purged(): Promise<void>;
    review(): Promise<void>;
    signOut(): Promise<void>;
  };
  kept: {
    /** Whether this page came from the device, and not from the server. */
    opened: boolean;
    start(): Promise<void>;
    /** Loads the page again, preferring the server's copy or the device's. */
    reopen(from: "server" | "device"): void;
    present(settings: Settings): Settings;
    /** Deletes what is kept of one incident, or of all. */
    forget(incident?: string): Promise<void>;
    screen(): KeptScreen | null;
    incidents(): Promise<string[]>;
  };
  position: { button(found: (point: Point) => void): HTMLButtonElement | null };
  scanner: { scan(longest: number): Promise<string | null> };
  trust: { start(): Promise<void> };
}
