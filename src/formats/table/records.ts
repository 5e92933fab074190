// Splits text into records of cells, each with its line. It knows nothing of headers.
import Papa from "papaparse";
import { type Block, LINE_END, readBlocks } from "../text/blocks.js";
import { countLineEnds } from "../text/decode.js";
import type { TextFile } from "../text/file.js";

/** Past this, a quote was left open or the file is no table. */
const LONGEST_ROW = 1 << 20;
/** In UTF-8, one unit of a string takes at most this many bytes. */
const WIDEST_CHARACTER = 3;
/** A call of the parser costs as much as several rows. So where a shortcut took fewer lines, it gets so many bytes. */
const WORTHWHILE_RUN = 8;
const LEAST_STRETCH = 1 << 11;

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

/** Takes some whole lines of its block from `start` on, one record each. It gives their number, and where they end. */
export type Shortcut = (start: number, line: number) => { readonly lines: number; readonly end: number };

/** Reads the records of a file from the position `start` on, a block at a time. */
export class RecordReader {
  private readonly splitter: Splitter;
  private block: Block | undefined;
  /** Where the block's text that has not been split starts. */
  private at = 0;

  constructor(
    private readonly file: TextFile,
    private readonly start: number,
    private readonly delimiter: string,
  ) {
    this.splitter = new Splitter(delimiter, lineAt(file, start), (message, line) => file.warn(message, line));
  }

  /** `visit` gets the records that the shortcut leaves. Without one, that is a whole block's at once. */
  async read(visit: (records: Records) => void, findShortcut?: (block: Block) => Shortcut | undefined): Promise<void> {
    const { file, splitter } = this;
    const checkLength = (waiting: number): void => {
      if (splitter.pending.length + waiting / WIDEST_CHARACTER > LONGEST_ROW)
        throw file.error("The row is over a million characters long. Is a quote left open?", splitter.line);
    };
    for await (const block of readBlocks(file.pieces(this.start), checkLength)) {
      this.readBlock(block, visit, splitter.pending === "" ? findShortcut?.(block) : undefined);
      if (splitter.broken) break;
      checkLength(0);
    }
    if (splitter.pending !== "")
      throw file.error('A quote is not closed, or one inside a quoted cell is not doubled ("").', splitter.line);
  }

  private readBlock(block: Block, visit: (records: Records) => void, shortcut: Shortcut | undefined): void {
    const { splitter } = this;
    const { bytes } = block;
    this.block = block;
    for (this.at = 0; this.at < bytes.length && !splitter.broken; ) {
      let end = bytes.length;
      if (shortcut && splitter.pending === "") {
        const taken = shortcut(this.at, splitter.line);
        splitter.line += taken.lines;
        this.at = taken.end;
        if (this.at === end) return;
        end = bytes.indexOf(LINE_END, this.at + (taken.lines < WORTHWHILE_RUN ? LEAST_STRETCH : 0)) + 1 || end;
      }
      const text = block.text(this.at, end);
      this.at = end;
      visit(splitter.split(text));
    }
  }

  /** A look at the rest of the block: from a line that the shortcut has, or else after the records being visited. */
  ahead(start = this.at): string[][] {
    const text = this.splitter.pending + (this.block?.text(start) ?? "");
    return new Splitter(this.delimiter, 0, () => undefined).split(text).cells;
  }
}
