// min over policies of max over kernels for one state, with a smooth distance. The adversary lifts the cheapest
// actions to one level, until the budget is gone. If row k then has strength τₖ, the policy τ/Στ pays at most
// (Σ τₖ·qₖ + budget − distance)/Στ, and within the budget every policy pays at least min qₖ.
import { actionValue } from "../mdp/values";
import { Floats } from "../memory";
import { isUsableGuess, MOST_ROUNDS, mustBisect, ROUNDING, safeguard, unlessBisecting } from "./bracket";
import { RowSet, Shape } from "./row-set";
import { ACCURACY, prepareRow, tiltRow } from "./smooth";

/** A gain beyond this multiple of its target is far off. Newton's step is then stretched, by at most this factor. */
const FAR_GAIN: f64 = 2;
const MOST_STRETCH: f64 = 8;
/**
 * Newton's method aims below the budget by what costs this share of the tolerance, and at least at this share of it.
 */
const LEAST_AIM: f64 = 0.5;
const AIM_MARGIN: f64 = 0.4;
/** Without a last lift, the first is √budget times this share of the way to the ceiling. It only affects speed. */
const FIRST_LIFT: f64 = 0.3;
/**
 * The share of the tolerance for one row's lift. The level stays as far below the ceiling, which a row may never reach.
 */
const ROW_TOLERANCE: f64 = 0.1;
/** A bracket below this share of the tolerance is finer than the rows are solved. */
const CLOSED_BRACKET: f64 = 0.01;
/** The level gets more rounds before it bisects than other searches, since new actions join as it rises. */
const LEVEL_PATIENCE = 16;

/** Finds the strength at which a row gains `target` < 0, from `guess`, and leaves that row written. */
function liftRow(set: RowSet, pair: i32, first: i32, target: f64, guess: f64, tolerance: f64): f64 {
  let strength = guess;
  let low: f64 = 0;
  let high: f64 = Infinity;
  for (let round = 0; ; round++) {
    tiltRow(set, pair, first, strength);
    const gain = set.gain;
    if (abs(gain - target) <= tolerance || round >= MOST_ROUNDS || high - low <= ROUNDING * low) break;
    if (gain < target) low = strength;
    else high = strength;
    // A divergence only approaches the row's top, so Newton's method runs on 1/gain while that is far off.
    const stretch = set.shape !== Shape.L2 && gain < FAR_GAIN * target ? min(gain / target, MOST_STRETCH) : 1;
    const proposal = strength + (stretch * (target - gain)) / set.slope;
    strength = safeguard(inline.always(unlessBisecting(proposal, round, high)), low, high);
  }
  return strength;
}

/** Whether an action's nominal value is below origin + reach. It is computed only if its floor leaves that open. */
function liesBelow(set: RowSet, pair: i32, floors: Floats, origin: f64, reach: f64): bool {
  if (floors[pair] - origin >= reach) return false;
  floors[pair] = actionValue(set.model, pair, set.center, set.values);
  return !(floors[pair] - origin >= reach);
}

/** Newton's method on √distance, whose derivative in the level is Στ/(2√distance), aimed just inside the budget. */
function proposeLevel(budget: f64, level: f64, distance: f64, total: f64, tolerance: f64): f64 {
  const aim = max(LEAST_AIM * budget, budget - AIM_MARGIN * total * tolerance);
  return level + (2 * (sqrt(aim) * sqrt(distance) - distance)) / total;
}

/**
 * `floors` holds lower bounds on the nominal action values, so actions above the level are never touched.
 * `strengths` holds each pair's strength from the last sweep, and `lift` the level's height over the cheapest action,
 * which is returned. Writes the policy and its rows, and sets `gain` and `slack` to the value and its error.
 */
