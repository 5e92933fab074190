// What is assumed and known about each end of the box: its price Λ, its best bound, and how that grows with κ.
// An end is 2s for the lower side and 2s + 1 for the upper.
import type { ExcessBlock } from "../../wasm/excess.js";
import type { Floats } from "../../wasm/memory.js";

/** Covers what underflows in single precision, and keeps the prices within its range. */
export const UNDERFLOW = 1e-13;
/** A price moves by at most this factor in one step. */
const PRICE_STEP = 3;
/** What linear rows spend jumps with the price, so their steps are shorter. */
const LINEAR_DAMPING = 0.3;
const JUST_BELOW = 0.98;
const NEGLIGIBLE_PRICE = 1e-3;
/** A bound that grows with κ as fast as u does cannot cap κ. So while u is a guess, Λ stays below this share of it. */
const STEEP_GROWTH = 0.5;

export class ReachLedger {
  /** d̄ */
  readonly visits: Floats;
  /** By end: Λ, the last bound, and that bound's growth with κ. */
  protected readonly prices: Float64Array;
  protected readonly bounds: Float64Array;
  protected readonly growths: Float64Array;
  /** Whether the assumed upper ends are a guess. */
  guessing = true;

  constructor(protected readonly block: ExcessBlock) {
    this.visits = block.visits;
    this.prices = new Float64Array(block.box.length);
    this.bounds = new Float64Array(block.box.length);
    this.growths = new Float64Array(block.box.length);
  }

  /** Takes it for granted that least ≤ d(state) ≤ κ·most. */
  assume(state: number, least: number, most: number): void {
    const box = this.block.box.view;
    const visits = this.visits.view[state];
    box[2 * state] = Math.min(least, visits);
    box[2 * state + 1] = Math.max(most, visits, UNDERFLOW);
  }

  assumedMost(state: number): number {
    return this.block.box.view[2 * state + 1];
  }

  /** The reach that the state's price stands for: at the best price, Λ is about half of it. */
  expected(state: number): number {
    return 2 * this.prices[2 * state + 1];
  }

  expect(state: number, reach: number): void {
    this.prices[2 * state + 1] = reach / 2;
  }

  /** The last bound of an end, for this κ. */
  at(end: number, scale: number): number {
    return this.bounds[end] + (scale - 1) * this.growths[end];
  }

  growth(end: number): number {
    return this.growths[end];
  }

  protected setPrices(targets: readonly number[], side: number): void {
    const ends = targets.map((state) => 2 * state + side);
    this.block.prices.view.set(
      ends.map((end) => Math.max(Math.min(this.prices[end], this.highestPrice(end)), UNDERFLOW)),
    );
  }

  protected highestPrice(end: number): number {
    return this.guessing && end % 2 === 1 ? STEEP_GROWTH * this.assumedMost(end >> 1) : Infinity;
  }

  /** The best price spends the whole ellipsoid, and what is spent falls with its square. Returns the change. */
  protected reprice(end: number, lane: number): number {
    const { block } = this;
    const [price, spent] = [block.prices.view[lane], block.total("spent", lane)];
    let factor = Math.min(Math.max(Math.sqrt(spent) || 0, 1 / PRICE_STEP), PRICE_STEP);
    if (block.linear) {
      // Linear rows spend all or nothing, and above the steepest one's price none does.
      const steepest = (JUST_BELOW * block.total("steepest", lane)) / price;
      factor = steepest < 1 ? Math.max(steepest, NEGLIGIBLE_PRICE) : Math.min(factor ** LINEAR_DAMPING, steepest);
    }
    this.prices[end] = price * factor;
    return factor;
  }

  /** While u is a guess, an upper end's bound is worth less the faster it grows with κ. */
  protected cost(end: number, bound: number, growth: number): number {
    const share = this.guessing && end % 2 === 1 ? growth / this.assumedMost(end >> 1) : 0;
    return bound * (share < STEEP_GROWTH ? 1 : share / STEEP_GROWTH) ** 2;
  }

  protected keep(end: number, bound: number, growth: number): void {
    if (!(this.cost(end, bound, growth) < this.cost(end, this.bounds[end], this.growths[end]))) return;
    this.bounds[end] = bound;
    this.growths[end] = growth;
  }
}
