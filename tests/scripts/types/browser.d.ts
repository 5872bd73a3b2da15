// Refinements of the browser's own types, and the libraries that Dash loads into the page.

type Falsy = false | 0 | "" | null | undefined;
type Timer = ReturnType<typeof setTimeout>;
type Tag = keyof HTMLElementTagNameMap;

/** The element that a selector finds. A simple selector that starts with a tag has its type. */
type Selected<S extends string> = S extends `${string} ${string}`
  ? HTMLElement
  : S extends Tag
    ? HTMLElementTagNameMap[S]
    : S extends `${infer T extends Tag}#${string}`
      ? HTMLElementTagNameMap[T]
      : S extends `${infer T extends Tag}.${string}`
        ? HTMLElementTagNameMap[T]
        : S extends `${infer T extends Tag}[${string}`
          ? HTMLElementTagNameMap[T]
          : HTMLElement;

// The scripts select HTML elements only, never SVG ones.
interface ParentNode {
  querySelector<S extends string>(selector: S): Selected<S> | null;
  querySelectorAll<S extends string>(selector: S): NodeListOf<Selected<S>>;
}
interface Element {
  closest<S extends string>(selector: S): Selected<S> | null;
}

interface Array<T> {
  filter(predicate: BooleanConstructor): Exclude<T, Falsy>[];
}

// Parsed JSON is `unknown` instead of `any`, unless the code that receives it declares a type.
interface JSON {
  parse<T = unknown>(text: string): T;
}
interface Body {
  json<T = unknown>(): Promise<T>;
}

interface Navigator {
  /** Only Safari has the Audio Session API. */
  audioSession?: { type: string };
}

/** What the socket component reports. A message comes as JSON under `data-` and its name. */
interface SocketProps {
  connected?: boolean;
  "data-screen"?: string;
  "data-push"?: string;
  "data-beat"?: string;
  "data-revoked"?: unknown;
  "data-purged"?: unknown;
  "data-connect_error"?: { message?: string };
}

interface Window {
  post: Post;
  React?: typeof React;
  command_post: Record<string, React.ElementType>;
  dash_clientside: {
    set_props(id: string, props: object): void;
    post: { path(): string; past(answer: PastScreen | null): void };
  };
  dash_socketio?: {
    DashSocketIO: React.ComponentType<{
      options: object;
      eventNames: string[];
      setProps(props: SocketProps): void;
    }>;
  };
}