export function saddleSmooth(
  set: RowSet,
  first: i32,
  last: i32,
  floors: Floats,
  policy: Floats,
  strengths: Floats,
  lift: f64,
): f64 {
  const count = last - first;
  // Per row, measured from `origin`: its value at strength 0 and at its top, its span, and its strength in the member.
  const bottoms = set.byPair;
  const tops = bottoms.from(count);
  const spans = tops.from(count);
  const kept = spans.from(count);
  const examined = set.marks;
  let cheapest = 0;
  for (let row = 0; row < count; row++) {
    examined[row] = 0;
    kept[row] = 0;
    if (floors[first + row] < floors[first + cheapest]) cheapest = row;
  }
  const origin = actionValue(set.model, first + cheapest, set.center, set.values);
  floors[first + cheapest] = origin;

  let bottom: f64 = Infinity;
  let ceiling: f64 = Infinity;
  let upper: f64 = Infinity;
  let lower: f64 = -Infinity;
  let tolerance: f64 = 0;
  let level: f64 = 0;
  let low: f64 = 0;
  let high: f64 = Infinity;
  let written = false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    // Examine the actions that may lie below the level. Until the first lift, those that may be the cheapest.
    for (let step = 0; step < count; step++) {
      const row = (cheapest + step) % count;
      const pair = first + row;
      const reach = round === 0 ? bottom : level;
      if (examined[row] || !liesBelow(set, pair, floors, origin, reach)) continue;
      examined[row] = 1;
      prepareRow(set, pair, first);
      spans[row] = set.span;
      tops[row] = set.model.pairCost[pair] + set.top - origin;
      tiltRow(set, pair, first, 0);
      bottoms[row] = tops[row] + set.gain;
      bottom = min(bottom, bottoms[row]);
      ceiling = min(ceiling, tops[row]);
      tolerance = max(tolerance, ACCURACY * (spans[row] + abs(tops[row])));
      // At radius 0 a row stays at its bottom; otherwise nothing lifts it past its top.
      const alone = set.budget === 0 ? bottoms[row] : tops[row];
      if (alone >= upper) continue;
      upper = alone;
      for (let other = 0; other < count; other++) policy[first + other] = f64(other === row);
    }
    if (round === 0) {
      lower = bottom;
      low = bottom;
      level = bottom + (lift > 0 ? lift : sqrt(min(set.budget, 1)) * FIRST_LIFT * (ceiling - bottom));
      if (upper - lower <= tolerance) break;
      continue;
    }
    const reachable = ceiling - ROW_TOLERANCE * tolerance;
    level = min(level, reachable);

    // Lift them to the level. That gives an upper bound, and within the budget a lower one too.
    let distance: f64 = 0;
    let total: f64 = 0;
    let weighted: f64 = 0;
    let lowest = level;
    for (let row = 0; row < count; row++) {
      const pair = first + row;
      if (!examined[row] || bottoms[row] >= level) {
        strengths[pair] = 0;
        continue;
      }
      const usable = inline.always(isUsableGuess(strengths[pair], spans[row]));
      const guess = usable ? strengths[pair] : (level - bottoms[row]) / spans[row] / spans[row];
      const strength = liftRow(set, pair, first, level - tops[row], guess, ROW_TOLERANCE * tolerance);
      strengths[pair] = strength;
      distance += set.distance;
      total += strength;
      weighted += strength * (tops[row] + set.gain);
      lowest = min(lowest, tops[row] + set.gain);
    }
    const dual = (weighted + (set.budget - distance)) / total;
    if (total > 0 && dual < upper) {
      upper = dual;
      for (let pair = first; pair < last; pair++) policy[pair] = strengths[pair] / total;
    }
    written = distance <= set.budget;
    if (written) {
      lower = lowest;
      low = level;
      for (let row = 0; row < count; row++) kept[row] = strengths[first + row];
    } else high = level;
    if (upper - lower <= tolerance || min(high, reachable) - low <= CLOSED_BRACKET * tolerance) break;

    const proposal = proposeLevel(set.budget, level, distance, total, tolerance);
    const bisect = !(proposal > low && proposal < high) || mustBisect(round, LEVEL_PATIENCE);
    level = bisect ? 0.5 * (low + min(high, ceiling)) : min(proposal, reachable);
  }
  // Write the rows of the last member that was within the budget: those that are played, and those that were lifted.
  for (let row = 0; row < count; row++) {
    const stale = !written || kept[row] === 0;
    if (stale && (policy[first + row] > 0 || (set.complete && examined[row])))
      tiltRow(set, first + row, first, kept[row]);
  }
  set.gain = origin + lower - tolerance;
  set.slack = max(0, upper - lower) + 2 * tolerance;
  return lower - bottom;
}
