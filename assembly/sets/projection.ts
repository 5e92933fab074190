// The Euclidean projection onto a row set. Each row minimises ½|p − x|² + price·distance(p, p⁰) over the simplex,
// and the rows of a group share the price at which they spend the budget.
import { combine, copy, largestCombination } from "../linalg/vector";
import { copyRow } from "../mdp/values";
import { Floats } from "../memory";
import { shiftBox } from "./box";
import { measureDivergence, shiftDivergence } from "./divergence";
import { shiftL1 } from "./l1";
import { shrinkL2 } from "./l2";
import { RowSet, Scope, Shape, weightOf } from "./row-set";
import { safeguard } from "./smooth";

/** A price at which only entries of weight 0 move. */
const PROHIBITIVE: f64 = 1e50;

/**
 * Writes one row at a price, and sets `distance` and `slope` = −d(distance)/d(price). The multiplier of the row's sum
 * is a shift of x. With `warm` its search starts from the pair's last, which `byPair` holds.
 */
function shrinkRow(set: RowSet, pair: i32, slot: i32, point: Floats, price: f64, warm: bool): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  if (length === 1) {
    set.kernel[start] = 1;
    set.distance = 0;
    set.slope = 0;
    return;
  }
  if (set.shape === Shape.L2) {
    shrinkL2(set, start, length, point.from(start), price);
    return;
  }
  const smooth = set.shape === Shape.Divergence;
  const weight = smooth ? weightOf(set.weights, pair) : 0;
  const x = set.row;
  copy(x, point.from(start), length);
  // Below `low` every entry is at least 1, and above `high` none is over the centre's.
  let low = -largestCombination(-1, x, 0, x, length) - 1;
  let high = largestCombination(1, x, 0, x, length);
  let shift = set.byPair[slot];
  if (!warm) {
    let mass: f64 = 0;
    shift = 0;
    for (let index = 0; index < length; index++) {
      // A divergence moves an entry in proportion to this, to first order.
      const center = set.center[start + index];
      const rate = (center + 1e-200) / (center + 1e-200 + price * weight);
      shift += rate * (x[index] - center);
      mass += rate;
    }
    shift /= mass;
  }

  // The shift is applied in place, so that a distant x loses no accuracy.
  let sum: f64 = 1;
  let total: f64 = 0;
  for (let round = 0; round < 400; round++) {
    const rounding = 4e-16 * abs(shift);
    low -= shift + rounding;
    high -= shift - rounding;
    total += shift;
    if (smooth) sum = shiftDivergence(set, start, length, x, shift, price, weight);
    else if (set.shape === Shape.Box) sum = shiftBox(set, start, length, x, shift);
    else
      sum = shiftL1(set, start, length, x, shift, price, set.weights.present ? set.weights.from(start) : set.weights);
    if (abs(sum - 1) <= (smooth ? 1e-11 : 1e-15 + 4e-17 * f64(length)) || high - low <= 1e-18) break;
    if (sum > 1) low = 0;
    else high = 0;
    shift = (sum - 1) / set.slope;
    if (!(shift > low && shift < high) || (round > 12 && (round & 1) === 1)) shift = 0.5 * (low + high);
  }
  set.byPair[slot] = total;
  if (smooth) measureDivergence(set, start, length, sum, weight);
  else if (set.shape === Shape.Box) set.distance = 0;
  else set.slope = set.gain;
}

/** Projects the pairs [first, last), searching from the price `guess`, and returns the price found. */
function projectGroup(set: RowSet, first: i32, last: i32, point: Floats, guess: f64): f64 {
  const budget = set.budget;
  let price = budget === 0 ? PROHIBITIVE : guess;
  let low: f64 = 0;
  let high: f64 = Infinity;
  let triedZero = false;
  let distance: f64 = 0;
  for (let round = 0, final = false; ; round++) {
    distance = 0;
    let slope: f64 = 0;
    for (let pair = first; pair < last; pair++) {
      shrinkRow(set, pair, pair - first, point, price, round > 0);
      distance += set.distance;
      slope += set.slope;
    }
    // At the prohibitive price any distance is rounding.
    if (price === PROHIBITIVE || (price === 0 && distance <= budget)) return 0;
    if (final ? distance <= 2 * budget : abs(distance - budget) <= 1e-9 * budget) break;
    if (final) {
      price = PROHIBITIVE;
      continue;
    }
    if (price === 0) triedZero = true;
    if (distance > budget) low = price;
    else high = price;
    // Newton's method: L1 is piecewise linear in the price, and for the others 1/√distance is nearly linear.
    const excess = set.shape === Shape.L1 ? distance - budget : 2 * distance * (sqrt(distance / budget) - 1);
    const proposal = round > 12 && (round & 1) === 1 && high < Infinity ? 0 : price + excess / slope;
    // Where rounding hides the root, the lowest price that is known to be within the budget will do.
    final = round >= 200 || high - low <= 1e-15 * low;
    if (final) price = min(high * (1 + 1e-13), PROHIBITIVE);
    else if (low === 0 && !triedZero && !(proposal > 0)) price = 0;
    else if (price === 0 && high === Infinity) price = proposal > 0 && isFinite(proposal) ? proposal : 1;
    else price = min(PROHIBITIVE, safeguard(proposal, low, high));
  }
  if (distance > budget) {
    // The distance is convex and 0 at the centre, so this much of the way is within the budget.
    const share = set.shape === Shape.L2 ? sqrt(budget / distance) : budget / distance;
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
      if (set.shape === Shape.Point) copyRow(model, pair, set.center, kernel);
      else guesses[pair] = projectGroup(set, pair, pair + 1, point, guesses[pair]);
    }
  }
}
