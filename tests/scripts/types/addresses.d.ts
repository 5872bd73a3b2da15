// What /api/v1/addresses answers, and the scripts that use it.

interface AddressMatch {
  address: string;
  lat: number;
  lon: number;
  precision: "house" | "point" | "crossing" | "landmark" | "near" | "lane" | "street";
  /** The precision in the reader's language. */
  exactness: string;
  /** The words that were typed after the address, such as a floor. */
  rest: string;
  /** Whether the server would place an entry here if it were given the same text. */
  settled?: boolean;
  /** How far the nearest address is from the point that was asked about. */
  metres?: number;
}

interface AddressAnswer {
  matches: AddressMatch[];
  /** Whether the post has the city's doorplates. */
  ready?: boolean;
}

/** A latitude, a longitude and the text to draw there. */
type MapWords = [number, number, string];

interface HouseTile {
  houses: MapWords[];
  roads: MapWords[];
}

interface FieldSpec {
  /** Whether the box suggests places, and what it then holds. */
  suggests?: "address" | "position";
}

interface Post {
  addresses: {
    search(text: string): Promise<AddressAnswer | null>;
    nearest(point: Point): Promise<AddressMatch | null>;
    /** Returns the list of suggestions, for the caller to put under the box. */
    suggest(input: HTMLInputElement, chosen: (match: AddressMatch) => void): HTMLElement;
  };
  /** `taken` is null if no basemap names the roads. */
  houseNumbers: { draw(canvas: MapCanvas, again: () => void, taken: L.Bounds[] | null): void };
  standing: { start(): void };
}
