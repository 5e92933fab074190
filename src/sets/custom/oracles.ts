// A projection and a linear oracle, where the user may have given only one of them.
import { check } from "../fields.js";
import { added, dot } from "../vectors.js";
import type { Callbacks } from "./callbacks.js";
import { nearestByOracle } from "./nearest.js";

/** How far out the points lie whose projections stand in for the oracle. Further out, too many digits are lost. */
const DISTANCES = [1e3, 1e5, 1e5, 1e5];
/** The oracle calls for a projection from the start, and for one from the last projection. */
const COLD_CALLS = 200;
const WARM_CALLS = 30;
/** Where a call is dearer than this, a projection gets fewer in proportion, down to this many. */
const FEWEST_CALLS = 4;
const DEAR_CALL = 5e6;
/** A shortfall below this, for a direction of size 1, is not worth another projection. */
const NEGLIGIBLE_SHORTFALL = 1e-10;
/** An answer that another member beats by more than this per row is wrong, and not just inexact. */
const WRONG_ANSWER = 1e-6;

/** A member that maximises a linear function, and an upper bound on the maximum. */
export interface Maximum {
  readonly member: Float64Array;
  readonly bound: number;
}

export class Oracles {
  /** The member nearest to the nominal kernel. */
  readonly start: Float64Array;
  /** A guess at the work of one `maximize`. */
  readonly cost: number;
  private readonly pairStart: Int32Array;
  private lastProjection: Float64Array;

  constructor(private readonly callbacks: Callbacks) {
    const { pairStart, probability } = callbacks.layout;
    this.pairStart = pairStart;
    this.cost = callbacks.cost * (callbacks.has("maximize") ? 1 : 2);
    if (callbacks.has("project")) this.start = callbacks.call("project", probability);
    else {
      // Any member will do to begin with.
      this.start = callbacks.call("maximize", this.center(probability.map((_, entry) => Math.sin(entry))));
      this.start = this.nearest(probability, this.start, COLD_CALLS);
    }
    this.lastProjection = this.start;
  }

  /** Through the oracle it is approximate, but a member, and no further from `point` than the last answer was. */
  project(point: Float64Array): Float64Array {
    const { callbacks, lastProjection } = this;
    if (callbacks.has("project")) return callbacks.call("project", point);
    // Later calls come from a climb, which asks about nearby points and corrects itself.
    this.lastProjection = this.nearest(point, lastProjection, lastProjection === this.start ? COLD_CALLS : WARM_CALLS);
    return this.lastProjection;
  }

  maximize(direction: Float64Array): Maximum {
    const { callbacks, start } = this;
    const unit = this.center(direction);
    let scale = 0;
    for (const value of unit) scale = Math.max(scale, Math.abs(value));
    let member = start;
    // max of unit·(P − member) over the set
    let shortfall = 0;
    if (scale > 0) {
      for (let entry = 0; entry < unit.length; entry++) unit[entry] /= scale;
      const name = callbacks.has("maximize") ? "maximize" : "project";
      if (name === "maximize") member = callbacks.call(name, unit);
      else {
        // For p = project(x + t·g) and any member P, t·g·(P − p) ≤ (p − x)·(P − p).
        for (const distance of DISTANCES) {
          const last = member;
          member = callbacks.call(name, added(last, distance, unit));
          shortfall = this.widestGain(added(member, -1, last), member) / distance;
          if (shortfall < NEGLIGIBLE_SHORTFALL) break;
        }
      }
      if (dot(unit, start) - dot(unit, member) > shortfall + WRONG_ANSWER * this.pairStart.length) {
        const aim = name === "maximize" ? "largest inner product with the direction" : "least distance from the point";
        throw check.error(
          `The custom set's ${name} must give the member with the ${aim}, but another answer beats it.`,
        );
      }
    }
    return { member, bound: dot(direction, member) + scale * shortfall };
  }

  private nearest(point: Float64Array, from: Float64Array, calls: number): Float64Array {
    const affordable = Math.max(FEWEST_CALLS, Math.min(calls, (calls * DEAR_CALL) / this.cost));
    return nearestByOracle((direction) => this.maximize(direction).member, point, from, affordable);
  }

  /** The direction less each row's mean, which is the same for all kernels. A constant row becomes exactly 0. */
  private center(direction: Float64Array): Float64Array {
    const { pairStart } = this;
    const centered = new Float64Array(direction.length);
    for (let pair = 0; pair < pairStart.length - 1; pair++) {
      const first = pairStart[pair];
      const end = pairStart[pair + 1];
      let mean = 0;
      for (let entry = first; entry < end; entry++) mean += (direction[entry] - direction[first]) / (end - first);
      for (let entry = first; entry < end; entry++) centered[entry] = direction[entry] - direction[first] - mean;
    }
    return centered;
  }

  /** max of direction·(P − kernel) over all kernels P */
  private widestGain(direction: Float64Array, kernel: Float64Array): number {
    const { pairStart } = this;
    let gain = -dot(direction, kernel);
    for (let pair = 0; pair < pairStart.length - 1; pair++) {
      let largest = -Infinity;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++)
        largest = Math.max(largest, direction[entry]);
      gain += largest;
    }
    return Math.max(0, gain);
  }
}
