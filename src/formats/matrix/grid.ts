// The cells of a file that may hold square matrices, without its titles, comments and margins.
import { isBlank, trimCell } from "../table/labels.js";
import { looksNumeric } from "../table/numbers.js";
import { COMMENT, firstRecords, RecordReader, type Records } from "../table/records.js";
import type { TextFile } from "../text/file.js";

/** Every cell is held as text. */
const MOST_CELLS = 25_000_000;
/** A line with more numbers is no row of a table of transitions. */
const WIDE = 100;
const DELIMITERS = ["\t", ";", ",", " "];
const TOTAL = /^(row |grand )?(totals?|sum)$/i;

/** A line of two cells or more. */
export interface GridRow {
  cells: string[];
  readonly line: number;
  /** Whether an empty line, a comment or a title stands right above it. */
  readonly parted: boolean;
  /** The last title or comment there. */
  readonly title: string | undefined;
}

/** The first delimiter that most lines of numbers have. Decimal commas come with another one, or in quotes. */
function findDelimiter({ head }: TextFile): string | undefined {
  const lines = head.split("\n").filter((line) => /\d.*\d/.test(line) && !line.startsWith("#"));
  const bare = lines.map((line) => line.replace(/"[^"]*"/g, "_"));
  return DELIMITERS.find((delimiter) => 2 * bare.filter((line) => line.includes(delimiter)).length > lines.length);
}

class GridBuilder {
  readonly rows: GridRow[] = [];
  cells = 0;
  private parted = false;
  private title: string | undefined;

  constructor(private readonly delimiter: string) {}

  addAll({ cells, lines }: Records): void {
    for (const [index, line] of lines.entries()) this.add(cells[index], line);
  }

  private add(given: readonly string[], line: number): void {
    const all = given.map((cell) => (cell === "0" ? cell : trimCell(cell)));
    const cells = this.delimiter === " " ? all.filter((cell) => cell !== "") : all;
    while (cells.at(-1) === "" || cells.at(-1) === "\x1a") cells.pop();
    const filled = cells.filter((cell) => cell !== "");
    const isComment =
      COMMENT.test(given.join(this.delimiter)) || (cells[0]?.startsWith("#") && !cells.some(looksNumeric));
    const namesAction = filled.length === 2 && /^action\W*$/i.test(filled[0]) && !/^state$/i.test(filled[1]);
    if (filled.length > 1 && !isComment && !namesAction) {
      this.rows.push({ cells, line, parted: this.parted, title: this.title });
      this.cells += cells.length;
      this.parted = false;
      this.title = undefined;
      return;
    }
    this.parted = true;
    const text = filled
      .join(" ")
      .replace(/^#+\s*/, "")
      .replace(/^action\b\W*(?=\w)/i, "")
      .replace(/\s*:$/, "");
    if (text !== "" && !/^(```|sep=)/.test(text)) this.title = text;
  }

  /** The rows from the first that is as wide as most, or one cell short of it. */
  finish(): GridRow[] {
    const { rows } = this;
    const lengths = rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
    const width = lengths[lengths.length >> 1];
    const first = rows.findIndex(({ cells }, index) => {
      const next = rows[index + 1]?.cells ?? cells;
      const isFull =
        cells.length >= width - 1 && cells.slice(cells.findIndex((cell) => cell !== "")).every((cell) => cell !== "");
      return (
        (isFull || cells.some(looksNumeric)) &&
        cells.length >= width - 1 &&
        cells.length <= width + 1 &&
        next.some(looksNumeric)
      );
    });
    if (first < 0) return [];
    // A row of numbers is never a title.
    const above = rows
      .slice(0, first)
      .findIndex(({ cells }) => cells.filter(looksNumeric).length > 1 && cells.slice(1).every(looksNumeric));
    const body = rows.slice(above < 0 ? first : above);
    const margin = body.reduce(
      (least, { cells }) =>
        Math.min(
          least,
          cells.findIndex((cell) => !isBlank(cell)),
        ),
      width,
    );
    if (margin > 0) for (const row of body) row.cells = row.cells.slice(margin);
    return withoutTotals(body);
  }
}

function withoutTotals(rows: GridRow[]): GridRow[] {
  const [{ cells: header }] = rows;
  if (!TOTAL.test(header[header.length - 1]))
    return rows.filter(({ cells }, index) => index === 0 || !TOTAL.test(cells[0]) || header.includes(cells[0]));
  for (const row of rows) if (row.cells.length >= header.length) row.cells.pop();
  return rows.filter(({ cells }) => !TOTAL.test(cells[0]));
}

/** A file's rows. `first` are those in its head, and do not use the file up. */
export interface Grid {
  readonly first: GridRow[];
  /** Whether the head ends in long rows of numbers. It may then hold too few whole rows to judge by. */
  readonly isWide: boolean;
  all(): Promise<GridRow[]>;
}

export function openGrid(file: TextFile): Grid | undefined {
  const delimiter = findDelimiter(file);
  if (!delimiter) return undefined;
  const start = new GridBuilder(delimiter);
  start.addAll(firstRecords(file, 0, delimiter));
  const all = async (): Promise<GridRow[]> => {
    const builder = new GridBuilder(delimiter);
    await new RecordReader(file, 0, delimiter).read((records) => {
      builder.addAll(records);
      if (builder.cells <= MOST_CELLS) return;
      const limit = `Matrices may have ${MOST_CELLS.toLocaleString("en-US")} cells in a file.`;
      throw file.error(`${limit} List the transitions of this model, one a row.`, undefined, "too-large");
    });
    return builder.finish();
  };
  const isLong = (line: string): boolean => line.split(delimiter).filter(looksNumeric).length > WIDE;
  return { first: start.finish(), isWide: file.head.trimEnd().split("\n").slice(-2).some(isLong), all };
}
