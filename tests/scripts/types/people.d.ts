// The roll, the triage pad and the queue, which assets/scripts/people/ draws on the device.

/** A person as layouts/people/store.py sends them. Whatever is blank is left out. */
interface Listed {
  id: string;
  status: string;
  triage?: string;
  tag?: string;
  /** Whether `tag` is only a number that the post made up. */
  untagged?: boolean;
  name?: string;
  /** Their sex, their age and the lists that they are on. */
  about?: string;
  /** What is known of their whereabouts, beyond the status. */
  where?: string;
  site?: string;
  home?: string;
  /** The key that the people of one flat or party share. */
  household?: string;
  /** When they began to wait for transport, in milliseconds. */
  waiting?: number;
  /** The status that they go back to if their mark is taken back. */
  before?: string;
  visiting?: boolean;
  housed?: boolean;
  identified?: boolean;
  released?: boolean;
  /** The fields of their principal listing, and of those merged into it. */
  values?: Values;
  merged?: Values[];
  /** Whether this is a row of a hospital's list that has not been reconciled. */
  unlisted?: boolean;
  /** Whether an entry about them is waiting in this device's outbox. */
  unsent?: boolean;
}

/** What a browser remembers of its triage in one incident. */
interface TriageMemory {
  /** A random name under which this browser holds its series. */
  holder?: string;
  series?: number;
  /** The last number that it gave out. */
  given?: number;
  site?: string;
}

interface Actions {
  mark: { mark: Values; subject: string };
  person: { person: string };
  several: { several: string[] };
  addPerson: { addPerson: Values };
  findPerson: { findPerson: true };
  flat: { flat: Values; title: string; search: string; state: string; households: string[] };
  /** With `of`, the colour is for that listed person. */
  triage: { triage: string; of?: string };
  ambulance: { ambulance: string };
  /** Without a name, an editor asks for the hospital. `room` is what is left for each colour. */
  sendTo: { sendTo: Values; name?: string; room?: Record<string, number> };
}

interface Post {
  people: {
    MARKS: string[];
    start(): void;
    all(): Map<string, Listed>;
    unreconciled(): Listed[];
    tagged(tag: string): Listed | undefined;
    markable(person: Listed): boolean;
    called(person: Listed): string;
  };
  finder(query: string): (person: Listed) => boolean;
  households: {
    draw(people: Listed[], how: { title?: string; found?: string[] }): HTMLElement;
    badges(person: Listed): HTMLElement[];
    moreButton(person: Listed): HTMLElement;
    markButtons(people: Listed[]): HTMLElement[];
    /** With `alone`, the buttons are for one person whom somebody has singled out. */
    stayButtons(people: Listed[], alone?: boolean): HTMLElement[];
    moveButtons(people: Listed[]): HTMLElement[];
    marking(action: Actions["mark"]): SendAction;
  };
  roll: {
    start(): void;
    filter(name: string): void;
    find(): void;
    openForAll(ids: string[]): void;
    membersOf(households: string[]): Map<string, Listed[]>;
  };
  dialogs: {
    start(): void;
    /** Returns the function that draws the dialog again. */
    open(title: string, content: () => Child[]): () => void;
    closing(buttons: Child[]): HTMLElement;
    particulars(person: Listed): OpenAction;
    add(values: Values): unknown;
    /** Returns whether the entry was refused with a question that is now on the screen. */
    question(entry: Entry): boolean;
    person(id: string): void;
    flat(action: Actions["flat"]): void;
  };
  triage: {
    start(): void;
    record(colour: string): void;
    scan(): Promise<void>;
    recordFor(id: string, colour: string): void;
  };
  transport: {
    start(): void;
    sendTo(action: Actions["sendTo"]): Promise<unknown>;
    pickAmbulance(id: string): void;
  };
}
