// The Euclidean projection onto a row set. Each row minimises ½|p − x|² + price·distance(p, p⁰) over the simplex,
// and the rows of a group share the price at which they spend the budget.
import { combine } from "../linalg/vector";
import { copyRow } from "../mdp/values";
import { Floats } from "../memory";
import { nearestInBox } from "./box";
import { entryBurg, nearestBurg } from "./burg";
import { entryKl, nearestKl } from "./kl";
import { nearestL1 } from "./l1";
import { shrinkL2 } from "./l2";
import { Kind, RowSet, Scope, weightOf } from "./row-set";
import { safeguard } from "./smooth";

/** A price at which only entries of weight 0 move. */
const PROHIBITIVE: f64 = 1e50;

function entryWeight(set: RowSet, pair: i32, entry: i32): f64 {
  return weightOf(set.weights, set.kind === Kind.L1 ? entry : pair);
}

/** One entry's minimiser without the row's sum; `slope` is its derivative in `target`. */
function nearestEntry(set: RowSet, pair: i32, entry: i32, price: f64, target: f64): f64 {
  if (set.kind === Kind.Box) return nearestInBox(set, entry, target);
  const weight = entryWeight(set, pair, entry);
  const center = set.center[entry];
  if (set.kind === Kind.L1 || weight === 0) return nearestL1(set, center, price * weight, target);
  if (set.kind === Kind.Kl) return nearestKl(set, center, price * weight, target);
  return inline.always(nearestBurg(set, center, price * weight, target));
}

/** Writes one row at a price, and sets `distance` and `slope` = −d(distance)/d(price). */
function shrinkRow(set: RowSet, pair: i32, point: Floats, price: f64): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const p = set.kernel.from(start);
  set.distance = 0;
  set.slope = 0;
  if (length === 1) {
    p[0] = 1;
    return;
  }
  if (set.kind === Kind.L2) {
    shrinkL2(set, start, length, point.from(start), price);
    return;
  }

  // The multiplier of the row's sum is a shift of x, applied in place so that a distant x loses no accuracy.
  const box = set.kind === Kind.Box;
  const center = set.center.from(start);
  const x = set.row;
  const rates = set.payoffs;
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  let shift: f64 = 0;
  let mass: f64 = 0;
  for (let index = 0; index < length; index++) {
    x[index] = point[start + index];
    low = min(low, x[index] - (box ? 1 : center[index]));
    high = max(high, x[index] - (box ? 0 : center[index]));
    // A divergence moves an entry in proportion to this, to first order.
    const rate =
      set.kind < Kind.Kl ? 1 : (center[index] + 1e-300) / (center[index] + 1e-300 + price * entryWeight(set, pair, 0));
    shift += rate * (x[index] - center[index]);
    mass += rate;
  }
  shift = mass > 0 ? shift / mass : 0;
  let sum: f64 = 1;
  for (let round = 0; round < 400; round++) {
    const rounding = 4e-16 * abs(shift);
    low -= shift + rounding;
    high -= shift - rounding;
    sum = 0;
    let rate: f64 = 0;
    for (let index = 0; index < length; index++) {
      x[index] -= shift;
      p[index] = nearestEntry(set, pair, start + index, price, x[index]);
      rates[index] = set.slope;
      sum += p[index];
      rate += set.slope;
    }
    if (abs(sum - 1) <= (set.kind < Kind.Kl ? 1e-14 : 1e-11) || high - low <= 1e-17) break;
    if (sum > 1) low = 0;
    else high = 0;
    shift = (sum - 1) / rate;
    if (!(shift > low && shift < high) || (round > 12 && (round & 1) === 1)) shift = 0.5 * (low + high);
  }
  if (box) return;

  const scale = abs(sum - 1) <= 1e-15 ? 1 : 1 / sum;
  let distance: f64 = 0;
  let masses: f64 = 0;
  let firsts: f64 = 0;
  let seconds: f64 = 0;
  for (let index = 0; index < length; index++) {
    p[index] *= scale;
    const weight = entryWeight(set, pair, start + index);
    masses += rates[index];
    if (weight === 0) continue;
    set.slope = copysign<f64>(1, p[index] - center[index]);
    let term = abs(p[index] - center[index]);
    if (set.kind === Kind.Kl) term = entryKl(set, center[index], p[index]);
    else if (set.kind === Kind.Burg) term = entryBurg(set, center[index], p[index]);
    distance += weight * term;
    const gradient = weight * set.slope;
    firsts += rates[index] * gradient;
    seconds += rates[index] * gradient * gradient;
  }
  set.distance = distance;
  set.slope = masses > 0 ? max(0, seconds - (firsts * firsts) / masses) : 0;
}

