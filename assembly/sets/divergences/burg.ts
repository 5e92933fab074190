// distance = w·Σ p⁰·log(p⁰/p). The best row at strength τ is p⁰/(ν − τz/w), for the ν ≥ 0 that makes it sum to 1.
// If even ν = 0 leaves mass over, it goes to the best entry, which then has p⁰ = 0.
import { logarithm } from "../../elementary";
import { laneSum } from "../../linalg/vector";
import { Floats } from "../../memory";
import { bestEntry, RowSet } from "../row-set";

/** Within this relative change of an entry, the series in `term` is exact to rounding. */
const SERIES_LIMIT: f64 = 0.01;
/** The most that the slant times the payoffs' span may be. The square of a ratio to that is still within a double's range. */
const MOST_TILT: f64 = 1e150;
/** Keeps the slant finite, since ∞·0 at the best entry would be NaN. */
const MOST_SLANT: f64 = 1e300;
/** Newton's method rises to the root, so this limit is only a guard. */
const MOST_ROUNDS = 100;
/** The row is scaled to sum to 1 once it is this near, which costs only the square of this. */
const SUM_ERROR: f64 = 1e-10;
/** A smaller centre counts as 0. It adds less than rounding to the distance, and its mass would underflow. */
const LEAST_CENTER: f64 = 1e-200;

/** One entry's center·log(center/p) + p − center; `slope` is its derivative in p. */
export function term(set: RowSet, center: f64, p: f64): f64 {
  set.slope = p > 0 ? 1 - (center < LEAST_CENTER ? 0 : center / p) : 0;
  if (center < LEAST_CENTER) return p;
  const y = 1 - p / center;
  if (abs(y) > SERIES_LIMIT) return center * logarithm(center / p) + p - center;
  // −log(1 − y) − y as a series, since the closed form cancels.
  return center * y * y * (0.5 + y * (1.0 / 3 + y * (0.25 + y * (0.2 + y * (1.0 / 6 + y * (1.0 / 7 + y * 0.125))))));
}

/** For payoffs whose largest is 0. */
function spanOf(z: Floats, length: i32): f64 {
  let span: f64 = 0;
  for (let index = 0; index < length; index++) span = max(span, -z[index]);
  return span;
}

export function tilt(set: RowSet, start: i32, length: i32, z: Floats, strength: f64, weight: f64): void {
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  let slant = min(strength / weight, MOST_SLANT);
  if (slant > MOST_TILT) slant = min(slant, MOST_TILT / spanOf(z, length));
  // Each term is at most 1, and Jensen's inequality bounds the sum: both give a ν below the root.
  let nu: f64 = 0;
  let mean: f64 = 0;
  for (let index = 0; index < length; index++) {
    if (center[index] >= LEAST_CENTER && center[index] + slant * z[index] > nu) nu = center[index] + slant * z[index];
    mean += center[index] * z[index];
  }
  nu = max(nu, 1 + slant * mean);

  const zero = f64x2.splat(0);
  const slants = f64x2.splat(slant);
  let sum: f64 = 1;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const nus = f64x2.splat(nu);
    let sums = zero;
    let rates = zero;
    for (let index = 0; index < length; index += 2) {
      const nominal = center.lanesWithin(index, length);
      const denominator = f64x2.sub(nus, f64x2.mul(slants, z.lanesWithin(index, length)));
      const ratio = v128.and(f64x2.div(f64x2.splat(1), denominator), f64x2.ge(nominal, f64x2.splat(LEAST_CENTER)));
      const mass = f64x2.mul(nominal, ratio);
      p.setLanesWithin(index, length, mass);
      sums = f64x2.add(sums, mass);
      rates = f64x2.add(rates, f64x2.mul(mass, ratio));
    }
    sum = laneSum(sums);
    // Newton's method on 1/sum, which is concave: it rises to the root.
    if (sum <= 1 + SUM_ERROR) break;
    nu += ((sum - 1) * sum) / laneSum(rates);
  }
  const spills = nu === 0 && sum < 1;
  if (spills) p[bestEntry(z, length)] += 1 - sum;

  const scale = spills ? 1 : 1 / sum;
  let divergence: f64 = 0;
  let masses: f64 = 0;
  let firsts: f64 = 0;
  let seconds: f64 = 0;
  for (let index = 0; index < length; index++) {
    const mass = p[index] * scale;
    p[index] = mass;
    divergence += inline.always(term(set, center[index], mass));
    if (center[index] < LEAST_CENTER) continue;
    const rate = (mass * mass) / center[index];
    masses += rate;
    firsts += rate * z[index];
    seconds += rate * z[index] * z[index];
  }
  set.distance = weight * divergence;
  set.slope = max(0, spills ? seconds : seconds - (firsts * firsts) / masses) / weight;
}

/** The p ≥ 0 that solves p + price·(1 − center/p) = target; `slope` is its derivative in `target`. */
export function nearest(set: RowSet, center: f64, price: f64, target: f64): f64 {
  const shifted = target - price;
  const root = sqrt(shifted * shifted + 4 * price * center);
  const p = shifted >= 0 ? 0.5 * (shifted + root) : (2 * price * center) / (root - shifted);
  set.slope = p > 0 ? p / root : 0;
  return p;
}
