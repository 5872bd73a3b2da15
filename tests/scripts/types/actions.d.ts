// What a button can ask for. layouts/kit/actions.py writes an action into its `data-action`.

type LabelledAction = [label: string, action: Action];

/** Opens the editor of a command. */
interface OpenAction {
  open: string;
  /** Values that are fixed, and so have no field in the editor. */
  data?: Values;
  /** Values that the fields start with. */
  values?: Values;
  seen?: Values;
  subject?: string;
  title?: string;
  note?: string;
  warning?: string;
  /** The label of the button that saves. */
  verb?: string;
  /** The fields to show, if not all. */
  only?: string[];
  /** The fields to put first, in this order. */
  leading?: string[];
  /** The fields that start with what this device last sent in them. */
  repeating?: string[];
  /** The fields that this editor insists on, although a program may leave them out. */
  required?: string[];
  focus?: string;
  /** Buttons beside the one that saves. */
  also?: LabelledAction[];
  /** What to do once the entry has been sent. */
  after?: Action;
  /** The options to offer, if not all. */
  offering?: string[];
  /** The options to offer in single fields, by the field's name. */
  options?: Record<string, string[]>;
  lists?: Record<string, string>;
  chips?: Record<string, string[]>;
  /** Keeps apart the drafts of several things that one button adds. */
  slot?: string;
  /** The person who has to sign. */
  signer?: string;
  /** A field that starts with the name of whoever is using the device. */
  ownName?: string;
  /** Whether the editor records something that happened earlier. */
  late?: boolean;
  unfolded?: boolean;
  /** Whether an edit is sent even when nothing has changed. */
  always?: boolean;
  /** Whether an edit sends every field, and not only the changed ones. */
  whole?: boolean;
}

/** Queues a command with one tap. */
interface SendAction {
  send: string;
  data: Values;
  seen?: Values;
  subject?: string;
  /** A crew's time limit, for the countdown that is shown while the entry waits. */
  minutes?: number;
  until?: number;
  /** Whether the command is sent unannounced, and only while the link is up. */
  quiet?: boolean;
}

interface DrawAction {
  draw: ToolName;
  editor: OpenAction;
  /** The saved shape that is being changed. */
  key?: string;
  /** Whether the editor opens once the shape is done. */
  ask?: boolean;
}

interface UploadAction {
  upload: string;
  data?: Values;
  subject?: string;
  plan?: boolean;
}

/** Every kind of action, under the key that marks it. */
interface Actions {
  open: OpenAction;
  send: SendAction;
  /** `otherwise` is carried out if the page does not hold the spot. */
  /** With `press`, the first button at the spot is pressed too. */
  go: { go: string; spot?: string; press?: boolean; otherwise?: Action };
  forms: { forms: string };
  searchBox: { searchBox: true };
  look: { look: Lookup };
  page: { page: number };
  revoke: { revoke: string };
  draw: DrawAction;
  select: { select: string; seek?: boolean };
  zoom: { zoom: number };
  upload: UploadAction;
  photo: { photo: string; caption: string; also?: LabelledAction[] };
  dialog: { dialog: string };
  download: { download: string };
  copy: { copy: true };
  archive: { archive: true };
  purge: { purge: string };
  import: { import: string; title: string; note?: string };
  mapFile: { mapFile: string; words: Record<string, string> };
  scenario: { scenario: string };
  file: { file: string; accept: string };
  layer: { layer: string };
  wind: { wind: number };
  tray: { tray: true };
  menu: { menu: true };
  close: { close: true };
  hold: { hold: string };
  rename: { rename: true };
  /** The scope whose figures have been seen, or a blank for all of them. */
  figuresSeen: { figuresSeen: string };
  theme: { theme: true };
  sound: { sound: true };
  wall: { wall: string };
  print: { print: true };
  visit: { visit: string };
  lang: { lang: Lang };
}

type Action = Actions[keyof Actions] & {
  /** A question to ask first. If `confirmBefore` is given, it is asked only until that time. */
  confirm?: string;
  confirmBefore?: number;
  /** The command that a button leads to, if the action itself does not name one. */
  starts?: string;
  /** A page to go to first. */
  landing?: string;
  /** Whether to close the dialog that holds the button. */
  dismiss?: boolean;
};

type ActionHandler<A> = (action: A, button?: HTMLElement) => unknown;

/** A question for the look-up dialog. It is a search if it has `find`. */
type Lookup = { find?: string } & Record<string, unknown>;