/** Projects the pairs [first, last), searching from the price `guess`, and returns the price found. */
function projectGroup(set: RowSet, first: i32, last: i32, point: Floats, guess: f64): f64 {
  const budget = set.budget;
  let price = budget === 0 ? PROHIBITIVE : guess;
  let low: f64 = 0;
  let high: f64 = Infinity;
  let triedZero = false;
  let distance: f64 = 0;
  for (let round = 0, final = budget === 0; ; round++) {
    distance = 0;
    let slope: f64 = 0;
    for (let pair = first; pair < last; pair++) {
      shrinkRow(set, pair, point, price);
      distance += set.distance;
      slope += set.slope;
    }
    if (final || (price === 0 && distance <= budget)) return price < PROHIBITIVE ? price : 0;
    if (abs(distance - budget) <= 1e-9 * budget) break;
    if (price === 0) triedZero = true;
    if (distance > budget) low = price;
    else high = price;
    // Newton's method: L1 is piecewise linear in the price, and for the others 1/√distance is nearly linear.
    const excess = set.kind === Kind.L1 ? distance - budget : 2 * distance * (sqrt(distance / budget) - 1);
    const proposal = round > 12 && (round & 1) === 1 && high < Infinity ? 0 : price + excess / slope;
    // Where rounding hides the root, the lowest price that is known to be within the budget will do.
    final = round >= 200 || high - low <= 1e-15 * low || low >= PROHIBITIVE;
    if (final) price = min(high, PROHIBITIVE);
    else if (low === 0 && !triedZero && !(proposal > 0)) price = 0;
    else if (price === 0 && high === Infinity) price = proposal > 0 && isFinite(proposal) ? proposal : 1;
    else price = min(PROHIBITIVE, safeguard(proposal, low, high));
  }
  if (distance > budget) {
    // The distance is convex and 0 at the centre, so this much of the way is within the budget.
    const share = set.kind === Kind.L2 ? sqrt(budget / distance) : budget / distance;
    const start = set.model.pairStart[first];
    const p = set.kernel.from(start);
    combine(p, share, p, 1 - share, set.center.from(start), set.model.pairStart[last] - start);
  }
  return price;
}

/** `guesses` has one number per pair, and carries the prices from call to call. */
export function projectKernel(set: RowSet, point: Floats, guesses: Floats, kernel: Floats): void {
  const model = set.model;
  set.kernel = kernel;
  if (set.scope === Scope.Model) guesses[0] = projectGroup(set, 0, model.pairs, point, guesses[0]);
  else if (set.scope === Scope.State) {
    for (let state = 0; state < model.states; state++) {
      const first = model.stateStart[state];
      const last = model.stateStart[state + 1];
      if (first < last) guesses[first] = projectGroup(set, first, last, point, guesses[first]);
    }
  } else {
    for (let pair = 0; pair < model.pairs; pair++) {
      if (set.kind === Kind.Point) copyRow(model, pair, set.center, kernel);
      else guesses[pair] = projectGroup(set, pair, pair + 1, point, guesses[pair]);
    }
  }
}
