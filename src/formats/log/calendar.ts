// The distinct dates of one file. Together they settle whether 01/02/2024 is in January or February.
import { show } from "../../validation.js";
import { detach } from "../table/labels.js";
import type { TextFile } from "../text/file.js";
import { DATE_ORDERS, type DateOrder, readDate } from "./dates.js";

export class Calendar {
  private readonly ids = new Map<string, number>();
  private readonly dates: { readonly text: string; readonly line: number }[] = [];
  /** The orders that fit every date so far, each with the dates as it reads them. */
  private readings: { readonly order: DateOrder; readonly seconds: number[] }[];
  /** The date that last ruled an order out. */
  private witness = "";

  constructor(
    private readonly file: TextFile,
    private readonly given: DateOrder | undefined,
  ) {
    this.readings = (given ? [given] : DATE_ORDERS).map((order) => ({ order, seconds: [] }));
  }

  /** The index of a date, or −1 if it is none. The empty text, of a bare time of day, is day 0. */
  index(text: string, line: number): number {
    const known = this.ids.get(text);
    if (known !== undefined) return known;
    const read = (order: DateOrder): number => (text === "" ? 0 : readDate(text, order));
    const fitting = this.readings.filter(({ order }) => !Number.isNaN(read(order)));
    if (fitting.length === 0) {
      const other = DATE_ORDERS.find((order) => !Number.isNaN(read(order)));
      if (!other) return -1;
      const rival = this.given ? `--dates says ${this.given}` : `${this.witness} cannot be`;
      throw this.file.error(`The date ${show(text)} can only be ${other}, but ${rival}.`, line, "invalid-log");
    }
    if (fitting.length < this.readings.length) this.witness = `${show(text)} on line ${line}`;
    this.readings = fitting;
    for (const { order, seconds } of fitting) seconds.push(read(order));
    this.ids.set(detach(text), this.dates.length);
    return this.dates.push({ text: detach(text), line }) - 1;
  }

  /** Each date in seconds, by the first order that fits so far. */
  get likely(): readonly number[] {
    return this.readings[0].seconds;
  }

  /** The same once all dates are in. It throws if two orders fit and disagree. */
  settle(): readonly number[] {
    const { readings, likely } = this;
    const open = this.dates.find((_, index) => readings.some(({ seconds }) => seconds[index] !== likely[index]));
    if (!open) return likely;
    const orders = readings.map(({ order }) => order);
    throw this.file.error(
      `The date ${show(open.text)} could be ${orders.join(" or ")}, and no other date settles it. Say which: --dates ${orders.join(" or --dates ")}.`,
      open.line,
      "invalid-log",
    );
  }
}
