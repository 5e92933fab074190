// What all divergences share. A divergence is w·Σ φ(p⁰, p) over a row, for a φ that is convex in p and least, 0, at
// p⁰. Each is one file of divergences/ with these functions, among which build/divergences.mjs writes the switch:
//   tilt     writes the row that maximises strength·z·p − w·Σ φ, for payoffs z whose largest is 0. It sets `distance`
//            to w·Σ φ, and `slope` to the derivative of z·p in the strength;
//   nearest  returns the p ≥ 0 that minimises ½(p − target)² + price·φ, and sets `slope` to its derivative in target;
//   term     returns φ, and sets `slope` to its derivative in p.
import { nearest, term } from "../../build/generated/divergences";
import { Floats } from "../memory";
import { RowSet } from "./row-set";

/** A confined row cannot leave the support of p⁰, so the payoffs off it are dropped and the rest measured from their own top. */
export function confinePayoffs(set: RowSet, start: i32, length: i32, z: Floats): void {
  const center = set.center.from(start);
  let top: f64 = -Infinity;
  for (let index = 0; index < length; index++) if (center[index] > 0 && z[index] > top) top = z[index];
  if (top === 0) return;
  for (let index = 0; index < length; index++) z[index] = center[index] > 0 ? z[index] - top : 0;
  set.top += top;
}

/** As `shiftL1`, for a divergence. Each entry's derivative goes to `payoffs`. */
export function shiftDivergence(
  set: RowSet,
  start: i32,
  length: i32,
  x: Floats,
  shift: f64,
  price: f64,
  weight: f64,
): f64 {
  let sum: f64 = 0;
  let rate: f64 = 0;
  for (let index = 0; index < length; index++) {
    x[index] -= shift;
    const center = set.center[start + index];
    let mass = max(0, x[index]);
    if (weight > 0) mass = inline.always(nearest(set, center, price * weight, x[index]));
    else set.slope = f64(mass > 0);
    set.kernel[start + index] = mass;
    set.payoffs[index] = set.slope;
    sum += mass;
    rate += set.slope;
  }
  set.slope = rate;
  return sum;
}

/** Scales a divergence's row to sum to 1, and sets `distance` and `slope` as `shrinkRow` does. */
export function measureDivergence(set: RowSet, start: i32, length: i32, sum: f64, weight: f64): void {
  const p = set.kernel.from(start);
  const rates = set.payoffs;
  let distance: f64 = 0;
  let masses: f64 = 0;
  let firsts: f64 = 0;
  let seconds: f64 = 0;
  for (let index = 0; index < length; index++) {
    p[index] /= sum;
    if (weight === 0) continue;
    const center = set.center[start + index];
    distance += inline.always(term(set, center, p[index]));
    masses += rates[index];
    firsts += rates[index] * set.slope;
    seconds += rates[index] * set.slope * set.slope;
  }
  set.distance = weight * distance;
  set.slope = masses > 0 ? weight * weight * max(0, seconds - (firsts * firsts) / masses) : 0;
}
