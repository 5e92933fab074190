// The best mixture of the laws found so far: max Σ gainⱼ·θⱼ over θ ≥ 0, with Σ usesⱼ·θⱼ ≤ room and the laws' θ
// summing to at most 1. The centre takes the rest. The simplex method solves it anew after each new law.
// Its prices only say where to look next, and its mixture is checked by its caller, so no bound relies on it.
import { charge } from "../../wasm/work.js";

/** The most rows of `room`. */
export const MOST_ROWS = 24;
const STRIDE = MOST_ROWS + 1;
/** A reduced gain or a pivot below this share of its terms is rounding. */
const GAIN_NOISE = 1e-14;
const PIVOT_NOISE = 1e-11;
/** It ends a cycle. */
const PIVOTS_PER_ROW = 12;

export class Mixture {
  /** By row, what one more unit of room would gain. The last is that of the sum of the weights. */
  readonly prices = new Float64Array(STRIDE);
  /** The laws. The caller writes one, and then calls `add`. */
  readonly laws: Float64Array[];
  columns = 0;
  private rows = 0;
  private readonly gains: Float64Array;
  private readonly uses: Float64Array;
  /** By row: its basic column, or −1 for a slack; that variable's level; and the row of the basis' inverse. */
  private readonly basis = new Int32Array(STRIDE);
  private readonly levels = new Float64Array(STRIDE);
  private readonly inverse = new Float64Array(STRIDE * STRIDE);
  private readonly entering = new Float64Array(STRIDE);

  constructor(
    events: number,
    readonly capacity: number,
  ) {
    this.laws = Array.from({ length: capacity }, () => new Float64Array(events));
    this.gains = new Float64Array(capacity);
    this.uses = new Float64Array(capacity * STRIDE);
  }

  /** Starts with no column, and the first `count` numbers of `room`, none negative. The laws stay as they are. */
  reset(room: Float64Array, count: number): void {
    this.rows = count + 1;
    this.columns = 0;
    for (let row = 0; row <= count; row++) {
      for (let other = 0; other <= count; other++) this.inverse[row * STRIDE + other] = row === other ? 1 : 0;
      this.basis[row] = -1;
      this.prices[row] = 0;
      this.levels[row] = row < count ? room[row] : 1;
    }
  }

  /** Adds the column of `laws[columns]`. With a `weight` of 0 it is a variable that stands for no law. */
  add(gain: number, uses: Float64Array, weight = 1): void {
    const start = this.columns * STRIDE;
    for (let row = 0; row < this.rows - 1; row++) this.uses[start + row] = uses[row];
    this.uses[start + this.rows - 1] = weight;
    this.gains[this.columns++] = gain;
  }

  /** Returns the best gain. */
  solve(): number {
    const { rows, basis, levels, gains } = this;
    for (let pivot = 0; pivot < PIVOTS_PER_ROW * rows && this.improve(); pivot++)
      charge(50 + 2 * rows * (this.columns + 3 * rows));
    let gain = 0;
    for (let row = 0; row < rows; row++) if (basis[row] >= 0) gain += levels[row] * gains[basis[row]];
    return gain;
  }

  /** Writes the mixture, which is a blend of the laws and `center` however inexact the levels are. */
  blend(center: Float64Array, law: Float64Array): void {
    const { rows, basis, levels, uses } = this;
    const weightOf = (row: number): number =>
      basis[row] >= 0 && levels[row] > 0 ? levels[row] * uses[basis[row] * STRIDE + rows - 1] : 0;
    let total = 0;
    for (let row = 0; row < rows; row++) total += weightOf(row);
    const rest = Math.max(0, 1 - total);
    for (let event = 0; event < law.length; event++) law[event] = rest * center[event];
    for (let row = 0; row < rows; row++) {
      const weight = weightOf(row) / Math.max(1, total);
      if (!(weight > 0)) continue;
      const part = this.laws[basis[row]];
      for (let event = 0; event < law.length; event++) law[event] += weight * part[event];
    }
  }

  /** One pivot. False if none gains. */
  private improve(): boolean {
    const { rows, prices, inverse, entering, uses } = this;
    let slack = rows - 1;
    while (slack >= 0 && !(prices[slack] < 0)) slack--;
    const column = slack < 0 ? this.bestColumn() : -1;
    if (slack < 0 && column < 0) return false;
    for (let row = 0; row < rows; row++) {
      let sum = slack < 0 ? 0 : inverse[row * STRIDE + slack];
      let size = 0;
      for (let other = 0; slack < 0 && other < rows; other++) {
        const term = inverse[row * STRIDE + other] * uses[column * STRIDE + other];
        sum += term;
        size += Math.abs(term);
      }
      entering[row] = Math.abs(sum) > PIVOT_NOISE * size ? sum : 0;
    }
    const leaving = this.tightestRow();
    if (leaving < 0) return false;
    this.exchange(leaving, column);
    return true;
  }

  private bestColumn(): number {
    const { rows, prices, uses, gains } = this;
    let best = -1;
    let most = 0;
    for (let column = 0; column < this.columns; column++) {
      let reduced = gains[column];
      let size = Math.abs(reduced);
      for (let row = 0; row < rows; row++) {
        const term = prices[row] * uses[column * STRIDE + row];
        reduced -= term;
        size += Math.abs(term);
      }
      if (!(reduced > most && reduced > GAIN_NOISE * size) || this.isBasic(column)) continue;
      best = column;
      most = reduced;
    }
    return best;
  }

  private isBasic(column: number): boolean {
    for (let row = 0; row < this.rows; row++) if (this.basis[row] === column) return true;
    return false;
  }

  /** The row whose level the entering variable exhausts first. Of tied rows, the one with the largest pivot. */
  private tightestRow(): number {
    const { entering, levels } = this;
    let tightest = -1;
    let shortest = Infinity;
    for (let row = 0; row < this.rows; row++) {
      if (!(entering[row] > 0)) continue;
      const step = levels[row] / entering[row];
      if (!(step < shortest || (step === shortest && entering[row] > entering[tightest]))) continue;
      tightest = row;
      shortest = step;
    }
    return tightest;
  }

  private exchange(leaving: number, column: number): void {
    const { rows, inverse, entering, levels, basis, prices, gains } = this;
    const source = leaving * STRIDE;
    levels[leaving] /= entering[leaving];
    for (let other = 0; other < rows; other++) inverse[source + other] /= entering[leaving];
    for (let row = 0; row < rows; row++) {
      if (row === leaving || entering[row] === 0) continue;
      levels[row] = Math.max(0, levels[row] - entering[row] * levels[leaving]);
      for (let other = 0; other < rows; other++)
        inverse[row * STRIDE + other] -= entering[row] * inverse[source + other];
    }
    basis[leaving] = column;
    for (let other = 0; other < rows; other++) {
      let price = 0;
      let size = 0;
      for (let row = 0; row < rows; row++) {
        const term = basis[row] < 0 ? 0 : gains[basis[row]] * inverse[row * STRIDE + other];
        price += term;
        size += Math.abs(term);
      }
      prices[other] = Math.abs(price) > PIVOT_NOISE * size ? price : 0;
    }
  }
}
