// Where the values are flat, a sweep breaks ties by position: the first action wins, and nature favours some entry.
// A Newton step from those choices would be fast or slow by the luck of the numbering, so it takes even ones instead.
import { Floats, OptionalFloats } from "../memory";
import { TIE } from "./game";
import { Model } from "./model";
import { copyRow } from "./values";

/** Whether c + γV is within `tolerance` of `level` at every entry of a pair, so that any row is as good as another. */
function isFlat(model: Model, pair: i32, values: Floats, level: f64, tolerance: f64): bool {
  const cost = model.pairCost[pair];
  for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
    const future = model.discount * values[model.next[entry]];
    const payoff = cost + future + (model.entryCost.present ? model.entryCost[entry] : 0);
    if (!(abs(payoff - level) <= tolerance + TIE * (abs(cost) + abs(future)))) return false;
  }
  return true;
}

/**
 * Finds the states whose played pairs are all flat at the state's `update`. There a policy that `chooses` gives equal
 * shares to all such pairs, and the pairs that are then played take their rows from `fallback`, if there is one.
 */
export function shareTies(
  model: Model,
  values: Floats,
  update: Floats,
  tolerance: f64,
  chooses: bool,
  fallback: OptionalFloats,
  policy: Floats,
  kernel: Floats,
): void {
  for (let state = 0; state < model.states; state++) {
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    const level = update[state];
    let pair = first;
    while (pair < last && (policy[pair] === 0 || isFlat(model, pair, values, level, tolerance))) pair++;
    if (pair < last) continue;
    let count: f64 = 0;
    for (pair = first; pair < last; pair++) {
      if (chooses) policy[pair] = f64(policy[pair] > 0 || isFlat(model, pair, values, level, tolerance));
      count += policy[pair];
      if (fallback.present && policy[pair] > 0) copyRow(model, pair, fallback, kernel);
    }
    for (pair = first; chooses && pair < last; pair++) policy[pair] /= count;
  }
}
