// The members of a ball of laws that meet some linear cuts, and how far a linear function can rise among them.
// For any prices μ ≥ 0 of the cuts, max v·Δ ≤ (the ball's maximum of (v − Σ μₖ·slopesₖ)·Δ) + Σ μₖ·roomₖ.
// The ball's maximisers are mixed to meet the cuts, and the best mixture's prices are tried next.
import type { Laws } from "../../sets/events/laws.js";
import { Mixture, MOST_ROWS } from "../../sets/events/mixture.js";
import { dot, magnitude } from "../../sets/vectors.js";
import { charge } from "../../wasm/work.js";

/** slopes·q ≤ limit, where the largest slope has size 1. */
export interface Cut {
  readonly slopes: Float64Array;
  readonly limit: number;
  /** If it cuts a cap off the ball: the thickness of that cap, in the units of `limit`. */
  readonly thickness?: number;
}

/** Says whether bounds on a maximum are close enough. */
export type Enough = (upper: number, lower: number) => boolean;

export const MOST_CUTS = MOST_ROWS;
/** The most laws that one search tries. */
const ROUNDS = 60;
/** The next prices keep this share of the best so far, since the mixture's own swing widely. */
const STEADINESS = 0.5;
/** A sum over the events or the cuts is off by at most this many roundings for each, of the size of its terms. */
const ROUNDINGS = 4;

/** The cut slopes·(q − center) ≤ room. */
export function cutAt(center: Float64Array, slopes: Float64Array, room: number, thickness?: number): Cut {
  const size = magnitude(slopes) || 1;
  const scaled = slopes.map((slope) => slope / size);
  return { slopes: scaled, limit: dot(scaled, center) + room / size, thickness: thickness && thickness / size };
}

export class Slice {
  /** A member that meets the cuts, to rounding. Gains are measured from it: Δ = q − center. */
  center: Float64Array;
  cuts: readonly Cut[] = [];
  /** By cut, how far its function may rise from the centre. */
  readonly room = new Float64Array(MOST_CUTS);
  /** By cut, the prices at which a search starts, and afterwards the best that it found. */
  readonly prices = new Float64Array(MOST_CUTS);
  /** The gain of the last search's mixture. */
  attained = 0;
  private readonly mixture: Mixture;
  private readonly trial = new Float64Array(MOST_CUTS);
  private readonly uses = new Float64Array(MOST_CUTS);
  private readonly priced: Float64Array;

  constructor(readonly laws: Laws) {
    this.center = laws.center;
    this.mixture = new Mixture(laws.size, ROUNDS);
    this.priced = new Float64Array(laws.size);
  }

  moveTo(center: Float64Array, cuts: readonly Cut[]): void {
    this.center = center;
    this.cuts = cuts;
    cuts.forEach(({ slopes, limit }, cut) => {
      this.room[cut] = Math.max(0, limit - dot(slopes, center));
    });
  }

  /** Sets `prices` for a gain of about this size. On a curved ball the last cap earns half of it. */
  expect(gain: number): this {
    const last = this.cuts.findLastIndex(({ thickness }) => thickness);
    this.prices.fill(0);
    if (last >= 0) this.prices[last] = (0.5 * gain) / Math.max(this.cuts[last].thickness ?? 0, Number.EPSILON);
    return this;
  }

  /** An upper bound on payoff·Δ, rounding included. */
  maximize(payoff: Float64Array, enough: Enough): number {
    const { mixture, trial, prices, cuts } = this;
    mixture.reset(this.room, cuts.length);
    trial.set(prices);
    this.attained = 0;
    let upper = Infinity;
    for (let idle = 0; mixture.columns < ROUNDS; ) {
      const law = mixture.laws[mixture.columns];
      const bound = this.relax(payoff, trial, law);
      const fell = !(bound >= upper);
      if (fell) {
        upper = bound;
        prices.set(trial);
      }
      const before = this.attained;
      this.mixIn(payoff, law);
      // After a law that changed nothing, the mixture's own prices either bring one that does, or are the best.
      idle = this.attained > before ? 0 : idle + 1;
      if (cuts.length === 0 || enough(upper, this.attained) || (!fell && idle > cuts.length + 2)) break;
      const kept = idle > 0 ? 0 : STEADINESS;
      for (let cut = 0; cut < cuts.length; cut++)
        trial[cut] = kept * prices[cut] + (1 - kept) * Math.max(0, mixture.prices[cut]);
    }
    return upper;
  }

  /** Writes the last search's mixture. */
  best(law: Float64Array): Float64Array {
    this.mixture.blend(this.center, law);
    return law;
  }

  /** The bound at these prices. It writes the ball's maximiser, which need not meet the cuts. */
  relax(payoff: Float64Array, prices: Float64Array, law: Float64Array): number {
    const { priced, cuts, laws } = this;
    let earned = 0;
    let size = magnitude(payoff);
    priced.set(payoff);
    for (let cut = 0; cut < cuts.length; cut++) {
      const price = prices[cut];
      if (price === 0) continue;
      const { slopes } = cuts[cut];
      for (let event = 0; event < priced.length; event++) priced[event] -= price * slopes[event];
      earned += price * this.room[cut];
      size += price;
    }
    charge(laws.size * (4 + cuts.length));
    const rounding = ROUNDINGS * (laws.size + cuts.length) * Number.EPSILON * size;
    return laws.maximize(priced, law) - dot(priced, this.center) + earned + rounding;
  }

  private mixIn(payoff: Float64Array, law: Float64Array): void {
    const { priced: step, cuts, center, uses, mixture } = this;
    for (let event = 0; event < step.length; event++) step[event] = law[event] - center[event];
    for (let cut = 0; cut < cuts.length; cut++) uses[cut] = dot(cuts[cut].slopes, step);
    charge(200 + step.length * (3 + cuts.length));
    mixture.add(dot(payoff, step), uses);
    this.attained = mixture.solve();
  }
}
