// What the import dialog sends and receives.

interface ImportChoices {
  file: string;
  sheet: string;
  /** The field that each column is read into, by the column's position. */
  columns: Record<string, string>;
  answers: Record<string, string>;
  skip_errors: boolean;
}

interface ImportPreview {
  counts: Record<string, number>;
  columns: { heading: string; field: string | null; sample: string }[];
  targets: Choice[];
  /** The targets that several columns may be read as. */
  repeatable: string[];
  questions: { key: string; text: string; options: Choice[]; answer: string | null }[];
  sheets: string[];
  sheet: string;
  problems: { level: string; row: number | null; message: string }[];
  problem_count: number;
  row_count: number;
  /** The number of rows with errors. */
  refused: number;
  totals: [name: string, total: number][];
  /** What the file says about the whole, such as a scenario's name and length. */
  summary?: string;
  heads: string[];
  /** The first few rows, as they were read. */
  first: string[][];
}
