// Reads the cells of a table's rows, with errors that give the line. A clean row's cell is read as text only if it is new.
import type { ErrorCode } from "../../errors.js";
import { show } from "../../validation.js";
import { ABSENT } from "../text/byte-map.js";
import type { TextFile } from "../text/file.js";
import { CleanRow, Readings } from "./clean-row.js";
import { findHeader } from "./find-header.js";
import type { Header, TableKind } from "./header.js";
import { isBlank, type Labels, trimCell } from "./labels.js";
import { fromPercent, NumberReader } from "./numbers.js";
import { type Row, RowStream, type RunVisitor, type TextRow } from "./rows.js";

export type { Row };

/** Sums of floats overshoot 1 by a hair. */
const MOST_PROBABILITY = 1 + 1e-6;

/** What a cell says, if it says yes or no. Empty is no. */
export function readFlag(cell = ""): boolean | undefined {
  const text = trimCell(cell);
  if (/^(true|t|yes|y|1([.,]0+)?)$/i.test(text)) return true;
  return /^(false|f|no|n|0([.,]0+)?|)$/i.test(text) ? false : undefined;
}

/** What is known of the cells of one column. */
class Memory {
  /** The latest cell that was read as text, and its value, since states, actions and costs come in runs. */
  cell: string | undefined;
  value = Number.NaN;
  readonly labels = new Readings();
  readonly flags = new Readings();
}

export class Table {
  private readonly rows: RowStream;
  private readonly numbers: NumberReader;
  private readonly inPercent: readonly boolean[];
  private memories: readonly Memory[];

  constructor(
    readonly file: TextFile,
    kind: TableKind,
    /** The code of errors in the values, as against the form. */
    private readonly code: ErrorCode,
    readonly header: Header = findHeader(file, kind),
  ) {
    header.confirm(kind);
    this.rows = new RowStream(file, header);
    this.numbers = new NumberReader(file, () => this.upcomingNumbers());
    this.memories = this.emptyMemories();
    this.inPercent = header.names.map((name) => /%|[([]\s*percent/i.test(name));
  }

  /** The first rows, for a look at what the columns hold. They are not checked. */
  sample(): TextRow[] {
    return this.rows.sample();
  }

  /** Calls `visit` for each row of data that `visitRun` does not take. A row holds only during the call. */
  async forEach(visit: (row: Row) => void, visitRun?: RunVisitor): Promise<void> {
    this.file.options.onColumns?.(this.header.describe());
    this.memories = this.emptyMemories();
    await this.rows.forEach(visit, visitRun);
    this.numbers.mark.finish(this.header.delimiter);
  }

  isEmpty(row: Row, column: number): boolean {
    return !(row instanceof CleanRow && row.isFilled(column)) && isBlank(row.cell(column));
  }

  label(row: Row, column: number, labels: Pick<Labels, "index">): number {
    const known = row instanceof CleanRow ? row.recall(column, this.memories[column].labels) : ABSENT;
    return known === ABSENT ? this.readLabel(row, column, labels) : known;
  }

  /** Fills `target` with the labels of the rows from this one on. False if any is `ABSENT`, because it is new. */
  copyLabels(row: CleanRow, column: number, target: Int32Array): boolean {
    return row.copyReadings(column, this.memories[column].labels, target);
  }

  private readLabel(row: Row, column: number, labels: Pick<Labels, "index">): number {
    const cell = row.cell(column);
    const latest = this.memories[column];
    const index = cell === latest.cell ? latest.value : labels.index(cell, row.line);
    if (index < 0) throw this.cellError(row, column, "is empty");
    if (row instanceof CleanRow) row.remember(column, latest.labels, index);
    latest.cell = cell;
    latest.value = index;
    return index;
  }

  /** The number in a cell, or NaN. */
  tryNumber(row: Row, column: number, probability = false): number {
    const isPlain = row instanceof CleanRow && !(probability && this.inPercent[column]);
    const value = isPlain ? row.number(column, this.numbers.mark) : Number.NaN;
    return Number.isNaN(value) ? this.readNumber(row, column, probability) : value;
  }

  /** Fills `target` with the numbers of the rows from this one on, while they are plain, and gives their count. */
  copyNumbers(row: CleanRow, column: number, probability: boolean, target: Float64Array): number {
    if (probability && this.inPercent[column]) return 0;
    const [least, most] = probability ? [0, MOST_PROBABILITY] : [-Infinity, Infinity];
    return row.copyNumbers(column, this.numbers.mark, least, most, target);
  }

  private readNumber(row: Row, column: number, probability: boolean): number {
    const cell = row.cell(column);
    const latest = this.memories[column];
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
    const text = trimCell(row.cell(column));
    if (text === "") return this.cellError(row, column, "is empty. An empty cell is never read as 0");
    return this.cellError(row, column, `is ${show(text)}, which is not a finite number`);
  }

  probability(row: Row, column: number): number {
    const value = this.number(row, column, true);
    if (value >= 0 && value <= MOST_PROBABILITY) return value;
    throw this.probabilityError(row, column, value);
  }

  private probabilityError(row: Row, column: number, value: number): Error {
    const hint = value > 1 && value <= 100 ? ". Write percentages with a % sign" : "";
    return this.cellError(row, column, `is ${show(trimCell(row.cell(column)))}, but must be from 0 to 1${hint}`);
  }

  flag(row: Row, column: number): boolean {
    const known = row instanceof CleanRow ? row.recall(column, this.memories[column].flags) : ABSENT;
    return known === ABSENT ? this.readFlag(row, column) : known === 1;
  }

  private readFlag(row: Row, column: number): boolean {
    const cell = row.cell(column);
    const value = readFlag(cell);
    if (value === undefined) throw this.cellError(row, column, `is ${show(trimCell(cell))}, but must be true or false`);
    if (row instanceof CleanRow) row.remember(column, this.memories[column].flags, Number(value));
    return value;
  }

  cellError(row: Row, column: number, problem: string): Error {
    const name = show(this.header.nameOf(column));
    return this.file.error(`The cell in column ${name} ${problem}.${this.hint(row, column)}`, row.line, this.code);
  }

  /** What a faulty row is likely to be. */
  private hint(row: Row, column: number): string {
    const cells = Array.from({ length: row.length }, (_, each) => row.cell(each));
    if (/^\s*(grand )?(total|sum)\b/i.test(cells.find((cell) => !isBlank(cell)) ?? ""))
      return " Remove the row of totals.";
    if (this.rows.visited === 0 && !/\d/.test(cells.join()))
      return " If the row holds units or a second header, remove it.";
    return column >= cells.length ? ` The row has ${cells.length} of ${this.header.width} cells.` : "";
  }

  private emptyMemories(): Memory[] {
    const { names, joins } = this.header;
    return [...names, ...joins].map(() => new Memory());
  }

  private upcomingNumbers(): string[] {
    const roles = ["probability", "cost", "reward", "lower", "upper", "weight", "step"] as const;
    return this.rows.upcoming(roles.flatMap((role) => this.header.candidates(role)[0]?.index ?? []));
  }
}
