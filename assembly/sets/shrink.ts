// One row of a projection: minimise ½|p − x|² + price·distance(p, p⁰) over the simplex. The multiplier of the row's
// sum is a shift of x, and at a given shift each entry is found alone.
import { copy, largestCombination } from "../linalg/vector";
import { Floats } from "../memory";
import { shiftBox } from "./box";
import { MOST_ROUNDS, mustBisect, NEWTON_ROUNDS, ROUNDING } from "./bracket";
import { measureDivergence, shiftDivergence } from "./divergence";
import { shiftL1 } from "./l1";
import { shrinkL2 } from "./l2";
import { countWalk, RowSet, Shape, weightOf } from "./row-set";

/** Keeps 0/0 out of the first guess, where an entry's centre and the price are both 0. */
const LEAST_CENTER: f64 = 1e-200;
/** How far from 1 a divergence's row may sum. It is scaled to 1 afterwards. */
const SMOOTH_SUM_ERROR: f64 = 1e-11;
/** The other rows' sum must be 1 up to its own rounding. */
const SUM_ERROR: f64 = 1e-15;
const SUM_ERROR_PER_ENTRY: f64 = 4e-17;
/** A shift below this cannot change a sum near 1. */
const CLOSED_BRACKET: f64 = 1e-18;

/** The shift at which the row sums to 1 to first order, if no entry meets a bound. */
function guessShift(set: RowSet, start: i32, length: i32, x: Floats, stiffness: f64): f64 {
  let mass: f64 = 0;
  let shift: f64 = 0;
  for (let index = 0; index < length; index++) {
    // A divergence moves an entry in proportion to this, to first order.
    const center = set.center[start + index];
    const rate = (center + LEAST_CENTER) / (center + LEAST_CENTER + stiffness);
    shift += rate * (x[index] - center);
    mass += rate;
  }
  return shift / mass;
}

/** Subtracts `shift` from x and writes the row there. Returns its sum, whose derivative in x goes to `slope`. */
function shiftRow(set: RowSet, start: i32, length: i32, x: Floats, shift: f64, price: f64, weight: f64): f64 {
  if (set.shape === Shape.Divergence) return shiftDivergence(set, start, length, x, shift, price, weight);
  if (set.shape === Shape.Box) return shiftBox(set, start, length, x, shift);
  return shiftL1(set, start, length, x, shift, price, set.weights.present ? set.weights.from(start) : set.weights);
}

/**
 * Writes one row at a price, and sets `distance` and `slope` = −d(distance)/d(price). With `warm` the search starts
 * from the pair's last shift, which `byPair[slot]` holds.
 */
export function shrinkRow(set: RowSet, pair: i32, slot: i32, point: Floats, price: f64, warm: bool): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  if (length === 1) {
    set.kernel[start] = 1;
    set.distance = 0;
    set.slope = 0;
    return;
  }
  if (set.shape === Shape.L2) {
    countWalk(set, length);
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
  let shift = warm ? set.byPair[slot] : guessShift(set, start, length, x, price * weight);
  const tolerance = smooth ? SMOOTH_SUM_ERROR : SUM_ERROR + SUM_ERROR_PER_ENTRY * f64(length);

  // The shift is applied in place, so that a distant x loses no accuracy.
  let sum: f64 = 1;
  let total: f64 = 0;
  for (let round = 0; round < 2 * MOST_ROUNDS; round++) {
    const rounding = ROUNDING * abs(shift);
    low -= shift + rounding;
    high -= shift - rounding;
    total += shift;
    inline.always(countWalk(set, length));
    sum = shiftRow(set, start, length, x, shift, price, weight);
    if (abs(sum - 1) <= tolerance || high - low <= CLOSED_BRACKET) break;
    if (sum > 1) low = 0;
    else high = 0;
    shift = (sum - 1) / set.slope;
    if (!(shift > low && shift < high) || inline.always(mustBisect(round, NEWTON_ROUNDS))) shift = 0.5 * (low + high);
  }
  set.byPair[slot] = total;
  // At a high price the shift runs out of digits before the sum is 1. A long horizon would multiply that error.
  const rough = set.shape === Shape.L1 && abs(sum - 1) > tolerance;
  for (let index = 0; rough && index < length; index++) set.kernel[start + index] /= sum;
  if (smooth) measureDivergence(set, start, length, sum, weight);
  else if (set.shape === Shape.Box) set.distance = 0;
  else set.slope = set.gain;
}
