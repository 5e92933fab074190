// Streams a table's rows of data. Clean rows are split by the text routines, and all others by the CSV parser.
import { textRoutines } from "../../wasm/text.js";
import type { Block } from "../text/blocks.js";
import type { TextFile } from "../text/file.js";
import { CleanRow } from "./clean-row.js";
import type { Header } from "./header.js";
import { isBlank, joinCells } from "./labels.js";
import { COMMENT, firstRecords, RecordReader, type Records, type Shortcut } from "./records.js";

/** One row of data. */
export interface Row {
  readonly line: number;
  /** The number of its cells. */
  readonly length: number;
  /** Empty past the row's end. */
  cell(column: number): string;
}

export class TextRow implements Row {
  constructor(
    readonly cells: readonly string[],
    readonly line: number,
  ) {}

  get length(): number {
    return this.cells.length;
  }

  cell(column: number): string {
    return this.cells[column] ?? "";
  }
}

type Visitor = (row: Row) => void;

/** Takes up to `most` rows at once, from this one on, and gives their count. The next is then visited alone. */
export type RunVisitor = (row: CleanRow, most: number) => number;

/** A run may be twice as long as the last, and at least this, so that rows that all need a visit waste little. */
const SHORTEST_RUN = 4;

export class RowStream {
  visited = 0;
  /** Whether each row starts with a name that has no cell in the header, as R's write.table has it. */
  private rowNames: boolean | undefined;
  private runLength = 0;
  private warnedOfHash = false;
  private readonly reader: RecordReader;
  private clean: CleanRow | undefined;
  /** The row being visited, unless that is `clean`. */
  private current: TextRow | undefined;
  /** The records of the block at hand that follow it. */
  private later: () => string[][] = () => [];

  constructor(
    private readonly file: TextFile,
    private readonly header: Header,
  ) {
    this.reader = new RecordReader(file, header.end, header.delimiter);
  }

