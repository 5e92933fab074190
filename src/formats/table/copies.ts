// Copies a table's cells into columns: those of one row, or those of many clean rows a column at a time.
import { ABSENT } from "../text/byte-map.js";
import type { CleanRow } from "./clean-row.js";
import { Column } from "./column.js";
import type { Labels } from "./labels.js";
import type { Row, Table } from "./table.js";

export class Copies {
  private readonly labels: { column: number; labels: Pick<Labels, "index">; target: Column<Int32Array> }[] = [];
  private readonly numbers: { column: number; isProbability: boolean; target: Column<Float64Array> }[] = [];

  constructor(private readonly table: Table) {}

  /** The column stays empty if `column` is negative, and likewise below. */
  label(column: number, labels: Pick<Labels, "index">): Column<Int32Array> {
    const target = new Column(Int32Array);
    if (column >= 0) this.labels.push({ column, labels, target });
    return target;
  }

  number(column: number, isProbability = false): Column<Float64Array> {
    const target = new Column(Float64Array);
    if (column >= 0) this.numbers.push({ column, isProbability, target });
    return target;
  }

  readLabels(row: Row): void {
    for (const { column, labels, target } of this.labels) target.push(this.table.label(row, column, labels));
  }

  readNumbers(row: Row): void {
    const { table } = this;
    for (const { column, isProbability, target } of this.numbers)
      target.push(isProbability ? table.probability(row, column) : table.number(row, column));
  }

  /** The same for up to `most` rows from this one on, while their numbers need no closer look. It gives their count. */
  readRun(row: CleanRow, most: number): number {
    const { table, labels, numbers } = this;
    let count = most;
    for (const { column, isProbability, target } of numbers)
      count = table.copyNumbers(row, column, isProbability, target.room(count));
    let areKnown = true;
    for (const { column, target } of labels) areKnown = table.copyLabels(row, column, target.room(count)) && areKnown;
    if (!areKnown) this.readNewLabels(row, count);
    for (const { target } of numbers) target.length += count;
    for (const { target } of labels) target.length += count;
    return count;
  }

  /** Row by row, since labels are numbered as they appear. */
  private readNewLabels(row: CleanRow, count: number): void {
    const { table, labels: copies } = this;
    const first = row.index;
    for (let offset = 0; offset < count; offset++) {
      for (let copy = 0; copy < copies.length; copy++) {
        const { column, labels, target } = copies[copy];
        if (target.values[target.length + offset] !== ABSENT) continue;
        row.moveTo(first + offset);
        target.values[target.length + offset] = table.label(row, column, labels);
      }
    }
    row.moveTo(first);
  }
}
