// The weighted projection onto the simplex: the δ with Σ max(0, y − h·δ) = 1, by Newton's method.
// The sum is convex and piecewise linear in δ, so the steps end on the exact root, without sorting.
import { laneSum } from "../linalg/vector";
import { Model } from "../mdp/model";
import { Floats } from "../memory";

/** Each exact step drops an entry or ends. These further rounds are for steps that rounding leaves short. */
const SPARE_ROUNDS = 60;
/** The row is scaled to sum to 1 once it is this near. */
const SUM_ERROR: f64 = 2e-14;
/** A long step stops short by this share, so that its rounding cannot carry it past the root. */
const SHORTFALL: f64 = 1e-13;

/** Replaces y by max(0, y − h·δ). Some entry must start with y ≥ 0 and h > 0. */
export function settle(y: Floats, h: Floats, length: i32): void {
  const zero = f64x2.splat(0);
  let shift = zero;
  let sum: f64 = 1;
  for (let round = 0; round < length + SPARE_ROUNDS; round++) {
    let sums = zero;
    let rates = zero;
    for (let index = 0; index < length; index += 2) {
      const rate = h.lanesWithin(index, length);
      const moved = f64x2.sub(y.lanesWithin(index, length), f64x2.mul(rate, shift));
      y.setLanesWithin(index, length, moved);
      const active = f64x2.ge(moved, zero);
      sums = f64x2.add(sums, v128.and(moved, active));
      rates = f64x2.add(rates, v128.and(rate, active));
    }
    sum = laneSum(sums);
    if (abs(sum - 1) <= SUM_ERROR) break;
    // Updating y in place and stopping just short of the root keeps this exact when h spans many magnitudes.
    shift = f64x2.splat(((sum - 1) / laneSum(rates)) * (sum > 2 ? 1 - SHORTFALL : 1));
  }
  const scale = f64x2.splat(1 / sum);
  for (let index = 0; index < length; index += 2) {
    const clipped = f64x2.pmax(zero, y.lanesWithin(index, length));
    y.setLanesWithin(index, length, f64x2.mul(clipped, scale));
  }
}

/** Projects each state's part of `policy` onto the simplex, in place. `ones` is as long as the longest part. */
export function projectPolicy(model: Model, policy: Floats, ones: Floats): void {
  for (let state = 0; state < model.states; state++) {
    const row = policy.from(model.stateStart[state]);
    const length = model.stateStart[state + 1] - model.stateStart[state];
    if (length === 0) continue;
    let largest = row[0];
    for (let index = 1; index < length; index++) largest = max(largest, row[index]);
    for (let index = 0; index < length; index++) row[index] = row[index] - largest + 1;
    settle(row, ones, length);
  }
}