  sample(): TextRow[] {
    const { file, header } = this;
    const { cells: rows, lines } = firstRecords(file, header.end, header.delimiter);
    const skip = this.hasRowNames(rows) ? 1 : 0;
    const key = header.names[header.keyColumn];
    return rows
      .map((cells, index) => ({ cells, line: lines[index] }))
      .filter(({ cells }) => !cells.every(isBlank) && !/^(#|```)/.test(cells[0]) && cells[header.keyColumn] !== key)
      .map(({ cells, line }) => new TextRow(this.addJoins(cells.slice(skip)), line));
  }

  async forEach(visit: Visitor, visitRun?: RunVisitor): Promise<void> {
    await this.reader.read(
      (records) => this.visitRecords(records, visit),
      (block) => this.findShortcut(block, visit, visitRun),
    );
    if (this.visited === 0) throw this.file.error("The table has a header but no rows.", this.header.line);
  }

  /** The cells in these columns, from the row being visited to the end of its block. */
  upcoming(columns: readonly number[]): string[] {
    const row = this.current ?? this.clean;
    if (!row) return [];
    const later = this.later().map((cells) => new TextRow(cells.slice(Number(this.rowNames)), 0));
    return [row, ...later].flatMap((each) => columns.map((column) => each.cell(column)));
  }

  private visitRecords({ cells, lines }: Records, visit: Visitor): void {
    if (cells.length > 0) this.rowNames ??= this.hasRowNames(cells);
    let position = 0;
    this.later = () => [...cells.slice(position + 1), ...this.reader.ahead()];
    for (; position < cells.length; position++) this.visitRecord(cells[position], lines[position], visit);
  }

  private visitRecord(cells: string[], line: number, visit: Visitor): void {
    if (!this.isData(cells, line)) return;
    this.current = new TextRow(this.header.joins.length > 0 ? this.addJoins(cells) : cells, line);
    visit(this.current);
    this.current = undefined;
    this.visited++;
  }

  /** There is none until it is known whether rows have names. A first row that is clean without one shows that. */
  private findShortcut(block: Block, visit: Visitor, visitRun?: RunVisitor): Shortcut | undefined {
    const routines = textRoutines();
    if (!routines?.load(block.bytes)) return undefined;
    const row = this.clean ?? new CleanRow(routines, this.header, Number(this.rowNames ?? false));
    if (this.rowNames === undefined && row.countData(Math.min(1, row.split(block, 0))) === 0) return undefined;
    this.rowNames ??= false;
    this.clean = row;
    return (start, line) => {
      const lines = row.split(block, start, line);
      this.later = () => this.reader.ahead(row.end);
      this.visitClean(row, lines, visit, visitRun);
      return { lines, end: routines.cells.rowStarts[lines] };
    };
  }

  private visitClean(row: CleanRow, count: number, visit: Visitor, visitRun?: RunVisitor): void {
    for (let index = 0; index < count; index++) {
      row.moveTo(index);
      for (const end = index + row.countData(count - index); index < end; row.moveTo(index)) {
        const most = Math.min(end - index, 2 * this.runLength + SHORTEST_RUN);
        let taken = visitRun ? visitRun(row, most) : 0;
        this.runLength = taken < most ? taken : Math.max(taken, this.runLength);
        this.visited += taken;
        if (taken < most) {
          row.moveTo(index + taken++);
          visit(row);
          this.visited++;
        }
        index += taken;
      }
      if (index < count) this.visitRecord(row.record(), row.line, visit);
    }
  }

  private addJoins(cells: string[]): string[] {
    const { names, joins } = this.header;
    while (cells.length < names.length) cells.push("");
    joins.forEach((parts, index) => {
      cells[names.length + index] = parts.length === 1 ? cells[parts[0]] : joinCells(parts.map((part) => cells[part]));
    });
    return cells;
  }

  /** A decimal comma also makes one cell too many, so the names must be R's: distinct, and on every row. */
  private hasRowNames(rows: readonly string[][]): boolean {
    const { names } = this.header;
    const filled = rows.filter((cells) => !cells.every(isBlank));
    if (names.length > this.header.width || filled.some((cells) => cells.length !== names.length + 1)) return false;
    if (filled.length === 0 || filled.every((cells) => isBlank(cells.at(-1)))) return false;
    const quoted =
      this.file.head[this.header.end] === '"' && new Set(filled.map(([name]) => name)).size === filled.length;
    return quoted || filled.every(([name], index) => name === String(index + 1));
  }

  /** Tells data from empty rows, comments and repeats of the header. It drops a row's name. */
  private isData(cells: string[], line: number): boolean {
    const { names, delimiter } = this.header;
    const first = cells[0].charCodeAt(0);
    if (!(first > 32 && first < 127) && cells.every((cell) => isBlank(cell) || cell === "\x1a")) return false;
    if (first === 35 || first === 96) {
      const filled = cells.filter((cell) => !isBlank(cell)).length;
      if (first === 96 ? filled === 1 && cells[0].startsWith("```") : this.isComment(cells, filled, line)) return false;
    }
    const key = this.header.keyColumn;
    if (cells[key] === names[key] && cells.every((cell, column) => cell === names[column])) return false;
    if (this.rowNames) cells.shift();
    for (let column = this.header.width; column < cells.length; column++) {
      // Notes may stand in a column without a name, but digits there are likelier the tail of a split number.
      const note = column < names.length && !(delimiter === "," && /^\d/.test(cells[column]));
      if (note || isBlank(cells[column])) continue;
      const hint = delimiter === "," ? " A number or label that holds a comma needs quotes around it." : "";
      throw this.file.error(
        `The row has ${cells.length} cells, but the header names ${this.header.width}.${hint}`,
        line,
      );
    }
    return true;
  }

  /** "# note" is a comment and "#1" a label. */
  private isComment(cells: readonly string[], filled: number, line: number): boolean {
    const whole = filled > 1 && cells.length >= this.header.width && this.header.delimiter !== " ";
    const comment = !whole || COMMENT.test(cells[0]);
    if (whole && !this.warnedOfHash) {
      this.warnedOfHash = true;
      const reading = comment ? 'a comment, since it starts with "# "' : 'data. A comment starts with "# "';
      this.file.warn(`This line was read as ${reading}.`, line);
    }
    return comment;
  }
}
