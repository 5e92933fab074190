// distance = Σ w·(p − p⁰)². With h = 1/(2w), the best row at strength τ is max(0, p⁰ + h·(τz − ν)).
// An entry with w = 0 is free, and is marked by h = 0.
import { laneSum } from "../linalg/vector";
import { Floats } from "../memory";
import { RowSet } from "./row-set";
import { settle } from "./simplex";

/** The search for ν starts this share below its estimate, to stay below it despite rounding. */
const UNDERSHOOT: f64 = 1e-15;
/** A smaller change is rounding, which a great weight must not turn into distance. */
const LEAST_CHANGE: f64 = 2e-15;

function compliances(set: RowSet, start: i32): Floats {
  return set.weights.present ? set.weights.from(start) : set.halves;
}

/** Sets `distance`, and sets `slope` to Σ rate·(x − mean)² over the positive entries; `pinned` fixes the mean at 0. */
function measure(set: RowSet, start: i32, length: i32, rates: Floats, x: Floats, origin: f64, pinned: bool): void {
  const zero = f64x2.splat(0);
  const origins = f64x2.splat(origin);
  const h = compliances(set, start);
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  let distances = zero;
  let masses = zero;
  let firsts = zero;
  let seconds = zero;
  for (let index = 0; index < length; index += 2) {
    const mass = p.lanesWithin(index, length);
    const compliance = h.lanesWithin(index, length);
    const change = f64x2.sub(mass, center.lanesWithin(index, length));
    const counts = v128.and(f64x2.gt(compliance, zero), f64x2.gt(f64x2.abs(change), f64x2.splat(LEAST_CHANGE)));
    distances = f64x2.add(distances, v128.and(f64x2.div(f64x2.mul(change, change), compliance), counts));
    const rate = v128.and(rates.lanesWithin(index, length), f64x2.gt(mass, zero));
    const centred = f64x2.sub(x.lanesWithin(index, length), origins);
    const first = f64x2.mul(rate, centred);
    masses = f64x2.add(masses, rate);
    firsts = f64x2.add(firsts, first);
    seconds = f64x2.add(seconds, f64x2.mul(first, centred));
  }
  set.distance = 0.5 * laneSum(distances);
  const mean = pinned || !(laneSum(masses) > 0) ? 0 : laneSum(firsts) / laneSum(masses);
  set.slope = max(0, laneSum(seconds) - mean * laneSum(firsts));
}

export function tiltL2(set: RowSet, start: i32, length: i32, z: Floats, strength: f64): void {
  const zero = f64x2.splat(0);
  const h = compliances(set, start);
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  let free = -1;
  if (set.weights.present) {
    for (let index = 0; index < length; index++) if (h[index] === 0 && (free < 0 || z[index] > z[free])) free = index;
  }
  // ν is at least the best free entry's τz: at that value the entry takes whatever the others leave.
  let origin = free < 0 ? 0 : z[free];
  if (free < 0 && set.weights.present) {
    // Start just below the ν that ignores the signs. From above, a stiff entry would make the first step overshoot
    // by so much that the others lose their digits.
    let mass: f64 = 0;
    for (let index = 0; index < length; index++) {
      origin += h[index] * z[index];
      mass += h[index];
    }
    origin *= (1 + UNDERSHOOT * f64(length)) / mass;
  }
  const origins = f64x2.splat(origin);
  const strengths = f64x2.splat(strength);
  let sums = zero;
  for (let index = 0; index < length; index += 2) {
    const compliance = h.lanesWithin(index, length);
    const pull = f64x2.mul(strengths, f64x2.sub(z.lanesWithin(index, length), origins));
    const moved = f64x2.add(center.lanesWithin(index, length), f64x2.mul(compliance, pull));
    const y = v128.and(moved, f64x2.gt(compliance, zero));
    p.setLanesWithin(index, length, y);
    sums = f64x2.add(sums, f64x2.pmax(zero, y));
  }
  const pinned = free >= 0 && laneSum(sums) <= 1;
  if (pinned) {
    for (let index = 0; index < length; index += 2) {
      p.setLanesWithin(index, length, f64x2.pmax(zero, p.lanesWithin(index, length)));
    }
    p[free] = 1 - laneSum(sums);
  } else settle(p, h, length);
  measure(set, start, length, h, z, origin, pinned);
}

/** argmin ½|p − x|² + price·distance: max(0, p⁰ + r·(x − p⁰ − ν)), with r = 1/(1 + 2·price·w). */
export function shrinkL2(set: RowSet, start: i32, length: i32, x: Floats, price: f64): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const prices = f64x2.splat(price);
  const h = compliances(set, start);
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  const rates = set.row;
  const gradient = set.payoffs;
  let masses = zero;
  let pulls = zero;
  for (let index = 0; index < length; index += 2) {
    const compliance = h.lanesWithin(index, length);
    const rate = v128.bitselect(f64x2.div(compliance, f64x2.add(compliance, prices)), one, f64x2.gt(compliance, zero));
    rates.setLanesWithin(index, length, rate);
    const kept = rates.lanesWithin(index, length);
    const offset = f64x2.sub(x.lanesWithin(index, length), center.lanesWithin(index, length));
    const pull = f64x2.mul(kept, offset);
    p.setLanesWithin(index, length, pull);
    masses = f64x2.add(masses, kept);
    pulls = f64x2.add(pulls, pull);
  }
  // Start just below the ν that ignores the signs, where the sum is at least 1.
  const mean = laneSum(pulls) / laneSum(masses);
  const shift = f64x2.splat(mean - UNDERSHOOT * abs(mean));
  for (let index = 0; index < length; index += 2) {
    const change = f64x2.sub(p.lanesWithin(index, length), f64x2.mul(rates.lanesWithin(index, length), shift));
    p.setLanesWithin(index, length, f64x2.add(center.lanesWithin(index, length), change));
  }
  settle(p, rates, length);
  for (let index = 0; index < length; index += 2) {
    const compliance = h.lanesWithin(index, length);
    const change = f64x2.sub(p.lanesWithin(index, length), center.lanesWithin(index, length));
    gradient.setLanesWithin(index, length, v128.and(f64x2.div(change, compliance), f64x2.gt(compliance, zero)));
  }
  measure(set, start, length, rates, gradient, 0, false);
}
