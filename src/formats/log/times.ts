// The column that orders a log: steps, real times, dates, or labels such as "Week 3".
import { show } from "../../validation.js";
import { CleanRow } from "../table/clean-row.js";
import { trimCell } from "../table/labels.js";
import { looksNumeric } from "../table/numbers.js";
import type { Row, Table } from "../table/table.js";
import { Calendar } from "./calendar.js";
import { type DateOrder, isDate, SECONDS_IN_DAY, splitClock } from "./dates.js";
import { KnownTimes } from "./known-times.js";

/** `rank` is several numbers, such as a year and a week. They give an order, but no lengths of time. */
export type TimeKind = "number" | "date" | "numbered" | "rank";

const NUMBERED = /^(\p{L}[^\d|]*?)(\d+)$/u;
/** Each later part of a rank is a whole number below this. */
const RADIX = 2 ** 17;
/** Months, and days when the clocks change, differ by less than this factor. */
const EVEN = { date: 1.11, number: 1 + 1e-6 } as const;

/** So many cells vote on the kind of a column, so that one bad cell is blamed and not the rest. */
const VOTERS = 9;

/** The kind of time in a column's first cells, if they hold any. */
export function timeKind(cells: readonly string[]): TimeKind | undefined {
  // 20240131 is followed by 20240201, but a step of 190001 is no date.
  if (cells.length > 0 && cells.every((cell) => /^\d+$/.test(cell) && isDate(cell))) return "date";
  const kinds = cells.slice(0, VOTERS).map(kindOf);
  return kinds.find((kind) => 2 * kinds.filter((other) => other === kind).length >= kinds.length && kind);
}

function kindOf(cell: string): TimeKind | undefined {
  if (looksNumeric(cell) && !/\/|\..*\./.test(cell)) return "number";
  if (/^\d+(\|\d+)+$/.test(cell)) return "rank";
  if (isDate(cell)) return "date";
  if (looksNumeric(cell)) return "number";
  return NUMBERED.test(cell) ? "numbered" : undefined;
}

/** Says how far apart the steps are, if they are uneven. */
export function unevenNote(name: string, kind: TimeKind, shortest: number, longest: number): string | undefined {
  if (kind === "rank" || !(longest > shortest * EVEN[kind === "date" ? kind : "number"])) return undefined;
  const [scale, unit] =
    kind !== "date" ? [1, ""] : longest < SECONDS_IN_DAY ? [1, " seconds"] : [SECONDS_IN_DAY, " days"];
  const [least, most] = [shortest, longest].map((length) => Number((length / scale).toPrecision(4)));
  return `The steps in ${name} are uneven, from ${least} to ${most}${unit}. Each counts as one step, with the same discount.`;
}

/** Reads each row's time as `offset` from the start of its `day`, whose meaning only the whole file settles. */
export class TimeColumn {
  /** An index into the calendar. */
  day = 0;
  offset = 0;
  readonly calendar: Calendar;
  private readonly known: KnownTimes;
  private prefix: string | undefined;
  private hasDates: boolean | undefined;
  private latest: string | undefined;

  constructor(
    private readonly table: Table,
    readonly column: number,
    readonly kind: TimeKind,
    order: DateOrder | undefined,
  ) {
    this.calendar = new Calendar(table.file, order);
    this.known = new KnownTimes(column);
  }

  get name(): string {
    return show(this.table.header.nameOf(this.column));
  }

  read(row: Row): void {
    const { table, column, kind } = this;
    if (kind === "number") {
      this.offset = table.number(row, column);
      return;
    }
    if (row instanceof CleanRow && this.known.recall(row, this)) this.latest = undefined;
    else this.readText(row);
  }

  private readText(row: Row): void {
    const { table, column, kind } = this;
    const cell = row.cell(column);
    if (cell === this.latest) return;
    const text = trimCell(cell);
    if (text === "") throw table.cellError(row, column, "is empty");
    this.offset =
      kind === "date" ? this.readDate(text, row.line) : kind === "rank" ? rank(text) : this.readNumbered(text);
    this.latest = cell;
    if (Number.isNaN(this.offset)) {
      const like = kind === "date" ? "a date or time like those above" : "a step like those above";
      throw table.cellError(row, column, `is ${show(text)}, which is not ${like}`);
    }
    // Only a date's two parts mean the same apart.
    if (row instanceof CleanRow && text === cell && (kind === "date" || !text.includes(":")))
      this.known.remember(row, this);
  }

  private readDate(text: string, line: number): number {
    const { date, seconds } = splitClock(text);
    this.hasDates ??= date !== "";
    this.day = this.calendar.index(date, line);
    return this.day < 0 || this.hasDates !== (date !== "") ? Number.NaN : seconds;
  }

  private readNumbered(text: string): number {
    const [, prefix, digits] = NUMBERED.exec(text.toLowerCase()) ?? [];
    this.prefix ??= prefix;
    return prefix === this.prefix ? Number(digits) : Number.NaN;
  }
}

function rank(text: string): number {
  const [first, ...rest] = text.split("|").map(Number);
  const fits = rest.every((part) => Number.isInteger(part) && part >= 0 && part < RADIX);
  const value = rest.reduce((total, part) => total * RADIX + part, first);
  return fits && Number.isSafeInteger(value) ? value : Number.NaN;
}
