// Workbooks and Parquet files as tables in text. Their libraries load only when such a file is met.
import { RobustMdpError } from "../../errors.js";
import { collectBytes, type Fault, startsWith } from "./bytes.js";
import { toLine } from "./typed-rows.js";

/** Both are held in memory whole. A workbook counts as it is once unzipped. */
const LARGEST = { workbook: 250_000_000, parquet: 2_000_000_000 } as const;
const BATCH = 1024;

export interface SheetText {
  readonly name: string;
  readonly text: Iterable<string>;
  /** Whether it holds only lines of text, each in one cell. */
  readonly isNote: boolean;
}

export const isZip = (start: Uint8Array): boolean => startsWith(start, "PK\x03\x04");
export const isParquet = (start: Uint8Array): boolean => startsWith(start, "PAR1\x15");

function tooLarge(fault: Fault, what: string, limit: number): RobustMdpError {
  return fault(`${what} may hold ${limit / 1e6} MB at most. Use CSV for this table.`, undefined, "too-large");
}

/** A library's complaint, as one of ours. */
function damaged(fault: Fault, what: string, error: unknown): unknown {
  if (error instanceof RobustMdpError) return error;
  const cause = String((error as Error).message).split("\n", 1)[0];
  return fault(`${what} is damaged, or of a kind that cannot be read (${cause.slice(0, 100)}). Export it as CSV.`);
}

function* linesOf(rows: readonly (readonly unknown[])[]): Generator<string> {
  for (let first = 0; first < rows.length; first += BATCH)
    yield rows
      .slice(first, first + BATCH)
      .map(toLine)
      .join("");
}

function isNote(rows: readonly (readonly unknown[])[]): boolean {
  return rows.every((row) => {
    const cells = row.filter((cell) => cell !== null);
    return cells.length < 2 && cells.every((cell) => typeof cell === "string");
  });
}

/** The sheets that hold anything. */
export async function workbookSheets(chunks: AsyncIterable<Uint8Array>, fault: Fault): Promise<SheetText[]> {
  const refuse = (): Error => tooLarge(fault, "A workbook, once unzipped,", LARGEST.workbook);
  const bytes = await collectBytes(chunks, LARGEST.workbook, refuse);
  const { readSheets, workbookSize } = await import("../packed/workbook.js");
  try {
    const size = workbookSize(bytes);
    if (size === undefined)
      throw fault("The file is a zip archive, but no .xlsx workbook. Unpack it, or save it as one.");
    if (size > LARGEST.workbook) throw refuse();
    const sheets = (await readSheets(bytes)).filter(({ rows }) =>
      rows.some((row) => row.some((cell) => cell !== null)),
    );
    return sheets.map(({ name, rows }) => ({ name, text: linesOf(rows), isNote: isNote(rows) }));
  } catch (error) {
    throw damaged(fault, "The workbook", error);
  }
}

/** The rows, under one added line of names. */
export async function* parquetText(chunks: AsyncIterable<Uint8Array>, fault: Fault): AsyncGenerator<string> {
  const bytes = await collectBytes(chunks, LARGEST.parquet, () => tooLarge(fault, "A Parquet file", LARGEST.parquet));
  const { readParquet } = await import("../packed/parquet.js");
  try {
    for await (const rows of readParquet(bytes)) yield* linesOf(rows);
  } catch (error) {
    throw damaged(fault, "The Parquet file", error);
  }
}
