// Streams the rows of a table, and reads their cells with errors that give the line.
import type { ErrorCode } from "../../errors.js";
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import { findHeader } from "./find-header.js";
import type { Header, TableKind } from "./header.js";
import { isBlank, joinCells, type Labels, trimCell } from "./labels.js";
import { fromPercent, NumberReader } from "./numbers.js";
import { COMMENT, firstRecords, readRecords } from "./records.js";

/** One row of data. */
export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** What a cell says, if it says yes or no. Empty is no. */
export function readFlag(cell = ""): boolean | undefined {
  const text = trimCell(cell);
  if (/^(true|t|yes|y|1([.,]0+)?)$/i.test(text)) return true;
  return /^(false|f|no|n|0([.,]0+)?|)$/i.test(text) ? false : undefined;
}

export class Table {
  private readonly numbers: NumberReader;
  /** The number of columns up to the last that has a name. */
  private readonly width: number;
  private readonly inPercent: readonly boolean[];
  /** The first column that has a name. */
  private readonly keyColumn: number;
  /** Whether each row starts with a name that has no cell in the header, as R's write.table has it. */
  private rowNames: boolean | undefined;
  private warnedOfHash = false;
  /** The rows of the chunk at hand, and the position of the first that is still to be visited. */
  private chunk: readonly string[][] = [];
  private position = 0;
  private visited = 0;
  /** What each column's latest cell was read as, since states, actions and costs come in runs. */
  private latest: { cell: string | undefined; value: number }[];

