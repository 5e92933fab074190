// The transitions or rewards of a file, as typed columns that grow.

import { RobustMdpError } from "../../errors.js";
import { LIMITS } from "../../model/read-transitions.js";
import { gather, sortedOrder } from "../../model/row-order.js";
import { moreRoom } from "../table/column.js";

/** In `name` and `formula`, none. In a reward's `choice` and `next`, every one. */
export const NONE = -1;

const INDICES = ["state", "choice", "next", "name", "formulas", "line"] as const;
/** A count in a header is trusted up to this many rows. */
const MOST_RESERVED = 1 << 24;

/** A value with its line, as a scanner holds it. */
interface Reading {
  readonly line: number;
  readonly lower: number;
  readonly upper: number;
}

export class Rows {
  count = 0;
  state = new Int32Array(0);
  /** Counted within the state. */
  choice = new Int32Array(0);
  next = new Int32Array(0);
  /** The choice's name, among the model's `names`. */
  name = new Int32Array(0);
  /** Each formula plus 1, so that a model without any leaves these pages untouched. */
  formulas = new Int32Array(0);
  line = new Int32Array(0);
  lower = new Float64Array(0);
  /** The same array as `lower`, until there is an interval. */
  upper = this.lower;

  /** Makes room for so many rows, where the file says how many it has. */
  reserve(count: number): void {
    if (count > this.state.length) this.resize(Math.min(count, MOST_RESERVED));
  }

  private resize(room: number): void {
    this.replace((from, Type) => {
      const to = new Type(room);
      to.set(from);
      return to;
    });
  }

  private replace(
    make: <Values extends Int32Array | Float64Array>(from: Values, Type: new (length: number) => Values) => Values,
  ): void {
    const { lower, upper } = this;
    for (const key of INDICES) this[key] = make(this[key], Int32Array);
    this.lower = make(lower, Float64Array);
    this.upper = upper === lower ? this.lower : make(upper, Float64Array);
  }

  /** Gives `upper` an array of its own. */
  widen(): void {
    if (this.upper !== this.lower) return;
    this.upper = new Float64Array(this.lower.length);
    this.upper.set(this.lower.subarray(0, this.count));
  }

  private grow(room: number): void {
    if (room >= LIMITS.transitions)
      throw new RobustMdpError("too-large", `The file has more than ${room} transitions.`);
    this.resize(Math.min(moreRoom(room), LIMITS.transitions));
  }

  add(reading: Reading, state: number, choice: number, next: number, name = NONE, formula = NONE): void {
    const row = this.count++;
    if (row === this.state.length) this.grow(row);
    this.state[row] = state;
    this.choice[row] = choice;
    this.next[row] = next;
    this.name[row] = name;
    if (formula !== NONE) this.formulas[row] = formula + 1;
    this.line[row] = reading.line;
    this.lower[row] = reading.lower;
    if (reading.upper !== reading.lower) this.widen();
    this.upper[row] = reading.upper;
  }

  /** Among the model's `formulas`, where the probability depends on parameters. */
  formula(row: number): number {
    return this.formulas[row] - 1;
  }

  /** Negative, zero or positive as a row lies before, at or after a place in the order of `sort`. */
  compare(row: number, state: number, choice: number, next: number): number {
    return this.state[row] - state || this.choice[row] - choice || this.next[row] - next;
  }

  /** The end of the rows that share their state and choice with the row `start`. */
  choiceEnd(start: number): number {
    const { state, choice, count } = this;
    let end = start + 1;
    while (end < count && state[end] === state[start] && choice[end] === choice[start]) end++;
    return end;
  }

  /** Cuts the columns to their length, and orders the rows by state, choice and next state. `extra` moves along. */
  sort(states: number, extra?: Float64Array): void {
    const { count } = this;
    this.replace((from) => from.subarray(0, count) as typeof from);
    const order = sortedOrder({ state: this.state, action: this.choice, next: this.next }, states);
    if (!order) return;
    this.replace((from, Type) => gather(from, order, new Type(count)));
    if (extra) gather(extra.slice(), order, extra);
  }

  /** Among sorted rows, the first that lies at or after a place. */
  search(state: number, choice: number, next: number): number {
    let low = 0;
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, state, choice, next) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
