// Confines the kernels that beat the incumbent to a small ellipsoid around a stationary member, and bounds their
// value there. assembly/bounds/neighborhood.ts has the inequality: V(P) ≤ base − λ·loss(P) + second-order terms.
import { NearEllipsoid } from "../../wasm/ellipsoid.js";
import { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import type { Incumbent, Pausing } from "../prover.js";

/** Steps toward a stationary member end when they gain less than this share of the way to the cutoff. */
const STATIONARY = 1e-3;
const MOST_STEPS = 12;
/** The shares of the price that are tried for keeping the loss down. The rest pays for the second-order terms. */
const KEPT_SHARES = [0.5, 0.25];
/** A radius below this share of the ball's has no digits left. */
const LEAST_RADIUS = 1e-9;

export class Neighborhood {
  readonly ellipsoid: NearEllipsoid;
  /** A member that is the linear oracle's answer, and nearly its own. */
  readonly reference: Floats;
  /** The ball's multiplier λ there, or 0 if it has none. */
  price = 0;
  /** No kernel that beats the cutoff has a larger loss. */
  radius = Infinity;
  private readonly evaluator: Evaluator;
  private base = Infinity;

  constructor(
    private readonly rows: ResidentRows,
    private readonly incumbent: Incumbent,
    playedEntries: number,
    box: Floats,
  ) {
    this.evaluator = new Evaluator(rows.model);
    this.reference = new Floats(rows.model.entries);
    const { values, occupancy: visits } = this.evaluator;
    const near = { reference: this.reference, values, visits, box };
    this.ellipsoid = new NearEllipsoid(rows, incumbent.policy, playedEntries, near);
  }

  /** The values at the reference. */
  get values(): Floats {
    return this.evaluator.values;
  }

  /** Moves the reference to the oracle's answer at the incumbent, and on while that gains. */
  *center(): Pausing<void> {
    const { rows, incumbent, evaluator, reference } = this;
    const { policy } = incumbent;
    let value = evaluator.evaluate(policy, incumbent.point);
    for (
      let step = 0, gain = Infinity;
      step < MOST_STEPS && gain > STATIONARY * (incumbent.cutoff - incumbent.value);
      step++
    ) {
      rows.maximize(evaluator.kernelGradient(policy), reference);
      gain = -value;
      value = evaluator.evaluate(policy, reference);
      gain += value;
      yield;
    }
    if (value > incumbent.value) incumbent.offer(reference);
    this.price = Number.isFinite(rows.oraclePrice) ? rows.oraclePrice : 0;
    this.radius = Infinity;
    this.base = Infinity;
    if (rows.definition.shape === "l1" || !(this.price > 0)) return;
    evaluator.solveOccupancy();
    const unspent = rows.definition.budget - this.ellipsoid.splitGradient(this.price);
    this.base = value + evaluator.valueError(policy, reference) + evaluator.rounding(policy) + this.price * unspent;
  }

  /** Given the present box: lowers the radius for the kernels above `level`, and returns a bound on their value. */
  shrink(level: number): number {
    const { ellipsoid, price, base } = this;
    const { budget } = this.rows.definition;
    if (!(base < Infinity)) return Infinity;
    const unit = Math.min(this.radius, budget);
    ellipsoid.encloseLoss(this.radius, unit);
    // V(P) ≤ base + remainder − kept·λ·loss(P), and V(P) ≥ level.
    const radii = KEPT_SHARES.map(
      (kept) => (base + ellipsoid.remainder((1 - kept) * price * unit) - level) / (kept * price),
    );
    const bound = base + ellipsoid.remainder(price * unit);
    const radius = Math.max(Math.min(...radii), LEAST_RADIUS * budget);
    if (radius < this.radius) this.radius = radius;
    return bound;
  }
}