  constructor(
    readonly file: TextFile,
    kind: TableKind,
    /** The code of errors in the values, as against the form. */
    private readonly code: ErrorCode,
    readonly header: Header = findHeader(file, kind),
  ) {
    header.confirm(kind);
    const { names } = header;
    this.numbers = new NumberReader(file, () => this.upcomingNumbers());
    this.width = names.findLastIndex((name) => !isBlank(name)) + 1;
    this.latest = this.emptyCache();
    this.inPercent = names.map((name) => /%|[([]\s*percent/i.test(name));
    this.keyColumn = names.findIndex((name) => !isBlank(name));
  }

  /** The first rows, for a look at what the columns hold. They are not checked. */
  sample(): Row[] {
    const { file, header } = this;
    const { cells: rows, lines } = firstRecords(file, header.end, header.delimiter);
    const skip = this.hasRowNames(rows) ? 1 : 0;
    const key = header.names[this.keyColumn];
    return rows
      .map((cells, index) => ({ cells, line: lines[index] }))
      .filter(({ cells }) => !cells.every(isBlank) && !/^(#|```)/.test(cells[0]) && cells[this.keyColumn] !== key)
      .map(({ cells, line }) => ({ cells: this.addJoins(cells.slice(skip)), line }));
  }

  /** Calls `visit` for each row of data, and holds only one chunk at a time. */
  async forEach(visit: (row: Row) => void): Promise<void> {
    const { file, header } = this;
    this.latest = this.emptyCache();
    for await (const { cells: chunk, lines } of readRecords(file, header.end, header.delimiter)) {
      if (chunk.length > 0) this.rowNames ??= this.hasRowNames(chunk);
      this.chunk = chunk;
      for (this.position = 0; this.position < chunk.length; ) {
        const row = { line: lines[this.position], cells: chunk[this.position++] };
        if (!this.isData(row.cells, row.line)) continue;
        if (header.joins.length > 0) this.addJoins(row.cells);
        visit(row);
        this.visited++;
      }
    }
    if (this.visited === 0) throw file.error("The table has a header but no rows.", header.line);
    this.numbers.mark.finish(header.delimiter);
  }

  isEmpty(row: Row, column: number): boolean {
    return isBlank(row.cells[column]);
  }

  label(row: Row, column: number, labels: Labels): number {
    const cell = row.cells[column] ?? "";
    const latest = this.latest[column];
    if (cell === latest.cell) return latest.value;
    const index = labels.index(cell, row.line);
    if (index < 0) throw this.cellError(row, column, "is empty");
    latest.cell = cell;
    latest.value = index;
    return index;
  }

  /** The number in a cell, or NaN. */
  tryNumber(row: Row, column: number, probability = false): number {
    const cell = row.cells[column] ?? "";
    const latest = this.latest[column];
    if (cell === latest.cell) return latest.value;
    const bare = cell.charCodeAt(0) > 32 && cell.charCodeAt(0) < 127 && cell.charCodeAt(cell.length - 1) > 32;
    const text = bare ? cell : trimCell(cell);
    const value = text === "" ? Number.NaN : this.numbers.read(text, row.line, probability);
    if (Number.isNaN(value)) return value;
    latest.cell = cell;
    latest.value = probability && this.inPercent[column] && !/[%/]/.test(text) ? fromPercent(value) : value;
    return latest.value;
  }

  number(row: Row, column: number, probability = false): number {
    const value = this.tryNumber(row, column, probability);
    if (Number.isNaN(value)) throw this.numberError(row, column);
    return value;
  }

  numberError(row: Row, column: number): Error {
    const text = trimCell(row.cells[column] ?? "");
    if (text === "") return this.cellError(row, column, "is empty. An empty cell is never read as 0");
    return this.cellError(row, column, `is ${show(text)}, which is not a finite number`);
  }

  probability(row: Row, column: number): number {
    const value = this.number(row, column, true);
    // Sums of floats overshoot 1 by a hair.
    if (value >= 0 && value <= 1 + 1e-6) return value;
    const hint = value > 1 && value <= 100 ? ". Write percentages with a % sign" : "";
    throw this.cellError(row, column, `is ${show(trimCell(row.cells[column]))}, but must be from 0 to 1${hint}`);
  }

  flag(row: Row, column: number): boolean {
    const value = readFlag(row.cells[column]);
    if (value !== undefined) return value;
    throw this.cellError(row, column, `is ${show(trimCell(row.cells[column]))}, but must be true or false`);
  }

  cellError(row: Row, column: number, problem: string): Error {
    const name = show(this.header.nameOf(column));
    return this.file.error(`The cell in column ${name} ${problem}.${this.hint(row, column)}`, row.line, this.code);
  }

  /** What a faulty row is likely to be. */
  private hint({ cells }: Row, column: number): string {
    if (/^\s*(grand )?(total|sum)\b/i.test(cells.find((cell) => !isBlank(cell)) ?? ""))
      return " Remove the row of totals.";
    if (this.visited === 0 && !/\d/.test(cells.join())) return " If the row holds units or a second header, remove it.";
    return column >= cells.length ? ` The row has ${cells.length} of ${this.width} cells.` : "";
  }

  private emptyCache(): Table["latest"] {
    const { names, joins } = this.header;
    return [...names, ...joins].map(() => ({ cell: undefined, value: Number.NaN }));
  }

  private addJoins(cells: string[]): string[] {
    const { names, joins } = this.header;
    while (cells.length < names.length) cells.push("");
    joins.forEach((parts, index) => {
      cells[names.length + index] = parts.length === 1 ? cells[parts[0]] : joinCells(parts.map((part) => cells[part]));
    });
    return cells;
  }

  private upcomingNumbers(): string[] {
    const roles = ["probability", "cost", "reward", "lower", "upper", "weight", "step"] as const;
    const columns = roles.flatMap((role) => this.header.candidates(role).slice(0, 1));
    // The current row has lost its name already.
    return this.chunk.slice(this.position - 1).flatMap((cells, row) => {
      return columns.map(({ index }) => cells[index + (this.rowNames && row > 0 ? 1 : 0)] ?? "");
    });
  }

  /** A decimal comma also makes one cell too many, so the names must be R's: distinct, and on every row. */
  private hasRowNames(rows: readonly string[][]): boolean {
    const { names } = this.header;
    const filled = rows.filter((cells) => !cells.every(isBlank));
    if (names.length > this.width || filled.some((cells) => cells.length !== names.length + 1)) return false;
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
    const key = this.keyColumn;
    if (cells[key] === names[key] && cells.every((cell, column) => cell === names[column])) return false;
    if (this.rowNames) cells.shift();
    for (let column = this.width; column < cells.length; column++) {
      // Notes may stand in a column without a name, but digits there are likelier the tail of a split number.
      const note = column < names.length && !(delimiter === "," && /^\d/.test(cells[column]));
      if (note || isBlank(cells[column])) continue;
      const hint = delimiter === "," ? " A number or label that holds a comma needs quotes around it." : "";
      throw this.file.error(`The row has ${cells.length} cells, but the header names ${this.width}.${hint}`, line);
    }
    return true;
  }

  /** "# note" is a comment and "#1" a label. */
  private isComment(cells: readonly string[], filled: number, line: number): boolean {
    const whole = filled > 1 && cells.length >= this.width && this.header.delimiter !== " ";
    const comment = !whole || COMMENT.test(cells[0]);
    if (whole && !this.warnedOfHash) {
      this.warnedOfHash = true;
      const reading = comment ? 'a comment, since it starts with "# "' : 'data. A comment starts with "# "';
      this.file.warn(`This line was read as ${reading}.`, line);
    }
    return comment;
  }
}
