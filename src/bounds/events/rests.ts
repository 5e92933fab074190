// The two bounds on the rest, V(q) − value − gradient·Δ, over one part, and the choice between them.
// The first-order bound lets each state pick its own law. It is cheap, and the better one on a wide part.
// The second-order bound falls with the square of the part's width, so it is the one that closes the gap.
import { added } from "../../sets/vectors.js";
import type { Pausing } from "../prover.js";
import { Curvature } from "./curvature.js";
import type { Expansion } from "./expansion.js";
import type { Extent } from "./extent.js";
import type { Slice } from "./slice.js";
import { type StepCosts, Totals } from "./totals.js";

/** The second-order bound costs events³ in each state. With more events than this, the first-order one stands alone. */
const MOST_EVENTS = 400;
/** The first-order rest is tried if its cap can be thinner than this share of the part, and is enough at this one. */
const CAP_SHARE = { tried: 0.8, enough: 0.4 };
/** The first-order bound is given up once the other leaves less than this share of its gap. */
const OUTCLASSED = 0.5;
/** The second-order bound sits out this many rounds, for each doubling by which its gap was the wider. */
const ROUNDS_PER_DOUBLING = 2;
/** A state's curvature need not be exact below this share of what the part's gap allows each step. */
const SMALL_CURVATURE = 0.2;

/** What a part remembers from round to round. */
export interface Standing {
  bound: number;
  /** Whether the first-order bound is still worth its time. */
  firstOrder: boolean;
  /** The rounds until the second-order bound is tried again. */
  wait: number;
}

/** The linear part of the value on a part: V(centre) ≤ value, and gradient·Δ is at most `gain` and spans `depth`. */
export interface Tangent {
  readonly value: number;
  readonly gain: number;
  readonly depth: number;
}

export class Rests {
  private readonly totals: Totals;
  private readonly curvature: Curvature | undefined;
  /** The direction of the first-order bound's slack, in the last round that used it. */
  private dispute: Float64Array = new Float64Array();

  constructor(
    private readonly expansion: Expansion,
    slice: Slice,
    extent: Extent,
  ) {
    const { size } = slice.laws;
    this.totals = new Totals(expansion, slice, extent);
    this.curvature = size > 1 && size <= MOST_EVENTS ? new Curvature(expansion, slice, extent) : undefined;
  }

  /** Returns a bound on the rest, which may be infinite, and lowers the part's own bound. */
  *bound(part: Standing, { value, gain, depth }: Tangent, cutoff: number): Pausing<number> {
    const { totals, curvature } = this;
    const { criterion } = this.expansion.set.model;
    const allowed = cutoff - value - gain;
    let rest = Infinity;
    let hullGap = Infinity;
    const use = (bound: number): void => {
      if (bound < rest) rest = bound;
      part.bound = Math.min(part.bound, value + gain + rest);
    };
    if (part.firstOrder) {
      const hull = value + (yield* totals.bound(this.advantagesLess(0), cutoff - value));
      if (hull < part.bound) part.bound = hull;
      if (part.bound <= cutoff) return rest;
      hullGap = hull - cutoff;
      this.dispute = totals.chiefDispute();
      // The rest is such a total only where all members have the same Σd.
      if (hullGap < CAP_SHARE.tried * depth && criterion.fewestSteps === criterion.horizon)
        use(yield* totals.bound(this.advantagesLess(criterion.perStep(1)), allowed));
      if (rest - allowed < CAP_SHARE.enough * depth) return rest;
    }
    if (!curvature || part.wait-- > 0) return rest;
    yield* curvature.measure(criterion.perStep(SMALL_CURVATURE * (part.bound - cutoff)));
    const second = yield* totals.bound(curvature, allowed);
    use(second);
    part.firstOrder &&= second - allowed > OUTCLASSED * hullGap;
    if (part.firstOrder) part.wait = Math.round(ROUNDS_PER_DOUBLING * Math.log2((second - allowed) / hullGap));
    return rest;
  }

  /** The linear function of the law that causes most of the slack in the bound that the part relies on. */
  chiefForm({ firstOrder }: Standing): Float64Array {
    return firstOrder || !this.curvature ? this.dispute : this.curvature.chiefForm();
  }

  /** Steps that cost (Aₛ − share·gradient)·Δ. Their total is V(q) − value at 0, and the rest at 1/Σd. */
  private advantagesLess(share: number): StepCosts {
    const { advantages, gradient } = this.expansion;
    return { slopes: advantages.map((row) => added(row, -share, gradient)) };
  }
}
