// The map, its drawing tools and its ground.

type Point = [latitude: number, longitude: number];

/** A Leaflet map with the members that map/view.js and map/layers.js add to it. */
interface PostMap extends L.Map {
  /** The element that holds the map, its buttons and its cards. */
  frame: MapFrame;
  /** Whether somebody has moved the map, after which it stops following the incident. */
  own?: boolean;
  /** The bounds that were last fitted, as JSON. */
  framed?: string;
  /** Bounds to keep in sight instead of those that the server gave. */
  ownBounds?: Point[] | null;
  dots?: L.LayerGroup & { state?: string; of?: Dots };
}
type MapFrame = HTMLElement & { leaflet?: PostMap };

/** What a map's `data-extent` holds. */
interface Extent {
  bounds?: Point[] | null;
  plans?: SitePlan[];
}

interface SitePlan {
  key: string;
  picture_id: string;
  position: Point;
  width: number;
  aspect: number;
  turned: number;
  opacity: number;
}

type Dot = [latitude: number, longitude: number, name: string, urgent: boolean, key: number];
/** The cases and places of each layer. */
type Dots = Partial<Record<string, Dot[]>>;
/** How the points have changed since a version. If `whole` is set, `added` holds them all. */
type DotChanges = { version: string; whole: boolean; removed: number[]; added: Dots };

type ChainShape = { points: Point[] };
type Centred = { centre: Point | null };
type CirclesShape = Centred & { radii: number[]; bearings: number[] };
type BoxShape = Centred & { width: number; depth: number; turned: number };
type PlanShape = BoxShape & { aspect: number };
type Shape = ChainShape | CirclesShape | BoxShape | PlanShape;

type ToolName = "outline" | "path" | "rings" | "circle" | "mark" | "plan";

/** A drawing tool. It works on a shape of plain data, which is stored whenever it changes. */
interface Tool<S extends Shape = Shape> {
  /** Returns the shape that an editor's values describe. */
  read(values: Values, plan: Partial<SitePlan>): S;
  /** Returns the editor's values for a shape, or null while the shape is unfinished. */
  values(shape: S): Values | null;
  /** Applies a tap on the map. The result is truthy if the tap should be a step to undo. */
  tap(shape: S, point: Point, map: PostMap, adding: boolean): unknown;
  /** Returns the shape's outline. */
  layers(shape: S, style: L.PolylineOptions): L.Layer[];
  handles(shape: S, map: PostMap, adding: boolean): Handle[];
  /** Returns the key of the words that say what to do next. */
  hint(shape: S, adding: boolean): string;
  /** Returns the key of the words that say why the shape cannot be saved. */
  problem?(shape: S): string | false;
  /** Returns the shape's measurements, to be shown while it is drawn. */
  figures?(shape: S): string;
}

/** A point of a shape that can be dragged. */
interface Handle {
  at: Point;
  move(to: Point): void;
  grab?(): void;
  /** The handle's position among the corners, if it is one. */
  index?: number;
  label?: string;
  style?: string;
}

/** The shape that is being drawn. */
interface MapDraft {
  action: DrawAction;
  seen: Values;
  shape: Shape;
  /** The shapes that Undo goes back to, as JSON. */
  earlier: string[];
  /** The corner that has been picked for removal. */
  picked: number | null;
  /** Whether this is a new site plan, which Cancel strikes out. */
  justAdded?: boolean;
}

/** A canvas that is ready to be painted. Its lengths are in pixels. */
interface MapCanvas {
  map: PostMap;
  context: CanvasRenderingContext2D;
  origin: L.Point;
  size: L.Point;
  margin: L.Point;
  colour(name: string): string;
  pixel(point: Point): L.Point;
}

/** A vector tile as the server decodes it. A line is a flat list of x and y. */
interface VectorTile {
  water: { name: string; rings: number[][] }[];
  buildings: { name: string; rings: number[][] }[];
  streams: { name: string; line: number[]; width: number }[];
  streets: { name: string; line: number[]; width: number; unseen: boolean }[];
  names: { name: string; at: number[] }[];
}

/** A vector tile that has been turned into paths. */
interface TilePaths {
  water: Path2D;
  streams: Path2D;
  buildings: Path2D[];
  streets: [width: number, path: Path2D][];
  lines: VectorTile["streams"];
  names: VectorTile["names"];
}

interface Geo {
  along(point: Point, metres: number, bearing: number): Point;
  towards(from: Point, to: Point): { metres: number; bearing: number };
  rectangle(centre: Point, width: number, depth: number, turned: number): Point[];
  twd97(point: Point): [easting: number, northing: number];
  fromTwd97(grid: [easting: number, northing: number], near: Point): Point;
  edgesCross(points: Point[]): boolean;
  write(point: Point): string;
  read(text: Value): Point | null;
  inBoth(point: Point): string;
  metresInAPixel(map: L.Map): number;
}

interface MapViews {
  start(): void;
  follow(map: PostMap, anyway?: boolean): void;
  zoom(by: number, button: HTMLElement): void;
  select(key: string, seek?: boolean): void;
  tappedShape(key: string, tap: { latlng: L.LatLngLiteral }): void;
  named(name: string): PostMap | undefined;
  holding(button: HTMLElement): PostMap;
  extentOf(map: PostMap): Extent;
  visible(map: PostMap): boolean;
  rem(): number;
}

interface MapDrafts {
  start(): void;
  resume(map: PostMap): void;
  begin(action: DrawAction): Promise<void>;
  tapped(point: Point): boolean;
  placing(map: PostMap, key: string): Partial<SitePlan>;
  landing(): { position: string; width: number };
  awaitPlan(id: string): void;
}
