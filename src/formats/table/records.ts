// Splits text into records of cells, each with its line. It knows nothing of headers.
import Papa from "papaparse";
import { countLineEnds } from "../text/decode.js";
import type { TextFile } from "../text/file.js";

/** Past this, a quote was left open or the file is no table. */
const LONGEST_ROW = 1 << 20;

/** "# note" is sure to be a comment, where "#1" may be a label. */
export const COMMENT = /^#+\s/;
/** A line that may be a comment, and whose quote would then open a cell that swallows the rows below. */
const QUOTING_COMMENT = /(?<![^\n])(#[^\n"]*"[^\n]*\n)/;

/** Rows of data, empty lines, comments and the like. An object for each would double the work of the garbage collector. */
export interface Records {
  readonly cells: string[][];
  readonly lines: number[];
}

class Splitter {
  /** The text of the record that is not complete yet. */
  pending = "";
  /** Set at a record with a stray quote, which then starts on `line`. */
  broken = false;

  constructor(
    private readonly delimiter: string,
    /** The line on which the next record starts. */
    public line: number,
    private readonly warn: (message: string, line: number) => void,
  ) {}

  /** The records that this text completes. */
  split(chunk: string): Records {
    const text = this.pending + chunk;
    const end = text.lastIndexOf("\n") + 1;
    const lines = text.slice(0, end);
    const records: Records = { cells: [], lines: [] };
    let open = "";
    (lines.includes("#") ? lines.split(QUOTING_COMMENT) : [lines]).forEach((piece, index) => {
      if (this.broken || (index % 2 === 1 && open === "" && this.takeComment(piece, records))) return;
      open = this.takeLines(open + piece, records);
    });
    this.pending = open + text.slice(end);
    return records;
  }

  private parse(text: string): Pick<Papa.ParseResult<string[]>, "data" | "errors"> {
    // The parser lingers until a full collection. Rows that it still held would too, and double the time of a load.
    const rows: string[][][] = [];
    const complete = ({ data }: Papa.ParseResult<string[]>): number => rows.push(data.splice(0));
    const { data, errors } = Papa.parse(text, { delimiter: this.delimiter, newline: "\n", fastMode: false, complete });
    data.length = 0;
    return { data: rows.pop() ?? [], errors };
  }

  /** A line whose quotes are in order is left to the parser. */
  private takeComment(text: string, records: Records): boolean {
    if (this.parse(text).errors.length === 0) return false;
    if (!COMMENT.test(text)) this.warn('This line was read as a comment, since it starts with "#".', this.line);
    records.cells.push([text.trimEnd()]);
    records.lines.push(this.line++);
    return true;
  }

  /** Takes whole lines, and returns the end of them if that lies in a quoted cell that goes on. */
  private takeLines(text: string, records: Records): string {
    const { data, errors } = this.parse(text);
    const [fault] = errors;
    const complete = fault?.row ?? data.length - 1;
    const wraps = text.includes('"') && (fault !== undefined || countLineEnds(text) !== complete);
    const first = this.line;
    for (let index = 0; index < complete; index++) {
      const cells = data[index];
      records.cells.push(cells);
      records.lines.push(this.line);
      this.line += wraps ? 1 + countLineEnds(cells.join("")) : 1;
    }
    if (!fault) return "";
    this.broken = fault.code !== "MissingQuotes";
    let start = 0;
    for (let line = first; line < this.line; line++) start = text.indexOf("\n", start) + 1;
    return text.slice(start);
  }
}

const lineAt = (file: TextFile, start: number): number => countLineEnds(file.head, start) + file.firstLine;

/** The records in the head of the file, from the position `start` on. It does not use the file up. */
export function firstRecords(file: TextFile, start: number, delimiter: string): Records {
  const splitter = new Splitter(delimiter, lineAt(file, start), () => undefined);
  return splitter.split(file.head.slice(start) + (file.isShort ? "\n" : ""));
}

/** All records from the position `start` on, a chunk at a time. */
export async function* readRecords(file: TextFile, start: number, delimiter: string): AsyncGenerator<Records> {
  const splitter = new Splitter(delimiter, lineAt(file, start), (message, line) => file.warn(message, line));
  for await (const chunk of file.text(start)) {
    yield splitter.split(chunk);
    if (splitter.broken) break;
    if (splitter.pending.length > LONGEST_ROW)
      throw file.error("The row is over a million characters long. Is a quote left open?", splitter.line);
  }
  if (splitter.pending !== "" && !splitter.broken) yield splitter.split("\n");
  if (splitter.pending !== "")
    throw file.error('A quote is not closed, or one inside a quoted cell is not doubled ("").', splitter.line);
}
