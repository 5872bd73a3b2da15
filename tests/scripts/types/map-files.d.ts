// What the dialog that imports a map file receives.

interface MapItem {
  number: number;
  name: string;
  folder: string;
  description: string;
  geometry: string;
  size: string;
  outcome: string;
  kind: string | null;
  /** Whether the file itself says what kind it is, as a post's own export does. */
  stated: boolean;
  /** The kinds that it can be given. */
  kinds: string[];
  remarks: string[];
}

interface MapPreview {
  items: MapItem[];
  counts: Record<string, number>;
  labels: Record<string, string>;
  notice: string;
}
