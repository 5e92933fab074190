// The row problem of the smooth distances: maximise τ·z·p − distance(p, p⁰), for a strength τ ≥ 0.
// At the optimum d(distance)/dτ = τ·d(gain)/dτ, so one derivative, `slope` = d(gain)/dτ, serves every search.
import { tilt } from "../../build/generated/divergences";
import { copy, dot, fill } from "../linalg/vector";
import { Floats } from "../memory";
import { isUsableGuess, MOST_ROUNDS, ROUNDING, safeguard, unlessBisecting } from "./bracket";
import { confinePayoffs } from "./divergence";
import { tiltL2 } from "./l2";
import { bestEntry, countWalk, gatherPayoffs, RowSet, Shape, weightOf } from "./row-set";

/** The searches end within this share of the payoffs' span, and add it to their slack to cover rounding. */
export const ACCURACY: f64 = 1e-13;
/** Payoffs of a smaller span count as constant, since their squares would come near to underflow. */
const LEAST_SPAN: f64 = 1e-150;
/** With a least price the search starts there, as the budget may not bind, but at most this far beyond its guess. */
const LONGEST_START: f64 = 1e6;
/**
 * Newton's method aims below the budget by what costs this share of the tolerance, and at least at this share of it.
 */
const LEAST_AIM: f64 = 0.5;
const AIM_MARGIN: f64 = 0.5;
/** Below this divergence a row has moved by little more than rounding. */
const STIFF: f64 = 1e-26;

/** Where a row's payoffs lie while its group, which starts at pair `first`, is being solved. */
function payoffsOf(set: RowSet, pair: i32, first: i32): Floats {
  return set.payoffs.from(set.model.pairStart[pair] - set.model.pairStart[first]);
}

/** Gathers a row's payoffs for `tiltRow`, and sets `top` and `span`. */
export function prepareRow(set: RowSet, pair: i32, first: i32): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const z = payoffsOf(set, pair, first);
  gatherPayoffs(set, start, length, z);
  if (set.confined && weightOf(set.weights, pair) > 0) confinePayoffs(set, start, length, z);
}

/** A great weight turns a row's rounding into distance. Where that costs more than the row gains, the centre is better. */
function keepStiffRow(set: RowSet, start: i32, length: i32, z: Floats, strength: f64): void {
  const center = set.center.from(start);
  const gain = dot(center, z, length);
  if (!(strength * (set.gain - gain) < set.distance)) return;
  copy(set.kernel.from(start), center, length);
  set.gain = gain;
  set.distance = 0;
}

/** Writes the best row, and sets `gain` (relative to the row's top, so never positive), `distance` and `slope`. */
export function tiltRow(set: RowSet, pair: i32, first: i32, strength: f64): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const z = payoffsOf(set, pair, first);
  const p = set.kernel.from(start);
  const weight = set.shape === Shape.L2 ? 1 : weightOf(set.weights, pair);
  inline.always(countWalk(set, length));
  if (weight === 0 || length === 1) {
    fill(p, 0, length);
    p[bestEntry(z, length)] = 1;
    set.distance = 0;
    set.slope = 0;
  } else if (set.shape === Shape.L2) tiltL2(set, start, length, z, strength);
  else tilt(set, start, length, z, strength, weight);
  if (strength === 0) set.distance = 0;
  set.gain = dot(p, z, length);
  if (set.shape === Shape.Divergence && set.distance < STIFF * weight) keepStiffRow(set, start, length, z, strength);
}

/**
 * Maximises Σ weights·z·p − minimumPrice·distance over the pairs [first, last) within the budget. It searches for
 * t = 1/price, from `guess` if that is positive, and returns it. Every t gives an upper bound by duality, and every
 * t within the budget a member, so `slack` is proven however the search ends.
 */
export function shareSmooth(set: RowSet, first: i32, last: i32, weights: Floats, minimumPrice: f64, guess: f64): f64 {
  let tops: f64 = 0;
  let scale: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    const weight = weightOf(weights, pair);
    if (!(weight > 0)) continue;
    prepareRow(set, pair, first);
    tops += weight * set.top;
    scale += weight * set.span;
  }
  const budget = set.budget;
  const tolerance = ACCURACY * scale;
  const trivial = budget === 0 || scale < LEAST_SPAN;
  const limit = 1 / minimumPrice;
  let t = inline.always(isUsableGuess(guess, scale)) ? guess : sqrt(min(budget, 1)) / scale;
  t = trivial ? 0 : minimumPrice > 0 ? min(limit, LONGEST_START * t) : t;
  let low: f64 = 0;
  let high: f64 = Infinity;
  let upper: f64 = 0;
  let gain: f64 = 0;
  let distance: f64 = 0;
  for (let round = 0, final = trivial; ; round++) {
    gain = 0;
    distance = 0;
    let slope: f64 = 0;
    for (let pair = first; pair < last; pair++) {
      const weight = weightOf(weights, pair);
      if (!(weight > 0)) continue;
      tiltRow(set, pair, first, t * weight);
      gain += weight * set.gain;
      distance += set.distance;
      slope += weight * weight * set.slope;
    }
    if (budget === 0) upper = gain;
    if (final) break;
    const price = t === limit ? minimumPrice : 1 / t;
    const dual = gain - price * distance + (price - minimumPrice) * budget;
    if (dual < upper && distance < Infinity) upper = dual;
    if (distance <= budget) {
      low = t;
      if (upper - (gain - minimumPrice * distance) <= tolerance || t === limit) break;
    } else high = t;
    // Newton's method on √distance, which is nearly linear in t, aimed just inside the budget.
    const aim = max(LEAST_AIM * budget, budget - AIM_MARGIN * t * tolerance);
    const proposal = t + (2 * (sqrt(aim) * sqrt(distance) - distance)) / (t * slope);
    final = round >= MOST_ROUNDS || high - low <= ROUNDING * low;
    t = final ? low : min(limit, safeguard(inline.always(unlessBisecting(proposal, round, high)), low, high));
  }
  set.gain = tops + gain;
  set.distance = distance;
  set.slack = max(0, upper - (gain - minimumPrice * distance)) + tolerance;
  return t;
}
