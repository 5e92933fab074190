// Columns of numbers that grow as a table is read.

import { lowerBound } from "../../model/lookup.js";
import { gather } from "../../model/row-order.js";

/** A page that is never written takes no memory, where a copy takes twice the pages. So small columns grow in leaps. */
const ROOMS = [1 << 11, 1 << 16, 1 << 21];

/** The next size of a column that is full. */
export const moreRoom = (room: number): number => ROOMS.find((larger) => larger >= 2 * room) ?? 2 * room;

/** A typed array that grows. */
export class Column<Values extends Uint8Array | Int32Array | Float64Array> {
  length = 0;
  /** The first `length` of these are in use. */
  values: Values;

  constructor(private readonly Type: new (length: number) => Values) {
    this.values = new Type(ROOMS[0]);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  /** The places of the next `count` values, which the caller may fill and then add to `length`. */
  room(count: number): Values {
    while (this.length + count > this.values.length) this.grow();
    return this.values.subarray(this.length, this.length + count) as Values;
  }

  private grow(): void {
    const larger = new this.Type(moreRoom(this.values.length));
    larger.set(this.values);
    this.values = larger;
  }

  at(row: number): number {
    return this.values[row];
  }

  /** The values, each replaced by its entry in `renumber` if that is given. */
  finish(renumber?: Int32Array): Values {
    const values = this.values.subarray(0, this.length) as Values;
    if (renumber?.some((final, index) => final !== index)) gather(renumber, values as Int32Array, values as Int32Array);
    return values;
  }
}

/** The line of each row. Only the rows that do not directly follow the one before take room. */
export class Lines {
  private readonly rows = new Column(Int32Array);
  private readonly lines = new Column(Int32Array);
  private last = -1;
  count = 0;

  /** Adds so many rows, on the lines from `line` on. */
  push(line: number, count = 1): void {
    if (count === 0) return;
    if (line !== this.last + 1) {
      this.rows.push(this.count);
      this.lines.push(line);
    }
    this.last = line + count - 1;
    this.count += count;
  }

  of(row: number): number {
    const { rows, lines } = this;
    const run = lowerBound(rows.values, 0, rows.length, row + 1) - 1;
    return lines.at(run) + row - rows.at(run);
  }
}
