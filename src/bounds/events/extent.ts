// Finds the middle of a slice, and how far the slice reaches from there, along each event and along each cut.
import { dot } from "../../sets/vectors.js";
import type { Pausing } from "../prover.js";
import { MOST_CUTS, type Slice } from "./slice.js";

/** These lengths shape a metric and bound small terms, so they may be this share too long. */
const ACCURACY = 0.2;
/** No width is below this share of the largest, so that dividing by it keeps digits. */
const NARROWEST = 1e-6;

export class Extent {
  /** By event, at least |Δ|. */
  readonly widths: Float64Array;
  /** By cut, about the largest |slopes·Δ|. */
  readonly depths = new Float64Array(MOST_CUTS);
  /** By cut, whether it limited any of these lengths. */
  readonly binding: boolean[] = [];
  private readonly payoff: Float64Array;
  private readonly end: Float64Array;
  /** The sum of the members at which the lengths end, and their number. */
  private readonly sum: Float64Array;
  private count = 0;

  constructor(private readonly slice: Slice) {
    [this.widths, this.payoff, this.end, this.sum] = [0, 1, 2, 3].map(() => new Float64Array(slice.laws.size));
  }

  /** Moves the slice's centre to its middle, and measures from there. `guess` is about what the widths will be. */
  *measure(guess: Float64Array): Pausing<void> {
    const { slice, widths, payoff, depths } = this;
    const { center: start, cuts } = slice;
    const [rises, falls] = [start.slice(), start.slice()];
    widths.set(guess);
    this.binding.length = 0;
    this.sum.fill(0);
    this.count = 0;
    for (let event = 0, widest = 0; event < widths.length; event++) {
      payoff.fill(0)[event] = 1;
      rises[event] = this.reach(widths[event], NARROWEST * widest);
      payoff[event] = -1;
      // No probability falls below 0.
      falls[event] = Math.min(start[event], this.reach(Math.min(start[event], widths[event]), ACCURACY * rises[event]));
      widest = Math.max(widest, rises[event], falls[event]);
      yield;
    }
    cuts.forEach(({ slopes }, cut) => {
      for (let event = 0; event < payoff.length; event++) payoff[event] = -slopes[event];
      depths[cut] = slice.room[cut] + this.reach(0, ACCURACY * slice.room[cut]);
    });
    const middle = this.sum.map((sum) => sum / this.count);
    slice.moveTo(middle, cuts);
    const shifts = middle.map((probability, event) => probability - start[event]);
    widths.set(shifts.map((shift, event) => Math.max(rises[event] - shift, falls[event] + shift) + Number.EPSILON));
    const narrowest = NARROWEST * Math.max(...widths);
    widths.set(widths.map((width) => Math.max(width, narrowest)));
    cuts.forEach(({ slopes, limit }, cut) => {
      const room = limit - dot(slopes, middle);
      depths[cut] = Math.max(room, depths[cut] - room, NARROWEST * this.typicalGain(slopes));
    });
  }

  /** The largest payoff·Δ if the slice were the ellipsoid with these widths, within ΣΔ = 0. It is only a guess. */
  typicalGain(payoff: Float64Array): number {
    const { widths } = this;
    let total = 0;
    let sum = 0;
    let squares = 0;
    for (let event = 0; event < widths.length; event++) {
      const weight = widths[event] ** 2;
      total += weight;
      sum += weight * payoff[event];
      squares += weight * payoff[event] ** 2;
    }
    return Math.sqrt(Math.max(0, squares - sum ** 2 / total));
  }

  /** At least the largest payoff·Δ. Any bound below `floor` will do. */
  private reach(guess: number, floor: number): number {
    const { slice, sum, end } = this;
    const enough = (upper: number, lower: number): boolean => upper <= floor || upper - lower <= ACCURACY * upper;
    const reach = slice.expect(guess).maximize(this.payoff, enough);
    for (let cut = 0; cut < slice.cuts.length; cut++) this.binding[cut] ||= slice.prices[cut] > 0;
    slice.best(end);
    for (let event = 0; event < sum.length; event++) sum[event] += end[event];
    this.count++;
    return reach;
  }
}
