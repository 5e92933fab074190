// distance = w·Σ p·log(p/p⁰). The best row at strength τ is proportional to p⁰·exp(τz/w).
import { exponential, exponentials, logarithm } from "../../elementary";
import { laneSum } from "../../linalg/vector";
import { Floats } from "../../memory";
import { RowSet } from "../row-set";

/** Within this |u| the series in `smallDivergence` is exact to rounding. */
const SERIES_LIMIT: f64 = 0.02;
/** Keeps the slant finite, since ∞·0 at the best entry would be NaN. */
const MOST_SLANT: f64 = 1e300;
/** Newton's method falls to the root, so this limit is only a guard. */
const MOST_ROUNDS = 60;
/** After a Newton step this short the error is about its square, which is rounding. */
const LAST_STEP: f64 = 1e-8;
/** Near a centre below this, exponentials and ratios leave the range of a double. They are then taken e^LIFT apart. */
const TINY: f64 = 1e-270;
const LIFT: f64 = 200;

/** log(p/center) */
function logRatio(p: f64, center: f64): f64 {
  return center < TINY ? logarithm(p) - logarithm(center) : logarithm(p / center);
}

/** φ(u) = u·eᵘ − eᵘ + 1 for small |u|, where the closed form cancels. KL is Σ p⁰·φ(log(p/p⁰)). */
function smallDivergence(u: f64): f64 {
  return u * u * (0.5 + u * (1.0 / 3 + u * (0.125 + u * (1.0 / 30 + u * (1.0 / 144 + u * (1.0 / 840 + u / 5760))))));
}

export function tilt(set: RowSet, start: i32, length: i32, z: Floats, strength: f64, weight: f64): void {
  if (!inline.always(tiltLifted(set, start, length, z, strength, weight, 0)))
    tiltLifted(set, start, length, z, strength, weight, LIFT);
}

/** With each mass e^lift times as large before the row is scaled. False if their sum is too small to have digits. */
function tiltLifted(set: RowSet, start: i32, length: i32, z: Floats, strength: f64, weight: f64, lift: f64): bool {
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  const slant = min(strength / weight, MOST_SLANT);
  const slants = f64x2.splat(slant);
  let masses = f64x2.splat(0);
  let firsts = masses;
  let seconds = masses;
  let bottoms = masses;
  for (let index = 0; index < length; index += 2) {
    const payoff = z.lanesWithin(index, length);
    const exponent = f64x2.add(f64x2.mul(slants, payoff), f64x2.splat(lift));
    const mass = f64x2.mul(center.lanesWithin(index, length), inline.always(exponentials(exponent)));
    p.setLanesWithin(index, length, mass);
    masses = f64x2.add(masses, mass);
    firsts = f64x2.add(firsts, f64x2.mul(mass, payoff));
    seconds = f64x2.add(seconds, f64x2.mul(f64x2.mul(mass, payoff), payoff));
    bottoms = f64x2.pmin(bottoms, payoff);
  }
  const sum = laneSum(masses);
  if (sum < TINY && lift === 0) return false;
  const mean = laneSum(firsts) / sum;
  const logSum = logarithm(sum) - lift;
  let divergence = slant * mean - logSum;
  if (slant * min(f64x2.extract_lane(bottoms, 0), f64x2.extract_lane(bottoms, 1)) > -SERIES_LIMIT) {
    divergence = 0;
    for (let index = 0; index < length; index++)
      divergence += center[index] * smallDivergence(slant * z[index] - logSum);
  }
  const sums = f64x2.splat(sum);
  for (let index = 0; index < length; index += 2)
    p.setLanesWithin(index, length, f64x2.div(p.lanesWithin(index, length), sums));
  set.distance = weight * max(0, divergence);
  set.slope = max(0, laneSum(seconds) / sum - mean * mean) / weight;
  return true;
}

/** The p that solves p + price·log(p/center) = target; `slope` is its derivative in `target`. */
export function nearest(set: RowSet, center: f64, price: f64, target: f64): f64 {
  let p: f64 = 0;
  if (center > 0 && price === 0) p = max(0, target);
  else if (center > 0) {
    // Newton's method in u = log(p/center), from above, where it is monotone.
    let u = min(logRatio(max(target, center), center), target / price);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      p = u < LIFT ? center * exponential(u) : center * exponential(LIFT) * exponential(u - LIFT);
      const step = (p + price * u - target) / (p + price);
      if (!(p > 0)) break;
      u -= step;
      if (abs(step) > LAST_STEP) continue;
      p -= p * step;
      break;
    }
  }
  set.slope = p > 0 ? p / (p + price) : 0;
  return p;
}

/** One entry's p·log(p/center) − p + center; `slope` is its derivative in p. */
export function term(set: RowSet, center: f64, p: f64): f64 {
  const u = p > 0 ? logRatio(p, center) : 0;
  set.slope = u;
  return p > 0 && abs(u) < SERIES_LIMIT ? center * smallDivergence(u) : p * u - p + center;
}
